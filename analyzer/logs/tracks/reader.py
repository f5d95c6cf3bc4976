"""From a file to a track."""

import re
from dataclasses import replace
from functools import lru_cache, partial
from pathlib import Path

import numpy as np
import pyarrow as pa

from analyzer.errors import InputError
from analyzer.logs.clock import clock_for
from analyzer.logs.layout import find_layout
from analyzer.logs.options import LogOptions
from analyzer.logs.places import first_position, row_positions, row_times
from analyzer.logs.recognise import Kind, part_nature, text_nature
from analyzer.logs.tracks.gpx import Gpx
from analyzer.logs.tracks.kml import Kml
from analyzer.logs.tracks.nmea import is_nmea, read_nmea
from analyzer.logs.tracks.points import Points
from analyzer.logs.tracks.track import Track, rolled_over, usable_fixes
from analyzer.logs.tracks.xml import has_root
from analyzer.tables.containers import read_parts
from analyzer.tables.decoding import Text
from analyzer.tables.foreign import LEVEL_WORDS
from analyzer.tables.questions import listed
from analyzer.tables.rows import read_rows
from analyzer.tables.times import iso, read_times
from analyzer.tables.zones import NO_TIME

_EARLIEST_US = np.datetime64("1999", "us").astype(np.int64)
"""Receivers without a date write 1901, 1970 or 1980. One rollover back from today is later."""
_TIME_OF_DAY = re.compile(r"T?\d\d?:.*")
_MOST_REMEMBERED = 1024
_TRACK_OPTIONS = {"timezone", "track_timezone", "date", "date_order", "crs"}


def read_track(path: Path, options: LogOptions, zone_setting: str = "timezone") -> Track:
    """A track by itself. Its zone is that of `zone_setting`, unless `track_timezone` is given."""
    tracks = read_tracks(
        path, options, "track_timezone" if options.track_timezone else zone_setting
    )
    if len(tracks) > 1:
        raise InputError(
            f"{path.name}: holds several tracks: {listed([x.name for x in tracks])}. Unpack it."
        )
    return tracks[0]


def read_tracks(
    path: Path, options: LogOptions, zone_setting: str = "track_timezone"
) -> tuple[Track, ...]:
    """The track in a file, or each in a zip. They are remembered, as many logs may share them."""
    try:
        status = path.stat()
        version = (status.st_ino, status.st_size, status.st_mtime_ns, status.st_ctime_ns)
    except OSError:
        version = None  # said better when the file is opened
    options_json = options.model_dump_json(include=_TRACK_OPTIONS)
    found = _remembered(path, version, options_json, zone_setting)
    if isinstance(found, InputError):
        raise InputError(str(found), setting=found.setting, choices=found.choices)
    return found


@lru_cache(maxsize=_MOST_REMEMBERED)
def _remembered(
    path: Path, version: object, options_json: str, zone_setting: str
) -> tuple[Track, ...] | InputError:
    try:
        return _read_tracks(path, LogOptions.model_validate_json(options_json), zone_setting)
    except InputError as error:  # as one without a zone gives, for each log anew
        return InputError(str(error), setting=error.setting, choices=error.choices)


def _read_tracks(path: Path, options: LogOptions, zone_setting: str) -> tuple[Track, ...]:
    parts = read_parts(path, path.name)
    if len(parts) == 1:
        return (_track_of(parts[0][1](), options, zone_setting),)
    kinds = {label: part_nature(load, options).kind for label, load in parts}
    chosen = [part for part in parts if kinds[part[0]] is Kind.TRACK]
    if not chosen:
        raise InputError(f"{path.name}: none of {listed(list(kinds))} is a track. Unpack it.")
    tracks = [
        _track_of(replace(load(), name=f"{path.name}/{label}"), options, zone_setting)
        for label, load in chosen
    ]
    measured = [x for x, kind in kinds.items() if kind in (Kind.LOG, Kind.UNKNOWN, Kind.CLOSED)]
    if measured:
        tracks[0] = replace(tracks[0], unread=f"{path.name} ({listed(measured, 5)})")
    return tuple(tracks)


def _track_of(text: Text, options: LogOptions, zone_setting: str) -> Track:
    if not text.data.strip():
        raise InputError(f"{text.name}: is empty. Export the track again, or leave it out.")
    kind, refusal = text_nature(text, options)
    if refusal and kind is not Kind.TRACK and not is_nmea(text):
        raise refusal
    holds_levels = kind is Kind.LOG
    if written := _points(text):
        name, points = written
        holds_levels |= name != "NMEA" and LEVEL_WORDS.search(text.data[:65536]) is not None
        lat, lon, piece = np.array(points.lat), np.array(points.lon), np.array(points.piece)
        # Nemo Handy, which writes no date, keeps the clock of the phone that logs the levels.
        if _TIME_OF_DAY.fullmatch(points.time[-1]) and not options.track_timezone:
            zone_setting = "timezone"
        clock = clock_for(text, options, zone_setting, partial(first_position, lat, lon))
        time = read_times(pa.chunked_array([points.time]), np.array(points.line), clock)
    else:
        name, layout = "table", find_layout(text, options, levels=False)
        rows = read_rows(text, layout.header, layout.used, measured=True)
        if not len(rows.lines):
            raise InputError(f"{text.name}: has a header but no points. Export the track again.")
        lat, lon = row_positions(text, layout, rows, options)
        near = partial(first_position, lat, lon)
        time, piece = row_times(text, layout, rows, options, near, zone_setting), np.zeros(len(lat))
    fixes = _dated_fixes(text, time, lat, lon)
    return Track(
        time[fixes],
        lat[fixes],
        lon[fixes],
        piece[fixes],
        name=text.name,
        format=name,
        points=len(time),
        warnings=text.warnings,
        used=text.used - {"columns"},
        unread=text.name if holds_levels else "",
    )


def _points(text: Text) -> tuple[str, Points] | None:
    """The format and the points of a track that is no table."""
    if has_root(text, "gpx"):
        name, points = "GPX", Gpx(text).read()
    elif has_root(text, "kml"):
        name, points = "KML", Kml(text).read()
    elif is_nmea(text):
        name, points = "NMEA", read_nmea(text)
    else:
        return None
    if not points.line:
        raise InputError(
            f"{text.name}: is {name}, but holds no track point with a fix and a time. Export the "
            "recorded track with its times, not a route, a line or waypoints."
        )
    return name, points


def _dated_fixes(text: Text, time: np.ndarray, lat: np.ndarray, lon: np.ndarray) -> np.ndarray:
    dated = time >= _EARLIEST_US
    if not dated.any():
        written = time[time != NO_TIME]
        cause = (
            f"its times, such as {iso(written[0])}, cannot be right"
            if written.size
            else "no point has one"
        )
        raise InputError(
            f"{text.name}: has no usable time: {cause}. Export the track with its times."
        )
    rolled = rolled_over(time, dated)
    if rolled.any():
        text.warnings.append(
            f"{text.name}: {rolled.sum():,} points are dated 1,024 weeks from the others "
            "(a GPS week rollover). They were left out."
        )
    if not dated.all():
        text.warnings.append(
            f"{text.name}: only {dated.sum():,} of {len(time):,} points have a time. "
            "The others were left out."
        )
    fixes = usable_fixes(np.where(dated & ~rolled, time, NO_TIME), lat, lon)
    if not fixes.size:
        raise InputError(f"{text.name}: no point has both a time and a position. Export it again.")
    return fixes
