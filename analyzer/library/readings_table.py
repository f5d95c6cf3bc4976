"""A table of readings as a log, and the keys of a drive that it is to be read by."""

from pathlib import Path

import numpy as np
import pandas as pd

from analyzer.case.drive import Drive
from analyzer.errors import InputError
from analyzer.lists import first_few
from analyzer.logs.readings import COLUMNS, NONE, QUANTITIES

_COUNTED = [name for name, kind in COLUMNS.items() if str(kind).startswith("int")]
_OF_AN_ANALYSIS = [
    "drive", "field_dbuv_m", "noise_dbuv_m", "depth_m", "line_km", "chainage_m", "standing",
    "occasion",
]  # fmt: skip
_OF_THE_DRIVES_OWN_FILES = {"track", "track_timezone", "track_gap_s", "part", "clock_offset_s"}


def usable_rows(readings: pd.DataFrame) -> pd.DataFrame:
    """Those that are not set aside, with a named index as columns."""
    if twice := sorted({str(x) for x in readings.columns[readings.columns.duplicated()]}):
        raise InputError(f"readings: has two columns called {twice[0]}. Drop one.")
    if readings.empty:
        raise InputError("readings: has no rows. Check how they were chosen.")
    named = [name for name in readings.index.names if name and name not in readings]
    table = (readings.reset_index(named) if named else readings).reset_index(drop=True)
    if "set_aside" in table:
        table = table[~table["set_aside"].astype(object).fillna("").astype(bool)]
    if table.empty:
        raise InputError("readings: every row is set aside. See its column set_aside.")
    if _is_as_read(table):
        _refuse_two_kinds(table)
    return table


def _is_as_read(table: pd.DataFrame) -> bool:
    """Whether it gives levels as `read_log` does."""
    return {"quantity", "level"} <= set(table.columns)


def _refuse_two_kinds(table: pd.DataFrame) -> None:
    """Joined to a table from `read_log`, another's levels would be passed over in silence."""
    lacks = table["quantity"].isna() & table["level"].isna()
    others = table.drop(columns=[*COLUMNS, "file"], errors="ignore")
    if names := [str(name) for name in others if others[name][lacks].notna().any()]:
        raise InputError(
            f"readings: {lacks.sum():,} rows have no quantity and level, but have "
            f"{first_few(names, 5)}. Give all rows the same columns: read each log with read_log."
        )


def as_a_log(table: pd.DataFrame) -> pd.DataFrame:
    results = _OF_AN_ANALYSIS if _is_as_read(table) else []
    log = table.drop(columns=["file", "line", "set_aside", *results], errors="ignore")
    for name in _COUNTED:
        if name in log and pd.api.types.is_numeric_dtype(log[name]):
            numbers = log[name].astype("Float64").replace(NONE, pd.NA)
            is_whole = (numbers.dropna() % 1 == 0).all()
            log[name] = numbers.astype("Int64") if is_whole else numbers
    if _has_zone(log):
        times = log["time"].dt.tz_convert(None).to_numpy("datetime64[us]")
        log["time"] = np.where(np.isnat(times), "", np.datetime_as_string(times, timezone="UTC"))
    return log


def _has_zone(table: pd.DataFrame) -> bool:
    return "time" in table and isinstance(table["time"].dtype, pd.DatetimeTZDtype)


def drive_for(drive: Drive, paths: list[Path], table: pd.DataFrame) -> Drive:
    """It is read as a log of that drive would be, but for what the table says itself."""
    said = {"technology", "frequency_mhz", "bandwidth_mhz"} & set(table.columns)
    if _is_as_read(table) or set(QUANTITIES.categories) & set(table.columns):
        said |= {"quantity", "level_unit", "level_offset_db"}
    if _has_zone(table):
        said |= {"timezone", "date", "date_order"}
    keys = drive.model_dump(exclude={"name", *_OF_THE_DRIVES_OWN_FILES, *said})
    keys["columns"] = {ours: theirs for ours, theirs in drive.columns.items() if theirs in table}
    return Drive(**keys | {"files": [str(path) for path in paths]})
