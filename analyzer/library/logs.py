"""`read_log`: one log as a table."""

import logging
from collections.abc import Sequence
from os import PathLike
from pathlib import Path
from typing import Any

import pandas as pd

from analyzer import cures, logs
from analyzer.errors import InputError
from analyzer.logs.options import LogOptions, idle_warnings
from analyzer.logs.readings import NONE
from analyzer.logs.summary import jump_warnings
from analyzer.schema import check_settings

FilePath = str | PathLike[str]

_log = logging.getLogger("borderfield")


def read_log(
    path: FilePath, *, track: FilePath | Sequence[FilePath] | None = None, **options: Any
) -> pd.DataFrame:
    """A log in any known format, a row a reading. `analyze` takes the table as `readings`.

    `track` gives positions by time. `options` are those keys of a drive that say what the log does
    not, such as `timezone="Europe/Oslo"`; where one is needed, `InputError` names it.

    Columns: `time` (UTC), `lat`, `lon`, `technology`, `frequency_mhz`, `pci`, `beam`, `quantity`
    (what `level` is: ss_rsrp_dbm, rsrp_dbm, power_dbm or field_dbuv_m), `level`, `bandwidth_mhz`,
    `mcc`, `accuracy_m`, `speed_kmh`, `sinr_db`, `rsrq_db`, `scs_khz`, `cell_id`, `serving`, the
    `file` and its `line`, and `set_aside`: why a row is no usable reading, or else missing.
    What the log does not say is missing. `attrs` has its `format` and the `warnings`.
    """
    if not isinstance(path, str | PathLike):
        raise InputError(f"read_log: was given a {type(path).__name__}. Give the log's path.")
    settings = check_settings(options, LogOptions, "read_log")
    tracks = [Path(x) for x in ([track] if isinstance(track, str | PathLike) else track or ())]
    try:
        log = logs.read_log(Path(path), settings, tracks=tracks)
    except InputError as error:
        error.args = (cures.reworded(str(error), "python"),)
        raise
    warnings = [*log.warnings, *jump_warnings(log, str(path))]
    warnings += idle_warnings("read_log", settings, log.used, tracks=bool(tracks))
    for warning in warnings:
        _log.warning(warning)
    table = log.readings.assign(file=str(path)).astype({"file": "category"})
    for name in table.select_dtypes("integer").columns.drop("line"):
        table[name] = table[name].convert_dtypes().mask(table[name] == NONE)
    table.attrs = {"format": log.format, "warnings": warnings}
    return table
