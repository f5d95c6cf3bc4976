"""What the maps, the findings and the plan ask of the extract."""

from collections import Counter
from collections.abc import Sequence

import numpy as np
import shapely

from analyzer.arrays import Floats
from analyzer.case.case import Case
from analyzer.case.gis.feature import Box
from analyzer.geometry.earth import METRES_PER_DEGREE
from analyzer.ground.roads.extract import extract_of
from analyzer.ground.roads.tags import PATHS, PLACES, NamedPlace, Way

ON_ROAD_M = 25.0
"""A path this near follows a mapped road: a fix and the map may each be some metres off."""
_SAMPLES = 15


def credit(case: Case) -> str:
    """For whatever shows the roads: `CREDIT`, unless the file has its own, as made-up ones do."""
    return extract_of(case).credit


def roads_within(case: Case, bounds: Box) -> list[Way]:
    """The ways that touch the bounds, uncut. Paths and private roads are among them."""
    return extract_of(case).touching(shapely.box(*bounds))


def named_places(case: Case, bounds: Box) -> list[NamedPlace]:
    """Cities first, and hamlets last."""
    west, south, east, north = bounds
    inside = (
        x for x in extract_of(case).places if west <= x.lon <= east and south <= x.lat <= north
    )
    return sorted(inside, key=lambda place: PLACES.index(place.kind))


def names_of(case: Case, paths: Sequence[Floats]) -> list[str]:
    """For each path of longitudes and latitudes, the label of the road that most of it is on."""
    extract = extract_of(case)
    names = [""] * len(paths)
    rows = [row for row, path in enumerate(paths) if len(path) and np.isfinite(path).all()]
    if not (extract.ways and rows):
        return names
    lines = [shapely.linestrings(np.vstack([paths[row], paths[row][-1]])) for row in rows]
    shares = (np.arange(_SAMPLES) + 0.5) / _SAMPLES
    points = shapely.line_interpolate_point(np.array(lines)[:, None], shares, normalized=True)
    lon, lat = shapely.get_coordinates(points.ravel()).T
    reach_deg = ON_ROAD_M / METRES_PER_DEGREE / np.cos(np.radians(lat))
    boxes = shapely.box(lon - reach_deg, lat - reach_deg, lon + reach_deg, lat + reach_deg)
    ways = [way for way in extract.touching(boxes) if way.highway not in PATHS]
    if not ways:
        return names

    index = shapely.STRtree([shapely.linestrings(_mercator(way.lon_lat)) for way in ways])
    (sample, way), off_deg = index.query_nearest(
        shapely.points(_mercator(np.column_stack([lon, lat]))),
        return_distance=True,
        all_matches=False,
    )
    is_on = off_deg <= reach_deg[sample]
    votes = Counter(
        (rows[n // _SAMPLES], ways[w].label) for n, w in zip(sample[is_on], way[is_on], strict=True)
    )
    for (row, label), count in votes.items():
        if count > _SAMPLES / 2:
            names[row] = label
    return names


def _mercator(lon_lat: Floats) -> Floats:
    """In degrees of longitude. It keeps angles, so what is nearest on it is so on the ground."""
    lat = np.radians(lon_lat[:, 1].clip(-89, 89))
    return np.column_stack([lon_lat[:, 0], np.degrees(np.arcsinh(np.tan(lat)))])
