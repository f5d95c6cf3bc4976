"""The later scans on each accused segment, so that before and after are of the same road.

A segment is as short as the earlier drives allowed, and a later drive scans at other places. So
its piece is lengthened, by as little as lets it count under the rule of stage 9.
"""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from analyzer.arrays import Floats, Integers
from analyzer.chain import Measured
from analyzer.findings import Findings
from analyzer.geometry.earth import METRES_PER_DEGREE
from analyzer.geometry.line import Line
from analyzer.method.s09_segments import Segmented, visits_by_road
from analyzer.method.s09_segments.coverage import Visit
from analyzer.method.s09_segments.steps import Steps, gather_steps, steps_table

END_SLACK_M = 25.0
"""A later drive may start or stop this far short of the road that the earlier ones share."""
DILUTED = 1.25
"""In a piece this much longer than the segment, other road could outvote an excess."""


class _Piece(NamedTuple):
    """One later occasion's steps on one accused segment and channel."""

    accused: int
    is_core: bool
    """It repeats the part of a diluted piece that lies on the segment itself."""
    channel: int
    occasion: int
    counts: bool
    first_row: int
    last_row: int


def later_segments(before: Findings, accused: Integers, after: Measured) -> Segmented | None:
    """A segment for each of those `accused` and each channel that was scanned on it later.

    Each has the columns of the earlier one, its number as `accused`, and `is_core`.
    """
    if after.findings.steps.empty:
        return None
    later = _LaterSteps(after)
    shared = _shared_road(before, accused)
    found = [x for row in shared.itertuples() for x in _pieces(row, before, later)]
    if not found:
        return None
    pieces = pd.DataFrame(sorted(found))
    number = pieces.groupby(["accused", "is_core", "channel"]).ngroup().to_numpy(np.int32)
    count = (pieces["last_row"] - pieces["first_row"] + 1).to_numpy()
    rows = np.concatenate([np.arange(x.first_row, x.last_row + 1) for x in pieces.itertuples()])
    columns = (x[rows] for x in later.steps[:-1])
    steps, scan_rows = steps_table(
        Steps._make((*columns, later.steps.scan_rows)),
        np.repeat(number, count),
        np.repeat(pieces["counts"].to_numpy(), count),
        after.scanned,
    )

    own = pieces.groupby(number).agg({"accused": "first", "is_core": "first", "counts": "sum"})
    channels = steps.groupby("segment")[["technology", "frequency_mhz"]].first()
    segments = before.segments.loc[own["accused"]].set_axis(own.index.rename("segment"))
    segments = segments.assign(
        technology=channels["technology"].astype(str),
        frequency_mhz=channels["frequency_mhz"],
        occasions=own["counts"],
        accused=own["accused"],
        is_core=own["is_core"],
    )
    return Segmented(steps, segments, scan_rows)


def _shared_road(before: Findings, accused: Integers) -> pd.DataFrame:
    """The segments, with `from_m` and `to_m`: the part that all their occasions were on."""
    steps = before.steps[before.steps["counts"] & before.steps["segment"].isin(accused)]
    visits = steps.groupby(["segment", "occasion"]).agg(
        from_m=("first_road_m", "min"), to_m=("last_road_m", "max")
    )
    shared = visits.groupby("segment").agg({"from_m": "max", "to_m": "min"})
    return before.segments.join(shared, how="inner")


class _LaterSteps:
    """The steps of the later drives, to be looked up by place."""

    def __init__(self, after: Measured) -> None:
        case, roads, scanned = after.findings.case, after.findings.roads, after.scanned
        self.steps = gather_steps(scanned, roads, case.method)
        self.visits = {
            first: visit
            for own in visits_by_road(self.steps, case)
            for first, visit in zip(*own, strict=True)
        }
        self._firsts = np.array(list(self.visits))
        scan = self.steps.scan_rows[self.steps.first_scan]
        self.lat, self.lon = scanned.where("lat", scan), scanned.where("lon", scan)
        along = np.flatnonzero(~roads.of("crosses")[self.steps.road])
        self._by_lat = along[np.argsort(self.lat[along], kind="stable")]
        self._sorted_lat = self.lat[self._by_lat]
        self._line_km = scanned.where("line_km", scan)

    def around(self, line: Line, line_km: float, reach_m: float) -> Integers:
        """The rows in a box about the line, on roads that do not just cross."""
        north = 1.1 * reach_m / METRES_PER_DEGREE
        east = north / np.cos(np.radians(line.lat[0]))
        ends = np.searchsorted(self._sorted_lat, [line.lat.min() - north, line.lat.max() + north])
        rows = np.sort(self._by_lat[slice(*ends)])
        is_near = np.abs(self.lon[rows] - line.lon.mean()) <= np.ptp(line.lon) + east
        return rows[is_near & (self._line_km[rows] == line_km)]

    def visit_of(self, rows: Integers) -> Integers:
        """The first row of the visit that each of these belongs to: its key in `visits`."""
        return self._firsts[np.searchsorted(self._firsts, rows, side="right") - 1]


def _pieces(segment: Any, before: Findings, later: _LaterSteps) -> Iterator[_Piece]:
    """For each channel and occasion, the visit that covers the segment, or else the nearest."""
    same_road_m = before.case.method.same_road_m
    ends = [segment.road], [segment.road_start_m], [segment.road_end_m]
    _, (lat, lon) = before.roads.pieces(*ends, "lat", "lon")
    line = Line([(lat, lon)])
    rows = later.around(line, segment.line_km, same_road_m)
    located = line.locate(later.lat[rows], later.lon[rows])
    is_on = (np.abs(located.left_m) <= same_road_m) & ~located.beyond_end
    rows, aside_m = rows[is_on], np.abs(located.left_m[is_on])
    road_m = segment.road_start_m + located.chainage_m[is_on] * segment.road_m / line.length_m

    candidates: dict[tuple[int, int], list[tuple[bool, float, list[_Piece]]]] = {}
    starts = later.visit_of(rows)
    for start in np.unique(starts).tolist():
        own, visit = starts == start, later.visits[start]
        key = int(later.steps.channel[start]), int(later.steps.occasion[start])
        first, last = int(rows[own][0]) - start, int(rows[own][-1]) - start
        is_whole = _reaches_both_ends(visit, first, last, road_m[own], segment)
        wider = _lengthened(visit, first, last) if is_whole else None
        core = _Piece(segment.Index, False, *key, False, start + first, start + last)
        pieces = [core]
        if wider:
            pieces = [
                core._replace(counts=True, first_row=start + wider[0], last_row=start + wider[1])
            ]
            if (
                visit.last_road_m[wider[1]] - visit.first_road_m[wider[0]]
                > DILUTED * segment.road_m
            ):
                pieces.append(core._replace(is_core=True))
        candidates.setdefault(key, []).append((not wider, aside_m[own].mean(), pieces))
    for visits in candidates.values():
        yield from min(visits)[2]


def _reaches_both_ends(visit: Visit, first: int, last: int, road_m: Floats, segment: Any) -> bool:
    """Where the drive goes on past an end, its last scan may lie a hole's length short of it."""
    short_m = road_m.min() - segment.from_m, segment.to_m - road_m.max()
    goes_on = visit.run_start[first] < first, visit.run_end[last] > last
    return all(
        metres <= (visit.rule.hole_m if onward else END_SLACK_M)
        for metres, onward in zip(short_m, goes_on, strict=True)
    )


def _lengthened(visit: Visit, first: int, last: int) -> tuple[int, int] | None:
    """The fewest entries, evenly about these, with which the visit counts; None if none do."""
    lowest, highest = visit.run_start[first], visit.run_end[first]
    if last > highest:
        return None
    middle_m = (visit.first_road_m[first] + visit.last_road_m[last]) / 2
    while not visit.cover(visit.steps[first], visit.steps[last]):
        back_m = middle_m - visit.first_road_m[first - 1] if first > lowest else np.inf
        on_m = visit.last_road_m[last + 1] - middle_m if last < highest else np.inf
        if back_m == on_m == np.inf:
            return None
        first, last = (first - 1, last) if back_m <= on_m else (first, last + 1)
    return first, last
