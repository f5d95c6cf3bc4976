"""The part of the roads that a bundle carries."""

import json
from pathlib import Path
from typing import Any

import shapely

from analyzer.case.case import Case
from analyzer.case.gis.feature import Box
from analyzer.ground.roads.extract import EXCERPT
from analyzer.ground.roads.lookup import credit, named_places, roads_within
from analyzer.ground.roads.tags import tags_for
from analyzer.output import write_whole


def write_excerpt(case: Case, bounds: Box, path: Path) -> bool:
    """As GeoJSON, cut at the bounds. False, and no file, where the case has no readable roads."""
    if not (source := credit(case)):
        return False
    frame = shapely.box(*bounds)
    features = [_feature({EXCERPT: True, "credit": source}, "Polygon", [_vertices(frame)])]
    for way in roads_within(case, bounds):
        line = shapely.linestrings(way.lon_lat)
        inside = line if frame.covers(line) else shapely.clip_by_rect(line, *bounds)
        features += [
            _feature(tags_for(way), "LineString", _vertices(part))
            for part in shapely.get_parts(inside)
            if part.length
        ]
    features += [
        _feature({"place": place.kind, "name": place.name}, "Point", [place.lon, place.lat])
        for place in named_places(case, bounds)
    ]
    text = '{"type":"FeatureCollection","features":[\n' + ",\n".join(features) + "\n]}\n"
    write_whole(path, text.encode())
    return True


def _vertices(shape: Any) -> Any:
    return shapely.get_coordinates(shape).round(7).tolist()


def _feature(properties: dict[str, Any], kind: str, coordinates: Any) -> str:
    geometry = {"type": kind, "coordinates": coordinates}
    feature = {"type": "Feature", "properties": properties, "geometry": geometry}
    return json.dumps(feature, ensure_ascii=False, separators=(",", ":"))
