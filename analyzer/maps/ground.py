"""What lies under every map: the sea, the border and its lines, and the countries' names."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np
import shapely

from analyzer.arrays import Floats
from analyzer.case.case import Case
from analyzer.geometry.line import Line
from analyzer.ground.coast import Coast
from analyzer.maps import symbols
from analyzer.maps.bearings import bearings
from analyzer.maps.extent import corners, metres_per_degree, runs_within, size_m
from analyzer.maps.kilometres import kilometre_marks
from analyzer.maps.layer import Bounds, Feature, Layer, Symbol, in_order

_NEAR_M = 120_000
"""Farther from the border, the ground may be a third country's, or the sea."""
_NAME_GRID = 28
_LEAST_AREA = 1.5  # square points


def ground_layers(
    case: Case,
    bounds: Bounds,
    metres_per_point: float,
    party: str | None = None,
    lines_km: Iterable[float] | None = None,
) -> list[Layer]:
    """All that needs no findings, but the stations, cut to a box and thinned to suit a scale.

    The lines are those at which the limits protect `party`: by default the complainant's.
    """
    party = party or case.complainant
    lines_km = sorted(case.lines_km if lines_km is None else lines_km)
    limits, frontier, coast = case.limit_lines[party], case.frontier, Coast(case)
    sea, neither = coast.sea_within(*bounds), _neither(case, bounds)

    def line_layer(symbol: Symbol, line: Line | None, credit: str = "") -> Layer:
        parts = [np.column_stack(part[::-1]) for part in line.parts()] if line else []
        runs = runs_within(parts, bounds, metres_per_point)
        return Layer(symbol, [Feature(run) for _, run in runs], (credit,))

    is_wide = size_m(bounds).max() / 2 > _NEAR_M
    sea_symbol = replace(symbols.SEA, words="Sea, near the border only") if is_wide else symbols.SEA
    credit = frontier.credit and f"Border: {frontier.credit}"
    layers = [
        Layer(symbols.NEITHER, _rings(neither, bounds, metres_per_point)),
        Layer(sea_symbol, _rings(sea, bounds, metres_per_point, rounded=True), (coast.credit,)),
        line_layer(symbols.BORDER, frontier.line, credit),
        line_layer(symbols.COAST, None if limits is frontier else limits.line, coast.credit),
        *(
            line_layer(
                replace(symbols.INNER_LINE, words=f"{km:g} km line"),
                limits.line_at(party, km),
                credit,
            )
            for km in lines_km
            if km
        ),
        kilometre_marks(case, party, lines_km, bounds, metres_per_point),
        _countries(case, bounds, sea, neither),
        *bearings(case, bounds, metres_per_point),
    ]
    return in_order(layers)


def _neither(case: Case, bounds: Bounds) -> shapely.Geometry:
    loops = case.frontier.line.surroundings.neither
    area, box = shapely.Polygon(), shapely.box(*bounds)
    for lat, lon in loops.parts() if loops else []:
        loop = shapely.make_valid(shapely.Polygon(np.column_stack([lon, lat])), method="structure")
        if (inside := loop & box).area:
            area = area ^ inside.buffer(0)
    return area


def _rings(
    area: shapely.Geometry, bounds: Bounds, metres_per_point: float, rounded: bool = False
) -> list[Feature]:
    """Those that are large enough to be seen."""
    points_per_degree = metres_per_degree(bounds) / metres_per_point
    area = shapely.transform(area, lambda lon_lat: lon_lat * points_per_degree)
    rings = shapely.get_rings(shapely.get_parts(area))
    rings = rings[shapely.area(shapely.polygons(rings)) > _LEAST_AREA] if len(rings) else rings
    # A long edge is divided, so that it bends with the painter's projection.
    drawn = map(shapely.get_coordinates, shapely.segmentize(shapely.simplify(rings, 0.25), 60))
    return [Feature((_rounded(x) if rounded else x) / points_per_degree) for x in drawn]


def _rounded(ring: Floats) -> Floats:
    """The coast comes from a grid: cut its corners, by at most two points."""
    edges = np.diff(ring, axis=0)
    cut = np.minimum(0.25, 2 / np.maximum(np.hypot(*edges.T), 1e-9))[:, None] * edges
    ring = np.stack([ring[:-1] + cut, ring[1:] - cut], axis=1).reshape(-1, 2)
    return np.vstack([ring, ring[:1]])


def _countries(
    case: Case, bounds: Bounds, sea: shapely.Geometry, neither: shapely.Geometry
) -> Layer:
    """Each on its own land beside the border if the box has any, else on its side."""
    low, high = corners(bounds)
    shares = (np.indices((_NAME_GRID, _NAME_GRID)).reshape(2, -1).T + 0.5) / _NAME_GRID
    grid = low + shares * (high - low)
    found = case.frontier.line.locate(*grid.T[::-1])
    is_land = ~shapely.contains_xy(sea, *grid.T) & (np.abs(found.left_m) < _NEAR_M)
    is_a_partys = ~shapely.contains_xy(neither, *grid.T)
    names = []
    for party in case.agreement.parties:
        own = (case.frontier.sign(party) * found.left_m > 0) & is_a_partys
        beside = own & ~found.beyond_end
        for where in (beside & is_land, beside, own):
            if where.any():
                names.append(Feature(grid[where], case.agreement.country(party).upper()))
                break
    return Layer(symbols.COUNTRY, names)
