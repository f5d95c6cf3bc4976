"""Readings as a format gives them, before they are checked."""

from collections.abc import Sequence
from dataclasses import dataclass, fields
from enum import Enum

import numpy as np
import pandas as pd

from analyzer.logs.readings import NONE, QUANTITIES, TECHNOLOGIES
from analyzer.tables.zones import NO_TIME

UNSTATED, LTE, NR, OTHER = range(4)
"""Codes of `TECHNOLOGIES`."""
SS_RSRP, RSRP, POWER, FIELD = range(4)
"""Codes of `QUANTITIES`."""


class Reason(Enum):
    """Why a row is no usable reading."""

    MISFIT = "wrong number of values"
    NO_LEVEL = "no level"
    LEVEL_RANGE = "level out of range"
    NO_TIME = "no time"
    WRONG_DATE = "impossible date"
    NO_POSITION = "no position"
    OFF_TRACK = "outside the track"
    TRACK_GAP = "gap in the track"
    TECHNOLOGY = "unknown technology or quantity"
    ANCHOR = "LTE anchor"
    NO_CHANNEL = "no channel"
    OTHER_BAND = "not in the band of frequency_mhz"
    CARRIED = "carried forward"


_REASONS = list(Reason)
SET_ASIDE = pd.CategoricalDtype([reason.value for reason in Reason])


@dataclass
class Draft:
    """The columns of the readings table as arrays; times in microseconds, categories as codes."""

    line: np.ndarray
    time: np.ndarray
    lat: np.ndarray
    lon: np.ndarray
    technology: np.ndarray
    frequency_mhz: np.ndarray
    pci: np.ndarray
    beam: np.ndarray
    quantity: np.ndarray
    level: np.ndarray
    bandwidth_mhz: np.ndarray
    mcc: np.ndarray
    accuracy_m: np.ndarray
    speed_kmh: np.ndarray
    sinr_db: np.ndarray
    rsrq_db: np.ndarray
    scs_khz: np.ndarray
    cell_id: np.ndarray
    serving: np.ndarray
    reason: np.ndarray

    @classmethod
    def of(cls, line: np.ndarray, **known: np.ndarray) -> "Draft":
        """Readings on these lines, of which nothing more is known than is given."""
        columns = {
            name: np.asarray(known[name], kind)
            if name in known
            else np.full(len(line), blank, kind)
            for name, (blank, kind) in _BLANKS.items()
        }
        return cls(line.astype(np.int32, copy=False), **columns)

    @classmethod
    def of_misfits(cls, lines: Sequence[int]) -> "Draft":
        """Lines with the wrong number of values, set aside as that."""
        draft = cls.of(np.array(lines))
        draft.set_aside(True, Reason.MISFIT)
        return draft

    @classmethod
    def joined(cls, drafts: Sequence["Draft"]) -> "Draft":
        """In the order of the lines."""
        drafts = [draft for draft in drafts if len(draft.line)] or drafts[:1]
        if len(drafts) == 1:
            return drafts[0]
        order = np.argsort(np.concatenate([draft.line for draft in drafts]), kind="stable")
        return cls(
            *(np.concatenate([getattr(d, f.name) for d in drafts])[order] for f in fields(cls))
        )

    @property
    def usable(self) -> np.ndarray:
        return self.reason == NONE

    def set_aside(self, rows: np.ndarray | bool, reason: Reason) -> None:
        """The first reason given to a reading stands."""
        if np.any(rows):
            self.reason[rows & self.usable] = _REASONS.index(reason)

    def table(self) -> pd.DataFrame:
        names = [f.name for f in fields(self)]
        columns = {name: getattr(self, name) for name in [*names[1:-1], "line"]}
        columns["time"] = pd.DatetimeIndex(self.time.view("datetime64[us]"), tz="UTC", copy=False)
        columns["technology"] = pd.Categorical.from_codes(self.technology, dtype=TECHNOLOGIES)
        columns["quantity"] = pd.Categorical.from_codes(self.quantity, dtype=QUANTITIES)
        columns["set_aside"] = pd.Categorical.from_codes(self.reason, dtype=SET_ASIDE)
        return pd.DataFrame(columns, copy=False)


_BLANKS = {
    "time": (NO_TIME, np.int64),
    "lat": (np.nan, np.float64),
    "lon": (np.nan, np.float64),
    "technology": (UNSTATED, np.int8),
    "frequency_mhz": (np.nan, np.float64),
    "pci": (NONE, np.int16),
    "beam": (NONE, np.int16),
    "quantity": (NONE, np.int8),
    "level": (np.nan, np.float64),
    "bandwidth_mhz": (np.nan, np.float32),
    "mcc": (NONE, np.int16),
    "accuracy_m": (np.nan, np.float32),
    "speed_kmh": (np.nan, np.float32),
    "sinr_db": (np.nan, np.float32),
    "rsrq_db": (np.nan, np.float32),
    "scs_khz": (NONE, np.int8),
    "cell_id": (NONE, np.int64),
    "serving": (NONE, np.int8),
    "reason": (NONE, np.int8),
}


def whole_numbers(values: np.ndarray, lowest: int, highest: int) -> np.ndarray:
    """As int16, with NONE for the sentinels and all else that lies outside the range."""
    fits = (values >= lowest) & (values <= highest) & (values == np.rint(values))
    return np.where(fits, values, NONE).astype(np.int16)
