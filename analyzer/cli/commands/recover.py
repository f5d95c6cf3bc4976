from typing import Annotated

import typer

from analyzer.cli.commands.serve import DEFAULT_DATA, Data


def command(
    username: Annotated[str, typer.Argument(help="Who has lost their password.")],
    data: Data = DEFAULT_DATA,
) -> None:
    """Print a one-time link that sets a desk user's password."""
    from analyzer.web.serving.extra import require_web

    require_web()
    from analyzer.web.serving.hosting import Hosting
    from analyzer.web.serving.startup import open_desk
    from analyzer.web.storage.data_folder import DataFolder

    folder = DataFolder(data.resolve())
    folder.require_desk()
    open_desk(folder, Hosting())
    from django.db import DatabaseError

    from analyzer.web.storage.accounts import recovery_link

    try:
        link = recovery_link(username)
    except DatabaseError as error:
        raise folder.unreadable(error) from error
    print(f"Open this one-time link, after the desk's own address:\n  {link}")
