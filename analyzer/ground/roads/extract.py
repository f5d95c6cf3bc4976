"""Reading the case's `roads`: only what is near the border, and once for the same content."""

import hashlib
import math
import threading
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path, PurePath
from typing import Any

import numpy as np
import shapely

from analyzer.case import gis
from analyzer.case.case import Case
from analyzer.case.gis import geojson, ogr, osm
from analyzer.case.gis.feature import Box
from analyzer.errors import InputError
from analyzer.geometry.earth import METRES_PER_DEGREE
from analyzer.ground.roads import tags as osm_tags
from analyzer.ground.roads.tags import NamedPlace, Way

CREDIT = "© OpenStreetMap contributors"
SUFFIXES = (*osm.SUFFIXES, *gis.SUFFIXES)
NEAR_KM = 25.0
"""Roads are read this far beyond the deepest line, or to the end of its corridor, and
as far on the other side."""
EXCERPT = "excerpt"
"""The property that marks a bundle's excerpt, which may rightly hold no road."""

_MOST_KEPT = 4
_THE_FILE = "\0"  # in a fault that is kept, since the same content may come under another name
_DIGITS = 7  # as OpenStreetMap has them, so that ways which meet share a vertex in any export


@dataclass(frozen=True, eq=False)
class Extract:
    ways: list[Way] = field(default_factory=list)
    places: list[NamedPlace] = field(default_factory=list)
    credit: str = ""
    fault: str = ""
    """Why it holds nothing: the place, the cause and the cure."""
    warnings: tuple[str, ...] = ()
    """Of faults that leave the rest of it in use."""

    @cached_property
    def _index(self) -> Any:
        return shapely.STRtree([shapely.linestrings(way.lon_lat) for way in self.ways])

    def touching(self, shapes: Any) -> list[Way]:
        """The ways that touch one shape or any of several, whole and in the file's order."""
        _, rows = self._index.query(np.atleast_1d(shapes), "intersects")
        return [self.ways[row] for row in np.unique(rows)]


_kept: dict[tuple[Any, ...], Extract] = {}
_digests: dict[tuple[Any, ...], bytes] = {}
_reading: dict[tuple[Any, ...], threading.Lock] = {}
_keeping = threading.Lock()


def extract_of(case: Case) -> Extract:
    name = case.settings.roads
    if not name:
        return Extract()
    try:
        path = case.folder.file(name, f"{case.path}: roads")
        extract = _read_once(path, case)
    except InputError as error:
        return Extract(fault=str(error))
    except OSError as error:
        return Extract(fault=f"{name}: cannot be read ({error.strerror}). Check the path.")
    if extract.fault:
        return replace(extract, fault=extract.fault.replace(_THE_FILE, case.folder.name(path)))
    return extract


def warnings(case: Case) -> list[str]:
    """What is wrong with the case's `roads`, with the place and the cure; empty if all is well."""
    extract = extract_of(case)
    if extract.fault:
        return [f"The roads are left out. {extract.fault}"]
    name = PurePath(case.settings.roads or "").name
    return [text.replace(_THE_FILE, name) for text in extract.warnings]


def _read_once(path: Path, case: Case) -> Extract:
    reach_km = max(case.lines_km, default=0) + max(NEAR_KM, case.method.corridor_m / 1000)
    lines = (case.frontier.line, case.border.line)
    key = (
        path.suffix.lower(),
        *(_digest(file) for file in gis.files_of(path)),
        *(hash(line.lat.tobytes() + line.lon.tobytes()) for line in lines),
        reach_km,
    )
    with _reading.setdefault(key, threading.Lock()):
        if (extract := _kept.get(key)) is None:
            parts = [np.column_stack(part[::-1]) for line in lines for part in line.parts()]
            try:
                extract = _read(path, _around(parts, reach_km), reach_km)
            except InputError as error:
                extract = Extract(fault=str(error).replace(str(path), _THE_FILE))
                if isinstance(error, ogr.NoGisExtraError):
                    return extract
        with _keeping:
            _kept.pop(key, None)
            _kept[key] = extract
            for oldest in list(_kept)[:-_MOST_KEPT]:
                del _kept[oldest]
    return extract


def _digest(path: Path) -> bytes:
    """A large file is not hashed again while it, or a hard link to it, stays as it is."""
    about = path.stat()
    same_file = about.st_dev, about.st_ino, about.st_size, about.st_mtime_ns
    if about.st_size < 1_000_000 or same_file not in _digests:
        with path.open("rb") as file:
            digest = hashlib.file_digest(file, "sha256").digest()
        if about.st_size < 1_000_000:
            return digest
        _digests[same_file] = digest
    return _digests[same_file]


def _around(parts: list[Any], reach_km: float) -> Any:
    """All within that reach of the lines, and somewhat more, in degrees."""
    reach_deg = reach_km * 1000 / METRES_PER_DEGREE
    farthest_lat = min(max(np.abs(x[:, 1]).max() for x in parts) + reach_deg, 85)
    scale = np.array([math.cos(math.radians(farthest_lat)), 1])
    rough = shapely.simplify([shapely.linestrings(x * scale) for x in parts], reach_deg / 50)
    area = shapely.union_all(shapely.buffer(rough, reach_deg * 1.05))
    area = shapely.transform(area, lambda xy: xy / scale)
    shapely.prepare(area)
    return area


def _takes_layer(name: str) -> bool:
    """Geofabrik's download also has buildings, land use and more, each as large as its roads."""
    return not name.startswith("gis_osm_") or name.startswith(("gis_osm_roads", "gis_osm_places_f"))


def _read(path: Path, area: Any, reach_km: float) -> Extract:
    sieve = gis.Sieve(area, osm_tags.CLASSES, osm_tags.KEYS, _takes_layer)
    is_osm = osm.is_extract(path)
    told: list[str] = []
    try:
        features = (
            osm.read(path, str(path), sieve)
            if is_osm
            else gis.read_features(path, sieve=sieve, warnings=told)
        )
    except geojson.NotGeoJsonError as error:
        raise InputError(
            f"{path}: is no file of roads. Give an OpenStreetMap extract or a GIS export of one, "
            f"with its own suffix: {', '.join(SUFFIXES)}."
        ) from error
    ways, places, credit, is_excerpt = [], [], "", False
    for feature in features:
        tags = osm_tags.tags_of(feature.properties)
        credit = credit or osm_tags.plain(tags.get("credit", ""))
        is_excerpt |= EXCERPT in tags
        if not area.intersects(shape := feature.geometry):
            continue
        if tags.get("highway") in osm_tags.HIGHWAYS and "LineString" in shape.geom_type:
            lines = [shape] if shape.geom_type == "LineString" else shape.geoms
            vertices = (shapely.get_coordinates(x).round(_DIGITS) for x in lines)
            ways += [osm_tags.way_of(tags, x) for x in vertices if (x != x[:1]).any()]
        elif tags.get("place") in osm_tags.PLACES and "Point" in shape.geom_type:
            lon, lat = shapely.get_coordinates(shape)[0].round(_DIGITS).tolist()
            if name := osm_tags.plain(tags.get("name", "")):
                places.append(NamedPlace(name, lat, lon, tags["place"]))
    if not ways and not is_excerpt:
        raise InputError(
            f"{path}: holds no road within {reach_km:.0f} km of the border, which lies in "
            f"{_in_words(area.bounds)}. Give an OpenStreetMap extract of that area"
            + (", with its nodes before its ways." if is_osm else ", with `highway` or `fclass`.")
        )
    told = [text.replace(str(path), _THE_FILE) for text in told]
    return Extract(ways, places, credit or CREDIT, warnings=tuple(told))


def _in_words(bounds: Box) -> str:
    west, south, east, north = bounds
    return f"latitudes {south:.1f} to {north:.1f} and longitudes {west:.1f} to {east:.1f}"
