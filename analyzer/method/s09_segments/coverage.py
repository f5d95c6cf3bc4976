"""When an occasion covers a piece of road: "at least 100 m along the border" (clause 3.1).

A road is counted in steps of `step_m`. A piece runs from one step to another, both included.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple


class Rule(NamedTuple):
    range_m: float
    scans: int
    """Those in one step count as one."""
    hole_m: float
    step_m: float


class Range(NamedTuple):
    """How far along the border an occasion's first and last scans lie."""

    first_m: float
    last_m: float


@dataclass(frozen=True)
class Visit:
    """One occasion on one road and channel. Each list has an entry for each step with a scan."""

    rule: Rule
    steps: list[int]
    first_road_m: list[float]
    last_road_m: list[float]
    first_along_m: list[float]
    last_along_m: list[float]
    run_start: list[int]
    run_end: list[int]
    """The first and last entry that it is joined to without a hole."""

    def entry(self, start: int) -> int | None:
        """The first entry of a piece that starts at this step, unless a hole comes before it."""
        first = bisect_left(self.steps, start)
        if first == len(self.steps):
            return None
        hole_m = self.first_road_m[first] - start * self.rule.step_m
        return first if hole_m <= self.rule.hole_m else None

    def cover(self, start: int, end: int) -> Range | None:
        """Its range in the piece, if it has enough scans, no hole, and enough range."""
        first, last, rule = self.entry(start), bisect_right(self.steps, end) - 1, self.rule
        if first is None or last - first + 1 < rule.scans or last > self.run_end[first]:
            return None
        if (end + 1) * rule.step_m - self.last_road_m[last] > rule.hole_m:
            return None
        covered = Range(self.first_along_m[first], self.last_along_m[last])
        return covered if covered.last_m - covered.first_m >= rule.range_m else None

    def earliest_end(self, first: int, from_m: float) -> int | None:
        """The step at which it has enough scans since that entry, and enough range `from_m`."""
        far_enough = bisect_left(self.last_along_m, from_m + self.rule.range_m, first)
        last = max(far_enough, first + self.rule.scans - 1)
        return self.steps[last] if last <= self.run_end[first] else None

    def possible_starts(self) -> Iterator[tuple[int, int]]:
        """The first and last step of each run that may hold the start of a piece that it covers."""
        first = 0
        while first < len(self.steps):
            last = self.run_end[first]
            if self.earliest_end(first, self.first_along_m[first]) is not None:
                before = int(self.rule.hole_m / self.rule.step_m)
                yield self.steps[first] - before, self.steps[last - self.rule.scans + 1]
            first = last + 1


def counting(visits: Sequence[Visit], start: int, end: int) -> dict[int, Range]:
    """The visits that count in a piece: the most that cover it with enough range in common."""
    ranges = {n: covered for n, visit in enumerate(visits) if (covered := visit.cover(start, end))}
    if not ranges or in_common_m(ranges) >= visits[0].rule.range_m:
        return ranges
    groups = [
        {
            n: x
            for n, x in ranges.items()
            if x.first_m <= from_m <= x.last_m - visits[0].rule.range_m
        }
        for from_m, _ in ranges.values()
    ]
    return max(groups, key=lambda group: (len(group), in_common_m(group)))


def in_common_m(ranges: dict[int, Range]) -> float:
    if not ranges:
        return 0.0
    return min(x.last_m for x in ranges.values()) - max(x.first_m for x in ranges.values())
