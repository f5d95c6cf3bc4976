"""A leg is a part of a pass that goes one way along the border, or else only crosses."""

from typing import NamedTuple

import numpy as np

from analyzer.arrays import Flags, Floats, Integers, changes, run_numbers
from analyzer.case.case import Case
from analyzer.geometry.earth import dot, length_m
from analyzer.method.s07_roads.course import general_course
from analyzer.method.s07_roads.passes import Edges

STEEPEST_ROAD_DEG = 60.0
_TURN_M = 20.0
"""Going back less than this is the noise of a fix, or a reversing car."""


class Legs(NamedTuple):
    """For each edge."""

    number: Integers
    crosses: Flags
    backwards: Flags
    """Driven against the course; if it crosses, from left to right."""
    along_m: Floats
    across_m: Floats
    """How far the edge goes in the course's direction, and to the left of it."""
    course: Floats


def part_into_legs(edges: Edges, case: Case) -> Legs:
    """A steep bit stays in its leg, unless it leads as far aside as another road would lie."""
    middle, course = edges.middle, np.zeros_like(edges.start)
    for line_km in np.unique(edges.line_km).tolist():
        line, own = case.border.line_at(case.complainant, line_km), edges.line_km == line_km
        assert line, "readings were located along it"
        course[:, own] = general_course(line, middle[:, own])
    left = np.cross(middle / length_m(middle), course, axis=0)
    along_m, across_m = (dot(edges.end - edges.start, x) for x in (course, left))

    is_steep = np.abs(across_m) > np.tan(np.radians(STEEPEST_ROAD_DEG)) * np.abs(along_m)
    aside_m = _over_runs(across_m, edges.number, is_steep, across_m > 0)
    crosses = is_steep & (aside_m > case.method.same_road_m)
    # Between two crossings, what is too short for a leg of its own is part of them.
    is_brief = _over_runs(np.abs(along_m), edges.number, crosses) < _TURN_M
    crosses |= is_brief & np.isin(edges.number, edges.number[crosses])

    onward_m = np.where(crosses, across_m, along_m)
    kind = run_numbers(edges.number, crosses)
    is_a_way = _over_runs(onward_m, kind, onward_m < 0) >= _TURN_M
    backwards = _nearest_known(onward_m < 0, is_a_way, kind, np.bincount(kind, onward_m)[kind] < 0)
    return Legs(run_numbers(kind, backwards), crosses, backwards, along_m, across_m, course)


def _over_runs(metres: Floats, *alike: np.ndarray) -> Floats:
    """For each edge, how far its whole run of like edges goes."""
    run = run_numbers(*alike)
    return np.abs(np.bincount(run, metres))[run]


def _nearest_known(flags: Flags, is_known: Flags, group: Integers, otherwise: Flags) -> Flags:
    """Each edge's flag from the last known edge of its group, or else from the next."""
    index = np.arange(len(flags))
    before = np.maximum.accumulate(np.where(is_known | changes(group), index, 0))
    after = np.minimum.accumulate(np.where(is_known, index, len(flags) - 1)[::-1])[::-1]
    has_after = is_known[after] & (group[after] == group)
    return np.where(is_known[before], flags[before], np.where(has_after, flags[after], otherwise))
