"""A file's text, whether it lies bare or in a gzip file, a zip file or a workbook."""

import gzip
import io
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from pathlib import Path, PurePosixPath
from typing import IO, Any

from analyzer.errors import InputError
from analyzer.tables import foreign, limits
from analyzer.tables.decoding import Text, decode
from analyzer.tables.questions import listed

_GZIP, _ZIP, _XLS = b"\x1f\x8b", b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_OTHER_ARCHIVES = (b"7z\xbc\xaf", b"Rar!", b"\xfd7zXZ", b"BZh9", b"\x28\xb5\x2f\xfd")
_OTHER_WORKBOOKS = {"xl/workbook.bin", "content.xml"}  # .xlsb and .ods
_MAX_NESTING = 3
_BLOCK_BYTES = 1 << 20
_MEMBER_BYTES = 100_000
"""One more file to read is as much work as so many more bytes."""
_DAMAGE = (OSError, ValueError, RuntimeError, EOFError, zlib.error, zipfile.BadZipFile)

Part = tuple[str, Callable[[], Text]]
"""The name of a sheet or of a file in a zip, and how to get its text."""


def open_text(path: Path, name: str, wanted: Callable[[Text], bool]) -> Text:
    """The text of `path`. Of several sheets or zipped files: the one that is `wanted`."""
    parts = wanted_parts(read_parts(path, name), wanted)
    if len(parts) > 1:
        raise InputError(
            f"{name}: holds several sheets or files, and it is not clear which is meant. "
            f"Save the right one of {listed([label for label, _ in parts])} as a file of its own."
        )
    return parts[0][1]()


def wanted_parts(parts: list[Part], wanted: Callable[[Text], bool]) -> list[Part]:
    """Those that are `wanted`, or all if none is."""
    return [part for part in parts if len(parts) > 1 and _is_wanted(part[1], wanted)] or parts


def _is_wanted(load: Callable[[], Text], wanted: Callable[[Text], bool]) -> bool:
    try:
        return wanted(load())
    except InputError:  # a picture or the like, beside the table
        return False


def read_parts(path: Path, name: str, *, heads: bool = False) -> list[Part]:
    """With `heads`, only the first megabyte of each: enough to tell what it is."""
    foreign.refuse_closed_format(name)
    try:
        size_bytes = path.stat().st_size
        if size_bytes > limits.MAX_FILE_BYTES:
            raise InputError(
                f"{name}: is over the limit of {limits.MAX_FILE_BYTES:,} bytes. "
                "Export the drive in several files."
            )
        if not path.is_file():
            raise InputError(f"{name}: is not a file. Name the files themselves.")
        with path.open("rb") as file:
            raw = file.read(_BLOCK_BYTES)
        if len(raw) == _BLOCK_BYTES and (not heads or raw.startswith((_ZIP, _XLS))):
            raw = path.read_bytes()
    except OSError as error:
        raise InputError(f"{name}: cannot be read ({error.strerror}). Check the path.") from error
    if parts := list(_Unpacker(name, size_bytes, heads).parts(raw, "", 0)):
        return parts
    raise InputError(f"{name}: is empty. Check that it is the right file.")


def unpacked_bytes(path: Path, most_bytes: int) -> int:
    """What a file comes to out of all its containers, or more than `most_bytes` if it is that."""
    with path.open("rb") as file:
        return _count(file, most_bytes, 0)


def _count(stream: IO[bytes] | gzip.GzipFile, most_bytes: int, depth: int) -> int:
    total = 0
    with suppress(*_DAMAGE):  # said when it is read
        start = stream.read(4)
        stream.seek(0)
        if start.startswith(_GZIP) and depth <= _MAX_NESTING:
            return _count(gzip.GzipFile(fileobj=stream, mode="rb"), most_bytes, depth + 1)
        if start == _ZIP and depth <= _MAX_NESTING:
            packed = stream.read(most_bytes + 1)
            total = len(packed)
            archive = zipfile.ZipFile(io.BytesIO(packed))
            for member in archive.infolist():
                if (total := total + _MEMBER_BYTES) <= most_bytes:
                    total += _count(archive.open(member), most_bytes - total, depth + 1)
            return total
        while total <= most_bytes and (block := stream.read(_BLOCK_BYTES)):
            total += len(block)
    return total


def is_litter(path: str) -> bool:
    """What an operating system or an office program leaves behind."""
    file = PurePosixPath(path)
    names = (".DS_Store", "Thumbs.db", "desktop.ini")
    return "__MACOSX" in file.parts or file.name in names or file.name.startswith("~$")


class _Unpacker:
    """Opens one file's containers, within one budget of unpacked bytes."""

    def __init__(self, name: str, packed_bytes: int, heads: bool) -> None:
        self.name, self.heads = name, heads
        by_ratio = max(limits.ALWAYS_UNPACKED_BYTES, packed_bytes * limits.MAX_PACKING_RATIO)
        self.limit_bytes = self.left_bytes = min(limits.MAX_UNPACKED_BYTES, by_ratio)
        self.warnings: list[str] = []

    def parts(self, raw: bytes, label: str, depth: int) -> Iterator[Part]:
        place = f"{self.name}/{label}" if label else self.name
        try:
            foreign.refuse_closed_format(place)
            if depth > _MAX_NESTING or raw.startswith(_OTHER_ARCHIVES):
                raise InputError(f"{place}: this kind of archive is not read. Unpack it first.")
            if raw.startswith(_GZIP):
                unpacked = self._unpack(lambda: gzip.GzipFile(fileobj=io.BytesIO(raw)))
                yield from self.parts(unpacked, label, depth + 1)
            elif raw.startswith(_ZIP):
                yield from self._zip_parts(raw, label, place, depth)
            elif raw.startswith(_XLS):
                yield from self._sheets(raw, label)
            else:
                yield label, partial(self._text, raw, place)
        except foreign.ForeignFileError as error:
            yield label, partial(_raise, error)  # the files beside it may still be of use
        except _DAMAGE as error:
            raise InputError(
                f"{self.name}: the archive is damaged, cut off or locked with a password. "
                "Copy it again, or unpack it first."
            ) from error

    def _zip_parts(self, raw: bytes, label: str, place: str, depth: int) -> Iterator[Part]:
        archive = zipfile.ZipFile(io.BytesIO(raw))
        foreign.refuse_zipped_document(archive.namelist(), place)
        members = [m for m in archive.infolist() if not m.is_dir() and not is_litter(m.filename)]
        if len(members) > limits.MAX_ZIP_MEMBERS:
            raise InputError(
                f"{self.name}: holds more than the limit of {limits.MAX_ZIP_MEMBERS:,} files. "
                "Unpack it first."
            )
        if sum(member.file_size for member in members) > self.left_bytes:
            raise self._too_large()
        if any(m.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for m in members):
            raise InputError(f"{self.name}: this kind of zip is not read. Unpack it first.")
        if _OTHER_WORKBOOKS.intersection(archive.namelist()):
            raise InputError(
                f"{self.name}: this kind of workbook is not read. Save it as .xlsx or CSV."
            )
        if "xl/workbook.xml" in archive.namelist():
            from analyzer.tables.workbooks import check_sheet

            for member in members:
                content = self._unpack(partial(archive.open, member), whole=True)
                if b"sheetData" in content or b"<!ENTITY" in content:
                    check_sheet(content, self.name)
            yield from self._sheets(raw, label)
            return
        for member in members:
            inner = f"{label}/{member.filename}".lstrip("/")
            yield from self.parts(self._unpack(partial(archive.open, member)), inner, depth + 1)

    def _sheets(self, raw: bytes, label: str) -> Iterator[Part]:
        from analyzer.tables.workbooks import sheets_as_csv

        for sheet, data in sheets_as_csv(raw, self.name):
            yield f"{label}/{sheet}".lstrip("/"), partial(self._text, data, self.name)

    def _unpack(
        self, open_stream: Callable[[], IO[bytes] | gzip.GzipFile], *, whole: bool = False
    ) -> bytes:
        """What is large is first measured without being kept, so that a refusal costs no memory."""
        unpacked, stream = io.BytesIO(), open_stream()
        try:
            while block := stream.read1(_BLOCK_BYTES):  # type: ignore[union-attr]
                before = unpacked.tell()
                self.left_bytes -= unpacked.write(block)
                if self.left_bytes < 0:
                    raise self._too_large()
                if before < _BLOCK_BYTES <= unpacked.tell() and self.heads and not whole:
                    if not unpacked.getvalue().startswith((_ZIP, _XLS)):
                        break
                elif before < limits.ALWAYS_UNPACKED_BYTES <= unpacked.tell():
                    self._measure(open_stream(), self.left_bytes + unpacked.tell())
        except EOFError:
            self.warnings.append(f"{self.name}: the archive is cut off. Its whole rows were read.")
            return unpacked.getvalue().rpartition(b"\n")[0] + b"\n"
        return unpacked.getvalue()

    def _measure(self, stream: IO[bytes] | gzip.GzipFile, left_bytes: int) -> None:
        """A gzip file does not state its size, but any long stretch of it shows how it packs."""
        packed: Any = getattr(stream, "fileobj", None)
        since_bytes = packed_from = 0
        with suppress(EOFError):  # said when it is unpacked
            while block := stream.read(_BLOCK_BYTES):
                left_bytes, since_bytes = left_bytes - len(block), since_bytes + len(block)
                if left_bytes < 0:
                    raise self._too_large()
                if packed and since_bytes > limits.ALWAYS_UNPACKED_BYTES:
                    if since_bytes > limits.MAX_PACKING_RATIO * (packed.tell() - packed_from):
                        raise self._too_large(f"{limits.MAX_PACKING_RATIO} times its packed size")
                    since_bytes, packed_from = 0, packed.tell()

    def _text(self, raw: bytes, place: str) -> Text:
        text = decode(raw, place)
        text.name = self.name
        text.warnings += self.warnings
        return text

    def _too_large(self, limit: str = "") -> InputError:
        limit = limit or f"{self.limit_bytes:,} bytes for an archive of its size"
        return InputError(
            f"{self.name}: unpacks to more than the limit, {limit}. "
            "If it is a real log, unpack it first."
        )


def _raise(error: InputError) -> Text:
    raise error
