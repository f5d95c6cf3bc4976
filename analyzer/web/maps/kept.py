"""What an analysis keeps for its map: its tables and its case folder, with nothing worked out.

All else is left to the first request.
"""

import json
import threading
from collections import OrderedDict
from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, TypeVar

import pandas as pd
import pyarrow as pa
from pyarrow import feather

from analyzer.case.case import Case, load_case
from analyzer.findings import CELL, Findings
from analyzer.geometry.roads import Roads
from analyzer.web.storage.store import link_or_copy

_FOLDER, _CASE, _DRIVES = "map", "case", "drives.json"
_WHOLE = ("logs", "occasions", "steps", "misses", "segments", "findings", "medians", "stretches")
_IN_PART = {
    "readings": [
        *("time", "lat", "lon", *CELL, "quantity", "level", "field_dbuv_m"),
        *("occasion", "drive", "file", "line", "set_aside", "standing"),
    ],
    "votes": ["step_row", "pci", "field_dbuv_m", "reading"],
}
_MOST_OPEN, _MOST_READINGS_OPEN, _MOST_REMEMBERED = 8, 4_000_000, 12

T = TypeVar("T")


@dataclass(eq=False)
class KeptMap:
    case: Case
    findings: Findings | None
    drive_ids: list[int]
    """For each of the case's drives, the desk's drive that it came from."""
    _remembered: OrderedDict[Hashable, Any] = field(default_factory=OrderedDict)
    _lock: threading.RLock = field(default_factory=threading.RLock)

    def tables_of(self, drive_id: int) -> list[int]:
        return [index for index, own in enumerate(self.drive_ids) if own == drive_id]

    def once(self, work: Callable[..., T], *choices: Hashable) -> T:
        """`work(self, *choices)`, remembered for the next views."""
        key = work, choices
        with self._lock:
            if key not in self._remembered:
                self._remembered[key] = work(self, *choices)
            self._remembered.move_to_end(key)
            while len(self._remembered) > _MOST_REMEMBERED:
                self._remembered.popitem(last=False)
            return self._remembered[key]


def write_map(case: Case, findings: Findings | None, drive_ids: list[int], results: Path) -> None:
    folder = results / _FOLDER
    logs = {x.path for x in findings.inputs if x.role in ("log", "track")} if findings else ()
    for path in case.folder.root.rglob("*"):
        if path.is_file() and path not in logs:
            link_or_copy(path, folder / _CASE / path.relative_to(case.folder.root))
    (folder / _DRIVES).write_text(json.dumps(drive_ids))
    if findings:
        tables = {name: getattr(findings, name) for name in _WHOLE}
        tables |= {name: _uncopied(getattr(findings, name), x) for name, x in _IN_PART.items()}
        for name, table in (tables | {"roads": findings.roads.vertices}).items():
            feather.write_feather(table, folder / f"{name}.arrow", "uncompressed", None, 1 << 30)


def _uncopied(table: pd.DataFrame, columns: list[str]) -> pa.Table:
    """NaN stays NaN, which spares a search for it."""
    return pa.table(
        {x: pa.array(table[x], from_pandas=table[x].dtype.kind != "f") for x in columns}
    )


_open: OrderedDict[tuple[Path, int], KeptMap] = OrderedDict()
_opening = threading.Lock()


def reopen(results: Path) -> KeptMap:
    """The maps that were looked at last stay in memory. `FileNotFoundError` if it is gone."""
    folder = results / _FOLDER
    key = folder, (folder / _DRIVES).stat().st_mtime_ns
    with _opening:
        if key not in _open:
            _open[key] = _read(folder)
        _open.move_to_end(key)
        while len(_open) > _MOST_OPEN or _readings_in_the_others() > _MOST_READINGS_OPEN:
            _open.popitem(last=False)
        return _open[key]


def _readings_in_the_others() -> int:
    return sum(len(x.findings.readings) for x in list(_open.values())[:-1] if x.findings)


def _read(folder: Path) -> KeptMap:
    def table(name: str) -> pd.DataFrame:
        return feather.read_table(folder / f"{name}.arrow").to_pandas(split_blocks=True)

    case, findings = load_case(folder / _CASE, confined=True), None
    if (folder / "readings.arrow").exists():
        tables: dict[str, Any] = {name: table(name) for name in (*_WHOLE, *_IN_PART)}
        findings = Findings(case, False, (), roads=Roads(table("roads")), **tables)
    return KeptMap(case, findings, json.loads((folder / _DRIVES).read_bytes()))
