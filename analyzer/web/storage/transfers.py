"""Uploads that arrive in pieces, and go on where they broke off.

A piece is on the disk before the row counts it, and the row before the sender hears of it. The
pieces are removed only once the drive is made. So a kill at any moment loses nothing acknowledged.
"""

import hashlib
import os
import secrets
import shutil
import threading
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Any

from django.conf import settings
from django.db import transaction
from django.db.models import QuerySet
from django.http import HttpRequest
from django.utils import timezone

from analyzer.web.models import Transfer, Upload, User
from analyzer.web.storage import audit, delivery, disk, drives
from analyzer.web.storage.store import chunks, sync_folder

MAX_OPEN = 20
"""Of one user."""

_locks: dict[int, threading.Lock] = {}


class RefusalError(Exception):
    """`code` is for a program, and the message for its user. `more` goes into the answer."""

    def __init__(self, status: int, code: str, message: str, **more: Any) -> None:
        super().__init__(message)
        self.status, self.code, self.more = status, code, more


def _lock(user_id: int) -> threading.Lock:
    """A user's transfers change one at a time. A data folder has only one server process."""
    return _locks.setdefault(user_id, threading.Lock())


def _current(user: User) -> QuerySet:
    return user.transfers.filter(touched__gt=timezone.now() - Transfer.LIFE)


def unfinished(user: User) -> QuerySet:
    return _current(user).filter(finished=False).select_related("case")


@contextmanager
def held(user: User, transfer_id: str) -> Iterator[Transfer]:
    """The user's own transfer, for the functions below. Another's is as good as none."""
    with _lock(user.id):
        transfer = _current(user).filter(pk=transfer_id).first()
        if transfer is None:
            text = "You have no such upload. It may have expired: begin it again."
            raise RefusalError(404, "not_found", text)
        yield transfer


def begin(by: HttpRequest, wanted: Transfer) -> tuple[Transfer, bool]:
    """The user's open transfer of these files, or else `wanted` itself; and whether it is new."""
    _check_destination(by, wanted)
    drop_expired()
    with _lock(by.user.id):
        others = list(unfinished(by.user))
        if earlier := next((one for one in others if _is_same(one, wanted)), None):
            wanted.id, wanted.acknowledged = earlier.id, earlier.acknowledged
        elif len(others) >= MAX_OPEN:
            raise RefusalError(
                429,
                "too_many",
                f"You have {MAX_OPEN} unfinished uploads, and may have no more. Finish one, or "
                "discard one on the desk's page /tokens/.",
            )
        else:
            wanted.id = secrets.token_hex(16)
        _check_room(wanted)
        wanted.folder.mkdir(mode=0o700, exist_ok=True)
        sync_folder(wanted.folder.parent)
        _take_what_is_kept(wanted)
        wanted.save()
        return wanted, earlier is None


def _is_same(one: Transfer, other: Transfer) -> bool:
    """The name, the equipment and the zone may be put right on the way."""
    return (one.case_id, one.drive_id, one.sizes) == (other.case_id, other.drive_id, other.sizes)


def _check_destination(by: HttpRequest, transfer: Transfer) -> None:
    if transfer.case.closed:
        raise RefusalError(409, "case_closed", f"Case {transfer.case_id}: {delivery.CLOSED}")
    if transfer.equipment:
        if transfer.equipment.retired:
            text = f"The equipment “{transfer.equipment}” is no longer in use. Choose another."
            raise RefusalError(409, "equipment_retired", text)
    elif transfer.drive is None:
        text = "The drive has been withdrawn. Upload the files as a new one."
        raise RefusalError(409, "drive_withdrawn", text)
    elif not delivery.may_change(by, transfer.drive):
        raise RefusalError(403, "forbidden", delivery.NOT_YOURS)


def _take_what_is_kept(transfer: Transfer) -> None:
    """What this user has sent to the case before need not travel again, unless it is damaged."""
    store, sizes = settings.DATA.store, transfer.sizes
    own = Upload.objects.filter(drive__case=transfer.case, drive__uploaded_by=transfer.user)
    for sha256, size in set(own.filter(file__in=sizes).values_list("file", "file__size_bytes")):
        if size == sizes[sha256] > transfer.offset(sha256) and store.is_intact(sha256):
            (transfer.folder / sha256).unlink(missing_ok=True)
            store.place(sha256, transfer.folder / sha256)
            transfer.acknowledged[sha256] = size
    sync_folder(transfer.folder)


def _check_room(transfer: Transfer) -> None:
    """Better said before the files are sent. For a moment the disk holds each of them twice."""
    needed = sum(2 * size - transfer.offset(sha256) for sha256, size in transfer.sizes.items())
    if shutil.disk_usage(settings.DATA.transfers).free < needed:
        raise RefusalError(507, "disk_full", disk.FULL)


def append(transfer: Transfer, sha256: str, offset: int, piece: Iterable[bytes], size: int) -> None:
    """Add `size` bytes at `offset`, which must be where the file has got to."""
    at, whole = transfer.offset(sha256), transfer.sizes[sha256]
    if offset != at:
        text = f"The desk has {at} bytes of this file. Go on from there."
        raise RefusalError(409, "wrong_offset", text, offset=at)
    if at + size > whole:
        text = f"That is more than the {whole} bytes that were announced for this file."
        raise RefusalError(413, "too_large", text, offset=at)
    if not size:
        return
    transfer.folder.mkdir(mode=0o700, exist_ok=True)
    path = transfer.folder / sha256
    with path.open("ab") as file:
        file.truncate(at)  # a piece that was cut short by a kill, or by a full disk
        file.writelines(piece)
        file.flush()
        os.fsync(file.fileno())
    if not at:
        sync_folder(transfer.folder)
        sync_folder(transfer.folder.parent)
    transfer.acknowledged[sha256] = path.stat().st_size
    transfer.touched = timezone.now()
    transfer.save(update_fields=["acknowledged", "touched"])


def finish(by: HttpRequest, transfer: Transfer) -> delivery.Delivery | None:
    """Make the drive. None if that was done before."""
    if transfer.finished:
        return None
    _check_destination(by, transfer)
    _check_whole(transfer)
    arrivals = []
    for one in transfer.files:
        with (transfer.folder / one["sha256"]).open("rb") as file:
            arrivals.append(drives.receive(one["name"], chunks(file)))
    with transaction.atomic():
        transfer.refresh_from_db()
        _check_destination(by, transfer)
        if transfer.equipment:
            result = delivery.as_new_drive(
                by, arrivals, transfer.case, transfer.equipment, transfer.name, transfer.zone
            )
        else:
            result = delivery.into_drive(by, arrivals, transfer.drive)
        transfer.finished, transfer.touched = True, timezone.now()
        transfer.drive, transfer.notices = result.drive, result.notices
        transfer.save()
    shutil.rmtree(transfer.folder, ignore_errors=True)
    return result


def _check_whole(transfer: Transfer) -> None:
    for one in transfer.files:
        if (at := transfer.offset(one["sha256"])) < one["size"]:
            text = f"{one['name']}: the desk has {at} of its {one['size']} bytes. Send the rest."
            raise RefusalError(409, "incomplete", text)
    damaged = []
    for one in {one["sha256"]: one for one in transfer.files}.values():
        path = transfer.folder / one["sha256"]
        with path.open("rb") as file:
            is_right = hashlib.file_digest(file, "sha256").hexdigest() == one["sha256"]
        if not is_right:
            del transfer.acknowledged[one["sha256"]]
            transfer.save(update_fields=["acknowledged"])
            path.unlink()
            damaged.append(one["name"])
    if damaged:
        raise RefusalError(
            422,
            "wrong_checksum",
            f"{', '.join(damaged)}: what arrived does not have the SHA-256 that was announced, "
            "and was dropped. If the logger is still writing, stop it. Then send it again.",
        )


def discard(by: HttpRequest | str, transfer: Transfer) -> None:
    """A drive that was made of it stays."""
    folder = transfer.folder
    with transaction.atomic():
        if not transfer.finished:
            names = ", ".join(one["name"] for one in transfer.files)
            detail = f"{names}, from {transfer.user.username}, at {transfer.percent} %"
            audit.record(by, "discarded an unfinished upload", detail, transfer.case)
        transfer.delete()
    shutil.rmtree(folder, ignore_errors=True)


def drop_expired() -> None:
    expired = Transfer.objects.filter(touched__lte=timezone.now() - Transfer.LIFE)
    for user_id in set(expired.values_list("user", flat=True)):
        with _lock(user_id):
            for transfer in expired.filter(user=user_id):
                discard("desk", transfer)


def tidy() -> None:
    """Before the server takes requests: remove the pieces that nothing waits for."""
    drop_expired()
    wanted = set(Transfer.objects.filter(finished=False).values_list("id", flat=True))
    for folder in settings.DATA.transfers.iterdir():
        if folder.name not in wanted:
            shutil.rmtree(folder, ignore_errors=True)
