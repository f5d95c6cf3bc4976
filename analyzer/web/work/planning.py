"""What the pages say of the next drive, and of the close."""

from pathlib import Path
from typing import Any

from analyzer.case.case import Case as LoadedCase
from analyzer.closing import Closing, closing_document
from analyzer.findings import Findings
from analyzer.ground import roads
from analyzer.output import write_whole
from analyzer.plan import make_plan, plan_gpx, roads_credit, rules_of_the_drive, without_tasks
from analyzer.progress import Progress
from analyzer.web.storage import results
from analyzer.web.storage.results import records
from analyzer.web.wording import for_the_page
from analyzer.web.work.map_layers import points


def about_plan(
    case: LoadedCase, findings: Findings | None, folder: Path, progress: Progress
) -> dict[str, Any]:
    plan = make_plan(case, findings, progress=progress)
    write_whole(folder / results.PLAN_GPX, plan_gpx(plan).encode())
    about = {
        "tasks": records(
            plan.tasks.assign(
                number=range(1, len(plan.tasks) + 1),
                advice=[for_the_page(x) for x in plan.tasks["advice"]],
            )
        ),
        "lifts": [for_the_page(text) for text in plan.lifts],
        "routes": [points(*route) for route in plan.routes],
        "roads_credit": roads_credit(plan),
        "warnings": [for_the_page(text) for text in roads.warnings(case)],
        "without_tasks": without_tasks(plan),
        "rules": rules_of_the_drive(plan),
        "notes": [for_the_page(text) for text in (*plan.prediction_warnings, *plan.notes)],
    }
    return {"plan": about, "plan_error": for_the_page(plan.prediction_failure)} | _about_closing(
        plan.closing
    )


def _about_closing(closing: Closing | None) -> dict[str, Any]:
    if closing is None:
        return {}
    document = closing_document(closing)
    return {"closing": document | {"sentences": [for_the_page(x) for x in document["sentences"]]}}
