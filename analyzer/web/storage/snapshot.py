"""A case's rows at one instant, and the case folder that they stand for.

Every analysis, download and filing goes through that folder, so the desk and the command line
cannot differ.
"""

import json
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from datetime import date
from pathlib import Path
from typing import Any

import tomli_w
from django.conf import settings
from django.db import transaction

from analyzer.case.agreement import CoordinationRule
from analyzer.case.case import Case as LoadedCase
from analyzer.case.case import load_case
from analyzer.case.coordination import Coordination
from analyzer.case.station import Station
from analyzer.case.station_list import write_stations
from analyzer.errors import InputError
from analyzer.web.models import Case, Drive, RegisterEntry

CASE_FILE = "case.toml"
MERGED_STATIONS = "stations-with-register.csv"
RECORD_DATES = ("request_received", "reminder_sent", "valid_from", "valid_until")

ATTACHMENT_KEYS = {
    "agreement": ("agreement",),
    "border": ("border",),
    "stations": ("stations",),
    "terrain": ("terrain",),
    "roads": ("roads",),
    "base_map": ("base_map",),
    "clutter": ("propagation", "clutter"),
    "land_cover": ("propagation", "land_cover"),
    "sea": ("propagation", "sea"),
    "delta_n_map": ("propagation", "delta_n_map"),
    "n0_map": ("propagation", "n0_map"),
}
"""Where the case file names an attachment of each role. The station list names the patterns."""
COMPANION_ROLES = {role: f"{role}_companion" for role in ("border", "sea", "roads")}
"""The role of the files that lie beside a shapefile of each role."""
SEVERAL = ("terrain", "clutter", "land_cover", "pattern", *COMPANION_ROLES.values())


@dataclass
class Snapshot:
    """Plain JSON, as a filing's job stores it."""

    version: int
    table: dict[str, Any]
    """The case file."""
    files: dict[str, str] = field(default_factory=dict)
    """The SHA-256 of each file, by its path in the folder."""
    register: list[dict[str, Any]] = field(default_factory=list)
    drive_ids: list[int] = field(default_factory=list)
    """For each `[[drives]]` table, the drive that it came from."""

    def tables_of(self, drive_id: int) -> list[int]:
        return [index for index, own in enumerate(self.drive_ids) if own == drive_id]


@transaction.atomic
def take_snapshot(case_id: int, drives: Iterable[Drive] | None = None) -> Snapshot:
    """The case with the given drives, by default all that are ready or excluded."""
    case = Case.objects.get(pk=case_id)
    snapshot = Snapshot(case.version, {"format": 1, **case.settings})
    for attachment in case.attachments.all():
        snapshot.files[attachment.name] = attachment.file_id
        if attachment.role in ATTACHMENT_KEYS:
            *parent, key = ATTACHMENT_KEYS[attachment.role]
            table = snapshot.table.setdefault(parent[0], {}) if parent else snapshot.table
            several = attachment.role in SEVERAL
            table[key] = [*table.get(key, []), attachment.name] if several else attachment.name
    if drives is None:
        drives = [drive for drive in case.drives.prefetch_related("uploads") if drive.is_in_case]
    for drive in drives:
        _add_drive(snapshot, drive)
    if "stations" in snapshot.table:
        snapshot.register = [as_json(entry) for entry in RegisterEntry.objects.order_by("id")]
    return snapshot


def _add_drive(snapshot: Snapshot, drive: Drive) -> None:
    """One table for each set of logs that were given the same answers."""
    common = {"name": drive.name, **drive.settings}
    for key, table in drive.tables.items():
        common[key] = f"calibration/{table['sha256'][:12]}/{table['name']}"
        snapshot.files[common[key]] = table["sha256"]
    if drive.exclude:
        common["exclude"] = drive.exclude
    logs: dict[str, list[str]] = {}
    for upload in drive.uploads.all():
        snapshot.files[upload.name] = upload.file_id
        if upload.is_track:
            common.setdefault("track", []).append(upload.name)
        else:
            # Under the drive's name, the report would seem to exclude all of it.
            own = {"name": upload.original_name[:200]} if "exclude" in upload.settings else {}
            answers = json.dumps(upload.settings | own, sort_keys=True)
            logs.setdefault(answers, []).append(upload.name)
    for answers, names in logs.items():
        table = {"files": names, **common, **json.loads(answers)}
        snapshot.table.setdefault("drives", []).append(table)
        snapshot.drive_ids.append(drive.id)


def as_json(entry: RegisterEntry) -> dict[str, Any]:
    keys = (*RECORD_DATES, "replied")
    days = {key: day.isoformat() for key in keys if (day := getattr(entry, key))}
    plain = ("station", "party", "status", "agreed_dbuv_m", "asked_dbuv_m")
    return {key: getattr(entry, key) for key in plain} | days


def as_record(entry: Mapping[str, Any]) -> Coordination:
    days = {key: date.fromisoformat(entry[key]) for key in RECORD_DATES if key in entry}
    agreed = entry["agreed_dbuv_m"]
    return Coordination(
        entry["status"], entry.get("asked_dbuv_m") if agreed is None else agreed, **days
    )


def as_records(entry: Mapping[str, Any], rule: CoordinationRule) -> list[Coordination]:
    """A reply that comes once silence has coordinated the station does not undo that (4.1)."""
    record = as_record(entry)
    silence = replace(
        record, status="requested", valid_from=None, agreed_dbuv_m=entry.get("asked_dbuv_m")
    )
    silence_from = silence.in_effect_from(rule)
    is_late = silence_from and entry.get("replied", "") >= silence_from.isoformat()
    return [record, silence] if is_late else [record]


@contextmanager
def opened(snapshot: Snapshot, warnings: list[str] | None = None) -> Iterator[LoadedCase]:
    """The snapshot as a folder on the disk, loaded as a stranger's case would be.

    `warnings` gets those on the station list as uploaded, which its merged copy no longer gives.
    """
    with settings.DATA.workspace() as folder:
        for name, sha256 in snapshot.files.items():
            try:
                settings.DATA.store.place(sha256, folder / name)
            except FileNotFoundError as error:
                raise damaged(name) from error
        case = _write_and_load(snapshot.table, folder)
        stations = _with_register(case, snapshot.register)
        if stations != case.stations:
            text = write_stations(stations, case.folder, case.other_rows)
            (folder / MERGED_STATIONS).write_bytes(text.encode())
            table = {key: value for key, value in snapshot.table.items() if key != "stations_crs"}
            if warnings is not None:
                warnings += case.warnings
            case = _write_and_load(table | {"stations": MERGED_STATIONS}, folder)
        yield case


def _write_and_load(table: dict[str, Any], folder: Path) -> LoadedCase:
    (folder / CASE_FILE).write_bytes(tomli_w.dumps(table).encode())
    return load_case(folder, confined=True)


def _with_register(case: LoadedCase, register: list[dict[str, Any]]) -> tuple[Station, ...]:
    records: dict[tuple[str, str], list[Coordination]] = {}
    for entry in register:
        own = as_records(entry, case.agreement.coordination)
        records.setdefault((entry["party"], entry["station"]), []).extend(own)
    return tuple(
        replace(one, coordination=(*one.coordination, *records.get((one.country, one.id), ())))
        for one in case.stations
    )


def folder_files(folder: Path) -> dict[str, Path]:
    paths = sorted(path for path in folder.rglob("*") if path.is_file())
    return {path.relative_to(folder).as_posix(): path for path in paths}


def damaged(name: str) -> InputError:
    return InputError(
        f"{name}: the desk's copy is missing or damaged. "
        "Upload the same file again, or ask whoever runs the desk to restore a backup."
    )
