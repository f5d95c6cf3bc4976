from pathlib import Path
from typing import Annotated

import typer

from analyzer.cli.commands.serve import DEFAULT_DATA, Data


def command(
    backup: Annotated[Path, typer.Argument(metavar="FILE.zip", help="What `backup` wrote.")],
    data: Data = DEFAULT_DATA,
) -> None:
    """Make a desk from a backup, in a new or empty folder."""
    from analyzer.cli.console import progress_bar
    from analyzer.web.storage.backup import restore_backup
    from analyzer.web.storage.data_folder import DataFolder

    with progress_bar() as progress:
        count = restore_backup(backup, DataFolder(data), progress)
    folder = f'"{data}"' if " " in str(data) else data
    print(
        f"Restored the database and {count:,} files to {data}. "
        f"Run: borderfield serve --data {folder}"
    )
