"""When and where each row of a table was logged."""

import re

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from analyzer.errors import InputError
from analyzer.logs.clock import adopt_zone, clock_for
from analyzer.logs.finder import labels
from analyzer.logs.layout import Layout
from analyzer.logs.options import LogOptions
from analyzer.tables.coordinates import CRS_HINT, from_projection, on_earth, stated_crs, to_degrees
from analyzer.tables.decoding import Text
from analyzer.tables.names import key_of
from analyzer.tables.numbers import as_strings, distinct, to_numbers
from analyzer.tables.questions import question, quoted
from analyzer.tables.rows import Rows
from analyzer.tables.times import Near, read_times
from analyzer.tables.zones import NO_TIME

_ZONE_IN_PREAMBLE = re.compile(r"\W*time ?zone\s*[:=;,\t][\s;,\"]*([^;,\"\t]+)", re.IGNORECASE)
_ZONE_IN_NAME = re.compile(r"(?:UTC|GMT)(?: ?[-+][\d:]+)?|(?<![A-Z])CES?T(?![A-Z])", re.IGNORECASE)
_NO_FIX = {"0", "false", "no", "none", "nofix", "v", "void", "invalid"}


def first_position(lat: np.ndarray, lon: np.ndarray) -> tuple[float, float] | None:
    fixes = np.flatnonzero(on_earth(lat, lon))
    return (float(lat[fixes[0]]), float(lon[fixes[0]])) if fixes.size else None


def row_times(
    text: Text,
    layout: Layout,
    rows: Rows,
    options: LogOptions,
    near: Near,
    zone_setting: str = "timezone",
) -> np.ndarray:
    column = layout.columns["time"]
    clock = clock_for(text, options, zone_setting, near)
    clock.usual_order = layout.dialect.date_order
    for line in layout.header.preamble:
        if stated := _ZONE_IN_PREAMBLE.match(line):
            adopt_zone(clock, stated[1].strip())
    unit = "".join(layout.header.units[column.index : column.index + 1])
    if named := _ZONE_IN_NAME.search(f"{column.name} {unit}"):
        adopt_zone(clock, named[0].upper())

    values = rows.values[column.index]
    if "utc_offset" in layout.columns:
        values = _with_zones(values, rows.values[layout.columns["utc_offset"].index])
    dates = rows.values[layout.columns["date"].index] if "date" in layout.columns else None
    times = read_times(values, rows.lines, clock, dates)
    if (times == NO_TIME).all():
        first = int(np.argmax(pc.not_equal(as_strings(values), "").to_numpy()))
        named_columns = [c for c in layout.header.columns if c.name]
        raise question(
            f"{text.name}, line {rows.lines[first]}: {quoted(as_strings(values)[first])} in "
            f"{quoted(column.name)} is not a date and time, and no row has one. Export times like "
            "2026-05-04T08:00:00Z, or name another column.",
            "columns.time",
            "its name",
            labels(named_columns, named_columns),
        )
    return times


def _with_zones(times: pa.ChunkedArray, zones: pa.ChunkedArray) -> pa.ChunkedArray:
    """Times that end in a digit, followed by the zone from a column of its own."""
    if getattr(times.type, "tz", None) or pa.types.is_floating(times.type):
        return times
    times, zones = as_strings(times), as_strings(zones)
    zones = pc.replace_substring_regex(zones, r"^(\d\d?)$", r"+\1")
    is_bare = pc.match_substring_regex(times, r"(^|[T _])\d\d?:\d\d(:\d\d([.,]\d+)?)?( ?[AP]M)?$")
    is_zone = pc.match_substring_regex(zones, r"^([-+]\d\d?(:?\d\d)?|[A-Za-z].*)$")
    return pc.if_else(
        pc.and_(is_bare, is_zone), pc.binary_join_element_wise(times, zones, " "), times
    )


def row_positions(
    text: Text, layout: Layout, rows: Rows, options: LogOptions
) -> tuple[np.ndarray, np.ndarray]:
    """Latitude and longitude, NaN where there is no fix."""
    values = {role: rows.values[c.index] for role, c in layout.columns.items()}
    crs = stated_crs(layout.header.preamble, layout.header.columns)
    if "easting" in values:
        east, north = (to_numbers(values[role])[0] for role in ("easting", "northing"))
        lat, lon = _unproject(text, east, north, crs, options, "are eastings and northings")
    elif "lat" in values:
        lat, lon = to_degrees(values["lat"], "lat"), to_degrees(values["lon"], "lon")
        if "lat_hemisphere" in values or "lon_hemisphere" in values:
            lat, lon = _with_hemispheres(lat, lon, values)
        if layout.columns["lat"].unit == "rad":
            lat, lon = np.degrees(lat), np.degrees(lon)
        if not on_earth(lat, lon).any():
            _refuse_unreadable(text, values, rows, lat, lon)
            if options.crs is None and _are_minutes(lat, lon):
                text.warnings.append(f"{text.name}: the positions were read as ddmm.mmmm.")
                lat, lon = _from_minutes(lat), _from_minutes(lon)
            elif ((np.abs(lat) > 1000) & (np.abs(lat) < 1e9)).any():
                lat, lon = _unproject(text, lon, lat, crs, options, "are not degrees")
    else:
        return np.full(len(rows.lines), np.nan), np.full(len(rows.lines), np.nan)

    fixed = on_earth(lat, lon)
    if "fix" in values:
        no_fix = _NO_FIX | ({"1"} if "mode" in layout.columns["fix"].key else set())
        words, codes = distinct(values["fix"])
        fixed &= ~np.array([key_of(word) in no_fix for word in words])[codes]
    return (
        (lat, lon) if fixed.all() else (np.where(fixed, lat, np.nan), np.where(fixed, lon, np.nan))
    )


def _with_hemispheres(
    lat: np.ndarray, lon: np.ndarray, values: dict[str, pa.ChunkedArray]
) -> tuple[np.ndarray, np.ndarray]:
    """For a table that keeps N, S, E and W in columns of their own."""

    def signed(size: np.ndarray, role: str, negative: str) -> np.ndarray:
        if role not in values:
            return size
        words, codes = distinct(values[role])
        is_negative = np.array([key_of(word).startswith(tuple(negative)) for word in words])[codes]
        return np.where(is_negative, -np.abs(size), size)

    return signed(lat, "lat_hemisphere", "s"), signed(lon, "lon_hemisphere", "wv")


def _are_minutes(lat: np.ndarray, lon: np.ndarray) -> bool:
    """Whether positions are NMEA's ddmm.mmmm. A map projection's metres are far larger."""
    known = np.isfinite(lat + lon)
    lat, lon = np.abs(lat[known]), np.abs(lon[known])
    fits = (lat < 9000) & (lon < 18000) & (lat % 100 <= 60) & (lon % 100 <= 60)
    return bool(fits.all() and ((lat > 100) & (lat % 1 > 0)).any())


def _from_minutes(packed: np.ndarray) -> np.ndarray:
    degrees, minutes = np.divmod(np.abs(packed), 100)
    return np.where(minutes < 60, np.copysign(degrees + minutes / 60, packed), np.nan)


def _unproject(
    text: Text,
    east: np.ndarray,
    north: np.ndarray,
    logged: str | None,
    options: LogOptions,
    cause: str,
) -> tuple[np.ndarray, np.ndarray]:
    """By the system that the file names, if the positions fit it, else by the option."""
    fault = f"the positions {cause}, in a system not stated."
    for crs in filter(None, (logged, options.crs)):
        try:
            positions = from_projection(east, north, crs)
        except ValueError as error:
            fault = str(error)
        else:
            text.used |= set() if crs is logged else {"crs"}
            return positions
    raise question(f"{text.name}: {fault} {CRS_HINT}", "crs", "EPSG:...")


def _refuse_unreadable(
    text: Text, values: dict[str, pa.ChunkedArray], rows: Rows, lat: np.ndarray, lon: np.ndarray
) -> None:
    for axis, degrees in (("lat", lat), ("lon", lon)):
        texts = as_strings(values[axis])
        written = pc.match_substring_regex(texts, "[1-9]").to_numpy()
        if written.any() and np.isnan(degrees).all():
            first = int(np.argmax(written))
            raise InputError(
                f"{text.name}, line {rows.lines[first]}: {quoted(texts[first])} is no {axis}. "
                "Export positions like 59.125 or 59°07'30\"N."
            )
