"""GeoJSON: RFC 7946, and the older form with a `crs` member."""

import codecs
import json
import re
from pathlib import Path
from typing import Any

import numpy as np
import shapely

from analyzer.arrays import Floats
from analyzer.case.gis.crs import System, in_degrees
from analyzer.case.gis.feature import Feature
from analyzer.case.gis.files import MAX_TEXT_BYTES, SUFFIXES
from analyzer.errors import InputError
from analyzer.lists import and_more
from analyzer.schema import read_text

_FAULTS = (AttributeError, LookupError, OverflowError, RecursionError, TypeError, ValueError)
_UTF_16_MARKS = (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)
_NOT_SHAPES = (
    "not those of GeoJSON: a line has at least two vertices, each [longitude, latitude] in "
    "numbers. Export it again from a GIS."
)
_FORMATS = f"Give a GIS file with its own suffix: {', '.join(SUFFIXES)}."


class NotGeoJsonError(InputError):
    """It is some other kind of file."""


def read(path: Path, place: str, warnings: list[str] | None = None) -> list[Feature]:
    document = _document(path, place, warnings)
    try:
        is_bare = "features" not in document
        members = [document] if is_bare else list(document["features"])
    except _FAULTS as error:
        raise InputError(f"{place}: is JSON, but its shapes are {_NOT_SHAPES}") from error
    properties, shapes = _sound(members, place, warnings)
    system = _system(document.get("crs"), shapes, place)
    shapes = system.to_degrees(shapes) if system else in_degrees(shapes, place)
    layer = "" if is_bare else Path(place).stem
    return [Feature(*x, layer) for x in zip(properties, shapes, strict=True) if not x[1].is_empty]


def _sound(
    members: list[Any], place: str, warnings: list[str] | None
) -> tuple[list[dict[str, Any]], Any]:
    """The properties and the shapes of those members that have a shape."""
    properties, shapes, faulty = [], [], []
    for number, member in enumerate(members, 1):
        try:
            member = member if "geometry" in member else {"geometry": member}
            if member["geometry"]:
                own = dict(member.get("properties") or {})
                shapes.append(_shape(member["geometry"]))
                properties.append(own)
        except (*_FAULTS, shapely.errors.ShapelyError):
            faulty.append(number)
    if faulty:
        which = f"feature {faulty[0]}{and_more(len(faulty) - 1)}"
        if warnings is None or not shapes:
            raise InputError(f"{place}: is JSON, but the shapes of {which} are {_NOT_SHAPES}")
        warnings.append(f"{place}: is read without {which}, whose shapes are {_NOT_SHAPES}")
    return properties, np.array(shapes, dtype=object)


def _document(path: Path, place: str, warnings: list[str] | None) -> Any:
    with path.open("rb") as file:
        head = file.read(1024)
    is_binary = b"\0" in head and head[:1] not in b"{[ \r\n" and head[:2] not in _UTF_16_MARKS
    if is_binary or head.startswith((b"SQLi", b"PK\x03\x04", b"<?xm", b"%PDF")):
        raise NotGeoJsonError(f"{place}: is not GeoJSON. {_FORMATS}")
    on_coding: list[str] = []
    try:
        document = json.loads(
            read_text(path, MAX_TEXT_BYTES, None if warnings is None else on_coding)
        )
    except (ValueError, RecursionError) as error:
        raise InputError(f"{place}: is not valid JSON ({error}). {_FORMATS}") from error
    if warnings is not None:
        warnings += [place + text.removeprefix(path.name) for text in on_coding]
    return document


def _system(member: Any, shapes: Any, place: str) -> System | None:
    """None for WGS 84. Only a code is taken: a link is never followed.

    Release 0.1.0 took degrees whatever the member said, and so they still are where it cannot
    be meant: it has no code, or that of a map in metres.
    """
    stated = json.dumps(member.get("properties") if isinstance(member, dict) else member)
    if not member or re.search(r'(CRS|WGS)[: ]?84"', stated, re.I):
        return None
    code = re.search(r'(?:EPSG[^"]{0,20}[:/#]|"code": "?)(\d{4,6})\b', stated, re.I)
    is_small = bool((np.abs(shapely.get_coordinates(shapes)) <= (180, 90)).all())
    if not code and is_small:
        return None
    if not code:
        raise InputError(f'{place}: its "crs" gives no EPSG code. Export it in WGS 84 (EPSG:4326).')
    system = None if code[1] == "4326" else System(f"EPSG:{code[1]}", place)
    return None if system and system.is_projected and is_small else system


def _shape(geometry: dict[str, Any]) -> Any:
    if geometry["type"] == "GeometryCollection":
        return shapely.GeometryCollection([_shape(x) for x in geometry["geometries"]])
    coordinates = geometry["coordinates"]
    match geometry["type"]:
        case "Point":
            return shapely.MultiPoint(_xy([coordinates] if coordinates else []))
        case "MultiPoint":
            return shapely.MultiPoint(_xy(coordinates))
        case "LineString":
            return shapely.LineString(_xy(coordinates))
        case "MultiLineString":
            return shapely.MultiLineString([_xy(line) for line in coordinates if line])
        case "Polygon":
            return _polygon(coordinates)
        case "MultiPolygon":
            return shapely.MultiPolygon([_polygon(rings) for rings in coordinates])
    raise ValueError(geometry["type"])


def _polygon(rings: list[Any]) -> Any:
    return (
        shapely.Polygon(_xy(rings[0]), [_xy(x) for x in rings[1:]]) if rings else shapely.Polygon()
    )


def _xy(vertices: list[Any]) -> Floats:
    xy = np.array([(x[0], x[1]) for x in vertices], dtype=np.float64).reshape(len(vertices), 2)
    if not np.isfinite(xy).all():  # as of a null
        raise ValueError("not a number")
    return xy
