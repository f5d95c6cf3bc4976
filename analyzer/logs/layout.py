"""Which column of a table is what."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache

from analyzer.errors import InputError
from analyzer.lists import first_few
from analyzer.logs.dialect import CELL_COLUMNS, EXTRAS, ROW_COLUMNS, Cells, Dialect
from analyzer.logs.formats import DIALECTS
from analyzer.logs.formats.plain import COMMON, OPTIONAL_COLUMNS, PLAIN_COLUMNS, QUANTITY_NAMES
from analyzer.logs.options import LogOptions
from analyzer.tables.decoding import Text
from analyzer.tables.header import Header, find_header
from analyzer.tables.limits import MAX_PREAMBLE_LINES
from analyzer.tables.names import Column, column, key_of, matching, tagged
from analyzer.tables.questions import listed, question, quoted

_ALIASES = {"latitude": "lat", "longitude": "lon", "frequency": "frequency_mhz", "x": "easting"}
_ALIASES |= {"bandwidth": "bandwidth_mhz", "accuracy": "accuracy_m", "y": "northing"}
_ROLES = ("level", *QUANTITY_NAMES, *ROW_COLUMNS, *CELL_COLUMNS)
_SURE = 100
_CHANNEL_ROLES = ("frequency_mhz", "arfcn", "gscn")


@dataclass
class Slot:
    """The columns that hold one cell in every row."""

    level: Column
    cells: Cells
    columns: dict[str, Column]
    quantity: str | None
    """Where the dialect or the user states it."""
    chosen: bool = False
    """Whether the user named the level column."""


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
        roles = {_role_of(c.key) for c in columns} - {None}
        if ours:
            roles |= {ours[key] for c in columns if (key := key_of(c.name)) in ours}
        is_log = "time" in roles and not roles.isdisjoint(("level", "lat", *QUANTITY_NAMES))
        return len(roles) + _SURE * is_log

    return find_header(text, score, sure=_SURE, most_lines=MAX_PREAMBLE_LINES)


def names_a_log(header: Header) -> bool:
    return {"time", "level"} <= {_role_of(c.key) for c in header.columns}


def find_layout(text: Text, options: LogOptions, *, levels: bool = True) -> Layout:
    """The layout of a log, or without `levels` that of a track."""
    header = log_header(text, options)
    if header is None:
        raise InputError(
            f"{text.name}: has no header row, so it cannot be told which value is the time, the "
            "position or the level. Export a table with column names and a time for each row "
            "(CellMapper's files have neither)."
        )
    dialect = next(d for d in (*DIALECTS, COMMON) if _fits(d, header.columns))
    finder = _Finder(text.name, header, options.columns)
    columns = finder.find(ROW_COLUMNS | dialect.columns)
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
    return Layout(dialect, header, columns, finder.slots(dialect) if levels else [])


class _Finder:
    def __init__(self, name: str, header: Header, stated: dict[str, str]) -> None:
        self.place = f"{name}, line {header.line}"
        self.columns = [c for c in header.columns if c.name]
        self.stated = {self._role(role): self._named(role, name) for role, name in stated.items()}

    def find(
        self, patterns: dict[str, str], tag: str = "", *, first: bool = True, near: int = 0
    ) -> dict[str, Column]:
        """The column for each role. What the user states of a cell holds for the `first` one."""
        found = {}
        for role, pattern in patterns.items():
            if role in self.stated and first:
                found[role] = self.stated[role]
                continue
            matches = matching(pattern.replace("{}", tag), self.columns)
            matches = [c for c in matches if c not in self.stated.values() or role == "date"]
            if len(matches) > 1 and role in EXTRAS:
                continue
            if len(matches) > 1 and role != "band":
                raise self.rivals(role, matches)
            if matches:  # where each technology has a band, it stands near its level
                found[role] = min(matches, key=lambda c: abs(c.index - near))
        return found

    def slots(self, dialect: Dialect) -> list[Slot]:
        levels = [
            (level, cells, tag)
            for cells in dialect.cells
            for level, tag in tagged(cells.level, self.columns)
        ]
        role = next((role for role in ("level", *QUANTITY_NAMES) if role in self.stated), None)
        if role:
            chosen = self.stated[role]
            levels = [entry for entry in levels if entry[0] == chosen][:1]
            levels = levels or [(chosen, COMMON.cells[0], "")]
        else:
            levels = [entry for entry in levels if entry[0] not in self.stated.values()]
        if not levels:
            csi = [c.name for c in self.columns if "csi" in c.key and "rsrp" in c.key]
            cause = f"{quoted(csi[0])} is not SS-RSRP, and no other" if csi else "no"
            raise self.missing("level", f"{cause} column is known to hold the level")
        slots: list[Slot] = []
        for level, cells, tag in levels:
            twins = [other for other, *rest in levels if rest == [cells, tag]]
            if len(twins) > 1 and dialect is not COMMON:
                raise self.rivals("level", twins)
            first = not slots or dialect is COMMON
            stated = {r: "" for r in CELL_COLUMNS if r in self.stated and first}
            columns = self.find(
                stated | _own_channel(cells, level), tag, first=first, near=level.index
            )
            if channel := {r: self.stated[r] for r in _CHANNEL_ROLES if r in self.stated}:
                rest = {r: c for r, c in columns.items() if r not in _CHANNEL_ROLES}
                columns = rest | channel if first or rest == columns else columns
            quantity = role if role in QUANTITY_NAMES else cells.quantity
            slots.append(Slot(level, cells, columns, quantity, chosen=role is not None))
        return slots

    def missing(self, role: str, cause: str) -> InputError:
        choices = labels(self.columns, self.columns)
        return question(f"{self.place}: {cause}.", f"columns.{role}", "its name", choices)

    def rivals(self, role: str, columns: Sequence[Column]) -> InputError:
        cause = f"{self.place}: several columns could be the {role}."
        return question(cause, f"columns.{role}", choices=labels(columns, self.columns))

    def _role(self, role: str) -> str:
        if _ALIASES.get(role, role) not in _ROLES:
            raise InputError(
                f"{self.place}: columns has no key {quoted(role)}. Use {listed(_ROLES, 50)}."
            )
        return _ALIASES.get(role, role)

    def _named(self, role: str, name: str) -> Column:
        """The column of that name, or the nth for `#n`."""
        wanted = column(0, name)
        number = re.fullmatch(r"#([0-9]{1,5})(?: .*)?", wanted.name)
        for found in (
            [c for c in self.columns if c.name == wanted.name],
            [c for c in self.columns if number and c.index + 1 == int(number[1])],
            [c for c in self.columns if key_of(c.name) == key_of(name)],
            [c for c in self.columns if c.key == wanted.key and wanted.unit is None],
        ):
            if len(found) > 1:
                raise self.rivals(role, found)
            if found:
                return found[0]
        raise self.missing(role, f"no column is called {quoted(name)}")


def labels(columns: Sequence[Column], among: Sequence[Column]) -> list[str]:
    """What a user may call each column: its name, with its number where the name repeats."""
    names = [c.name for c in among]
    return [c.name if names.count(c.name) == 1 else f"#{c.index + 1} {c.name}" for c in columns]


def _own_channel(cells: Cells, level: Column) -> dict[str, str]:
    """In a table of both technologies, an NR level goes with NR's PCI and channel."""
    if cells is not COMMON.cells[0]:
        return cells.columns
    if re.fullmatch(QUANTITY_NAMES["ss_rsrp_dbm"], level.key):
        own = {"pci": "(?:nr|5g)pci", "arfcn": "(?:ssb)?nr?arfcn"}
    elif re.fullmatch(QUANTITY_NAMES["rsrp_dbm"], level.key) and "lte" in level.key:
        own = {"pci": "(?:lte|4g)pci", "arfcn": "earfcn"}
    else:
        return cells.columns
    return cells.columns | {
        role: f"{pattern} {cells.columns[role]}" for role, pattern in own.items()
    }


def _fits(dialect: Dialect, columns: Sequence[Column]) -> bool:
    return all(matching(mark, columns) for mark in dialect.marks.split())


def _role_of(key: str) -> str | None:
    match = _any_role().fullmatch(key)
    return match.lastgroup if match and len(key) > 1 else None


@cache
def _any_role() -> re.Pattern[str]:
    levels = " ".join(cells.level for dialect in (*DIALECTS, COMMON) for cells in dialect.cells)
    roles = {**ROW_COLUMNS, **CELL_COLUMNS, "level": levels}
    return re.compile("|".join(f"(?P<{r}>{'|'.join(p.split())})" for r, p in roles.items()))
