"""Positions as decimal degrees, as degrees and minutes, or in a stated map projection."""

import math
import re
from collections.abc import Sequence
from functools import partial
from typing import Literal

import numpy as np
import pyarrow as pa

from analyzer.tables.names import Column
from analyzer.tables.numbers import number_and_unit, plain_text, to_floats

Axis = Literal["lat", "lon"]

POSITION_COLUMNS = {
    "lat": "lat|latitude (?:gps|gnss|position|pos|ue|site|cell)lat(?:itude)? "
    "lat(?:itude)?(?:wgs84|dd|n|dms) "
    "breddegrad|latitud|breite|breitengrad",
    "lon": "lon|long|lng|longitude "
    "(?:gps|gnss|position|pos|ue|site|cell)(?:lon|long|lng|longitude) "
    "(?:lon|long|longitude)(?:wgs84|dd|e|dms) lengdegrad|longitud|länge|längengrad",
    "northing": "northing|north|nord|utmn|utmnorth(?:ing)?|utmy y n (?:northing|y|n)epsg\\d+",
    "easting": "easting|east|øst|öst|utme|utmeast(?:ing)?|utmx x e (?:easting|x|e)epsg\\d+",
}

CRS_HINT = "UTM zones 32, 33 and 35 are EPSG:25832, 25833 and 25835; SWEREF 99 TM is EPSG:3006."

_SIGNS = {"lat": {"N": 1, "S": -1}, "lon": {"E": 1, "Ø": 1, "Ö": 1, "W": -1, "V": -1}}
_PART = r"\d+(?:[.,]\d+)?"
_GAP = r"(?:[^\w.,+-]|[^\x00-\x7f])+"  # °, ', " and what code pages make of them
_ANGLE = re.compile(
    rf"([-+]?)({_PART})(?:{_GAP}({_PART}))?(?:{_GAP}({_PART}))?(?:{_GAP})?", re.ASCII
)
_ITU = re.compile(r"(\d{1,3})([NSEW]) ?(\d\d) ?(\d\d(?:\.\d+)?)")
_AREA_MARGIN_DEG = 15
"""Countries use one UTM zone far beyond its own strip."""


def parse_degrees(text: str, axis: Axis) -> float:
    """`59.125`, `59°07'30"N`, `N 59 07.5`, `5907.5N` or `59N0730`; NaN for anything else."""
    text = plain_text(text[:100].replace("º", "°")).upper()
    if itu := _ITU.fullmatch(text):
        text = f"{itu[1]} {itu[3]} {itu[4]}{itu[2]}"
    signs = _SIGNS[axis]
    letter = next((c for c in (text[-1:], text[:1]) if c in signs), None)
    if letter is None and not math.isnan(value := number_and_unit(text)[0]):
        return value
    match = _ANGLE.fullmatch(text.strip(f"{letter or ''} "))
    if not match or (letter and match[1] == "-" and signs[letter] > 0):
        return math.nan
    parts = [part.replace(",", ".") for part in match.groups()[1:] if part]
    digits = len(parts[0].partition(".")[0])
    if letter and len(parts) == 1 and digits >= 6:  # ddmmss
        parts = [parts[0][: digits - 4], parts[0][digits - 4 : digits - 2], parts[0][digits - 2 :]]
    elif letter and len(parts) == 1 and digits >= (3 if axis == "lat" else 4):  # ddmm.mmmm
        parts = [parts[0][: digits - 2], parts[0][digits - 2 :]]
    if any("." in part for part in parts[:-1]) or any(float(part) > 60 for part in parts[1:]):
        return math.nan
    size = sum(float(part) / 60**place for place, part in enumerate(parts))
    return -size if match[1] == "-" or (letter and signs[letter] < 0) else size


def to_degrees(values: pa.ChunkedArray, axis: Axis) -> np.ndarray:
    return to_floats(values, partial(parse_degrees, axis=axis))


def on_earth(lat: np.ndarray, lon: np.ndarray) -> np.ndarray:
    """Which positions are fixes. Receivers without one write 0,0 or the pole."""
    return (np.abs(lat) < 90) & (np.abs(lon) <= 180) & ((lat != 0) | (lon != 0))


def stated_crs(preamble: Sequence[str], columns: Sequence[Column]) -> str | None:
    """The EPSG code that a table gives above its header or in it, if it gives just one."""
    lines = " ".join([*preamble, *(c.name for c in columns)]).upper()
    codes = set(re.findall(r"EPSG[:_ ]*(\d{4,6})", lines))
    return f"EPSG:{codes.pop()}" if len(codes) == 1 else None


def from_projection(east: np.ndarray, north: np.ndarray, crs: str) -> tuple[np.ndarray, np.ndarray]:
    """Latitude and longitude on WGS 84. Raises ValueError with the cause.

    Nordic surveyors call the northing x, so the axes are swapped if only that fits the system.
    """
    import pyproj

    code = re.fullmatch(r"(?:EPSG[: ]*)?(\d{4,6})", crs.strip().upper())
    try:
        system = pyproj.CRS.from_epsg(code[1] if code else 0)
        to_wgs84 = pyproj.Transformer.from_crs(system, 4326, always_xy=True)
    except pyproj.exceptions.ProjError as error:
        raise ValueError(f'"{crs}" is not the EPSG code of a coordinate system.') from error
    known = np.isfinite(east) & np.isfinite(north) & ((east != 0) | (north != 0))
    west, south, far_east, far_north = system.area_of_use.bounds if system.area_of_use else (0,) * 4
    for x, y in ((east, north), (north, east)):
        lon, lat = to_wgs84.transform(np.where(known, x, np.nan), np.where(known, y, np.nan))
        inside = (west - _AREA_MARGIN_DEG <= lon) & (lon <= far_east + _AREA_MARGIN_DEG)
        inside &= (south - _AREA_MARGIN_DEG <= lat) & (lat <= far_north + _AREA_MARGIN_DEG)
        if 2 * inside.sum() >= known.sum():
            return np.where(inside, lat, np.nan), np.where(inside, lon, np.nan)
    raise ValueError(f"the coordinates lie outside the area of {crs} ({system.name}).")
