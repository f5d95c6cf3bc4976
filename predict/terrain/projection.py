"""Positions in a file's coordinate system, many times quicker than PROJ gives them.

In each square of a quarter degree, a bicubic through 16 exact positions stands in for the
transformation. Where that is off by more than a billionth of the square (0.03 mm), PROJ is used.
"""

import numpy as np
from numpy.polynomial.polynomial import polyvander

from predict.arrays import Floats
from predict.terrain.lattice import from_wgs84
from predict.terrain.sampling import SQUARES_A_DEGREE, project

_TOLERANCE = 1e-9
_TRIED = np.linspace(0, 1, 7)  # every second is a knot, and those between test the fit
_POWERS = polyvander(_TRIED, 3)
_FIT = np.linalg.inv(_POWERS[::2])


class Projection:
    """From WGS 84 to `crs`. Not for use by two threads at once."""

    def __init__(self, crs: str) -> None:
        self._exact = from_wgs84(crs).transform
        self._slots = np.zeros((180 * SQUARES_A_DEGREE + 1, 360 * SQUARES_A_DEGREE + 1), np.int32)
        """Each square's place in `_bicubics`; 0 until it is fitted."""
        self._bicubics = np.full((1, 2, 4, 4), np.nan)

    def __call__(self, lat: Floats, lon: Floats) -> tuple[Floats, Floats]:
        lat, lon = np.ascontiguousarray(lat), np.ascontiguousarray(lon)
        x, y = np.empty((2, len(lat)))
        done = 0
        while (done := project(done, lat, lon, self._slots, self._bicubics, x, y)) < len(lat):
            self._fit(
                int((lat[done] + 90) * SQUARES_A_DEGREE), int((lon[done] + 180) * SQUARES_A_DEGREE)
            )
        if len(rest := np.flatnonzero(np.isnan(x))):
            x[rest], y[rest] = self._exact(lon[rest], lat[rest])
        return x, y

    def _fit(self, row: int, column: int) -> None:
        lon, lat = np.meshgrid(column + _TRIED, row + _TRIED)
        exact = np.array(self._exact(lon / SQUARES_A_DEGREE - 180, lat / SQUARES_A_DEGREE - 90))
        with np.errstate(invalid="ignore"):
            bicubic = _FIT @ exact[:, ::2, ::2] @ _FIT.T
            error = abs(_POWERS @ bicubic @ _POWERS.T - exact).max()
            if not error < _TOLERANCE * np.ptp(exact, axis=(1, 2)).max():
                bicubic[:] = np.nan
        self._slots[row, column] = len(self._bicubics)
        self._bicubics = np.concatenate([self._bicubics, bicubic[None]])
