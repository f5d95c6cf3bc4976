"""Where on the mapped roads a drive can count.

Each route is driven on paper, and the method's own stages say which fixes lie in a corridor
(stage 4), and where the road advances along the border or only crosses (stage 7).
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from analyzer.arrays import Flags, Floats, Integers, changes, run_numbers, runs, spans
from analyzer.case.case import Case
from analyzer.geometry.earth import length_m, to_points
from analyzer.ground.roads import Way
from analyzer.method.ledger import column
from analyzer.method.s01_read import SET_ASIDE
from analyzer.method.s04_place.corridor import locate
from analyzer.method.s07_roads.legs import STEEPEST_ROAD_DEG, part_into_legs
from analyzer.method.s07_roads.passes import EDGE_M, Edges, follow_fixes
from analyzer.plan.network import Route, join_into_routes

_MICROSECONDS_PER_M = 100_000  # 36 km/h


class Countable(NamedTuple):
    fixes: pd.DataFrame
    """Those in a corridor, in the order driven: `lat`, `lon`, `line_km`, `depth_m`, `chainage_m`,
    the road's `label`, `road_m`, and the numbers of the unbroken `pass` and of the `leg`."""
    pieces: pd.DataFrame
    """The shortest piece that could be a segment, from each fix where one starts: its `first` and
    `last` fix, and its `angle_deg` to the border's course."""

    def covered(self, pieces: pd.DataFrame) -> Flags:
        """Whether each fix lies in any of these pieces."""
        size = len(self.fixes) + 1
        begun = np.bincount(column(pieces, "first"), minlength=size)
        ended = np.bincount(column(pieces, "last") + 1, minlength=size)
        return np.cumsum(begun - ended)[:-1] > 0


def scan_spacing_m(case: Case) -> float:
    """The widest that gives enough scans in a segment of the least length."""
    method = case.method
    return min(case.agreement.complaint.min_range_m / method.min_votes, method.max_hole_m)


def in_corridors(case: Case, lat: Floats, lon: Floats) -> pd.DataFrame:
    """Stage 4 for these places. `line_km` is NaN where a reading would be set aside."""
    usable = pd.Categorical.from_codes(np.full(len(lat), -1), dtype=SET_ASIDE)
    places = locate(pd.DataFrame({"lat": lat, "lon": lon, "set_aside": usable}), case)
    return places.drop(columns="set_aside")


def countable(case: Case, ways: Sequence[Way]) -> Countable:
    """Nothing is measured in a tunnel."""
    open_ways = _near_a_corridor(case, [x for x in ways if x.drivable and not x.tunnel])
    fixes = _driven(join_into_routes(open_ways, case.border.line), case)
    # The first and last scan of a real drive fall somewhat inside the road's ends.
    range_m = case.agreement.complaint.min_range_m + 2 * scan_spacing_m(case)
    fixes = fixes[fixes.groupby("pass")["road_m"].transform(np.ptp) >= range_m]
    fixes = fixes.reset_index(drop=True)
    if fixes.empty:
        none = np.zeros(0, dtype=np.int64)
        pieces = pd.DataFrame({"first": none, "last": none, "angle_deg": np.zeros(0)})
        return Countable(fixes.assign(leg=none), pieces)

    edges, edge, share = _followed(fixes)
    legs = part_into_legs(edges, case)
    way = np.where(legs.backwards, -1, 1)
    along_m, across_m = (
        np.cumsum(gain_m)[edge] - (1 - share) * gain_m[edge]
        for gain_m in (way * legs.along_m, way * legs.across_m)
    )
    leg = legs.number[edge]
    first = np.flatnonzero(~legs.crosses[edge])
    # Each leg is moved on past the one before, so that one search serves them all.
    onward_m = along_m + leg * 2 * (np.ptp(along_m) + range_m)
    last = np.searchsorted(np.maximum.accumulate(onward_m), onward_m[first] + range_m)
    last = last.clip(max=len(leg) - 1)
    gain_m, aside_m = along_m[last] - along_m[first], across_m[last] - across_m[first]
    angle_deg = np.degrees(np.arctan2(np.abs(aside_m), gain_m))
    counts = (leg[last] == leg[first]) & (last > first) & (gain_m >= range_m)
    counts &= angle_deg <= STEEPEST_ROAD_DEG
    pieces = pd.DataFrame({"first": first, "last": last, "angle_deg": angle_deg})
    return Countable(fixes.assign(leg=leg), pieces[counts].reset_index(drop=True))


def _near_a_corridor(case: Case, ways: list[Way]) -> list[Way]:
    """A quick sifting. A long straight may pass through a corridor with neither end in it."""
    if not ways:
        return []
    lon, lat = np.concatenate([way.lon_lat for way in ways]).T
    first = np.cumsum([0, *(len(way.lon_lat) for way in ways[:-1])])
    depth_m = case.border.depth_m(case.complainant, lat, lon)
    step_m = length_m(np.diff(to_points(lat, lon), axis=1, prepend=0))
    step_m[first] = 0
    slack_m = np.maximum.reduceat(step_m, first) + case.method.gps_tolerance_m
    least_m, most_m = np.minimum.reduceat(depth_m, first), np.maximum.reduceat(depth_m, first)
    is_near = np.zeros(len(ways), dtype=bool)
    for nearest_m, farthest_m in case.corridors_m.values():
        is_near |= (most_m + slack_m >= nearest_m) & (least_m - slack_m <= farthest_m)
    return [ways[row] for row in np.flatnonzero(is_near)]


def _driven(routes: list[Route], case: Case) -> pd.DataFrame:
    """A fix at each vertex, and enough between them."""
    vertices = np.vstack([np.zeros((0, 2)), *(route.lon_lat for route in routes)])
    number = np.repeat(np.arange(len(routes)), [len(route.lon_lat) for route in routes])
    labels = np.array([label for route in routes for label in route.labels], dtype=object)
    step = np.roll(vertices, -1, axis=0) - vertices
    points = to_points(*vertices.T[::-1])
    step_m = length_m(np.roll(points, -1, axis=1) - points) * ~np.roll(changes(number), -1)
    count = np.ceil(step_m / EDGE_M).astype(np.int64).clip(min=1)
    vertex = np.repeat(np.arange(len(count)), count)
    share = spans(np.zeros_like(count), count) / count[vertex]
    lon, lat = (vertices[vertex] + share[:, None] * step[vertex]).T
    fixes = in_corridors(case, lat, lon)
    fixes["label"] = labels[vertex]
    fixes["road_m"] = (np.cumsum(step_m) - step_m)[vertex] + share * step_m[vertex]
    fixes["pass"] = run_numbers(number[vertex], column(fixes, "line_km"))
    return fixes[fixes["line_km"].notna()]


def _followed(fixes: pd.DataFrame) -> tuple[Edges, Integers, Floats]:
    """As `follow_receivers` gives them."""
    time_us = (column(fixes, "road_m") * _MICROSECONDS_PER_M).astype(np.int64)
    columns = time_us, *(column(fixes, name) for name in ("lat", "lon", "line_km"))
    parts, edge, share, edges = [], [], [], 0
    for number, (first, count) in enumerate(zip(*runs(column(fixes, "pass")), strict=True)):
        own, own_edge, own_share = follow_fixes(*(x[first : first + count] for x in columns))
        parts.append(own._replace(number=own.number + number))
        edge.append(own_edge + edges)
        share.append(own_share)
        edges += len(own.number)
    whole = Edges(*(np.concatenate(x, axis=-1) for x in zip(*parts, strict=True)))
    return whole, np.concatenate(edge), np.concatenate(share)
