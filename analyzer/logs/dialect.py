"""How a CSV dialect is declared.

A column is named by patterns for its key (see `analyzer.tables.names.Column`), the likeliest
first, with spaces between. Two columns that match the same pattern are ambiguous.
"""

from dataclasses import dataclass, field
from typing import Literal

from analyzer.tables.coordinates import POSITION_COLUMNS
from analyzer.tables.dates import DateOrder

ROW_COLUMNS = {
    "time": "timeutc|utctime|timestamputc|utctimestamp|datetimeutc|utcdatetime "
    "datetime|dateandtime "
    "time timestamp localtime|timelocal measuredat|devicetime|systemtime|logtime gpstime "
    "utc epoch|unixtime|epochtime|unixtimestamp "
    "tid|tidspunkt|tidpunkt|klokkeslett|zeit|uhrzeit|aika "
    "(?:time|timestamp|datetime)(?:cest|cet|(?:gmt|utc)[0-9]*|iso|iso8601|epoch|unix|hhmmss.*) "
    "t|ts date",
    "date": "date dateutc|utcdate dato|datum",
    "utc_offset": "utcoffset|timezone|tz",
    **POSITION_COLUMNS,
    "lat_hemisphere": "ns|latns|latdir|latref|lathemisphere",
    "lon_hemisphere": "ew|lonew|londir|lonref|lonhemisphere",
    "accuracy_m": "accuracy|horacc|hacc|(?:horizontal|gps|location|position)accuracy",
    "speed_kmh": "(?:gps)?(?:speed|velocity)(?:kmh|kph|kmph)",
    "speed_m_s": "(?:gps)?speed(?:m|mps)?",
    "fix": "(?:gps|gnss)?fix(?:mode|quality|type|status)?|gpsvalid",
}
"""What holds for a whole row, by our name for it."""


@dataclass(frozen=True)
class Cells:
    """The columns of one cell, or of many where a row lists several.

    For many, `level` captures what tells them apart, and `{}` stands for it in the other patterns.
    """

    level: str
    technology: Literal["LTE", "NR"] | None = None
    """Where these columns hold one technology, whatever the row's own column says."""
    quantity: str | None = "rsrp_dbm"
    """RSRP of NR is SS-RSRP. None leaves it to the column's name and unit."""
    unit: str | None = None
    columns: dict[str, str] = field(default_factory=dict)
    """By our name for each: see `CELL_COLUMNS`."""


def cells(level: str, of: Literal["LTE", "NR"] | None = None, /, **columns: str) -> Cells:
    """Cells measured by their RSRP."""
    return Cells(level, of, columns=columns)


CELL_COLUMNS = {
    "pci": "pci (?:nr|5g|lte|ssb|serving)?(?:p?cell)?pci "
    "physicalcellid(?:entity)?|phycellid|physcellid|pcid",
    "beam": "beam|beam(?:index|idx|id)|ssb(?:index|idx|id)?",
    "technology": "technology tech|rat|networktech|networktype|nettype|radio|system",
    "frequency_mhz": "frequency|freq (?:ssb|cent(?:er|re)|carrier|dl|channel)freq(?:uency)? "
    "frekvens|frequenz|mhz|f",
    "arfcn": "arfcn (?:ssb|dl)?(?:nr|n|e|ssb)arfcn(?:dl)? channel|channelnumber",
    "gscn": "gscn|ssbgscn",
    "band": "band|rfband",
    "bandwidth_mhz": "bandwidth|bw (?:channel|dl)bandwidth",
    "mcc": "mcc",
    "serving": "serving|servingcell|isserving|registered|isregistered|neighbou?r(?:ing)?",
    "cell_id": "cellid|nci|eci",
    "scs_khz": "(?:ssb)?(?:scs|subcarrierspacing)",
    "sinr_db": "(?:ss)?sinr",
    "rsrq_db": "(?:ss)?rsrq",
    "quantity": "quantity",
    "unit": "unit|levelunit",
}
"""What holds for one cell, by our name for it, with the names that tables commonly use."""

EXTRAS = ("speed_kmh", "speed_m_s", "cell_id", "scs_khz", "sinr_db", "rsrq_db")
"""A log is of use without these, so where several columns could be one of them, none is read."""


@dataclass(frozen=True)
class Dialect:
    name: str
    marks: str
    """Patterns that must each match a column, for a table to be in this dialect."""
    cells: tuple[Cells, ...]
    columns: dict[str, str] = field(default_factory=dict)
    """Where it departs from `ROW_COLUMNS`."""
    date_order: DateOrder | None = None
    may_end_before: str = ""
    """The first column of each cell, where a row may list fewer or more cells than the header."""
    may_trail: str = ""
    """The values that a row may have beyond the header's last name."""
    carries_forward: bool = False
    """Each row repeats the last known value of every column."""
    corrected_if: str = ""
    """What the preamble says where the logger may have allowed for antenna and cable itself."""
