"""Stage 1: every log of every drive, as one readings table."""

import hashlib
from collections import Counter
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa

from analyzer.case.case import Case
from analyzer.case.drive_files import drive_files, untaken_warnings
from analyzer.errors import InputError
from analyzer.findings import Input
from analyzer.logs import read_log
from analyzer.logs.draft import SET_ASIDE
from analyzer.logs.options import idle_warnings
from analyzer.logs.readings import COLUMNS, NONE, SELDOM_LOGGED, Log
from analyzer.method.ledger import Gathered, Notes, column, with_columns
from analyzer.progress import Progress

_HEAD_BYTES = 65_536
_BYTES_A_READING, _MOST_ROOM = 50, 12_000_000

Job = tuple[int, Path, list[Path]]
"""A drive's index, one of its logs, and its tracks."""


def read_drives(case: Case, notes: Notes, progress: Progress) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The readings, log after log, and the table of logs."""
    if not case.settings.drives:
        raise InputError(f"{case.path}: there is no drive. Add a [[drives]] table with its logs.")
    jobs: list[Job] = []
    for index in range(len(case.settings.drives)):
        files = drive_files(case, index)
        jobs += [(index, path, files.tracks) for path in files.logs]
        notes.inputs += [Input("log", case.folder.name(path), path) for path in files.logs]
        notes.inputs += [Input("track", case.folder.name(path), path) for path in files.tracks]
        notes.own_warnings += files.warnings
    notes.own_warnings += untaken_warnings(case)
    jobs = _without_barred_files(jobs, case)

    size_bytes = sum(path.stat().st_size for _, path, _ in jobs if path.is_file())
    gathered, rows = Gathered(room=min(size_bytes // _BYTES_A_READING, _MOST_ROOM)), []
    used: dict[int, set[str]] = {}
    for done, (index, path, tracks) in enumerate(jobs):
        progress("Reading logs", done, len(jobs))
        log = _read(case, index, path, tracks)
        notes.warnings += log.warnings
        used.setdefault(index, set()).update(log.used)
        times = log.readings["time"]
        name = case.folder.name(path)
        rows.append((name, index, log.format, len(times), times.min(), times.max()))
        gathered.add({name: column(log.readings, name) for name in COLUMNS})
        del log, times
    pa.default_memory_pool().release_unused()
    for index, options in used.items():
        if not (drive := case.settings.drives[index]).exclude:
            name = case.drive_name(index)
            notes.own_warnings += idle_warnings(name, drive, options, tracks=bool(drive.track))
    logs = pd.DataFrame(rows, columns=["file", "drive", "format", "total", "start", "end"])
    logs["content"] = _first_with_same_bytes([path for _, path, _ in jobs])

    file = pd.Categorical(logs["file"])
    total = logs["total"].to_numpy()
    readings = with_columns(
        _table(gathered),
        file=pd.Categorical.from_codes(np.repeat(file.codes, total), dtype=file.dtype),
        drive=np.repeat(logs["drive"].to_numpy(np.int16), total),
    )
    return readings, logs


def log_rows(logs: pd.DataFrame) -> list[slice]:
    """Where each log's readings stand in the readings table."""
    ends = logs["total"].cumsum()
    return [
        slice(int(end - total), int(end)) for end, total in zip(ends, logs["total"], strict=True)
    ]


def _without_barred_files(jobs: list[Job], case: Case) -> list[Job]:
    """A file that one drive excludes, or puts at another height, counts under no other drive."""
    drives = case.settings.drives
    barred = [bool(drive.exclude) or not case.at_required_height(drive) for drive in drives]
    files = {path.resolve() for index, path, _ in jobs if barred[index]}
    return [job for job in jobs if barred[job[0]] or job[1].resolve() not in files]


def _read(case: Case, index: int, path: Path, tracks: list[Path]) -> Log:
    drive = case.settings.drives[index]
    try:
        return read_log(path, drive, tracks=tracks, name=case.folder.name(path))
    except InputError as error:
        if not drive.exclude:
            raise
        empty = pd.DataFrame({name: pd.Series(dtype=dtype) for name, dtype in COLUMNS.items()})
        return Log("unread", empty, warnings=[f"An excluded drive could not be read. {error}"])


def _table(gathered: Gathered) -> pd.DataFrame:
    columns: dict[str, Any] = dict(gathered.columns)
    columns["time"] = pd.DatetimeIndex(columns["time"].view("datetime64[us]"), tz="UTC", copy=False)
    for name, kind in (COLUMNS | {"set_aside": SET_ASIDE}).items():
        if isinstance(kind, pd.CategoricalDtype):
            columns[name] = pd.Categorical.from_codes(columns[name], dtype=kind)
    for name in SELDOM_LOGGED:  # a column that no log has takes no memory
        blank = columns[name][:1].copy()
        if (np.isnan(columns[name]) if blank.dtype.kind == "f" else columns[name] == NONE).all():
            columns[name] = np.broadcast_to(blank, columns[name].shape)
    return pd.DataFrame(columns, copy=False)


def _first_with_same_bytes(paths: list[Path]) -> list[int]:
    """Only files that begin alike are read to their ends."""
    heads = [_digest(path, whole=False) for path in paths]
    alike = Counter(heads)
    first: dict[object, int] = {}
    return [
        first.setdefault(_digest(path, whole=True) if alike[head] > 1 else head, index)
        for index, (path, head) in enumerate(zip(paths, heads, strict=True))
    ]


def _digest(path: Path, *, whole: bool) -> bytes | Path:
    try:
        with path.open("rb") as file:
            digest = (
                hashlib.file_digest(file, "sha256")
                if whole
                else hashlib.sha256(file.read(_HEAD_BYTES))
            )
    except OSError:  # of an excluded drive: the others have been read
        return path
    return digest.digest()
