"""Where each party's limits begin."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from analyzer import cures
from analyzer.arrays import Floats
from analyzer.case.agreement import Agreement
from analyzer.case.folder import CaseFolder
from analyzer.case.propagation import Propagation
from analyzer.errors import InputError
from analyzer.geometry.border import Border


def limit_lines(
    frontier: Border, agreement: Agreement, settings: Propagation, folder: CaseFolder, case: Path
) -> Mapping[str, Border]:
    """By the party that the limits protect."""
    if agreement.line != "coast":
        return dict.fromkeys(agreement.parties, frontier)
    return _Coasts(frontier, agreement, sea_path(settings, folder, case), case)


def sea_path(settings: Propagation, folder: CaseFolder, case: Path) -> Path | None:
    """The case's own file of the sea."""
    return None if settings.sea is None else folder.file(settings.sea, f"{case}: propagation.sea")


@dataclass(frozen=True, eq=False)
class Shore(Border):
    """A party's coast, joined with the frontier where that runs over land."""

    error_m: float = 0.0
    """How far it may lie from the true shore."""


def just_offshore(line: Border, depth_m: Floats, tolerance_m: float) -> list[str]:
    """A warning of readings that do not count, though they may have been taken on a quay."""
    error_m = line.error_m if isinstance(line, Shore) else 0
    if not (count := np.count_nonzero((depth_m < -tolerance_m) & (depth_m >= -error_m))):
        return []
    return [
        f"Readings under {error_m:g} m off the coast do not count ({count:,} of them), but a shore "
        "from the bundled coast is only good to about that. If they were taken on land, give the "
        f"true shore as {cures.THE_SEA()}, or "
        f"{cures.SET_IN_METHOD(key='gps_tolerance_m', value=round(error_m))}."
    ]


@dataclass(frozen=True, eq=False)
class _Coasts(Mapping[str, Border]):
    """Each is drawn when it is first asked for."""

    frontier: Border
    agreement: Agreement
    sea_path: Path | None
    case: Path
    _drawn: dict[str, Border] = field(default_factory=dict)

    def __iter__(self) -> Iterator[str]:
        return iter(self.agreement.parties)

    def __len__(self) -> int:
        return len(self.agreement.parties)

    def __getitem__(self, party: str) -> Border:
        if party not in self.agreement.parties:
            raise KeyError(party)
        if party not in self._drawn:
            self._drawn[party] = self._draw(party)
        return self._drawn[party]

    def _draw(self, party: str) -> Border:
        from analyzer.case.sea import bundled
        from analyzer.case.sea.coast_line import REACH_KM, coast_line, within_reach
        from analyzer.case.sea.own import read_own_sea

        frontier, country = self.frontier, self.agreement.country(party)
        area = within_reach(frontier.line)
        sea = bundled.outline(area)
        credit, error_m = bundled.CREDIT, 0 if sea.is_empty else bundled.ERROR_M
        if self.sea_path:
            own = read_own_sea(self.sea_path, frontier.line)
            sea = own.laid_over(sea, area.bounds)
            credit = own.named_credit(with_bundled=bool(error_m))
        elif not bundled.covers(area):
            raise InputError(
                f"{self.case}: the agreement's line is the coast, and none is bundled outside "
                f"Europe. {cures.GIVE_THE_SEA()}"
            )
        line = coast_line(frontier, party, sea)
        if line is None:
            raise InputError(
                f"{self.case}: the agreement's line is the coast, but {country} has no shore "
                f"within {REACH_KM} km of the border, between its ends. Give a border that is "
                "longer or runs nearer to the shore."
            )
        if error_m:
            credit += f", good to about {error_m:g} m"
        if frontier.credit not in credit:
            credit = f"{frontier.credit}. {credit}"
        return Shore(
            line, frontier.left, frontier.right, credit, frontier.sides_from, error_m=error_m
        )
