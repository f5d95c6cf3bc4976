"""The made-up sample case, as if it had been set up and uploaded on the desk."""

from pathlib import Path
from typing import Any

from django.db import transaction

from analyzer.case.calibration import CALIBRATION_KEYS
from analyzer.case.case import Case as LoadedCase
from analyzer.case.case import load_case
from analyzer.logs.options import LogOptions
from analyzer.resources import SAMPLE_CASE
from analyzer.web.models import AuditEntry, Case, Drive, Equipment
from analyzer.web.storage import audit, cases, drives
from analyzer.web.storage.files import keep_file, safe_name
from analyzer.web.storage.snapshot import folder_files
from analyzer.web.work import jobs

TITLE = "Iddefjord (made-up sample)"
_LOADED = "loaded the sample case"
_NOT_EQUIPMENT = ("files", "track", "name", "exclude")
_LOG_KEYS = (*LogOptions.model_fields, "source")


@transaction.atomic
def load_sample() -> None:
    """Does nothing if the desk has it already, under whatever title."""
    if AuditEntry.objects.filter(action=_LOADED).exists():
        return
    loaded = load_case(SAMPLE_CASE)
    own = loaded.settings.model_dump(
        mode="json",
        exclude_unset=True,
        exclude={"format", "drives", "stations", "terrain", "roads"},
    )
    own["report"] = {k: v for k, v in own["report"].items() if k not in ("reference", "date")}
    case = Case.objects.create(title=TITLE, settings=own)
    files = {"stations": [loaded.stations_path] if loaded.stations_path else []}
    files["roads"] = [loaded.folder.file(roads, TITLE)] if (roads := loaded.settings.roads) else []
    files["pattern"] = loaded.pattern_files
    files["terrain"] = [
        path for name in loaded.settings.terrain for path in _height_files(loaded, name)
    ]
    for role, paths in files.items():
        for path in paths:
            cases.attach(case, role, loaded.folder.name(path), keep_file(path))
    for drive in loaded.settings.drives:
        _add_drive(case, loaded, drive.model_dump(mode="json", exclude_unset=True))
    jobs.case_changed(case.id)
    audit.record("command line", _LOADED, "", case)


def _height_files(loaded: LoadedCase, name: str) -> list[Path]:
    path = loaded.folder.path(name, TITLE)
    paths = folder_files(path).values() if path.is_dir() else [path]
    return [path for path in paths if path.suffix == ".tif"]


def _add_drive(case: Case, loaded: LoadedCase, table: dict[str, Any]) -> None:
    paths = [
        path
        for pattern in (*table["files"], *table.get("track", ()))
        for path in loaded.folder.files(pattern, TITLE)
    ]
    drive = Drive(
        case=case, name=table.get("name", paths[0].name), exclude=table.get("exclude", "")
    )
    drives.equip(drive, _equipment(loaded, table))
    jobs.read_again(drive)
    arrivals = [drives.receive(path.name, [path.read_bytes()]) for path in paths]
    drives.add_uploads(drive, arrivals)
    answers = {key: value for key, value in table.items() if key in _LOG_KEYS}
    drive.uploads.filter(is_track=False).update(settings=answers)


def _equipment(loaded: LoadedCase, table: dict[str, Any]) -> Equipment:
    figures = {k: v for k, v in table.items() if k not in (*_NOT_EQUIPMENT, *_LOG_KEYS)}
    tables = {}
    for key in CALIBRATION_KEYS:
        if isinstance(figures.get(key), str):
            path = loaded.folder.file(figures.pop(key), TITLE)
            tables[key] = {"name": safe_name(path.name), "sha256": keep_file(path).sha256}
    for known in Equipment.objects.all():
        if (known.settings, known.tables) == (figures, tables):
            return known
    name = f"Sample {Equipment.objects.count() + 1}: {table.get('receiver', 'made-up receiver')}"
    return Equipment.objects.create(name=name, settings=figures, tables=tables)
