"""A table's header, its dialect, and which column is what."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache

from analyzer.errors import InputError
from analyzer.lists import first_few
from analyzer.logs.dialect import CELL_COLUMNS, ROW_COLUMNS, Dialect
from analyzer.logs.finder import Finder
from analyzer.logs.formats import DIALECTS
from analyzer.logs.formats.plain import COMMON, OPTIONAL_COLUMNS, PLAIN_COLUMNS, QUANTITY_NAMES
from analyzer.logs.options import LogOptions
from analyzer.logs.slots import Slot, find_slots
from analyzer.tables.decoding import Text
from analyzer.tables.header import Header, find_header
from analyzer.tables.limits import MAX_PREAMBLE_LINES
from analyzer.tables.names import Column, key_of, matching, unit_of
from analyzer.tables.questions import quoted
from analyzer.tables.units import FIELD_UNITS, POWER_UNITS

_SURE = 100
_CELLMAPPER = re.compile(rb"(-?[\d.]+,){3}\d{3},\d{1,3},")  # position, height, MCC, MNC
_UNIT_IN_PREAMBLE = re.compile(r"\W*units?\s*[:=;,\t][\s;,\"]*([^;,\"\t]+)", re.IGNORECASE)


@dataclass
class Layout:
    dialect: Dialect
    header: Header
    columns: dict[str, Column]
    slots: list[Slot]

    @property
    def used(self) -> list[Column]:
        in_slots = [c for slot in self.slots for c in (slot.level, *slot.columns.values())]
        return [*self.columns.values(), *in_slots]

    @property
    def format(self) -> str:
        ours = {*PLAIN_COLUMNS, *OPTIONAL_COLUMNS, *QUANTITY_NAMES, "arfcn"}
        is_plain = self.dialect is COMMON and all(c.name.lower() in ours for c in self.used)
        return "plain log" if is_plain else self.dialect.name

    def names(self) -> dict[str, str]:
        """For each of our columns, those of the file."""
        taken = {role: [c.name] for role, c in self.columns.items()}
        for slot in self.slots:
            for role, found in {**slot.columns, "level": slot.level}.items():
                if found.name not in taken.setdefault(role, []):
                    taken[role].append(found.name)
        return {role: first_few(names, 3) for role, names in taken.items()}


def log_header(text: Text, options: LogOptions) -> Header | None:
    ours = {key_of(name): role for role, name in options.columns.items()}

    def score(columns: Sequence[Column]) -> int:
        roles = {role_of(c.key) for c in columns} - {None}
        if ours:
            roles |= {ours[key] for c in columns if (key := key_of(c.name)) in ours}
        is_log = "time" in roles and not roles.isdisjoint(("level", "lat", *QUANTITY_NAMES))
        return len(roles) + _SURE * is_log

    return find_header(text, score, sure=_SURE, most_lines=MAX_PREAMBLE_LINES)


def find_layout(
    text: Text, options: LogOptions, header: Header | None = None, *, levels: bool = True
) -> Layout:
    """The layout of a log, or without `levels` that of a track."""
    header = header or log_header(text, options)
    if header is None:
        known = " (CellMapper's files have neither)" * bool(_CELLMAPPER.match(text.data))
        raise InputError(
            f"{text.name}: has no header row, so it cannot be told which value is the time, the "
            "position or the level. Export a table with column names and a time for each "
            f"row{known}."
        )
    dialect = next(d for d in (*DIALECTS, COMMON) if _fits(d, header.columns))
    finder = Finder(text, header, options.columns)
    text.used.add("columns")
    patterns = ROW_COLUMNS | dialect.columns
    found = finder.find({role: x for role, x in patterns.items() if role not in finder.stated})
    found |= finder.stated
    columns = {role: found[role] for role in patterns if role in found}
    if "time" not in columns:
        raise finder.missing("time", "no column holds the time")
    if columns.get("date") == columns["time"]:
        del columns["date"]
    projected = {"easting", "northing"}
    if not projected <= set(columns) or ("lat" in columns and not projected & set(finder.stated)):
        columns = {role: c for role, c in columns.items() if role not in projected}
    for one, other in (("lat", "lon"), ("lon", "lat")):
        if one in columns and other not in columns:
            raise finder.missing(other, f"{quoted(columns[one].name)} has no {other} beside it")
    slots = find_slots(finder, dialect, text.warnings) if levels else []
    for slot in slots:
        slot.level = replace(slot.level, unit=slot.level.unit or _unit_in_preamble(header))
    return Layout(dialect, header, columns, slots)


def role_of(key: str) -> str | None:
    """What a column of that name would be, in any dialect."""
    match = _any_role().fullmatch(key)
    return match.lastgroup if match and len(key) > 1 else None


def _unit_in_preamble(header: Header) -> str | None:
    """That of a line such as `Units: V/m`."""
    stated = [match[1] for line in header.preamble if (match := _UNIT_IN_PREAMBLE.match(line))]
    units = {unit_of(text) for text in stated}.intersection((*FIELD_UNITS, *POWER_UNITS))
    return units.pop() if len(units) == 1 else None


def _fits(dialect: Dialect, columns: Sequence[Column]) -> bool:
    return all(matching(mark, columns) for mark in dialect.marks.split())


@cache
def _any_role() -> re.Pattern[str]:
    levels = " ".join(cells.level for dialect in (*DIALECTS, COMMON) for cells in dialect.cells)
    roles = {**ROW_COLUMNS, **CELL_COLUMNS, "level": levels}
    return re.compile("|".join(f"(?P<{r}>{'|'.join(p.split())})" for r, p in roles.items()))
