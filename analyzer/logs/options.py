"""What a user may say about a log that the log does not say itself."""

import datetime
from typing import Literal

from pydantic import Field

from analyzer.schema import Settings

Quantity = Literal["ss_rsrp_dbm", "rsrp_dbm", "power_dbm", "field_dbuv_m"]
LevelUnit = Literal["dBm", "-dBm", "dBuV", "dBuV/m", "V/m", "mV/m", "uV/m"]


class LogOptions(Settings):
    """The keys of a drive that reading needs. `inspect` takes them as flags."""

    timezone: str | None = None
    date: datetime.date | None = None
    date_order: Literal["day-first", "month-first", "year-first"] | None = None
    clock_offset_s: float = Field(0.0, ge=-2e9, le=2e9)
    """Added to the log's times to give true time."""
    technology: Literal["LTE", "NR"] | None = None
    frequency_mhz: float | None = Field(None, gt=0)
    bandwidth_mhz: float | None = Field(None, gt=0)
    quantity: Quantity | None = None
    level_unit: LevelUnit | None = None
    """`-dBm` is dBm with the minus sign left out."""
    level_offset_db: float | None = Field(None, ge=-200, le=200)
    """Added to the uncalibrated levels of a sweep to give dBm."""
    crs: str | None = None
    part: str | None = None
    """The sheet of a workbook, or the file in a zip."""
    track_timezone: str | None = None
    """For a track whose times have no zone."""
    track_gap_s: float = Field(15.0, gt=0, le=3600)
    """Points of a track that are further apart have a gap between them."""
    columns: dict[str, str] = Field(default_factory=dict)

    def for_reading(self) -> str:
        """These keys as text, without the others of a drive."""
        return self.model_dump_json(include=set(LogOptions.model_fields))


_IDLE_BECAUSE = {
    "timezone": "the times have a zone of their own",
    "date": "the times have a date of their own",
    "date_order": "the dates can be read in one way only",
    "technology": "no RSRP is logged without its technology",
    "frequency_mhz": "the channels are logged",
    "bandwidth_mhz": "the bandwidths are logged",
    "quantity": "what the levels measure is logged",
    "level_unit": "the unit of the levels is logged",
    "level_offset_db": "it is for uncalibrated sweeps alone",
    "crs": "the positions are in degrees, or name their own system",
    "part": "there are no sheets or zipped files to choose from",
    "track": "the positions are logged",
    "track_timezone": "no track's times lack a zone",
    "track_gap_s": "no position is taken from a track",
    "columns": "the format has no columns",
}


def idle_warnings(place: str, options: LogOptions, used: set[str], *, tracks: bool) -> list[str]:
    """One for each option that was given, and that no file was read by."""
    given = set(options.model_dump(include=set(_IDLE_BECAUSE) - {"track"}, exclude_defaults=True))
    idle = (given | ({"track"} if tracks else set())) - used
    return [
        f"{place}: {key} had no effect, as {cause}."
        for key, cause in _IDLE_BECAUSE.items()
        if key in idle
    ]
