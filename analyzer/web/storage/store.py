"""Files kept byte for byte under their SHA-256.

A file is on the disk before any row names it, and is never changed or removed. So a crash
cannot leave a row without its file, and a backup needs no pause.
"""

import hashlib
import os
import re
import shutil
import tempfile
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import IO

SHA256 = re.compile(r"[0-9a-f]{64}")


def chunks(file: IO[bytes]) -> Iterator[bytes]:
    return iter(lambda: file.read(1 << 20), b"")


def sync_folder(folder: Path) -> None:
    """Make a new name in `folder` outlast a power cut. Windows has no such call."""
    if os.name == "posix":
        handle = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(handle)
        finally:
            os.close(handle)


@dataclass(frozen=True)
class Store:
    root: Path
    scratch: Path
    """On the same disk as `root`."""

    def path(self, sha256: str) -> Path:
        if not SHA256.fullmatch(sha256):
            raise ValueError(f"not a SHA-256: {sha256!r}")
        return self.root / sha256[:2] / sha256

    def put(self, content: Iterable[bytes]) -> str:
        """Keep the bytes, and return their SHA-256. A damaged copy is mended by this."""
        digest = hashlib.sha256()
        with tempfile.TemporaryDirectory(dir=self.scratch) as scratch:
            part = Path(scratch, "part")
            with part.open("wb") as file:
                for chunk in content:
                    digest.update(chunk)
                    file.write(chunk)
                file.flush()
                os.fsync(file.fileno())
            path = self.path(digest.hexdigest())
            if not self.is_intact(path.name):
                path.parent.mkdir(exist_ok=True)
                part.replace(path)
        sync_folder(path.parent)
        sync_folder(self.root)
        return path.name

    def is_intact(self, sha256: str) -> bool:
        try:
            with self.path(sha256).open("rb") as file:
                return hashlib.file_digest(file, "sha256").hexdigest() == sha256
        except FileNotFoundError:
            return False

    def place(self, sha256: str, target: Path) -> None:
        """Show a kept file at `target`, for reading only: it may be the very same file."""
        link_or_copy(self.path(sha256), target)


def link_or_copy(path: Path, target: Path) -> None:
    """Terrain may be gigabytes, so a file is copied only on a disk that has no links."""
    target.parent.mkdir(parents=True, exist_ok=True)
    try:
        target.hardlink_to(path)
    except FileExistsError:
        raise
    except OSError:
        shutil.copyfile(path, target)
