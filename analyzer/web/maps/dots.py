"""The readings in a view, as one dot for each square of the screen, and those behind a dot.

A dot is the median of the readings that vote in its square, as in the report: the highest would
make a compliant road look exceeded. So that no high level is hidden, a core shows the highest.
The squares are fixed to the ground, so a dot stays the same while the map is moved.
"""

from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from analyzer import maps
from analyzer.arrays import Floats, Integers, runs
from analyzer.maps import symbols
from analyzer.maps.extent import has_position
from analyzer.maps.levels import DOT_SPACING, STANDING, dot_medians
from analyzer.method.ledger import column
from analyzer.web.maps.kept import KeptMap
from analyzer.web.maps.scale import PIXELS_PER_POINT, Window, pixel_size, projected

_ANY_CELLS = (*maps.CLASSES[: STANDING + 1], symbols.USED)


class Choice(NamedTuple):
    """Whose readings. None stands for all."""

    cell: maps.Cell | None
    occasion: int | None
    drive: int | None


@dataclass(frozen=True, eq=False)
class Chosen:
    """Those of a `Choice` that have a place, by class and then by level. A dot is one's index."""

    classes: tuple[maps.Symbol, ...]
    level_class: Integers
    x: Floats
    y: Floats
    lon_lat: Floats
    reading: Integers
    """Into `findings.readings`; or, counting back from its end, into `undetected`."""
    undetected: pd.DataFrame
    """The steps of road where the cell was not detected."""


def chosen_readings(kept: KeptMap, choice: Choice) -> Chosen:
    assert kept.findings
    readings = kept.findings.readings
    # A row's number takes the place of its line, to lead back to all that is known of it.
    numbered = readings.assign(line=np.arange(len(readings), dtype=np.int32))
    if choice.cell:
        findings = replace(kept.findings, readings=numbered)
        table, classes = maps.readings_of(findings, choice.cell, choice.occasion), maps.CLASSES
    else:
        table, classes = _of_every_cell(numbered, choice), _ANY_CELLS
    if choice.drive is not None:
        table = table[table["drive"].isin(kept.tables_of(choice.drive))]

    is_undetected = table["line"].isna().to_numpy()
    reading = table["line"].fillna(0).to_numpy(np.int32, copy=True)
    reading[is_undetected] = np.arange(-is_undetected.sum(), 0)
    level_class = column(table, "level_class")
    order = np.argsort(column(table, "field_dbuv_m")) if choice.cell else np.arange(len(table))
    order = order[np.argsort(level_class[order], kind="stable")]
    lon, lat = (column(table, name)[order] for name in ("lon", "lat"))
    return Chosen(
        classes,
        level_class[order],
        *projected(lon, lat),
        np.column_stack([lon, lat]),
        reading[order],
        table[is_undetected],
    )


def _of_every_cell(readings: pd.DataFrame, choice: Choice) -> pd.DataFrame:
    wanted = has_position(column(readings, "lat"), column(readings, "lon"))
    if choice.occasion is not None:
        wanted &= column(readings, "occasion") == choice.occasion
    classes = np.full(len(readings), _ANY_CELLS.index(symbols.USED), dtype=np.int8)
    classes[column(readings, "set_aside") >= 0] = _ANY_CELLS.index(symbols.SET_ASIDE)
    return readings[["lon", "lat", "drive", "line"]].assign(level_class=classes)[wanted]


def dot_layers(chosen: Chosen, window: Window) -> list[tuple[maps.Layer, dict[str, Any]]]:
    """Each layer, with the `dots` by which the browser asks for what is behind them."""
    rows, square = _in_squares(chosen, window.extent, window.zoom)
    if not len(rows):
        return []
    order = np.argsort(square.astype(np.min_scalar_type(square.max())), kind="stable")
    rows, (first, count) = rows[order], runs(square[order])
    dots = rows[dot_medians(chosen.level_class[rows], first, count)[0]]
    median, highest = (chosen.level_class[x] for x in (dots, rows[first + count - 1]))

    layers = []
    for number, symbol in enumerate(chosen.classes):
        if len(own := dots[median == number]):
            layer = maps.Layer(symbol, [maps.Feature(chosen.lon_lat[own])])
            layers.append((layer, {"dots": own.tolist()}))
        if symbol in symbols.CORES and len(own := dots[(highest == number) & (median < number)]):
            layers.append(
                (maps.Layer(symbols.CORES[symbol], [maps.Feature(chosen.lon_lat[own])]), {})
            )
    return layers


def behind(chosen: Chosen, dot: int, zoom: float) -> Integers:
    """All that share this dot's square, the highest first."""
    x, y = float(chosen.x[dot]), float(chosen.y[dot])
    return _in_squares(chosen, (x, y, x, y), zoom)[0][::-1]


def _in_squares(chosen: Chosen, extent: maps.Bounds, zoom: float) -> tuple[Integers, Integers]:
    """The rows in the squares that an extent touches, and a number for the square of each."""
    side = DOT_SPACING * PIXELS_PER_POINT * pixel_size(zoom)
    left, bottom, right, top = np.floor(np.divide(extent, side))
    east, north = np.floor(chosen.x / side), np.floor(chosen.y / side)
    rows = np.flatnonzero((east >= left) & (east <= right) & (north >= bottom) & (north <= top))
    return rows, ((east[rows] - left) * (top - bottom + 1) + north[rows] - bottom).astype(np.int64)
