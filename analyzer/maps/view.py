"""Which ground a map shows at first."""

from collections.abc import Collection, Iterable
from typing import NamedTuple

import numpy as np

from analyzer.arrays import Floats
from analyzer.case.case import Case
from analyzer.findings import Findings
from analyzer.geometry.line import Line
from analyzer.maps.extent import bounds_of, has_position, resized, size_m
from analyzer.maps.layer import Bounds
from analyzer.method.ledger import column

PADDING = 1.3
"""A view is this many times as wide and as high as what it is about."""
_LEAST_SPAN_M = 500.0
_LINE_REACH_M = 1300.0
_FRONTIER_REACH_M = 15_000.0
_FARTHEST_M = 1_500_000.0
_MOST_STATIONS = 20
_MOST_POSITIONS = 2000
_SMALLEST_SHARE = 0.15
"""A subject that takes less of the overview than this gets a detail."""


class View(NamedTuple):
    """Both are padded already. A painter widens one to the shape of its paper."""

    overview: Bounds
    """The subject, the line beside it, and its stations."""
    detail: Bounds
    """The subject, with the line if that is near."""

    @property
    def needs_detail(self) -> bool:
        """Whether a station lies so far off that the overview cannot show the subject well."""
        return bool(size_m(self.detail).max() < _SMALLEST_SHARE * size_m(self.overview).max())


def first_view(
    case: Case, findings: Findings | None = None, segments: Collection[int] = ()
) -> View:
    """About these segments, else what supports the complaint, else all that was measured.

    With no readings it is about the stations, and with none of those about the border.
    """
    if findings is None:
        return view_about(case, _positions(case, (x.id for x in case.stations)))
    table, steps = findings.findings.sort_values("stretch"), findings.steps
    chosen = table[table["segment"].isin(segments)] if len(segments) else table
    if chosen["supports_complaint"].any():
        chosen = chosen[chosen["supports_complaint"]]
        segments = segments if len(segments) else chosen["segment"].unique()
        stations = _positions(case, chosen["station"].dropna().unique()[:_MOST_STATIONS])
    else:
        stations = np.empty((0, 2))
    subject = steps[["lon", "lat"]].to_numpy(np.float64)
    if len(segments):
        subject = subject[steps["segment"].isin(segments)]
    if not len(subject):
        lon, lat = (column(findings.readings, name) for name in ("lon", "lat"))
        subject = np.column_stack([lon, lat])[has_position(lat, lon)]
    heard = _positions(case, chosen["station"].dropna().unique()[:_MOST_STATIONS])
    return view_about(case, subject, stations, heard)


def view_about(
    case: Case, subject: Floats, stations: Floats | None = None, context: Iterable[Floats] = ()
) -> View:
    """Of some positions, such as a drive's or a plan's, with the line beside them.

    The overview holds the `stations`, and each position of the `context` that lies near.
    """
    border, frontier = case.border.line, case.frontier.line
    if len(subject) > _MOST_POSITIONS:
        outermost = subject[[*subject.argmin(axis=0), *subject.argmax(axis=0)]]
        subject = np.vstack([subject[:: len(subject) // _MOST_POSITIONS], outermost])
    located = border.locate(*subject.T[::-1])
    if not (is_near := abs(located.left_m) < _FARTHEST_M).any():
        whole = padded(np.column_stack([border.lon, border.lat]))
        return View(whole, whole)
    subject = subject[is_near]
    shown = np.vstack(
        [subject, np.column_stack(border.position(located.chainage_m[is_near])[::-1])]
    )
    if frontier is not border:  # the limits begin at a coast, and the states' border is at sea
        abreast = frontier.position(frontier.locate(*subject[0, ::-1]).chainage_m)
        shown = _widened(shown, np.column_stack(abreast[::-1]), _FRONTIER_REACH_M)
    if stations is not None:
        shown = _widened(shown, stations, _FARTHEST_M)
    shown = _widened(shown, context, 2 * size_m(bounds_of(shown)).max())
    return View(padded(shown), close_view(border, subject))


def close_view(line: Line, subject: Floats) -> Bounds:
    """Of some positions, and of the line abreast of them unless that would dwarf them."""
    abreast = np.column_stack(line.position(line.locate(*subject.T[::-1]).chainage_m)[::-1])
    most_m = max(2 * size_m(bounds_of(subject)).max(), _LINE_REACH_M)
    return padded(_widened(subject, [abreast], most_m))


def padded(lon_lat: Floats, least_m: float = _LEAST_SPAN_M) -> Bounds:
    bounds = bounds_of(lon_lat)
    return resized(bounds, PADDING * np.maximum(size_m(bounds), least_m))


def _positions(case: Case, ids: Iterable[str]) -> Floats:
    places = {station.id: (station.lon, station.lat) for station in case.stations}
    return np.array([places[x] for x in ids if x in places]).reshape(-1, 2)


def _widened(shown: Floats, more: Iterable[Floats], most_m: float) -> Floats:
    """With each further position, or group of them, that leaves their span within `most_m`."""
    for position in more:
        if size_m(bounds_of(wider := np.vstack([shown, position]))).max() <= most_m:
            shown = wider
    return shown
