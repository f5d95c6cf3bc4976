"""Which files make up a GIS file: a shapefile's companions, and the members of a zip."""

import os
import shutil
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path, PurePosixPath

from analyzer.errors import InputError
from analyzer.scratch import scratch_folder

_ZIPS = (".zip", ".kmz")
_BARE = (".geojson", ".json", ".shp", ".gpkg", ".kml")
SUFFIXES = (*_BARE, *_ZIPS)
COMPANIONS = (".shx", ".dbf", ".prj", ".cpg")

MAX_TEXT_BYTES = 64_000_000
MAX_BYTES = 2_000_000_000
_ALWAYS_UNPACKED_BYTES = 64_000_000
_MAX_PACKING_RATIO = 30
_MAX_ZIPPED_FILES = 100
_DAMAGE = (ValueError, RuntimeError, EOFError, zlib.error, zipfile.BadZipFile)


def files_of(path: Path) -> list[Path]:
    """The file, then those beside it that are read with it."""
    if path.suffix.lower() != ".shp":
        return [path]
    found = [path]
    for suffix in COMPANIONS:
        spellings = (path.with_suffix(suffix), path.with_suffix(suffix.upper()))
        found += [x for x in spellings if os.path.isfile(x)][:1]  # noqa: PTH113 - never raises
    return found


@contextmanager
def unpacked(
    path: Path, is_wanted: Callable[[str], bool] = bool
) -> Iterator[list[tuple[Path, str]]]:
    """The file itself, or the wanted GIS files in a zip; each with what a message calls it."""
    if path.suffix.lower() in COMPANIONS:
        raise InputError(f"{path}: is part of a shapefile. Name {path.stem}.shp.")
    if path.suffix.lower() not in _ZIPS:
        yield [(path, str(path))]
        return
    with scratch_folder() as scratch:
        try:
            with zipfile.ZipFile(path) as archive:
                files = _unpack(archive, path, scratch, is_wanted)
        except _DAMAGE as error:
            raise InputError(
                f"{path}: the archive is damaged, cut off or locked with a password. "
                "Copy it again, or unpack it first."
            ) from error
        yield files


def _unpack(
    archive: zipfile.ZipFile, path: Path, scratch: Path, is_wanted: Callable[[str], bool]
) -> list[tuple[Path, str]]:
    """Under names of our own. A .json in a zip is taken for metadata."""
    members = {
        name: member
        for member in archive.infolist()
        if (name := PurePosixPath(member.filename)).suffix.lower() in (*_BARE, *COMPANIONS)
        and name.suffix.lower() != ".json"
        and not name.name.startswith(".")
        and is_wanted(name.stem)
    }
    most_bytes = max(_ALWAYS_UNPACKED_BYTES, _MAX_PACKING_RATIO * path.stat().st_size)
    if (
        len(members) > _MAX_ZIPPED_FILES
        or sum(x.file_size for x in members.values()) > min(most_bytes, MAX_BYTES)
        or {x.compress_type for x in members.values()} - {zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED}
    ):
        raise InputError(
            f"{path}: holds too much, or is packed in a way that is not read. "
            "Unpack it, and name the one file that is meant."
        )
    files = []
    numbers: dict[str, int] = {}
    for name, member in members.items():
        number = numbers.setdefault(str(name.with_suffix("")).lower(), len(numbers))
        file = scratch / f"{number}{name.suffix.lower()}"
        with archive.open(member) as packed, file.open("wb") as copy:
            shutil.copyfileobj(packed, copy)
        if file.suffix in _BARE:
            files.append((file, f"{path}/{str(name)!r:.100}".replace("'", "")))
    if not files:
        raise InputError(
            f"{path}: holds no shapefile, GeoPackage, KML or GeoJSON. Check that it is the right "
            "file."
        )
    return files
