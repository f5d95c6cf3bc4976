"""Taking files in: what is kept, and under which name a case folder shows it."""

import re
import unicodedata
from collections.abc import Collection, Iterable
from pathlib import Path, PureWindowsPath

from django.conf import settings

from analyzer.web.models import KeptFile
from analyzer.web.storage.store import chunks

_MAX_NAME_BYTES = 120
_DEVICE = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\.|$)", re.IGNORECASE)


def keep(content: Iterable[bytes]) -> KeptFile:
    store = settings.DATA.store
    sha256 = store.put(content)
    size = {"size_bytes": store.path(sha256).stat().st_size}
    return KeptFile.objects.get_or_create(sha256=sha256, defaults=size)[0]


def keep_file(path: Path) -> KeptFile:
    with path.open("rb") as file:
        return keep(chunks(file))


def safe_name(name: str) -> str:
    """A name that is one plain file on every system, and neither a pattern nor an option."""
    name = unicodedata.normalize("NFC", PureWindowsPath(name).name)
    name = re.sub(r"[^\w.+ -]", "_", name)
    name = name.encode()[-_MAX_NAME_BYTES:].decode(errors="ignore")  # the end tells the kind
    name = name.lstrip(".+- ").rstrip(". ") or "file"
    return f"_{name}" if _DEVICE.match(name) else name


def free_path(folder: str, name: str, taken: Collection[str]) -> str:
    """A path in `folder` that is not `taken`, also where letter case is ignored."""
    used = {path.casefold() for path in taken}
    path, copies = f"{folder}/{safe_name(name)}", 1
    while path.casefold() in used:
        copies += 1
        path = f"{folder}/{copies}-{safe_name(name)}"
    return path
