"""Each accused cell, with the segments that decide whether it is cured.

Those are the accused ones; the same road under another cell's name, as a station may come back
with a new PCI or frequency; and any other place where the cell is now above the limit.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from analyzer.chain import Measured
from analyzer.closing import rule
from analyzer.closing.compared import ClosedCell, Compared, Identity, Level, Role, identity
from analyzer.closing.later import Later, by_finding
from analyzer.findings import Findings
from analyzer.logs.readings import NONE
from analyzer.method.s14_blind_spots import ONE_MAST_DEG
from analyzer.report.answer import accused
from analyzer.words import cell_name


def close_cells(before: Findings, after: Measured) -> tuple[ClosedCell, ...]:
    """The gravest accusation first."""
    comparison = _Comparison(before, after)
    cells = []
    for rows in accused(before):
        findings = list(rows.sort_values(["line_km", "start_m", "road"]).itertuples())
        segments, successors = [], []
        for finding in findings:
            others = list(comparison.other_cells(finding))
            segments.append(_no_better_than(comparison.accused(finding), others))
            successors += others
        segments += successors
        segments += comparison.other_places(findings[0], segments)
        station = f" ({findings[0].station})" if pd.notna(findings[0].station) else ""
        cells.append(ClosedCell(cell_name(findings[0]) + station, tuple(segments)))
    return tuple(cells)


def _no_better_than(segment: Compared, others: Sequence[Compared]) -> Compared:
    """A segment is not cured while a cell that may have taken the accused one's place is above."""
    outcome = rule.gravest(x.verdict.outcome for x in (segment, *others))
    if outcome == segment.verdict.outcome:
        return segment
    return replace(segment, verdict=rule.Verdict(outcome, rule.SUCCEEDED))


class _Comparison:
    def __init__(self, before: Findings, after: Measured) -> None:
        self._case, self._later = before.case, Later(before, after)
        self._required = before.case.agreement.complaint.min_occasions
        supported = before.findings[before.findings["supports_complaint"]]
        self._earlier = by_finding(before.medians, supported.index)
        self._accused_cells = set(map(identity, supported.itertuples()))
        self._known_cells = set(map(identity, before.findings.itertuples()))

        self._strong_before = defaultdict(list)
        strong = rule.with_an_excess(before.medians, self._required)
        for row in before.findings.loc[strong].itertuples():
            self._strong_before[identity(row)].append(row)
        strong = rule.with_an_excess(after.findings.medians, self._required)
        self._strong_after = list(after.findings.findings.loc[strong].itertuples())
        self._after_medians = by_finding(after.findings.medians, strong)

    def accused(self, finding: Any) -> Compared:
        """A coordination since the complaint may raise the limit, but it cures nothing."""
        before = tuple(
            _level(x, x.limit_dbuv_m, rule.ABOVE if x.above else "")
            for x in self._earlier[finding.Index]
            if x.counts
        )
        later = self._later.cells[finding.segment].get(identity(finding))
        if later is None:
            cause = rule.OTHER_CHANNEL if self._later.driven[finding.segment] else rule.NOT_DRIVEN
            verdict = rule.Verdict("not_shown", cause, self._required)
            return Compared("accused", finding, before, (), verdict)
        core = self._later.cores[finding.segment].get(identity(finding))
        diluted = (
            [x.occasion for x in self._later.medians[core.Index] if not x.within] if core else []
        )
        medians = self._later.medians[later.Index]
        judged = self._judged("accused", later, medians, finding.limit_dbuv_m, diluted)
        return replace(judged, finding=finding, before=before)

    def other_cells(self, finding: Any) -> Iterator[Compared]:
        """Cells that are now above the limit on an accused segment, and could be its station.

        One that is accused too, or was above the limit there before, is another transmitter.
        """
        for cell, later in self._later.cells[finding.segment].items():
            if later.Index not in self._later.strong or cell in self._accused_cells:
                continue
            was_there = any(_overlap(finding, x) for x in self._strong_before[cell])
            if not was_there and self._could_be_one(finding, later):
                yield self._judged("other_cell", later, self._later.medians[later.Index])

    def other_places(self, finding: Any, compared: Sequence[Compared]) -> list[Compared]:
        """Where the later readings, cut afresh, show an excess that the accused segments do not."""
        pieces: dict[Identity, list[tuple[Any, rule.Verdict]]] = defaultdict(list)
        for x in compared:
            segment = x.finding.segment if x.role == "accused" else x.finding.accused
            pieces[identity(x.finding)] += [(y, x.verdict) for y in self._later.driven[segment]]
        found = []
        for later in self._strong_after:
            if self._is_the_same(finding, later):
                own = self._judged("other_place", later, self._after_medians[later.Index])
                told = [x.outcome for piece, x in pieces[identity(later)] if _overlap(piece, later)]
                if not told or rule.gravest(told) != rule.gravest([*told, own.verdict.outcome]):
                    found.append(own)
        return sorted(found, key=lambda x: (x.finding.line_km, x.finding.start_m))

    def _judged(
        self,
        role: Role,
        finding: Any,
        medians: Sequence[Any],
        accused_dbuv_m: float = np.inf,
        diluted: Sequence[int] = (),
    ) -> Compared:
        """On the `diluted` occasions, the scans on the segment itself are not within the limit."""
        levels = []
        for median in medians:
            limit_dbuv_m = float(np.fmin(median.limit_dbuv_m, accused_dbuv_m))
            standing = rule.standing(median, limit_dbuv_m, finding.origin == self._case.neighbour)
            if standing == rule.WITHIN and median.occasion in diluted:
                standing = rule.DILUTED
            levels.append(_level(median, limit_dbuv_m, standing))
        verdict = rule.judge_segment([x.standing for x in levels], self._required)
        return Compared(role, finding, (), tuple(levels), verdict)

    def _could_be_one(self, finding: Any, later: Any) -> bool:
        """Not if it is domestic, is listed on another mast, or is band power of anyone's."""
        if later.origin == self._case.complainant:
            return False
        if later.pci == NONE and later.origin != self._case.neighbour:
            return False
        one, other = (self._case.station(x.station) for x in (finding, later))
        if one and other:
            return max(abs(one.lat - other.lat), abs(one.lon - other.lon)) <= ONE_MAST_DEG
        return True

    def _is_the_same(self, finding: Any, later: Any) -> bool:
        """The cell itself, or its PCI or its listed mast under a name not heard before."""
        if not self._could_be_one(finding, later):
            return False
        if identity(later) in self._known_cells:
            return identity(later) == identity(finding)
        is_listed = pd.notna(finding.station) and pd.notna(later.station)
        return is_listed or (later.technology, later.pci) == (finding.technology, finding.pci)


def _overlap(one: Any, other: Any) -> bool:
    is_beside = one.road_start_m < other.road_end_m and other.road_start_m < one.road_end_m
    return one.road == other.road and is_beside


def _level(median: Any, limit_dbuv_m: float, standing: str) -> Level:
    return Level(median.time, median.median_dbuv_m, median.upper_dbuv_m, limit_dbuv_m, standing)
