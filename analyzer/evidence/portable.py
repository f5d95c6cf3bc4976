"""A case laid out anew, so that it names nothing outside its own folder."""

import tomllib
from dataclasses import replace
from pathlib import Path, PureWindowsPath
from typing import Any

import tomli_w

from analyzer.case.border_file import plain_border
from analyzer.case.calibration import CALIBRATION_KEYS
from analyzer.case.case import Case
from analyzer.case.drive_files import drive_files
from analyzer.case.gis import files_of
from analyzer.case.propagation import Propagation
from analyzer.errors import InputError
from analyzer.evidence import manifest, map_excerpt
from analyzer.evidence.border import REDRAWN
from analyzer.evidence.names import NameList, Taken, is_absolute, portable_part
from analyzer.findings import Findings
from analyzer.maps.drawn import Drawn
from analyzer.schema import MAX_TOML_BYTES, read_text

CASE_FILE_KEYS = ("agreement", "border", "stations", "terrain", *map_excerpt.FILES)
LOG_KEYS = ("files", "track")
PROPAGATION_FILE_KEYS = ("delta_n_map", "n0_map", "clutter", "land_cover", "sea")

_TERRAIN = "terrain"
_HEADING = (
    "# The sender's case, with each file named where it lies in this bundle, and with the\n"
    "# method written out so that a later release's defaults change nothing.\n"
)


class PortableCase:
    """The members of a bundle that make up its case. New files are written under `scratch`."""

    def __init__(self, findings: Findings, scratch: Path, drawn: Drawn) -> None:
        self.members: dict[str, Path] = {}
        """Where the bytes of each member are now."""
        self.original: dict[Path, str] = {}
        """The member that holds each input byte for byte."""
        self.used: dict[Path, str] = {}
        """The member that the bundled case reads for each input."""
        self.warnings: list[str] = []

        self._case, self._scratch = findings.case, scratch
        self._inputs = {x.path for x in findings.inputs}
        self._taken = Taken()
        self._taken.take("case.toml")
        self._taken.take(_TERRAIN)  # as a file, which keeps all else out of that folder
        self.map_parts = map_excerpt.write_map_parts(
            findings, drawn, scratch / manifest.CASE_FOLDER
        )
        for part in self.map_parts:
            self._taken.take(map_excerpt.FILES[part.key])
            self.members[part.member] = scratch / part.member
        self._lay_out(findings)

    def _lay_out(self, findings: Findings) -> None:
        case = self._case
        table = case.settings.model_dump(exclude_unset=True, exclude_none=True)
        names_a_path = any(map(is_absolute, _file_names(table)))
        table["agreement"] = self._agreement()
        table["border"] = self._border()
        table["drives"] = [self._drive(*numbered) for numbered in enumerate(table["drives"])]
        if case.stations_path:
            table["stations"] = self._stations(case.stations_path)
        table["method"] = case.method.model_dump(exclude_none=True)
        table["propagation"] = case.settings.propagation.model_dump(exclude_none=True)
        if case.settings.terrain or any(_values(table["propagation"])):
            table |= self._terrain(findings)
        table = {key: value for key, value in table.items() if key not in map_excerpt.FILES}
        table |= {part.key: map_excerpt.FILES[part.key] for part in self.map_parts}

        text = _HEADING + tomli_w.dumps(table)
        self._rewrite(case.path, "case.toml").write_bytes(text.encode())
        self._keep_original(case.path, "case", names_a_path or _mentions_its_folder(case))

    def _copy(self, path: Path) -> str:
        """The name, from the bundled case, of a file that goes in as it is."""
        if path not in self.used:
            member = f"{manifest.CASE_FOLDER}/{self._new_name(self._case.folder.name(path))}"
            self.members[member] = path
            self.used[path] = self.original[path] = member
        return self.used[path].removeprefix(f"{manifest.CASE_FOLDER}/")

    def _new_name(self, wanted: str) -> str:
        return self._taken.take_nearest(wanted, manifest.CASE_FOLDER)

    def _rewrite(self, path: Path, name: str) -> Path:
        """Where to write the file that stands in for `path`."""
        member = self.used[path] = f"{manifest.CASE_FOLDER}/{name}"
        self.members[member] = self._scratch / member
        self.members[member].parent.mkdir(parents=True, exist_ok=True)
        return self.members[member]

    def _keep_original(self, path: Path, role: str, names_a_path: bool) -> None:
        if names_a_path:
            self.warnings.append(
                f"{self._case.folder.name(path)} holds a path of this machine, so the bundle has "
                "only a copy with new file names, and the recipient cannot check its SHA-256 in "
                "the report. Write its paths from the case's folder to have it included."
            )
            return
        name = portable_part(f"{role}.original{path.suffix}")
        member = self.original[path] = f"{manifest.ORIGINALS_FOLDER}/{name}"
        self.members[member] = path

    def _agreement(self) -> str:
        """Its own `border` key is never followed, since the bundled case names the border."""
        path = self._case.agreement_path
        if not is_absolute(self._case.agreement.border or ""):
            return f"./{self._copy(path)}"  # never taken for a built-in one's name
        table = tomllib.loads(read_text(path, MAX_TOML_BYTES))
        del table["border"]
        name = self._new_name(self._case.folder.name(path))
        self._rewrite(path, name).write_bytes(tomli_w.dumps(table).encode())
        self._keep_original(path, "agreement", names_a_path=True)
        return f"./{name}"

    def _border(self) -> str:
        """A file that the recipient may lack the means to read goes in beside its plain line."""
        case, path = self._case, self._case.border_path
        if path.suffix.lower() not in REDRAWN:
            return self._copy(path)
        for file in files_of(path):
            member = f"{manifest.ORIGINALS_FOLDER}/border.original{file.suffix.lower()}"
            self.original[file], self.members[member] = member, file
        terms, name = case.agreement, self._new_name("border.geojson")
        line = plain_border(
            path, terms.parties, left=case.settings.border_left, names=terms.countries
        )
        self._rewrite(path, name).write_bytes(line)
        return name

    def _drive(self, index: int, drive: dict[str, Any]) -> dict[str, Any]:
        folder, place = self._case.folder, self._case.drive_place(index)
        files = drive_files(self._case, index)
        for key, paths in zip(LOG_KEYS, (files.logs, files.tracks), strict=True):
            if new := [path for path in paths if path not in self._inputs]:
                raise InputError(f"{new[0]}: has appeared since the analysis. Run it again.")
            if paths:
                drive[key] = [self._copy(path) for path in paths]
        for key in CALIBRATION_KEYS:
            if isinstance(name := drive.get(key), str):
                try:
                    drive[key] = self._copy(folder.file(name, place))
                except InputError:  # no reading needed it, or the analysis would have stopped
                    drive[key] = self._new_name(PureWindowsPath(name).name)
        return drive

    def _stations(self, path: Path) -> str:
        """The list as it is, if the patterns that it names can lie where it says."""
        from analyzer.case.station_list import read_stations, write_stations

        case = self._case
        patterns = {x.pattern_file for x in case.stations if x.pattern_file}
        placed = {pattern: self._copy(pattern) for pattern in sorted(case.pattern_files)}
        placed |= {x: self._new_name(case.folder.name(x)) for x in sorted(patterns - set(placed))}
        names = NameList(case.folder.root)
        read_stations(path, names, case.frontier, crs=case.settings.stations_crs)
        if not any(map(is_absolute, names.written)) and all(
            case.folder.root / name == pattern for pattern, name in placed.items()
        ):
            return self._copy(path)

        folder = replace(case.folder, root=self._scratch / manifest.CASE_FOLDER)
        moved = [
            replace(x, pattern_file=folder.root / placed[x.pattern_file]) if x.pattern_file else x
            for x in case.stations
        ]
        name = self._new_name("stations.csv")
        self._rewrite(path, name).write_bytes(
            write_stations(moved, folder, case.other_rows).encode()
        )
        self._keep_original(path, "stations", any(map(is_absolute, names.written)))
        return name

    def _terrain(self, findings: Findings) -> dict[str, Any]:
        from analyzer.evidence.excerpt import write_excerpt

        folder = self._scratch / manifest.CASE_FOLDER
        folder.mkdir(exist_ok=True)
        keys = write_excerpt(findings, folder, _TERRAIN)
        for path in (folder / _TERRAIN).rglob("*"):
            if path.is_file():
                self.members[path.relative_to(self._scratch).as_posix()] = path
        propagation = Propagation.model_validate(keys["propagation"])
        return keys | {"propagation": propagation.model_dump(exclude_none=True)}


def _values(propagation: dict[str, Any]) -> list[Any]:
    return [propagation.get(key) for key in PROPAGATION_FILE_KEYS]


def _file_names(table: dict[str, Any]) -> list[str]:
    values = [table.get(key) for key in CASE_FILE_KEYS] + _values(table.get("propagation", {}))
    values += [drive.get(key) for drive in table["drives"] for key in LOG_KEYS + CALIBRATION_KEYS]
    names = [x for value in values for x in (value if isinstance(value, list) else [value])]
    return [name for name in names if isinstance(name, str)]


def _mentions_its_folder(case: Case) -> bool:
    """As in a comment, or in a line that is commented out."""
    text = read_text(case.path, MAX_TOML_BYTES).replace("\\\\", "/").replace("\\", "/")
    root = case.folder.root.resolve()
    return any(f"{x.as_posix()}/" in text for x in (root, *root.parents) if len(x.parts) > 2)
