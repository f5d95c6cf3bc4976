"""What a missing level, or one at an end of a logger's range, says about the field."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from analyzer.arrays import Floats, Integers, changes
from analyzer.case.method import Method
from analyzer.logs.readings import NONE, OF_A_SUBCARRIER, QUANTITIES
from analyzer.method.ledger import column

LEVEL, AT_MOST, PLACEHOLDER = range(3)
"""The kinds of reading: a measurement, "this or less", and no level at all."""

LOWEST_REPORTED_DBM = (-140, -156)
HIGHEST_REPORTED_DBM = (-44, -43, -31)
"""The ends of the ranges in which LTE and NR modems report RSRP."""
_HIGHEST_RSRQ_DB = -3

_SUBCARRIER_CODES = [QUANTITIES.categories.get_loc(name) for name in OF_A_SUBCARRIER]


class Habits(NamedTuple):
    """What a log's readings of cells show of its receiver, over all channels."""

    lowest_dbuv_m: float = np.inf
    bottom: float = np.nan
    top: float = np.nan
    """The logged values that are ends of its reporting range, if it reaches them."""
    placeholders: int = 0
    serving_only: bool = False


OF_BAND_POWER = Habits()


class Floor(NamedTuple):
    dbuv_m: float
    is_stated: bool


def habits_of(readings: pd.DataFrame, channels: list[tuple[Integers, Integers]]) -> Habits:
    """`channels` has, for each channel, the rows and the scan of each."""
    if not channels:
        return Habits()
    rows = np.concatenate([own for own, _ in channels])
    level, pci = column(readings, "level")[rows], column(readings, "pci")
    is_rsrp = np.isin(column(readings, "quantity")[rows[0]], _SUBCARRIER_CODES)
    lowest, highest = level.min(), level.max()
    is_bottom = (is_rsrp and lowest in LOWEST_REPORTED_DBM) or _piles_up(level, lowest)

    lists_neighbours = any((changes(pci[own]) & ~changes(scan)).any() for own, scan in channels)
    serving = column(readings, "serving")[rows]
    habits = Habits(
        lowest_dbuv_m=column(readings, "field_dbuv_m")[rows].min(),
        bottom=lowest if is_bottom else np.nan,
        top=highest if is_rsrp and highest in HIGHEST_REPORTED_DBM else np.nan,
        serving_only=not lists_neighbours and not (serving == 0).any(),
    )
    return habits._replace(
        placeholders=int((kinds_of(readings, rows, habits) == PLACEHOLDER).sum())
    )


def _piles_up(level: Floats, lowest: float) -> bool:
    """Whether a varying log has its lowest value far more often than the four next above it."""
    at_lowest = np.count_nonzero(level == lowest)
    if at_lowest < max(10, len(level) / 10):
        return False
    counts = np.unique(level, return_counts=True)[1]
    return len(counts) >= 5 and at_lowest > counts[1:5].sum()


def kinds_of(readings: pd.DataFrame, rows: Integers, habits: Habits) -> Integers:
    """The top of the range is a level only where an RSRQ within its range vouches for it."""
    level = column(readings, "level")[rows]
    kind = np.where(level == habits.bottom, AT_MOST, LEVEL).astype(np.int8)
    at_top = np.flatnonzero(level == habits.top)
    kind[at_top[~(column(readings, "rsrq_db")[rows[at_top]] < _HIGHEST_RSRQ_DB)]] = PLACEHOLDER
    return kind


def floor_of(readings: pd.DataFrame, rows: Integers, habits: Habits) -> Floor:
    """The floor that the drive states, or else the lowest level in the log."""
    stated = float(column(readings, "noise_dbuv_m")[rows].max())
    if column(readings, "pci")[rows[0]] == NONE:
        return Floor(stated, np.isfinite(stated))
    cannot_report_it = not np.isnan(habits.bottom) and habits.lowest_dbuv_m > stated
    if np.isfinite(stated) and not cannot_report_it:
        return Floor(stated, True)
    return Floor(habits.lowest_dbuv_m, False)


def ceiling_dbuv_m(readings: pd.DataFrame, row: int) -> float:
    """The field at which this reading's receiver would report the highest RSRP that it can."""
    if column(readings, "quantity")[row] not in _SUBCARRIER_CODES:
        return np.inf
    offset_db = column(readings, "field_dbuv_m")[row] - column(readings, "level")[row]
    return HIGHEST_REPORTED_DBM[0] + offset_db


def unheard(
    field: Floats, first: Integers, floor: float, serving_only: bool, method: Method
) -> dict[str, np.ndarray]:
    """For each scan, its strongest level, and the most that a cell which it lacks can have had.

    That is the floor, or what the strongest cell masks, though not more than the weakest that the
    scan did hear. Where only the serving cell is logged, it is not known.
    """
    strongest, weakest = np.maximum.reduceat(field, first), np.minimum.reduceat(field, first)
    masked = np.minimum(strongest - method.masking_db, weakest)
    bound = np.full(len(first), np.inf) if serving_only else np.fmax(floor, masked)
    return {"strongest_dbuv_m": strongest, "unheard_dbuv_m": bound}


def crowd_the_floor(field: Floats, floor: Floor) -> bool:
    """Whether the levels are cut off from below, so that a skipped scan heard nothing.

    Fading thins out towards its lowest levels. Where a floor cuts it off, the lowest few lie as
    close together as the next, and there is more room above the median than below.
    """
    level = np.sort(field[np.isfinite(field)])
    if len(level) < 10:
        return False
    few = int(np.clip(len(level) // 10, 2, 20))
    if floor.is_stated:
        return level[few] <= floor.dbuv_m + 6
    has_an_edge = level[few] - level[0] <= (level[min(5 * few, len(level) - 1)] - level[few]) / 2
    middle = level[len(level) // 2]
    return has_an_edge or middle - level[0] <= 0.6 * (level[-1] - middle)
