import datetime
from pathlib import Path
from typing import Annotated

import typer

from analyzer.cli.console import progress_bar, warn
from analyzer.errors import InputError


def command(
    case: Annotated[Path, typer.Argument(help="The case file.")],
    out: Annotated[Path, typer.Option(metavar="FILE.pdf", help="Where to write the report.")],
    date: Annotated[
        datetime.datetime | None,
        typer.Option(
            formats=["%Y-%m-%d"],
            metavar="YYYY-MM-DD",
            help="The report's date. Default: the one in the case, or else today.",
        ),
    ] = None,
) -> None:
    """Write the report, as a PDF."""
    if out.suffix.lower() != ".pdf":
        raise InputError(f"--out {out}: the report is a PDF. Give a name that ends in .pdf.")
    from analyzer.chain import analyze
    from analyzer.report.answer import blind_spots, doubts, headline
    from analyzer.report.files import reminders, write_report

    day = date.date() if date else None
    with progress_bar() as progress:
        findings = analyze(case, robustness=True, progress=progress)
        progress("Writing the report", 0, 1)
        written = write_report(findings, out, day)
    remarks = [f"  {remark}" for remark in (*doubts(findings), *blind_spots(findings))]
    print(
        *headline(findings),
        *remarks,
        "",
        *(f"Wrote {path}" for path in written),
        sep="\n",
        flush=True,
    )
    warn([*findings.warnings, *reminders(findings, day)])
