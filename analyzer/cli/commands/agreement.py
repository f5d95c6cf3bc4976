from pathlib import Path
from typing import Annotated

import typer

from analyzer.cli.console import print_or_write
from analyzer.errors import InputError


def command(
    name: Annotated[str, typer.Argument(help="A built-in agreement.")] = "no-se-3600-2018",
    out: Annotated[
        Path | None, typer.Option(metavar="FILE.toml", help="Write it here, and do not print it.")
    ] = None,
) -> None:
    """Give a built-in agreement as a file, to read or to change."""
    from analyzer.case.agreement import built_in_agreements

    built_in = built_in_agreements()
    if name not in built_in:
        raise InputError(f"{name}: is no built-in agreement. Name {' or '.join(built_in)}.")
    print_or_write(built_in[name].read_text(encoding="utf-8"), out)
