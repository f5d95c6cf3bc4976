"""Standing is no movement: a stop is one place, however its fix wanders or drifts."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd

from analyzer.arrays import Flags, Floats, Integers, runs, true_runs
from analyzer.case.method import Method
from analyzer.geometry.earth import length_m, to_points
from analyzer.method import ledger
from analyzer.method.ledger import column
from analyzer.method.s01_read import log_rows

STANDING_KMH = 1.0
STILL_M_S = 0.5
"""Under half a walker's pace."""

_VEHICLE_M_S = 2.0
_FASTEST_DRIFT_M_S = 1.0
_LITTLE_PROGRESS = ((10, STILL_M_S), (4, 3.0))
"""Seconds over which fixes are averaged, and a pace: for long stops, then for short ones."""
_ONE_SPOT_M = 5.0
_ONE_SCAN_US = 50_000
_LEAST_PASSES = 3
"""Of a wandering fix over one place. A crawl passes it once, and turning round twice."""

_PLACE = ["lat", "lon", "depth_m", "line_km", "chainage_m"]


class _Track(NamedTuple):
    """One receiver's readings, in order of time."""

    time_us: Integers
    lat: Floats
    lon: Floats
    chainage_m: Floats
    speed_kmh: Floats

    def points(self, rows: slice | list[int]) -> Floats:
        return to_points(self.lat[rows], self.lon[rows])


def pin_stops(readings: pd.DataFrame, logs: pd.DataFrame, method: Method) -> pd.DataFrame:
    """Give the readings of each stop its middle fix, and add `standing`.

    The scans on arriving and on leaving are not `standing`: they speak for that place.
    """
    columns = [column(readings, name) for name in ("time", *_Track._fields[1:])]
    standing, stops = np.zeros(len(readings), dtype=bool), []
    for log in log_rows(logs):
        if not len(rows := ledger.in_order_of_time(readings, log)):
            continue
        track = _Track(*(values[rows] for values in columns))
        wander_m = method.max_accuracy_m
        for stop in (*_by_position(track, wander_m), *_by_logged_speed(track, wander_m)):
            points, time_us = track.points(stop), track.time_us[stop]
            middle = length_m(points - np.median(points, axis=1, keepdims=True)).argmin()
            stops.append((rows[stop], rows[stop][middle]))
            between = np.minimum(time_us - time_us[0], time_us[-1] - time_us) > _ONE_SCAN_US
            standing[rows[stop][between]] = True
    del columns
    for name in _PLACE if stops else ():
        pinned = column(readings, name).copy()
        for own, middle in stops:
            pinned[own] = pinned[middle]
        readings = ledger.with_columns(readings, **{name: pinned})
    return ledger.with_columns(readings, standing=standing)


def _by_logged_speed(track: _Track, wander_m: float) -> Iterator[slice]:
    """Some loggers write 0 for "unknown": that shows where the fix moves faster than it drifts."""
    for first, end in zip(*true_runs(track.speed_kmh < STANDING_KMH), strict=True):
        moved_m = length_m(np.diff(track.points([first, end - 1])))[0]
        seconds = (track.time_us[end - 1] - track.time_us[first]) / 1e6
        if moved_m <= wander_m + _FASTEST_DRIFT_M_S * seconds:
            yield slice(first, end)


def _by_position(track: _Track, wander_m: float) -> Iterator[slice]:
    """A time with little progress is a stop if the fix passes one place again and again.

    With hardly any progress it is one in any case, unless it is a slow walker's steady advance.
    """
    taken = np.zeros(len(track.time_us), dtype=bool)
    for period_s, pace_m_s in _LITTLE_PROGRESS:
        periods = _Periods.of(track, period_s)
        for begin, end in periods.without_progress(pace_m_s):
            if taken[periods.edge[(begin + end) // 2]]:
                continue
            centre = np.median(periods.mean[:, begin:end], axis=1, keepdims=True)
            spread_m = length_m(periods.mean[:, begin:end] - centre).max()
            stop = None
            if spread_m <= wander_m:
                around = periods.edge[list(_stay(periods.mean, begin, end, centre, wander_m))]
                stop = _wandering(track, _longest_free(taken, *around), centre, wander_m)
            is_no_walk = periods.is_vehicle or spread_m <= _ONE_SPOT_M
            if not stop and pace_m_s <= STILL_M_S and is_no_walk:
                stop = _creeping(track, periods, begin, end)
            if stop:
                taken[stop] = True
                yield stop


class _Periods(NamedTuple):
    """A track's mean position in each few seconds."""

    seconds: int
    edge: Integers
    """The first row of each, and the row after the last."""
    mean: Floats
    is_vehicle: bool

    @classmethod
    def of(cls, track: _Track, seconds: int) -> "_Periods":
        first, count = runs(track.time_us // (seconds * 1_000_000))
        mean = to_points(*(np.add.reduceat(x, first) / count for x in (track.lat, track.lon)))
        pace_m_s = length_m(np.diff(mean)) / np.maximum(
            np.diff(track.time_us[first]) / 1e6, seconds
        )
        is_vehicle = np.count_nonzero(pace_m_s > _VEHICLE_M_S) > 1
        return cls(seconds, np.append(first, len(track.time_us)), mean, bool(is_vehicle))

    def without_progress(self, pace_m_s: float) -> list[tuple[int, int]]:
        """The spans around periods whose neighbours lie within this pace, the longest first."""
        mean, still = self.mean, np.zeros(self.mean.shape[1], dtype=bool)
        for reach in (1, 2):
            middle = np.arange(reach, mean.shape[1] - reach)
            for shift in range(-reach, reach + 1):
                moved_m = length_m(mean[:, middle + shift] - mean[:, middle])
                middle = middle[moved_m <= pace_m_s * self.seconds * reach]
            still[middle] = True
        spans = [(first - 1, end + 1) for first, end in zip(*true_runs(still), strict=True)]
        return sorted(spans, key=lambda span: span[0] - span[1])


def _creeping(track: _Track, periods: _Periods, begin: int, end: int) -> slice | None:
    """The rows of these periods, with those just before and after that are at the same spot."""
    around = np.arange(max(begin - 1, 0), min(end + 1, periods.mean.shape[1]))
    rows = slice(periods.edge[around[0]], periods.edge[around[-1] + 1])
    spot = np.repeat(
        periods.mean[:, around.clip(begin, end - 1)], np.diff(periods.edge)[around], axis=1
    )
    return _within(rows, length_m(track.points(rows) - spot), _ONE_SPOT_M)


def _stay(mean: Floats, begin: int, end: int, centre: Floats, wander_m: float) -> tuple[int, int]:
    """The span, with the periods before and after in which the fix is still near."""
    while begin > 0 and length_m(mean[:, begin - 1] - centre[:, 0]) <= wander_m:
        begin -= 1
    while end < mean.shape[1] and length_m(mean[:, end] - centre[:, 0]) <= wander_m:
        end += 1
    return max(begin - 1, 0), min(end + 1, mean.shape[1])


def _longest_free(taken: Flags, begin: int, end: int) -> slice:
    first, stop = true_runs(~taken[begin:end])
    longest = (stop - first).argmax()
    return slice(begin + first[longest], begin + stop[longest])


def _wandering(track: _Track, rows: slice, centre: Floats, wander_m: float) -> slice | None:
    """If the fix passes the centre again and again: the rows as far out as it wanders then."""
    off_m = length_m(track.points(rows) - centre)
    scan, _ = runs(track.time_us[rows])
    chainage_m = track.chainage_m[rows]
    beyond = np.add.reduceat(chainage_m - chainage_m[off_m.argmin()], scan) > 0
    passes = scan[1:][np.diff(beyond)]
    if len(passes) < _LEAST_PASSES:
        return None
    return _within(rows, off_m, min(off_m[passes[0] : passes[-1]].max(), wander_m))


def _within(rows: slice, off_m: Floats, radius_m: float) -> slice | None:
    """From the first to the last of the rows that lie within the radius."""
    near = np.flatnonzero(off_m <= radius_m) + rows.start
    return slice(near[0], near[-1] + 1) if len(near) else None
