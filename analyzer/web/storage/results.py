"""A case's findings as the pages need them: a cache, a folder for each version of the case."""

import functools
import hashlib
import importlib.metadata
import json
import math
import shutil
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd
from django.conf import settings
from pyarrow import feather, parquet

from analyzer import resources
from analyzer.output import whole_file, write_whole

SUMMARY, PLAN_GPX, EXPORTS = "summary.json", "plan.gpx", "exports"
_READINGS = "readings"


_UNFINISHED = "unfinished"
_finishing: dict[Path, threading.Event] = {}
"""The results whose answer is published, and whose map and readings are still being written."""


@dataclass(frozen=True)
class Results:
    _folder: Path
    version: int
    summary: dict[str, Any]

    @property
    def folder(self) -> Path:
        """Once the map and the readings are in it, which is a moment after the answer."""
        if finished := _finishing.get(self._folder):
            finished.wait()
        return self._folder

    @property
    def exports(self) -> Path:
        return self._folder / EXPORTS

    @property
    def has_findings(self) -> bool:
        return "headline" in self.summary

    def table(self, name: str, *filters: tuple[str, str, Any]) -> pd.DataFrame:
        """The rows of a table of `Findings` that pass all `(column, operator, value)`."""
        if name == _READINGS:
            rows = parquet.filters_to_expression(list(filters)) if filters else None
            kept = feather.read_table(self.folder / f"{name}.arrow", memory_map=True)
            return (kept if rows is None else kept.filter(rows)).to_pandas()
        return pd.read_parquet(self._folder / f"{name}.parquet", filters=list(filters) or None)


def records(table: pd.DataFrame) -> list[dict[str, Any]]:
    """Rows for a template or JSON, with None for what is missing or infinite."""
    table = table.replace([-math.inf, math.inf], math.nan)
    return table.astype(object).where(table.notna(), None).to_dict("records")


def write_json(path: Path, content: dict[str, Any]) -> None:
    text = json.dumps(content, default=str, separators=(",", ":"), allow_nan=False)
    write_whole(path, text.encode())


def write_table(folder: Path, name: str, table: pd.DataFrame) -> None:
    with whole_file(folder / f"{name}.parquet") as path:
        table.to_parquet(path, index=False, row_group_size=100_000)


def write_readings(folder: Path, readings: pd.DataFrame) -> None:
    """As they lie in memory, which is quickest. `segment` is -1 without a vote."""
    feather.write_feather(readings, folder / f"{_READINGS}.arrow", "uncompressed")


def latest_results(case_id: int) -> Results | None:
    """The newest that there are. They may be of an earlier version of the case."""
    for folder in _versions(case_id)[:1]:
        try:
            return Results(folder, int(folder.name), json.loads((folder / SUMMARY).read_bytes()))
        except (OSError, ValueError):  # as after a power cut
            break
    return None


def results_stamp(case_id: int) -> list[int]:
    """Changes when `latest_results` does, and is quicker to get."""
    with suppress(OSError):
        return [(folder / SUMMARY).stat().st_mtime_ns for folder in _versions(case_id)[:1]]
    return []


@contextmanager
def publishing(case_id: int, version: int, written: Path) -> Iterator[Path]:
    """Make the folder `written` the results. The block adds the map and the readings to it.

    If that fails, they are taken back. The last results stay for requests under way.
    """
    target = _case_cache(case_id) / str(version)
    target.parent.mkdir(parents=True, exist_ok=True)
    (written / _UNFINISHED).touch()
    _finishing[target] = threading.Event()
    try:
        shutil.rmtree(target, ignore_errors=True)
        written.rename(target)
        yield target
        (target / _UNFINISHED).unlink()
    except BaseException:
        shutil.rmtree(target, ignore_errors=True)
        raise
    finally:
        _finishing.pop(target).set()
    older = _versions(case_id)[1:]
    for folder in [*older[1:], *(folder / EXPORTS for folder in older[:1])]:
        shutil.rmtree(folder, ignore_errors=True)


def preview_path(case_id: int, version: int) -> Path:
    return _case_cache(case_id) / f"preview-{version}.pdf"


def incoming_folder(incoming_id: int, checks: int) -> Path:
    return settings.DATA.cache / _software() / "incoming" / f"{incoming_id}-{checks}"


def logs_folder() -> Path:
    return settings.DATA.cache / _software() / "logs"


def drop_outdated() -> None:
    """At the start: what other software made, and what a killed desk left unfinished."""
    for mark in list(settings.DATA.cache.glob(f"*/*/*/{_UNFINISHED}")):
        shutil.rmtree(mark.parent, ignore_errors=True)
    for folder in settings.DATA.cache.iterdir():
        if folder.name != _software():
            shutil.rmtree(folder, ignore_errors=True)


def _case_cache(case_id: int) -> Path:
    return settings.DATA.cache / _software() / str(case_id)


def _versions(case_id: int) -> list[Path]:
    folders = _case_cache(case_id).glob("[0-9]*")
    return sorted(folders, key=lambda folder: int(folder.name), reverse=True)


@functools.cache
def _software() -> str:
    """Changes with the code, the bundled data and the libraries, even under one version number."""
    root = resources.DATA.parents[1]
    code = [path for package in ("analyzer", "predict") for path in (root / package).rglob("*.py")]
    libraries = sorted(f"{one.name} {one.version}" for one in importlib.metadata.distributions())
    digest = hashlib.sha256(repr([sys.version, libraries]).encode())
    for path in sorted([*code, *resources.DATA.rglob("*.*")]):
        digest.update(path.read_bytes())
    return digest.hexdigest()[:16]
