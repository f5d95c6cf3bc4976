"""The findings, one segment of them, the plan and the exports."""

from typing import Any

import pandas as pd
from django.http import Http404, HttpRequest, HttpResponse
from django.urls import reverse

from analyzer.findings import CELL
from analyzer.report.exports import EXPORTS
from analyzer.report.robustness import HEADINGS, Reruns
from analyzer.report.wording import bundled_wording
from analyzer.web.pages.forms.edits import stamp
from analyzer.web.pages.views.common import CaseState, done, download, page_of
from analyzer.web.storage import cases
from analyzer.web.storage import results as cache
from analyzer.web.storage.files import safe_name
from analyzer.web.storage.results import Results, records

_CHART_REACH_M = 3000
"""The chart shows the chosen stretch's cell this far to either side of it."""
_MOST_RERUNS = 40


def overview(request: HttpRequest, case_id: int) -> HttpResponse:
    state = CaseState(case_id)
    context: dict[str, Any] = {"left_out": state.left_out()}
    context["shown"] = stamp(*cases.border_facts(state.case))
    if state.results and state.is_current:
        written = state.results.exports
        context["exports"] = {name: x for name, x in EXPORTS.items() if (written / name).exists()}
    if state.results and state.results.has_findings:
        stretches = state.results.table("stretches")
        page = page_of(request, range(len(stretches)), 12)
        context |= {"page": page, "stretches": records(stretches.iloc[list(page)])}
        asked = stretches[stretches["stretch"].astype(str) == request.GET.get("stretch")]
        for chosen in (records(asked) or context["stretches"])[:1]:
            context |= _along_the_line(request, state.results, chosen, case_id)
            context["prediction"] = _prediction_of(chosen, state.summary)
        if state.summary.get("robustness") and state.summary["complaint_supported"]:
            reruns = Reruns(state.results.table("robustness"))
            context["robustness_in_brief"] = reruns.in_brief(bundled_wording())
        context["predictions"] = _with_stretches(state.results)
    return state.show(request, "findings", **context)


def _along_the_line(
    request: HttpRequest, results: Results, stretch: dict[str, Any], case_id: int
) -> dict[str, Any]:
    near = results.table(
        "findings",
        *((key, "==", stretch[key]) for key in ("road", *CELL)),
        ("end_m", ">=", stretch["start_m"] - _CHART_REACH_M),
        ("start_m", "<=", stretch["end_m"] + _CHART_REACH_M),
    ).sort_values("start_m")
    rows = _with_medians(results, near)
    for row in rows:
        row["url"] = reverse("segment", args=[case_id, results.version, row["segment"]])
        row["start_km"] = row["start_m"] / 1000
    own = [row for row in rows if row["stretch"] == stretch["stretch"]]
    return {
        "chosen": stretch,
        "chart": rows,
        "segments": page_of(request, own, 25, "segments"),
        "robustness": _robustness(results, own) if stretch["supports_complaint"] else None,
        "marked": ",".join(str(row["segment"]) for row in own if "stretch" in request.GET),
    }


def _robustness(results: Results, findings: list[dict[str, Any]]) -> dict[str, Any]:
    """Of one stretch's findings. It is worked out after the answer, so it may be missing."""
    words = bundled_wording()
    keys = ("heading", "intro", "table_heading", "table_note")
    texts = {key: words(f"robustness.{key}") for key in keys}
    if not results.summary.get("robustness"):
        return texts
    rows = {row["finding"]: row for row in findings}
    own = Reruns(results.table("robustness", ("finding", "in", list(rows))))
    reported_db = pd.Series({finding: row["margin_db"] for finding, row in rows.items()})
    unsteady_first = own.steady.sort_values(kind="stable").index[:_MOST_RERUNS]
    if len(rows) > _MOST_RERUNS:
        more = words("robustness.more", count=f"{len(rows) - _MOST_RERUNS:,}")
        texts["table_note"] += f" {more}"
    return texts | {
        "outcome": own.outcome(words),
        "is_steady": own.steady.all(),
        "headings": HEADINGS,
        "choices": own.by_choice(reported_db),
        "findings": [(rows[finding], own.of_finding(finding)) for finding in unsteady_first],
    }


def _prediction_of(stretch: dict[str, Any], summary: dict[str, Any]) -> dict[str, Any] | None:
    """That of its cell, where a listed station is matched to it."""
    own = (x for x in summary["predictions"] if x["cell"].items() <= stretch.items())
    return next(own, None)


def _with_stretches(results: Results) -> list[dict[str, Any]]:
    """Every prediction, with the stretch of its gravest segment."""
    predictions = results.summary["predictions"]
    if not predictions:
        return []
    gravest = results.table("findings", ("finding", "in", [x["finding"] for x in predictions]))
    stretch_of = gravest.set_index("finding")["stretch"]
    return [x | {"stretch": stretch_of[x["finding"]]} for x in predictions]


def _with_medians(results: Results, findings: pd.DataFrame) -> list[dict[str, Any]]:
    rows: dict[int, Any] = {
        row["finding"]: row | {"medians": [], "doubts": []} for row in records(findings)
    }
    for name in ("medians", "doubts") if rows else ():
        for record in records(results.table(name, ("finding", "in", list(rows)))):
            rows[record["finding"]][name].append(record)
    return list(rows.values())


def segment(request: HttpRequest, case_id: int, version: int, segment: int) -> HttpResponse:
    state = CaseState(case_id)
    results = state.results
    if results is None or results.version != version or not results.has_findings:
        return done(request, "The segments have been cut again since.", "findings", case_id)
    segments = results.table("segments")
    if segment >= len(segments):
        raise Http404
    (row,) = records(segments[segments["segment"] == segment])
    findings = results.table("findings", ("segment", "==", segment)).sort_values("stretch")
    for named in records(findings[["near", "road_name"]].head(1)):
        row |= named
    readings = results.table("readings", ("segment", "==", segment)).sort_values(["time", "pci"])
    readings["chainage_km"] = readings["chainage_m"] / 1000
    page = page_of(request, range(len(readings)), 50)
    return state.show(
        request,
        "segment",
        segment=row,
        marked=segment,
        findings=_with_medians(results, findings),
        page=page,
        readings=records(readings.iloc[list(page)]),
    )


def plan(request: HttpRequest, case_id: int) -> HttpResponse:
    state = CaseState(case_id)
    tasks = state.summary.get("plan", {}).get("tasks", [])
    return state.show(request, "plan", page=page_of(request, tasks, 50))


def plan_gpx(request: HttpRequest, case_id: int) -> HttpResponse:
    state = CaseState(case_id)
    name = f"{safe_name(state.case.title)}-plan.gpx"
    path = state.current_results().folder / cache.PLAN_GPX
    return download(path, name, media_type="application/gpx+xml")


def export(request: HttpRequest, case_id: int, name: str) -> HttpResponse:
    if name not in EXPORTS:
        raise Http404
    path = CaseState(case_id).current_results().folder / cache.EXPORTS / name
    return download(path, name, media_type=EXPORTS[name].media_type)
