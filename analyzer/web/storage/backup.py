"""A desk as one zip: its database and its kept files. Safe to make while the desk runs."""

import json
import shutil
import sqlite3
import tempfile
import zipfile
import zlib
from contextlib import closing
from pathlib import Path

from analyzer.errors import InputError
from analyzer.output import whole_file
from analyzer.progress import Progress, silent
from analyzer.version import __version__
from analyzer.web.storage.data_folder import DataFolder
from analyzer.web.storage.store import chunks, sync_folder

FORMAT = 1
_LABEL = "backup.json"
_DATABASE = "desk.sqlite3"


def copy_database(source: Path, target: Path) -> None:
    """The database as it stood at one instant, whoever is writing to it."""
    target.touch(mode=0o600)
    with closing(sqlite3.connect(source)) as live, closing(sqlite3.connect(target)) as copy:
        live.backup(copy)


def write_backup(data: DataFolder, out: Path, progress: Progress = silent) -> int:
    """Returns the number of kept files: all that the database named when it was copied."""
    data.require_desk()
    if out.resolve().is_relative_to(data.root.resolve()):
        raise InputError(f"{out}: lies in the data folder. Keep the backup somewhere else.")
    with whole_file(out) as part, tempfile.TemporaryDirectory(dir=out.parent) as scratch:
        database = Path(scratch, _DATABASE)
        try:
            copy_database(data.database, database)
            _drop_sessions(database)
            hashes = _kept_files(database)
        except sqlite3.Error as error:
            raise data.unreadable(error) from error
        part.touch(mode=0o600)
        with zipfile.ZipFile(part, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
            archive.writestr(_LABEL, json.dumps({"format": FORMAT, "borderfield": __version__}))
            archive.write(database, _DATABASE)
            for done, sha256 in enumerate(hashes):
                progress("Saving files", done, len(hashes))
                if not data.store.is_intact(sha256):
                    raise InputError(
                        f"{data.store.path(sha256)}: is missing or damaged. "
                        "Put it back from the folder files/ of an earlier backup."
                    )
                archive.write(data.store.path(sha256), f"files/{sha256}")
    return len(hashes)


def restore_backup(backup: Path, data: DataFolder, progress: Progress = silent) -> int:
    """Make a new data folder, whole or not at all. Returns the number of kept files."""
    root = data.root.resolve()
    try:
        if root.exists() and any(root.iterdir()):
            raise InputError(
                f"{data.root}: is not empty, and a restore overwrites nothing. "
                "Move it away, or give --data a new folder."
            )
        root.mkdir(mode=0o700, parents=True, exist_ok=True)
        # Inside the folder, which may be a disk of its own. The database is moved in last.
        with tempfile.TemporaryDirectory(dir=root) as scratch, zipfile.ZipFile(backup) as archive:
            new = DataFolder(Path(scratch))
            count = _unpack(archive, new, progress)
            new.store.root.rename(data.store.root)
            new.database.rename(data.database)
        sync_folder(root)
    except OSError as error:
        raise InputError(
            f"{error.filename or backup}: {error.strerror or error}. "
            "Check the path, your rights to it, and the room on the disk."
        ) from error
    except (zipfile.BadZipFile, zlib.error, sqlite3.Error, EOFError, KeyError, ValueError) as error:
        raise InputError(
            f"{backup}: is damaged, or is no backup of a desk ({error}). "
            "Use a file that `borderfield backup` wrote."
        ) from error
    return count


def _unpack(archive: zipfile.ZipFile, data: DataFolder, progress: Progress) -> int:
    """No name in the zip becomes a path: each file is put under the hash of its content."""
    label = json.loads(archive.read(_LABEL))
    if not isinstance(label, dict) or label.get("format") != FORMAT:
        raise InputError(
            f"{archive.filename}: was written by a newer Borderfield. Upgrade, then restore."
        )
    data.create()
    with archive.open(_DATABASE) as source, data.database.open("wb") as target:
        shutil.copyfileobj(source, target)
    hashes = _kept_files(data.database)
    for done, sha256 in enumerate(hashes):
        progress("Restoring files", done, len(hashes))
        with archive.open(f"files/{sha256}") as source:
            if data.store.put(chunks(source)) != sha256:
                raise ValueError(f"files/{sha256} has been changed")
    return len(hashes)


def _drop_sessions(database: Path) -> None:
    """Their keys would let whoever holds the backup into the running desk."""
    with closing(sqlite3.connect(database)) as connection:
        connection.executescript("DELETE FROM django_session; VACUUM")


def _kept_files(database: Path) -> list[str]:
    with closing(sqlite3.connect(database)) as connection:
        (verdict,) = connection.execute("PRAGMA quick_check").fetchone()
        if verdict != "ok":
            raise sqlite3.DatabaseError(verdict)
        return [row[0] for row in connection.execute("SELECT sha256 FROM web_keptfile ORDER BY 1")]
