"""A border from lines, whose sides the file or the case tells."""

import numpy as np
import shapely

from analyzer import cures
from analyzer.arrays import Floats
from analyzer.case.countries import Parties
from analyzer.case.gis import Feature
from analyzer.case.tracing.merging import TOUCH_M, merge, without_repeats
from analyzer.case.tracing.shapes import attribute, lines_of
from analyzer.case.tracing.trace import Trace, TracingError, as_line, position
from analyzer.geometry.earth import METRES_PER_DEGREE

FROM_ATTRIBUTES, FROM_THE_CASE = "the file's left and right", cures.STATED_LEFT()
MAX_PARTS_WITHOUT_SIDES = 100
_SLIVER = 0.001
"""Area over the square of the outline: that of a strip 250 times as long as it is wide."""
_SURE_M = 1000.0
"""Across a wider gap a border may well have turned round, so attributes are not doubted."""
_ADD_SIDES = 'Give each line the attributes "left" and "right", as seen along that line.'


def sides_of(feature: Feature, parties: Parties) -> tuple[str | None, str | None]:
    """The parties that its attributes put on its left and on its right."""
    left, right = (parties.meant_by(attribute(feature, key)) for key in ("left", "right"))
    return left, right


def check_border_left(left: str, border_left: str | None) -> None:
    if border_left not in (None, left):
        raise TracingError(
            f"has {left} on the left of its line, {cures.LEFT_DIFFERS(party=border_left)}"
        )


def from_attributes(features: list[Feature], parties: Parties, border_left: str | None) -> Trace:
    """Each feature names both parties."""
    lefts = [str(sides_of(feature, parties)[0]) for feature in features]
    left = lefts[0]
    check_border_left(left, border_left)
    lines = [
        line if own_left == left else line[::-1]
        for feature, own_left in zip(features, lefts, strict=True)
        for line in lines_of(feature)
    ]
    lines = without_repeats(lines, either_way=False)
    chains = merge(lines)
    for chain in chains:
        if chain.turned_at is not None:
            raise TracingError(
                f"lines that meet disagree on the sides, near {position(*chain.turned_at)}. "
                "Left and right are as seen along each line: reverse that line, or swap them."
            )
    parts = [chain.vertices for chain in chains]
    _refuse_doubling_back(parts)
    if len(parts) <= MAX_PARTS_WITHOUT_SIDES:
        _check_parts_agree(parts, sure_m=_SURE_M)
    trace = Trace(parts, left, parties.other(left), FROM_ATTRIBUTES)
    return trace if border_left or len(set(lefts)) == 1 else trace.northwards()


def from_the_case(features: list[Feature], parties: Parties, border_left: str) -> Trace:
    """`border_left` is as seen along the file's first line, and the others must follow from it."""
    lines = without_repeats([x for feature in features for x in lines_of(feature)], either_way=True)
    chains = merge(lines)
    if len(chains) > MAX_PARTS_WITHOUT_SIDES:
        raise TracingError(f"has {len(chains):,} lines that do not touch. {_ADD_SIDES}")
    for chain in chains[1:]:
        if chain.turned_at is not None:
            raise _ambiguous(chain.turned_at)
    parts = [chain.vertices for chain in chains]
    _refuse_doubling_back(parts)
    _check_parts_agree(parts)
    sides_from = FROM_THE_CASE
    if chains[0].turned_at is not None:
        sides_from += f", along the file's first line, which starts at {position(*lines[0][0])}"
    return Trace(parts, border_left, parties.other(border_left), sides_from)


def _refuse_doubling_back(parts: list[Floats]) -> None:
    """Two drawings of one border join into a sliver, with the same country on both its sides."""
    for part in filter(_is_loop, parts):
        outline = shapely.LineString(part)
        if len(part) < 4 or shapely.Polygon(part).area < _SLIVER * outline.length**2:
            raise TracingError(
                f"its line runs from {position(*part[0])} and back the same way, so its sides "
                "cannot be told. If the file holds the border twice, remove one."
            )


def _check_parts_agree(parts: list[Floats], sure_m: float | None = None) -> None:
    """Each part against the nearest of those before it, starting from the first."""
    if len(parts) == 1:
        return
    scale = np.array([np.cos(np.radians(parts[0][0, 1])), 1]) * METRES_PER_DEGREE
    shapes = np.array([shapely.LineString(part * scale) for part in parts])
    gaps_m = np.full(len(parts), np.inf)
    nearest, waiting, latest = np.zeros(len(parts), int), np.arange(1, len(parts)), 0
    while len(waiting):
        shapely.prepare(shapes[latest])
        to_latest_m = shapely.length(shapely.shortest_line(shapes[latest], shapes[waiting]))
        nearer = to_latest_m < gaps_m[waiting]
        gaps_m[waiting[nearer]], nearest[waiting[nearer]] = to_latest_m[nearer], latest
        latest = waiting[np.argmin(gaps_m[waiting])]
        waiting = waiting[waiting != latest]
        link = shapely.shortest_line(shapes[nearest[latest]], shapes[latest])
        here, there = shapely.get_coordinates(link) / scale
        agree = _agree(parts[nearest[latest]], parts[latest], here, there)
        is_junction = gaps_m[latest] <= TOUCH_M  # or they would have been joined
        if sure_m is None and (is_junction or not agree):
            raise _ambiguous(there)
        if sure_m is not None and agree is False and not is_junction and gaps_m[latest] < sure_m:
            raise TracingError(
                f"its parts run opposite ways near {position(*there)}, so one left and right "
                f"cannot hold for them all. {_ADD_SIDES}"
            )


def _agree(one: Floats, other: Floats, here: Floats, there: Floats) -> bool | None:
    """Whether two parts have one country on their left. They are nearest at `here` and `there`.

    Across a gap, one must end and the other start. Otherwise the ground between them is one
    country's, and lies on the same side of both. None if that cannot be told.
    """
    ends = [_end(one, here), _end(other, there)]
    if None not in ends:
        return ends[0] != ends[1]
    seen = [as_line([part]).locate(at[1], at[0]) for part, at in ((one, there), (other, here))]
    if any(abs(x.left_m[0]) < 0.01 for x in seen) or (
        ends != [None, None] and not _is_loop(one) and not _is_loop(other)
    ):
        return None
    return bool((seen[0].left_m[0] > 0) == (seen[1].left_m[0] > 0))


def _end(part: Floats, point: Floats) -> int | None:
    at_end = (end for end in (0, -1) if np.abs(part[end] - point).max() < 1e-7)
    return None if _is_loop(part) else next(at_end, None)


def _is_loop(part: Floats) -> bool:
    return bool((part[0] == part[-1]).all())


def _ambiguous(point: Floats) -> TracingError:
    return TracingError(
        f"its lines branch, or run opposite ways without touching, near {position(*point)}, so "
        f"{FROM_THE_CASE} cannot tell their sides. Join them, or draw them all one way. "
        'Or give each its own "left" and "right".'
    )
