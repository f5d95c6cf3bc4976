"""Which columns go with each level of a table."""

import re
from dataclasses import dataclass, replace
from typing import Literal

from analyzer.logs.dialect import CELL_COLUMNS, Cells, Dialect
from analyzer.logs.finder import Finder
from analyzer.logs.formats.plain import COMMON, QUANTITY_NAMES, quantity_named
from analyzer.tables.names import Column, key_of, matching, tagged
from analyzer.tables.questions import listed, quoted

Technology = Literal["LTE", "NR"]

CHANNEL_ROLES = ("frequency_mhz", "arfcn", "gscn")

_MARKS: dict[Technology, str] = {"NR": "5gnr|nr5g|5g|nr(?!x)", "LTE": "4glte|lte|4g"}
_OWN_NAMES: dict[Technology, str] = {
    "NR": "ss[sb]?(?:rsrp|rsrq|sinr).*|ssb.*|n[r]?arfcn.*|nci|gscn",
    "LTE": "(?:dl)?earfcn.*|eci",
}
_ANCHORS_OWN = ("mcc", "cell_id", "sinr_db", "rsrq_db", "bandwidth_mhz")
"""Beside an LTE level, these are that cell's unless their names say NR."""
_CHANNEL_NAME = re.compile("arfcn|chan|kanal|freq|frekv")
_NO_CHANNEL_NAME = re.compile(r"^ul|ul$|ul(e|nr?)?arfcn|uplink|neigh|nbr|scell|width|bw|qual|chang")


@dataclass
class Slot:
    """The columns that hold one cell in every row."""

    level: Column
    cells: Cells
    columns: dict[str, Column]
    technology: Technology | None = None
    """Where the dialect or the level's name states it."""
    called: str | None = None
    """The key under which the user named the level's column: `level`, or a quantity."""
    beside: Column | None = None
    """The other technology's level in the same rows, as a phone in non-standalone mode logs it."""


def find_slots(finder: Finder, dialect: Dialect, warnings: list[str]) -> list[Slot]:
    called = next((role for role in ("level", *QUANTITY_NAMES) if role in finder.stated), None)
    levels = _chosen(finder, dialect, called) if called else _levels(finder, dialect, warnings)
    stated = {role: finder.stated[role] for role in CELL_COLUMNS if role in finder.stated}
    states_channel = not stated.keys().isdisjoint(CHANNEL_ROLES)
    slots: list[Slot] = []
    for level, cells, tag in levels:
        slot = Slot(level, cells, {}, cells.technology, called)
        # What the user states of a cell holds for the first, and a channel for those without one.
        own = stated if not slots or dialect is COMMON else {}
        patterns = {role: x for role, x in cells.columns.items() if role not in own}
        if own and states_channel:
            patterns = {role: x for role, x in patterns.items() if role not in CHANNEL_ROLES}
        if cells is COMMON.cells[0]:
            _fill_common(finder, slot, patterns)
        else:
            slot.columns = finder.find(patterns, tag=tag, near=level.index, falls_back=False)
        if slot.columns.keys().isdisjoint(CHANNEL_ROLES):
            own = own | {role: stated[role] for role in CHANNEL_ROLES if role in stated}
        slot.columns |= own
        slots.append(slot)
    return slots


def technology_of(column: Column) -> Technology | None:
    """The technology that a column's name speaks of."""
    return _without_mark(column)[0]


def _without_mark(column: Column) -> tuple[Technology | None, Column]:
    """For `PCI_5G`: NR, and the column with the key `pci`."""
    words = [key_of(word) for word in re.split(r"[\W_]+", column.name)]
    for technology, mark in _MARKS.items():
        bare = re.sub(f"^(?:{mark})|(?<!si)(?<!s)(?:{mark})$", "", column.key, count=1)  # not SINR
        if bare != column.key:
            return technology, replace(column, key=bare)
        if marks := [word for word in words if re.fullmatch(mark, word)]:
            return technology, replace(column, key="".join(column.key.rsplit(marks[0], 1)))
    for technology, names in _OWN_NAMES.items():
        if re.fullmatch(names, column.key):
            return technology, column
    return None, column


def _chosen(finder: Finder, dialect: Dialect, called: str) -> list[tuple[Column, Cells, str]]:
    chosen = finder.stated[called]
    known = [
        (level, cells, tag)
        for cells in dialect.cells
        for level, tag in tagged(cells.level, finder.columns)
        if level == chosen
    ]
    return known[:1] or [(chosen, COMMON.cells[0], "")]


def _levels(
    finder: Finder, dialect: Dialect, warnings: list[str]
) -> list[tuple[Column, Cells, str]]:
    free = [c for c in finder.columns if c not in finder.stated.values()]
    levels = []
    if dialect is COMMON:
        cells = COMMON.cells[0]
        tiers = [tier for one in cells.level.split() if (tier := matching(one, free))]
        real = finder.likeliest("level", tiers)
        levels = [(level, cells, "") for level in real]
        if void := [c.name for c in tiers[0] if c not in real] if tiers else []:
            warnings.append(f"{finder.place}: no row has a level in {listed(void, 5)}.")
    else:
        for cells in dialect.cells:
            by_tag: dict[str, list[Column]] = {}
            for level, tag in tagged(cells.level, free):
                by_tag.setdefault(tag, []).append(level)
            for tag, twins in by_tag.items():
                if len(real := finder.likeliest("level", [twins])) > 1:
                    raise finder.rivals("level", real)
                levels.append((real[0], cells, tag))
    if not levels:
        csi = [c.name for c in finder.columns if "csi" in c.key and "rsrp" in c.key]
        cause = f"{quoted(csi[0])} is not SS-RSRP, and no other" if csi else "no"
        raise finder.missing("level", f"{cause} column is known to hold the level")
    return levels


def _fill_common(finder: Finder, slot: Slot, patterns: dict[str, str]) -> None:
    """In a table of both technologies, a level goes with the columns of its own."""
    slot.technology = technology_of(slot.level)
    slot.beside = _level_beside(finder, slot)
    technology = slot.technology or ("LTE" if slot.beside else None)
    marked = [_without_mark(c) for c in finder.columns]
    own = [bare for its, bare in marked if its and its == technology]
    found = finder.find(patterns, own, near=slot.level.index)

    others = finder.columns
    settled = set(found) | (set() if found.keys().isdisjoint(CHANNEL_ROLES) else {*CHANNEL_ROLES})
    if slot.beside:
        others = [bare for its, bare in marked if its is None]
        settled |= set(_ANCHORS_OWN if technology == "NR" else ())
    rest = {role: pattern for role, pattern in patterns.items() if role not in settled}
    shared = finder.find(rest, others, near=slot.level.index)
    is_anchored = slot.beside and technology == "NR" and "arfcn" in shared
    if is_anchored and finder.contents.channel_technologies(shared["arfcn"]) == {"LTE"}:
        del shared["arfcn"]
    slot.columns = shared | found

    unread = [c for c in others if c != slot.level and c not in finder.stated.values()]
    unread = [c for c in unread if c.index not in {x.index for x in slot.columns.values()}]
    if "technology" in patterns and not _has(finder, slot, ["technology"]):
        slot.columns |= _technology_by_contents(finder, unread)
    if "arfcn" in patterns and not _has(finder, slot, CHANNEL_ROLES):
        slot.columns |= _channel_by_contents(finder, unread, technology)


def _level_beside(finder: Finder, slot: Slot) -> Column | None:
    if slot.technology != "NR" and "rsrp" not in slot.level.key:
        return None
    quantity = "rsrp_dbm" if slot.technology == "NR" else "ss_rsrp_dbm"
    others = [c for c in finder.columns if quantity_named(c.key) == quantity and c != slot.level]
    return next((c for c in others if finder.contents.meet(c, slot.level)), None)


def _has(finder: Finder, slot: Slot, roles: tuple[str, ...] | list[str]) -> bool:
    present = [role for role in roles if role in slot.columns]
    return any(finder.contents.shows_values(slot.columns[role], role) for role in present)


def _technology_by_contents(finder: Finder, unread: list[Column]) -> dict[str, Column]:
    """A column that holds nothing but LTE, NR and the like is the technology, whatever its name."""
    named = {c: rows for c in unread if (rows := finder.contents.technologies(c))}
    if len({tuple(rows) for rows in named.values()}) > 1:
        raise finder.rivals("technology", list(named))
    return {"technology": next(iter(named))} if named else {}


def _channel_by_contents(
    finder: Finder, unread: list[Column], technology: Technology | None
) -> dict[str, Column]:
    """A column with a name like a channel's, whose values are all such."""
    found = []
    for one in unread:
        if not _CHANNEL_NAME.search(one.key) or _NO_CHANNEL_NAME.search(one.key):
            continue
        if re.search("freq|frekv", one.key):
            mhz = finder.contents.numbers(one, "frequency_mhz")
            found += [("frequency_mhz", one)] if mhz.size and mhz.min() >= 400 else []
        elif whose := finder.contents.channel_technologies(one):
            found += [("arfcn", one)] if technology in (None, *whose) else []
    if len(found) > 1:
        raise finder.rivals(found[0][0], [one for _, one in found])
    return dict(found)
