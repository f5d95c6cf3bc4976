"""Known faults of loggers: set aside where they are certain, and flagged where they are likely."""

import numpy as np

from analyzer.logs.clock import GPS_ROLLOVER_US
from analyzer.logs.draft import FIELD, LTE, Draft, Reason
from analyzer.logs.readings import NONE
from analyzer.logs.tracks.track import distance_m, rolled_over
from analyzer.tables.decoding import Text
from analyzer.tables.questions import question
from analyzer.tables.times import iso
from analyzer.tables.zones import DAY_US, NO_TIME, SECOND_US

# By quantity. Beyond these lie -1, -200, 2147483647 and the other ways to say "unknown".
_LOWEST = np.array([-160.0, -160.0, -160.0, -40.0])
_HIGHEST = np.array([-20.0, -20.0, -1.5, 200.0])

_EARLIEST_US, _LATEST_US = np.array(["2009", "2100"], "datetime64[us]").astype(np.int64)
"""No LTE network is older."""

_FROZEN_S = 60
_FROZEN_BEFORE_JUMP_S = 10
_FROZEN_LEVEL_READINGS = 20
_MOVED_M = 100
_TOP_SPEED_M_S = 70


def check_levels(draft: Draft) -> None:
    level = draft.level
    draft.set_aside(np.isnan(level), Reason.NO_LEVEL)
    draft.set_aside(draft.quantity == NONE, Reason.TECHNOLOGY)
    odd = np.flatnonzero((level < -160) | (level > -20) | (draft.quantity == FIELD))
    outside = np.zeros(len(level), bool)
    outside[odd] = (level[odd] < _LOWEST[draft.quantity[odd]]) | (
        level[odd] > _HIGHEST[draft.quantity[odd]]
    )
    draft.set_aside(outside, Reason.LEVEL_RANGE)
    draft.pci[(draft.pci > 503) & (draft.technology == LTE)] = NONE


def check_times(text: Text, draft: Draft) -> None:
    """A few rows with a wrong date would count as an occasion of their own."""
    if (timeless := draft.usable & (draft.time == NO_TIME)).any():
        draft.set_aside(timeless, Reason.NO_TIME)
        placed = ~np.isnan(draft.lat)
        if placed.any():  # the minimum, mean and so on below a table are no readings
            timeless &= draft.line <= draft.line[placed | (draft.time != NO_TIME)].max()
    if timeless.any():
        text.warnings.append(
            f"{text.name}, line {draft.line[np.argmax(timeless)]}: the time is missing, or not "
            f"written like the others. Such readings were set aside, {timeless.sum():,} in all."
        )
    usable = draft.usable
    wrong = usable & ((draft.time < _EARLIEST_US) | (draft.time > _LATEST_US))
    wrong |= rolled_over(draft.time, usable & ~wrong)
    _flag_years_apart(text, draft, usable & ~wrong)
    if not wrong.any():
        return
    first = np.argmax(wrong)
    cause = (
        f"{text.name}, line {draft.line[first]}: the time {iso(draft.time[first])} cannot be right"
    )
    if (wrong == usable).all() and _EARLIEST_US < draft.time[first] + GPS_ROLLOVER_US < _LATEST_US:
        raise question(
            f"{cause}. After a GPS week rollover, it would be "
            f"{iso(draft.time[first] + GPS_ROLLOVER_US)}.",
            "clock_offset_s",
            GPS_ROLLOVER_US // SECOND_US,
        )
    draft.set_aside(wrong, Reason.WRONG_DATE)
    text.warnings.append(
        f"{cause} (a clock not yet set, or a GPS week rollover). "
        f"Such readings were set aside, {wrong.sum():,} in all."
    )


def _flag_years_apart(text: Text, draft: Draft, rows: np.ndarray) -> None:
    first = draft.time.min(where=rows, initial=_LATEST_US)
    last = draft.time.max(where=rows, initial=_EARLIEST_US)
    if last - first > 366 * DAY_US:
        early, late = (draft.line[np.argmax(draft.time == time)] for time in (first, last))
        text.warnings.append(
            f"{text.name}: line {early} is dated {iso(first)}, and line {late} {iso(last)}. "
            "If the clock was wrong, one drive counts as two occasions: remove those rows."
        )


def flag_frozen_clock(text: Text, draft: Draft) -> None:
    """As when a spreadsheet has rounded epoch times to 1.78E+09."""
    usable = draft.usable
    ends = np.array([np.argmax(usable), len(usable) - 1 - np.argmax(usable[::-1])])
    moved = _apart_m(draft, ends[:1], ends[1:])[0] > _MOVED_M
    if moved and draft.time[ends[0]] == draft.time[ends[1]] and np.ptp(draft.time[usable]) == 0:
        text.warnings.append(
            f"{text.name}: every reading has the same time, {iso(draft.time[ends[0]])}, though the "
            "position moves. The times have lost their digits: use the original export."
        )


def flag_frozen_position(text: Text, draft: Draft) -> None:
    stands = (draft.lat[1:] == draft.lat[:-1]) & (draft.lon[1:] == draft.lon[:-1])
    rows = np.flatnonzero(draft.usable) if not draft.usable.all() else None
    if rows is not None:
        stands = (np.diff(draft.lat[rows]) == 0) & (np.diff(draft.lon[rows]) == 0)
    start, last = _runs(stands, 4)
    following = np.minimum(last + 1, len(stands))
    if rows is not None:
        start, last, following = rows[start], rows[last], rows[following]
    stood_s = np.abs(draft.time[last] - draft.time[start]) / SECOND_US
    long = stood_s >= _FROZEN_BEFORE_JUMP_S
    start, last, following, stood_s = start[long], last[long], following[long], stood_s[long]
    step_s = np.abs(draft.time[following] - draft.time[last]) / SECOND_US
    jumps = _apart_m(draft, last, following) > _MOVED_M + _TOP_SPEED_M_S * step_s
    frozen = np.flatnonzero(jumps | (stood_s >= _FROZEN_S))
    if frozen.size:
        worst = frozen[np.argmax(stood_s[frozen] + 1e9 * jumps[frozen])]
        verdict = (
            "then jumps: it was frozen"
            if jumps[worst]
            else "so the car was parked or the fix frozen"
        )
        text.warnings.append(
            f"{text.name}, lines {draft.line[start[worst]]} to {draft.line[last[worst]]}: "
            "the position "
            f"stands still for {stood_s[worst]:.0f} s, {verdict}{_others(frozen.size)}. "
            "Readings at one position count as one place."
        )


def flag_frozen_level(text: Text, draft: Draft) -> None:
    # One small integer a cell and beam sorts in linear time. Two that share it only hide a run.
    with np.errstate(invalid="ignore"):
        cell = (draft.frequency_mhz * 10).astype(np.int32).astype(np.uint16) * np.uint16(1009)
    cell += draft.pci.view(np.uint16) + draft.beam.view(np.uint16) * np.uint16(7919)
    order = np.argsort(cell, kind="stable")
    if not draft.usable.all():
        order = order[draft.usable[order]]
    level, cell = draft.level[order], cell[order]
    start, last = _runs((level[1:] == level[:-1]) & (cell[1:] == cell[:-1]), _FROZEN_LEVEL_READINGS)
    start, last = order[start], order[last]
    held_s = np.abs(draft.time[last] - draft.time[start]) / SECOND_US
    moved_m = _apart_m(draft, start, last)
    frozen = np.flatnonzero((held_s >= _FROZEN_S / 2) & (moved_m > _MOVED_M))
    if frozen.size:
        worst = frozen[np.argmax(moved_m[frozen])]
        row = start[worst]
        whose = (
            f"of PCI {draft.pci[row]}"
            if draft.pci[row] != NONE
            else f"at {draft.frequency_mhz[row]:g} MHz"
        )
        doubt = "frozen, or the meter's floor" if draft.quantity[row] == FIELD else "frozen"
        text.warnings.append(
            f"{text.name}, lines {draft.line[row]} to {draft.line[last[worst]]}: the level "
            f"{whose} stays "
            f"at {draft.level[row]:.1f} over {moved_m[worst]:,.0f} m{_others(frozen.size)}. "
            f"It was kept, but may be {doubt}."
        )


def _runs(same_as_next: np.ndarray, shortest: int) -> tuple[np.ndarray, np.ndarray]:
    """The first and last index of each run of equal values."""
    edges = np.flatnonzero(np.diff(same_as_next, prepend=False, append=False))
    start, last = edges[::2], edges[1::2]
    long = last - start + 1 >= shortest
    return start[long], last[long]


def _apart_m(draft: Draft, one: np.ndarray, other: np.ndarray) -> np.ndarray:
    return distance_m(draft.lat[one], draft.lon[one], draft.lat[other], draft.lon[other])


def _others(count: int) -> str:
    return f" (one of {count:,} such runs)" if count > 1 else ""
