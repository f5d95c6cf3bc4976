"""The readings before the day of the change, and those after it, each judged alone.

They are parted only once repeats are set aside, so that a copy of an earlier drive is no later one.
"""

import datetime

import numpy as np
import pandas as pd

from analyzer.arrays import Flags
from analyzer.chain import Measured, judge_scans
from analyzer.findings import Findings
from analyzer.logs.readings import NONE
from analyzer.method import ledger
from analyzer.method.ledger import Notes, column
from analyzer.method.s05_repeats.copies import find_copies
from analyzer.method.s06_scans import take_scans
from analyzer.progress import Progress

_OTHER_PERIOD = "of another period"


def sides_of(readings: pd.DataFrame, changed: datetime.date) -> tuple[Flags, Flags]:
    """Which readings are before that day (UTC), and which after it."""
    day = column(readings, "time").astype("datetime64[us]").astype("datetime64[D]")
    return day < np.datetime64(changed), day > np.datetime64(changed)


def judge_apart(
    whole: Findings, changed: datetime.date, progress: Progress
) -> tuple[Findings, Measured]:
    is_before, is_after = sides_of(whole.readings, changed)
    readings = _taken_back(whole.readings, (whole.readings["set_aside"] == ledger.WEAKER_BEAM))
    readings = _with_the_earlier_as_original(readings, whole.logs, is_before, is_after)

    def judged(own: pd.DataFrame, is_own: Flags, stage: str) -> Measured:
        progress(stage, 0, 1)
        # Readings outside the corridor would still show as a blind spot of this period.
        own = _taken_back(own, ~is_own & (own["set_aside"] == ledger.OUTSIDE_CORRIDOR))
        own = ledger.set_aside(own, ~is_own, _OTHER_PERIOD)
        own, scanned = take_scans(own, whole.logs, whole.case, Notes())
        return judge_scans(own, whole.logs, scanned, whole.case, Notes(), progress=progress)

    # What is decoded later has no say in what was accused.
    undecoded = {name: readings[name].where(is_before, NONE) for name in ("mcc", "cell_id")}
    before = judged(ledger.with_columns(readings, **undecoded), is_before, "Before the change")
    return before.findings, judged(readings, is_after, "After the change")


def _with_the_earlier_as_original(
    readings: pd.DataFrame, logs: pd.DataFrame, is_before: Flags, is_after: Flags
) -> pd.DataFrame:
    """Stage 5 keeps the finer of two drives that are alike. Here the earlier one must stand."""
    repeats = (readings["set_aside"] == ledger.DUPLICATE).to_numpy() & is_before
    if not repeats.any():
        return readings
    log = np.repeat(np.arange(len(logs)), logs["total"])
    for copy in find_copies(_taken_back(readings, repeats), logs):
        original = log == copy.original_log
        if is_before[copy.rows].all() and not is_before[original].any():
            readings = _taken_back(readings, np.isin(np.arange(len(log)), copy.rows))
            readings = ledger.set_aside(readings, original & is_after, ledger.DUPLICATE)
    return readings


def _taken_back(readings: pd.DataFrame, rows: Flags | pd.Series) -> pd.DataFrame:
    return ledger.with_columns(readings, set_aside=readings["set_aside"].mask(rows))
