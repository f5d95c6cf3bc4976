from contextlib import nullcontext
from functools import partial
from pathlib import Path
from typing import Annotated

import typer

from analyzer.cli.console import progress_bar

_DIFFERS = 1


def command(
    bundle: Annotated[Path, typer.Argument(help="The zip file, as received.")],
    unlimited: Annotated[
        bool,
        typer.Option("--unlimited", help="Do whatever work it asks for. For a sender you trust."),
    ] = False,
) -> None:
    """Check a bundle's hashes and recompute its findings. Exit 1 if anything differs."""
    from analyzer.cli.watchdog import watched
    from analyzer.evidence import work
    from analyzer.evidence.verify import verify_bundle

    limits = watched(*work.allowance(bundle), partial(work.TooMuchWorkError, bundle))
    with nullcontext() if unlimited else limits, progress_bar() as progress:
        verification = verify_bundle(bundle, progress, limited=not unlimited)
    print(verification.text())
    if not verification.ok:
        raise typer.Exit(_DIFFERS)
