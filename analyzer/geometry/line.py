"""A line on the ground, and positions measured along and across it."""

import copy
import os
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from analyzer.arrays import Flags, Floats, Integers, changes, spans
from analyzer.geometry.corners import corners_of
from analyzer.geometry.earth import dot, length_m, to_degrees, to_points
from analyzer.geometry.nearest import Edges, nearest_edge
from analyzer.memo import digest

PART_GAP_M = 1000.0
"""Chainage skipped between the parts of a line, so that no range of it bridges two."""

_LONGEST_EDGE_M = 500.0  # such a chord runs 5 mm under the ground
_END_TOLERANCE_M = 0.5
_CLOSED_M = 0.001
_SAME_VERTEX_M = 1e-6
_CHUNK = 62_500


class Located(NamedTuple):
    chainage_m: Floats
    left_m: Floats
    """Distance from the line: positive on its left, negative on its right."""
    beyond_end: Flags
    """Past an end of the line, where the side is that of the last edge prolonged; or on ground
    that its `Surroundings` show it not to divide."""


class Surroundings(NamedTuple):
    """Ground that a line cannot tell by itself. Each is loops, with that ground on their left."""

    neither: "Line | None" = None
    """Third countries, and what both sides claim."""
    left: "Line | None" = None
    right: "Line | None" = None
    """One side's ground that may lie on the other side of the nearest edge: a far island."""


class Line:
    """One or more parts: runs of vertices, joined by edges that are straight on the ground.

    A part that ends where it began is a loop, and has no ends. Parts may touch, but not cross.
    `lat`, `lon` and `chainage_m` list the vertices, with long edges divided.
    """

    def __init__(self, parts: Sequence[tuple[ArrayLike, ArrayLike]]) -> None:
        """`parts` holds the latitudes and longitudes of each run."""
        vertices = [_divide(to_points(lat, lon)) for lat, lon in parts]
        vertices = [part for part in vertices if part.shape[1] > 1]
        self._points = np.concatenate(vertices, axis=1)
        self.lat, self.lon = to_degrees(self._points)
        self.surroundings = Surroundings()
        self._part = np.repeat(np.arange(len(vertices)), [part.shape[1] for part in vertices])

        vectors = np.diff(self._points, axis=1)
        lengths_m = length_m(vectors)
        joined = np.diff(self._part) == 0
        self.chainage_m = np.append(0, np.cumsum(np.where(joined, lengths_m, PART_GAP_M)))
        self.length_m = float(self.chainage_m[-1])
        """The last chainage, which counts the gaps between parts."""
        self.true_length_m = float(lengths_m[joined].sum())

        first = np.flatnonzero(changes(self._part))
        last = np.append(first[1:], len(self._part)) - 1
        self.part_ranges_m: Floats = self.chainage_m[np.column_stack([first, last])]
        """A row for each part: the chainages of its first and last vertex."""
        self.is_loop = length_m(self._points[:, first] - self._points[:, last]) < _CLOSED_M
        self._points[:, last[self.is_loop]] = self._points[:, first[self.is_loop]]

        start = np.flatnonzero(joined)
        direction = vectors[:, start] / lengths_m[start]
        self._edges = Edges(self._points[:, start], direction, lengths_m[start])
        self._edge_chainage_m = self.chainage_m[start]
        self._end_edges = np.searchsorted(start, np.column_stack([first, last - 1]))
        up = self._edges.start / length_m(self._edges.start)
        self._left = np.cross(up, direction, axis=0)
        ends = self._points[:, np.concatenate([start, start + 1])]
        self._corners = corners_of(self._edges, self._left, self._part[start], ends)

    def __repr__(self) -> str:
        """Two lines with the same are the same."""
        return f"Line({digest([self._points, self._part])}, {self.surroundings})"

    def amid(self, surroundings: Surroundings) -> "Line":
        line = copy.copy(self)
        line.surroundings = surroundings
        return line

    def locate(self, lat: ArrayLike, lon: ArrayLike) -> Located:
        """Where each position lies against the nearest point of the line."""
        lats, lons = (np.atleast_1d(np.asarray(x, dtype=np.float64)) for x in (lat, lon))
        found = Located(np.empty(len(lats)), np.empty(len(lats)), np.empty(len(lats), dtype=bool))

        def fill(start: int) -> None:
            rows = slice(start, start + _CHUNK)
            moved = changes(lats[rows], lons[rows])  # the cells of one scan share a fix
            fix = np.cumsum(moved) - 1
            fixes = self._locate(lats[rows][moved], lons[rows][moved])
            for column, values in zip(found, fixes, strict=True):
                column[rows] = values[fix]

        if len(lats) > _CHUNK:
            with ThreadPoolExecutor(min(os.cpu_count() or 1, 4)) as pool:
                list(pool.map(fill, range(0, len(lats), _CHUNK)))
        elif len(lats):
            fill(0)
        return found

    def part_at(self, chainage_m: ArrayLike) -> Integers:
        """The part that each chainage lies in, or else nearest to."""
        return np.searchsorted(self.part_ranges_m[:-1, 1] + PART_GAP_M / 2, chainage_m)

    def from_end_m(self, lat: Floats, lon: Floats, found: Located) -> Floats:
        """How far each position lies short of being `beyond_end`; negative where it is.

        `found` is where `locate` puts them. Beside a loop there is no end to be short of.
        """
        part = self.part_at(found.chainage_m)
        is_open = self._corners.is_open[self._end_edges + np.array([0, len(self._edges.length_m)])]
        to_ends_m = np.abs(self.part_ranges_m[part] - found.chainage_m[:, None])
        to_ends_m[~is_open[part]] = np.inf
        from_end_m = to_ends_m.min(axis=1)
        if len(past := np.flatnonzero(found.beyond_end & (from_end_m < _END_TOLERANCE_M))):
            edge = self._end_edges[part[past], to_ends_m[past].argmin(axis=1)]
            offset, _ = self._edges.reach(to_points(lat[past], lon[past]), edge)
            from_end_m[past] = -abs(dot(offset, self._edges.direction[:, edge]))
        if neither := self.surroundings.neither:
            from_end_m = np.minimum(from_end_m, -neither.locate(lat, lon).left_m)
        return np.where(found.beyond_end, np.minimum(from_end_m, -_END_TOLERANCE_M), from_end_m)

    def position(self, chainage_m: ArrayLike) -> tuple[Floats, Floats]:
        """Latitude and longitude at each chainage: held to a part's ends, or on round a loop."""
        at_m = np.atleast_1d(np.asarray(chainage_m, dtype=np.float64))
        return to_degrees(self._points_at(self._within(at_m, self.part_at(at_m))))

    def prolonged(self, chainage_m: Floats, part: Integers) -> Floats:
        """Points in space at these chainages, were each `part` to go on: round, or straight."""
        within_m = self._within(chainage_m, part)
        past_m = np.where(self.is_loop[part], 0, chainage_m - within_m)
        edge = self._end_edges[part, (past_m > 0).astype(np.int64)]
        return self._points_at(within_m) + self._edges.direction[:, edge] * past_m

    def between(self, start_m: float, end_m: float) -> tuple[Floats, Floats]:
        """The vertices from one chainage to another, both ends included, within one part.

        That is the part which has most of the range. On a loop the range may pass the seam.
        """
        lows_m, highs_m = self.part_ranges_m.T
        part = np.argmax(np.minimum(highs_m, end_m) - np.maximum(lows_m, start_m), keepdims=True)
        inner_m = self.chainage_m[self._part == part]
        if self.is_loop[part]:
            inner_m = np.add.outer(np.array([-1, 0, 1]) * np.ptp(inner_m), inner_m[:-1]).ravel()
        inner_m = inner_m[(inner_m > start_m) & (inner_m < end_m)]
        at_m = np.concatenate([[start_m], inner_m, [end_m]])
        return to_degrees(self._points_at(self._within(at_m, part)))

    def parts(self) -> list[tuple[Floats, Floats]]:
        """The latitudes and longitudes of each unbroken run, for drawing."""
        breaks = np.flatnonzero(changes(self._part))[1:]
        return list(zip(np.split(self.lat, breaks), np.split(self.lon, breaks), strict=True))

    def _within(self, chainage_m: Floats, part: Integers) -> Floats:
        low_m, high_m = self.part_ranges_m[part, 0], self.part_ranges_m[part, 1]
        round_m = low_m + (chainage_m - low_m) % (high_m - low_m)
        return np.where(self.is_loop[part], round_m, np.clip(chainage_m, low_m, high_m))

    def _points_at(self, chainage_m: Floats) -> Floats:
        return np.array([np.interp(chainage_m, self.chainage_m, x) for x in self._points])

    def _locate(self, lat: Floats, lon: Floats) -> Located:
        points = to_points(lat, lon)
        edge = nearest_edge(self._edges, points, lat, lon)
        offset, along_m = self._edges.reach(points, edge)
        edge_m = self._edges.length_m[edge]
        side = dot(offset, self._left.take(edge, axis=1))

        past_m = np.maximum(-along_m, along_m - edge_m)
        outside = np.flatnonzero(past_m >= 0)
        corner = edge[outside] + len(self._edges.length_m) * (along_m[outside] > 0)
        side[outside] = dot(offset[:, outside], self._corners.left[:, corner])
        beyond_end = past_m > _END_TOLERANCE_M
        beyond_end[outside] &= self._corners.is_open[corner]

        neither, left, right = self.surroundings
        if neither:
            beyond_end |= neither.locate(lat, lon).left_m > 0
        for sign, ground in ((1, left), (-1, right)):
            if ground:
                astray = np.flatnonzero(sign * side < 0)
                astray = astray[ground.locate(lat[astray], lon[astray]).left_m > 0]
                side[astray], beyond_end[astray] = sign, True

        chainage_m = self._edge_chainage_m[edge] + np.clip(along_m, 0, edge_m)
        return Located(chainage_m, np.copysign(length_m(offset), side), beyond_end)


def _divide(points: Floats) -> Floats:
    """Drop repeated vertices and divide long edges."""
    points = points[:, np.append(True, length_m(np.diff(points, axis=1)) > _SAME_VERTEX_M)]
    vectors = np.diff(points, axis=1)
    pieces = np.ceil(length_m(vectors) / _LONGEST_EDGE_M).astype(np.int64)
    edge = np.repeat(np.arange(len(pieces)), pieces)
    share = spans(np.zeros_like(pieces), pieces) / pieces[edge]
    divided = np.column_stack([points[:, edge] + vectors[:, edge] * share, points[:, -1]])
    # A long chord runs deep: lift each point along its radius before taking its latitude.
    surface_m = length_m(to_points(*to_degrees(divided)))
    return to_points(*to_degrees(divided * (surface_m / length_m(divided))))
