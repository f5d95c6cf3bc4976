"""A drive's levels against time: for each cell and column of the chart, lowest, median and highest.

A long pause, as between two logs, takes no room: the time axis is broken there.
"""

from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from analyzer import maps
from analyzer.arrays import Floats, Integers
from analyzer.findings import CELL
from analyzer.maps.extent import has_position
from analyzer.maps.levels import NO_LIMIT
from analyzer.method.ledger import column
from analyzer.web.maps.kept import KeptMap
from analyzer.web.maps.start import all_cells
from analyzer.web.storage.results import records
from analyzer.words import cell_name

COLUMNS = 480
_SHOWN_AT_FIRST, _MOST_CELLS = 3, 300
_PAUSE_S, _MOST_PAUSES = 600, 11
_SAME_CHANNEL_MHZ = 0.5


class Heard(NamedTuple):
    readings: pd.DataFrame
    """By time: `time_s`, `cell`, `counts`, `field_dbuv_m`, `limit_dbuv_m`, `lon`, `lat`."""
    cells: list[dict[str, Any]]
    """The chart in figures: a row for each `cell`, the gravest first."""


def chart(
    kept: KeptMap, drive_id: int, cell: int | None, start_s: float | None, end_s: float | None
) -> dict[str, Any]:
    """Of one cell or of the first few, between two times in seconds since 1970."""
    readings, cells = kept.once(_heard, drive_id)
    time_s = column(readings, "time_s")
    about = {"unit": kept.case.agreement.unit, "cells": cells, "parts": [], "series": []}
    first = 0 if start_s is None else np.searchsorted(time_s, start_s)
    last = len(time_s) if end_s is None else np.searchsorted(time_s, end_s, side="right")
    if first >= last:
        return about
    parts, columns = _time_axis(time_s[first:last])
    readings = readings.iloc[first:last].assign(column=columns)
    wanted = range(min(len(cells), _SHOWN_AT_FIRST)) if cell is None else [cell]
    places = readings[has_position(column(readings, "lat"), column(readings, "lon"))]
    return about | {
        "parts": parts,
        "places": _rows(places.groupby("column")[["lon", "lat"]].first(), 6),
        "series": [_series(x, readings[readings["cell"] == x]) for x in wanted],
    }


def _series(cell: int, own: pd.DataFrame) -> dict[str, Any]:
    counted, others = (own[own["counts"] == x].groupby("column") for x in (True, False))
    levels = counted["field_dbuv_m"].agg(["min", "median", "max", "size"])
    return {
        "cell": cell,
        "counted": _rows(levels.assign(limit=counted["limit_dbuv_m"].min()), 2),
        "others": _rows(others["field_dbuv_m"].agg(["min", "median", "max", "size"]), 2),
    }


def _rows(table: pd.DataFrame, decimals: int) -> list[dict[str, Any]]:
    return records(table.round(decimals).reset_index())


def _time_axis(time_s: Floats) -> tuple[list[dict[str, float]], Integers]:
    """The parts between the longest pauses, and the column of each time."""
    steps_s = np.diff(time_s)
    pauses = np.flatnonzero(steps_s > _PAUSE_S)
    pauses = np.sort(pauses[np.argsort(-steps_s[pauses], kind="stable")[:_MOST_PAUSES]])
    starts_s, ends_s = time_s[np.r_[0, pauses + 1]], time_s[np.r_[pauses, -1]]
    column_s = max((ends_s - starts_s).sum() / COLUMNS, 0.001)
    widths = ((ends_s - starts_s) / column_s).astype(int) + 1
    firsts = np.cumsum(widths) - widths
    part = np.searchsorted(starts_s, time_s, side="right") - 1
    parts = pd.DataFrame(
        {"start_s": starts_s, "end_s": ends_s, "first": firsts, "columns": widths}
    ).assign(column_s=column_s)
    return records(parts), firsts[part] + ((time_s - starts_s[part]) / column_s).astype(int)


def _heard(kept: KeptMap, drive_id: int) -> Heard:
    assert kept.findings
    readings = kept.findings.readings
    is_own = readings["drive"].isin(kept.tables_of(drive_id))
    rows = np.flatnonzero(
        is_own & readings[["time", "frequency_mhz", "field_dbuv_m"]].notna().all(axis=1)
    )
    table = maps.classed(kept.findings, rows)
    table["frequency_mhz"] = _on_channels(table["frequency_mhz"], kept.once(all_cells))
    table["counts"] = table["level_class"] >= NO_LIMIT
    table["counted_dbuv_m"] = table["field_dbuv_m"].where(table["counts"])
    table["is_over"] = table["field_dbuv_m"] > table["limit_dbuv_m"]

    by_cell = table.groupby(CELL, observed=True, dropna=False)
    cells = by_cell.agg(
        readings=("counts", "size"),
        counted=("counts", "sum"),
        over=("is_over", "sum"),
        median=("counted_dbuv_m", "median"),
        highest=("counted_dbuv_m", "max"),
        lowest_limit=("limit_dbuv_m", "min"),
        highest_limit=("limit_dbuv_m", "max"),
    ).reset_index()
    gravity = {cell: rank for rank, cell in enumerate(kept.once(all_cells))}
    named = list(cells[CELL].itertuples(index=False))
    cells["name"] = list(map(cell_name, named))
    cells["rank"] = [gravity.get(maps.Cell(*cell), len(gravity)) for cell in named]
    cells = cells.sort_values(["rank", "readings"], ascending=[True, False])
    table["cell"] = np.argsort(cells.index)[by_cell.ngroup()]
    table["time_s"] = column(table, "time") / 1e6
    kept_columns = ["time_s", "cell", "counts", "field_dbuv_m", "limit_dbuv_m", "lon", "lat"]
    return Heard(
        table[kept_columns].sort_values("time_s", kind="stable"),
        records(cells.drop(columns=[*CELL, "rank"]).head(_MOST_CELLS)),
    )


def _on_channels(frequency_mhz: pd.Series, cells: list[maps.Cell]) -> pd.Series:
    """Only the frequencies of readings that are used have been joined into channels."""
    channels = {cell.frequency_mhz for cell in cells}

    def channel(mhz: float) -> float:
        nearest = min(channels, key=lambda x: abs(x - mhz), default=mhz)
        return nearest if abs(nearest - mhz) <= _SAME_CHANNEL_MHZ else mhz

    return frequency_mhz.map({mhz: channel(mhz) for mhz in frequency_mhz.unique()})
