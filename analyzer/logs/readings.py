"""The readings table: what every log becomes."""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from analyzer.memo import Plain

NONE = -1
"""In an integer column: the log does not say."""

PCIS = 1024
"""Room for any PCI, or NONE, in a key that is made of several numbers."""

TECHNOLOGIES = pd.CategoricalDtype(["", "LTE", "NR", "other"])
"""Empty where the log does not say, as for band power; "other" is 2G, 3G and the like."""

QUANTITIES = pd.CategoricalDtype(["ss_rsrp_dbm", "rsrp_dbm", "power_dbm", "field_dbuv_m"])
OF_A_SUBCARRIER = ("ss_rsrp_dbm", "rsrp_dbm")

COLUMNS = {
    "time": "datetime64[us, UTC]",
    "lat": "float64",
    "lon": "float64",
    "technology": TECHNOLOGIES,
    "frequency_mhz": "float64",
    "pci": "int16",
    "beam": "int16",
    "quantity": QUANTITIES,
    "level": "float64",
    "bandwidth_mhz": "float32",  # NaN where unknown
    "mcc": "int16",  # only where decoded from this very cell
    "accuracy_m": "float32",  # NaN where unknown
    "speed_kmh": "float32",  # NaN where unknown, as are the next two
    "sinr_db": "float32",
    "rsrq_db": "float32",
    "scs_khz": "int8",  # the subcarrier spacing
    "cell_id": "int64",  # only where decoded from this very cell
    "serving": "int8",  # 1 for a phone's serving cell, 0 for a neighbour
    "line": "int32",  # of the file, from 1
    "set_aside": "category",  # the reason; missing where the reading is usable
}
"""A usable reading has a time, a position, a quantity, a level and (2G, 3G apart) a frequency."""

SELDOM_LOGGED = ("speed_kmh", "sinr_db", "rsrq_db", "scs_khz", "cell_id", "serving")


@dataclass
class Log:
    """One file as it was understood."""

    format: str
    readings: pd.DataFrame
    columns: dict[str, str] = field(default_factory=dict)
    """For each of our columns, the file's column that it was taken from."""
    warnings: list[str] = field(default_factory=list)
    used: set[str] = field(default_factory=set)
    """The options that reading it needed."""

    def as_plain(self) -> Plain:
        columns = {name: _as_plain(column) for name, column in self.readings.items()}
        return vars(self) | {"readings": columns, "used": sorted(self.used)}

    @classmethod
    def restored(cls, plain: Plain) -> "Log":
        columns = {name: _restored(**column) for name, column in plain["readings"].items()}
        readings = pd.DataFrame(columns, copy=False)
        return cls(**plain | {"readings": readings, "used": set(plain["used"])})


def _as_plain(column: pd.Series) -> Plain:
    if isinstance(values := column.array, pd.Categorical):
        return {"values": values.codes, "categories": values.categories.tolist()}
    is_time = isinstance(values.dtype, pd.DatetimeTZDtype)
    return {"values": values.to_numpy("datetime64[us]" if is_time else None)}


def _restored(values: np.ndarray, categories: list[str] | None = None) -> ArrayLike:
    if categories is not None:
        return pd.Categorical.from_codes(values, categories)
    return pd.DatetimeIndex(values, tz="UTC", copy=False) if values.dtype.kind == "M" else values
