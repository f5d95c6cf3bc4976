"""One `[[drives]]` table: logs, and the equipment that made them."""

import datetime
from typing import Annotated, Any, Self

from pydantic import BeforeValidator, Field, field_validator, model_validator

from analyzer.case.calibration import CALIBRATION_KEYS
from analyzer.logs.options import LogOptions

Names = Annotated[list[str], BeforeValidator(lambda x: [x] if isinstance(x, str) else x)]
"""Paths or patterns. One may be written without the brackets."""


class Drive(LogOptions):
    files: Names = Field(min_length=1, description='Name the logs: files = ["logs/*"]')
    track: Names = Field(default_factory=list)
    name: str = ""
    antenna_height_m: float = Field(
        gt=0, description="Give the antenna's height above the ground: antenna_height_m = 3.0"
    )
    antenna_gain_dbi: float | str | None = None
    antenna_factor_db_m: float | str | None = None
    cable_loss_db: float | str = 0.0
    """Each of these three is a number, or the path of a table against frequency."""
    preamplifier_gain_db: float = Field(0.0, ge=0, le=100)
    subcarrier_spacing_khz: int | None = None
    """Of NR, where the log does not give it. Without either, that of the band is assumed."""
    polarisation: str = ""
    uncertainty_db: float | None = Field(None, ge=0)
    """Expanded (95 %), of the whole measuring chain."""
    noise_floor_dbm: float | None = Field(None, ge=-200, le=0)
    noise_floor_dbuv_m: float | None = Field(None, ge=-100, le=200)
    """The receiver's floor, in the unit of its logs: what it logs as band power or field strength
    with no signal, or the weakest RSRP that it can report."""
    source: str | None = None
    """The station id or party that band power is ascribed to."""
    receiver: str = ""
    antenna: str = ""
    calibration_date: datetime.date | None = None
    exclude: str | None = Field(None, min_length=1)
    """The reason why this drive must not count. The report prints it."""

    @field_validator(*CALIBRATION_KEYS, mode="before")
    @classmethod
    def _is_level_or_table(cls, value: Any) -> Any:
        is_number = type(value) in (int, float) and abs(value) <= 100
        if not (is_number or value is None or isinstance(value, str)):
            raise ValueError("give a number of dB within ±100, or the path of a calibration table.")
        return value

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        if self.antenna_gain_dbi is not None and self.antenna_factor_db_m is not None:
            raise ValueError("give antenna_gain_dbi or antenna_factor_db_m, not both.")
        if self.noise_floor_dbm is not None and self.noise_floor_dbuv_m is not None:
            raise ValueError("give noise_floor_dbm or noise_floor_dbuv_m, not both.")
        if isinstance(self.cable_loss_db, float) and self.cable_loss_db < 0:
            raise ValueError("write cable_loss_db as a positive number of dB.")
        if self.subcarrier_spacing_khz not in (None, 15, 30):
            raise ValueError("subcarrier_spacing_khz is 15 or 30.")
        return self
