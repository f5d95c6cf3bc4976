"""Phones hold a value, scan after scan. In a log that otherwise varies, that is one measurement."""

import numpy as np
import pandas as pd

from analyzer.arrays import Floats, Integers, changes, runs
from analyzer.logs.readings import NONE
from analyzer.method.ledger import column

HELD_SCANS = 6
"""So many equal levels are a held value in any log that varies."""
VARYING_LEVELS = 5
"""A log varies if its cells change to this many different levels."""
_MOSTLY_ENOUGH = 2000


def varies(readings: pd.DataFrame) -> bool:
    """Judged on all of a log, in any band and at any place."""
    rows = np.flatnonzero(np.isfinite(column(readings, "level"))).astype(np.int32)
    return _varies(readings, rows[:_MOSTLY_ENOUGH]) or _varies(readings, rows)


def _varies(readings: pd.DataFrame, rows: Integers) -> bool:
    names = "level", "time", "beam", "pci", "frequency_mhz"
    keys = [column(readings, name)[rows] for name in names]
    order = np.lexsort(keys)
    level, time_us, *cell = (key[order] for key in keys)
    is_lowest = changes(time_us, *cell)  # of unnamed beams
    level, cell = level[is_lowest], [x[is_lowest] for x in cell]
    return len(np.unique(level[changes(level) & ~changes(*cell)])) >= VARYING_LEVELS


def held_values(readings: pd.DataFrame, rows: Integers) -> Integers:
    """For the rows of one channel of a log that varies, in order of time: the first row of the held
    value that each belongs to, or -1.
    """
    order = np.argsort(column(readings, "pci")[rows], kind="stable")
    pci, level = (column(readings, name)[rows[order]] for name in ("pci", "level"))
    first, count = runs(pci, level)
    is_held = count >= _shortest_hold(np.abs(np.diff(level))[~changes(pci)[1:]])
    held = np.empty(len(rows), dtype=np.int32)
    held[order] = np.repeat(np.where(is_held, rows[order[first]], NONE), count)
    return held


def _shortest_hold(change_db: Floats) -> int:
    """How many equal levels in a row are no chance.

    By chance, a level is repeated about as often as it goes up by the log's smallest step.
    """
    repeats, moves_db = np.count_nonzero(change_db == 0), change_db[change_db > 0]
    by_chance = np.count_nonzero(moves_db < 1.5 * moves_db.min(initial=np.inf)) / 2
    return 2 if repeats > 3 * by_chance + 5 else HELD_SCANS
