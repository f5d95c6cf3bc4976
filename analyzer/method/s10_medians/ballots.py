"""The votes for each cell: one from every scan in its segment, with a level or with a bound."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from analyzer.arrays import Flags, Floats, Integers, changes, mean_by, run_numbers, runs, spans
from analyzer.case.method import Method
from analyzer.logs.readings import NONE, PCIS
from analyzer.method.ledger import column
from analyzer.method.s06_scans import Scanned, bounds


class Ballots(NamedTuple):
    """In order of segment, PCI and occasion, and then along the road."""

    median: Integers
    """The number of the median that the vote is for, from 0."""
    step_row: Integers
    scan: Integers
    pci: Integers
    heard: Integers
    """A row of `Scanned.heard`, or -1."""
    low: Floats
    high: Floats
    """The field lies between these. Without a level, `low` is -inf."""

    @property
    def medians(self) -> int:
        return int(self.median.max(initial=-1)) + 1

    def only(self, keep: Flags) -> "Ballots":
        if keep.all():
            return self
        kept = Ballots._make(values[keep] for values in self)
        return kept._replace(median=run_numbers(kept.median).astype(np.intp))


def cast_ballots(
    scanned: Scanned,
    steps: pd.DataFrame,
    step_row: Integers,
    scan: Integers,
    first_heard: Integers,
    method: Method,
    sought: pd.DataFrame | None = None,
) -> Ballots:
    """For whole segments' scans and their steps. Scan n's cells start at `first_heard[n]`."""
    step_row, scan = step_row.astype(np.intp), scan.astype(np.intp)  # the quickest indexes
    cells = first_heard[scan + 1] - first_heard[scan]
    heard, voter = spans(first_heard[scan], cells), np.repeat(np.arange(len(scan)), cells)
    segment = run_numbers(column(steps, "segment")[step_row])
    pci = column(scanned.heard, "pci")[heard].astype(np.int64)
    named = segment[voter].astype(np.int64) * PCIS + pci - NONE
    if sought is not None:
        number = pd.Index(np.unique(column(steps, "segment")[step_row])).get_indexer(
            sought["segment"]
        )
        named = np.append(named, (number * PCIS + column(sought, "pci") - NONE)[number >= 0])
    finding, keys = pd.factorize(named, sort=True)
    finding = finding[: len(heard)]

    first, count = (x[keys // PCIS] for x in runs(segment))
    position = spans(first, count)
    own = np.full(len(position), NONE)
    own[(np.cumsum(count) - count - first)[finding] + voter] = heard

    field = column(scanned.heard, "field_dbuv_m")[own]
    kind = np.where(own == NONE, NONE, column(scanned.heard, "kind")[own])
    high = np.where(own == NONE, column(scanned.scans, "unheard_dbuv_m")[scan][position], field)
    high[kind == bounds.PLACEHOLDER] = np.inf
    cell = np.repeat(keys, count)
    ballots = Ballots(
        median=run_numbers(cell, column(steps, "occasion")[step_row][position]).astype(np.intp),
        step_row=step_row[position],
        scan=scan[position],
        pci=(cell % PCIS + NONE).astype(np.int16),
        heard=own,
        low=np.where(kind == bounds.LEVEL, field, -np.inf),
        high=high,
    )
    return ballots.only(~_overruled(ballots, scanned, method))


def _overruled(ballots: Ballots, scanned: Scanned, method: Method) -> Flags:
    """One receiver never votes "not detected" against another's reading.

    Where a receiver mostly hears the cell, those that mostly do not have no vote. Failing that, a
    log of serving cells has none beside one that lists the neighbours.
    """
    receiver = column(scanned.scans, "receiver")[ballots.scan]
    overruled = np.zeros(len(receiver), dtype=bool)
    if not (changes(receiver) & ~changes(ballots.median)).any():
        return overruled
    witness = pd.factorize(ballots.median.astype(np.int64) * len(scanned.receivers) + receiver)[0]
    hears = mean_by(witness, np.isfinite(ballots.low))[witness] > 0.5
    lists_neighbours = ~column(scanned.receivers, "serving_only")[receiver]
    road_m = column(scanned.scans, "road_m")[ballots.scan].round(2)
    for is_better in (hears, hears | lists_neighbours):
        overruled |= ~is_better & _between(is_better, ballots.median, road_m, method.max_hole_m)
    return overruled


def _between(flags: Flags, median: Integers, road_m: Floats, hole_m: float) -> Flags:
    """Whether a vote has flagged votes of its median at its place, or on both sides of it."""
    if not flags.any():
        return flags
    key = median * (np.ptp(road_m) + 2 * hole_m + 1) + road_m
    flagged = np.concatenate([[-np.inf], key[flags], [np.inf]])
    before, after = np.searchsorted(flagged, key, "right") - 1, np.searchsorted(flagged, key)
    return flagged[after] - flagged[before] <= hole_m


def lengths_m(ballots: Ballots, scans: pd.DataFrame, hole_m: float) -> Floats:
    """The road that each vote speaks for: half-way to its neighbours, but not across a hole.

    On a side with no neighbour, it speaks for as much as on the other, up to what is usual. The
    scans of one step share their road equally.
    """
    road_m = column(scans, "road_m")[ballots.scan]
    back_m = np.where(changes(ballots.median), np.inf, np.diff(road_m, prepend=0))
    has_back = back_m <= hole_m + 0.02
    gap_m = np.where(has_back, back_m, 0)
    usual_m = np.bincount(ballots.median, gap_m**2) / np.bincount(ballots.median, gap_m).clip(1e-9)
    usual_m = usual_m[ballots.median]
    on_m, has_on = np.roll(back_m, -1), np.roll(has_back, -1)
    length_m = np.where(has_back, back_m, np.minimum(on_m, usual_m)) / 2
    length_m += np.where(has_on, on_m, np.minimum(back_m, usual_m)) / 2
    step = run_numbers(ballots.median, ballots.step_row).astype(np.intp)
    return np.maximum(mean_by(step, length_m), 1e-4)[step]
