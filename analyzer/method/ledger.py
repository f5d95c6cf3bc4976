"""The account of every reading: used, or set aside for the first reason that met it."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import DTypeLike, NDArray

from analyzer.arrays import Flags, Integers, changes
from analyzer.findings import Input
from analyzer.logs.readings import PCIS

EXCLUDED = "drive excluded"
OTHER_BAND = "outside the band"
OTHER_TECHNOLOGY = "neither LTE nor NR"
NO_PCI = "RSRP without a PCI"
BEFORE_AGREEMENT = "before the agreement was in force"
AFTER_AGREEMENT = "after the agreement ended"
BEFORE_SINCE = "before the date asked for"
POOR_FIX = "poor position fix"
JUMP = "impossible jump in position"
WRONG_HEIGHT = "antenna not at the required height"
FAR_AWAY = "far from the border"
BEYOND_END = "beyond the end of the border"
WRONG_SIDE = "on the other side of the border"
OFFSHORE = "off the coast"
OUTSIDE_CORRIDOR = "outside the corridor"
DUPLICATE = "given twice"
WEAKER_BEAM = "weaker beam of the same scan"

Columns = dict[str, np.ndarray]


@dataclass
class Notes:
    """What the stages have to say beside their tables."""

    inputs: list[Input] = field(default_factory=list)
    assumptions: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    own_warnings: list[str] = field(default_factory=list)
    """On the sender's folder and settings, and not on the evidence."""


def column(table: pd.DataFrame, name: str) -> NDArray[Any]:
    """A column as plain numbers, uncopied: codes for categories, microseconds for times."""
    values = table[name].array
    if isinstance(values, pd.Categorical):
        return values.codes
    if isinstance(values.dtype, pd.DatetimeTZDtype):
        return values.to_numpy("datetime64[us]").view(np.int64)
    return np.asarray(values)


def finding_keys(segment: Integers, pci: Integers) -> Integers:
    """One number for a segment and a PCI. It rises as the table of findings does."""
    return segment.astype(np.int64) * PCIS + pci


def to_times(microseconds: Integers) -> pd.DatetimeIndex:
    return pd.DatetimeIndex(microseconds.astype("datetime64[us]"), tz="UTC")


def with_columns(table: pd.DataFrame, **columns: Any) -> pd.DataFrame:
    """`table.assign` without its copy of each new column."""
    added = {name: pd.Series(x, index=table.index, copy=False) for name, x in columns.items()}
    return table.assign(**added)


class Gathered:
    """Columns that grow in place, part by part, so that no part need be kept beside the whole.

    `room` is a guess at the rows, for speed. What stays unused of it takes no memory.
    """

    def __init__(self, types: Mapping[str, DTypeLike] | None = None, room: int = 0) -> None:
        self._columns = {name: np.empty(room, kind) for name, kind in (types or {}).items()}
        self._room, self.rows = room, 0

    def add(self, part: Mapping[str, Any]) -> None:
        """Its first column is an array. Another may be one value for all rows."""
        before, self.rows = self.rows, self.rows + len(next(iter(part.values())))
        for name, values in part.items():
            if name not in self._columns:
                self._columns[name] = np.empty(self._room, np.asarray(values).dtype)
            if len(whole := self._columns[name]) < self.rows:
                whole.resize(self.rows, refcheck=False)
            whole[before : self.rows] = values

    @property
    def columns(self) -> Columns:
        for whole in self._columns.values():
            whole.resize(self.rows, refcheck=False)
        return self._columns

    def table(self) -> pd.DataFrame:
        return pd.DataFrame(self.columns, copy=False)


def usable(readings: pd.DataFrame) -> Flags:
    return column(readings, "set_aside") < 0


def usable_rows(readings: pd.DataFrame) -> Integers:
    return np.flatnonzero(usable(readings)).astype(np.int32)


def in_order_of_time(readings: pd.DataFrame, log: slice) -> Integers:
    """The usable rows of one log. The file's own order has no say, even where times are equal."""
    rows = np.flatnonzero(column(readings, "set_aside")[log] < 0).astype(np.int32) + log.start
    time_us, lat, lon = (column(readings, name)[rows] for name in ("time", "lat", "lon"))
    if (np.diff(time_us) >= changes(lat, lon)[1:]).all():
        return rows
    return rows[np.lexsort((lon, lat, time_us))]


def set_aside(readings: pd.DataFrame, rows: Flags | Integers, reason: str) -> pd.DataFrame:
    """Give `reason` to those of `rows` that are still usable."""
    hit = np.zeros(len(readings), dtype=bool)
    hit[rows] = True
    hit &= usable(readings)
    if not hit.any():
        return readings
    reasons = list(dict.fromkeys([*readings["set_aside"].cat.categories, reason]))
    codes = np.where(hit, reasons.index(reason), column(readings, "set_aside"))
    return with_columns(readings, set_aside=pd.Categorical.from_codes(codes, reasons))
