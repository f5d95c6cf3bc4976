"""Heights inside small voids, from the ground on either side."""

from collections.abc import Callable

import numpy as np

from predict.arrays import Floats
from predict.terrain.lattice import DEGREE_M
from predict.terrain.raster import WHOLE

Sampler = Callable[[Floats, Floats], tuple[Floats, Floats]]
"""Heights and their weights at positions, as `Raster.sample` gives them."""

REACH_M = 250.0
"""A void is small where there is ground this near on both sides, east-west or north-south."""

_PROBES_M = np.array([5.0, 15.0, 30.0, 60.0, 100.0, 150.0, 200.0, REACH_M])


def fill_voids(sample: Sampler, lat: Floats, lon: Floats) -> Floats:
    """Linear interpolation across the void, the shorter way weighing more. NaN in a large one."""
    total, weight = np.zeros(len(lat)), np.zeros(len(lat))
    zero, degree = np.zeros(len(lat)), np.full(len(lat), 1 / DEGREE_M)
    for north, east in ((degree, zero), (zero, degree / np.cos(np.radians(lat)))):
        # Most positions without a height are far off the files: two probes settle those.
        _, near = _probe(sample, lat, lon, north, east, _PROBES_M[[3, -1]])
        rows = np.flatnonzero(np.isfinite(near))
        at = (sample, lat[rows], lon[rows], north[rows], east[rows])
        (ahead_m, ahead), (behind_m, behind) = _probe(*at, _PROBES_M), _probe(*at, -_PROBES_M)
        found = np.isfinite(ahead + behind)
        span_m = ahead_m + behind_m
        total[rows[found]] += ((ahead * behind_m + behind * ahead_m) / span_m**2)[found]
        weight[rows[found]] += 1 / span_m[found]
    with np.errstate(invalid="ignore"):
        return total / weight


def _probe(
    sample: Sampler, lat: Floats, lon: Floats, north: Floats, east: Floats, offsets_m: Floats
) -> tuple[Floats, Floats]:
    """The distance to the first offset that has a height, and that height; NaN if none has."""
    distance_m, height_m = np.full(len(lat), np.nan), np.full(len(lat), np.nan)
    rows = np.arange(len(lat))
    for offset_m in offsets_m:
        values, weight = sample(
            lat[rows] + north[rows] * offset_m, lon[rows] + east[rows] * offset_m
        )
        found = weight >= WHOLE
        distance_m[rows[found]], height_m[rows[found]] = abs(offset_m), values[found]
        rows = rows[~found]
    return distance_m, height_m
