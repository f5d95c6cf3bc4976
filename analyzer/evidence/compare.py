"""Stated findings against recomputed ones, in substance.

The keys below are those of format 1. Wording, and keys that later releases add, are compared only
where `verbatim` is asked for, and then only where both sides have them.
"""

import csv
import io
import math
from collections import defaultdict, deque
from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import zip_longest
from typing import Any, NamedTuple

from analyzer.evidence import manifest
from analyzer.ground.naming import NAMES
from analyzer.tables.formulas import from_text

Record = dict[str, Any]

TOLERANCE_DB = 0.01
TOLERANCE_M = 0.1
TOLERANCE_DEG = 2e-6

_CASE = ("screening", "made_up", "agreement", "complainant", "synchronised")
_ANSWER = ("complaint_supported", "complaint_firm")
_CELL = ("technology", "frequency_mhz", "pci")
_ORIGIN = ("origin", "origin_basis", "station")
_FINDING = (
    "end_m", *_ORIGIN, "limit_dbuv_m", "verdict", "margin_db", "beyond_uncertainty",
    "coordination", "supports_complaint", "wrong_pci", "predicted_10_dbuv_m",
    "predicted_50_dbuv_m", "predicted_50_cluttered_dbuv_m", "lat", "lon", "firm", "road_m",
    "depth_m",
)  # fmt: skip
_OCCASION = ("start", "end", "readings")
_MEDIAN = ("median_dbuv_m", "range_m", "votes", "detected")
_COMPARISON = (
    "difference_db", "spread_db", "reduction_db", "predicted_reduction_db", "meaning",
    "measured_dbuv_m", "predicted_10_dbuv_m", "predicted_50_dbuv_m", "difference_cluttered_db",
    "predicted_10_cluttered_dbuv_m", "predicted_50_cluttered_dbuv_m",
)  # fmt: skip
_ABSENT = object()


def json_differences(content: bytes, recomputed: Record, *, verbatim: bool) -> list[str]:
    try:
        stated = manifest.strict_json(content)
        lines = list(_document(stated, recomputed))
        if verbatim and not lines:
            lines = list(_verbatim("", stated, recomputed))
    except (ValueError, TypeError, KeyError, AttributeError, OverflowError) as error:
        lines = [_unreadable(error)]
    return [f"{manifest.FINDINGS_JSON}: {line}" for line in lines]


def csv_differences(content: bytes, recomputed: bytes, *, verbatim: bool) -> list[str]:
    if content == recomputed:
        return []
    try:
        lines = []
        for name, old, new in _paired(_rows(content), _rows(recomputed)):
            keys = [key for key in old | new if key.startswith("occasion_")]
            keys = [key for key in keys if key.endswith((*_MEDIAN, "counts"))]
            keys = [*_FINDING, "made_up", "screening", "unit", *keys]
            keys += [key for key in new if verbatim and key in old and key not in keys]
            lines += _record(name, old, new, keys)
    except (ValueError, TypeError, KeyError, OverflowError, csv.Error) as error:
        lines = [_unreadable(error)]
    return [f"{manifest.FINDINGS_CSV}: {line}" for line in lines]


def name_differences(files: dict[str, bytes], recomputed: Record) -> list[str]:
    """Each name of a place or a road that is stated otherwise, in either file. It is no fault."""
    lines = []
    with suppress(ValueError, TypeError, KeyError, OverflowError, csv.Error):  # as is said apart
        document = manifest.strict_json(files[manifest.FINDINGS_JSON])
        for stated in (document["findings"], _rows(files[manifest.FINDINGS_CSV])):
            for name, old, new in _paired(stated, recomputed["findings"]):
                if old and new:
                    given = {
                        key: old[key] and from_text(str(old[key])) for key in NAMES if key in old
                    }
                    lines += _record(name, old | given, new, given)
    return list(dict.fromkeys(lines))


class Cell(NamedTuple):
    line_km: float
    technology: str
    frequency_mhz: float
    pci: int


def cell_of(finding: Record) -> Cell:
    """That of a stated finding, as the tables would have it."""
    pci = -1 if finding["pci"] is None else finding["pci"]
    return Cell(finding["line_km"], finding["technology"] or "", finding["frequency_mhz"], pci)


def own_differences(document: Record, table: bytes, recomputed: Record) -> list[str]:
    """For findings by another method: their table against them, and what no method changes."""
    lines = _record("the case", document, recomputed, _CASE)
    lines = [f"{manifest.FINDINGS_JSON}: {line}" for line in lines]
    for name, row, finding in _paired(_rows(table), document["findings"]):
        keys = [key for key in _FINDING if key in finding and key != "station"]
        for median in finding.get("occasions", ()):
            keys.append(f"occasion_{median['id']}_median_dbuv_m")
            finding = finding | {keys[-1]: median["median_dbuv_m"]}
        if _record(name, row, finding, keys):
            lines.append(f"{manifest.FINDINGS_CSV}: {name}: is not as in {manifest.FINDINGS_JSON}.")
    return lines


def _unreadable(error: Exception) -> str:
    cause = f"{error} is missing" if isinstance(error, KeyError) else str(error)
    return f"is not laid out as findings are ({cause:.100})."


def _document(old: Record, new: Record) -> Iterator[str]:
    yield from _record("the case", old, new, (*_ANSWER, *_CASE))
    yield from _record(
        "the case", _kinds(old, "blind_spots"), _kinds(new, "blind_spots"), ["blind_spots"]
    )
    method_keys = [key for key in new["method"] if key in old["method"]]
    yield from _record("method", old["method"], new["method"], method_keys)
    yield from _readings(old["readings"], new["readings"])
    yield from _lists("occasion", old["occasions"], new["occasions"], ["id"], _OCCASION)
    yield from _lists("wrong PCI", old["wrong_pcis"], new["wrong_pcis"], _CELL, _ORIGIN)
    compared = old["comparisons"], new["comparisons"]
    yield from _lists("prediction for", *compared, ("station", *_CELL), _COMPARISON)
    for name, stated, found in _paired(old["findings"], new["findings"]):
        yield from _finding(name, stated, found)


def _verbatim(place: str, old: Any, new: Any) -> Iterator[str]:
    """Everything that both have. A list that is left out is taken as an empty one."""
    if isinstance(old, dict) and isinstance(new, dict):
        for key, found in new.items():
            if key in old or isinstance(found, list):
                yield from _verbatim(f"{place}.{key}".lstrip("."), old.get(key, []), found)
    elif isinstance(old, list) and isinstance(new, list):
        for number, pair in enumerate(zip_longest(old, new, fillvalue=_ABSENT)):
            yield from _verbatim(f"{place}[{number}]", *pair)
    elif not _agree(place.rpartition(".")[2], old, new):
        yield f"{place} is stated as {_shown(old)}, recomputed as {_shown(new)}."


def _readings(old: Record, new: Record) -> Iterator[str]:
    """A reason may be reworded, so its count is compared only where both sides have it."""
    sums = [x | {"set_aside": sum(x["set_aside"].values())} for x in (old, new)]
    yield from _record("readings", sums[0], sums[1], ("total", "used", "set_aside"))
    reasons = [reason for reason in new["set_aside"] if reason in old["set_aside"]]
    if reasons:
        yield from _record("readings set aside", old["set_aside"], new["set_aside"], reasons)


def _kinds(record: Record, key: str) -> Record:
    return {key: ", ".join(sorted({remark["kind"] for remark in record[key]}))}


def _finding(name: str, old: Record, new: Record) -> Iterator[str]:
    yield from _record(name, old, new, _FINDING)
    if not (old and new):
        return
    yield from _record(name, _kinds(old, "doubts"), _kinds(new, "doubts"), ["doubts"])
    for end in (0, -1):
        stated_end, found_end = (
            dict(zip(("lon", "lat"), x["path"][end], strict=True)) for x in (old, new)
        )
        yield from _record(f"{name}, an end of its path", stated_end, found_end, ["lat", "lon"])
    for key, label in (("occasions", "occasion"), ("other_occasions", "uncounted occasion")):
        keys = (*_MEDIAN, "limit_dbuv_m")
        yield from _lists(f"{name}, {label}", old[key], new[key], ["id"], keys)
    outcomes = {outcome["choice"]: outcome for outcome in old.get("robustness", ())}
    for outcome in new.get("robustness", ()):
        if stated := outcomes.get(outcome["choice"]):
            label = f"{name}, {outcome['choice']}"
            yield from _record(label, stated, outcome, ("holds", "margin_db"))


def _paired(old: Iterable[Record], new: Iterable[Record]) -> Iterator[tuple[str, Record, Record]]:
    """Findings of one cell that start at one place on one road. One with no partner gets {}."""
    cells: dict[tuple[Any, ...], tuple[list[Record], list[Record]]] = defaultdict(lambda: ([], []))
    for side, records in enumerate((old, new)):
        for record in records:
            cells[tuple(record[key] for key in ("line_km", *_CELL)), record.get("road")][
                side
            ].append(record)
    for ((line_km, technology, frequency_mhz, pci), _), sides in cells.items():
        cell = "band power" if pci is None else f"{technology or ''} PCI {pci:g}".strip()
        line = f"the {line_km:g} km line" if line_km else "the border"
        queues = [deque(sorted(side, key=lambda record: record["start_m"])) for side in sides]
        while any(queues):
            start_m = min(queue[0]["start_m"] for queue in queues if queue)
            stated, found = (
                queue.popleft() if queue and queue[0]["start_m"] <= start_m + TOLERANCE_M else {}
                for queue in queues
            )
            name = f"{cell} on {frequency_mhz:.7g} MHz from km {start_m / 1000:.3f} of {line}"
            yield name, stated, found


def _lists(
    label: str, old: list[Record], new: list[Record], identity: Iterable[str], keys: Iterable[str]
) -> Iterator[str]:
    stated, found = ({tuple(x[key] for key in identity): x for x in side} for side in (old, new))
    if len(stated) < len(old):
        yield f"{label}: one is stated twice."
    for which in stated | found:
        name = " ".join(f"{part!s:.60}" for part in which if part is not None)
        yield from _record(f"{label} {name}", stated.get(which, {}), found.get(which, {}), keys)


def _record(name: str, old: Record, new: Record, keys: Iterable[str]) -> list[str]:
    """One line with all that differs, or none."""
    if not old or not new:
        if old:
            return [f"{name}: is stated, but the inputs do not give it."]
        return [f"{name}: the inputs give it, but it is not stated."] if new else []
    pairs = [(key, old.get(key, _ABSENT), new.get(key, _ABSENT)) for key in keys]
    parts = [
        f"{key} is stated as {_shown(stated)}, recomputed as {_shown(found)}"
        for key, stated, found in pairs
        if not _agree(key, stated, found)
    ]
    return [f"{name}: {'; '.join(parts)}."] if parts else []


def _agree(key: str, stated: Any, found: Any) -> bool:
    if type(stated) in (int, float) and type(found) in (int, float):
        return round(abs(stated - found), 9) <= _tolerance(key)
    return type(stated) is type(found) and stated == found


def _tolerance(key: str) -> float:
    if key.endswith(("_db", "_dbuv_m")) or key == "value":
        return TOLERANCE_DB
    if key in ("lat", "lon"):
        return TOLERANCE_DEG
    return TOLERANCE_M if key.endswith("_m") else 0


def _shown(value: Any) -> str:
    if value is _ABSENT or value is None:
        return "none" if value is None else "nothing"
    return str(value).lower() if isinstance(value, bool) else f"{value!r:.60}"


def _rows(content: bytes) -> Iterator[Record]:
    rows = csv.reader(io.StringIO(content.decode("utf-8-sig"), newline=""))
    names = next(rows, [])
    if len(set(names)) < len(names):
        raise ValueError("a column is given twice")
    for row in rows:
        if len(row) != len(names):
            raise ValueError(f"line {rows.line_num} has {len(row)} cells, not {len(names)}")
        yield {name: _value(name, cell) for name, cell in zip(names, row, strict=True)}


def _value(name: str, cell: str) -> Any:
    if cell in ("", "true", "false"):
        return {"true": True, "false": False}.get(cell)
    try:
        return (
            float(cell) if name not in ("station", *NAMES) and math.isfinite(float(cell)) else cell
        )
    except ValueError:
        return cell
