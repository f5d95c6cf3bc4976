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
_PERIOD_S = 10
_ONE_SPOT_M = 10.0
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
    """A time without progress is a stop, unless it is a walker's slow and steady advance."""
    first, count = runs(track.time_us // (_PERIOD_S * 1_000_000))
    edge = np.append(first, len(track.time_us))
    mean = to_points(*(np.add.reduceat(x, first) / count for x in (track.lat, track.lon)))
    pace_m_s = length_m(np.diff(mean)) / np.maximum(np.diff(track.time_us[first]) / 1e6, _PERIOD_S)
    is_vehicle = np.count_nonzero(pace_m_s > _VEHICLE_M_S) > 1

    taken = np.zeros(len(track.time_us), dtype=bool)
    for begin, end in _without_progress(mean):
        if taken[edge[(begin + end) // 2]]:
            continue
        centre = np.median(mean[:, begin:end], axis=1, keepdims=True)
        spread_m = length_m(mean[:, begin:end] - centre).max()
        before, after = _stay(mean, begin, end, centre, wander_m)
        around = _longest_free(taken, edge[before], edge[after])
        stop = _wandering(track, around, centre, wander_m) if spread_m <= wander_m else None
        if stop is None and (is_vehicle or spread_m <= _ONE_SPOT_M / 2):
            # The periods just before and after may hold the first and last moments of it.
            periods = np.arange(max(begin - 1, 0), min(end + 1, len(count)))
            span = slice(edge[periods[0]], edge[periods[-1] + 1])
            own_mean = np.repeat(mean[:, periods.clip(begin, end - 1)], count[periods], axis=1)
            stop = _within(span, length_m(track.points(span) - own_mean), _ONE_SPOT_M / 2)
        if stop:
            taken[stop] = True
            yield stop


def _without_progress(mean: Floats) -> list[tuple[int, int]]:
    """The spans of periods around one whose neighbours all lie near it, the longest first."""
    still = np.zeros(mean.shape[1], dtype=bool)
    for reach in (1, 2):
        middle = np.arange(reach, mean.shape[1] - reach)
        for shift in range(-reach, reach + 1):
            moved_m = length_m(mean[:, middle + shift] - mean[:, middle])
            middle = middle[moved_m <= STILL_M_S * _PERIOD_S * reach]
        still[middle] = True
    spans = [(first - 1, end + 1) for first, end in zip(*true_runs(still), strict=True)]
    return sorted(spans, key=lambda span: span[0] - span[1])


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
