"""Where a page's map looks at first, and what can be chosen on it."""

from collections.abc import Collection
from dataclasses import asdict
from typing import Any

import numpy as np
from django.conf import settings

from analyzer import maps
from analyzer.arrays import Floats
from analyzer.findings import CELL
from analyzer.maps import symbols
from analyzer.maps.extent import has_position
from analyzer.maps.layer import BACKDROP_ORDER, EDGE_WIDTH
from analyzer.method.ledger import column
from analyzer.web.maps.kept import KeptMap
from analyzer.web.maps.scale import MOST_ZOOM, PIXELS_PER_POINT
from analyzer.words import cell_name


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
        view = maps.view_about(case, np.vstack(routes))
    view = view or maps.first_view(case, findings, segments)
    hosting = settings.HOSTING
    return {
        "overview": view.overview,
        "detail": view.detail,
        "has_readings": findings is not None,
        "cells": [(index, cell_name(cells[index])) for index in offered],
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
