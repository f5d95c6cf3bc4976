"""The readings table: what every log becomes."""

from dataclasses import dataclass, field

import pandas as pd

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
