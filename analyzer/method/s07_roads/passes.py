"""A pass is one receiver's unbroken movement. Its way follows its fixes, less the noise."""

from typing import NamedTuple

import numpy as np
import shapely

from analyzer.arrays import Flags, Floats, Integers, changes, runs, spans
from analyzer.geometry.earth import METRES_PER_DEGREE, length_m, to_points
from analyzer.method.s06_scans import Scanned
from analyzer.threads import side_by_side

EDGE_M = 10.0
LONGEST_STEP_M = 200.0
LONGEST_PAUSE_US = 300_000_000
"""Between fixes farther apart than either of these, the way is not known."""

_NOISE_M = 6.0
"""A swerve smaller than this is no bend."""
_SMOOTHING_US = 2_000_000
_SMOOTHED_STEP_M = 30.0


class Edges(NamedTuple):
    """The ways of all passes, in straight pieces of at most `EDGE_M`, in the order driven."""

    number: Integers
    """Of the pass."""
    line_km: Floats
    time_us: Integers
    """When the pass began."""
    start: Floats
    end: Floats
    """Points in space, as `to_points` gives them."""

    @property
    def middle(self) -> Floats:
        return (self.start + self.end) / 2

    @property
    def length_m(self) -> Floats:
        return length_m(self.end - self.start)


def follow_receivers(scanned: Scanned, logs: list[slice]) -> tuple[Edges, Integers, np.ndarray]:
    """The edges, and for each scan its edge and the share of that edge which lies before it."""
    edge, share = np.zeros(len(scanned.scans), np.int32), np.zeros(len(scanned.scans), np.float32)
    nothing = np.zeros(0, dtype=np.int64)
    parts, edges, passes = [Edges(nothing, np.zeros(0), nothing, *np.zeros((2, 3, 0)))], 0, 0

    longest = max((log.stop - log.start for log in logs), default=0)

    def follow(log: slice) -> tuple[Edges, Integers, Integers, Floats]:
        rows = np.argsort(scanned.where("time", log), kind="stable") + log.start
        time_us, lat, lon, line = (
            scanned.where(x, rows) for x in ("time", "lat", "lon", "line_km")
        )
        is_new = changes(lat, lon)
        is_new[1:] |= np.diff(time_us) > LONGEST_PAUSE_US
        own, own_edge, own_share = follow_fixes(*(x[is_new] for x in (time_us, lat, lon, line)))
        fix = np.cumsum(is_new) - 1
        return own, rows, own_edge[fix], own_share[fix]

    for own, rows, own_edge, own_share in side_by_side(follow, logs, rows=longest):
        edge[rows], share[rows] = edges + own_edge, own_share
        parts.append(own._replace(number=own.number + passes))
        edges, passes = edges + len(own.number), passes + own.number[-1] + 1
    return Edges(*(np.concatenate(x, axis=-1) for x in zip(*parts, strict=True))), edge, share


def follow_fixes(
    time_us: Integers, lat: Floats, lon: Floats, line: Floats
) -> tuple[Edges, Integers, Floats]:
    """One receiver's fixes, in order of time."""
    scale = METRES_PER_DEGREE * np.array([[1], [np.cos(np.radians(lat.mean()))]])
    fixes = np.array([lat, lon]) * scale
    step_m = np.append(np.inf, np.hypot(*np.diff(fixes)))
    begins = (step_m > LONGEST_STEP_M) | changes(line)
    begins[1:] |= np.diff(time_us) > LONGEST_PAUSE_US
    plane = _smoothed(fixes, time_us, begins | (step_m > _SMOOTHED_STEP_M))
    number = np.cumsum(begins) - 1

    # The straights run from bend to bend, and a fix lies on the one that it was logged along.
    first, last = _straights(plane, number)
    run_m = plane[:, last] - plane[:, first]
    run_m[0, np.hypot(*run_m) < 0.01] = 0.01  # a lone fix
    straight = np.searchsorted(first, np.arange(len(lat)), side="right") - 1
    offset_m = fixes - plane[:, first[straight]]
    gone = ((offset_m * run_m[:, straight]).sum(0) / (run_m**2).sum(0)[straight]).clip(0, 1)

    count = np.ceil(np.hypot(*run_m) / EDGE_M).astype(np.int64)
    owner, piece = np.repeat(np.arange(len(first)), count), spans(np.zeros_like(count), count)
    start, end = (
        to_points(*(plane[:, first[owner]] + run_m[:, owner] * (piece + x) / count[owner]) / scale)
        for x in (0, 1)
    )
    began_us = time_us[begins][number[first]]
    edges = Edges(number[first][owner], line[first][owner], began_us[owner], start, end)
    gone *= count[straight]
    whole = np.minimum(gone.astype(np.int64), count[straight] - 1)
    return edges, (np.cumsum(count) - count)[straight] + whole, gone - whole


def _smoothed(plane: Floats, time_us: Integers, begins: Flags) -> Floats:
    """Each fix as the mean of equally many before and after it, so that an even pace stays."""
    index = np.arange(len(time_us))
    first, count = runs(np.cumsum(begins))
    earliest = np.maximum(
        np.searchsorted(time_us, time_us - _SMOOTHING_US), np.repeat(first, count)
    )
    latest = np.searchsorted(time_us, time_us + _SMOOTHING_US, side="right") - 1
    latest = np.minimum(latest, np.repeat(first + count - 1, count))
    reach = np.minimum(index - earliest, latest - index)
    total = np.cumsum(np.hstack([np.zeros((2, 1)), plane - plane[:, :1]]), axis=1)
    return plane[:, :1] + (total[:, index + reach + 1] - total[:, index - reach]) / (2 * reach + 1)


def _straights(plane: Floats, number: Integers) -> tuple[Integers, Integers]:
    """The first and last fix of each straight piece of each pass (Douglas-Peucker)."""
    first, count = runs(number)
    is_apart = changes(*np.floor(plane / (_NOISE_M / 2)))
    fixes = np.sort(np.concatenate([first, np.flatnonzero(is_apart), first + count - 1]))
    lines = shapely.linestrings(*plane[:, fixes], fixes, indices=number[fixes])
    lines = shapely.simplify(lines, _NOISE_M, preserve_topology=False)
    bends = np.union1d(
        shapely.get_coordinates(lines, include_z=True)[:, 2], [*first, *(first + count - 1)]
    )
    bends = bends.astype(np.int64)
    goes_on = np.append(np.diff(number[bends]) == 0, False)
    is_lone = count[number[bends]] == 1
    starts = np.flatnonzero(goes_on | is_lone)
    return bends[starts], bends[starts + goes_on[starts]]
