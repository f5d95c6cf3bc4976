"""Fixes that no vehicle could have reached."""

import numpy as np

from analyzer.arrays import Flags, Floats, Integers, changes, runs
from analyzer.case.method import Method
from analyzer.geometry.earth import METRES_PER_DEGREE

_SHORT_LEG_FIXES = 10


def impossible_jumps(time_us: Integers, lat: Floats, lon: Floats, method: Method) -> Flags:
    """Flag the readings of one receiver whose position is a fault.

    The path is broken into legs wherever it moves too fast. A leg is a fault if it has only a
    few fixes (a spike, a first fix far off), or if it is a detour between two longer legs that
    join up without it.
    """
    if len(time_us) == 0:
        return np.zeros(0, dtype=bool)
    order = np.argsort(time_us, kind="stable")
    moved = changes(lat[order], lon[order])
    if (moved & ~changes(time_us[order])).any():  # two fixes at one time: file order must not tell
        order = np.lexsort((lon, lat, time_us))
        moved = changes(lat[order], lon[order])
    arrival = np.flatnonzero(moved)
    departure = np.append(arrival[1:], len(order)) - 1

    arrived_us, left_us = time_us[order[arrival]], time_us[order[departure]]
    lat, lon = lat[order[arrival]], lon[order[arrival]]

    def too_fast(a: Integers | slice, b: Integers | slice) -> Flags:
        """From each fix `a` to its fix `b`."""
        east = ((lon[b] - lon[a]) * np.cos(np.radians(lat[a], dtype=np.float32))) ** 2
        distance_m = METRES_PER_DEGREE * np.sqrt((lat[b] - lat[a]) ** 2 + east)
        seconds = np.maximum((arrived_us[b] - left_us[a]) / 1e6, 1)  # a clock may log whole ones
        return distance_m > method.max_speed_km_h / 3.6 * seconds + method.max_accuracy_m

    leg = np.append(0, np.cumsum(too_fast(slice(-1), slice(1, None))))
    first, size = runs(leg)
    fault = size < min(_SHORT_LEG_FIXES, size.max())
    detour = (size[1:-1] < size[:-2]) & (size[1:-1] < size[2:])
    fault[1:-1] |= detour & ~too_fast(first[1:-1] - 1, first[2:])

    flagged = np.zeros(len(order), dtype=bool)
    if fault.any():
        flagged[order] = fault[leg][np.cumsum(moved) - 1]
    return flagged
