"""An upload from its first request to its drive, through a connection that breaks.

Nothing is noted on this side. The desk knows an upload by its files, and says where each goes on.
"""

import hashlib
import os
import stat
import time
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any
from urllib.parse import quote

from analyzer.errors import InputError
from analyzer.progress import Progress
from analyzer.upload.desk import BrokenError, Desk, RefusedError

PATIENCE_S = 300.0
"""With no piece getting through."""
FIRST_PATIENCE_S = 10.0
"""With a desk that has not answered at all, since its address may be wrong."""

_ROOT = "/api/uploads"
_LEAST_PIECE, _FIRST_PIECE, _MOST_PIECE = 1 << 14, 1 << 18, 1 << 23
_BRISK_S, _SLOW_S = 2.0, 10.0
"""A piece counts only when it is whole, so its size follows the line."""
_LONGEST_PAUSE_S = 10.0
_MOST_SETBACKS = {"wrong_checksum": 1, "not_found": 1, "incomplete": 3, "wrong_offset": 1000}
"""Refusals after which the desk is asked where it stands: another run may be sending too."""

State = dict[str, Any]
"""An upload, as the desk describes it."""


class GaveUpError(Exception):
    """The connection stayed broken. The input is not at fault."""


@dataclass(frozen=True)
class LocalFile:
    path: Path
    size: int
    sha256: str

    def piece(self, offset: int, most: int) -> bytes:
        wanted = min(most, self.size - offset)
        try:
            with self.path.open("rb") as file:
                file.seek(offset)
                piece = file.read(wanted)
        except OSError as error:
            raise _unreadable(self.path, error) from error
        if len(piece) < wanted:
            raise InputError(f"{self.path}: has shrunk while it was sent. Send it again.")
        return piece


def look_at(path: Path) -> LocalFile:
    try:
        if not stat.S_ISREG(path.stat().st_mode):
            raise InputError(f"{path}: is no file. Name the logs themselves, as in logs/*.csv")
        with path.open("rb") as file:
            sha256 = hashlib.file_digest(file, "sha256").hexdigest()
            size = file.tell()
    except OSError as error:
        raise _unreadable(path, error) from error
    if not size:
        raise InputError(f"{path}: is empty. Leave it out, or export it again.")
    return LocalFile(path, size, sha256)


def _unreadable(path: Path, error: OSError) -> InputError:
    return InputError(f"{path}: cannot be read ({error.strerror}). Check the path and your rights.")


class Sender:
    def __init__(
        self, desk: Desk, files: Sequence[LocalFile], progress: Progress, say: Callable[[str], None]
    ) -> None:
        self._desk, self._files, self._progress, self._say = desk, files, progress, say
        self._path: str | None = None
        self._piece_bytes = _FIRST_PIECE
        self._failures, self._failing_since = 0, 0.0

    def send(self, destination: Mapping[str, Any], patience_s: float | None = None) -> State:
        """Returns once the files are kept."""
        setbacks = dict(_MOST_SETBACKS)
        while True:
            try:
                return self._go_on(self._standing(destination))
            except BrokenError as error:
                self._wait(error, patience_s)
            except RefusedError as error:
                if not setbacks.get(error.code):
                    raise
                setbacks[error.code] -= 1
                self._path = None if error.code == "not_found" else self._path

    def once_read(self, state: State, wait_s: float) -> State:
        """The upload when its drive has been read, or else as it stands after that time."""
        deadline = time.monotonic() + wait_s
        while (state["drive"] or {}).get("state") == "reading" and time.monotonic() < deadline:
            self._progress("The desk is reading it", 0, 1)
            time.sleep(0.25)
            try:
                state = self._desk.ask("GET", _path_of(state))
            except (BrokenError, InputError):  # the files are kept all the same
                break
        return state

    def _standing(self, destination: Mapping[str, Any]) -> State:
        if self._path:
            return self._desk.ask("GET", self._path)
        files = [
            {"name": _name(one.path), "size": one.size, "sha256": one.sha256} for one in self._files
        ]
        state = self._desk.ask("POST", _ROOT, {**destination, "files": files})
        self._path, self._failures = _path_of(state), 0
        there, whole = (sum(file[key] for file in state["files"]) for key in ("offset", "size"))
        if 0 < there < whole:
            self._say(f"Resuming: the desk has {there:,} of {whole:,} bytes.")
        return state

    def _go_on(self, state: State) -> State:
        offsets = {file["sha256"]: file["offset"] for file in state["files"]}
        whole = sum({one.sha256: one.size for one in self._files}.values())
        for file in self._files:
            while (offset := offsets[file.sha256]) < file.size:
                self._progress(f"Sending {_name(file.path)}", sum(offsets.values()), whole)
                offsets[file.sha256] += self._send_piece(file, offset)
        self._progress("Storing", whole, whole)
        return self._desk.ask("POST", _path_of(state))

    def _send_piece(self, file: LocalFile, offset: int) -> int:
        piece, start = file.piece(offset, self._piece_bytes), time.monotonic()
        self._desk.send_piece(f"{self._path}/{file.sha256}", offset, piece)
        taken_s = time.monotonic() - start
        if taken_s < _BRISK_S and len(piece) == self._piece_bytes and not self._failures:
            self._piece_bytes = min(2 * self._piece_bytes, _MOST_PIECE)
        elif taken_s > _SLOW_S:
            self._halve_pieces()
        self._failures = 0
        return len(piece)

    def _halve_pieces(self) -> None:
        self._piece_bytes = max(self._piece_bytes // 2, _LEAST_PIECE)

    def _wait(self, error: BrokenError, patience_s: float | None) -> None:
        if patience_s is None:
            patience_s = PATIENCE_S if self._path else FIRST_PATIENCE_S
        if not self._failures:
            self._failing_since = time.monotonic()
        left_s = self._failing_since + patience_s - time.monotonic()
        if left_s <= 0:
            raise self._giving_up(error) from error
        if not self._failures:
            self._say(f"No answer from the desk ({error}). Trying for {patience_s:g} s more.")
        self._halve_pieces()
        time.sleep(min(0.25 * 2 ** min(self._failures, 10), _LONGEST_PAUSE_S, left_s))
        self._failures += 1

    def _giving_up(self, error: BrokenError) -> Exception:
        if self._path is None:
            return InputError(
                f"--desk {self._desk.url}: does not answer ({error}). "
                "Check the address and the network, or wait longer with --patience."
            )
        return GaveUpError(
            f"{self._desk.url}: no longer answers ({error}). What has arrived is safe. "
            "Run the same command again, and it goes on from there."
        )


def _path_of(state: State) -> str:
    """Made here, so that no answer can lead the token elsewhere."""
    return f"{_ROOT}/{quote(str(state['id']), safe='')}"


def _name(path: Path) -> str:
    return os.fsencode(path.name).decode(errors="replace")
