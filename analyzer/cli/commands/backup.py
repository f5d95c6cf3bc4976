from pathlib import Path
from typing import Annotated

import typer

from analyzer.cli.commands.serve import DEFAULT_DATA, Data


def command(
    out: Annotated[Path, typer.Argument(metavar="FILE.zip", help="The backup to write.")],
    data: Data = DEFAULT_DATA,
) -> None:
    """Save a desk in one zip, also while it runs."""
    from analyzer.cli.console import progress_bar
    from analyzer.web.storage.backup import write_backup
    from analyzer.web.storage.data_folder import DataFolder

    with progress_bar() as progress:
        count = write_backup(DataFolder(data), out, progress)
    print(f"Wrote {out}: the database and {count:,} files.")
