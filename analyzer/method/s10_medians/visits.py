"""What holds for all the cells of one segment on one occasion."""

import numpy as np
import pandas as pd

from analyzer.arrays import Integers, changes, mean_by, run_numbers, runs
from analyzer.case.case import Case
from analyzer.method import ledger
from analyzer.method.ledger import column
from analyzer.method.s04_place.stops import STILL_M_S


def visits_to(
    steps: pd.DataFrame, segments: pd.DataFrame, case: Case
) -> tuple[pd.DataFrame, Integers]:
    """A row for each segment and occasion, and each step's row in that table."""
    first, count = runs(column(steps, "segment"), column(steps, "occasion"))
    last, time_us = first + count - 1, column(steps, "time")
    stated_db = [drive.uncertainty_db for drive in case.settings.drives]
    drive_db = np.array([case.method.uncertainty_db if u is None else u for u in stated_db])
    step_db = np.maximum(drive_db[column(steps, "drive")], drive_db[column(steps, "last_drive")])
    visit = run_numbers(column(steps, "segment"), column(steps, "occasion"))

    # The pace from each step to the next one in time, whichever pass or receiver that was.
    onward = np.flatnonzero(~changes(visit))
    seconds = np.diff(time_us[np.lexsort((time_us, visit))])[onward - 1] / 1e6
    spacing_m = column(segments, "road_m")[column(steps, "segment")[first]] / count
    pace_m_s = spacing_m[visit[onward]] / np.maximum(seconds, 1e-3)
    visits = {
        "occasion": column(steps, "occasion")[first],
        "counts": column(steps, "counts")[first],
        "range_m": np.abs(
            column(steps, "last_along_m")[last] - column(steps, "first_along_m")[first]
        ),
        "crosses": column(segments, "crosses")[column(steps, "segment")[first]],
        "time": ledger.to_times(np.minimum.reduceat(time_us, first)),
        "depth_m": mean_by(visit, column(steps, "depth_m")),
        "crawled_share": mean_by(visit[onward], pace_m_s < STILL_M_S, len(first)),
        "noise_dbuv_m": np.maximum.reduceat(column(steps, "noise_dbuv_m"), first),
        "uncertainty_db": np.maximum.reduceat(step_db, first),
    }
    return pd.DataFrame(visits), visit
