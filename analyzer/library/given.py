"""A case or readings that are given in memory, written out as the files that they stand for.

So they pass the same checks as files do, and a report has something to hash.
"""

import datetime
import os
import re
import shutil
import tempfile
import weakref
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import tomli_w

from analyzer import cures
from analyzer.case.case import Case, load_case
from analyzer.case.drive import Drive
from analyzer.case.folder import CaseFolder
from analyzer.errors import InputError
from analyzer.library import readings_table

_READINGS = "readings"


class Given:
    """Its files last for as long as it does, or the case that it has made."""

    def __init__(self) -> None:
        self.assumptions: list[str] = []
        self._written: Path | None = None

    def case(self, case: object, readings: pd.DataFrame | None) -> Case:
        if isinstance(case, Mapping):
            case = self._from_table(case, has_readings=readings is not None)
        elif isinstance(case, str | os.PathLike):
            case = load_case(Path(case).absolute())  # a notebook may change its folder
        if not isinstance(case, Case):
            raise InputError(
                f"The case is a {type(case).__name__}. Give its path, or a dict of its keys. "
                "A table goes after it, as readings=."
            )
        if readings is not None:
            drive = self._drive_of(readings, case)
            case = replace(case, settings=case.settings.model_copy(update={"drives": [drive]}))
        if self._written:
            weakref.finalize(case, lambda _kept_alive: None, self)
        return case

    def renamed(self, text: str) -> str:
        """With the names that the caller knows, and no temporary path."""
        text = cures.reworded(text, "python")
        if not self._written:
            return text
        text = text.replace(str(self._written / "case.toml"), "case")
        return text.replace(f"{self._written}{os.sep}", "")

    @cached_property
    def _folder(self) -> Path:
        self._written = Path(tempfile.mkdtemp(prefix="borderfield-"))
        weakref.finalize(self, shutil.rmtree, self._written, ignore_errors=True)
        return self._written

    def _from_table(self, table: Mapping[str, Any], *, has_readings: bool) -> Case:
        plain = {"format": 1} | _as_in_a_file(table, "case")
        if has_readings and isinstance(plain.get("drives"), list):
            for drive in plain["drives"]:
                if isinstance(drive, dict):
                    drive.setdefault("files", _READINGS)
        path = self._folder / "case.toml"
        path.write_bytes(tomli_w.dumps(plain).encode())
        return load_case(path, folder=CaseFolder(Path.cwd()))

    def _drive_of(self, readings: pd.DataFrame, case: Case) -> Drive:
        if not isinstance(readings, pd.DataFrame):
            raise InputError(
                f"readings is a {type(readings).__name__}. Give a pandas DataFrame, as read_log "
                "does. Files belong under the case's drives."
            )
        if not case.settings.drives:
            raise InputError(
                f"{case.path}: there is no drive, so the readings have no equipment. Give one, "
                "with at least antenna_height_m and antenna_gain_dbi."
            )
        kept = readings_table.usable_rows(readings)
        self.assumptions.append(
            f"A table of {len(kept):,} readings was judged in place of the case's logs, as "
            "measured with the first drive's equipment."
            + f" {len(readings) - len(kept):,} more came set aside."
            * (len(kept) < len(readings))
        )
        logs = [*kept.groupby("file", sort=False, dropna=False)] if "file" in kept else [("", kept)]
        paths = [self._folder / _file_name(logs, number) for number in range(len(logs))]
        for path, (_, log) in zip(paths, logs, strict=True):
            readings_table.as_a_log(log).to_csv(path, index=False, lineterminator="\n")
        return readings_table.drive_for(case.settings.drives[0], paths, kept)


def as_day(value: object, name: str) -> datetime.date | None:
    """In UTC, from a date, a time or text."""
    if isinstance(value, datetime.datetime):  # as a pandas Timestamp is
        return (value.astimezone(datetime.UTC) if value.tzinfo else value).date()
    if value is None or isinstance(value, datetime.date):
        return value
    with suppress(TypeError, ValueError):
        return datetime.date.fromisoformat(value)  # type: ignore[arg-type]
    raise InputError(f'{name} = {value!r:.60} is no date. Write it as "2026-06-01".')


def _as_in_a_file(value: Any, place: str) -> Any:
    """What TOML can hold. A key whose value is None is not given."""
    if isinstance(value, Mapping):
        given = {str(key): x for key, x in value.items() if x is not None}
        return {key: _as_in_a_file(x, f"{place}.{key}") for key, x in given.items()}
    if isinstance(value, np.generic | np.ndarray):
        return _as_in_a_file(value.tolist(), place)
    if isinstance(value, list | tuple):
        return [_as_in_a_file(x, f"{place}[{n}]") for n, x in enumerate(value, 1)]
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    try:
        tomli_w.dumps({"value": value})
    except (TypeError, ValueError):
        raise InputError(
            f"{place}: is a {type(value).__name__}. Give text, a number, a date or a path, as in "
            "a case file. A station list is the path of its file."
        ) from None
    return value


def _file_name(logs: list[tuple[Any, pd.DataFrame]], number: int) -> str:
    if len(logs) == 1:
        return f"{_READINGS}.csv"
    own = re.sub(r"[^\w-]+", "_", Path(str(logs[number][0])).stem)[:60]
    return f"{_READINGS}-{number + 1}-{own}.csv"
