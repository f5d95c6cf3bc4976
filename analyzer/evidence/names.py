"""Names that mean the same, and stay inside the bundle, on Linux, macOS and Windows."""

import itertools
import re
import unicodedata
from dataclasses import dataclass, field
from pathlib import Path, PurePosixPath, PureWindowsPath

from analyzer.case.folder import CaseFolder

MAX_PART_BYTES = 255
MAX_NAME_BYTES = 700
MAX_DEPTH = 30

_FORBIDDEN = '<>:"/\\|?*'
_DEVICE = re.compile(r"(con|conin\$|conout\$|prn|aux|nul|(com|lpt)[0-9¹²³]) *(\..*)?", re.I)


def is_portable(name: str) -> bool:
    parts = name.split("/")
    return (
        len(parts) <= MAX_DEPTH
        and all(part == portable_part(part) for part in parts)
        and len(name.encode()) <= MAX_NAME_BYTES
    )


def portable_part(part: str) -> str:
    """The nearest name for one file that every system allows."""
    part = "".join("_" if x in _FORBIDDEN or _is_hidden(x) else x for x in part)
    if not part or part[-1] in ". ":
        part += "_"
    if _DEVICE.fullmatch(part):
        part = f"_{part}"
    return part.encode()[-MAX_PART_BYTES:].decode(errors="ignore")


def _is_hidden(character: str) -> bool:
    """Unassigned characters are let through, so that the rule is one for every Python."""
    return unicodedata.category(character) in ("Cc", "Cf", "Cs", "Zl", "Zp")


def is_absolute(name: str) -> bool:
    return bool(PureWindowsPath(name).anchor)


class Taken:
    """The names in use, as a file system that ignores case would see them."""

    def __init__(self) -> None:
        self._files: set[str] = set()
        self._folders: dict[str, str] = {}

    def take(self, name: str) -> bool:
        """Claim a file's name. False if it clashes with another file or with a folder."""
        folders = {_folded(str(x)): str(x) for x in PurePosixPath(name).parents}
        if _folded(name) in self._files or _folded(name) in self._folders:
            return False
        if any(k in self._files or self._folders.get(k, x) != x for k, x in folders.items()):
            return False
        self._files.add(_folded(name))
        self._folders |= folders
        return True

    def take_nearest(self, name: str, within: str) -> str:
        """Claim `name` if it can be had, else its base name in a numbered folder.

        The base name is kept because readers look at its ending and at a date in it.
        """
        base = portable_part(PurePosixPath(name).name)
        moved = (f"moved/{number}/{base}" for number in itertools.count(1))
        kept = [] if _folded(name).split("/")[0] == "moved" else [name]
        fitting = (x for x in itertools.chain(kept, moved) if is_portable(f"{within}/{x}"))
        return next(x for x in fitting if self.take(x))


def _folded(name: str) -> str:
    return unicodedata.normalize("NFD", unicodedata.normalize("NFD", name).upper().casefold())


@dataclass(frozen=True)
class NameList(CaseFolder):
    """Stands in for a case's folder to learn the names as they are written. It opens nothing."""

    written: list[str] = field(default_factory=list)

    def named(self, name: str, place: str) -> Path:
        self.written.append(name)
        return self.root / "file"


@dataclass(frozen=True)
class NamedFolder(CaseFolder):
    """A bundled case's folder, which calls each file what the sender's report calls it."""

    names: dict[Path, str] = field(default_factory=dict)

    def name(self, path: Path) -> str:
        return self.names.get(path) or super().name(path)
