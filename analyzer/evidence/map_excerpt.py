"""The part of a case's roads and base map that its report shows, and never the files themselves."""

import json
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np
import shapely

from analyzer.case.case import Case
from analyzer.errors import InputError
from analyzer.evidence import manifest
from analyzer.evidence.manifest import MapPart
from analyzer.findings import Findings
from analyzer.geometry.earth import METRES_PER_DEGREE
from analyzer.ground import naming, places, roads
from analyzer.ground.roads.extract import EXCERPT
from analyzer.ground.roads.lookup import ON_ROAD_M
from analyzer.ground.roads.tags import PATHS, tags_for
from analyzer.maps.bearings import ways_shown
from analyzer.maps.drawn import Drawn
from analyzer.report.hashing import sha256_of

FOLDER = "map"
FILES = {"roads": f"{FOLDER}/roads.geojson", "base_map": f"{FOLDER}/backdrops.tif"}
"""What the bundled case names under each key."""


def write_map_parts(findings: Findings, drawn: Drawn, folder: Path) -> list[MapPart]:
    """Write them into the bundled case's `folder`. `drawn` is what the report drew."""
    case = findings.case
    credits = {"roads": _write_roads(findings, drawn, folder / FILES["roads"]), "base_map": None}
    if drawn.backdrops:
        from analyzer.maps.backdrop_excerpt import write_backdrops

        credits["base_map"] = write_backdrops(drawn.backdrops, folder / FILES["base_map"])
    return [
        MapPart(key=key, member=f"{manifest.CASE_FOLDER}/{FILES[key]}", credits=x, **_of(case, key))
        for key, x in credits.items()
        if x is not None
    ]


def _of(case: Case, key: str) -> dict[str, Any]:
    """The sender's whole file. Relief alone has none but the terrain, which is an input."""
    with suppress(InputError):
        if name := getattr(case.settings, key):
            path = case.folder.file(name, key)
            shown = case.folder.name(path).encode(errors="replace").decode()
            return {"cut_from": shown, "cut_from_sha256": sha256_of(path)}
    return {}


def _write_roads(findings: Findings, drawn: Drawn, path: Path) -> list[str] | None:
    """Those on the maps, and those that findings are named by. Gives the credit.

    A way is kept whole: cut short, it would be labelled elsewhere, and the report would differ.
    """
    case = findings.case
    if not (credit := roads.credit(case)):
        return None
    extract, boxes = roads.extract_of(case), [bounds for bounds, _ in drawn.views]
    ways = {way for view in drawn.views for way in ways_shown(case, *view)}
    if strips := _beside_segments(findings):
        ways |= {way for way in extract.touching(strips) if way.highway not in PATHS}
    area = shapely.total_bounds([*(shapely.box(*x) for x in boxes), *strips] or shapely.Point(0, 0))
    named_by = places.told_from(case, *naming.positions(findings.findings))
    spots = {(x.name, x.lat, x.lon) for x in named_by}
    spots |= {(x.name, x.lat, x.lon) for box in boxes for x in roads.named_places(case, box)}
    features = [
        _feature(shapely.box(*area), {EXCERPT: True, "credit": credit}),
        *(
            _feature(shapely.linestrings(way.lon_lat), tags_for(way))
            for way in extract.ways
            if way in ways
        ),
        *(
            _feature(shapely.Point(x.lon, x.lat), {"place": x.kind, "name": x.name})
            for x in extract.places
            if (x.name, x.lat, x.lon) in spots
        ),
    ]
    path.parent.mkdir(parents=True, exist_ok=True)
    text = '{"type":"FeatureCollection","features":[\n' + ",\n".join(features) + "\n]}\n"
    path.write_bytes(text.encode())
    return [f"Roads: {credit}" + ", under the ODbL 1.0" * (credit == roads.CREDIT)]


def _beside_segments(findings: Findings) -> list[Any]:
    strips = []
    for path in findings.paths(findings.segments):
        reach_deg = 2 * ON_ROAD_M / METRES_PER_DEGREE / np.cos(np.radians(path[0, 1]))
        strips.append(shapely.linestrings(path).buffer(reach_deg, quad_segs=2))
    return strips


def _feature(shape: Any, properties: dict[str, Any]) -> str:
    feature = {"type": "Feature", "properties": properties, "geometry": shape.__geo_interface__}
    return json.dumps(feature, ensure_ascii=False, separators=(",", ":"))
