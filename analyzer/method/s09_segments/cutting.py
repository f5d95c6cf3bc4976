"""Where one road is cut, for one channel.

What most occasions cover is taken first, from the road's start on, in pieces as short as the rule
allows; then what fewer cover, down to one. A remainder joins its neighbour where it can, and is
otherwise a scrap.
"""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterator
from itertools import accumulate

from analyzer.method.s09_segments.coverage import Visit, counting

Piece = tuple[int, int]
"""The first and last step."""

_STRETCH_FOR_MORE_OCCASIONS = 2
"""How much longer than needed a segment may be, if further occasions then count in it."""
_SCRAP_GAP_M = 250.0


class Cutter:
    def __init__(self, visits: list[Visit], required: int, shift_m: float) -> None:
        self._visits, self._rule = visits, visits[0].rule
        self._required, self._shift_m = min(required, len(visits)), shift_m
        self._steps = sorted({step for visit in visits for step in visit.steps})
        self._taken = bytearray(len(self._steps))

    def cut(self, may_count: bool) -> list[Piece]:
        """Pieces that together hold each step once. Without `may_count`, all are scraps."""
        starts = [x for visit in self._visits for x in visit.possible_starts()] if may_count else []
        segments: list[Piece] = []
        for occasions, stretches in _covered_by_at_least(starts):
            found = [piece for stretch in stretches for piece in self._take(occasions, *stretch)]
            segments += [self._lengthened(piece, only_shared=True) for piece in found]
        segments = [self._lengthened(piece, only_shared=False) for piece in segments]
        return sorted([*segments, *self._scraps()])

    def _take(self, occasions: int, first_start: int, last_start: int) -> Iterator[Piece]:
        index = bisect_left(self._steps, first_start)
        follows = None
        while (index := self._taken.find(0, index, bisect_right(self._steps, last_start))) >= 0:
            start = self._steps[index]
            end = self._shortest_end(start, occasions)
            if end is None or not self._is_free(start, end) or self._dilutes(start, end, occasions):
                index += 1
                continue
            # It starts where the last of its occasions does, if they all still count then.
            latest = start if start == follows else self._driven_by_all((start, end))[0]
            if latest > start and len(counting(self._visits, latest, end)) >= occasions:
                start = latest
            if self._shift_m and follows is None:
                end = self._shifted(start, end, occasions)
            yield self._mark(start, end)
            index = bisect_right(self._steps, end)
            follows = self._steps[min(index, len(self._steps) - 1)]

    def _shortest_end(self, start: int, occasions: int) -> int | None:
        entries = [(x, first) for x in self._visits if (first := x.entry(start)) is not None]
        latest_m = max((visit.first_along_m[first] for visit, first in entries), default=0)
        alone = [visit.earliest_end(first, visit.first_along_m[first]) for visit, first in entries]
        ends = sorted(end for end in alone if end is not None)[occasions - 1 :]
        if ends:
            together = (visit.earliest_end(first, latest_m) for visit, first in entries)
            ends = sorted({*ends, *(end for end in together if end is not None and end > ends[0])})
        return next((x for x in ends if len(counting(self._visits, start, x)) >= occasions), None)

    def _shifted(self, start: int, end: int, occasions: int) -> int:
        """The end of a piece that starts `shift_m` later, if this one may reach so far."""
        later = self._shortest_end(start + round(self._shift_m / self._rule.step_m), occasions)
        if later is None or not self._is_free(start, later):
            return end
        return later if len(counting(self._visits, start, later)) >= occasions else end

    def _dilutes(self, start: int, end: int, occasions: int) -> bool:
        """Whether a sparse further occasion makes the piece far longer than a complaint needs."""
        if occasions <= self._required:
            return False
        needed = self._shortest_end(start, self._required) or end
        return end - start + 1 > _STRETCH_FOR_MORE_OCCASIONS * (needed - start + 1)

    def _driven_by_all(self, piece: Piece) -> Piece:
        """The steps around a piece over which all that count in it go on without a hole."""
        visits = [self._visits[number] for number in counting(self._visits, *piece)]
        entries = [(visit, bisect_left(visit.steps, piece[0])) for visit in visits]
        return (
            max(visit.steps[visit.run_start[first]] for visit, first in entries),
            min(visit.steps[visit.run_end[first]] for visit, first in entries),
        )

    def _lengthened(self, piece: Piece, *, only_shared: bool) -> Piece:
        """Over the free steps beside it, to less than twice its length, if no occasion is lost.

        With `only_shared`, only over road that all its occasions were on.
        """
        start, end = piece
        before, after = bisect_left(self._steps, start), bisect_right(self._steps, end)
        if 0 not in self._taken[max(before - 1, 0) : after + 1]:
            return piece
        bounds = self._driven_by_all(piece) if only_shared else (self._steps[0], self._steps[-1])
        counted = counting(self._visits, *piece).keys()
        for way in (1, -1):
            index = bisect_left(self._steps, end if way > 0 else start) + way
            while 0 <= index < len(self._steps) and not self._taken[index]:
                wider = min(start, self._steps[index]), max(end, self._steps[index])
                is_short = wider[1] - wider[0] <= 2 * (piece[1] - piece[0] + 1)
                kept = counting(self._visits, *wider).keys() >= counted
                if not (is_short and kept and bounds[0] <= self._steps[index] <= bounds[1]):
                    break
                start, end = self._mark(*wider)
                index += way
        return start, end

    def _scraps(self) -> Iterator[Piece]:
        first = self._taken.find(0)
        while first >= 0:
            last = first
            while last + 1 < len(self._steps) and not self._taken[last + 1]:
                if (self._steps[last + 1] - self._steps[last]) * self._rule.step_m > _SCRAP_GAP_M:
                    break
                last += 1
            yield self._steps[first], self._steps[last]
            first = self._taken.find(0, last + 1)

    def _is_free(self, start: int, end: int) -> bool:
        return (
            1 not in self._taken[bisect_left(self._steps, start) : bisect_right(self._steps, end)]
        )

    def _mark(self, start: int, end: int) -> Piece:
        first, stop = bisect_left(self._steps, start), bisect_right(self._steps, end)
        self._taken[first:stop] = bytes([1]) * (stop - first)
        return start, end


def _covered_by_at_least(spans: list[Piece]) -> Iterator[tuple[int, list[Piece]]]:
    """From the most spans that overlap anywhere down to one: where at least that many do."""
    events = sorted([(first, 1) for first, _ in spans] + [(last + 1, -1) for _, last in spans])
    depths = list(accumulate(change for _, change in events))
    opens, closes = defaultdict(list), defaultdict(list)
    for (step, change), depth in zip(events, depths, strict=True):
        if change > 0:
            opens[depth].append(step)
        else:
            closes[depth + 1].append(step - 1)
    for least in sorted(opens, reverse=True):
        yield least, list(zip(opens[least], closes[least], strict=True))
