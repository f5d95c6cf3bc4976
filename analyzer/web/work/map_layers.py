"""The whole map, as the route `map` gives it to scripts.

That has lists of [latitude, longitude], under the keys of release 0.1.0.
"""

from typing import Any

import numpy as np
import pandas as pd
import shapely
from numpy.typing import ArrayLike

from analyzer import maps
from analyzer.case.case import Case
from analyzer.findings import Findings
from analyzer.geometry.line import Line
from analyzer.ground.coast import Coast

_MOST_DOTS = 12_000
_FINEST_DOT_DEG = 0.00005
_SEA_MARGIN_DEG = 0.3


def map_layers(case: Case, findings: Findings | None, drive_ids: list[int]) -> dict[str, Any]:
    border, frontier, country = case.border, case.frontier, case.agreement.country
    inner = [border.line_at(case.complainant, km) for km in case.lines_km if km]
    parts = _parts(frontier.line)
    layers: dict[str, Any] = {
        "border": parts if len(parts) > 1 else parts[0],
        "left": country(frontier.left),
        "right": country(frontier.right),
        "coast": None if border is frontier else _coast(case),
        "inner": [part for line in inner if line for part in _parts(line)],
        "stations": [{"id": one.id, "at": [one.lat, one.lon]} for one in case.stations],
        "segments": _segments(findings) if findings else [],
        "drives": _drives(findings, drive_ids) if findings else {},
    }
    places = [point for one in layers["segments"] for point in one["line"]]
    places += [one["at"] for one in layers["stations"]]
    coast = Coast(case)
    sea = _sea(coast, places or [point for part in parts for point in part])
    credits = [frontier.credit, coast.credit if sea else ""]
    return layers | {"sea": sea, "credit": " · ".join(filter(None, credits))}


def points(lat: ArrayLike, lon: ArrayLike) -> list[list[float]]:
    return np.column_stack([lat, lon]).round(6).tolist()


def _parts(line: Line) -> list[list[list[float]]]:
    return [points(*part) for part in line.parts()]


def _coast(case: Case) -> dict[str, Any]:
    """The line at which the limits begin, with the complainant's name on its land side."""
    side = "left" if case.border.left == case.complainant else "right"
    return {"parts": _parts(case.border.line), side: case.agreement.country(case.complainant)}


def _segments(findings: Findings) -> list[dict[str, Any]]:
    """Each with its gravest finding, the mildest first."""
    covers = maps.cover_layers(findings, findings.segments.rename_axis("segment").reset_index())
    cover = {
        one.segment: {"cover": layer.symbol.key, "occasions": one.about[1]}
        for layer in covers
        for one in layer.features
    }
    return [
        {
            "id": one.segment,
            "line": points(*one.lon_lat.T[::-1]),
            "place": one.about[0],
            "verdict": layer.symbol.key,
            "finding": one.about[1],
            **cover[one.segment],
        }
        for layer in maps.verdict_layers(findings)
        for one in layer.features
    ]


def _drives(findings: Findings, drive_ids: list[int]) -> dict[int, dict[str, Any]]:
    """A dot for each place of each drive, on a grid that is coarsened until they are few enough."""
    readings = findings.readings
    dots = pd.DataFrame(
        {
            "drive": np.take(drive_ids, readings["drive"]),
            "lat": readings["lat"],
            "lon": readings["lon"],
            "used": readings["set_aside"].isna(),
        }
    )
    dots = dots[dots["lat"].abs().between(1e-6, 85) & (dots["lon"].abs() <= 180)]
    dots = pd.concat([dots[dots["used"]], dots[~dots["used"]]])  # a place is used if any reading is
    grid_deg = _FINEST_DOT_DEG
    while True:
        cells = dots[["drive"]].assign(y=dots["lat"] // grid_deg, x=dots["lon"] // (2 * grid_deg))
        dots, grid_deg = dots[~cells.duplicated()], grid_deg * 2
        if len(dots) <= _MOST_DOTS or grid_deg > 1:
            break

    line, drives = findings.case.border.line, {}
    for drive_id, own in dots.groupby("drive"):
        used, aside = own[own["used"]], own[~own["used"]]
        ends = own.iloc[[0, -1]]
        nearest = line.position(line.locate(ends["lat"], ends["lon"]).chainage_m)
        drives[int(drive_id)] = {
            "used": points(used["lat"], used["lon"]),
            "aside": points(aside["lat"], aside["lon"]),
            "border": points(*nearest),
        }
    return drives


def _sea(coast: Coast, places: list[list[float]]) -> list[Any]:
    margin = np.array([1, 2]) * _SEA_MARGIN_DEG
    (south, west), (north, east) = np.min(places, 0) - margin, np.max(places, 0) + margin
    return [
        [points(*np.array(ring.coords).T[::-1]) for ring in (one.exterior, *one.interiors)]
        for one in shapely.get_parts(coast.sea_within(west, south, east, north))
    ]
