"""The border between two parties, and the lines at a distance inside either."""

import threading
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from analyzer.arrays import Flags, Floats, Integers, true_runs
from analyzer.geometry.line import Line

_PIECE_VERTICES = 16
_DRAWING = threading.Lock()
"""Logs are located side by side, and must not each draw the same line."""


@dataclass(frozen=True, eq=False)
class Border:
    line: Line
    left: str
    right: str
    credit: str = ""
    """To be printed on every map that shows the line."""
    sides_from: str = ""
    """How the sides were told, as the end of a sentence: "the file's left and right"."""
    _inner_lines: dict[tuple[str, float], Line | None] = field(default_factory=dict, repr=False)

    def sign(self, party: str) -> int:
        """What turns a distance to the left of the line into a depth inside `party`."""
        return {self.left: 1, self.right: -1}[party]

    def depth_m(self, party: str, lat: ArrayLike, lon: ArrayLike) -> Floats:
        """How far inside `party` each position lies; negative on the other side."""
        return self.sign(party) * self.line.locate(lat, lon).left_m

    def side(self, lat: ArrayLike, lon: ArrayLike) -> list[str]:
        """The party on whose side each position lies."""
        return [self.left if m > 0 else self.right for m in self.line.locate(lat, lon).left_m]

    def is_neithers(self, lat: ArrayLike, lon: ArrayLike) -> Flags:
        """Whether each position is known to lie in a third country."""
        neither = self.line.surroundings.neither
        return neither.locate(lat, lon).left_m > 0 if neither else np.zeros(np.size(lat), bool)

    def has_unsure_side(self, lat: Floats, lon: Floats) -> Flags:
        """Whether each lies so far past an end that the border may well turn before it.

        That is over 30° from abreast of the end. A line that knows its surroundings is sure.
        """
        found = self.line.locate(lat, lon)
        is_past = -self.line.from_end_m(lat, lon, found) > np.abs(found.left_m) / 2
        return is_past & found.beyond_end & (not any(self.line.surroundings))

    def line_at(self, party: str, distance_km: float) -> Line | None:
        """The line that far inside `party`, in the border's direction; None if none exists."""
        if distance_km == 0:
            return self.line
        with _DRAWING:
            if (party, distance_km) not in self._inner_lines:
                self._inner_lines[party, distance_km] = self._inner_line(party, distance_km * 1000)
        return self._inner_lines[party, distance_km]

    def _inner_line(self, party: str, distance_m: float) -> Line | None:
        """The party's side of a buffer around the border.

        The projection's scale error (under 0.1 % for Norway-Sweden) moves only this line's
        chainage. Whether a reading counts is decided by its exact distance from the border.
        """
        import pyproj
        import shapely

        middle_lon = float(self.line.position(self.line.length_m / 2)[1][0])
        plane = pyproj.Proj(proj="tmerc", lon_0=middle_lon, ellps="WGS84")
        zone = _buffer([np.column_stack(plane(*x[::-1])) for x in self.line.parts()], distance_m)
        areas = [shapely.geometry.polygon.orient(x, -self.sign(party)) for x in zone]
        parts = []
        for ring in shapely.get_rings(areas):
            x, y = np.array(ring.segmentize(100).coords)[:-1].T
            lon, lat = plane(x, y, inverse=True)
            found = self.line.locate(lat, lon)
            for run in _runs_round((self.sign(party) * found.left_m > 0) & ~found.beyond_end):
                parts.append((found.chainage_m[run[0]], lat[run], lon[run]))
        parts.sort(key=lambda part: part[0])
        return Line([(lat, lon) for _, lat, lon in parts]) if parts else None


def _runs_round(is_kept: Flags) -> list[Integers]:
    """The runs of a ring's vertices that are kept. If all are, the ring stays closed."""
    order = np.roll(np.arange(len(is_kept)), -int(np.argmin(is_kept)))
    if is_kept.all():
        return [np.append(order, order[0])]
    pieces = zip(*true_runs(is_kept[order]), strict=True)
    return [order[first:end] for first, end in pieces if end - first > 1]


def _buffer(parts_m: list[Floats], distance_m: float) -> Any:
    """The polygons within that distance of the parts.

    In pieces: for a jagged line taken whole, the work grows with the square of its vertices.
    """
    import shapely

    pieces = [
        shapely.LineString(xy_m[at : at + _PIECE_VERTICES])
        for xy_m in parts_m
        for at in range(0, len(xy_m) - 1, _PIECE_VERTICES - 1)
    ]
    return shapely.get_parts(shapely.union_all(shapely.buffer(pieces, distance_m, quad_segs=64)))
