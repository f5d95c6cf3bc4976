"""Stage 10: each occasion's median (clause 3.1), by length, for every cell of every segment.

A vote without a level is an upper bound, so a median has two bounds. The lower ranks such votes
under every level, and the upper puts each at the most that it can have been.
"""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import pandas as pd

from analyzer.arrays import Flags, Floats, Integers, changes, mean_by, run_numbers, runs
from analyzer.case.case import Case
from analyzer.case.method import Method
from analyzer.logs.readings import NONE
from analyzer.method.ledger import Columns, Gathered, Notes, column
from analyzer.method.s06_scans import Scanned
from analyzer.method.s09_segments import Segmented
from analyzer.method.s10_medians.ballots import Ballots, cast_ballots, lengths_m
from analyzer.method.s10_medians.quality import held_in, signal_in
from analyzer.method.s10_medians.ranking import Ranking
from analyzer.method.s10_medians.visits import visits_to
from analyzer.progress import Progress, silent
from analyzer.threads import side_by_side

CLEAR_OF_THE_BOUND_DB = 10.0
"""A cell that is this far above the bound whenever it is heard is missed for another reason."""
_INDEPENDENT_M = 0.5
_SCANS_AT_A_TIME = 40_000


class Medians(NamedTuple):
    """Tables as in `Findings`; of the last two, the first columns."""

    votes: pd.DataFrame
    misses: pd.DataFrame
    findings: pd.DataFrame
    medians: pd.DataFrame


def take_medians(
    readings: pd.DataFrame,
    scanned: Scanned,
    segmented: Segmented,
    case: Case,
    notes: Notes,
    sought: pd.DataFrame | None = None,
    progress: Progress = silent,
) -> Medians:
    """`sought` has the `segment` and `pci` of cells to be judged even where none hears them."""
    steps, method = segmented.steps, case.method
    if any(case.settings.drives[x].uncertainty_db is None for x in set(scanned.receivers["drive"])):
        notes.assumptions.append(
            "Where a drive states no expanded uncertainty, "
            f"{method.uncertainty_db:g} dB is assumed."
        )
    cells = np.bincount(column(scanned.heard, "scan") + 1, minlength=len(scanned.scans) + 1)
    first_heard = np.cumsum(cells, dtype=np.int32)
    del cells

    def count(batch: tuple[Integers, Integers]) -> tuple[Columns, Columns, Columns]:
        ballots = cast_ballots(scanned, steps, *batch, first_heard, method, sought)
        if method.median_of == "readings":
            ballots = ballots.only(np.isfinite(ballots.low) | _none_heard(ballots))
            length_m = np.ones(len(ballots.low))
        else:
            length_m = lengths_m(ballots, scanned.scans, method.max_hole_m)
        medians = _medians(ballots, length_m, scanned) | signal_in(ballots, readings, scanned)
        return _votes(ballots, length_m, scanned), _misses(ballots, length_m, method), medians

    tables = Gathered(room=len(scanned.heard)), Gathered(), Gathered()
    for parts in side_by_side(count, _batches(segmented)):
        progress("Judging", tables[0].rows, len(scanned.heard))
        for table, part in zip(tables, parts, strict=True):
            table.add(part)
    votes, misses, medians = (table.table() for table in tables)

    step_row, pci = medians.pop("step_row").to_numpy(), medians.pop("pci").to_numpy()
    segment = column(steps, "segment")[step_row]
    medians.insert(0, "finding", run_numbers(segment, pci).astype(np.int64))
    visits, visit = visits_to(steps, segmented.segments, case)
    medians = pd.concat([medians, visits.iloc[visit[step_row]].reset_index(drop=True)], axis=1)
    is_first = changes(segment, pci)
    findings = segmented.segments.drop(columns="common_m").iloc[segment[is_first]].reset_index()
    findings["pci"] = pci[is_first].astype(np.int64)
    return Medians(votes, misses, findings.rename_axis("finding"), medians)


def _batches(segmented: Segmented) -> Iterator[tuple[Integers, Integers]]:
    """The step and the row of the scans of some whole segments at a time, to spare memory."""
    count = column(segmented.steps, "scans")
    before = np.append(0, np.cumsum(count))
    first_step, _ = runs(column(segmented.steps, "segment"))
    edges = [0, *first_step[changes(before[first_step] // _SCANS_AT_A_TIME)][1:], len(count)]
    for first, end in pairwise(edges):
        step_row = np.repeat(np.arange(first, end, dtype=np.int32), count[first:end])
        yield step_row, segmented.scan_rows[before[first] : before[end]]


def _none_heard(ballots: Ballots) -> Flags:
    return (np.bincount(ballots.median, np.isfinite(ballots.low)) == 0)[ballots.median]


def _medians(ballots: Ballots, length_m: Floats, scanned: Scanned) -> Columns:
    group, is_level = ballots.median, np.isfinite(ballots.low)
    first, votes = runs(group)
    detected = np.add.reduceat(is_level, first, dtype=np.int64)
    ranking = Ranking(group, ballots.low, length_m)
    lower = ranking.median()

    upper = lower.copy()
    if (has_bounds := detected < votes).any():
        rows = np.flatnonzero(has_bounds[group])
        upper[has_bounds] = Ranking(
            run_numbers(group[rows]), ballots.high[rows], length_m[rows]
        ).median()
    when_heard = mean_by(group[is_level], ballots.low[is_level], len(first))
    is_elusive = np.isinf(lower) & (detected >= 3) & (when_heard > upper + CLEAR_OF_THE_BOUND_DB)
    upper[is_elusive] = when_heard[is_elusive]

    held = np.where(is_level, column(scanned.heard, "held")[ballots.heard], NONE)
    repeats, held_share, without_held = held_in(ballots, held, length_m, lower)
    # Votes of unequal length, or a few wavelengths apart, are worth fewer independent ones.
    total_m = np.add.reduceat(length_m, first)
    worth = np.minimum(total_m**2 / np.add.reduceat(length_m**2, first), total_m / _INDEPENDENT_M)
    measurements = np.minimum(np.rint(worth).clip(1), votes - repeats).astype(np.int64)
    return {
        "step_row": ballots.step_row[first],
        "pci": ballots.pci[first],
        "votes": votes,
        "detected": detected,
        "repeats": repeats,
        "measurements": measurements,
        "median_dbuv_m": _level(lower),
        "upper_dbuv_m": upper,
        "heard_dbuv_m": when_heard,
        "low_dbuv_m": _level(ranking.low(measurements)),
        "held_share": held_share,
        "without_held_dbuv_m": _level(without_held),
    }


def _votes(ballots: Ballots, length_m: Floats, scanned: Scanned) -> Columns:
    rows = np.flatnonzero(np.isfinite(ballots.low))
    rows = rows[np.argsort(ballots.step_row[rows], kind="stable")]
    return {
        "step_row": ballots.step_row[rows].astype(np.int32),
        "pci": ballots.pci[rows],
        "field_dbuv_m": ballots.low[rows],
        "length_m": length_m[rows].astype(np.float32),
        "reading": column(scanned.heard, "reading")[ballots.heard[rows]],
        "readings": np.ones(len(rows), dtype=np.int8),
    }


def _misses(ballots: Ballots, length_m: Floats, method: Method) -> Columns:
    rows = np.flatnonzero(np.isinf(ballots.low) & (method.median_of == "votes"))
    first, count = runs(ballots.median[rows], ballots.step_row[rows])
    misses = {
        "step_row": ballots.step_row[rows[first]].astype(np.int32),
        "pci": ballots.pci[rows[first]],
        "votes": count.astype(np.int32),
        "upper_dbuv_m": np.maximum.reduceat(ballots.high[rows], first).astype(np.float32),
        "length_m": length_m[rows[first]].astype(np.float32),
    }
    order = np.argsort(misses["step_row"], kind="stable")
    return {name: values[order] for name, values in misses.items()}


def _level(bound: Floats) -> Floats:
    return np.where(np.isfinite(bound), bound.round(6), np.nan)
