"""Calibration tables: an antenna's gain or factor, or a cable's loss, against frequency."""

from dataclasses import dataclass
from pathlib import Path
from typing import Literal, get_args

import numpy as np

from analyzer.errors import InputError
from analyzer.tables.questions import listed
from analyzer.tables.records import Records, read_records

CalibratedQuantity = Literal["antenna_gain_dbi", "antenna_factor_db_m", "cable_loss_db"]
CALIBRATION_KEYS = get_args(CalibratedQuantity)

_COLUMNS = {
    "frequency_mhz": "frequency|freq|frekvens|frequenz|f|[kmg]?hz",
    "antenna_gain_dbi": "(?:antenna|realized|realised|isotropic)?gain g|dbi|dbd",
    "antenna_factor_db_m": "(?:antenna|ant)factor|af|afe k|kfactor|factor|transducer",
    "cable_loss_db": "(?:cable|insertion)?loss|attenuation|att",
    "value": "value|db|correction",
}
_OFFSETS_DB = {
    "antenna_gain_dbi": {"dBi": 0.0, "dB": 0.0, "dBd": 2.15},
    "antenna_factor_db_m": {"dB/m": 0.0, "dB": 0.0, "dBm": 0.0},  # dB/m without its slash
    "cable_loss_db": {"dB": 0.0},
}


@dataclass(frozen=True, eq=False)
class Calibration:
    name: str
    frequency_mhz: np.ndarray
    """Rising."""
    value_db: np.ndarray
    warnings: tuple[str, ...] = ()

    def at(self, frequency_mhz: np.ndarray) -> np.ndarray:
        """Interpolated linearly, and never beyond the table."""
        frequency_mhz = np.asarray(frequency_mhz, float)
        lowest, highest = self.frequency_mhz[[0, -1]]
        outside = (frequency_mhz < lowest) | (frequency_mhz > highest)
        if outside.any():
            raise InputError(
                f"{self.name}: covers {lowest:g} to {highest:g} MHz, but there are readings at "
                f"{frequency_mhz[outside].flat[0]:g} MHz. Give a table that covers them."
            )
        return np.interp(frequency_mhz, self.frequency_mhz, self.value_db)


def read_calibration(path: Path, quantity: CalibratedQuantity) -> Calibration:
    """Read the column for `quantity`. One table may hold all three."""
    example = f"frequency_mhz,{quantity}"
    records = read_records(path, _COLUMNS, example)
    role = quantity if quantity in records.columns else "value"
    if "frequency_mhz" not in records.columns or role not in records.columns:
        names = [c.name for c in (*records.columns.values(), *records.unknown)]
        raise InputError(
            f"{path}, line {records.header_line}: the columns are {listed(names)}. "
            f"A table for {quantity} needs these two: {example}"
        )
    if not records.lines:
        raise InputError(f"{path}: has a header but no rows. Give {quantity} at each frequency.")
    frequency_mhz = records.frequencies_mhz("frequency_mhz")
    records.check(
        "frequency_mhz",
        ~(frequency_mhz > 0) | (frequency_mhz.max() < 10),
        "Give a frequency in MHz.",
    )
    value_db = _values_db(records, role, quantity)
    order = np.argsort(frequency_mhz, kind="stable")
    differs = np.zeros(len(order), bool)
    differs[order[1:]] = (np.diff(frequency_mhz[order]) == 0) & (np.diff(value_db[order]) != 0)
    records.check("frequency_mhz", differs, "It stands twice with different values: keep one.")
    return Calibration(str(path), frequency_mhz[order], value_db[order], tuple(records.warnings))


def _values_db(records: Records, role: str, quantity: CalibratedQuantity) -> np.ndarray:
    values, units = records.numbers(role)
    offsets = _OFFSETS_DB[quantity]
    for row, unit in enumerate(units):
        if (unit or "dB") not in offsets:
            raise records.fault(
                row, role, f"is in {unit}", f"Give {quantity} in {next(iter(offsets))}."
            )
    records.check(role, ~(np.abs(values) <= 100), "Give a number of dB.")
    if quantity == "cable_loss_db":
        records.check(role, values < 0, "Write a loss as a positive number of dB.")
    return values + np.array([offsets[unit or "dB"] for unit in units])
