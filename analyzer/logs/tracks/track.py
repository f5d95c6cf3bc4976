"""A track, and the position on it at any time."""

from dataclasses import dataclass, field

import numpy as np

from analyzer.logs.clock import GPS_ROLLOVER_US
from analyzer.logs.options import LogOptions
from analyzer.tables.coordinates import on_earth
from analyzer.tables.zones import DAY_US, NO_TIME, SECOND_US

_EARTH_RADIUS_M = 6_371_000
_LAST_ROLLOVER_US = np.datetime64("2019-04-07", "us").astype(np.int64)
_FIX_LASTS_US = SECOND_US
"""In a log with fixes of its own, the time that one holds for where no other follows."""


@dataclass(frozen=True)
class Track:
    """Fixes in the order of time, in microseconds of UTC."""

    time: np.ndarray
    lat: np.ndarray
    lon: np.ndarray
    piece: np.ndarray
    """Changes where the receiver says that it lost its fix or was switched off."""
    name: str = ""
    format: str = ""
    points: int = 0
    """In the file, usable or not."""
    warnings: list[str] = field(default_factory=list)
    used: set[str] = field(default_factory=set)
    """The options that reading it needed."""
    unread: str = ""
    """The file, if it also holds what looks like levels."""

    @property
    def unread_warnings(self) -> list[str]:
        cause = "also holds what looks like levels, which are not read from a track"
        cure = "If they are to count, give them as a log, in a table."
        return [f"{self.unread}: {cause}. {cure}"] if self.unread else []

    def positions(self, time: np.ndarray, gap_s: float) -> tuple[np.ndarray, np.ndarray]:
        """Interpolated between fixes; NaN outside the track and in its gaps."""
        before = np.clip(np.searchsorted(self.time, time, "right") - 1, 0, None)
        after = np.minimum(before + 1, len(self.time) - 1)
        span = self.time[after] - self.time[before]
        joined = (span <= gap_s * SECOND_US) & (self.piece[before] == self.piece[after])
        inside = (time == self.time[before]) | (joined & self.spans(time))
        share = np.where(inside, (time - self.time[before]) / np.maximum(span, 1), np.nan)
        east = (self.lon[after] - self.lon[before] + 180) % 360 - 180
        lon = self.lon[before] + share * east
        lat = self.lat[before] + share * (self.lat[after] - self.lat[before])
        return lat, np.where(np.abs(lon) > 180, lon - np.copysign(360, lon), lon)

    def spans(self, time: np.ndarray) -> np.ndarray:
        return (time >= self.time[0]) & (time <= self.time[-1])


def usable_fixes(time: np.ndarray, lat: np.ndarray, lon: np.ndarray) -> np.ndarray:
    """The indices of the points that have a time and a position, in time's order, one a time."""
    usable = np.flatnonzero((time != NO_TIME) & on_earth(lat, lon))
    return usable[np.unique(time[usable], return_index=True)[1]]


def own_positions(
    time: np.ndarray, fix_time: np.ndarray, lat: np.ndarray, lon: np.ndarray, options: LogOptions
) -> tuple[np.ndarray, np.ndarray]:
    """Positions at `time`, for a log that writes its fixes and its levels on separate lines."""
    fixes = usable_fixes(fix_time, lat, lon)
    if not fixes.size:
        return np.full(len(time), np.nan), np.full(len(time), np.nan)
    track = Track(fix_time[fixes], lat[fixes], lon[fixes], np.zeros(len(fixes)))
    at_end = (time > track.time[-1]) & (time <= track.time[-1] + _FIX_LASTS_US)
    return track.positions(np.where(at_end, track.time[-1], time), options.track_gap_s)


def rolled_over(time: np.ndarray, among: np.ndarray) -> np.ndarray:
    """Which of the times `among` lie one GPS week rollover from the true ones."""
    latest = time.max(where=among, initial=0)
    early = among & (time < latest - GPS_ROLLOVER_US + 30 * DAY_US)
    if not early.any():
        return early
    early &= time > latest - GPS_ROLLOVER_US - 30 * DAY_US
    if early.any() and latest - GPS_ROLLOVER_US > _LAST_ROLLOVER_US:  # it was corrected twice
        return among & (time > latest - 30 * DAY_US)
    return early


def distance_m(lat: np.ndarray, lon: np.ndarray, lat2: np.ndarray, lon2: np.ndarray) -> np.ndarray:
    """Roughly: enough to tell a step from a jump."""
    east = ((lon2 - lon + 180) % 360 - 180) * np.cos(np.radians((lat + lat2) / 2))
    return _EARTH_RADIUS_M * np.radians(np.hypot(lat2 - lat, east))
