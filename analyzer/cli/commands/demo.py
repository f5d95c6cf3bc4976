import shlex
from pathlib import Path
from typing import Annotated

import typer

from analyzer.cli.console import progress_bar, warn, wrote


def command(
    out: Annotated[
        Path, typer.Option(metavar="DIR", help="The folder for the sample case and its report.")
    ] = Path("borderfield-demo"),
) -> None:
    """Analyse a made-up case and write its report and its evidence."""
    from analyzer.chain import analyze
    from analyzer.evidence.bundle import write_bundle
    from analyzer.report.answer import answer_text
    from analyzer.report.files import write_report
    from analyzer.report.sample import ACCUSED_STATIONS, BUNDLE_NAME, REPORT_NAME, copy_sample

    case = copy_sample(out)
    with progress_bar() as progress:
        findings = analyze(case, robustness=True, progress=progress)
        progress("Writing the report", 0, 1)
        written = write_report(findings, out / REPORT_NAME)
        bundle = out / BUNDLE_NAME
        write_bundle(findings, bundle, report=written[0].read_bytes(), progress=progress)
    print(answer_text(findings), "", sep="\n")
    print(f"Wrote {case}, with its logs, stations and terrain")
    for path in (bundle, *written):
        wrote(path)
    files = [bundle, "--stations", out / ACCUSED_STATIONS, "--terrain", out / "terrain"]
    print(f"To answer it as Sweden: borderfield answer {shlex.join(map(str, files))}")
    warn(findings.warnings)
