from pathlib import Path
from typing import Annotated

import typer

from analyzer.cli.console import print_or_write
from analyzer.resources import TEMPLATES


def command(
    out: Annotated[
        Path | None, typer.Option(metavar="FILE.toml", help="Write it here, and do not print it.")
    ] = None,
) -> None:
    """Give the report's text as a file, for an administration to reword."""
    paths = sorted((TEMPLATES / "report").glob("*.toml"))
    print_or_write("\n".join(path.read_text(encoding="utf-8") for path in paths), out)
