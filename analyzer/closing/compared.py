"""What the close finds: cells, their segments, and the levels before and after."""

from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

import pandas as pd

from analyzer.closing import rule
from analyzer.closing.rule import Outcome, Verdict

Identity = tuple[str, float, int]
Role = Literal["accused", "other_cell", "other_place"]


class Level(NamedTuple):
    """One occasion's median. It is NaN where not detected, and its bound infinite if unknown."""

    time: pd.Timestamp
    median_dbuv_m: float
    upper_dbuv_m: float
    limit_dbuv_m: float
    standing: str

    @property
    def shown_dbuv_m(self) -> float:
        """The median, or where there is none its bound."""
        return self.upper_dbuv_m if pd.isna(self.median_dbuv_m) else self.median_dbuv_m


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


def identity(row: Any) -> Identity:
    """Of any row with a cell's three fields."""
    return row.technology, row.frequency_mhz, row.pci
