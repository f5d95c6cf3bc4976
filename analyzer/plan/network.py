"""Mapped ways, joined across junctions into routes that a car can drive from end to end.

At a junction the two ways are joined that together advance most along the border. Of equal pairs,
those of one name go first, and then the straightest.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import combinations, pairwise
from typing import NamedTuple

import numpy as np

from analyzer.arrays import Floats
from analyzer.geometry.earth import dot, length_m, to_points
from analyzer.geometry.line import Line
from analyzer.ground.roads import Way
from analyzer.method.s07_roads.course import general_course

_LOOK_AHEAD_M = 30.0
"""A way leaves a junction in the direction of its point this far on."""
_SAME_NAME, _STRAIGHT_ON = 0.3, 0.2
"""What each is worth, where a way that runs along the border is worth 1."""


class Route(NamedTuple):
    lon_lat: Floats
    """In the order in which it may be driven."""
    labels: list[str]
    """Of the way that leads on from each vertex."""


class _Link(NamedTuple):
    """A way from one junction to the next. Link `n` has the ends `2n` and `2n + 1`."""

    way: Way
    lon_lat: Floats


def join_into_routes(ways: Sequence[Way], line: Line) -> list[Route]:
    """Each piece of each way is in one route."""
    if not ways:
        return []
    links = list(_links(ways))
    joined = _joined_ends(links, line)
    routes, is_taken = [], [False] * len(links)
    ends = range(2 * len(links))
    for first in (*(x for x in ends if x not in joined), *ends):  # what is left then is rings
        entered, end = [], first
        while end >= 0 and not is_taken[end // 2]:
            is_taken[end // 2] = True
            entered.append(end)
            end = joined.get(end ^ 1, -1)
        routes += [_route(part, links) for part in _one_way_each(entered, links)]
    return routes


def _links(ways: Sequence[Way]) -> Iterator[_Link]:
    vertices = np.concatenate([way.lon_lat for way in ways]) @ np.array([1, 1j])
    _, node, uses = np.unique(vertices, return_inverse=True, return_counts=True)
    is_shared = np.split(uses[node] > 1, np.cumsum([len(way.lon_lat) for way in ways])[:-1])
    for way, is_junction in zip(ways, is_shared, strict=True):
        is_junction[[0, -1]] = True
        for first, last in pairwise(np.flatnonzero(is_junction).tolist()):
            if (way.lon_lat[first : last + 1] != way.lon_lat[first]).any():
                yield _Link(way, way.lon_lat[first : last + 1])


def _joined_ends(links: list[_Link], line: Line) -> dict[int, int]:
    at_node = defaultdict(list)
    points, leads = np.zeros((2, 3, 2 * len(links)))
    lengths_m = np.zeros(2 * len(links))
    for end in range(2 * len(links)):
        lon_lat = links[end // 2].lon_lat[:: -1 if end % 2 else 1]
        at_node[tuple(lon_lat[0].tolist())].append(end)
        offsets = (own := to_points(*lon_lat.T[::-1])) - own[:, :1]
        away_m = length_m(offsets)
        ahead = np.argmax(away_m.clip(max=_LOOK_AHEAD_M))
        points[:, end], leads[:, end] = own[:, 0], offsets[:, ahead] / away_m[ahead]
        lengths_m[end] = away_m.max()
    onward = dot(leads, general_course(line, points))

    def worth(pair: tuple[int, int]) -> float:
        one, other = (links[end // 2].way for end in pair)
        is_same = one is other or (one.label == other.label != "")
        straight = -float(leads[:, pair[0]] @ leads[:, pair[1]])
        # Where a street is staggered across another, the short way leads to its continuation.
        brief = _STRAIGHT_ON * _LOOK_AHEAD_M / max(lengths_m[list(pair)].min(), _LOOK_AHEAD_M)
        advance = abs(onward[pair[0]] - onward[pair[1]])
        return float(advance + _SAME_NAME * is_same + _STRAIGHT_ON * straight + brief)

    def may_pass(one: int, other: int) -> bool:
        are_one_way = links[one // 2].way.oneway and links[other // 2].way.oneway
        return not are_one_way or one % 2 != other % 2

    joined: dict[int, int] = {}
    for ends in at_node.values():
        pairs = [pair for pair in combinations(ends[:12], 2) if may_pass(*pair)]
        for one, other in sorted(pairs, key=worth, reverse=True) if len(pairs) > 1 else pairs:
            if one not in joined and other not in joined:
                joined[one], joined[other] = other, one
    return joined


def _one_way_each(entered: list[int], links: list[_Link]) -> Iterator[list[int]]:
    """A chain of links, each by the end at which it is entered, cut where one-way streets clash."""
    parts: list[list[int]] = [[]]
    against: list[bool | None] = [None]
    for end in entered:
        if links[end // 2].way.oneway:
            if against[-1] == (not end % 2):
                parts.append([])
                against.append(None)
            against[-1] = bool(end % 2)
        parts[-1].append(end)
    for part, is_against in zip(parts, against, strict=True):
        if part:
            yield [end ^ 1 for end in part[::-1]] if is_against else part


def _route(entered: list[int], links: list[_Link]) -> Route:
    pieces = [links[end // 2].lon_lat[:: -1 if end % 2 else 1] for end in entered]
    labels = [
        label
        for end, piece in zip(entered, pieces, strict=True)
        for label in [links[end // 2].way.label] * (len(piece) - 1)
    ]
    return Route(np.vstack([*(x[:-1] for x in pieces), pieces[-1][-1]]), [*labels, labels[-1]])
