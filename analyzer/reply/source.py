"""Which of our stations a measured cell is: by identity, and then by how its field fits."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

from analyzer.arrays import Flags
from analyzer.case.station import Station
from analyzer.geometry.earth import to_points
from analyzer.logs.readings import NONE
from analyzer.method.s11_origin import stations as physics
from analyzer.reply.accused import Heard
from analyzer.reply.fit import Fit, fit, odds
from analyzer.reply.rays import Grounds

CLEAR_ODDS = 20.0
"""A station is told from another when it is so many times as likely."""
ONE_PLACE_M = 2000.0
"""Roads farther apart than this may have heard two stations with one PCI."""
OWN_ROAD_DB, BETTER_FIT_DB = 10.0, 1.0
"""So may one road, if each leads by the first somewhere and the spread falls by the second."""
MOST_CANDIDATES = 12


class Verdict(NamedTuple):
    could_be: tuple[str, ...]
    """None, the one, or those that cannot be told apart, the likeliest first."""
    is_sure: bool


@dataclass(frozen=True, eq=False)
class Identified:
    heard: Heard
    fits: tuple[Fit, ...]
    """Of our stations in range that have the cell's identity, the likeliest first."""
    could_be: tuple[str, ...]
    is_sure: bool
    """Only then is the station named to the other side."""

    @property
    def station(self) -> Station | None:
        """The likeliest. If it is listed with no PCI, it has the one that was heard."""
        if not self.could_be:
            return None
        station = self.fits[0].station
        is_unnamed = station.pci is None and self.heard.pci != NONE
        return replace(station, pci=self.heard.pci) if is_unnamed else station

    @property
    def rest_db(self) -> float:
        """How far above the limit the other candidates would leave it, with the source's error."""
        counts = self.heard.segments["counts"].to_numpy() & self.heard.is_accused
        others = [x for x in self.fits[1:] if self.heard.pci in (NONE, x.station.pci)]
        if not (self.is_sure and others and counts.any()):
            return -np.inf
        power = sum(
            10 ** ((x.predicted_dbuv_m - self.fits[0].predicted_dbuv_m) / 10) for x in others
        )
        excess_db = self.heard.segments.eval("measured_dbuv_m - limit_dbuv_m").to_numpy()
        return float((excess_db + 10 * np.log10(power / (1 + power)))[counts].max())


def identify(heard: Heard, grounds: Grounds, known: Collection[str] = ()) -> Iterator[Identified]:
    """Once, or for each part of the roads where a reused PCI is another station's.

    A station in `known` has been shown to be a source by other means.
    """
    fits = [fit(station, heard, grounds) for station in _with_its_identity(heard, grounds)]
    named = heard.segments["supports_complaint"].to_numpy() | (not heard.is_accused)
    places = [part for place in _places(heard) for part in _by_station(place, named, fits)]
    verdicts = [_judge([x.at(rows) for x in fits], heard.pci, grounds) for rows in places]

    # It is taken where it is the likeliest, or if it is that nowhere, everywhere.
    leading = {
        x.could_be[0]
        for x, rows in zip(verdicts, places, strict=True)
        if x.could_be and named[rows].any()
    }
    unplaced = [x.station.id for x in fits if x.station.id in set(known) - leading]
    parts: dict[Verdict, Flags] = {}
    for rows, verdict in sorted(
        zip(places, verdicts, strict=True), key=lambda x: not named[x[0]].any()
    ):
        if shown := [x for x in verdict.could_be[:1] if x in known] or unplaced[:1]:
            verdict = Verdict(tuple(shown), True)
        if named[rows].any():
            parts[verdict] = parts.get(verdict, rows) | rows
        elif same := [x for x in parts if x.could_be[:1] == verdict.could_be[:1]]:
            parts[same[0]] |= rows
    for verdict, rows in parts.items():
        order = {name: rank for rank, name in enumerate(verdict.could_be)}
        ranked = sorted(fits, key=lambda x: order.get(x.station.id, len(order)))
        yield Identified(heard.part(rows), tuple(x.at(rows) for x in ranked), *verdict)


def on_its_channel(heard: Heard, grounds: Grounds) -> list[Station]:
    """Our stations in range that carry the frequency, the strongest in free space first."""
    strength = {
        # A pattern is read only once its station is a candidate.
        x: physics.free_space(
            replace(x, pattern_file=None), *heard.middles, grounds.case
        ).likely_dbuv_m.max()
        for x in grounds.stations
        if x.carries(heard.frequency_mhz)
    }
    in_range = [x for x, level in strength.items() if np.isfinite(level)]
    return sorted(in_range, key=lambda x: (-strength[x], x.id))


def _with_its_identity(heard: Heard, grounds: Grounds) -> list[Station]:
    """Band power may be any station's, and a station that is listed with no PCI may have any."""
    stations = on_its_channel(heard, grounds)
    if heard.pci != NONE:
        stations = [
            x
            for x in stations
            if x.pci in (heard.pci, None) and heard.technology in (x.technology, "")
        ]
        stations.sort(key=lambda x: x.pci is None)
    return stations[:MOST_CANDIDATES]


def _places(heard: Heard) -> list[Flags]:
    tree = KDTree(to_points(*heard.middles).T)
    near = tree.sparse_distance_matrix(tree, ONE_PLACE_M, output_type="coo_matrix")
    near.data[:] = 1
    count, place = connected_components(near)
    return [place == number for number in range(count)]


def _by_station(place: Flags, named: Flags, fits: Sequence[Fit]) -> list[Flags]:
    """The place, or each part of it on which another of the stations is the strongest."""
    if len(fits) < 2:
        return [place]
    predicted_dbuv_m = np.array([x.predicted_dbuv_m for x in fits])
    second, first = np.sort(predicted_dbuv_m, axis=0)[-2:]
    owners = np.unique(
        predicted_dbuv_m.argmax(axis=0)[place & named & (first - second > OWN_ROAD_DB)]
    )
    if len(owners) < 2:
        return [place]
    owner = owners[predicted_dbuv_m[owners].argmax(axis=0)]
    parts = [place & (owner == x) for x in owners]
    squares = sum(
        fits[x].at(rows).spread_db ** 2 * rows.sum() for x, rows in zip(owners, parts, strict=True)
    )
    alone_db = min(x.at(place).spread_db for x in fits)
    return parts if np.sqrt(squares / place.sum()) + BETTER_FIT_DB < alone_db else [place]


def _judge(fits: Sequence[Fit], pci: int, grounds: Grounds) -> Verdict:
    if not (possible := [x for x in fits if x.is_possible]):
        return Verdict((), False)
    chances = odds(possible, pci)
    likely = [
        possible[x] for x in np.argsort(-chances, kind="stable") if chances[x] > 1 / CLEAR_ODDS
    ]
    in_doubt = likely[0].is_doubtful or likely[0].station.id in grounds.astray
    return Verdict(tuple(x.station.id for x in likely), len(likely) == 1 and not in_doubt)
