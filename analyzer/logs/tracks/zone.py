"""The zone of tracks whose times have none: stated, shown by the log's own times, or asked for."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import numpy as np

from analyzer.errors import InputError
from analyzer.logs.options import LogOptions
from analyzer.logs.places import first_position
from analyzer.logs.tracks.reader import read_tracks
from analyzer.logs.tracks.track import Track
from analyzer.tables.decoding import Text
from analyzer.tables.questions import question
from analyzer.tables.zones import zones_near

_WHOLE, _CLEARLY_LESS = 0.98, 0.9
"""Shares of a log's readings that lie within its tracks' time."""


def tracks_for(
    text: Text, paths: Sequence[Path], options: LogOptions, time: np.ndarray
) -> list[Track]:
    """The tracks for a log with these times.

    A GPS receiver keeps UTC, and an app may keep local time. The log settles it only if the
    tracks span it in one of the two and not in the other.
    """
    tracks: list[Track] = []
    zoneless = []
    for path in paths:
        try:
            tracks += read_tracks(path, options)
        except InputError as error:
            if error.setting != "track_timezone" or options.track_timezone:
                raise
            zoneless.append(path)
    if not zoneless:
        return tracks

    as_utc = _in_zone(zoneless, options, "UTC")
    local = (
        [options.timezone] if options.timezone else zones_near(as_utc[0].lat[0], as_utc[0].lon[0])
    )
    tried = {"UTC": as_utc}
    for zone in local:
        with suppress(InputError):  # its times do not exist in that zone
            shifted = _in_zone(zoneless, options, zone)
            tried |= {zone: shifted} if shifted[0].time[0] != as_utc[0].time[0] else {}
    shares = {
        zone: float(np.logical_or.reduce([track.spans(time) for track in found]).mean())
        for zone, found in tried.items()
    }
    best, *others = sorted(shares, key=shares.__getitem__, reverse=True)
    if not shares[best]:
        return tracks + tried[local[0] if local[0] in tried else best]
    rival = max((shares[zone] for zone in others), default=0.0)
    is_clear = not rival or (shares[best] >= _WHOLE and rival < _CLEARLY_LESS)
    cause = f"{zoneless[0].name}: the times have no zone"
    if not is_clear:
        cause += f", and it overlaps {text.name} in more than one, at different places."
        raise question(cause, "track_timezone", choices=list(tried))
    text.warnings.append(
        f"{cause}. They were taken as {best}, in which they span {text.name}. "
        "Give track_timezone to confirm it."
    )
    text.used |= {"timezone"} if best == options.timezone else set()
    return tracks + [replace(track, used=track.used - {"track_timezone"}) for track in tried[best]]


def somewhere_on(paths: Sequence[Path], options: LogOptions) -> tuple[float, float] | None:
    """A position on the first track that can be read."""
    for path in paths:
        with suppress(InputError):
            track = _in_zone([path], options, "UTC")[0]
            return first_position(track.lat, track.lon)
    return None


def _in_zone(paths: Sequence[Path], options: LogOptions, zone: str) -> list[Track]:
    zoned = options.model_copy(update={"track_timezone": zone})
    return [track for path in paths for track in read_tracks(path, zoned)]
