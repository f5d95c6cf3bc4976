from pathlib import Path
from typing import Annotated

import typer

from analyzer.cli.console import progress_bar, warn, wrote


def command(
    out: Annotated[
        Path, typer.Option(metavar="DIR", help="The folder for the sample case and its report.")
    ] = Path("borderfield-demo"),
) -> None:
    """Analyse a made-up case and write its report."""
    from analyzer.chain import analyze
    from analyzer.report.answer import answer_text
    from analyzer.report.files import write_report
    from analyzer.report.sample import REPORT_NAME, copy_sample

    case = copy_sample(out)
    with progress_bar() as progress:
        findings = analyze(case, robustness=True, progress=progress)
        progress("Writing the report", 0, 1)
        written = write_report(findings, out / REPORT_NAME)
    print(answer_text(findings), "", sep="\n")
    print(f"Wrote {case}, with its logs, stations and terrain")
    for path in written:
        wrote(path)
    warn(findings.warnings)
