"""Where a tile's bytes are: in a file of their own, in a gzip file, or in a zip."""

import gzip
import zipfile
import zlib
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path, PurePosixPath

from predict.errors import PredictionError

MAX_UNPACKED_BYTES = 500_000_000
"""For one tile that has to be held whole: a packed one, or an ASCII grid."""
MAX_MEMBERS = 5_000

_DAMAGE = (OSError, EOFError, RuntimeError, ValueError, KeyError, zlib.error, zipfile.BadZipFile)


@dataclass(frozen=True, order=True)
class Source:
    path: Path
    member: str = ""
    """Its name inside `path`, if that is a zip."""

    def __str__(self) -> str:
        return f"{self.path}/{self.member}" if self.member else str(self.path)

    @property
    def is_packed(self) -> bool:
        return bool(self.member) or self.path.suffix.lower() == ".gz"

    @property
    def name(self) -> str:
        """That of the tile itself, once unpacked."""
        if self.member:
            return PurePosixPath(self.member).name
        return self.path.stem if self.is_packed else self.path.name

    @property
    def suffix(self) -> str:
        return PurePosixPath(self.name).suffix.lower()

    @property
    def stamp(self) -> tuple[int, int]:
        """Changes with the file, so that a long-running server sees an edit."""
        try:
            status = self.path.stat()
        except OSError as error:
            raise PredictionError(f"{self}: cannot be read. Check the file.") from error
        return status.st_size, status.st_mtime_ns

    def size_bytes(self) -> int:
        return len(self.content()) if self.is_packed else self.stamp[0]

    def head(self, size_bytes: int) -> bytes:
        return _read(self, size_bytes)

    def content(self) -> bytes:
        return _content(self, self.stamp)


def sources_in(path: Path) -> list[Source]:
    """The file itself, or each file in it if it is a zip."""
    if path.suffix.lower() != ".zip":
        return [Source(path)]
    try:
        with zipfile.ZipFile(path) as archive:
            names = [x.filename for x in archive.infolist() if not x.is_dir()]
    except _DAMAGE as error:
        raise _damaged(path) from error
    if len(names) > MAX_MEMBERS:
        raise PredictionError(f"{path}: holds over {MAX_MEMBERS:,} files. Unpack it.")
    return [Source(path, name) for name in sorted(names) if "__MACOSX" not in name]


@lru_cache(maxsize=2)
def _content(source: Source, stamp: tuple[int, int]) -> bytes:
    content = _read(source, MAX_UNPACKED_BYTES + 1)
    if len(content) > MAX_UNPACKED_BYTES:
        raise PredictionError(
            f"{source}: is over {MAX_UNPACKED_BYTES:,} bytes, too much to be held whole. "
            "Give it as a GeoTIFF that is not packed."
        )
    return content


def _read(source: Source, most_bytes: int) -> bytes:
    try:
        if not source.member:
            with gzip.open(source.path) if source.is_packed else source.path.open("rb") as file:
                return file.read(most_bytes)
        with zipfile.ZipFile(source.path) as archive:
            if archive.getinfo(source.member).compress_type > zipfile.ZIP_DEFLATED:
                raise PredictionError(f"{source.path}: this kind of zip is not read. Unpack it.")
            with archive.open(source.member) as member:
                return member.read(most_bytes)
    except PredictionError:
        raise
    except _DAMAGE as error:
        raise _damaged(source.path) from error


def _damaged(path: Path) -> PredictionError:
    return PredictionError(
        f"{path}: cannot be read: it is damaged, cut short or locked. Unpack or download it again."
    )
