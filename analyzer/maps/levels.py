"""Single readings, classed by their level against the limit.

A reading is held to the limit of the median that it votes in: that of its cell, line and day.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from analyzer.arrays import Flags, Floats, Integers, changes, runs
from analyzer.findings import CELL, Findings
from analyzer.maps import symbols
from analyzer.maps.extent import bounds_of, has_position, holds, metres_per_degree, squares
from analyzer.maps.layer import Bounds, Feature, Layer, in_order
from analyzer.method.ledger import column, finding_keys
from analyzer.method.s12_verdict import excess

CLASSES = (
    symbols.SET_ASIDE,
    symbols.STANDING,
    symbols.NOT_DETECTED,
    symbols.NO_LIMIT,
    *symbols.LEVELS,
)
"""A reading's `level_class` is an index into these."""
SET_ASIDE, STANDING, NOT_DETECTED, NO_LIMIT, LOWEST = range(5)
DOT_SPACING = 4.5
"""Points between the dots of a route, so that each can be seen."""

_KEPT = ["lon", "lat", "time", *CELL, "occasion", "drive", "file", "line", "set_aside"]
_SAME_CHANNEL_MHZ = 0.5
_UNDER_SEGMENTS = 15


class Cell(NamedTuple):
    technology: str
    frequency_mhz: float
    pci: int


def is_of_cell(table: pd.DataFrame, cell: Cell) -> Flags:
    return _is_on_channel(table, cell) & (column(table, "pci") == cell.pci)


def _is_on_channel(table: pd.DataFrame, cell: Cell) -> Flags:
    is_tuned = table["frequency_mhz"] == cell.frequency_mhz
    return (is_tuned & (table["technology"] == cell.technology)).to_numpy()


def cells(findings: Findings) -> list[Cell]:
    """All that have a finding, the gravest first."""
    rows = findings.stretches[CELL].drop_duplicates().itertuples(index=False)
    return [Cell(str(technology), float(mhz), int(pci)) for technology, mhz, pci in rows]


def level_class(field_dbuv_m: ArrayLike, limit_dbuv_m: ArrayLike) -> Integers:
    """Of levels that count. One at the limit is not over it."""
    excess_db = excess(field_dbuv_m, limit_dbuv_m)
    graded = LOWEST + np.searchsorted(symbols.LEVEL_EDGES_DB, excess_db, side="left")
    return np.where(np.isnan(excess_db), NO_LIMIT, graded).astype(np.int8)


def classed(findings: Findings, rows: Integers | None = None) -> pd.DataFrame:
    """These rows of `findings.readings` (rising), or all, under their own index.

    `lon`, `lat`, `time`, the cell, `occasion`, `drive`, `file`, `line`, `set_aside`,
    `field_dbuv_m`, `limit_dbuv_m` and `level_class`. A value that the method takes for a bound
    or a placeholder is classed as not detected.
    """
    readings, votes = findings.readings, findings.votes
    table = readings[[*_KEPT, "standing", "field_dbuv_m"]]
    table = table if rows is None else table.iloc[rows]
    position = np.full(len(readings), -1, dtype=np.int32)
    position[slice(None) if rows is None else rows] = np.arange(len(table), dtype=np.int32)
    own = np.flatnonzero(position[column(votes, "reading")] >= 0)
    voters = position[column(votes, "reading")[own]]

    limit_dbuv_m = np.full(len(table), np.nan)
    limit_dbuv_m[voters] = _limits_dbuv_m(findings, own)
    classes = np.full(len(table), NOT_DETECTED, dtype=np.int8)
    classes[column(table, "standing")] = STANDING
    classes[column(table, "set_aside") >= 0] = SET_ASIDE
    classes[voters] = level_class(column(votes, "field_dbuv_m")[own], limit_dbuv_m[voters])
    return table.drop(columns="standing").assign(limit_dbuv_m=limit_dbuv_m, level_class=classes)


def readings_of(findings: Findings, cell: Cell, occasion: int | None = None) -> pd.DataFrame:
    """One cell's readings on an occasion or on all, as `classed` gives them, if they have a place.

    Those that were set aside have no occasion, and go with the one that is near in time. After
    the readings comes a row, with no file or line, for each step of road where the channel was
    scanned and the cell not detected.
    """
    readings = findings.readings
    rows = np.flatnonzero(column(readings, "pci") == cell.pci)
    own = readings[["lat", "lon", "time", "occasion", *CELL]].iloc[rows]
    is_aside = column(own, "occasion") == 0
    # Only the frequencies of readings that are used have been joined into channels.
    apart_mhz = abs(column(own, "frequency_mhz") - cell.frequency_mhz)
    wanted = (apart_mhz <= _SAME_CHANNEL_MHZ * is_aside) & (own["technology"] == cell.technology)
    wanted &= has_position(column(own, "lat"), column(own, "lon"))
    if occasion is not None:
        wanted &= np.where(is_aside, _near(findings, own, occasion), own["occasion"] == occasion)
    table = classed(findings, rows[wanted])
    table = table.astype({"line": "Int32"})
    return pd.concat([table, _not_detected(findings, cell, occasion)], ignore_index=True)


def thinned(table: pd.DataFrame, metres_per_point: float) -> pd.DataFrame:
    """One row for each `DOT_SPACING` of the map, so that no dot hides another.

    It is the median of those that vote there, and not the highest, which would make a
    compliant cell look as if it were over the limit. Any table with `lon`, `lat`,
    `level_class` and `field_dbuv_m` will do.
    """
    if table.empty:
        return table
    lon_lat, spacing_m = table[["lon", "lat"]].to_numpy(), DOT_SPACING * metres_per_point
    square = squares(lon_lat, spacing_m)
    classes = column(table, "level_class")
    order = np.lexsort((column(table, "field_dbuv_m"), classes, square))
    first, count = runs(square[order])
    middle, among = dot_medians(classes[order], first, count)
    middle = order[middle]
    weight = np.where(classes[middle] <= STANDING, 0, among)
    is_clear = _clear_of_others(lon_lat[middle], weight, 0.7 * spacing_m)
    return table.iloc[np.sort(middle[is_clear])]


def dot_medians(classes: Integers, first: Integers, count: Integers) -> tuple[Integers, Integers]:
    """The row of each square's median, and how many readings it is the median of.

    A square's `count` rows start at `first`, and rise by class and level. Those that are set aside
    or standing are left out, unless the square has no others.
    """
    aside = np.add.reduceat(classes <= STANDING, first, dtype=np.int64)
    aside[aside == count] = 0
    return first + aside + (count - aside - 1) // 2, count - aside


def level_layers(table: pd.DataFrame, bounds: Bounds, metres_per_point: float) -> list[Layer]:
    """The readings of such a table that lie in a box, thinned."""
    shown = thinned(table[holds(bounds, table[["lon", "lat"]].to_numpy())], metres_per_point)
    return in_order(
        Layer(CLASSES[number], [Feature(rows[["lon", "lat"]].to_numpy())])
        for number, rows in shown.groupby("level_class")
    )


def route_layers(findings: Findings, bounds: Bounds, metres_per_point: float) -> list[Layer]:
    """Where readings were used and where set aside, whatever their cell, under the segments."""
    lon, lat = (column(findings.readings, name) for name in ("lon", "lat"))
    is_used = column(findings.readings, "set_aside") < 0
    rows = np.flatnonzero(changes(lon, lat, is_used))  # the cells of one scan share a fix
    lon_lat, is_used = np.column_stack([lon[rows], lat[rows]]), is_used[rows]
    is_shown = holds(bounds, lon_lat) & has_position(*lon_lat.T[::-1])
    layers = []
    for symbol, is_own in ((symbols.SET_ASIDE, ~is_used), (symbols.USED, is_used)):
        if len(dots := lon_lat[is_shown & is_own]):
            is_new = ~pd.Index(squares(dots, symbol.size * metres_per_point)).duplicated()
            under = replace(symbol, order=symbol.order - _UNDER_SEGMENTS)
            layers.append(Layer(under, [Feature(dots[is_new])]))
    return layers


def _clear_of_others(lon_lat: Floats, weight: Integers, apart_m: float) -> Flags:
    """Of two dots too close across the edge of their squares, that of fewer readings yields."""
    from scipy.spatial import KDTree

    metres = lon_lat * metres_per_degree(bounds_of(lon_lat))
    near = KDTree(metres).query_ball_point(metres, apart_m)
    is_clear = np.zeros(len(metres), dtype=bool)
    for dot in np.argsort(-weight, kind="stable"):
        is_clear[dot] = not is_clear[near[dot]].any()
    return is_clear


def _limits_dbuv_m(findings: Findings, votes: Integers) -> Floats:
    """The limit of the median that each of these votes is for."""
    steps, medians, table = findings.steps, findings.medians, findings.findings
    step, pci = (column(findings.votes, name)[votes] for name in ("step_row", "pci"))
    keys = finding_keys(column(table, "segment"), column(table, "pci"))
    finding = np.searchsorted(keys, finding_keys(column(steps, "segment")[step], pci))
    keys = (column(medians, "finding").astype(np.int64) << 32) + column(medians, "occasion")
    median = pd.Index(keys).get_indexer((finding << 32) + column(steps, "occasion")[step])
    return column(medians, "limit_dbuv_m")[median]


def _near(findings: Findings, table: pd.DataFrame, occasion: int) -> pd.Series:
    own = findings.occasions[findings.occasions["id"] == occasion]
    if own.empty:
        return pd.Series(False, table.index)
    reach = pd.Timedelta(hours=findings.case.method.occasion_gap_h / 2)
    return table["time"].between(own["start"].iloc[0] - reach, own["end"].iloc[0] + reach)


def _not_detected(findings: Findings, cell: Cell, occasion: int | None) -> pd.DataFrame:
    """In a segment that has the cell, only the method's misses: it overrules a deaf receiver."""
    steps, table = findings.steps, findings.findings

    def steps_in(votes: pd.DataFrame) -> Integers:
        return column(votes, "step_row")[column(votes, "pci") == cell.pci]

    is_missed = ~np.isin(column(steps, "segment"), table["segment"][is_of_cell(table, cell)])
    is_missed[steps_in(findings.misses)] = True
    is_missed[steps_in(findings.votes)] = False
    is_missed &= _is_on_channel(steps, cell)
    if occasion is not None:
        is_missed &= column(steps, "occasion") == occasion
    missed = steps.loc[is_missed, ["lon", "lat", "time", *CELL[:2], "occasion", "drive"]]
    return missed.assign(pci=np.int16(cell.pci), level_class=np.int8(NOT_DETECTED))
