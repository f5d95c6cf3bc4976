import datetime
from pathlib import Path
from typing import Annotated

import typer

from analyzer.cli.console import progress_bar, warn


def command(
    case: Annotated[Path, typer.Argument(help="The case file.")],
    as_json: Annotated[bool, typer.Option("--json", help="Print every finding as JSON.")] = False,
    screening: Annotated[
        bool,
        typer.Option(
            "--screening", help="Admit drives at other heights. This never supports a complaint."
        ),
    ] = False,
    robustness: Annotated[
        bool, typer.Option("--robustness", help="Also try other choices of method.")
    ] = False,
    since: Annotated[
        datetime.datetime | None,
        typer.Option(
            formats=["%Y-%m-%d"],
            metavar="YYYY-MM-DD",
            help="Judge the readings from this day (UTC) on alone.",
        ),
    ] = None,
) -> None:
    """Say whether the drives support a complaint."""
    from analyzer.chain import analyze
    from analyzer.report.answer import answer_text
    from analyzer.report.as_json import findings_json

    with progress_bar() as progress:
        findings = analyze(
            case,
            screening=screening,
            robustness=robustness,
            since=since.date() if since else None,
            progress=progress,
        )
    print(findings_json(findings) if as_json else answer_text(findings), flush=True)
    warn(findings.warnings)
