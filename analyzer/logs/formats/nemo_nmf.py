"""Keysight Nemo's own text format: records of `TYPE,time,contexts,...`, in local time.

The layout was worked out from real files. That of NR records is not known.
"""

import math
import re
from collections import Counter
from collections.abc import Iterator

import numpy as np
import pyarrow as pa

from analyzer.errors import InputError
from analyzer.logs.clock import adopt_date, adopt_zone, clock_for
from analyzer.logs.draft import LTE, RSRP, Draft, whole_numbers
from analyzer.logs.levels import correction_warning
from analyzer.logs.options import LogOptions
from analyzer.logs.tracks.track import own_positions
from analyzer.tables.channels import arfcn_mhz
from analyzer.tables.dates import parse_dates
from analyzer.tables.decoding import Text
from analyzer.tables.header import check_line_length, lines_from
from analyzer.tables.questions import quoted
from analyzer.tables.times import Near, read_times
from analyzer.tables.zones import offset_name

NAME = "Keysight Nemo .nmf"
COLUMNS = {
    "time": "each record's, on the day of #START, in the zone of #UT",
    "lat, lon": "GPS records",
    "pci, arfcn, level": "OFDMSCAN records of the reference signal, and CELLMEAS records",
}

_START = re.compile(rb"^#(PRODUCT|FF|START),", re.MULTILINE)
_CORRECTION = re.compile(
    rb"^#(AG|CL),,,-?[0.]*[1-9][\d.]*", re.MULTILINE
)  # antenna gain, cable loss
_LTE_SYSTEMS = ("7", "8")  # FDD and TDD
_OTHER_SYSTEMS = ("1", "5", "20")  # GSM, UMTS and WLAN
_REFERENCE_SIGNAL = "1"
_NR_ADVICE = "The layout of NR records is not known: export the measurement as CSV from Nemo."


def is_nmf(text: Text) -> bool:
    return _START.search(text.data[:4096]) is not None


def read_nmf(text: Text, options: LogOptions, near: Near) -> Draft:
    text.used.add("track_gap_s")
    check_line_length(text)
    if corrected := _CORRECTION.search(text.data[:16384]):
        text.warnings.append(correction_warning(text.name, quoted(corrected[0].decode())))
    unread: Counter[str] = Counter()
    drafts = [_read_measurement(text, options, near, part, unread) for part in _measurements(text)]
    draft = Draft.joined(drafts or [Draft.of(np.empty(0))])
    if not len(draft.line):
        raise InputError(f"{text.name}: holds no LTE measurement. {_NR_ADVICE}")
    if unread:
        text.warnings.append(
            f"{text.name}: {unread.total():,} records of other systems than LTE "
            f"({', '.join(sorted(unread)[:5])}) were not read. {_NR_ADVICE}"
        )
    return draft


def _measurements(text: Text) -> Iterator[list[tuple[int, str]]]:
    """The numbered lines that matter, for each of the files that were joined into this one."""
    records: list[tuple[int, str]] = []
    for number, (end, line) in enumerate(lines_from(text.data, 0), 1):
        if line.startswith("#PRODUCT,") and records:
            yield records
            records = []
        if end == len(text.data) and not text.data.endswith(b"\n") and not line.startswith("#"):
            text.warnings.append(
                f"{text.name}, line {number}: the file is cut off in this record. "
                "The whole records before it were read."
            )
        elif line.startswith(("#UT,", "#START,", "GPS,", "OFDMSCAN,", "CELLMEAS,", "NR")):
            records.append((number, line.rstrip()))
    if records:
        yield records


def _read_measurement(
    text: Text,
    options: LogOptions,
    near: Near,
    records: list[tuple[int, str]],
    unread: Counter[str],
) -> Draft:
    clock = clock_for(text, options)
    stamps: list[str] = []
    fixes: list[tuple[int, float, float]] = []
    found: list[tuple[int, float, float, float]] = []
    misfits = []
    for row, (number, line) in enumerate(records):
        kind, stamp, contexts, *fields = [*line.split(","), "", ""]
        stamps.append(stamp)
        try:
            fields = fields[int(contexts or 0) : -2]
            if kind == "#UT":
                adopt_zone(clock, offset_name(int(fields[0])))
            elif kind == "#START":
                adopt_date(clock, parse_dates([fields[0].strip('"')], "day-first")[0])
            elif kind == "GPS":
                if fields[4:5] != ["0"]:  # no fix
                    fixes.append((row, _number(fields[1]), _number(fields[0])))
            elif kind.startswith("NR"):
                unread[kind[:20]] += 1
            elif fields[0] in _LTE_SYSTEMS:
                found += [(row, *cell) for cell in _cells(kind, fields)]
            elif fields[0] not in _OTHER_SYSTEMS:
                unread[f"{kind} of system {int(fields[0])}"] += 1
        except (ValueError, IndexError):
            misfits += [number] if kind in ("OFDMSCAN", "CELLMEAS") else []

    broken = Draft.of_misfits(misfits)
    if not found:
        return broken
    lines = np.array([number for number, _ in records])
    clock.near = lambda: fixes[0][1:] if fixes else near()
    times = read_times(pa.chunked_array([stamps]), lines, clock)
    rows, earfcn, pci, level = np.array(found).T
    rows = rows.astype(int)
    draft = Draft.of(
        lines[rows],
        time=times[rows],
        technology=np.full(len(rows), LTE),
        quantity=np.full(len(rows), RSRP),
        frequency_mhz=arfcn_mhz(earfcn),
        pci=whole_numbers(pci, 0, 503),
        level=level,
    )
    at, lat, lon = np.array(fixes).reshape(-1, 3).T
    draft.lat, draft.lon = own_positions(draft.time, times[at.astype(int)], lat, lon, options)
    return Draft.joined([draft, broken])


def _cells(kind: str, fields: list[str]) -> list[tuple[float, float, float]]:
    """EARFCN, PCI and RSRP of each cell. A record states the size of its header and its cells."""
    header = fields[2 : 2 + int(fields[1])]
    count, size, *rest = fields[2 + len(header) :]
    if not int(count or 0) or (kind == "OFDMSCAN" and header[1] != _REFERENCE_SIGNAL):
        return []
    if int(size) < 4 or not 0 < int(count) * int(size) <= len(rest):
        raise ValueError
    cells = [rest[n * int(size) : (n + 1) * int(size)] for n in range(int(count))]
    if kind == "OFDMSCAN":
        return [(_number(header[0]), _number(cell[0]), _number(cell[3])) for cell in cells]
    return [(_number(cell[2]), _number(cell[3]), _number(cell[5])) for cell in cells]


def _number(field: str) -> float:
    value = float(field or "nan")
    return value if math.isfinite(value) else math.nan
