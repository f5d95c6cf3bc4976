"""Positions as points in space, so that no map projection limits a border's length.

Over the few kilometres that the method measures, a chord is the distance on the ground to
within a millimetre.
"""

import numpy as np
from numpy.typing import ArrayLike

from analyzer.arrays import Floats

SEMI_MAJOR_AXIS_M = 6378137.0  # WGS 84
ECCENTRICITY_SQUARED = 6.69437999014e-3
METRES_PER_DEGREE = 111_200.0  # of latitude, roughly


def to_points(lat: ArrayLike, lon: ArrayLike) -> Floats:
    """Earth-centred x, y and z in metres, on the ellipsoid, with shape (3, n)."""
    phi, lam = np.radians(np.atleast_1d(lat)), np.radians(np.atleast_1d(lon))
    sine = np.sin(phi)
    normal_m = SEMI_MAJOR_AXIS_M / np.sqrt(1 - ECCENTRICITY_SQUARED * sine * sine)
    axial_m = normal_m * np.cos(phi)
    z_m = normal_m * (1 - ECCENTRICITY_SQUARED) * sine
    return np.array([axial_m * np.cos(lam), axial_m * np.sin(lam), z_m])


def to_degrees(points: Floats) -> tuple[Floats, Floats]:
    """Latitude and longitude of points on or just under the ellipsoid."""
    x, y, z = points
    phi = np.arctan2(z, (1 - ECCENTRICITY_SQUARED) * np.hypot(x, y))
    return np.degrees(phi), np.degrees(np.arctan2(y, x))


def dot(a: Floats, b: Floats) -> Floats:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]


def length_m(vectors: Floats) -> Floats:
    return np.sqrt(dot(vectors, vectors))


def bearing_deg(lat: ArrayLike, lon: ArrayLike, to_lat: ArrayLike, to_lon: ArrayLike) -> Floats:
    """The direction from each position to its target, clockwise from true north."""
    x, y, z = to_points(to_lat, to_lon) - to_points(lat, lon)
    phi, lam = np.radians(lat), np.radians(lon)
    east = y * np.cos(lam) - x * np.sin(lam)
    north = z * np.cos(phi) - (x * np.cos(lam) + y * np.sin(lam)) * np.sin(phi)
    return np.degrees(np.arctan2(east, north)) % 360
