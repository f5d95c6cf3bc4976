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
    sea = np.flatnonzero(zone == SEA)
    if not len(sea):
        return np.array(FAR_KM), np.array(FAR_KM)
    row, last = np.broadcast_arrays(row.astype(np.int64), points.astype(np.int64) - 1)
    start = np.minimum(row, len(zone) - 1) * zone.shape[1]
    first, after = np.searchsorted(sea, start), np.searchsorted(sea, start + last, side="right")
    first_sea, last_sea = (sea.take(x, mode="clip") - start for x in (first, after - 1))

    def at_km(point: Integers) -> Floats:
        return distance_km[np.minimum(row, len(distance_km) - 1), np.clip(point, 0, last)]

    with np.errstate(invalid="ignore", over="ignore"):  # a bad profile is refused later
        tx_km = (at_km(first_sea - 1) + at_km(first_sea)) / 2
        rx_km = at_km(last) - (at_km(last_sea) + at_km(last_sea + 1)) / 2
    return np.where(first < after, tx_km, FAR_KM), np.where(first < after, rx_km, FAR_KM)
