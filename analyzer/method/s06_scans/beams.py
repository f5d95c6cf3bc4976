"""One level for each cell in each scan: that of its strongest beam.

The highest row of a scan is a peak of the fading as often as it is the strongest beam. So the
beam is judged from the scans nearby, and never from the scan itself.
"""

from collections.abc import Callable

import numpy as np

from analyzer.arrays import Flags, Floats, Integers, changes, mean_by, order_by, run_numbers, runs
from analyzer.logs.readings import NONE, PCIS

NEARBY_M = 50.0
NEARBY_SCANS = 12
"""A neighbourhood is as long as the longer of these two."""
RIVAL_DB = 10.0

_BEAMS = 64
_LISTS_BEAMS = 0.05
"""With several beams in fewer of its scans, a log gives a cell's best beam alone."""


def choose_beams(
    scan: Integers, pci: Integers, beam: Integers, field: Floats, steps_m: Callable[[], Floats]
) -> tuple[Integers, Floats]:
    """The row that stands for each cell in each scan, in order of scan, and its level.

    `steps_m` gives the distance of each scan from the one before.
    """
    cell = pci.astype(np.int64) - NONE
    rows = np.argsort(scan.astype(np.int64) * PCIS + cell, kind="stable")
    if changes(scan[rows], cell[rows]).all():
        return rows, field[rows]

    progress = np.minimum(steps_m() / NEARBY_M, 1 / NEARBY_SCANS)
    neighbourhood = np.cumsum(progress).astype(np.int64)
    nearby = np.unique(neighbourhood[scan] * PCIS + cell, return_inverse=True)[1]
    rows = rows[_on_best_named_beam(scan[rows], cell[rows], beam[rows], field[rows], nearby[rows])]
    rows = rows[order_by(run_numbers(scan[rows], cell[rows]), -field[rows], 1e-6)]
    first, count = runs(scan[rows], cell[rows])
    highest = rows[first]
    peak_db = _peak_of_unnamed_beams_db(field[rows], first, count, nearby[highest])
    return highest, field[highest] - peak_db


def _on_best_named_beam(
    scan: Integers, cell: Integers, beam: Integers, field: Floats, nearby: Integers
) -> Flags:
    """Odd scans take the beam with most power in the even scans nearby, and the other way round.

    A scan that lacks that beam has no level for the cell.
    """
    is_first = changes(scan, cell)
    has_several = mean_by(cell[is_first], np.append(~is_first[1:], False)[is_first]) >= _LISTS_BEAMS
    named = np.flatnonzero((beam != NONE) & has_several[cell])
    half = 2 * nearby[named] + scan[named] % 2
    halves = 2 * (nearby.max() + 1)

    keys, key = np.unique(half * _BEAMS + beam[named], return_inverse=True)
    weakest_first = keys[np.argsort(np.bincount(key, 10 ** (field[named] / 10)), kind="stable")]
    best = np.full(halves, NONE)
    best[weakest_first // _BEAMS] = weakest_first % _BEAMS
    chosen = np.where(best[half ^ 1] == NONE, best[half], best[half ^ 1])

    keep = np.ones(len(scan), dtype=bool)
    keep[named] = beam[named] == chosen
    return keep


def _peak_of_unnamed_beams_db(
    field: Floats, first: Integers, count: Integers, nearby: Integers
) -> Floats:
    """By how much the highest row of each scan overstates the strongest beam.

    Under Rayleigh fading, the highest of k equal beams has its median at -ln(1 - 2^(-1/k)) / ln 2
    times that of one. Here k is the mean number, nearby, of rows that fading could have swapped
    with the highest. Without fading there is no such row.
    """
    highest = field[first]
    if (count == 1).all():
        return np.zeros(len(first))
    in_turn = np.argsort(nearby, kind="stable")
    in_turn = in_turn[np.isfinite(highest[in_turn])]
    follows = np.diff(nearby[in_turn]) == 0
    swing_db = np.abs(np.diff(highest[in_turn]))[follows]
    fading_db = np.nan_to_num(mean_by(nearby[in_turn][1:][follows], swing_db, nearby.max() + 1))

    reach_db = np.minimum(RIVAL_DB, 5 * fading_db)[nearby]
    rivals = np.add.reduceat(field >= np.repeat(highest - reach_db, count), first, dtype=np.int32)
    k = mean_by(nearby, rivals)[nearby]
    peak_db = 10 * np.log10(-np.log(1 - 2 ** (-1 / k)) / np.log(2))
    return np.minimum(peak_db, 3 * fading_db[nearby])
