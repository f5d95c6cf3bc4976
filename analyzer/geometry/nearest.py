"""The nearest edge of a line for each of many positions, exactly.

Positions are gathered into ever smaller squares. Each square keeps only the edges that can be
nearest to some point in it, so a position is measured against one or two edges, not thousands.
"""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from analyzer.arrays import Floats, Integers, changes, first_where, runs, spans
from analyzer.geometry.earth import dot, length_m

_BITS = 20  # the smallest square is 360° / 2**20 wide: 38 m at most
_SQUARE_SHIFTS = range(0, 31, 2)
_LEAST_MEMBERS = 3  # a size of square that gathers fewer, on average, costs more than it saves
_MOST_PAIRS = 500_000
"""Of a square and an edge, measured at once. It bounds the memory, however fine the line is."""

_Level = tuple[Floats, Floats, Integers, Integers]
"""Squares of one size: each one's centre, radius, first member and number of members."""


@dataclass(frozen=True)
class Edges:
    start: Floats
    direction: Floats
    """Unit vectors."""
    length_m: Floats

    def reach(self, points: Floats, edge: Integers) -> tuple[Floats, Floats]:
        """The vector from each edge to its point, and how far along the edge the point lies."""
        direction = self.direction.take(edge, axis=1)
        offset = points - self.start.take(edge, axis=1)
        along_m = dot(offset, direction)
        offset -= direction * np.clip(along_m, 0, self.length_m[edge])
        return offset, along_m


def nearest_edge(edges: Edges, points: Floats, lat: Floats, lon: Floats) -> Integers:
    """The index of each point's nearest edge; of two equally near, the first."""
    square = _interleave(lat + 90) << 1 | _interleave(lon % 360)
    order = np.argsort(square)
    square, points = square[order], points.take(order, axis=1)

    # Boxes around the points of each square, from the smallest squares to the largest.
    levels: list[_Level] = []
    low = high = points
    for shift in _SQUARE_SHIFTS:
        larger = square >> shift
        if (1 + np.count_nonzero(larger[1:] != larger[:-1])) * _LEAST_MEMBERS > len(square):
            continue
        first, members = runs(larger)
        low = np.minimum.reduceat(low, first, axis=1)
        high = np.maximum.reduceat(high, first, axis=1)
        square = square[first]
        levels.append(((low + high) / 2, length_m(high - low) / 2, first, members))

    found = np.empty(len(order), dtype=np.int64)
    every = np.arange(len(edges.length_m))
    squares = len(square)
    batch = max(1, _MOST_PAIRS // len(every))
    for start in range(0, squares, batch):
        count = np.full(min(batch, squares - start), len(every))
        _descend(edges, levels, points, start, np.tile(every, len(count)), count, found)
    nearest = np.empty_like(found)
    nearest[order] = found
    return nearest


def _descend(
    edges: Edges,
    levels: list[_Level],
    points: Floats,
    start: int,
    candidates: Integers,
    count: Integers,
    found: Integers,
) -> None:
    """Settle the squares of the last level from `start` on, which have `count` candidates each."""
    own = slice(start, start + len(count))
    if not levels:
        first = np.cumsum(count) - count
        nearest, open_ = candidates[first], np.flatnonzero(count > 1)
        if len(open_):
            rivals = candidates[spans(first[open_], count[open_])]
            best = _measure(edges, rivals, count[open_], points[:, own][:, open_])[2]
            nearest[open_] = rivals[best]
        found[own] = nearest
        return
    centres, radius_m, first_member, members = levels[-1]
    candidates, count = _prune(edges, candidates, count, centres[:, own], radius_m[own])
    first = np.repeat(np.cumsum(count) - count, members[own])
    count = np.repeat(count, members[own])
    cuts = np.flatnonzero(changes(np.cumsum(count) // _MOST_PAIRS)).tolist()
    for low, high in pairwise([*cuts, len(count)]):
        theirs = candidates[spans(first[low:high], count[low:high])]
        _descend(
            edges, levels[:-1], points, first_member[start] + low, theirs, count[low:high], found
        )


def _measure(
    edges: Edges, candidates: Integers, count: Integers, points: Floats
) -> tuple[Floats, Floats, Integers]:
    """Vectors and distances from each point's candidates to it, and the nearest of them."""
    offset, _ = edges.reach(np.repeat(points, count, axis=1), candidates)
    distance_m = length_m(offset)
    first = np.cumsum(count) - count
    least_m = np.repeat(np.minimum.reduceat(distance_m, first), count)
    return offset, distance_m, first_where(distance_m == least_m, first)


def _prune(
    edges: Edges, candidates: Integers, count: Integers, centres: Floats, radius_m: Floats
) -> tuple[Integers, Integers]:
    """Drop the edges that are not nearest anywhere within the radius of each centre.

    Distance to an edge is convex, so within r of the centre an edge gains on the nearest one
    by at most r |difference of their gradients| + r² / 2d, and never by more than 2r.
    """
    offset, distance_m, best = _measure(edges, candidates, count, centres)
    best, r = np.repeat(best, count), np.repeat(radius_m, count)
    safe_m = np.maximum(distance_m, 1e-9)
    gradient = offset / safe_m
    gain_m = r * length_m(gradient - gradient.take(best, axis=1)) + r * r / (2 * safe_m[best])
    keep = distance_m - distance_m[best] <= np.minimum(gain_m, 2 * r) + 1e-6
    return candidates[keep], np.add.reduceat(keep, np.cumsum(count) - count, dtype=np.int64)


def _interleave(degrees: Floats) -> Integers:
    """The square's number along one axis, with a zero between its bits (Morton order)."""
    bits = (degrees * (2**_BITS / 360)).astype(np.int64)
    for shift, mask in (
        (16, 0x0000FFFF0000FFFF),
        (8, 0x00FF00FF00FF00FF),
        (4, 0x0F0F0F0F0F0F0F0F),
        (2, 0x3333333333333333),
        (1, 0x5555555555555555),
    ):
        bits = (bits | bits << shift) & mask
    return bits
