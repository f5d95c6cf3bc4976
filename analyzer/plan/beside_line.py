"""First drives where no roads are mapped: along the line, or the shore where that is at sea."""

from typing import Any

import numpy as np
import pandas as pd
import shapely

from analyzer.arrays import Flags, Floats, changes, run_numbers
from analyzer.case.case import Case
from analyzer.case.sea.bundled import ERROR_M
from analyzer.geometry.earth import METRES_PER_DEGREE, length_m, to_degrees, to_points
from analyzer.ground.coast import Coast
from analyzer.method.ledger import column
from analyzer.method.s07_roads.course import general_course
from analyzer.plan.can_count import in_corridors
from analyzer.plan.excess import LINE_STEP_M
from analyzer.plan.tasks import first_drive_task
from analyzer.words import counted, length

ISLET_KM2 = 5.0
"""A smaller island is taken to have no road."""

_TILE_DEG = 0.1
_AROUND_M = 5000.0
"""Land that reaches this far from a place is no islet."""
_MOST_DEPTHS = 40


class Land:
    """Where the coast data has ground that a car may reach."""

    def __init__(self, case: Case) -> None:
        self._coast = Coast(case)
        self._tiles: dict[tuple[int, int], tuple[Any, Any]] = {}

    def is_sea(self, lat: Floats, lon: Floats) -> Flags:
        return self._within(0, lat, lon)

    def is_mainland(self, lat: Floats, lon: Floats) -> Flags:
        return self._within(1, lat, lon)

    def _within(self, which: int, lat: Floats, lon: Floats) -> Flags:
        is_within = np.zeros(len(lat), dtype=bool)
        tiles = pd.DataFrame({"row": lat // _TILE_DEG, "column": lon // _TILE_DEG}).astype(int)
        for tile, rows in tiles.groupby(["row", "column"]).indices.items():
            if tile not in self._tiles:
                self._tiles[tile] = self._sea_and_mainland(*tile)
            is_within[rows] = shapely.intersects_xy(self._tiles[tile][which], lon[rows], lat[rows])
        return is_within

    def _sea_and_mainland(self, row: int, column: int) -> tuple[Any, Any]:
        south_west = np.array([column, row]) * _TILE_DEG
        degree_m = METRES_PER_DEGREE * np.array([np.cos(np.radians(south_west[1])), 1])
        margin = _AROUND_M / degree_m
        box = shapely.box(*(south_west - margin), *(south_west + _TILE_DEG + margin))
        sea = self._coast.sea_within(*box.bounds)
        land = shapely.get_parts(box.difference(sea))
        is_large = shapely.area(land) * degree_m.prod() >= ISLET_KM2 * 1e6
        mainland = shapely.multipolygons(land[is_large | shapely.intersects(land, box.exterior)])
        # The coast data is rough, so only ground well inside its shore is sure.
        mainland = shapely.transform(mainland, lambda xy: xy * degree_m).buffer(-1.5 * ERROR_M)
        mainland = shapely.transform(mainland, lambda xy: xy / degree_m)
        shapely.prepare([sea, mainland])
        return sea, mainland


def ashore(points: pd.DataFrame, case: Case, land: Land) -> pd.DataFrame:
    """Points of the lines, each moved inward to the first ground in its corridor, if it has any.

    `inland_m` says how far.
    """
    parts = [points.assign(inland_m=0.0).iloc[:0]]
    for line_km, own in points.groupby("line_km"):
        line = case.border.line_at(case.complainant, line_km)
        assert line, "the points lie on it"
        at = to_points(column(own, "lat"), column(own, "lon"))
        inward = np.cross(at / length_m(at), general_course(line, at), axis=0)
        inward *= case.border.sign(case.complainant)
        width_m = np.ptp(case.corridors_m[line_km])
        depths_m = np.arange(0, width_m, max(ERROR_M / 2, width_m / _MOST_DEPTHS))
        lat, lon = to_degrees((at[:, :, None] + inward[:, :, None] * depths_m).reshape(3, -1))
        is_dry = land.is_mainland(lat, lon).reshape(len(own), -1)
        counts = (column(in_corridors(case, lat, lon), "line_km") == line_km).reshape(is_dry.shape)
        counts[:, 0] = True
        is_firm = is_dry & counts
        step = is_firm.argmax(axis=1)
        chosen = np.arange(len(own)) * len(depths_m) + step
        moved = own.assign(lat=lat[chosen], lon=lon[chosen], inland_m=depths_m[step])
        parts.append(moved[is_firm.any(axis=1)])
    return pd.concat(parts)


def stretches(points: pd.DataFrame, land: Land) -> list[pd.DataFrame]:
    """Runs of two or more points that follow each other, with no sea between them."""
    lat, lon = column(points, "lat"), column(points, "lon")
    begins = changes(column(points, "line_km"))
    begins[1:] |= np.diff(points["chainage_m"]) > 1.5 * LINE_STEP_M
    for share in np.linspace(0, 1, 9)[1:-1]:
        between = (x[:-1] + share * np.diff(x) for x in (lat, lon))
        begins[1:] |= land.is_sea(*between)
    return [own for _, own in points.groupby(run_numbers(np.cumsum(begins))) if len(own) > 1]


def line_task(points: pd.DataFrame, case: Case) -> dict[str, Any]:
    line_km, excess_db = points["line_km"].iloc[0], points["excess_db"].max()
    line = case.border.line_at(case.complainant, line_km)
    assert line, "the points lie on it"
    start_m, end_m = points["chainage_m"].iloc[[0, -1]]
    if is_shore := points["inland_m"].any():
        route = column(points, "lat"), column(points, "lon")
    else:
        start_m = max(start_m - LINE_STEP_M / 2, 0)
        end_m = min(end_m + LINE_STEP_M / 2, line.length_m)
        route = line.between(start_m, end_m)
    return first_drive_task(
        case,
        line_km=line_km,
        start_m=start_m,
        end_m=end_m,
        length_m=end_m - start_m,
        excess_db=excess_db,
        advice=(
            f"Not yet measured: find a road along any part of these {length(end_m - start_m)}"
            f"{' of shore' if is_shore else ''}, and drive it on "
            f"{counted(case.agreement.complaint.min_occasions, 'occasion')}. "
            f"Predicted up to {excess_db:.1f} dB over the limit."
        ),
        route=route,
        road_name="",
    )
