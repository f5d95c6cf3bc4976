"""Where a position falls on the paper."""

from dataclasses import dataclass

import numpy as np
import pyproj
import shapely

from analyzer.arrays import Flags, Floats
from analyzer.maps import Bounds
from analyzer.maps.extent import bounds_of, corners


@dataclass(frozen=True)
class Paper:
    """An azimuthal equidistant map, so north and the scale are true at its centre."""

    plane: pyproj.Proj
    metres_per_point: float
    width: float
    height: float

    @classmethod
    def showing(cls, bounds: Bounds, width: float, height: float) -> "Paper":
        lon, lat = corners(bounds).mean(axis=0).round(5)
        plane = pyproj.Proj(proj="aeqd", lat_0=lat, lon_0=lon, ellps="WGS84")
        metres = np.abs(plane(*shapely.get_coordinates(shapely.box(*bounds)).T)).max(axis=1)
        return cls(plane, float((2 * metres / (width, height)).max()), width, height)

    @property
    def size(self) -> Floats:
        return np.array([self.width, self.height])

    def points(self, lon_lat: Floats) -> Floats:
        """A row of x and y for each position."""
        return np.column_stack(self.plane(*lon_lat.T)) / self.metres_per_point + self.size / 2

    def lon_lat(self, points: Floats) -> Floats:
        east_m, north_m = ((points - self.size / 2) * self.metres_per_point).T
        return np.column_stack(self.plane(east_m, north_m, inverse=True))

    def shows(self, points: Floats, inset: float = 0) -> Flags:
        return np.asarray(((points >= inset) & (points <= self.size - inset)).all(axis=1))

    def frame(self, beyond: float = 0) -> Floats:
        """The positions round the edge."""
        box = shapely.box(-beyond, -beyond, *(self.size + beyond))
        return self.lon_lat(shapely.get_coordinates(box.exterior.segmentize(20)))

    def bounds(self) -> Bounds:
        """A little more than the map."""
        return bounds_of(self.frame(beyond=4))

    def extent_m(self) -> tuple[float, float, float, float]:
        """Left, bottom, right and top, in the plane."""
        right, top = (self.size / 2 * self.metres_per_point).tolist()
        return -right, -top, right, top
