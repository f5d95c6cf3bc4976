"""Levels that a logger writes beside a GPS receiver's NMEA sentences, or on lines between them.

The file is rewritten as a table, line for line, in which a row has the time and the position of
its own sentence or of the last one above it.
"""

import re
from itertools import islice
from typing import NamedTuple

import numpy as np

from analyzer.logs.dialect import ROW_COLUMNS
from analyzer.logs.layout import role_of
from analyzer.logs.tracks.nmea import STAMP, Fix, each_fix
from analyzer.tables.decoding import Text
from analyzer.tables.header import SPACES, Header, lines_from, split
from analyzer.tables.names import column, key_of
from analyzer.tables.numbers import number_and_unit

NAME = "NMEA sentences with levels"

_FIELD = r",[^,$*\s;]*"
_SENTENCE = re.compile(
    rf'"?[$!](?:[A-Z]{{4,6}},[^$*]*\*[0-9A-Fa-f]{{2}}|..GGA(?:{_FIELD}){{14}}'
    rf'|..RMC(?:{_FIELD}){{11}}(?:,[A-Z]?(?![-\d])){{0,2}}|[A-Z]{{4,6}},[^$\s;]*)"?'
)
_MARK = "$"
_VALUE = re.compile(
    r"(?:([A-Za-z][\w()/-]*) ?[=: ] ?)?(?<![\d.:])([-−]?\d+(?:\.\d+)?(?![\d:])(?: ?dB\S*| ?V/m)?)"
)
_OF_THE_SENTENCE = set(ROW_COLUMNS) - {"accuracy_m", "speed_kmh", "speed_m_s"}
_SAMPLE_LINES = 300
_FIX_LASTS_LINES = 30
_LONGEST_LINE, _MOST_COLUMNS = 2000, 100


class _Names(NamedTuple):
    """The lines above the first sentence, and the names in the last of them, if it is a header."""

    preamble: list[str]
    cells: list[str]
    separator: str


def has_levels(text: Text) -> bool:
    """For a file of NMEA sentences."""
    names = _names(text)
    lines = [line for _, line in islice(lines_from(text.data, 0), _SAMPLE_LINES)]
    lines = lines[len(names.preamble) :]
    rows = [_beside(line, names) for line in lines]
    fixes = max(sum(f"{kind}," in line for line in lines) for kind in ("GGA", "RMC"))
    return any(
        4 * len(cells) > fixes and _are_levels(name, cells)
        for name, cells in _columns(rows).items()
    )


def as_table(text: Text) -> Header:
    """Rewrite `text` as the rows of a table, and give that table's header."""
    names = _names(text)
    fixes: dict[int, Fix] = {fix.line: fix for fix in each_fix(text)}
    lines = [line for _, line in lines_from(text.data, 0)]
    rows = [_beside(x, names) if n >= len(names.preamble) else [] for n, x in enumerate(lines)]
    columns = _columns(rows)
    fullest = max(map(len, columns.values()))
    kept = [name for name, cells in columns.items() if 100 * len(cells) >= fullest][:_MOST_COLUMNS]
    unnamed = [name for name in kept if name[0] == "#" and _are_levels(name, columns[name])]
    titles = ["level" if [name] == unnamed else name.replace("#", "value ") for name in kept]

    table, last = [], None
    for number, row in enumerate(rows, 1):
        last = fixes.get(number, None if re.search("GGA,|RMC,", lines[number - 1]) else last)
        is_placed = last and last.lat is not None and number - last.line <= _FIX_LASTS_LINES
        place = [last.time, str(last.lat), str(last.lon)] if last and is_placed else [""] * 3
        cells = dict(row)
        table.append("\t".join([*place, *(cells.get(name, "") for name in kept)]) if row else "")
    text.data = "".join(f"{line}\n" for line in table).encode()
    header = [column(index, name) for index, name in enumerate(["time", "lat", "lon", *titles])]
    return Header(header, "\t", max(len(names.preamble), 1), names.preamble, [], 0, 1)


def _names(text: Text) -> _Names:
    preamble: list[str] = []
    for _, line in islice(lines_from(text.data, 0), _SAMPLE_LINES):
        masked = _SENTENCE.sub(_MARK, line)
        if masked != line and not line.startswith("#"):
            filled = [above for above in preamble if above.strip()]
            separator = next((x for x in "\t;," if x in masked), SPACES)
            row, above = split(masked, separator) or [], "".join(filled[-1:]).lstrip("# ")
            cells = split(above, separator) or []
            is_header = 1 < len(row) <= len(cells) and not re.search(r"-\d|\d[.:]\d", above)
            is_header &= len(row) == len(cells) or separator != SPACES
            return _Names(preamble, cells if is_header else [], separator)
        preamble.append(line)
    return _Names([], [], SPACES)


def _beside(line: str, names: _Names) -> list[tuple[str, str]]:
    """The values of a line that are in no sentence, by their names; `#1` where they have none."""
    masked = "" if line.startswith("#") else _SENTENCE.sub(_MARK, line[:_LONGEST_LINE])
    cells = [cell.strip() for cell in split(masked, names.separator) or []]
    if names.cells and _MARK in cells:
        # A header may name each field of a sentence, so names are counted from both ends.
        before, after = cells.index(_MARK), cells[::-1].index(_MARK)
        pairs = [*zip(names.cells[:before], cells, strict=False)]
        pairs += zip(
            names.cells[len(names.cells) - after :], cells[len(cells) - after :], strict=False
        )
    else:
        found = _VALUE.findall(STAMP.sub(" ", masked))
        pairs = [(name or f"#{n}", value) for n, (name, value) in enumerate(found, 1)]
    return [
        (name.strip(), cell.replace("\t", " "))
        for name, cell in pairs
        if cell and key_of(name) and role_of(column(0, name).key) not in _OF_THE_SENTENCE
    ]


def _columns(rows: list[list[tuple[str, str]]]) -> dict[str, list[str]]:
    columns: dict[str, list[str]] = {}
    for row in rows:
        for name, cell in row:
            columns.setdefault(name, []).append(cell)
    return columns


def _are_levels(name: str, cells: list[str]) -> bool:
    """By their name or their unit, else by their size: a counter only rises."""
    parsed = [number_and_unit(cell) for cell in cells[:_SAMPLE_LINES]]
    numbers = np.array([number for number, _ in parsed if not np.isnan(number)])
    if not numbers.size:
        return False
    if role_of(column(0, name).key) == "level" or any(unit for _, unit in parsed):
        return True
    median = np.median(numbers)
    return bool(-160 <= median <= -20 or (name[0] == "#" and 0 < median < 160 and _varies(numbers)))


def _varies(numbers: np.ndarray) -> bool:
    return bool(4 * (np.diff(numbers) < 0).sum() >= len(numbers))
