"""A plan as text, as JSON, and as GPX for the car."""

import json
import textwrap
from typing import Any

import numpy as np

from analyzer.doubts import FIRST_DRIVE
from analyzer.ground import roads
from analyzer.plan.first_drive import FOLLOWS_THE_LINE
from analyzer.plan.plan import Plan, speed
from analyzer.words import corridor, inner_line_name, place

_MOST_TASKS = 40
_JSON_FORMAT = 1
_JSON_COLUMNS = [
    "need", "road_name", "near", "line_km", "start_m", "end_m", "occasions_needed", "excess_db",
    "advice", "lat", "lon",
]  # fmt: skip


def rules_of_the_drive(plan: Plan) -> list[str]:
    """When, how fast and where: what holds for every task."""
    case, method = plan.case, plan.case.method
    rules = [
        f"At one scan in {plan.interval_s:.3g} s, drive at {speed(plan.max_speed_km_h)} or less. "
        f"Faster gives longer segments, and above {speed(plan.hole_speed_km_h)} nothing counts.",
        f"Keep the antenna at {case.agreement.complaint.antenna_height_m:g} m, and stay in "
        f"{case.agreement.country(case.complainant)}, {_corridors(plan)}.",
    ]
    if plan.earliest is not None:
        rules.insert(
            0,
            f"A drive counts as a new occasion from {plan.earliest:%Y-%m-%d %H:%M} UTC, on a road "
            f"that nobody has driven in the {method.occasion_gap_h:g} h before it.",
        )
    if case.agreement.ends:
        rules.append(f"No drive after {case.agreement.ends} (UTC) counts: the agreement ends then.")
    return rules


def _corridors(plan: Plan) -> str:
    line = plan.case.agreement.line
    corridors = (
        corridor(*depths_m, line) + f" for {inner_line_name(km)}" * bool(km)
        for km, depths_m in plan.case.corridors_m.items()
    )
    return ", or ".join(corridors) or "though it reaches none of the agreement's lines"


def without_tasks(plan: Plan) -> str:
    """What an empty list of tasks means: before any drive counts, not that the work is done."""
    is_begun = plan.earliest is not None
    if plan.lifts and is_begun:
        return "No road that was driven needs driving again, but see below."
    if plan.lifts:
        return "No drive can be named, but see below."
    return "Nothing is known to need driving." if is_begun else "No stretch can be named yet."


def whereabouts_of(task: Any) -> str:
    """The road and the place by which a driver finds it; empty if neither has a name."""
    return ", ".join(x for x in (task.road_name, task.near) if x)


def roads_credit(plan: Plan) -> str:
    credit = roads.credit(plan.case)
    return f"Roads: {credit}." if credit else ""


def plan_text(plan: Plan) -> str:
    lines, line = [without_tasks(plan)], plan.case.agreement.line
    if len(plan.tasks):
        lines = [f"{'No':>3}  {'Needs':<21}  {'Where':<42}  Start (lat, lon)"]
    for number, task in enumerate(plan.tasks.head(_MOST_TASKS).itertuples(), 1):
        where = place(task, line)
        lines.append(f"{number:>3}  {task.need:<21}  {where:<42}  {task.lat:.5f}, {task.lon:.5f}")
        for text in (whereabouts_of(task), task.advice):
            lines += textwrap.wrap(text, 96, initial_indent=" " * 5, subsequent_indent=" " * 5)
    if len(plan.tasks) > _MOST_TASKS:
        lines.append(
            f"and {len(plan.tasks) - _MOST_TASKS:,} less pressing, which the GPX holds too."
        )
    notes = [*rules_of_the_drive(plan), *plan.notes, roads_credit(plan)]
    return "\n".join([*lines, *(f"\n{lift}" for lift in plan.lifts), "", *filter(None, notes)])


def plan_json(plan: Plan) -> str:
    """Each task's `route` is in longitude and latitude, as in GeoJSON."""
    tasks = json.loads(plan.tasks[_JSON_COLUMNS].to_json(orient="records", double_precision=6))
    for task, (lat, lon) in zip(tasks, plan.routes, strict=True):
        task["route"] = np.column_stack([lon, lat]).round(6).tolist()
    document = {
        "format": _JSON_FORMAT,
        "made_up": plan.case.settings.made_up,
        "earliest": plan.earliest and plan.earliest.isoformat(),
        "interval_s": plan.interval_s,
        "max_speed_km_h": plan.max_speed_km_h,
        "rules": rules_of_the_drive(plan),
        "lifts": plan.lifts,
        "notes": plan.notes,
        "warnings": plan.warnings,
        "roads_credit": roads.credit(plan.case),
        "tasks": tasks,
    }
    lines = (f' "{key}": {json.dumps(value, allow_nan=False)}' for key, value in document.items())
    return "{\n" + ",\n".join(lines) + "\n}"


def plan_gpx(plan: Plan) -> str:
    """A track for each task, with a waypoint at either end."""
    from gpxpy import gpx

    document = gpx.GPX()
    document.creator = "Borderfield"
    document.name = "Drive plan" + (" (made-up data)" if plan.case.settings.made_up else "")
    about = [*rules_of_the_drive(plan), roads_credit(plan), plan.case.border.credit]
    document.description = " ".join(filter(None, about))
    has_roads = bool(roads.extract_of(plan.case).ways)
    for number, (task, route) in enumerate(
        zip(plan.tasks.itertuples(), plan.routes, strict=True), 1
    ):
        points = [(round(float(a), 6), round(float(b), 6)) for a, b in zip(*route, strict=True)]
        advice = task.advice + f" {FOLLOWS_THE_LINE}" * (task.need == FIRST_DRIVE and not has_roads)
        where = ", ".join(
            filter(None, [whereabouts_of(task), place(task, plan.case.agreement.line)])
        )
        track = gpx.GPXTrack(f"{number}: {task.need}, {where}", advice)
        track.segments.append(gpx.GPXTrackSegment([gpx.GPXTrackPoint(*x) for x in points]))
        document.tracks.append(track)
        for label, point in (("start", points[0]), ("end", points[-1])):
            name = f"{number} {label}" + f", {task.road_name}" * bool(task.road_name)
            waypoint = gpx.GPXWaypoint(*point, name=name, description=advice)
            document.waypoints.append(waypoint)
    return document.to_xml("1.1")
