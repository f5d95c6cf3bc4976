"""The later medians on the accused segments, by stages 10 to 12 of the method."""

from collections import defaultdict
from typing import Any

import pandas as pd

from analyzer.chain import Measured
from analyzer.closing import rule
from analyzer.closing.compared import Identity, identity
from analyzer.closing.same_road import later_segments
from analyzer.findings import CELL, Findings
from analyzer.method.ledger import Notes
from analyzer.method.s10_medians import take_medians
from analyzer.method.s11_origin import attribute
from analyzer.method.s12_verdict import judge


class Later:
    """All is looked up by the number of an accused segment.

    `cells` has the findings of the accused cells, heard or not, and of any other with an excess.
    `cores` has those of the segment itself, where a piece is diluted. `driven` has the pieces of
    the later roads that lie on it. `medians` and `strong` (with an excess) go by finding.
    """

    def __init__(self, before: Findings, after: Measured) -> None:
        self.cells: dict[int, dict[Identity, Any]] = defaultdict(dict)
        self.cores: dict[int, dict[Identity, Any]] = defaultdict(dict)
        self.driven: dict[int, list[Any]] = defaultdict(list)
        self.medians: dict[int, list[Any]] = {}
        self.strong: set[int] = set()

        accused = before.findings[before.findings["supports_complaint"]]
        segmented = later_segments(before, accused["segment"].unique(), after)
        if segmented is None:
            return
        case, readings, steps = before.case, after.findings.readings, segmented.steps
        cells = accused[["segment", *CELL]].rename(columns={"segment": "accused"})
        sought = segmented.segments.reset_index().merge(cells, on=["accused", *CELL[:2]])
        taken = take_medians(readings, after.scanned, segmented, case, Notes(), sought)
        findings = attribute(taken.findings, taken.medians, steps, readings, case, Notes())
        findings, medians = judge(findings, taken.medians, case, screening=False)

        self.strong = set(rule.with_an_excess(medians, case.agreement.complaint.min_occasions))
        findings = findings[findings.index.isin(self.strong) | findings["pci"].isin(cells["pci"])]
        self.medians = by_finding(medians, findings.index)
        for row in findings.itertuples():
            (self.cores if row.is_core else self.cells)[row.accused][identity(row)] = row
        steps = steps.join(segmented.segments["accused"], on="segment")
        pieces = steps.groupby(["accused", "road"], as_index=False).agg(
            road_start_m=("first_road_m", "min"), road_end_m=("last_road_m", "max")
        )
        for row in pieces.itertuples():
            self.driven[row.accused].append(row)


def by_finding(medians: pd.DataFrame, findings: pd.Index) -> dict[int, list[Any]]:
    """The medians of each of these findings, in order of time."""
    found = defaultdict(list)
    own = medians[medians["finding"].isin(findings)]
    for row in own.sort_values("time", kind="stable").itertuples():
        found[row.finding].append(row)
    return found
