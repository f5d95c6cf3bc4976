"""The time zone that equipment remembers.

It is no setting of the drive. It is only ever the answer to a log's own question, so a log that
has a zone never meets it, and the case file names it for just those logs that rest on it.
"""

from django.http import HttpRequest

from analyzer.web.models import Drive, Equipment, Upload
from analyzer.web.storage import audit
from analyzer.web.work import jobs

KEY = "timezone"


def lacks_zone(drive: Drive) -> bool:
    """Whether that is its question. One with choices is on the hour in which clocks change."""
    return drive.problem.get("setting") == KEY and not drive.problem.get("choices")


def answer_if_known(drive: Drive) -> None:
    """A drive that has this question, and came with the answer, is not asked."""
    zone = drive.given_zone or drive.equipment_zone
    if not (zone and lacks_zone(drive)):
        return
    log = drive.uploads.filter(pk=drive.problem.get("upload")).first()
    if log is None or KEY in log.settings:
        return
    log.settings[KEY] = zone
    log.zone_from = Upload.ZoneFrom.UPLOAD if drive.given_zone else Upload.ZoneFrom.EQUIPMENT
    log.save(update_fields=["settings", "zone_from"])
    jobs.read_again(drive)
    detail = f"drive {drive.id}, {drive.name}: {log.original_name}: {zone}, {_whence(log)}"
    audit.record("desk", "took a time zone for a log", detail, drive.case)


def would_remember(drive: Drive) -> Equipment | None:
    """The drive's equipment, if the answer that is asked for is the first that it gets."""
    equipment = Equipment.objects.filter(name=drive.equipment_name).first()
    return equipment if lacks_zone(drive) and equipment and KEY not in equipment.settings else None


def remember(by: HttpRequest, equipment: Equipment, zone: str, drive: Drive) -> None:
    """For the drives to come."""
    equipment.settings[KEY] = zone
    equipment.save(update_fields=["settings"])
    detail = f"{equipment.name}: {zone}, as answered for drive {drive.id}, {drive.name}"
    audit.record(by, "had equipment remember its time zone", detail, drive.case)


def zone_note(log: Upload) -> str:
    """Which zone was taken, and whence, where nobody was asked."""
    if not log.zone_from:
        return ""
    taken = f"{log.settings[KEY]}, {_whence(log)}"
    return f"{log.original_name}: the times have no zone. They were taken as {taken}."


def _whence(log: Upload) -> str:
    if log.zone_from == Upload.ZoneFrom.UPLOAD:
        return "which was given with the upload"
    return f"the zone of the equipment “{log.drive.equipment_name}”"
