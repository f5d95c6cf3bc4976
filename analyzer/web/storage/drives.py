"""Files arriving from the field."""

import threading
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

from analyzer.logs import is_track
from analyzer.web.models import Drive, Equipment, KeptFile, Upload
from analyzer.web.storage import zones
from analyzer.web.storage.files import free_path, keep

_ALTERNATIVES = (
    {"antenna_gain_dbi", "antenna_factor_db_m"},
    {"noise_floor_dbm", "noise_floor_dbuv_m"},
)
_OPENING = threading.Semaphore(2)
"""Telling a track from a log unpacks it in memory, so only so many at once."""


@dataclass(frozen=True)
class Arrival:
    name: str
    file: KeptFile
    is_track: bool


@dataclass
class Sorted:
    new: list[Arrival] = field(default_factory=list)
    notices: list[str] = field(default_factory=list)
    twin: Drive | None = None
    """A drive that already has one of the logs."""


def receive(name: str, content: Iterable[bytes]) -> Arrival:
    file = keep(content)
    with _OPENING:
        return Arrival(name, file, is_track(file.path, name))


def sort_out_repeats(arrivals: list[Arrival], case_id: int, drive: Drive | None) -> Sorted:
    """A log enters a case once. A track may serve several drives, as with two receivers."""
    result = Sorted()
    has_a_home = drive is not None or not all(arrival.is_track for arrival in arrivals)
    for arrival in arrivals:
        earlier = Upload.objects.filter(file=arrival.file).select_related("drive__case")
        scope = {"drive": drive} if arrival.is_track and has_a_home else {"drive__case": case_id}
        if same := next((one for one in result.new if one.file == arrival.file), None):
            result.notices.append(f"{arrival.name} is the same file as {same.name}: kept once.")
        elif twin := earlier.filter(**scope).first():
            result.twin = twin.drive
            result.notices.append(
                f"{arrival.name} was already uploaded, as {twin.original_name} in the drive "
                f"“{twin.drive.name}”. It counts once."
            )
        else:
            result.new.append(arrival)
            if not arrival.is_track and (other := earlier.first()):
                result.notices.append(f"{arrival.name} is also in the case “{other.drive.case}”.")
    return result


def add_uploads(drive: Drive, arrivals: Iterable[Arrival]) -> list[Upload]:
    return [
        drive.uploads.create(
            file=arrival.file,
            original_name=arrival.name,
            name=free_path(
                f"drives/{drive.id}", arrival.name, drive.uploads.values_list("name", flat=True)
            ),
            is_track=arrival.is_track,
        )
        for arrival in arrivals
    ]


def equip(drive: Drive, equipment: Equipment) -> None:
    drive.equipment_name = equipment.name
    drive.settings, drive.tables = dict(equipment.settings), equipment.tables
    drive.equipment_zone = drive.settings.pop(zones.KEY, "")


def without_equipment(log: Upload, drive: Drive) -> dict[str, Any]:
    """A log's answers, less those that its drive's new equipment states, or its old one gave."""
    stated = {*drive.settings, *drive.tables}
    if (
        log.zone_from == Upload.ZoneFrom.EQUIPMENT
        and log.settings[zones.KEY] != drive.equipment_zone
    ):
        stated.add(zones.KEY)
    for alternatives in _ALTERNATIVES:
        if stated & alternatives:
            stated |= alternatives
    return {key: value for key, value in log.settings.items() if key not in stated}
