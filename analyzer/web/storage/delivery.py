"""Files that have arrived become a drive, or join one: from a form or from a transfer alike.

Call these in a transaction, so that the same log sent twice at once makes one drive.
"""

from dataclasses import dataclass

from django.http import HttpRequest

from analyzer.lists import and_more
from analyzer.web.models import Case, Drive, Equipment
from analyzer.web.storage import audit, drives, zones
from analyzer.web.storage.drives import Arrival
from analyzer.web.storage.tokens import token_of
from analyzer.web.work import jobs

CLOSED = "This case is closed. Ask an administrator to open it."
NOT_YOURS = "You can change your own drives, until they have entered the case."


@dataclass
class Delivery:
    drive: Drive
    notices: list[str]
    has_news: bool
    """False if the desk had it all already."""


def may_change(request: HttpRequest, drive: Drive) -> bool:
    """Once a drive is evidence, a change could take it out of the case, as excluding does.

    So an administrator's token can do no more than a field team's.
    """
    if request.user.is_administrator and not token_of(request):
        return True
    return drive.uploaded_by_id == request.user.id and not drive.is_evidence


def as_new_drive(
    by: HttpRequest,
    arrivals: list[Arrival],
    case: Case,
    equipment: Equipment,
    name: str = "",
    zone: str = "",
) -> Delivery:
    found = _sort(by, arrivals, case, None)
    logs = [arrival for arrival in found.new if not arrival.is_track]
    if found.twin and not logs:
        return _sent_again(by, found.twin, found, zone)
    name = name or (logs or found.new)[0].name[:180] + and_more(len(logs) - 1)
    drive = Drive(case=case, name=name, uploaded_by=by.user, given_zone=zone)
    drives.equip(drive, equipment)
    return _add(by, drive, found.new, found.notices)


def into_drive(by: HttpRequest, arrivals: list[Arrival], drive: Drive) -> Delivery:
    found = _sort(by, arrivals, drive.case, drive)
    return _add(by, drive, found.new, found.notices)


def record(by: HttpRequest, action: str, drive: Drive, detail: str = "") -> None:
    name = f"drive {drive.id}, {drive.name}"
    audit.record(by, action, f"{name}: {detail}" if detail else name, drive.case)


def _sent_again(by: HttpRequest, drive: Drive, found: drives.Sorted, zone: str) -> Delivery:
    """Logs that the case has already. A track or a zone that was forgotten joins them."""
    tracks = drives.sort_out_repeats(found.new, drive.case_id, drive).new
    is_open = bool(drive.problem) and may_change(by, drive)
    if zone and is_open and zones.lacks_zone(drive):
        drive.given_zone = zone
        drive.save()
        zones.answer_if_known(drive)
        record(by, "gave a drive's time zone", drive, zone + _by_token(by))
    elif zone and zone != drive.given_zone:
        found.notices.append(f"The time zone {zone} was not given to that drive.")
    if tracks and is_open:
        return _add(by, drive, tracks, found.notices)
    if drive.state == Drive.State.UNREADABLE:  # the fault may have been the desk's, and have passed
        jobs.read_again(drive)
    left_out = [f"{track.name} was not added to that drive." for track in tracks]
    return Delivery(drive, found.notices + left_out, has_news=False)


def _add(by: HttpRequest, drive: Drive, new: list[Arrival], notices: list[str]) -> Delivery:
    if new:
        jobs.read_again(drive)
        uploads = drives.add_uploads(drive, new)
        files = ", ".join(f"{one.original_name} (SHA-256 {one.file_id})" for one in uploads)
        record(by, "uploaded", drive, f"{files}; equipment {drive.equipment_name}{_by_token(by)}")
    return Delivery(drive, notices, has_news=bool(new))


def _sort(
    by: HttpRequest, arrivals: list[Arrival], case: Case, drive: Drive | None
) -> drives.Sorted:
    found = drives.sort_out_repeats(arrivals, case.id, drive)
    for notice in found.notices:
        audit.record(by, "uploaded a file again", notice + _by_token(by), case)
    return found


def _by_token(request: HttpRequest) -> str:
    token = token_of(request)
    return f" (by {token})" if token else ""
