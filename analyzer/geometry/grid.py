"""Which of many points lie near some others."""

from itertools import product

import numpy as np

from analyzer.arrays import Floats, Integers, spans

_AROUND = np.array([(x << 42) + (y << 21) + z for x, y, z in product((-1, 0, 1), repeat=3)])


class Grid:
    """Points in space, filed by cubes. All within `reach_m` are found, and some farther off."""

    def __init__(self, points: Floats, reach_m: float) -> None:
        self._side_m = max(reach_m, 10.0)
        cubes = cubes_of(points, self._side_m)
        self._order = np.argsort(cubes, kind="stable")
        self._cubes = cubes[self._order]

    def near_any(self, points: Floats) -> Integers:
        """The indices of the filed points that are near any of these."""
        own = np.unique(cubes_of(points, self._side_m))
        return self._members(np.unique(own[:, None] + _AROUND))[1]

    def pairs(self, points: Floats) -> tuple[Integers, Integers]:
        """The index of one of these points, and that of a filed one near it."""
        cube, member = self._members((cubes_of(points, self._side_m)[:, None] + _AROUND).ravel())
        return cube // len(_AROUND), member

    def _members(self, cubes: Integers) -> tuple[Integers, Integers]:
        first = np.searchsorted(self._cubes, cubes)
        count = np.searchsorted(self._cubes, cubes, side="right") - first
        return np.repeat(np.arange(len(cubes)), count), self._order[spans(first, count)]


def cubes_of(points: Floats, side_m: float) -> Integers:
    """One number for each cube of at least 10 m."""
    x, y, z = np.floor(points / side_m).astype(np.int64)
    return (x << 42) + (y << 21) + z
