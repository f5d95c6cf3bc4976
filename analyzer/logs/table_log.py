"""From a table in any dialect to readings."""

import re

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from analyzer.errors import InputError
from analyzer.logs.channel import bands_mhz, give_channel
from analyzer.logs.contents import holds_something
from analyzer.logs.draft import NR, Draft, Reason
from analyzer.logs.finder import labels
from analyzer.logs.formats.plain import COMMON
from analyzer.logs.identity import identify
from analyzer.logs.layout import Layout
from analyzer.logs.levels import Values, correction_warning, read_levels
from analyzer.logs.options import LogOptions
from analyzer.logs.places import first_position, row_positions, row_times
from analyzer.logs.slots import Slot, technology_of
from analyzer.logs.tracks.track import own_positions
from analyzer.tables.decoding import Text
from analyzer.tables.numbers import as_strings, number_and_unit, to_numbers
from analyzer.tables.questions import listed, question, quoted
from analyzer.tables.rows import Rows, read_rows
from analyzer.tables.times import Near
from analyzer.tables.units import METRES_PER, MHZ_PER

_LIST_OF_LEVELS = r"\d[ ,;|]+[-−]\d"
_ONE_FOR_EACH_LEVEL = ("pci", "beam", "arfcn", "gscn", "level", "cell_id", "sinr_db", "rsrq_db")
_BAND_IN_NAME = re.compile(r"([\d.,]+) ?MHz\b.*", re.IGNORECASE)
_NEIGHBOURS_LEVEL = "(?:neigh|nbr).*(?<!sortedby)rsrp"
_STALE_US = 10_000_000
"""Loggers that carry values forward measure several times a second."""


def read_table_log(text: Text, layout: Layout, options: LogOptions, near: Near) -> Draft:
    """`near` tells where the drive was, for a log that has no positions of its own."""
    rows = read_rows(
        text,
        layout.header,
        layout.used,
        measured=True,
        may_end_before=layout.dialect.may_end_before,
        may_trail=layout.dialect.may_trail,
    )
    text.data = b""  # a large log's bytes and its readings need not be in memory at once
    _check_rows(text, layout, rows)
    if (said := layout.dialect.corrected_if) and any(said in x for x in layout.header.preamble):
        text.warnings.append(correction_warning(text.name, quoted(said)))
    filled = [_has_level(rows.values[slot.level.index]) for slot in layout.slots]
    _drop_empty_slots(text, layout, rows, filled)
    _drop_placeholders(layout, rows)
    filled = [has for has in filled if has.any()]
    anywhere = np.logical_or.reduce(filled)

    lat, lon = row_positions(text, layout, rows, options)
    time = row_times(text, layout, rows, options, lambda: first_position(lat, lon) or near())
    shared = {"time": time}
    fixed = ~np.isnan(lat)
    if (fixed & ~anywhere).any() and 2 * (fixed & anywhere).sum() < anywhere.sum():
        between = own_positions(time, time, lat, lon, options)
        text.used.add("track_gap_s")
        lat, lon = np.where(fixed, lat, between[0]), np.where(fixed, lon, between[1])
    shared |= {"lat": lat, "lon": lon}
    if column := layout.columns.get("accuracy_m"):
        metres = to_numbers(rows.values[column.index])[0] * METRES_PER.get(column.unit or "m", 1)
        shared["accuracy_m"] = np.where(metres > 0, np.minimum(metres, 1e9), np.nan)
    for role, to_kmh in (("speed_m_s", 3.6), ("speed_kmh", 1.0)):
        if column := layout.columns.get(role):
            speed_kmh = to_numbers(rows.values[column.index])[0] * to_kmh
            shared["speed_kmh"] = np.where((speed_kmh >= 0) & (speed_kmh < 1e4), speed_kmh, np.nan)

    read = [
        _read_slot(
            text, layout, slot, rows, shared, None if has.all() else np.flatnonzero(has), options
        )
        for slot, has in zip(layout.slots, filled, strict=True)
    ]
    drafts = [draft for draft, _ in read]
    give_channel(text, drafts, [bands for _, bands in read], options)
    empty = Draft.of(rows.lines[~anywhere], **{k: v[~anywhere] for k, v in shared.items()})
    misfits = Draft.of_misfits([misfit.line for misfit in rows.misfits])
    return Draft.joined([*drafts, empty, misfits])


def _check_rows(text: Text, layout: Layout, rows: Rows) -> None:
    with_values = [
        m for m in rows.misfits if sum(c.strip(" -−")[:1].isdigit() for c in m.cells) > 1
    ]
    if len(with_values) > len(rows.lines):  # then even the rows that fit may be shifted
        first = with_values[0]
        raise InputError(
            f"{text.name}, line {first.line}: has {len(first.cells)} values, but the header "
            "on line "
            f"{layout.header.line} has {len(layout.header.columns)}, and most rows are like it. "
            "Export it again; with decimal commas, the separator must be a semicolon or a tab."
        )
    if not len(rows.lines):
        raise InputError(
            f"{text.name}: has a header but no readings. Export it again, or leave it out."
        )
    if with_values:
        text.warnings.append(
            f"{text.name}, line {with_values[0].line}: has more or fewer values than the "
            "other rows. "
            f"Such rows were set aside, {len(with_values):,} in all."
        )


def _has_level(values: pa.ChunkedArray) -> np.ndarray:
    if pa.types.is_floating(values.type):
        return values.is_valid().to_numpy()
    return pc.match_substring_regex(as_strings(values), r"\p{Nd}").to_numpy()


def _drop_empty_slots(text: Text, layout: Layout, rows: Rows, filled: list[np.ndarray]) -> None:
    """Leave the level columns that hold something, and see that they do not compete."""
    names = [slot.level.name for slot in layout.slots]
    layout.slots = [slot for slot, has in zip(layout.slots, filled, strict=True) if has.any()]
    if not layout.slots:
        raise InputError(
            f"{text.name}: no row has a level in {listed(names, 5)}. "
            "Export the log with its levels, or leave it out."
        )
    if layout.dialect is COMMON and len(layout.slots) > 1:
        _refuse_rivals(text, layout, rows)
    # A known dialect's other RSRPs are of the same cells, unless they are of neighbours.
    missed = "rsrp" if layout.dialect is COMMON else _NEIGHBOURS_LEVEL
    unread = [c.name for c in layout.header.columns if re.search(missed, c.key)]
    said = "".join(text.warnings)
    unread = [name for name in unread if name not in names and quoted(name) not in said]
    if unread and not layout.slots[0].called:
        text.warnings.append(
            f"{text.name}: the level was read from {quoted(layout.slots[0].level.name)}, "
            f"and not from {listed(unread, 5)}."
        )


def _refuse_rivals(text: Text, layout: Layout, rows: Rows) -> None:
    """Levels in the same rows compete. The one to offer is NR's, else another RSRP."""
    levels = [to_numbers(rows.values[slot.level.index])[0] for slot in layout.slots]
    if not (np.sum([(abs(x) < 200) & (x != 0) & (x != -1) for x in levels], axis=0) > 1).any():
        return
    slots = sorted(layout.slots, key=lambda x: (x.technology != "NR", "rsrp" not in x.level.key))
    choices = labels([slot.level for slot in slots], layout.header.columns)
    cause = f"{text.name}, line {layout.header.line}: several columns could be the level."
    raise question(
        cause, "columns.level", choices[0] if "rsrp" in slots[0].level.key else None, choices
    )


def _drop_placeholders(layout: Layout, rows: Rows) -> None:
    """A column that holds only placeholders is as good as absent."""
    for columns in (slot.columns for slot in layout.slots):
        for role in [r for r, c in columns.items() if not holds_something(r, rows.values[c.index])]:
            del columns[role]
    if (dates := layout.columns.get("date")) and not holds_something(
        "time", rows.values[dates.index]
    ):
        del layout.columns["date"]


def _read_slot(
    text: Text,
    layout: Layout,
    slot: Slot,
    rows: Rows,
    shared: dict[str, np.ndarray],
    taken: np.ndarray | None,
    options: LogOptions,
) -> tuple[Draft, np.ndarray]:
    """The readings of one slot in the rows `taken`, or in all, and the band that each names."""
    values = {
        role: rows.values[c.index] for role, c in {"level": slot.level, **slot.columns}.items()
    }
    if taken is not None:
        values = {role: column.take(taken) for role, column in values.items()}
    if (repeats := _spread_lists(values)) is not None:
        taken = repeats if taken is None else taken[repeats]
    at = slice(None) if taken is None else taken
    level, quantity = read_levels(text, slot, values, rows.lines[at], options)
    draft = Draft.of(
        rows.lines[at], level=level, quantity=quantity, **{k: v[at] for k, v in shared.items()}
    )
    identify(text, slot, values, draft, options)
    if band := _BAND_IN_NAME.fullmatch(slot.level.name):
        width, unit = number_and_unit("".join(layout.header.units[slot.level.index :][:1]))
        draft.frequency_mhz[:] = number_and_unit(band[1])[0]
        draft.bandwidth_mhz[:] = (
            width * MHZ_PER.get(unit or "MHz", np.nan) if 0 < width < 1e10 else np.nan
        )
    if layout.dialect.carries_forward:
        _mark_carried(text, slot, draft)
    is_shared = slot.beside is not None and slot.technology == "NR"
    is_shared &= "band" in values and technology_of(slot.columns["band"]) is None
    return draft, bands_mhz(values.get("band"), len(level), nr_alone=is_shared)


def _spread_lists(values: Values) -> np.ndarray | None:
    """Where a field lists several beams or cells, give each a row. Returns each one's old row."""
    if pa.types.is_floating(values["level"].type):
        return None
    if not pc.any(pc.match_substring_regex(as_strings(values["level"]), _LIST_OF_LEVELS)).as_py():
        return None
    levels = [
        re.split(r"[ ,;|]+(?=[-−])", cell) for cell in as_strings(values["level"]).to_pylist()
    ]
    for role, column in values.items():
        spread: list[str] = []
        for cell, listed_levels in zip(as_strings(column).to_pylist(), levels, strict=True):
            count = len(listed_levels)
            items = listed_levels if role == "level" else re.split(r" *[,;|] *| +", cell)
            if role in _ONE_FOR_EACH_LEVEL and len(items) > 1:
                spread += items if len(items) == count else [""] * count  # never paired by guess
            else:
                spread += [cell] * count
        values[role] = pa.chunked_array([spread], pa.string())
    return np.repeat(np.arange(len(levels)), [len(listed_levels) for listed_levels in levels])


def _mark_carried(text: Text, slot: Slot, draft: Draft) -> None:
    is_new = np.append(True, (np.diff(draft.level) != 0) | (np.diff(draft.pci) != 0))
    since = draft.time[np.maximum.accumulate(np.where(is_new, np.arange(len(is_new)), 0))]
    draft.set_aside(draft.time - since > _STALE_US, Reason.CARRIED)
    if not is_new.all() and NR in draft.technology:
        text.warnings.append(
            f"{text.name}: values are carried forward: {(~is_new).sum():,} of {len(is_new):,} in "
            f"{quoted(slot.level.name)} repeat the row before. Those older than "
            f"{_STALE_US / 1e6:g} s are set aside."
        )
