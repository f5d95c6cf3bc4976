"""Boxes on the ground, and what of a line lies in one."""

import math

import numpy as np
import shapely

from analyzer.arrays import Flags, Floats, Integers
from analyzer.geometry.earth import METRES_PER_DEGREE
from analyzer.maps.layer import Bounds

_UNSEEN_POINTS = 0.2


def bounds_of(lon_lat: Floats) -> Bounds:
    (west, south), (east, north) = lon_lat.min(axis=0).tolist(), lon_lat.max(axis=0).tolist()
    return west, south, east, north


def corners(bounds: Bounds) -> Floats:
    return np.reshape(bounds, (2, 2))


def metres_per_degree(bounds: Bounds) -> Floats:
    """Eastwards and northwards, in the middle."""
    east = max(math.cos(math.radians((bounds[1] + bounds[3]) / 2)), 0.01)
    return METRES_PER_DEGREE * np.array([east, 1])


def size_m(bounds: Bounds) -> Floats:
    """Width and height."""
    return np.ptp(corners(bounds), axis=0) * metres_per_degree(bounds)


def resized(bounds: Bounds, width_and_height_m: Floats) -> Bounds:
    """About the same middle."""
    middle, half = corners(bounds).mean(axis=0), width_and_height_m / metres_per_degree(bounds) / 2
    return bounds_of(np.clip([middle - half, middle + half], (-180, -89), (180, 89)))


def holds(bounds: Bounds, lon_lat: Floats) -> Flags:
    (west, south, east, north), (lon, lat) = bounds, lon_lat.T
    return (lon >= west) & (lon <= east) & (lat >= south) & (lat <= north)


def has_position(lat: Floats, lon: Floats) -> Flags:
    """A reading that was set aside may have none, or 0, 0."""
    return (abs(lat) <= 85) & (abs(lon) <= 180) & ((lat != 0) | (lon != 0))


def squares(lon_lat: Floats, side_m: float) -> Integers:
    """A number for the square of a grid that each position lies in."""
    east, north = (lon_lat * metres_per_degree(bounds_of(lon_lat)) // side_m).astype(np.int64).T
    return (east << 32) + north


def runs_within(
    lines: list[Floats], bounds: Bounds, metres_per_point: float
) -> list[tuple[int, Floats]]:
    """The pieces in the box, each with its line's index, less vertices too close to be seen."""
    if not lines:
        return []
    index = np.repeat(np.arange(len(lines)), [len(line) for line in lines])
    shapes = shapely.clip_by_rect(shapely.linestrings(np.vstack(lines), indices=index), *bounds)
    unseen_deg = _UNSEEN_POINTS * metres_per_point / METRES_PER_DEGREE
    shapes = shapely.simplify(shapes, unseen_deg, preserve_topology=False)
    parts, owners = shapely.get_parts(shapes, return_index=True)
    return [
        (int(owner), shapely.get_coordinates(part))
        for owner, part in zip(owners, parts, strict=True)
        if part.length
    ]


def round_step(least: float) -> float:
    """The smallest of 1, 2 and 5 times a power of ten that is at least `least`."""
    power = 10.0 ** math.floor(math.log10(least))
    return next(power * factor for factor in (1, 2, 5, 10) if power * factor >= least * 0.999999)
