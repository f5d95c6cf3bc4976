"""The zip itself: written the same every time, and opened as a stranger's."""

import datetime
import hashlib
import io
import stat
import struct
import zipfile
import zlib
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import IO

from analyzer.errors import InputError
from analyzer.evidence.names import Taken, is_portable
from analyzer.progress import Progress

MAX_MEMBERS = 20_000
MAX_UNPACKED_BYTES = 10_000_000_000
MAX_PACKING_RATIO = 200
"""Logs pack 5 to 50 times. Checked only beyond `ALWAYS_UNPACKED_BYTES`."""
ALWAYS_UNPACKED_BYTES = 100_000_000
MAX_INDEX_BYTES = 20_000_000
"""For the zip's own directory, and for the manifest."""

_BLOCK_BYTES = 1 << 20
_ENCRYPTED = 0x41
_ZIP_FAULTS = (
    zipfile.BadZipFile, zlib.error, struct.error, EOFError, NotImplementedError, OverflowError,
    OSError, ValueError,
)  # fmt: skip


class DamagedError(Exception):
    """A member cannot be unpacked."""


def write_zip(
    members: Mapping[str, Path], path: Path, date: datetime.date, progress: Progress
) -> None:
    day = min(max(date, datetime.date(1980, 1, 1)), datetime.date(2107, 12, 31))
    with zipfile.ZipFile(path, "w") as archive:
        for done, name in enumerate(sorted(members)):
            progress("Packing", done, len(members))
            info = zipfile.ZipInfo(name, (day.year, day.month, day.day, 0, 0, 0))
            info.create_system, info.external_attr = 3, (stat.S_IFREG | 0o644) << 16
            info.compress_type = zipfile.ZIP_DEFLATED
            info.file_size = members[name].stat().st_size
            with members[name].open("rb") as source, archive.open(info, "w") as target:
                while block := source.read(_BLOCK_BYTES):
                    target.write(block)


def add_member(path: Path, name: str, content: bytes, *, like: str) -> None:
    """With the date and the permissions of the member `like`. The others stay as they are."""
    with zipfile.ZipFile(path, "a") as archive:
        model = archive.getinfo(like)
        info = zipfile.ZipInfo(name, model.date_time)
        info.create_system, info.external_attr = model.create_system, model.external_attr
        archive.writestr(info, content, zipfile.ZIP_DEFLATED)


class Archive:
    """A zip whose names are all safe, with one budget for all that is unpacked from it."""

    def __init__(self, archive: zipfile.ZipFile, label: Path, packed_bytes: int) -> None:
        self._zip, self._label = archive, label
        by_ratio = max(ALWAYS_UNPACKED_BYTES, packed_bytes * MAX_PACKING_RATIO)
        self.limit_bytes = self._left_bytes = min(MAX_UNPACKED_BYTES, by_ratio)
        entries = archive.infolist()
        if len(entries) > MAX_MEMBERS:
            raise _refusal(label, f"it holds more than the limit of {MAX_MEMBERS:,} files")
        taken = Taken()
        for entry in entries:
            if fault := _fault(entry, taken):
                raise _refusal(label, f"{entry.orig_filename!r:.200} {fault}")
        if sum(entry.file_size for entry in entries) > self.limit_bytes:
            raise self._too_large()
        self.names = [entry.filename for entry in entries if not entry.is_dir()]

    def read_index(self, name: str) -> bytes:
        if self._zip.getinfo(name).file_size > MAX_INDEX_BYTES:
            raise _refusal(self._label, f"{name} is over the limit of {MAX_INDEX_BYTES:,} bytes")
        return b"".join(self._blocks(name))

    def unpack(self, name: str, folder: Path) -> str:
        """Write a member under `folder` as a plain file, and give its SHA-256."""
        path, digest = folder / name, hashlib.sha256()
        path.parent.mkdir(parents=True, exist_ok=True)
        with path.open("xb") as file:
            for block in self._blocks(name):
                digest.update(block)
                file.write(block)
        return digest.hexdigest()

    def sha256(self, name: str) -> str:
        digest = hashlib.sha256()
        for block in self._blocks(name):
            digest.update(block)
        return digest.hexdigest()

    def _blocks(self, name: str) -> Iterator[bytes]:
        try:
            with self._zip.open(name) as member:
                while block := member.read(_BLOCK_BYTES):
                    self._left_bytes -= len(block)
                    if self._left_bytes < 0:
                        raise self._too_large()
                    yield block
        except _ZIP_FAULTS as error:
            raise DamagedError(name) from error

    def _too_large(self) -> InputError:
        limit = f"{self.limit_bytes:,} bytes for a zip of its size"
        return _refusal(self._label, f"it unpacks to more than the limit, {limit}")


@contextmanager
def open_archive(path: Path, label: Path) -> Iterator[Archive]:
    """`label` is what messages call the file."""
    try:
        if not stat.S_ISREG(path.stat().st_mode):
            raise InputError(f"{label}: is not a file. Name the zip itself.")
        file = _ShortReads(path, label)
    except OSError as error:
        raise InputError(f"{label}: cannot be read ({error.strerror}). Check the path.") from error
    with file:
        yield Archive(_open_zip(file, label), label, path.stat().st_size)


def _open_zip(file: IO[bytes], label: Path) -> zipfile.ZipFile:
    try:
        return zipfile.ZipFile(file)
    except _ZIP_FAULTS as error:
        raise InputError(
            f"{label}: is not a zip file, or is cut off. Ask the sender for it again."
        ) from error


class _ShortReads(io.FileIO):
    """`zipfile` takes in a zip's whole directory in one read, before its entries can be counted."""

    def __init__(self, path: Path, label: Path) -> None:
        super().__init__(path)
        self._label = label

    def read(self, size: int | None = -1, /) -> bytes:
        if size is not None and size > MAX_INDEX_BYTES:
            cause = f"its list of files is over the limit of {MAX_INDEX_BYTES:,} bytes"
            raise _refusal(self._label, cause)
        return super().read(size)


def _fault(entry: zipfile.ZipInfo, taken: Taken) -> str | None:
    name = entry.orig_filename
    if not is_portable(name.removesuffix("/")) or name != entry.filename:
        return "leads outside the bundle, or is not a name that every system allows"
    if stat.S_IFMT(entry.external_attr >> 16) not in (0, stat.S_IFREG, stat.S_IFDIR):
        return "is a link or a device"
    if entry.flag_bits & _ENCRYPTED:
        return "is locked with a password"
    if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        return "is packed by another method than deflate"
    if not entry.is_dir() and not taken.take(name):
        return "clashes with another name in it"
    return None


def _refusal(label: Path, cause: str) -> InputError:
    return InputError(f"{label}: is refused, as {cause}. Do not unpack it; ask for a new bundle.")
