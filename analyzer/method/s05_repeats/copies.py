"""A drive whose fixes and fading repeat another's is a copy, under any clock or rounding.

Two honest drives never fade alike, scan for scan. Levels that do not fade tell nothing.
"""

from collections.abc import Iterator
from itertools import combinations
from typing import NamedTuple

import numpy as np
import pandas as pd

from analyzer.arrays import Flags, Floats, Integers, spans
from analyzer.geometry.earth import length_m, to_points
from analyzer.method import ledger
from analyzer.method.ledger import column
from analyzer.method.s01_read import log_rows

_PAUSE_US = 1_800_000_000
_LEAST_READINGS = 20
_ALIKE = 0.9
"""The share of the readings at shared places that a copy repeats."""
_BY_CHANCE = 0.6
"""If levels that are moved a little still match this often, a match means nothing."""
_TRIED_FIRST = 100
_MOST_NEARBY = 400
_ROUNDING_M_PER_DEGREE = 80_000


class Copy(NamedTuple):
    rows: Integers
    log: int
    original_log: int


class _Stint(NamedTuple):
    """What one receiver logged without a long pause."""

    level_step_db: float
    place_step_m: float
    """These two are how coarsely it is rounded."""
    start_us: int
    log: int
    rows: Integers
    moving: Integers
    """Those not taken at a stop, in order of chainage."""
    chainage_m: Floats


def find_copies(readings: pd.DataFrame, logs: pd.DataFrame) -> Iterator[Copy]:
    """Of two alike, the copy is the coarser, or else the later."""
    stints = sorted(_stints(readings, logs), key=lambda stint: stint[:4])
    names = ("time", "lat", "lon", "pci", "beam", "level")
    values = {name: column(readings, name) for name in names}
    copied = np.zeros(len(readings), dtype=bool)
    for original, other in combinations(stints, 2):
        reach_m = max(original.place_step_m, other.place_step_m)
        ends_m = original.chainage_m[0] - reach_m, original.chainage_m[-1] + reach_m
        beside = np.arange(*np.searchsorted(other.chainage_m, ends_m))
        if len(beside) < _LEAST_READINGS or copied[other.moving[beside[[0, -1]]]].all():
            continue
        tried = beside[:: len(beside) // _TRIED_FIRST + 1]
        if not len(_repeated(values, original, other, tried)):
            continue
        repeated = _repeated(values, original, other, beside)
        if len(repeated) >= _LEAST_READINGS and _fades(values, repeated, other.level_step_db):
            time_us, repeated_us = values["time"][other.rows], values["time"][repeated]
            rows = other.rows[(time_us >= repeated_us.min()) & (time_us <= repeated_us.max())]
            copied[rows] = True
            yield Copy(rows, other.log, original.log)


def _stints(readings: pd.DataFrame, logs: pd.DataFrame) -> Iterator[_Stint]:
    names = "time", "lat", "level", "chainage_m", "standing"
    time_us, lat, level, chainage_m, standing = (column(readings, name) for name in names)
    for number, log in enumerate(log_rows(logs)):
        in_order = ledger.in_order_of_time(readings, log)
        for rows in np.split(in_order, np.flatnonzero(np.diff(time_us[in_order]) > _PAUSE_US) + 1):
            moving = rows[~standing[rows]]
            if len(moving) < _LEAST_READINGS:
                continue
            sample = moving[:: len(moving) // 1000 + 1]
            step_db = _rounding(level[sample], (1, 0.5, 0.1, 0.01, 0.001))
            step_m = _ROUNDING_M_PER_DEGREE * _rounding(lat[sample], (1e-4, 1e-5))
            moving = moving[np.argsort(chainage_m[moving], kind="stable")]
            start_us = int(time_us[rows[0]])
            yield _Stint(
                step_db, max(step_m, 1.0), start_us, number, rows, moving, chainage_m[moving]
            )


def _rounding(values: Floats, steps: tuple[float, ...]) -> float:
    """The first of these steps of which every value is a multiple, or else the last."""
    fits = (x for x in steps if np.abs(values / x - np.rint(values / x)).max() < 1e-3)
    return next(fits, steps[-1])


def _repeated(
    values: dict[str, np.ndarray], original: _Stint, other: _Stint, picks: Integers
) -> Integers:
    """The picked rows of `other` that the original has too, if that is nearly all that it could."""
    reach_m = max(original.place_step_m, other.place_step_m)
    first, end = (
        np.searchsorted(original.chainage_m, other.chainage_m[picks] + x)
        for x in (-reach_m, reach_m)
    )
    count = np.where(end - first <= _MOST_NEARBY, end - first, 0)
    ours, theirs = np.repeat(other.moving[picks], count), original.moving[spans(first, count)]
    same_cell = np.logical_and(*(values[x][ours] == values[x][theirs] for x in ("pci", "beam")))
    ours, theirs = ours[same_cell], theirs[same_cell]
    places = [to_points(values["lat"][rows], values["lon"][rows]) for rows in (ours, theirs)]
    same_place = length_m(places[0] - places[1]) <= reach_m
    ours, theirs = ours[same_place], theirs[same_place]

    def alike(shift_db: float) -> Flags:
        apart_db = values["level"][ours] + shift_db - values["level"][theirs]
        return np.abs(apart_db) <= 0.51 * other.level_step_db

    shared, repeated = len(np.unique(ours)), np.unique(ours[alike(0)])
    by_chance = len(np.unique(ours[alike(3 * other.level_step_db)]))
    is_copy = len(repeated) >= _ALIKE * shared and by_chance <= _BY_CHANCE * shared
    return repeated if is_copy else repeated[:0]


def _fades(values: dict[str, np.ndarray], rows: Integers, step_db: float) -> bool:
    """Whether the levels jump about from scan to scan, as no steady or smooth field does."""
    rows = rows[np.lexsort([values[x][rows] for x in ("level", "time", "beam", "pci")])]
    rows = rows[np.append(np.diff(values["time"][rows]) != 0, True)]
    level = values["level"][rows]
    kinks = np.abs(np.diff(level, 2)) > 2 * step_db + 0.1
    return len(np.unique(level)) >= 5 and kinks.sum() >= max(8, len(kinks) / 10)
