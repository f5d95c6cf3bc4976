"""Stage 2: only what the agreement covers is judged (clause 1.3 and the band)."""

import datetime

import numpy as np
import pandas as pd

from analyzer.arrays import Flags
from analyzer.case.case import Case
from analyzer.logs.readings import NONE, OF_A_SUBCARRIER
from analyzer.method import ledger
from analyzer.method.ledger import column, set_aside


def select(readings: pd.DataFrame, case: Case, since: datetime.date | None) -> pd.DataFrame:
    """Set aside excluded drives, other bands and systems, and what predates the agreement."""
    excluded = np.array([bool(drive.exclude) for drive in case.settings.drives])
    readings = set_aside(readings, excluded[column(readings, "drive")], ledger.EXCLUDED)

    low_mhz, high_mhz = case.agreement.band_mhz
    frequency_mhz = column(readings, "frequency_mhz")
    in_band = (frequency_mhz >= low_mhz) & (frequency_mhz <= high_mhz)
    # Band power must lie wholly inside, or it holds what the agreement does not cover.
    nameless = np.flatnonzero(column(readings, "pci") == NONE)
    room_mhz = np.minimum(frequency_mhz[nameless] - low_mhz, high_mhz - frequency_mhz[nameless])
    in_band[nameless[column(readings, "bandwidth_mhz")[nameless] / 2 > room_mhz]] = False
    readings = set_aside(readings, ~in_band, ledger.OTHER_BAND)

    other = (readings["technology"] == "other").to_numpy()
    readings = set_aside(readings, other, ledger.OTHER_TECHNOLOGY)
    is_rsrp = readings["quantity"].iloc[nameless].isin(OF_A_SUBCARRIER).to_numpy()
    readings = set_aside(readings, nameless[is_rsrp], ledger.NO_PCI)

    readings = set_aside(
        readings, _before(readings, case.agreement.in_force), ledger.BEFORE_AGREEMENT
    )
    return set_aside(readings, _before(readings, since), ledger.BEFORE_SINCE) if since else readings


def _before(readings: pd.DataFrame, day: datetime.date) -> Flags:
    return column(readings, "time") < np.datetime64(day, "us").astype(np.int64)
