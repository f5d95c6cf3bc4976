"""What a median's votes show of the receiver: figures for the verdict and the doubts."""

import numpy as np
import pandas as pd

from analyzer.arrays import Floats, Integers, changes, mean_by, run_numbers
from analyzer.logs.readings import NONE
from analyzer.method.ledger import Columns, column
from analyzer.method.s06_scans import Scanned
from analyzer.method.s10_medians.ballots import Ballots
from analyzer.method.s10_medians.ranking import Ranking


def held_in(
    ballots: Ballots, held: Integers, length_m: Floats, median: Floats
) -> tuple[Integers, Floats, Floats]:
    """For each median: how many votes only repeat a held value, the share of the road that the
    longest such value has, and the median without the longest that is not under it.
    """
    groups, rows = len(median), np.flatnonzero(held != NONE)
    group = ballots.median[rows]
    value, keys = pd.factorize(group.astype(np.int64) << 32 | held[rows], sort=True)
    owner, value_m = keys >> 32, np.bincount(value, length_m[rows])
    repeats = np.bincount(group, minlength=groups) - np.bincount(owner, minlength=groups)
    longest_m = np.zeros(groups)
    np.maximum.at(longest_m, owner, value_m)

    level = np.zeros(len(keys))
    level[value] = ballots.low[rows]
    carrying = np.flatnonzero(level >= median[owner])
    carrying = carrying[np.argsort(value_m[carrying], kind="stable")]
    longest = np.full(groups, NONE)
    longest[owner[carrying]] = carrying
    keep = longest[ballots.median] != NONE
    keep[rows[value == longest[group]]] = False
    without = np.where(longest == NONE, median, -np.inf)
    if keep.any():
        rest = ballots.median[keep]
        without[np.unique(rest)] = Ranking(
            run_numbers(rest), ballots.low[keep], length_m[keep]
        ).median()
    return repeats, longest_m / np.bincount(ballots.median, length_m), without


def signal_in(ballots: Ballots, readings: pd.DataFrame, scanned: Scanned) -> Columns:
    """How the levels behave beside the receiver's limits and the channel's strongest cell."""
    groups, rows = ballots.medians, np.flatnonzero(np.isfinite(ballots.low))
    group, level, scan = ballots.median[rows], ballots.low[rows], ballots.scan[rows]
    under_db = column(scanned.scans, "strongest_dbuv_m")[scan] - level
    follows = ~changes(group)[1:]
    following = group[1:][follows]
    reading = column(scanned.heard, "reading")[ballots.heard[rows]].astype(np.intp)
    sinr_db = column(readings, "sinr_db")[reading]
    has_sinr, logged = ~np.isnan(sinr_db), column(readings, "level")[reading]
    is_changed = np.bincount(following, np.diff(logged)[follows] != 0, groups) > 0

    def swing_db(values: Floats) -> Floats:
        """The r.m.s. change from one scan to the next."""
        return np.sqrt(mean_by(following, np.diff(values)[follows] ** 2, groups))

    example = np.full(groups, NONE)
    example[group] = reading
    receiver, voter = (
        np.full(groups, NONE, np.int32),
        column(scanned.scans, "receiver")[ballots.scan],
    )
    receiver[ballots.median] = voter
    receiver[group] = voter[rows]
    is_its_own = voter == receiver[ballots.median]
    is_whole = column(readings, "level")[example] % 1 == 0
    return {
        "receiver": receiver,
        "floor_dbuv_m": column(scanned.receivers, "floor_dbuv_m")[receiver],
        "missed_share": mean_by(
            ballots.median[is_its_own], np.isinf(ballots.low[is_its_own]), groups
        ),
        "is_frozen": ~is_changed & is_whole & (example != NONE),
        "under_strongest_db": mean_by(group, under_db, groups),
        "swing_db": swing_db(level),
        "swing_against_strongest_db": swing_db(under_db),
        "sinr_db": mean_by(group[has_sinr], sinr_db[has_sinr], groups),
    }
