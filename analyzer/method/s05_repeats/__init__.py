"""Stage 5: what was measured once counts once, however often it is handed in."""

import numpy as np
import pandas as pd

from analyzer.arrays import Integers, fingerprint
from analyzer.method import ledger
from analyzer.method.ledger import Notes, column
from analyzer.method.s01_read import log_rows
from analyzer.method.s05_repeats.copies import find_copies

_SIGNAL = ["technology", "frequency_mhz", "pci", "beam", "quantity", "level"]


def drop_repeats(readings: pd.DataFrame, logs: pd.DataFrame, notes: Notes) -> pd.DataFrame:
    """Set aside a reading given twice, a file given twice, and a drive that copies another."""
    rows = ledger.usable_rows(readings)
    identity = fingerprint(*(column(readings, name) for name in ["time", "lat", "lon", *_SIGNAL]))
    readings = ledger.set_aside(
        readings, _all_but_one(readings, rows, identity[rows]), ledger.DUPLICATE
    )

    slices = log_rows(logs)
    for original, same in logs.groupby("content"):
        if len(same) > 1:
            notes.warnings.append(
                f"{logs['file'][original]} is given {len(same)} times "
                f"({', '.join(same['file'])}). Its readings count once."
            )
            rows = np.concatenate([np.arange(slices[i].start, slices[i].stop) for i in same.index])
            rows = rows[ledger.usable(readings)[rows]]
            identity = fingerprint(*(column(readings, name)[rows] for name in ["line", *_SIGNAL]))
            readings = ledger.set_aside(
                readings, _all_but_one(readings, rows, identity), ledger.DUPLICATE
            )

    for copy in find_copies(readings, logs):
        files = logs["file"][copy.log], logs["file"][copy.original_log]
        notes.warnings.append(
            f"{files[0]} repeats the fixes and the fading of {files[1]}: it is a copy of that "
            f"drive, and {len(copy.rows):,} of its readings are set aside as given twice."
        )
        readings = ledger.set_aside(readings, copy.rows, ledger.DUPLICATE)
    return readings


def _all_but_one(readings: pd.DataFrame, rows: Integers, identity: Integers) -> Integers:
    """All but one row of each identity.

    Copies can differ in equipment. The lowest field is kept, whatever the order of the drives.
    """
    ordered = np.sort(identity)
    repeated = ordered[1:][ordered[1:] == ordered[:-1]]
    if len(repeated) == 0:
        return rows[:0]
    suspect = pd.Index(identity).isin(repeated)
    rows, identity = rows[suspect], identity[suspect]
    order = np.lexsort((column(readings, "time")[rows], column(readings, "field_dbuv_m")[rows]))
    return rows[order][pd.Index(identity[order]).duplicated()]
