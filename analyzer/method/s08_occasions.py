"""Stage 8: occasions (clause 3.1). They are local: passes over one place, a long pause apart.

What another receiver did elsewhere neither joins two occasions nor parts one. Nor does a logger
that is left on in a parked car.
"""

import numpy as np
import pandas as pd

from analyzer.arrays import Integers, changes, runs
from analyzer.case.method import Method
from analyzer.method import ledger
from analyzer.method.ledger import column
from analyzer.method.s06_scans import Scanned

_MICROSECONDS_PER_HOUR = 3_600_000_000
_PLACES_A_ROAD = 1 << 32


def split_occasions(scanned: Scanned, method: Method) -> Scanned:
    """The scans with their `occasion`, from 1."""
    scans = scanned.scans
    pause_us = method.occasion_gap_h * _MICROSECONDS_PER_HOUR
    moving = np.flatnonzero(~column(scans, "standing")).astype(np.int32)
    moving = moving[np.argsort(scanned.where("time", moving), kind="stable")]
    time_us = scanned.where("time", moving)
    after_a_pause = time_us[np.diff(time_us, prepend=-np.inf) >= pause_us]

    # A visit is what was logged at one place, as long as a hole may be, without a long pause.
    place = column(scans, "road")[moving].astype(np.int64) * _PLACES_A_ROAD
    place += (column(scans, "road_m")[moving].clip(0) / method.max_hole_m).astype(np.int64)
    order = np.argsort(place, kind="stable")
    moving, place, time_us = moving[order], place[order], time_us[order]
    del order
    begins = changes(place)
    begins[1:] |= np.diff(time_us) >= pause_us
    visit_us, is_return = time_us[begins], ~changes(place[begins])

    starts_us = _with_local_starts(
        after_a_pause, np.roll(visit_us, 1)[is_return], visit_us[is_return]
    )
    occasion = np.searchsorted(starts_us, scanned.where("time"), side="right").astype(np.int32)
    occasion[moving] = np.searchsorted(starts_us, visit_us, side="right")[np.cumsum(begins) - 1]
    return scanned._replace(scans=ledger.with_columns(scans, occasion=occasion.clip(1)))


def _with_local_starts(starts_us: Integers, earlier_us: Integers, later_us: Integers) -> Integers:
    """The starts, with as few more as give each return to a place an occasion of its own."""
    is_parted = np.searchsorted(starts_us, earlier_us, "right") < np.searchsorted(
        starts_us, later_us, "right"
    )
    added = [-1]
    for later, earlier in sorted(zip(later_us[~is_parted], earlier_us[~is_parted], strict=True)):
        if added[-1] <= earlier:
            added.append(later)
    return np.sort(np.append(starts_us, np.array(added[1:], dtype=np.int64)))


def list_occasions(readings: pd.DataFrame, scanned: Scanned) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The readings with their `occasion` (0 where set aside), and the table of occasions."""
    scans, heard = scanned.scans, scanned.heard
    occasion = np.zeros(len(readings), dtype=np.int32)
    occasion[column(heard, "reading")] = column(scans, "occasion")[column(heard, "scan")]
    first, _ = runs(column(scans, "occasion"))
    time_us = scanned.where("time")
    times = pd.DataFrame(
        {
            "start": ledger.to_times(np.minimum.reduceat(time_us, first)),
            "end": ledger.to_times(np.maximum.reduceat(time_us, first)),
        }
    )
    ids = pd.Index(column(scans, "occasion")[first].astype(np.int64), name="id")
    table = times.groupby(ids).agg({"start": "min", "end": "max"}).reset_index()
    table["readings"] = np.bincount(occasion, minlength=max(ids, default=0) + 1)[table["id"]]
    return ledger.with_columns(readings, occasion=occasion), table
