"""Each accused cell, with the segments that decide whether it is cured.

Those are the accused ones; the same road under another cell's name, as a station may come back
with a new PCI or frequency; and any other place where the cell is now above the limit.
"""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

import numpy as np
import pandas as pd

from analyzer.chain import Measured
from analyzer.closing import rule
from analyzer.closing.rule import Outcome, Verdict
from analyzer.closing.same_road import later_segments
from analyzer.findings import CELL, Findings
from analyzer.logs.readings import NONE
from analyzer.method.ledger import Notes
from analyzer.method.s10_medians import take_medians
from analyzer.method.s11_origin import attribute
from analyzer.method.s12_verdict import judge
from analyzer.method.s14_blind_spots import ONE_MAST_DEG
from analyzer.report.answer import accused
from analyzer.words import cell_name

Role = Literal["accused", "other_cell", "other_place"]


class Level(NamedTuple):
    """One occasion's median. It is NaN where not detected, and its bound infinite if unknown."""

    time: pd.Timestamp
    median_dbuv_m: float
    upper_dbuv_m: float
    limit_dbuv_m: float
    standing: str


@dataclass(frozen=True, eq=False)
class Compared:
    """One cell in one segment, before and after."""

    role: Role
    finding: Any
    """A row of findings: the cell and the place. That of an `other_place` is on the later roads."""
    before: tuple[Level, ...]
    after: tuple[Level, ...]
    verdict: Verdict


@dataclass(frozen=True, eq=False)
class ClosedCell:
    name: str
    segments: tuple[Compared, ...]
    """The accused ones first."""

    @property
    def outcome(self) -> Outcome:
        return rule.gravest(x.verdict.outcome for x in self.segments)

    def having(self, role: Role) -> list[Compared]:
        return [x for x in self.segments if x.role == role]


def close_cells(before: Findings, after: Measured) -> tuple[ClosedCell, ...]:
    """The gravest accusation first."""
    comparison = _Comparison(before, after)
    cells = []
    for rows in accused(before):
        findings = list(rows.sort_values(["line_km", "start_m", "road"]).itertuples())
        segments = [comparison.accused(x) for x in findings]
        segments += [x for finding in findings for x in comparison.other_cells(finding)]
        segments += comparison.other_places(findings[0], segments)
        station = f" ({findings[0].station})" if pd.notna(findings[0].station) else ""
        cells.append(ClosedCell(cell_name(findings[0]) + station, tuple(segments)))
    return tuple(cells)


def identity(row: Any) -> tuple[str, float, int]:
    return row.technology, row.frequency_mhz, row.pci


def calls_for_another_look(medians: pd.DataFrame, required: int) -> pd.Index:
    """The findings with an excess that is more than one high median among others within."""
    above = medians["above"] & ~medians["excused"] & ~medians["crosses"]
    flags = pd.DataFrame(
        {
            "clear": above & rule.is_clearly_above(medians),
            "above": above & medians["counts"],
            "within": medians["within"] & medians["counts"],
        }
    )
    tally = flags.groupby(medians["finding"]).sum()
    is_unanswered = (tally["above"] > 0) & (tally["within"] == 0)
    return tally.index[(tally["clear"] > 0) | (tally["above"] >= required) | is_unanswered]


class _Comparison:
    def __init__(self, before: Findings, after: Measured) -> None:
        self._before, self._after, self._case = before, after.findings, before.case
        self._required = before.case.agreement.complaint.min_occasions
        supported = before.findings[before.findings["supports_complaint"]]
        self._accused_cells = set(map(identity, supported.itertuples()))
        self._known_cells = set(map(identity, before.findings.itertuples()))
        self._earlier = _by_finding(before.medians, before.findings.index[_was_above(before)])

        self._later: dict[tuple[int, bool], dict[tuple[str, float, int], Any]] = defaultdict(dict)
        self._later_medians: dict[int, list[Any]] = {}
        self._strong: set[int] = set()
        self._driven: dict[int, list[Any]] = defaultdict(list)
        if judged := _judge_later(before, supported, after):
            findings, medians, steps = judged
            self._strong = set(calls_for_another_look(medians, self._required))
            is_wanted = findings.index.isin(self._strong) | findings["pci"].isin(supported["pci"])
            self._later_medians = _by_finding(medians, findings.index[is_wanted])
            for row in findings[is_wanted].itertuples():
                self._later[row.accused, row.is_core][identity(row)] = row
            extents = steps.groupby(["accused", "road"], as_index=False).agg(
                start_m=("first_road_m", "min"), end_m=("last_road_m", "max")
            )
            for row in extents.itertuples():
                self._driven[row.accused].append(row)

        # Cells that stood above the limit beside an accused one are other transmitters.
        self._strong_before = {
            (row.segment, identity(row)) for row in _beside(before, supported).itertuples()
        }
        strong = calls_for_another_look(self._after.medians, self._required)
        self._strong_after = list(self._after.findings.loc[strong].itertuples())
        self._after_medians = _by_finding(self._after.medians, strong)

    def accused(self, finding: Any) -> Compared:
        before = tuple(
            _level(x, x.limit_dbuv_m, rule.ABOVE if x.above else "")
            for x in self._earlier[finding.Index]
            if x.counts
        )
        after: tuple[Level, ...] = ()
        if later := self._later[finding.segment, False].get(identity(finding)):
            after = self._levels(later, self._later_medians, finding.limit_dbuv_m)
        if core := self._later[finding.segment, True].get(identity(finding)):
            after = self._undiluted(after, later, core)
        verdict = self._verdict(after)
        if not after and self._driven[finding.segment]:
            verdict = verdict._replace(cause=rule.OTHER_CHANNEL)
        return Compared("accused", finding, before, after, verdict)

    def other_cells(self, finding: Any) -> Iterator[Compared]:
        """Cells that are now above the limit on an accused segment, and could be its station."""
        for cell, later in self._later[finding.segment, False].items():
            is_new = cell not in self._accused_cells
            is_new &= (finding.segment, cell) not in self._strong_before
            if is_new and later.Index in self._strong and self._could_be_one(finding, later):
                after = self._levels(later, self._later_medians)
                yield Compared("other_cell", later, (), after, self._verdict(after))

    def other_places(self, finding: Any, compared: list[Compared]) -> list[Compared]:
        """Where the later readings, cut afresh, show an excess that the accused segments do not."""
        found = []
        for later in self._strong_after:
            if self._is_the_same(finding, later):
                after = self._levels(later, self._after_medians)
                verdict = self._verdict(after)
                told = [x.verdict.outcome for x in compared if self._overlap(x, later)]
                if not told or rule.gravest(told) != rule.gravest([*told, verdict.outcome]):
                    found.append(Compared("other_place", later, (), after, verdict))
        return sorted(found, key=lambda x: (x.finding.line_km, x.finding.start_m))

    def _levels(
        self, finding: Any, medians: dict[int, list[Any]], accused_dbuv_m: float = np.inf
    ) -> tuple[Level, ...]:
        """A coordination since the complaint may raise the limit, but it cures nothing."""
        is_neighbours = finding.origin == self._case.neighbour
        levels = []
        for median in medians[finding.Index]:
            limit_dbuv_m = float(np.fmin(median.limit_dbuv_m, accused_dbuv_m))
            standing = rule.standing(median, limit_dbuv_m, is_neighbours)
            levels.append(_level(median, limit_dbuv_m, standing))
        return tuple(levels)

    def _undiluted(self, after: tuple[Level, ...], later: Any, core: Any) -> tuple[Level, ...]:
        """A long piece is within the limit only if its scans on the segment itself are too."""
        spoilt = {x.occasion for x in self._later_medians[core.Index] if not x.within}
        return tuple(
            level._replace(standing=rule.DILUTED)
            if level.standing == rule.WITHIN and median.occasion in spoilt
            else level
            for level, median in zip(after, self._later_medians[later.Index], strict=True)
        )

    def _verdict(self, after: tuple[Level, ...]) -> Verdict:
        return rule.judge_segment([x.standing for x in after], self._required)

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

    def _overlap(self, compared: Compared, later: Any) -> bool:
        """Whether a finding on the later roads is of the same cell and road."""
        own = compared.finding
        return identity(own) == identity(later) and any(
            x.road == later.road and x.start_m < later.road_end_m and later.road_start_m < x.end_m
            for x in self._driven[own.segment if compared.role == "accused" else own.accused]
        )


def _judge_later(
    before: Findings, supported: pd.DataFrame, after: Measured
) -> tuple[pd.DataFrame, pd.DataFrame, pd.DataFrame] | None:
    """Stages 10 to 12 on the accused segments: the findings, medians and steps."""
    segmented = later_segments(before, supported["segment"].unique(), after)
    if segmented is None:
        return None
    case, readings, segments = before.case, after.findings.readings, segmented.segments
    cells = supported[["segment", *CELL]].rename(columns={"segment": "accused"})
    sought = segments.reset_index().merge(cells, on=["accused", *CELL[:2]])
    taken = take_medians(readings, after.scanned, segmented, case, Notes(), sought)
    findings = attribute(taken.findings, taken.medians, segmented.steps, readings, case, Notes())
    findings, medians = judge(findings, taken.medians, case, screening=False)
    return findings, medians, segmented.steps.join(segments["accused"], on="segment")


def _was_above(findings: Findings) -> pd.Series:
    return findings.findings["verdict"].isin(["exceeded", "exceeded_once"])


def _beside(before: Findings, supported: pd.DataFrame) -> pd.DataFrame:
    """For each accused `segment`, the cells of any channel that were above the limit on it."""
    extent = ["road", "road_start_m", "road_end_m"]
    strong = before.findings[_was_above(before) & ~before.findings["supports_complaint"]]
    pairs = (
        supported[["segment", *extent]]
        .drop_duplicates()
        .merge(strong[[*CELL, *extent]], on="road", suffixes=("", "_other"))
    )
    overlaps = pairs["road_start_m_other"] < pairs["road_end_m"]
    return pairs[overlaps & (pairs["road_start_m"] < pairs["road_end_m_other"])]


def _by_finding(medians: pd.DataFrame, findings: pd.Index) -> dict[int, list[Any]]:
    """The medians of each of these findings, in order of time."""
    found = defaultdict(list)
    own = medians[medians["finding"].isin(findings)]
    for row in own.sort_values("time", kind="stable").itertuples():
        found[row.finding].append(row)
    return found


def _level(median: Any, limit_dbuv_m: float, standing: str) -> Level:
    return Level(median.time, median.median_dbuv_m, median.upper_dbuv_m, limit_dbuv_m, standing)
