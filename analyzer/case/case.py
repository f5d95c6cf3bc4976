"""The case file, and everything that it names but the logs and the terrain."""

import difflib
import math
import os
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from pathlib import Path
from typing import Literal

from pydantic import Field, StrictBool, field_validator

from analyzer import cures
from analyzer.case.agreement import Agreement, Range, built_in_agreements
from analyzer.case.border_file import find_border, read_border
from analyzer.case.details import ReportDetails
from analyzer.case.drive import Drive, Names
from analyzer.case.folder import CaseFolder
from analyzer.case.limit_lines import limit_lines
from analyzer.case.method import Method
from analyzer.case.propagation import Propagation
from analyzer.case.reply import Reply
from analyzer.case.sides import doubts_on_sides
from analyzer.case.station import OtherRow, Station, StationList
from analyzer.errors import InputError
from analyzer.geometry.border import Border
from analyzer.schema import Settings, read_settings
from analyzer.toml_faults import hidden_character


class Block(Settings):
    """Frequencies on which the case's `synchronised` does not hold."""

    block_mhz: Range = Field(description="Give its edges: block_mhz = [3400, 3500]")
    synchronised: StrictBool = Field(description="Write synchronised = true or false.")

    @field_validator("block_mhz")
    @classmethod
    def _rises(cls, edges_mhz: Range) -> Range:
        if edges_mhz[0] >= edges_mhz[1]:
            raise ValueError("write block_mhz as [lowest, highest].")
        return edges_mhz


class CaseFile(Settings):
    """`case.toml` as it is written."""

    format: Literal[1] = Field(description="Start the file with: format = 1")
    agreement: str = Field(description='Name one: agreement = "no-se-3600-2018"')
    complainant: str = Field(description='Name the party that measured: complainant = "NO"')
    synchronised: StrictBool | None = None
    """Needed only where the agreement has both regimes."""
    blocks: list[Block] = Field(default_factory=list)
    border: str | None = None
    border_left: str | None = None
    """The party on the left of the border's line, where its file does not tell the sides."""
    stations: str | None = None
    stations_crs: str | None = None
    terrain: Names = Field(default_factory=list)
    roads: str | None = None
    """An OpenStreetMap extract, for the map and the plan. No verdict rests on it."""
    base_map: str | None = None
    """A GeoTIFF or MBTiles file, drawn under the map."""
    made_up: bool = False
    """Stamps every page of the report."""
    drives: list[Drive] = Field(default_factory=list)
    report: ReportDetails = Field(default_factory=ReportDetails)
    reply: Reply | None = None
    method: Method = Field(default_factory=Method)
    propagation: Propagation = Field(default_factory=Propagation)


@dataclass(frozen=True, eq=False)
class Case:
    path: Path
    folder: CaseFolder
    settings: CaseFile
    agreement: Agreement
    agreement_path: Path
    frontier: Border
    """The states' border, which tells whose a station is."""
    limit_lines: Mapping[str, Border]
    """Where the limits that protect each party begin: the frontier, or that party's coast."""
    border_path: Path
    stations: tuple[Station, ...] = ()
    stations_path: Path | None = None
    other_rows: tuple[OtherRow, ...] = ()
    """Those of the station list that are neither LTE nor NR."""
    warnings: tuple[str, ...] = ()
    own_warnings: tuple[str, ...] = ()
    """Those `warnings` that are on how its files were saved, and not on the evidence."""

    @property
    def complainant(self) -> str:
        return self.settings.complainant

    @property
    def neighbour(self) -> str:
        """The party that a complaint would go to."""
        return self.agreement.other(self.complainant)

    @property
    def border(self) -> Border:
        """Where the complainant's limits begin."""
        return self.limit_lines[self.complainant]

    @property
    def method(self) -> Method:
        return self.settings.method

    @property
    def synchronised(self) -> bool:
        """The case's own word for it, or else the agreement's only regime."""
        if self.settings.synchronised is None:
            return bool(self.agreement.limits[0].synchronised)
        return self.settings.synchronised

    @property
    def has_tdd_share(self) -> bool:
        """Whether anything shows that the downlink has only a share of the time."""
        return self.agreement.has_regimes or bool(self.method.tdd_db)

    @cached_property
    def regimes(self) -> list[bool]:
        """The values of `synchronised` that hold for any of the neighbour's cells."""
        stated = [x.synchronised for x in self.stations if x.country == self.neighbour]
        stated += [block.synchronised for block in self.settings.blocks]
        return sorted({self.synchronised, *(x for x in stated if x is not None)})

    @cached_property
    def lines_km(self) -> list[float]:
        """The lines along which measurements are judged."""
        return sorted({km for regime in self.regimes for km in self.agreement.lines_km(regime)})

    @cached_property
    def corridors_m(self) -> dict[float, Range]:
        """For each line that the complainant has room for, the depths that count for it.

        A reading belongs to the deepest line that it is behind, so a corridor ends at the next.
        """
        lines_km = [km for km in self.lines_km if self.border.line_at(self.complainant, km)]
        return {
            km: (km * 1000, min(km * 1000 + self.method.corridor_m, next_km * 1000))
            for km, next_km in pairwise([*lines_km, math.inf])
        }

    @property
    def has_logs(self) -> bool:
        """Whether any drive's files exist yet."""
        return any(
            self.folder.matches(pattern, f"{self.drive_place(index)}.files")
            for index, drive in enumerate(self.settings.drives)
            for pattern in drive.files
        )

    @property
    def pattern_files(self) -> list[Path]:
        """Those that the station list names, and that exist."""
        paths = dict.fromkeys(station.pattern_file for station in self.stations)
        return [path for path in paths if path and os.path.isfile(path)]  # noqa: PTH113

    def station(self, station_id: str | None) -> Station | None:
        return next((station for station in self.stations if station.id == station_id), None)

    def at_required_height(self, drive: Drive) -> bool:
        error_m = abs(drive.antenna_height_m - self.agreement.complaint.antenna_height_m)
        return round(error_m, 6) <= self.method.height_tolerance_m

    def drive_name(self, index: int) -> str:
        """What a sentence about a drive starts with."""
        name = self.settings.drives[index].name
        return f"Drive {index + 1}" + (f' ("{name}")' if name else "")

    def drive_place(self, index: int) -> str:
        """Where a drive stands, for messages."""
        return f"{self.path}: drives[{index + 1}]"


def load_case(
    path: str | Path, *, confined: bool = False, folder: CaseFolder | None = None
) -> Case:
    """Read a case file, or the `case.toml` of a folder. See `CaseFolder` for `confined`.

    Its paths start from `folder`, by default the one in which it lies.
    """
    path = Path(path)
    if path.is_dir():
        path = path / "case.toml"
    own_warnings: list[str] = []
    settings = read_settings(path, CaseFile, own_warnings)
    folder = folder or CaseFolder(path.parent, confined)
    agreement_path = _find_agreement(settings.agreement, folder, f"{path}: agreement")
    agreement = read_settings(agreement_path, Agreement, own_warnings)
    if settings.complainant not in agreement.parties:
        raise InputError(
            f"{path}: {cures.NO_PARTY(code=repr(settings.complainant))} to the agreement. "
            f"Use {' or '.join(agreement.parties)}.{hidden_character(settings.complainant)}"
        )

    if settings.border:
        border_path = find_border(settings.border, folder, f"{path}: border")
    elif agreement.border:
        beside = CaseFolder(agreement_path.parent, confined)
        border_path = find_border(agreement.border, beside, f"{agreement_path}: border")
    else:
        raise InputError(f"{path}: the agreement names no border. {cures.GIVE_A_BORDER()}")
    frontier = read_border(
        border_path, agreement.parties, left=settings.border_left, names=agreement.countries
    )
    own_warnings += doubts_on_sides(frontier, agreement.countries)
    lines = limit_lines(frontier, agreement, settings.propagation, folder, path)

    listed, stations_path = StationList(), None
    if settings.stations:
        from analyzer.case.station_list import read_station_list

        stations_path = folder.file(settings.stations, f"{path}: stations")
        listed = read_station_list(
            stations_path, folder, frontier, agreement.band_mhz, crs=settings.stations_crs
        )
    case = Case(
        path=path,
        folder=folder,
        settings=settings,
        agreement=agreement,
        agreement_path=agreement_path,
        frontier=frontier,
        limit_lines=lines,
        border_path=border_path,
        stations=listed.stations,
        stations_path=stations_path,
        other_rows=listed.other_rows,
        warnings=(*own_warnings, *listed.warnings),
        own_warnings=tuple(own_warnings),
    )
    _check_regimes(case)
    return case


def _check_regimes(case: Case) -> None:
    if case.agreement.has_regimes and case.settings.synchronised is None:
        raise InputError(f"{case.path}: {cures.STATE_THE_REGIME()}")
    stated: dict[str, bool | None] = {str(case.path): case.settings.synchronised}
    for number, block in enumerate(case.settings.blocks, 1):
        stated[f"{case.path}: blocks[{number}]"] = block.synchronised
    stated |= {f"{case.stations_path}: station {x.id}": x.synchronised for x in case.stations}
    for place, synchronised in stated.items():
        if synchronised is not None and not case.agreement.lines_km(synchronised):
            raise InputError(
                f"{place}: the agreement has "
                + cures.NO_SUCH_REGIME(value=str(synchronised).lower())
            )
    blocks_mhz = sorted(block.block_mhz for block in case.settings.blocks)
    if any(one[1] > other[0] for one, other in pairwise(blocks_mhz)):
        raise InputError(f"{case.path}: two [[blocks]] overlap. Give each frequency one block.")


def _find_agreement(name: str, folder: CaseFolder, place: str) -> Path:
    built_in = built_in_agreements()
    if name in built_in:
        return built_in[name]
    try:
        return folder.file(name, place)
    except InputError as error:
        nearest = difflib.get_close_matches(name, built_in, n=1, cutoff=0)[0]
        raise InputError(f'{error} For a built-in agreement, write "{nearest}".') from error
