"""Where to drive that nobody has yet: on mapped roads, or else beside the line."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from analyzer.case.case import Case
from analyzer.errors import InputError
from analyzer.findings import Findings
from analyzer.ground.roads import extract_of
from analyzer.plan.beside_line import Land, ashore, line_task, stretches
from analyzer.plan.can_count import Countable, countable
from analyzer.plan.excess import Forecast
from analyzer.plan.gaps import faced_by, gap_sentences
from analyzer.plan.on_roads import road_tasks, undriven
from analyzer.plan.tasks import is_beside
from analyzer.progress import Progress
from analyzer.words import counted

FOLLOWS_THE_LINE = (
    "The route of a first drive is no road: it follows the line, or the shore where the line is "
    "at sea, and may be on water."
)
GIVE_ROADS = "For routes on real roads, give the case an OpenStreetMap extract as its roads."
UNRANKED = (
    "These roads can count, but they are unranked, as nothing is predicted: those nearest to the "
    "line come first."
)
LACK_TERRAIN = (
    "The roads with no prediction are unranked and come last: terrain is missing on the way from "
    "a station."
)


@dataclass
class FirstDrives:
    tasks: list[dict[str, Any]] = field(default_factory=list)
    """The best first."""
    gaps: list[str] = field(default_factory=list)
    """Where the line is predicted over the limit and no task would show it, with the cure."""
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    failure: str = ""
    """Why the prediction is missing, if it was tried."""


def first_drives(case: Case, findings: Findings | None, progress: Progress) -> FirstDrives:
    roads = None
    if ways := extract_of(case).ways:
        progress("Finding the roads that can count", 0, 0)
        roads = countable(case, ways)
    found = FirstDrives()
    if not case.agreement.prescribes_p452:
        found.notes += case.agreement.without_prediction()
    elif not any(station.country == case.neighbour for station in case.stations):
        found.notes.append(
            "With the neighbour's stations in a station list, this would predict where to measure."
        )
    else:
        try:
            return _predicted(case, findings, roads, progress)
        except InputError as error:
            found.failure = str(error)
            found.notes.append(
                "The prediction is missing, so the plan cannot say where the limit may be exceeded."
            )
    if findings and findings.complaint_supported:
        return found
    if roads is None:
        found.notes.append(GIVE_ROADS)
        return found
    _add_roads(found, roads, roads.pieces.assign(excess_db=np.nan), case, findings)
    found.notes += [UNRANKED] * bool(found.tasks)
    return found


def _predicted(
    case: Case, findings: Findings | None, roads: Countable | None, progress: Progress
) -> FirstDrives:
    found, forecast, land = FirstDrives(), Forecast(case, progress), Land(case)
    over = forecast.along_lines().query("excess_db > 0")
    if findings:
        at = over.assign(start_m=over["chainage_m"], end_m=over["chainage_m"])
        over = over[~is_beside(at, findings.segments, 0)]

    if roads:
        pieces = forecast.over_pieces(roads)
        is_within, is_over = pieces["excess_db"] <= 0, pieces["excess_db"] > 0
        wanted = pieces[is_over if findings and findings.complaint_supported else ~is_within]
        _add_roads(found, roads, wanted, case, findings)
        shown, shaded = (roads.fixes[roads.covered(x)] for x in (wanted, pieces[is_within]))
        if any(np.isnan(task["excess_db"]) for task in found.tasks):
            found.notes.append(LACK_TERRAIN)
        if len(pieces) and is_within.all():
            found.notes.append("No road that can count is predicted over the limit.")
    else:
        dry = ashore(over, case, land)
        moved = dry["inland_m"] > 0
        # Where the path to the shore lacks terrain, the figure at the line stands.
        dry.update(forecast.at(dry[moved])["excess_db"])
        parts = stretches(dry[dry["excess_db"] > 0], land)
        found.tasks = sorted((line_task(x, case) for x in parts), key=lambda x: -x["excess_db"])
        found.notes += [f"{FOLLOWS_THE_LINE} {GIVE_ROADS}"] * bool(parts)
        shown, shaded = pd.concat([dry.iloc[:0], *parts]), dry[dry["excess_db"] <= 0]

    missed = over[~faced_by(over, shown)]
    missed = missed.assign(is_shaded=faced_by(missed, shaded))
    found.gaps = gap_sentences(missed, case, forecast, land, has_roads=bool(roads))
    found.notes += forecast.assumptions()
    found.warnings = forecast.warnings()
    return found


def _add_roads(
    found: FirstDrives,
    roads: Countable,
    pieces: pd.DataFrame,
    case: Case,
    findings: Findings | None,
) -> None:
    found.tasks, more = road_tasks(roads, undriven(roads, pieces, findings), case)
    if more:
        found.notes.append(f"Left out: {counted(more, 'more road')} that could count.")
    if roads.pieces.empty:
        found.notes.append(
            "No mapped road can count: none that is open to a car advances "
            f"{case.agreement.complaint.min_range_m:g} m along the {case.agreement.line} within "
            "the corridor. Raise corridor_m, or measure from a boat or on foot."
        )
