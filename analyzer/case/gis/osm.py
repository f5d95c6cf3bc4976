"""OpenStreetMap's own formats, PBF and XML, bare or packed. They are read through pyogrio.

As in `ogr`, GDAL sees only a file, alone in a folder, that begins as the format does.
"""

import bz2
import gzip
import io
import lzma
import re
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import accumulate
from pathlib import Path
from typing import IO, Any
from xml.parsers import expat

from analyzer.case.gis import ogr
from analyzer.case.gis.crs import System
from analyzer.case.gis.feature import Feature, Sieve
from analyzer.errors import InputError
from analyzer.scratch import scratch_folder

SUFFIXES = (".pbf", ".osm", ".xml", ".bz2", ".gz", ".xz")

MAX_BYTES = 10_000_000_000
"""Germany comes to under half of this as PBF."""
_ALWAYS_UNPACKED_BYTES = 64_000_000
_MAX_PACKING_RATIO = 50
_BLOCK_BYTES = 1 << 20
_PBF_START = re.compile(rb"\0\0..\n\tOSMHeader", re.S)
_LARGEST_PBF_BLOCK = 1 << 25
_SIZE, _BARE, _ZLIB = 0x18, 0x0A, 0x1A  # keys in PBF: of a header, and of the block after it
_XML_START = re.compile(rb"<osm(\s[^<>]*)?>")
_OTHER_ENCODING = re.compile(rb"encoding=.(?!utf-?8|us-ascii)", re.I)
_OWN_XML_START = b'<osm version="0.6">' + b" " * 100_000
"""All that GDAL looks at to choose a driver."""
_OPENERS: dict[bytes, Any] = {b"\x1f\x8b": gzip.open, b"BZ": bz2.open, b"\xfd7": lzma.open}
_DAMAGE = (OSError, ValueError, RuntimeError, EOFError, zlib.error, lzma.LZMAError)
_FIELDS = {"lines": ["name", "highway", "other_tags"], "points": ["name", "place"]}
_AGAIN = "Download it again."


def is_extract(path: Path) -> bool:
    """By its name, or the names in a zip. A download from the map itself may have no suffix."""
    if path.suffix.lower() != ".zip":
        return path.suffix.lower() in (*SUFFIXES, "")
    try:
        with zipfile.ZipFile(path) as archive:
            return bool(_extracts_in(archive))
    except (*_DAMAGE, zipfile.BadZipFile):
        return False


def read(path: Path, place: str, sieve: Sieve) -> list[Feature]:
    """Ways and single nodes. Most tags of a way are in `other_tags`, as GDAL writes them."""
    ogr.need_pyogrio(place, "OpenStreetMap's own formats", "An export as GeoJSON is")
    import pyogrio

    degrees = System("EPSG:4326", place)
    with scratch_folder() as scratch:
        try:
            copy = _bare_copy(path, place, scratch)
        except (*_DAMAGE, zipfile.BadZipFile, expat.ExpatError, KeyError) as error:
            if getattr(error, "errno", None):  # a fault of the disk's
                raise
            raise InputError(f"{place}: is cut off or damaged. {_AGAIN}") from error
        # The quick index needs nodes in order, which only PBF is sure to have.
        options = {"USE_CUSTOM_INDEXING": "YES" if copy.suffix == ".pbf" else "NO"}
        pyogrio.set_gdal_config_options({"CPL_TMPDIR": str(scratch)})
        try:
            with ogr.reading(copy, place, _AGAIN):
                return [
                    feature
                    for layer, fields in _FIELDS.items()
                    for feature in ogr.sifted(copy, layer, fields, degrees, place, sieve, **options)
                ]
        finally:
            pyogrio.set_gdal_config_options({"CPL_TMPDIR": None})


def _extracts_in(archive: zipfile.ZipFile) -> list[zipfile.ZipInfo]:
    return [
        member
        for member in archive.infolist()
        if (name := Path(member.filename)).suffix.lower() in (".pbf", ".osm")
        and not name.name.startswith(".")
    ]


@contextmanager
def _opened(path: Path, place: str) -> Iterator[Any]:
    with path.open("rb") as file:
        start = file.read(2)
    if start != b"PK":
        with _OPENERS.get(start, open)(path, "rb") as stream:
            yield stream
        return
    with zipfile.ZipFile(path) as archive:
        members = _extracts_in(archive)
        if [x.compress_type for x in members] not in ([zipfile.ZIP_STORED], [zipfile.ZIP_DEFLATED]):
            raise InputError(f"{place}: unpack it, and name the one extract that is meant.")
        with archive.open(members[0]) as stream:
            yield stream


def _bare_copy(path: Path, place: str, scratch: Path) -> Path:
    by_ratio = max(_ALWAYS_UNPACKED_BYTES, _MAX_PACKING_RATIO * path.stat().st_size)
    with _opened(path, place) as stream:
        block = stream.read(_BLOCK_BYTES)
        if _PBF_START.match(block):
            copy = scratch / "copy.osm.pbf"
        elif root := _XML_START.search(block):
            if _OTHER_ENCODING.search(block[: root.start()]):
                raise InputError(f"{place}: is not in UTF-8, as OpenStreetMap's XML is. {_AGAIN}")
            copy, block = scratch / "copy.osm", _OWN_XML_START + block[root.end() :]
        else:
            what = (
                "is not OpenStreetMap's PBF, or its XML in UTF-8" if block.strip() else "is empty"
            )
            raise InputError(f"{place}: {what}. {_AGAIN}")
        with copy.open("wb") as file:
            while block:
                file.write(block)
                if file.tell() > min(by_ratio, MAX_BYTES):
                    raise _too_large(place)
                block = stream.read(_BLOCK_BYTES)
    # GDAL would give what lies before a fault, and say nothing.
    with copy.open("rb") as file:
        if copy.suffix == ".osm":
            expat.ParserCreate().ParseFile(file)
        elif any(total > by_ratio for total in accumulate(_unpacked_sizes(file))):
            raise _too_large(place)
    return copy


def _unpacked_sizes(pbf: IO[bytes]) -> Iterator[int]:
    """Of each block, whose checksum is tested. It follows its header, and that its own size."""
    while start := pbf.read(4):
        header = _fields(_exactly(pbf, int.from_bytes(start)))
        blob = _fields(_exactly(pbf, header[_SIZE]))
        if _BARE in blob:
            yield len(blob[_BARE])
            continue
        unpacker = zlib.decompressobj()
        yield len(unpacker.decompress(blob[_ZLIB], _LARGEST_PBF_BLOCK))
        if not unpacker.eof:
            raise ValueError("a block is too large")


def _fields(message: bytes) -> dict[int, Any]:
    """The numbers and strings of a small protocol buffer, by their keys."""
    stream, fields = io.BytesIO(message), {}
    for _ in range(4):
        if key := stream.read(1):
            number = 0
            for shift in range(0, 35, 7):
                number |= ((byte := _exactly(stream, 1)[0]) & 127) << shift
                if byte < 128:
                    break
            fields[key[0]] = _exactly(stream, number) if key[0] & 7 else number
    return fields


def _exactly(stream: IO[bytes], size: int) -> bytes:
    if size > _LARGEST_PBF_BLOCK or len(content := stream.read(size)) < size:
        raise EOFError
    return content


def _too_large(place: str) -> InputError:
    return InputError(f"{place}: unpacks to too much. Take a region's extract, as .osm.pbf.")
