"""The one folder that holds everything a desk knows."""

import secrets
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from analyzer.errors import InputError
from analyzer.output import write_whole
from analyzer.web.storage.store import Store


@dataclass(frozen=True)
class DataFolder:
    root: Path

    @property
    def database(self) -> Path:
        return self.root / "desk.sqlite3"

    @property
    def store(self) -> Store:
        return Store(self.root / "files", self.scratch)

    @property
    def cache(self) -> Path:
        """Results that can be computed again."""
        return self.root / "cache"

    @property
    def scratch(self) -> Path:
        return self.root / "scratch"

    @property
    def transfers(self) -> Path:
        """The pieces of unfinished uploads. Unlike the scratch, they outlast a start."""
        return self.root / "transfers"

    def create(self) -> None:
        try:
            self.root.mkdir(mode=0o700, parents=True, exist_ok=True)
            for folder in (self.store.root, self.cache, self.scratch, self.transfers):
                folder.mkdir(mode=0o700, exist_ok=True)
            self.database.touch(mode=0o600)
        except OSError as error:
            raise InputError(
                f"{self.root}: cannot be used for the desk's data ({error.strerror}). "
                "Give --data a folder that you may write to."
            ) from error

    def require_desk(self) -> None:
        if not self.database.is_file():
            raise InputError(
                f"{self.root}: holds no desk. Give --data the folder that `serve` runs on."
            )

    def unreadable(self, cause: Exception) -> InputError:
        return InputError(f"{self.database}: cannot be read ({cause}). Restore the last backup.")

    def secret_key(self) -> str:
        """Signs sessions. Without the file a new key is made, and everyone signs in again."""
        path = self.root / "secret.key"
        if not path.exists():
            write_whole(path, secrets.token_urlsafe(48).encode())
            path.chmod(0o600)
        return path.read_text()

    @contextmanager
    def workspace(self) -> Iterator[Path]:
        with tempfile.TemporaryDirectory(dir=self.scratch) as folder:
            yield Path(folder)

    @contextmanager
    def held(self) -> Iterator[None]:
        """Be the folder's only server, and clear what a killed one left half written."""
        import filelock

        self.create()
        try:
            lock = filelock.FileLock(self.root / "serve.lock").acquire(blocking=False)
        except filelock.Timeout as error:
            raise InputError(
                f"{self.root}: another desk is running on this folder. "
                "Stop it, or give --data another folder."
            ) from error
        with lock:
            shutil.rmtree(self.scratch, ignore_errors=True)
            self.create()
            yield
