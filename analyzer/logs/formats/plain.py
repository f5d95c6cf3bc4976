"""The plain log, and any table that names its columns in a common way."""

import re

from analyzer.logs.dialect import CELL_COLUMNS, Cells, Dialect

PLAIN_COLUMNS = (
    "time",
    "lat",
    "lon",
    "technology",
    "frequency_mhz",
    "pci",
    "beam",
    "quantity",
    "level",
)
OPTIONAL_COLUMNS = (
    "bandwidth_mhz",
    "mcc",
    "accuracy_m",
    "speed_kmh",
    "scs_khz",
    "sinr_db",
    "rsrq_db",
    "cell_id",
    "serving",
)

_SERVING = "(?:serving|servingcell|pcell)?"
QUANTITY_NAMES = {
    "ss_rsrp_dbm": rf"{_SERVING}(?:(?:nr|5g|5gnr|nr5g)?{_SERVING}(?:ss|sss|ssb)rsrp"
    rf"|(?:nr|5g|5gnr|nr5g){_SERVING}rsrp|rsrp(?:nr|5g)){_SERVING}",
    "rsrp_dbm": rf"{_SERVING}(?:lte|4g)?{_SERVING}rsrp(?:lte|4g)?{_SERVING}",
    "power_dbm": "(?:band|channel|rx|received)?power",
    "field_dbuv_m": "e?field(?:strength)?|feltstyrke|fältstyrka|feldstärke",
}
_UNSPECIFIC = "(?:rx|signal)?level|rxlev|signal(?:strength)?|dbm|dbuvm?|vm|nivå|pegel"

COMMON = Dialect(
    "table with common column names",
    marks="",
    cells=(
        Cells(
            f"{'|'.join(QUANTITY_NAMES.values())}|{_UNSPECIFIC} rssi value|amplitude|e",
            quantity=None,
            columns=CELL_COLUMNS,
        ),
    ),
)


def quantity_named(key: str) -> str | None:
    """The quantity that a column's key, or a word in the `quantity` column, stands for."""
    if key == "rssi":
        return "power_dbm"
    return next((q for q, pattern in QUANTITY_NAMES.items() if re.fullmatch(pattern, key)), None)
