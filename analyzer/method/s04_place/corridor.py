"""Each reading's place along and across the border."""

import math
from typing import NamedTuple

import numpy as np
import pandas as pd

from analyzer.arrays import Flags, Floats
from analyzer.case.case import Case
from analyzer.case.method import Method
from analyzer.geometry.border import Border
from analyzer.method import ledger
from analyzer.method.by_log import each_log
from analyzer.method.ledger import column, set_aside
from analyzer.progress import Progress, silent

_BATCH = 500_000
_FAR_M = 100_000  # this far off, a side of the line says nothing of the country


class _Found(NamedTuple):
    depth_m: Floats
    line_km: Floats
    chainage_m: Floats
    beyond_end: Flags


def locate(
    readings: pd.DataFrame,
    case: Case,
    progress: Progress = silent,
    logs: pd.DataFrame | None = None,
) -> pd.DataFrame:
    """Add `depth_m`, `line_km` and `chainage_m`; set aside what lies in no line's corridor."""
    method = case.method
    lat, lon = column(readings, "lat"), column(readings, "lon")
    depth_m, line_km, chainage_m = (np.empty(len(readings)) for _ in range(3))
    beyond_end = np.empty(len(readings), dtype=bool)

    settings = case.border, case.complainant, case.lines_km, method
    for log, found in each_log(
        readings, logs, _locate_log, *settings, columns=["lat", "lon"], restore=_Found._make
    ):
        progress("Locating readings", log.start, len(readings))
        depth_m[log], line_km[log], chainage_m[log], beyond_end[log] = found

    far = np.isnan(line_km) & (np.abs(depth_m) > _FAR_M)
    readings = set_aside(readings, far, ledger.FAR_AWAY)
    readings = set_aside(readings, beyond_end, ledger.BEYOND_END)
    in_front = depth_m < -method.gps_tolerance_m
    if case.agreement.line == "coast":
        rows = np.flatnonzero(in_front)
        is_home = case.frontier.depth_m(case.complainant, lat[rows], lon[rows]) >= 0
        readings = set_aside(readings, rows[is_home], ledger.OFFSHORE)
    readings = set_aside(readings, in_front, ledger.WRONG_SIDE)
    readings = set_aside(readings, np.isnan(line_km), ledger.OUTSIDE_CORRIDOR)
    return ledger.with_columns(readings, depth_m=depth_m, line_km=line_km, chainage_m=chainage_m)


def _locate_log(
    readings: pd.DataFrame, border: Border, party: str, lines_km: list[float], method: Method
) -> _Found:
    """Where corridors overlap, a reading belongs to the deepest line that it is behind."""
    lat, lon = column(readings, "lat"), column(readings, "lon")
    depth_m, line_km, chainage_m = (np.full(len(readings), np.nan) for _ in range(3))
    beyond_end = np.zeros(len(readings), dtype=bool)

    candidates = ledger.usable_rows(readings)
    for start in range(0, len(candidates), _BATCH):
        rows = candidates[start : start + _BATCH]
        found = border.line.locate(lat[rows], lon[rows])
        depth = border.sign(party) * found.left_m
        depth_m[rows], beyond_end[rows] = depth, found.beyond_end
        for km in lines_km:
            nearest_m = km * 1000 if km else -method.gps_tolerance_m
            inside = (depth >= nearest_m) & (depth <= km * 1000 + method.corridor_m)
            inside &= ~found.beyond_end
            if not inside.any() or not (line := border.line_at(party, km)):
                continue
            near = rows[inside]
            line_km[near] = km
            along = line.locate(lat[near], lon[near]).chainage_m if km else found.chainage_m[inside]
            chainage_m[near] = along
    return _Found(depth_m, line_km, chainage_m, beyond_end)


def corridor_to_reach_m(case: Case, depth_m: float) -> float:
    """The `corridor_m`, in whole hundreds, with which a reading this deep would count."""
    line_m = max(nearest_m for nearest_m, _ in case.corridors_m.values() if nearest_m <= depth_m)
    return math.ceil((depth_m - line_m) / 100) * 100
