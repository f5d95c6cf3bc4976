"""Stage 9: segments, cut from where and when the receivers were, and never from levels.

A segment is a piece of one road, for one channel, that advances far enough along the border.
`coverage` holds the rule, and `cutting` chooses the pieces.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd

from analyzer.arrays import Flags, Floats, Integers, changes, runs
from analyzer.case.case import Case
from analyzer.geometry.roads import Roads
from analyzer.method.ledger import column
from analyzer.method.s06_scans import Scanned
from analyzer.method.s07_roads.legs import STEEPEST_ROAD_DEG
from analyzer.method.s09_segments.coverage import Rule, Visit, counting, in_common_m
from analyzer.method.s09_segments.cutting import Cutter
from analyzer.method.s09_segments.steps import Steps, gather_steps, steps_table
from analyzer.progress import Progress, silent

CHANNEL = ["line_km", "technology", "frequency_mhz"]
_SLACK_M = 0.02  # so that exactly 100 m is not lost to rounding


class Segmented(NamedTuple):
    steps: pd.DataFrame
    segments: pd.DataFrame
    """As in `Findings`."""
    scan_rows: Integers
    """The rows of the scans that vote, step after step and in order along the road."""


def cut_segments(
    scanned: Scanned,
    roads: Roads,
    case: Case,
    progress: Progress = silent,
) -> Segmented:
    method, complaint = case.method, case.agreement.complaint
    steps, crosses = gather_steps(scanned, roads, method), roads.of("crosses")
    segment, counts = np.zeros(len(steps.step), np.int32), np.zeros(len(steps.step), bool)
    common_m: list[float] = []
    for first, visits in visits_by_road(steps, case):
        progress("Cutting segments", first[0], len(steps.step))
        cutter = Cutter(visits, complaint.min_occasions, method.segment_shift_m)
        may_count = not crosses[steps.road[first[0]]]
        pieces = cutter.cut(may_count)
        ranges = [counting(visits, *piece) if may_count else {} for piece in pieces]
        starts = [start for start, _ in pieces]
        for number, visit in enumerate(visits):
            rows = slice(first[number], first[number] + len(visit.steps))
            piece = np.searchsorted(starts, steps.step[rows], side="right") - 1
            segment[rows] = len(common_m) + piece
            counts[rows] = np.array([number in counted for counted in ranges])[piece]
        common_m += map(in_common_m, ranges)

    table, scan_rows = steps_table(steps, segment, counts, scanned)
    segments = _segments(table, np.array(common_m), roads, case)
    segments["crosses"] = segments["angle_deg"] > STEEPEST_ROAD_DEG
    table["counts"] &= ~column(segments, "crosses")[column(table, "segment")]
    segments.loc[segments["crosses"], ["occasions", "common_m"]] = 0
    return Segmented(table, segments, scan_rows)


def visits_by_road(steps: Steps, case: Case) -> Iterator[tuple[list[int], list[Visit]]]:
    """For each road and channel: the first row of each occasion's steps, and those as visits."""
    rule = Rule(
        case.agreement.complaint.min_range_m - _SLACK_M,
        case.method.min_votes,
        case.method.max_hole_m + _SLACK_M,
        case.method.step_m,
    )
    is_first = changes(steps.road, steps.channel, steps.occasion)
    after_a_hole = is_first | (steps.first_road_m - np.roll(steps.last_road_m, 1) > rule.hole_m)
    run_first, run_count = runs(np.cumsum(after_a_hole))
    run_start, run_end = (np.repeat(x, run_count) for x in (run_first, run_first + run_count - 1))

    def visit(first: int, end: int) -> Visit:
        own = slice(first, end)
        return Visit(
            rule,
            steps.step[own].tolist(),
            steps.first_road_m[own].tolist(),
            steps.last_road_m[own].tolist(),
            steps.first_along_m[own].tolist(),
            np.maximum.accumulate(steps.last_along_m[own]).tolist(),
            (run_start[own] - first).tolist(),
            (run_end[own] - first).tolist(),
        )

    edges = [*np.flatnonzero(is_first).tolist(), len(is_first)]
    for begin, count in zip(*runs(steps.road[is_first], steps.channel[is_first]), strict=True):
        own = range(begin, begin + count)
        yield [edges[n] for n in own], [visit(edges[n], edges[n + 1]) for n in own]


def _segments(steps: pd.DataFrame, common_m: Floats, roads: Roads, case: Case) -> pd.DataFrame:
    first, _ = runs(column(steps, "segment"))
    table = steps[[*CHANNEL, "road"]].iloc[first].reset_index(drop=True)
    road = column(table, "road")
    start_m = np.minimum.reduceat(column(steps, "first_road_m"), first)
    end_m = np.maximum.reduceat(column(steps, "last_road_m"), first)

    # Neighbours meet half-way between their scans.
    follows = ~changes(road, *(column(steps, name)[first] for name in CHANNEL))
    gap_m = (start_m - np.roll(end_m, 1)) * follows
    gap_m[gap_m > case.method.max_hole_m + _SLACK_M] = 0
    start_m, end_m = start_m - gap_m / 2, end_m + np.roll(gap_m, -1) / 2

    along_m, across_m = (
        roads.at(name, road, end_m) - roads.at(name, road, start_m)
        for name in ("along_m", "across_m")
    )
    is_visit = changes(column(steps, "segment"), column(steps, "occasion"))
    occasions = np.add.reduceat(is_visit & column(steps, "counts"), first, dtype=np.int64)
    table = table.assign(
        road_start_m=start_m,
        road_end_m=end_m,
        road_m=end_m - start_m,
        angle_deg=np.degrees(np.arctan2(np.abs(across_m), np.abs(along_m))),
        occasions=occasions,
        common_m=common_m,
    )
    return _along_the_line(table, occasions > 0, roads, case).rename_axis("segment")


def _along_the_line(table: pd.DataFrame, counts: Flags, roads: Roads, case: Case) -> pd.DataFrame:
    """Add the true chainage that each segment faces, its middle on the line, and the depth.

    All of a road round the outside of a corner is nearest to one point. Such a segment is given
    the least range, about that point.
    """
    ends = table["road"], table["road_start_m"], table["road_end_m"]
    piece, (chainage_m,) = roads.pieces(*ends, "chainage_m")
    first, _ = runs(piece)
    start_m, end_m = np.minimum.reduceat(chainage_m, first), np.maximum.reduceat(chainage_m, first)
    lacking_m = (case.agreement.complaint.min_range_m - (end_m - start_m)).clip(0) * counts
    start_m, end_m = (start_m - lacking_m / 2).clip(0), end_m + lacking_m / 2
    lat, lon = np.zeros((2, len(table)))
    for line_km, rows in table.groupby("line_km").indices.items():
        line = case.border.line_at(case.complainant, line_km)
        assert line, "readings were located along it"
        lat[rows], lon[rows] = line.position((start_m + end_m)[rows] / 2)
    middle_m = (table["road_start_m"] + table["road_end_m"]) / 2
    return table.astype({"technology": str}).assign(
        start_m=start_m.round(2),
        end_m=end_m.round(2),
        lat=lat,
        lon=lon,
        depth_m=roads.at("depth_m", table["road"], middle_m),
        road_lat=roads.at("lat", table["road"], middle_m),
        road_lon=roads.at("lon", table["road"], middle_m),
    )
