from typing import Annotated

import typer

from analyzer.cli.commands.serve import DEFAULT_DATA, Data
from analyzer.errors import InputError


def command(
    user: Annotated[str, typer.Argument(help="In whose name it uploads.")],
    data: Data = DEFAULT_DATA,
    label: Annotated[str, typer.Option(help="Where it will be used.")] = "From the command line",
) -> None:
    """Print a new token that can upload to the desk, and do nothing else."""
    if not 0 < len(label.strip()) <= 100 or not label.isprintable():
        raise InputError("--label: give plain text of 1 to 100 characters.")
    from analyzer.web.serving.extra import require_web

    require_web()
    from analyzer.web.serving.hosting import Hosting
    from analyzer.web.serving.startup import is_outdated, migrate, open_desk
    from analyzer.web.storage.data_folder import DataFolder

    folder = DataFolder(data.resolve())
    folder.require_desk()
    open_desk(folder, Hosting())
    from django.db import DatabaseError

    from analyzer.web.storage.accounts import active_user
    from analyzer.web.storage.tokens import new_token

    try:
        if is_outdated(folder):
            with folder.held():
                migrate(folder)
        print(new_token("command line", active_user(user), label.strip()))
    except DatabaseError as error:
        raise folder.unreadable(error) from error
