"""Where a page's map looks at first, and what can be chosen on it."""

from collections.abc import Collection
from dataclasses import asdict
from typing import Any, NamedTuple

import numpy as np
from django.conf import settings

from analyzer import maps
from analyzer.arrays import Floats
from analyzer.case.case import Case
from analyzer.findings import CELL
from analyzer.geometry.earth import length_m, to_points
from analyzer.lists import and_more
from analyzer.maps import symbols
from analyzer.maps.extent import bounds_of, corners, has_position, holds, resized, size_m
from analyzer.maps.layer import BACKDROP_ORDER, EDGE_WIDTH
from analyzer.method.ledger import column
from analyzer.report import labels
from analyzer.web.maps.kept import KeptMap
from analyzer.web.maps.scale import MOST_ZOOM, PIXELS_PER_POINT
from analyzer.words import cell_name

_LINE_AROUND_M = 10_000
_STATION_REACH_M = 30_000
_DOMESTIC = "A domestic cell: the limit does not bind it, whatever the colour of its dots."
_PARTLY_DOMESTIC = "The limit does not bind it where it is domestic. Click a dot for its origin."


class _Origin(NamedTuple):
    words: str
    note: str


def all_cells(kept: KeptMap) -> list[maps.Cell]:
    """The browser names a cell by its index in these."""
    return maps.cells(kept.findings) if kept.findings else []


def start(
    kept: KeptMap,
    drive_id: int | None,
    stretch: int | None,
    segments: Collection[int],
    routes: list[Floats],
) -> dict[str, Any]:
    case, findings, cells = kept.case, kept.findings, kept.once(all_cells)
    offered, occasions, view = list(range(len(cells))), [], None
    if findings:
        readings, occasions = findings.readings, list(findings.occasions.itertuples())
        if drive_id is not None:
            own = readings[readings["drive"].isin(kept.tables_of(drive_id))]
            is_used = column(own, "set_aside") < 0
            heard = set(own.loc[is_used, CELL].drop_duplicates().itertuples(index=False))
            offered = [index for index in offered if cells[index] in heard]
            driven = set(own["occasion"].unique())
            occasions = [x for x in occasions if x.id in driven]
            lon, lat = column(own, "lon"), column(own, "lat")
            is_shown = is_used if is_used.any() else has_position(lat, lon)
            view = maps.view_about(case, np.column_stack([lon, lat])[is_shown])
    if routes:
        view = maps.view_about(case, np.vstack(routes), _nearest_stations(case, routes))
    view = view or maps.first_view(case, findings, segments)
    if not findings and not routes:
        view = view._replace(overview=_with_the_line_around(case, view.overview))
    origins = kept.once(_origins)
    hosting = settings.HOSTING
    return {
        "overview": view.overview,
        "detail": view.detail,
        "has_readings": findings is not None,
        "cells": [(x, f"{cell_name(cells[x])}: {origins[cells[x]].words}") for x in offered],
        "cell_notes": {x: note for x in offered if (note := origins[cells[x]].note)},
        "cell": _first_cell(kept, stretch, segments) or next(iter(offered), None),
        "occasions": [(x.id, f"{x.id}: {x.start:%Y-%m-%d %H:%M}") for x in occasions],
        "look": {
            "land": symbols.LAND,
            "marked": asdict(symbols.MARKED),
            "edge_width": EDGE_WIDTH,
            "pixels_per_point": PIXELS_PER_POINT,
            "backdrop_order": BACKDROP_ORDER,
            "tiles_order": symbols.INNER_LINE.order,
        },
        "most_zoom": MOST_ZOOM,
        "tiles": hosting.tile_url and {"url": hosting.tile_url, "credit": hosting.tile_credit},
    }


def _origins(kept: KeptMap) -> dict[maps.Cell, _Origin]:
    """A cell's origin is settled segment by segment, so one PCI may have several."""
    rows: dict[maps.Cell, list[Any]] = {}
    if kept.findings:
        for row in kept.findings.stretches.drop_duplicates(
            [*CELL, "origin", "station"]
        ).itertuples():
            rows.setdefault(maps.Cell(row.technology, row.frequency_mhz, row.pci), []).append(row)
    return {cell: _origin(own, kept.case.complainant) for cell, own in rows.items()}


def _origin(rows: list[Any], complainant: str) -> _Origin:
    words = labels.origin(rows[0]) + and_more(len(rows) - 1)
    is_domestic = [row.origin == complainant for row in rows]
    if all(is_domestic):
        return _Origin(f"domestic, {words}", _DOMESTIC)
    return _Origin(words, _PARTLY_DOMESTIC * any(is_domestic))


def _nearest_stations(case: Case, routes: list[Floats]) -> Floats | None:
    """For each route the nearest of the neighbour's, if it is within reach."""
    places = np.array([(x.lon, x.lat) for x in case.stations if x.country == case.neighbour])
    if not len(places):
        return None
    points, nearest = to_points(*places.T[::-1]), set()
    for route in routes:
        away_m = length_m(points - to_points(*route[[len(route) // 2]].T[::-1]))
        if away_m.min() <= _STATION_REACH_M:
            nearest.add(int(away_m.argmin()))
    return places[sorted(nearest)]


def _with_the_line_around(case: Case, bounds: maps.Bounds) -> maps.Bounds:
    """Before the first drive, enough of it to tell whether each country is on its own side."""
    near = resized(bounds, size_m(bounds) + 2 * _LINE_AROUND_M)
    lines = np.vstack(
        [np.column_stack([x.line.lon, x.line.lat]) for x in (case.border, case.frontier)]
    )
    return bounds_of(np.vstack([corners(bounds), lines[holds(near, lines)]]))


def _first_cell(kept: KeptMap, stretch: int | None, segments: Collection[int]) -> int | None:
    """That of the stretch, or else of the segments' gravest finding."""
    if not kept.findings:
        return None
    table = kept.findings.findings
    rows = table[
        table["segment"].isin(segments) if stretch is None else table["stretch"] == stretch
    ]
    for row in rows.nsmallest(1, "stretch")[CELL].itertuples(index=False):
        return kept.once(all_cells).index(maps.Cell(*row))
    return None
