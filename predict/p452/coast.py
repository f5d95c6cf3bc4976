"""The distances to the coast, d_ct and d_cr, as the zones along a profile imply them."""

import numpy as np
from numpy.typing import NDArray

from predict.arrays import Floats, Integers
from predict.p452.constants import SEA

FAR_KM = 500.0
"""For a path that crosses no sea. Any distance over 5 km has no effect."""


def coast_distances_km(
    distance_km: Floats, zone: NDArray[np.uint8], row: Integers, points: Integers
) -> tuple[Floats, Floats]:
    """Over land from each end of each path to the sea, along the path.

    The tables have one row, or one for each `row`. The shore lies halfway between the two points
    that differ, as it does for the lengths over land and sea.
    """
    is_sea = (zone == SEA).ravel()
    if not is_sea.any():
        return np.array(FAR_KM), np.array(FAR_KM)
    row, last = np.broadcast_arrays(row.astype(np.int64), points.astype(np.int64) - 1)
    start = np.minimum(row, len(zone) - 1) * zone.shape[1]
    # The points before a shore, in all rows laid end to end, between two that are out of reach.
    shores = np.concatenate([[-1], np.flatnonzero(is_sea[1:] != is_sea[:-1]), [zone.size]])
    next_sea = shores[np.searchsorted(shores, start)] + 1 - start
    first_sea = np.where(is_sea[start], 0, next_sea)
    sea_before = shores[np.searchsorted(shores, start + last) - 1] - start
    last_sea = np.where(is_sea[start + last], last, sea_before)

    def at_km(point: Integers) -> Floats:
        return distance_km[np.minimum(row, len(distance_km) - 1), np.clip(point, 0, last)]

    with np.errstate(invalid="ignore", over="ignore"):  # a bad profile is refused later
        tx_km = (at_km(first_sea - 1) + at_km(first_sea)) / 2
        rx_km = at_km(last) - (at_km(last_sea) + at_km(last_sea + 1)) / 2
    return np.where(first_sea <= last, tx_km, FAR_KM), np.where(first_sea <= last, rx_km, FAR_KM)
