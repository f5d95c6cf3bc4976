"""The maps of the documents: what each panel shows, and where."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np
import pandas as pd

from analyzer.arrays import Floats
from analyzer.case.case import Case
from analyzer.case.station import Station
from analyzer.findings import Findings
from analyzer.maps import symbols
from analyzer.maps.extent import corners
from analyzer.maps.ground import ground_layers
from analyzer.maps.kilometres import abreast_marks
from analyzer.maps.layer import Bounds, Feature, Layer
from analyzer.maps.levels import Cell, is_of_cell, level_layers, readings_of, route_layers
from analyzer.maps.named import Named
from analyzer.maps.segments import finding_layer, joined, verdict_layers
from analyzer.maps.stations import accused_stations, asked_for_layers, bearing_layer, station_layers
from analyzer.maps.view import close_view, first_view, padded

SHAPES = (0.75, 3.6)
"""The least and the most that a panel is wide, for its height."""
MOST_LEVEL_MAPS = 3

_LEVELS_REACH_M = 1500
_MOST_NAMED = 6  # stretches
_LEAST_REQUEST_SPAN_M = 4000


class Panel(NamedTuple):
    bounds: Bounds
    """The least that it shows. A painter widens that to the shape of its paper."""
    layers: Callable[[Bounds, float], list[Layer]]
    """For the box that is then shown, and its metres a point."""
    title: str = ""
    is_detail: bool = False
    """Of the first panel, which shows its frame."""


def finding_panels(findings: Findings) -> list[Panel]:
    """The overview, and a detail where the accused station lies far off."""
    case, view = findings.case, first_view(findings.case, findings)
    named = set(findings.stretches["station"].dropna())
    heard, accused = [x for x in case.stations if x.id in named], accused_stations(findings)
    verdicts, names = verdict_layers(findings), Named(findings, _naming(findings))

    def layers(bounds: Bounds, metres_per_point: float) -> list[Layer]:
        return [
            *names.over(ground_layers(case, bounds, metres_per_point), bounds, metres_per_point),
            *route_layers(findings, bounds, metres_per_point),
            *station_layers(heard, accused, bounds),
            *(joined(layer, bounds, metres_per_point) for layer in verdicts),
        ]

    def detail(bounds: Bounds, metres_per_point: float) -> list[Layer]:
        station = case.station(accused[0]) if accused else None
        more = [bearing_layer(corners(view.detail).mean(axis=0), station)]
        for finding in mapped_findings(findings)[:1]:
            near = _neighbours(findings, finding)
            more.append(abreast_marks(findings, near, bounds, metres_per_point))
        return [*layers(bounds, metres_per_point), *more]

    if not view.needs_detail:
        return [Panel(view.overview, layers)]
    return [Panel(view.overview, layers, "Overview"), Panel(view.detail, detail, "Detail", True)]


def mapped_findings(findings: Findings) -> list[int]:
    """Those whose readings are mapped: the gravest of the first accused cells, or else of all."""
    table = findings.findings[findings.findings["occasions"] > 0]
    table = table.sort_values(["stretch", "margin_db"], ascending=[True, False], kind="stable")
    supporting = table[table["supports_complaint"]].sort_values(
        ["firm", "margin_db"], ascending=False, kind="stable"
    )
    if supporting.empty:
        return list(table.index[table["origin"] != findings.case.complainant][:1])
    return list(supporting.drop_duplicates([*Cell._fields, "station"]).index[:MOST_LEVEL_MAPS])


def level_panels(findings: Findings, finding: int, occasions: dict[int, str]) -> list[Panel]:
    """The readings of a finding's cell around it, in a panel for each occasion and its title."""
    case, row = findings.case, findings.findings.loc[finding]
    cell, station = Cell(*row[list(Cell._fields)]), case.station(row["station"])
    near = _neighbours(findings, finding)
    accused = [station.id] if station and row["supports_complaint"] else []
    band, names = finding_layer(findings, cell), Named(findings, findings.findings.loc[[finding]])
    towards = bearing_layer(row[["road_lon", "road_lat"]].to_numpy(float), station)

    def layers(table: pd.DataFrame, bounds: Bounds, metres_per_point: float) -> list[Layer]:
        return [
            *names.over(ground_layers(case, bounds, metres_per_point), bounds, metres_per_point),
            abreast_marks(findings, near, bounds, metres_per_point),
            *station_layers([station] if station else [], accused, bounds),
            *level_layers(table, bounds, metres_per_point),
            joined(band, bounds, metres_per_point),
            towards,
        ]

    bounds = _level_bounds(findings, finding)
    return [
        Panel(bounds, partial(layers, readings_of(findings, cell, occasion)), title)
        for occasion, title in occasions.items()
    ]


def request_panel(
    case: Case, stations: Sequence[Station], peaks: Sequence[tuple[Station, float, float, float]]
) -> Panel:
    """The stations, numbered from 1. A peak has a station, a line's km, a longitude, a latitude."""
    paths: Floats = np.array([[(x.lon, x.lat), (lon, lat)] for x, _, lon, lat in peaks])
    numbers = {station.id: str(number) for number, station in enumerate(stations, start=1)}
    lines_km = {km for _, km, *_ in peaks}

    def layers(bounds: Bounds, metres_per_point: float) -> list[Layer]:
        return [
            *ground_layers(case, bounds, metres_per_point, case.neighbour, lines_km),
            *asked_for_layers(stations, numbers),
            Layer(symbols.PATH, [Feature(path) for path in paths]),
            Layer(symbols.PEAK, [Feature(paths[:, 1])]),
        ]

    return Panel(padded(paths.reshape(-1, 2), _LEAST_REQUEST_SPAN_M), layers)


def _naming(findings: Findings) -> pd.DataFrame:
    """The findings that are mapped, and those by which the first supporting stretches are named."""
    table = findings.findings[findings.findings["supports_complaint"]]
    table = table.sort_values(["stretch", "margin_db", "segment"], ascending=[True, False, True])
    gravest = table.drop_duplicates("stretch").index[:_MOST_NAMED]
    return findings.findings.loc[list(dict.fromkeys([*gravest, *mapped_findings(findings)]))]


def _neighbours(findings: Findings, finding: int) -> pd.DataFrame:
    """A finding, and its cell's on the same road that lie near enough to be read with it."""
    table, row = findings.findings, findings.findings.loc[finding]
    is_near = abs(table["road_start_m"] - row["road_start_m"]) <= _LEVELS_REACH_M
    is_near &= (table["road"] == row["road"]) & (table["line_km"] == row["line_km"])
    is_near &= table["supports_complaint"] == row["supports_complaint"]
    return table[is_near & is_of_cell(table, Cell(*row[list(Cell._fields)]))]


def _level_bounds(findings: Findings, finding: int) -> Bounds:
    case, near = findings.case, _neighbours(findings, finding)
    line = case.border.line_at(case.complainant, near["line_km"].iloc[0])
    return close_view(line or case.border.line, np.vstack(findings.paths(near)))
