"""The plan for the next drive: where, from when, and how fast."""

from dataclasses import dataclass
from types import SimpleNamespace
from typing import Any

import numpy as np
import pandas as pd

from analyzer import doubts
from analyzer.arrays import Floats
from analyzer.case.case import Case
from analyzer.case.drive_files import untaken_warnings
from analyzer.case.limits import today
from analyzer.closing.close import Closing, NothingAccused, close_case
from analyzer.findings import Findings
from analyzer.ground import roads
from analyzer.ground.places import whereabouts
from analyzer.plan import tasks as needs
from analyzer.plan.again import beyond_driving, closing_tasks
from analyzer.plan.can_count import scan_spacing_m
from analyzer.plan.first_drive import FirstDrives, first_drives
from analyzer.progress import Progress, silent
from analyzer.report import answer
from analyzer.words import counted, length, road_name

ASSUMED_INTERVAL_S = 1.0


@dataclass(frozen=True, eq=False)
class Plan:
    case: Case
    tasks: pd.DataFrame
    """The most pressing first: `line_km`, `start_m`, `end_m`, the piece of `road`, `need`,
    `occasions_needed`, `excess_db` (measured, or for a first drive predicted; NaN if not above the
    limit), `advice`, the mapped `road_name`, and where the route starts: `lat`, `lon` and `near`.
    The two names may be empty."""
    routes: tuple[tuple[Floats, Floats], ...]
    """For each task, latitudes and longitudes: a driven or mapped road, or else line or shore."""
    earliest: pd.Timestamp | None
    """From when a drive is a new occasion; None before the first."""
    interval_s: float
    """Between the logger's scans of one channel."""
    max_speed_km_h: float
    """The highest that gives enough scans in a segment of the least length."""
    hole_speed_km_h: float
    """Above this nothing counts, as the holes between scans are too long."""
    lifts: tuple[str, ...] = ()
    """Predicted excesses, doubts and blind spots whose cure is not among the tasks."""
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    prediction_warnings: tuple[str, ...] = ()
    """Those `warnings` that are on the plan's own prediction."""
    prediction_failure: str = ""
    closing: Closing | None = None
    """The close that the plan is for, where the case records a change."""


def make_plan(
    case: Case,
    findings: Findings | None,
    *,
    interval_s: float | None = None,
    progress: Progress = silent,
) -> Plan:
    """`findings` is None before any drive. `interval_s` overrides the logs' own.

    Once the case records a change, the plan is that of the close: the accused roads again.
    """
    warnings = list(findings.warnings) if findings else [*untaken_warnings(case), *case.warnings]
    notes: list[str] = []
    closing, first = _closing(case, findings, notes, progress), FirstDrives()
    parts: list[tuple[pd.DataFrame, Findings | None]]
    if closing:
        parts = list(closing_tasks(closing))
        lifts = beyond_driving(closing)
    else:
        parts = [(_measured(findings, notes), findings)]
        first = first_drives(case, findings, progress)
        lifts = [*first.gaps, *(_without_a_route(findings) if findings else [])]
    notes += first.notes
    warnings += [*roads.warnings(case), *first.warnings]
    if first.failure and not any(first.failure in warning for warning in warnings):
        warnings.append(f"The plan goes without a prediction. {first.failure}")

    interval_s = interval_s or (_scan_interval_s(findings) if findings else None)
    if not interval_s:
        interval_s = ASSUMED_INTERVAL_S
        notes.append(f"No log shows the logger's rate: one scan in {interval_s:g} s is assumed.")
    method = case.method
    max_speed_km_h = 3.6 * scan_spacing_m(case) / interval_s

    earliest = None
    if findings and len(findings.occasions):
        pause = pd.Timedelta(hours=method.occasion_gap_h)
        earliest = (findings.occasions["end"].max() + pause).ceil("min")
        if closing:
            earliest = max(earliest, pd.Timestamp(closing.changed, tz="UTC") + pd.Timedelta(days=1))
    warnings += case.agreement.not_in_force(max(today(), earliest.date()) if earliest else today())

    rows = [row for table, driven in parts for row in _again(table, driven, max_speed_km_h)]
    # What was measured over the limit comes before a first drive, and what was not comes after.
    strong = sum(not np.isnan(row["excess_db"]) for row in rows)
    rows[strong:strong] = first.tasks
    routes = tuple(row["route"] for row in rows)
    lat, lon = np.array([np.array(route)[:, 0] for route in routes]).reshape(-1, 2).T
    tasks = pd.DataFrame(rows, columns=[*needs.COLUMNS, "advice", "road_name"])
    tasks = tasks.assign(lat=lat, lon=lon, near=whereabouts(case, lat, lon))
    return Plan(
        case=case,
        tasks=tasks,
        routes=routes,
        earliest=earliest,
        interval_s=interval_s,
        max_speed_km_h=max_speed_km_h,
        hole_speed_km_h=3.6 * method.max_hole_m / interval_s,
        lifts=tuple(lifts),
        notes=tuple(notes),
        warnings=tuple(dict.fromkeys(warnings)),
        prediction_warnings=tuple(first.warnings),
        prediction_failure=first.failure,
        closing=closing,
    )


def _closing(
    case: Case, findings: Findings | None, notes: list[str], progress: Progress
) -> Closing | None:
    reply = case.settings.reply
    if not (findings and reply and reply.changed):
        return None
    try:
        closing = close_case(case, findings, progress=progress)
    except NothingAccused:
        notes.append(
            f"A change is recorded for {reply.changed}, but the readings before it support no "
            "complaint, so there is none to close. Check that date."
        )
        return None
    notes.append(f"This plan is for the close, after the change of {reply.changed}.")
    notes.append(closing.sentences[0])
    return closing


def _measured(findings: Findings | None, notes: list[str]) -> pd.DataFrame:
    """The merged tasks on roads that were driven."""
    if not findings:
        notes.append("The case has no log yet.")
    elif findings.findings.empty:
        notes.append(f"No drive counts so far. {answer.missing(findings)[0]}")
    tables = [needs.measured_tasks(findings), needs.lifting_tasks(findings)] if findings else []
    if findings and (tables := [table for table in tables if len(table)]):
        return needs.merge_tasks(pd.concat(tables, ignore_index=True), findings.case)
    return pd.DataFrame(columns=needs.COLUMNS)


def _again(
    tasks: pd.DataFrame, findings: Findings | None, max_speed_km_h: float
) -> list[dict[str, Any]]:
    """Tasks on roads that were driven, each with its `route`, `road_name` and `advice`."""
    if findings is None:
        return []
    routes = [_route(task, findings) for task in tasks.itertuples()]
    names = roads.names_of(findings.case, [np.column_stack(route[::-1]) for route in routes])
    advice = [_on_road(x, findings) + _advice(x, max_speed_km_h) for x in tasks.itertuples()]
    rows = zip(tasks.to_dict("records"), routes, names, advice, strict=True)
    return [
        x | {"route": route, "road_name": name, "advice": text} for x, route, name, text in rows
    ]


def _scan_interval_s(findings: Findings) -> float | None:
    """The median time between new fixes on a channel, in the last occasion's slowest log."""
    readings = findings.readings[["file", "frequency_mhz", "time", "lat", "lon"]]
    last = readings[findings.readings["occasion"] == max(len(findings.occasions), 1)]
    scans = last.sort_values("time").drop_duplicates(["file", "frequency_mhz", "lat", "lon"])
    seconds = scans.groupby(["file", "frequency_mhz"])["time"].diff().dt.total_seconds()
    slowest = seconds.groupby(scans["file"]).median().max()
    return None if pd.isna(slowest) else float(slowest)


def _route(task: Any, findings: Findings) -> tuple[Floats, Floats]:
    line = findings.case.border.line_at(findings.case.complainant, task.line_km)
    assert line, "the task lies on it"
    (path,) = findings.roads.paths([task.road], [task.road_start_m], [task.road_end_m])
    lat_lon = path[:, ::-1]
    if not findings.roads.of("crosses")[task.road]:
        # Where the task reaches past what was driven, go on from the road's end, beside the line.
        past_m = np.array(
            [
                min(task.road_start_m, 0),
                max(task.road_end_m - findings.roads.length_m[task.road], 0),
            ]
        )
        reached_m = line.locate(*lat_lon[[0, -1]].T).chainage_m
        onward = np.subtract(line.position(reached_m + past_m), line.position(reached_m)).T
        ends = lat_lon[[0, -1]] + onward
        lat_lon = np.vstack([ends[:1][past_m[:1] < 0], lat_lon, ends[1:][past_m[1:] > 0]])
    return lat_lon[:, 0], lat_lon[:, 1]


def _on_road(task: Any, findings: Findings) -> str:
    """Several roads may run beside one stretch of the line."""
    depth_m = findings.roads.at("depth_m", task.road, (task.road_start_m + task.road_end_m) / 2)
    road = road_name(SimpleNamespace(depth_m=float(depth_m)), findings.case.agreement.line)
    return f"On {road}. "


def _advice(task: Any, max_speed_km_h: float) -> str:
    whole = length(task.road_end_m - task.road_start_m)
    occasions = counted(task.occasions_needed, "occasion")
    more = counted(task.occasions_needed, "more occasion")
    slowly = f"at {speed(max_speed_km_h)} or less"
    if task.why:
        how = f" {slowly}" if task.need == doubts.SLOWER_DRIVE else ""
        return f"{task.why} That is {whole}{how}, on {more}."
    advice = {
        doubts.ANOTHER_OCCASION: f"Drive these {whole} on {more}.",
        doubts.A_SCANNER: f"The receiver held its values: scan these {whole} on {more}.",
        doubts.MORE_LENGTH: f"Too short so far: drive all {whole} along the line, on {occasions}.",
        doubts.SLOWER_DRIVE: f"Too few scans so far: drive these {whole} {slowly}, on {occasions}.",
        doubts.ANOTHER_ROAD: f"This road only crosses: drive one along the line, on {occasions}.",
    }[task.need]
    if np.isnan(task.excess_db):
        return advice
    return f"{advice} Measured up to {task.excess_db:.1f} dB over the limit."


def _without_a_route(findings: Findings) -> list[str]:
    """The doubts and blind spots that no drive on a known road would lift, each with its cure."""
    spots = findings.blind_spots.itertuples()
    return [
        *(f"Doubt. {x}" for x in answer.doubts(findings) if not doubts.DOUBTS[x.cause].needs),
        *(f"Blind spot. {x.text} {x.cure}" for x in spots if not doubts.BLIND_SPOTS[x.cause].needs),
    ]


def speed(km_h: float) -> str:
    """Rounded down, so that keeping to it is enough."""
    rounded = round(km_h, 1)
    return f"{int(rounded)} km/h" if rounded >= 3 else f"{int(km_h * 100) / 100:g} km/h"
