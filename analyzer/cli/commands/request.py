import datetime
import json
import sys
from pathlib import Path
from typing import Annotated

import typer

from analyzer.cli.console import progress_bar, warn, wrote


def command(
    case: Annotated[Path, typer.Argument(help="The case file. It need have no drive.")],
    out: Annotated[
        Path, typer.Option(metavar="DIR", help="Its folder. An earlier request there is replaced.")
    ],
    station: Annotated[
        list[str] | None,
        typer.Option(
            metavar="ID", help="Only this station, even if a request is pending. May be repeated."
        ),
    ] = None,
    date: Annotated[
        datetime.datetime | None,
        typer.Option(
            formats=["%Y-%m-%d"],
            metavar="YYYY-MM-DD",
            help="The letter's date, and the day of the coordination records. Default: today.",
        ),
    ] = None,
    reference: Annotated[
        str, typer.Option(metavar="TEXT", help="Your number for this request.")
    ] = "",
    as_json: Annotated[bool, typer.Option("--json", help="Print the result as JSON.")] = False,
) -> None:
    """Write a coordination request for your own stations that need one."""
    from analyzer.case.case import load_case
    from analyzer.request import prepare_request, request_files
    from analyzer.request.files import LETTER
    from analyzer.request.folder import write_request

    loaded, day = load_case(case), date.date() if date else None
    files: dict[str, bytes] = {}
    with progress_bar() as progress:
        request = prepare_request(loaded, only=station or (), day=day, progress=progress)
        if request.stations:
            progress("Writing the request", 0, 1)
            files = request_files(request, date=request.day, reference=reference)
    removed = write_request(loaded, files, out) if files else []
    document = {
        "format": 1,
        "date": request.day.isoformat(),
        "made_up": loaded.settings.made_up,
        "stations": [asked.id for asked in request.stations],
        "left_out": request.left_out,
        "files": list(files),
        "sentences": request.sentences,
        "warnings": request.warnings,
    }
    print(json.dumps(document, indent=1) if as_json else "\n".join(request.sentences), flush=True)
    for name in files:
        wrote(out / name, aside=as_json)
    for path in removed:
        print(f"Removed {path}, of an earlier request", file=sys.stderr if as_json else sys.stdout)
    if not files and any(out.glob(LETTER)):
        warn([f"{out / LETTER}: is an earlier request's, and is left as it is."])
    warn(request.warnings)
