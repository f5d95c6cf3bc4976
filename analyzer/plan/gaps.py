"""Stretches of the line that are predicted over the limit, and that no planned drive would show."""

from collections.abc import Sequence
from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pandas as pd
import shapely

from analyzer import cures
from analyzer.arrays import Flags, changes
from analyzer.case.case import Case
from analyzer.geometry.earth import METRES_PER_DEGREE
from analyzer.ground.places import whereabouts
from analyzer.ground.roads import Way, extract_of
from analyzer.method.ledger import column
from analyzer.method.s04_place.corridor import corridor_to_reach_m
from analyzer.plan.beside_line import Land, ashore
from analyzer.plan.can_count import countable
from analyzer.plan.excess import LINE_STEP_M, Forecast
from analyzer.plan.tasks import is_beside
from analyzer.words import counted, length, place

BESIDE_M = 500.0
"""A drive speaks for the line this far to either side."""
MOST_NAMED = 3

_WIDER_M = (3000.0, 10_000.0)
"""The corridors in which a cure is looked for."""


def faced_by(points: pd.DataFrame, places: pd.DataFrame, reach_m: float = BESIDE_M) -> Flags:
    """Whether each point of the line has one of the places beside it, by their `chainage_m`."""
    points, places = (
        x.assign(start_m=x["chainage_m"], end_m=x["chainage_m"]) for x in (points, places)
    )
    return is_beside(points, places, reach_m)


def gap_sentences(
    points: pd.DataFrame, case: Case, forecast: Forecast, land: Land, *, has_roads: bool
) -> list[str]:
    """The worst gaps, each with its cure, and then the sum of the others.

    `points` have their `excess_db`, and `is_shaded`: what lies beside them is within the limit.
    """
    if points.empty:
        return []
    begins = changes(column(points, "line_km"), column(points, "is_shaded"))
    begins[1:] |= np.diff(points["chainage_m"]) > BESIDE_M
    gaps = [own for _, own in points.groupby(np.cumsum(begins))]
    gaps.sort(key=lambda own: -own["excess_db"].max())
    said = [_sentence(own, case, forecast, land, has_roads) for own in gaps[:MOST_NAMED]]
    if others := gaps[MOST_NAMED:]:
        whole = length(sum(map(len, others)) * LINE_STEP_M)
        said.append(
            f"No planned drive would show {counted(len(others), 'more such place')} either: "
            f"{whole} in all, predicted up to {others[0]['excess_db'].max():.1f} dB over the limit."
        )
    return said


def _sentence(gap: pd.DataFrame, case: Case, forecast: Forecast, land: Land, roads: bool) -> str:
    peak = gap.nlargest(1, "excess_db")
    (worst,), line = peak.itertuples(), case.agreement.line
    start_m, end_m = gap["chainage_m"].iloc[[0, -1]] + np.array([-1, 1]) * LINE_STEP_M / 2
    where = place(
        SimpleNamespace(line_km=worst.line_km, start_m=max(start_m, 0), end_m=end_m), line
    )
    near = _near(worst.lat, worst.lon, case)
    if worst.is_shaded:
        lack, wider = f"the {'roads' if roads else 'shore'} beside it would show no excess", ""
    elif roads:
        lack, wider = "no mapped road beside it can count", _road_farther_in(peak, case, forecast)
    else:
        lack = "its corridor has no stretch of land, or only islets"
        wider = _land_farther_in(peak, case, land)
    is_afloat = land.is_sea(column(peak, "lat"), column(peak, "lon"))[0]
    means = "from a boat" if is_afloat and (line == "border" or worst.line_km) else "on foot"
    height_m = case.agreement.complaint.antenna_height_m
    return (
        f"No drive would show {where}. It is predicted up to {worst.excess_db:.1f} dB over the "
        f"limit, at km {worst.chainage_m / 1000:.1f}{f' ({near})' if near else ''}, "
        f"but {lack}. "
        f"Measure there {means}, with the antenna at {height_m:g} m.{wider}"
    )


def _near(lat: float, lon: float, case: Case) -> str:
    """Told from just inside, since a place on the line itself is on neither side."""
    lats, lons = np.array([[lat], [lon]]) + 2e-4 * np.array([[1, -1, 0, 0], [0, 0, 1, -1]])
    inside = [case.border.depth_m(case.complainant, lats, lons).argmax()]
    return whereabouts(case, lats[inside], lons[inside])[0]


def _widen(corridor_m: float) -> str:
    return cures.SET_IN_METHOD(key="corridor_m", value=corridor_m)


def _widened(case: Case, corridor_m: float) -> Case:
    method = case.method.model_copy(update={"corridor_m": corridor_m})
    return replace(case, settings=case.settings.model_copy(update={"method": method}))


def _widths_m(case: Case) -> list[float]:
    return [x for x in _WIDER_M if x > case.method.corridor_m]


def _road_farther_in(peak: pd.DataFrame, case: Case, forecast: Forecast) -> str:
    """The nearest road that would count in a wider corridor, and is predicted over the limit."""
    ways: Sequence[Way] = ()
    for width_m in _widths_m(case):
        ways = _ways_around(peak, width_m + BESIDE_M, case)
        roads = countable(_widened(case, width_m), ways)
        # The deeper a road, the more of the line it lies behind.
        first = roads.fixes.iloc[roads.pieces["first"]]
        roads = roads._replace(pieces=roads.pieces[faced_by(first, peak, width_m / 3)])
        pieces = forecast.over_pieces(roads).query("excess_db > 0")
        if len(pieces):
            depth_m = column(roads.fixes, "depth_m")
            ends = zip(pieces["first"], pieces["last"], strict=True)
            deepest_m = np.array([depth_m[first : last + 1].max() for first, last in ends])
            piece = pieces.iloc[deepest_m.argmin()]
            # Beyond the piece itself, so that the road is not cut just where it begins to count.
            reach_m = corridor_to_reach_m(case, deepest_m.min() + case.method.max_hole_m)
            if reach_m > case.method.corridor_m:
                road = roads.fixes["label"].iloc[(piece["first"] + piece["last"]) // 2] or "a road"
                return (
                    f" Or {_widen(reach_m)}, to reach {road}, which is "
                    f"predicted {piece['excess_db']:.1f} dB over."
                )
    if not _widths_m(case):
        return ""
    farthest = f"{_WIDER_M[-1] / 1000:g} km"
    if not ways:
        return f" No road is mapped within {farthest}: check that the extract covers it."
    return f" No corridor up to {farthest} wide has a road there that is predicted over the limit."


def _ways_around(peak: pd.DataFrame, reach_m: float, case: Case) -> list[Way]:
    centre = peak[["lon", "lat"]].to_numpy()[0]
    reach = reach_m / METRES_PER_DEGREE / np.array([np.cos(np.radians(centre[1])), 1])
    return extract_of(case).touching(shapely.box(*(centre - reach), *(centre + reach)))


def _land_farther_in(peak: pd.DataFrame, case: Case, land: Land) -> str:
    for width_m in _widths_m(case):
        for shore in ashore(peak, _widened(case, width_m), land).itertuples():
            (depth_m,) = case.border.depth_m(case.complainant, shore.lat, shore.lon)
            reach_m = corridor_to_reach_m(case, max(depth_m, 1000 * shore.line_km) + BESIDE_M)
            if reach_m > case.method.corridor_m:
                return f" Or {_widen(reach_m)}, to reach the shore."
    return ""
