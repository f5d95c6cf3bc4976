"""The browser's projection, Web Mercator, and the scale at which it draws."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from analyzer.arrays import Floats
from analyzer.maps import Bounds

CRS = "EPSG:3857"
PIXELS_PER_POINT = 1.75
"""A screen is read from farther off than paper, so symbols are drawn a third larger."""
MOST_ZOOM = 20

_RADIUS_M = 6_378_137.0
_MOST_PIXELS, _LONGEST_PIXELS = 1_500_000, 2200


def projected(lon: ArrayLike, lat: ArrayLike) -> tuple[Floats, Floats]:
    """East and north, in the projection's metres, which are true only at the equator."""
    return _RADIUS_M * np.radians(lon), _RADIUS_M * np.arcsinh(np.tan(np.radians(lat)))


def pixel_size(zoom: float) -> float:
    """In the projection's metres."""
    return 2 * math.pi * _RADIUS_M / 256 / 2**zoom


class Window(NamedTuple):
    """The ground in view."""

    bounds: Bounds
    zoom: float

    @property
    def extent(self) -> Bounds:
        """Left, bottom, right and top, projected."""
        x, y = projected(self.bounds[::2], self.bounds[1::2])
        return float(x[0]), float(y[0]), float(x[1]), float(y[1])

    @property
    def size_px(self) -> tuple[int, int]:
        left, bottom, right, top = self.extent
        size = pixel_size(self.zoom)
        return math.ceil((right - left) / size), math.ceil((top - bottom) / size)

    @property
    def metres_per_point(self) -> float:
        middle = math.radians((self.bounds[1] + self.bounds[3]) / 2)
        return pixel_size(self.zoom) * PIXELS_PER_POINT * math.cos(middle)

    def within_a_screen(self) -> "Window":
        """At a coarser scale if need be: what is sent grows with the pixels, not with the case."""
        wide, high = self.size_px
        excess = max(math.sqrt(wide * high / _MOST_PIXELS), max(wide, high) / _LONGEST_PIXELS, 1)
        return Window(self.bounds, self.zoom - math.log2(excess))
