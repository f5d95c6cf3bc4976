import os
import sys
from pathlib import Path
from typing import Annotated, Any

import typer

from analyzer.cli.console import progress_bar, warn
from analyzer.progress import Progress, silent

_STATES = {
    "reading": "The desk is still reading the drive. Look later whether it has a question.",
    "question": "The desk has a question, and the drive counts once it is answered on its page:",
    "unreadable": "The drive cannot be used as it is:",
    "ready": "The desk has read the drive, and has no question.",
}


def command(
    files: Annotated[
        list[Path], typer.Argument(metavar="FILE...", help="The logs and GPS tracks of one drive.")
    ],
    desk: Annotated[str, typer.Option(metavar="URL", help="The desk's address.")],
    case: Annotated[int, typer.Option(metavar="ID", help="The number in the case's address.")],
    equipment: Annotated[str, typer.Option(metavar="NAME", help="As the desk lists it.")],
    name: Annotated[str, typer.Option(help="Of the drive. Default: its first log's.")] = "",
    timezone: Annotated[
        str, typer.Option(metavar="ZONE", help="For logs with none. Default: the equipment's.")
    ] = "",
    patience: Annotated[
        float | None,
        typer.Option(
            min=0,
            metavar="SECONDS",
            help="With a broken connection. Default: 300, and 10 until the desk first answers.",
        ),
    ] = None,
    wait: Annotated[
        float, typer.Option(min=0, metavar="SECONDS", help="To hear whether there is a question.")
    ] = 10,
) -> None:
    """Send a drive to a desk, with the token in BORDERFIELD_TOKEN.

    If it is cut short, run it again: it goes on from where it was.
    """
    from analyzer.upload.desk import TOKEN_VARIABLE, Desk
    from analyzer.upload.sending import GaveUpError, Sender, look_at

    there = Desk(desk, os.environ.get(TOKEN_VARIABLE, ""))
    if there.is_exposed:
        warn(
            [f"the token and the logs go to {there.url} unencrypted. Use https if the desk has it."]
        )
    destination = {"case": case, "equipment": equipment, "name": name, "timezone": timezone}
    try:
        with progress_bar() as bar:
            local = []
            for done, path in enumerate(files):
                bar("Taking checksums", done, len(files))
                local.append(look_at(path))
            sender = Sender(there, local, _in_lines() if bar is silent else bar, _aside)
            state = sender.once_read(sender.send(destination, patience), wait)
    except GaveUpError as error:
        _aside(str(error))
        raise typer.Exit(1) from error
    _report(state, there.url)


def _aside(text: str) -> None:
    print(text, file=sys.stderr, flush=True)


def _in_lines() -> Progress:
    """For a log file, where there is no bar: a line for each further tenth."""
    tenths = 0

    def show(stage: str, done: int, total: int) -> None:
        nonlocal tenths
        if 10 * done // total > tenths:
            tenths = 10 * done // total
            _aside(f"Sent {done:,} of {total:,} bytes.")

    return show


def _report(state: dict[str, Any], desk: str) -> None:
    from analyzer.words import one_line

    lines = list(state["notices"])
    if drive := state["drive"]:
        lines += [f"Kept: {desk}{drive['url']}", _STATES.get(drive["state"], "")]
        lines += [*drive["problem"].splitlines(), *drive["assumed"]]
    else:
        lines.append("The files were kept, but their drive has been withdrawn since.")
    print("\n".join(map(one_line, lines)))
