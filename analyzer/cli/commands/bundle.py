import datetime
from pathlib import Path
from typing import Annotated

import typer

from analyzer.cli.console import progress_bar, warn


def command(
    case: Annotated[Path, typer.Argument(help="The case file.")],
    out: Annotated[Path, typer.Option(help="The zip file to write.")],
    date: Annotated[
        datetime.datetime | None,
        typer.Option(
            formats=["%Y-%m-%d"], help="The report's date. Default: the case's, or today."
        ),
    ] = None,
    screening: Annotated[
        bool, typer.Option("--screening", help="Admit drives at other heights.")
    ] = False,
    report: Annotated[
        Path | None,
        typer.Option(metavar="SIGNED.pdf", help="A signed copy of the report, to pack instead."),
    ] = None,
) -> None:
    """Pack the report and all that it rests on, for the other side to verify."""
    from analyzer.chain import analyze
    from analyzer.errors import InputError
    from analyzer.evidence.bundle import write_bundle
    from analyzer.report.files import reminders
    from analyzer.report.hashing import sha256_of

    if out.suffix.lower() != ".zip":
        raise InputError(f"{out}: a bundle is a zip file. End the name in .zip.")
    day = date.date() if date else None
    with progress_bar() as progress:
        findings = analyze(case, screening=screening, robustness=True, progress=progress)
        warnings = write_bundle(findings, out, date=day, signed_report=report, progress=progress)
    print(f"Wrote and verified {out}\nSHA-256: {sha256_of(out)}", flush=True)
    warn([*findings.warnings, *warnings, *reminders(findings, day)])
