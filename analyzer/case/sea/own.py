"""The case's own file of the sea, and how it is laid over the bundled coast."""

import json
import math
from dataclasses import dataclass
from functools import cached_property, lru_cache
from pathlib import Path
from typing import Any

import numpy as np
import shapely

from analyzer import cures
from analyzer.case import gis
from analyzer.case.gis.feature import Box, Feature
from analyzer.case.sea import bundled
from analyzer.case.sea.shapes import as_one, cut, mended, polygons, widened
from analyzer.errors import InputError
from analyzer.geometry.earth import METRES_PER_DEGREE
from analyzer.geometry.line import Line
from analyzer.words import one_line

READ_KM = 150
"""The file is read this far north, south, east and west of the border."""
MAX_VERTICES = 2_000_000
COASTAL_M = 50_000.0
"""P.452's zone A1 ends this far from the sea."""

_DIGITS = 6
_SEAM_DEG = 1e-5
"""Tiles are widened by this metre, or a hairline between two would be land, with a coast."""
_THINNING_DEG = 2e-5  # 2 m at most
_SLIVER_CELLS = 4  # 250 m
_BESIDE_DEG = 0.02
_EXCERPT = "borderfield_excerpt"
"""The property of a file that is cut and thinned already."""
_PROBES = 200
_PROBE_DEG = 0.004  # well beyond the error of the bundled coast
_LONGEST_CREDIT = 200


@dataclass(frozen=True, eq=False)
class OwnSea:
    shape: Any
    """One multipolygon, whose holes are islands."""
    box: Box
    """Where the file was read."""
    credit: str

    def named_credit(self, *, with_bundled: bool) -> str:
        source = self.credit or "the case's own file"
        return f"Sea: {source}" + f", and beyond it {bundled.SOURCE}" * with_bundled

    @cached_property
    def surroundings(self) -> Any:
        """The sea, and the land that it makes coastal."""
        return widened(self._filled, COASTAL_M, within_m=200)

    @cached_property
    def _filled(self) -> Any:
        """With its islands, but for those that may have an inland of their own."""
        areas = []
        for part in polygons(self.shape):
            wide = [ring for ring in part.interiors if shapely.Polygon(ring).area > 0.5]
            areas.append(shapely.Polygon(part.exterior, wide))
        return shapely.union_all(areas)

    @cached_property
    def _islands(self) -> Any:
        holes = [ring for part in polygons(self.shape) for ring in part.interiors]
        return np.array([shapely.Polygon(ring) for ring in holes], dtype=object)

    def laid_over(self, other: Any, box: Box, *, roughly: bool = False) -> Any:
        """The sea in a box, where `other` is the bundled sea.

        The file need not be whole, so the bundled sea stays beside it: but not on its islands,
        nor in the slivers that are left where the two draw one shore differently. `roughly` leaves
        those in, for a map that is too large to show them.
        """
        own, other = cut(self.shape, box), cut(other, box)
        islands = shapely.union_all(polygons(cut(self._islands, box)))
        other = as_one(other.difference(islands))
        if own.is_empty or other.is_empty:
            return other if own.is_empty else own
        if roughly:
            return as_one(own.union(other))
        beside = cut(other, own.envelope.buffer(_BESIDE_DEG).bounds).difference(own)
        narrow = polygons(beside.difference(_wide_part(beside)))
        shapely.prepare(own)
        slivers = narrow[shapely.dwithin(own, narrow, 10**-_DIGITS)]
        return as_one(own.union(as_one(other.difference(_swollen(slivers)))))

    def write(self, path: Path) -> None:
        """As GeoJSON that `read_own_sea` gives back unchanged."""
        feature = {
            "type": "Feature",
            "properties": {_EXCERPT: True, "credit": self.credit},
            "geometry": shapely.geometry.mapping(self.shape),
        }
        path.write_bytes(json.dumps(feature, separators=(",", ":")).encode() + b"\n")


def _wide_part(sea: Any) -> Any:
    """Where it is over `_SLIVER_CELLS` wide, and a little around that."""
    in_cells = shapely.transform(sea, lambda xy: xy * bundled.CELLS_PER_DEG)
    core = shapely.buffer(polygons(in_cells), -_SLIVER_CELLS / 2, quad_segs=2)
    wide = shapely.union_all(shapely.buffer(core, _SLIVER_CELLS, quad_segs=2))
    return shapely.transform(wide, lambda xy: xy / bundled.CELLS_PER_DEG)


def _swollen(shapes: Any) -> Any:
    """By a millimetre, so that taking it away leaves no hairline."""
    return shapely.union_all(shapely.buffer(shapes, 1e-8, join_style="bevel"))


def read_own_sea(path: Path, frontier: Line) -> OwnSea:
    """What is read depends on the border alone, so an excerpt serves any list of stations."""
    stamps = tuple((x.stat().st_mtime_ns, x.stat().st_size) for x in gis.files_of(path))
    return _read(path, path.absolute(), stamps, _box_around(frontier))


def _box_around(line: Line) -> Box:
    up = READ_KM * 1000 / METRES_PER_DEGREE
    south, north = max(line.lat.min() - up, -85), min(line.lat.max() + up, 85)
    across = up / math.cos(math.radians(max(-south, north)))
    west, east = max(line.lon.min() - across, -180), min(line.lon.max() + across, 180)
    low, high = np.floor(np.array([west, south]) * 10), np.ceil(np.array([east, north]) * 10)
    return low[0] / 10, low[1] / 10, high[0] / 10, high[1] / 10


@lru_cache(maxsize=2)
def _read(path: Path, _where: Path, _stamps: object, box: Box) -> OwnSea:
    features = gis.read_features(path, within=box)
    areas = _areas(path, features)
    if len(features) == 1 and features[0].properties.get(_EXCERPT) and as_one(areas).is_valid:
        shape = as_one(areas)
        shape = shape if shapely.box(*box).covers(shape.envelope) else cut(shape, box)
    else:
        pieces = polygons([cut(area, box) for area in mended(areas)])
        if len(pieces) > 1:
            pieces = shapely.buffer(pieces, _SEAM_DEG, join_style="mitre", mitre_limit=2)
        whole = shapely.union_all(pieces)
        thin = shapely.set_precision(whole.simplify(_THINNING_DEG), 10**-_DIGITS)
        shape = shapely.from_wkb(as_one(thin).normalize().wkb)  # free of that precision again
    if shape.is_empty:
        raise _no_sea(path)
    if shapely.get_num_coordinates(shape) > MAX_VERTICES:
        raise InputError(
            f"{path}: has over {MAX_VERTICES:,} vertices within {READ_KM} km of the border. "
            "Export only the sea near the case: the bundled coast gives the rest."
        )
    _refuse_land(path, shape)
    credit = str(features[0].properties.get("credit") or "")
    return OwnSea(shape, box, one_line(credit)[:_LONGEST_CREDIT].strip())


def _areas(path: Path, features: list[Feature]) -> Any:
    shapes = np.array([x.geometry for x in features], dtype=object)
    if not len(shapes):
        raise _no_sea(path)
    if shapely.get_dimensions(shapes).max() < 2:
        raise InputError(
            f"{path}: has only lines or points, which do not tell sea from land. Give the sea as "
            "polygons: close the coastline around the water in a GIS, or take OpenStreetMap's "
            "water polygons."
        )
    parts = shapely.get_parts(shapely.get_parts(shapes))
    return parts[shapely.get_dimensions(parts) == 2]


def _no_sea(path: Path) -> InputError:
    return InputError(
        f"{path}: has no sea within {READ_KM} km of the border. Check that it is the right file "
        f"and that longitude comes before latitude, {cures.REMOVE_THE_SEA()}"
    )


def _refuse_land(path: Path, shape: Any) -> None:
    """Polygons of land follow the bundled shore as those of the sea do, but on its other side."""
    rings = shapely.MultiLineString(
        [x for part in polygons(shape) for x in shapely.get_rings(part)]
    )
    at = shapely.line_interpolate_point(
        rings, (np.arange(_PROBES) + 0.5) / _PROBES, normalized=True
    )
    turns = np.arange(4) * np.pi / 2 + np.pi / 4
    lon = shapely.get_x(at)[:, None] + _PROBE_DEG * np.cos(turns)
    lat = shapely.get_y(at)[:, None] + _PROBE_DEG * np.sin(turns) / 2
    is_sea = bundled.zones_at(lat.ravel(), lon.ravel()).reshape(lat.shape) == bundled.SEA
    shapely.prepare(shape)
    is_inside = shapely.contains_xy(shape, lon, lat)
    on_a_shore = is_sea.any(axis=1) & ~is_sea.all(axis=1)
    opposite = (is_inside != is_sea)[on_a_shore]
    if on_a_shore.mean() > 0.1 and opposite.mean() > 0.8:
        raise InputError(
            f"{path}: its polygons are the land, as the bundled coast shows. Give polygons of the "
            "sea: subtract these from a box in a GIS, or take OpenStreetMap's water polygons."
        )
