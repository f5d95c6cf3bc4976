from pathlib import Path
from typing import Annotated

import typer

from analyzer.cli.console import progress_bar, warn, wrote
from analyzer.errors import InputError
from analyzer.output import write_whole


def command(
    case: Annotated[Path, typer.Argument(help="The case file. It need have no drive yet.")],
    gpx: Annotated[Path | None, typer.Option(help="Also write the plan as GPX.")] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print the plan as JSON.")] = False,
    interval_s: Annotated[
        float | None,
        typer.Option(min=0.001, max=3600, help="Seconds between scans, if not as in the logs."),
    ] = None,
) -> None:
    """Say what is still to be driven, from when, and how fast."""
    if gpx and gpx.suffix.lower() != ".gpx":
        raise InputError(f"--gpx {gpx}: give a name that ends in .gpx.")
    from analyzer.case.case import load_case
    from analyzer.chain import analyze
    from analyzer.plan import make_plan, plan_gpx, plan_json, plan_text
    from analyzer.report.inputs import refuse_an_input

    loaded = load_case(case)
    with progress_bar() as progress:
        findings = analyze(loaded, progress=progress) if loaded.has_logs else None
        if gpx and findings:
            refuse_an_input(findings, gpx)
        plan = make_plan(loaded, findings, interval_s=interval_s, progress=progress)
    if gpx:
        write_whole(gpx, plan_gpx(plan).encode())
    print(plan_json(plan) if as_json else plan_text(plan), flush=True)
    if gpx:
        wrote(gpx, aside=as_json)
    warn(plan.warnings)
