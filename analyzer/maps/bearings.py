"""Something to find one's way by: roads and places, as many as the scale has room for."""

from collections import defaultdict

import numpy as np
import shapely

from analyzer.case.case import Case
from analyzer.ground import places, roads
from analyzer.maps import symbols
from analyzer.maps.drawn import record
from analyzer.maps.extent import runs_within, squares
from analyzer.maps.layer import Bounds, Feature, Layer, Symbol

_MAIN_UP_TO_M = {"motorway": 2000, "trunk": 2000, "primary": 600, "secondary": 250, "tertiary": 120}
_ROADS_UP_TO_M, _YARDS_UP_TO_M, _TRACKS_UP_TO_M = 45, 8, 12
"""The coarsest scale, in metres a point, at which each class of road is shown."""
_MOST_WAYS = 8000
_PLACES_APART = 45  # points
_MOST_PLACES = 60


def bearings(case: Case, bounds: Bounds, metres_per_point: float) -> list[Layer]:
    record().views.add((bounds, metres_per_point))
    return [*_roads(case, bounds, metres_per_point), _places(case, bounds, metres_per_point)]


def ways_shown(case: Case, bounds: Bounds, metres_per_point: float) -> list[roads.Way]:
    """Those in the box whose class is shown at this scale."""
    return [x for x in roads.roads_within(case, bounds) if _class_of(x)[1] >= metres_per_point]


def road_credits(case: Case) -> tuple[str, ...]:
    source = roads.credit(case)
    return (f"Roads: {source}{', ODbL' * (source == roads.CREDIT)}",) * bool(source)


def _class_of(way: roads.Way) -> tuple[Symbol, float]:
    highway = way.highway.removesuffix("_link")
    if highway in _MAIN_UP_TO_M:
        return symbols.MAIN_ROAD, _MAIN_UP_TO_M[highway]
    if not way.drivable:
        return symbols.TRACK, _TRACKS_UP_TO_M if highway == "track" else _YARDS_UP_TO_M
    return symbols.ROAD, _YARDS_UP_TO_M if highway == "service" else _ROADS_UP_TO_M


def _roads(case: Case, bounds: Bounds, metres_per_point: float) -> list[Layer]:
    """The ways of one name are joined, so that the name has room, and the longest come first."""
    ways = [(way, *_class_of(way)) for way in ways_shown(case, bounds, metres_per_point)]
    while len(ways) > _MOST_WAYS:  # whole classes go, from the smallest
        smallest_m = min(x[2] for x in ways)
        ways = [x for x in ways if x[2] > smallest_m]
    if not ways:
        return []
    named = defaultdict(list)
    for way, symbol, _ in ways:
        named[symbol, way.label].append(shapely.linestrings(way.lon_lat))
    joined = shapely.line_merge([shapely.multilinestrings(lines) for lines in named.values()])
    lines, owners = shapely.get_parts(joined, return_index=True)
    order = np.argsort(-shapely.length(lines), kind="stable")
    keys, credit = list(named), road_credits(case)
    layers = {x: Layer(x, [], credit) for x in (symbols.TRACK, symbols.ROAD, symbols.MAIN_ROAD)}
    paths = [shapely.get_coordinates(line) for line in lines[order]]
    for index, run in runs_within(paths, bounds, metres_per_point):
        symbol, label = keys[owners[order[index]]]
        layers[symbol].features.append(Feature(run, label))
    return list(layers.values())


def _places(case: Case, bounds: Bounds, metres_per_point: float) -> Layer:
    """The largest in each square of a grid."""
    if not (found := places.places_within(case, bounds)):
        return Layer(symbols.PLACE, [])
    lon_lat = np.array([(place.lon, place.lat) for place in found])
    _, largest = np.unique(squares(lon_lat, _PLACES_APART * metres_per_point), return_index=True)
    shown = np.sort(largest)[:_MOST_PLACES]
    features = [Feature(lon_lat[[n]], found[n].name, bearing_deg=90) for n in shown]
    return Layer(symbols.PLACE, features, tuple(places.credits(case, bounds)))
