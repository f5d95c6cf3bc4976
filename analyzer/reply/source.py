"""Which of our stations a measured cell is: by identity, and then by how its field fits."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.special import log_ndtr

from analyzer.arrays import Floats
from analyzer.case.station import Station
from analyzer.geometry.earth import length_m, to_points
from analyzer.logs.readings import NONE
from analyzer.method.s11_origin import stations as physics
from analyzer.prediction.antenna import antenna_of
from analyzer.reply.accused import Heard
from analyzer.reply.rays import Grounds

MODEL_ERROR_DB = 30.0
"""A station is ruled out where the measurements lie further than this above its prediction."""
PATH_ERROR_DB = 8.0
"""The standard deviation of what sets one station's path apart from another's."""
SHAPE_ERROR_DB = 4.0
"""That of a segment's median about the predicted rise and fall along the road."""
INDEPENDENT_SEGMENTS = 8
"""More are not counted as more evidence, since neighbours share their shadows."""
CLEAR_ODDS = 20.0
"""A station is told from another when it is so many times as likely."""
OWN_PLACE_DB = 20.0
"""Two stations that each lead by this somewhere reuse a PCI, and are answered for apart."""
MOST_CANDIDATES = 12


@dataclass(frozen=True)
class Candidate:
    station: Station
    distance_m: float
    """To the nearest measured segment."""
    difference_db: float | None
    """Measured less predicted: the median over the segments."""
    spread_db: float | None
    """The root mean square of what remains."""
    possible: bool
    odds: float = 0.0
    """Against the likeliest, which has 1."""


@dataclass(frozen=True, eq=False)
class Identified:
    heard: Heard
    candidates: tuple[Candidate, ...]
    """Our stations in range that have the cell's identity, the likeliest first."""

    @property
    def could_be(self) -> list[Station]:
        """None, the one, or those that cannot be told apart."""
        return [x.station for x in self.candidates if x.odds > 1 / CLEAR_ODDS]


def identify(heard: Heard, grounds: Grounds, known: Sequence[str] = ()) -> Iterator[Identified]:
    """Once, or for each place where a reused PCI is another station's.

    A station in `known` has been shown to be the source by other means.
    """
    stations = _with_its_identity(heard, grounds)
    stations = [x for x in stations if x.id in known] or stations
    predicted = np.array([_predicted_dbuv_m(x, heard, grounds) for x in stations])
    owner = _owners(heard, predicted[:, 0]) if len(stations) > 1 else np.zeros(len(heard.lat))
    for index in dict.fromkeys(owner):
        part, rows = heard.part(owner == index), owner == index
        weighed = [
            _weigh(station, part, own[:, rows], grounds, station.id in known)
            for station, own in zip(stations, predicted, strict=True)
        ]
        yield Identified(part, _ranked(weighed, [own[0, rows] for own in predicted], part))


def on_its_channel(heard: Heard, grounds: Grounds) -> list[Station]:
    """Our stations in range that carry the frequency, the strongest in free space first."""
    case = grounds.case
    carriers = [
        x for x in case.stations if x.country == case.complainant and x.carries(heard.frequency_mhz)
    ]
    # A pattern is read only once its station is a candidate.
    strength = {
        x.id: _free_space(replace(x, pattern_file=None), heard, grounds).likely_dbuv_m.max()
        for x in carriers
    }
    in_range = [x for x in carriers if np.isfinite(strength[x.id])]
    return sorted(in_range, key=lambda x: (-strength[x.id], x.id))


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


def _free_space(station: Station, heard: Heard, grounds: Grounds) -> physics.FreeSpace:
    lat, lon = (heard.segments[x].to_numpy(float) for x in ("road_lat", "road_lon"))
    return physics.free_space(station, lat, lon, grounds.case)


def _predicted_dbuv_m(station: Station, heard: Heard, grounds: Grounds) -> Floats:
    """In each segment: a row of the median, and one of what it may be on a bad day."""
    rays = grounds.to_roads(station, heard.lat, heard.lon)
    loss_db = rays.loss_db(antenna_of(station))
    filled_db = np.minimum(loss_db, physics.DEEPEST_NULL_DB)
    return np.median([rays.median_dbuv_m - loss_db, rays.clause_2_dbuv_m - filled_db], axis=2)


def _owners(heard: Heard, predicted_dbuv_m: Floats) -> Floats:
    """For each segment the strongest of the stations that have a place of their own."""
    second, first = np.sort(predicted_dbuv_m, axis=0)[-2:]
    named = heard.segments["supports_complaint"].to_numpy() | (not heard.is_accused)
    owners = np.unique(predicted_dbuv_m.argmax(axis=0)[named & (first - second > OWN_PLACE_DB)])
    if len(owners) < 2:
        return np.zeros(len(first))
    return owners[predicted_dbuv_m[owners].argmax(axis=0)]


def _weigh(
    station: Station, heard: Heard, predicted: Floats, grounds: Grounds, is_known: bool
) -> Candidate:
    chords = to_points(heard.lat.ravel(), heard.lon.ravel()) - to_points(station.lat, station.lon)
    distance_m = float(length_m(chords).min())
    measured = heard.segments["measured_dbuv_m"].to_numpy()
    if not (has_level := np.isfinite(measured)).any():
        return Candidate(station, distance_m, None, None, True)
    likely, on_a_bad_day = (measured - predicted)[:, has_level]
    over_free_space = (measured - _free_space(station, heard, grounds).most_dbuv_m)[has_level]
    possible = is_known or (
        np.median(on_a_bad_day) <= MODEL_ERROR_DB
        and np.median(over_free_space) <= physics.IMPOSSIBLE_DB
    )
    difference_db = float(np.median(likely))
    spread_db = float(np.sqrt(np.mean((likely - difference_db) ** 2)))
    return Candidate(station, distance_m, difference_db, spread_db, bool(possible))


def _ranked(
    candidates: list[Candidate], predicted_dbuv_m: list[Floats], heard: Heard
) -> tuple[Candidate, ...]:
    """A receiver hears the strongest of the stations that share an identity.

    Clutter lowers them all alike, so what tells is each one's lead over the others, and how its
    predicted rise and fall along the road follows the measured one.
    """
    strength = {
        x.station.id: float(np.median(own))
        for x, own in zip(candidates, predicted_dbuv_m, strict=True)
        if x.possible
    }
    # A station that is listed with the PCI goes before those that are listed with none.
    if named := [x for x in candidates if x.possible and x.station.pci == heard.pci]:
        strength = {x.station.id: strength[x.station.id] for x in named}
    segments = min(int(heard.segments["measured_dbuv_m"].count()), INDEPENDENT_SEGMENTS)

    def log_likelihood(one: Candidate) -> float:
        if one.station.id not in strength:
            return -np.inf
        others = (level for name, level in strength.items() if name != one.station.id)
        lead_db = strength[one.station.id] - max(others, default=-np.inf)
        shape = segments * ((one.spread_db or 0) / SHAPE_ERROR_DB) ** 2 / 2
        return float(log_ndtr(lead_db / (PATH_ERROR_DB * np.sqrt(2)))) - shape

    scores = np.array([log_likelihood(x) for x in candidates])
    odds = np.exp(scores - scores.max()) if strength else np.zeros(len(candidates))
    weighed = [replace(x, odds=float(own)) for x, own in zip(candidates, odds, strict=True)]
    return tuple(sorted(weighed, key=lambda x: -x.odds))
