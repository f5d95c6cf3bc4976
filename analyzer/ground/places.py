"""Towns and villages, and where a position lies from one: "3 km south-east of Halden"."""

import math
import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from itertools import product

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from analyzer.arrays import Flags, Floats, Integers
from analyzer.case.case import Case
from analyzer.case.countries import Parties, english_name
from analyzer.geometry.earth import METRES_PER_DEGREE, bearing_deg, length_m, to_points
from analyzer.ground import roads
from analyzer.resources import DATA

CREDIT = "Place names: GeoNames, CC BY 4.0"
REACH_M = 60_000.0
"""No position is told from a place farther off than this."""

Bounds = tuple[float, float, float, float]
"""West, south, east and north, in degrees."""

_COMPASS = (
    "north",
    "north-east",
    "east",
    "south-east",
    "south",
    "south-west",
    "west",
    "north-west",
)
_NEAR_M = 1000.0
_PEOPLE_PER_KM2 = 6000  # denser than most towns, so that "in" is seldom said of the fields outside
_LARGEST_RADIUS_M = 3000.0
_SIZES = (100, 300, 1000, 3000, 10_000, 30_000, 100_000)  # people
_RENOWN = 2**0.25
_TYPICAL_POPULATION = {"city": 50_000, "town": 5000, "village": 400, "suburb": 200, "hamlet": 30}
_SAME_PLACE_M = 5000.0  # under one name
_SAME_SPOT_M = 300.0  # under any


@dataclass(frozen=True)
class Place:
    name: str
    lat: float
    lon: float
    population: int
    """For a place of the case's `roads`, a figure typical of its kind."""
    country: str = ""
    """The ISO code. Only a built-in place has one."""


def places_within(case: Case, bounds: Bounds) -> list[Place]:
    """The built-in places and those of the case's `roads`, the largest first."""
    places = [*_built_in_within(bounds), *_mapped_within(case, bounds)]
    return sorted(places, key=lambda place: -place.population)


def credits(case: Case, bounds: Bounds) -> list[str]:
    """To be printed with the places in these bounds."""
    mapped = [f"Place names: {roads.credit(case)}"] * bool(_mapped_within(case, bounds))
    return [CREDIT] * has_built_in(bounds) + mapped


def has_built_in(bounds: Bounds) -> bool:
    return bool(_built_in_within(bounds))


def whereabouts(case: Case, lat: ArrayLike, lon: ArrayLike) -> list[str]:
    """For each position, "in Halden", "near Halden", "3 km south-east of Halden", or "".

    The place is in the position's own country. Where only one across the border is of use, both
    countries are said: "in Norway, 9 km west of Kilpisjärvi (Finland)".
    """
    lat, lon = (np.atleast_1d(np.asarray(x, dtype=float)) for x in (lat, lon))
    said = [""] * len(lat)
    for rows, place, countries in _choices(case, lat, lon):
        distance_m = length_m(to_points(lat[rows], lon[rows]) - to_points(place.lat, place.lon))
        bearing = bearing_deg(place.lat, place.lon, lat[rows], lon[rows])
        for row, metres, degrees in zip(rows, distance_m.tolist(), bearing.tolist(), strict=True):
            said[row] = _words(place, metres, degrees, countries)
    return said


def told_from(case: Case, lat: Floats, lon: Floats) -> list[Place]:
    """The places that `whereabouts` names for these positions."""
    return [place for _, place, _ in _choices(case, lat, lon)]


def around(lat: Floats, lon: Floats) -> Bounds:
    """What holds every place that these positions may be told from."""
    up = 1.01 * REACH_M / METRES_PER_DEGREE
    across = up / math.cos(math.radians(min(np.abs(lat).max() + up, 89)))
    return lon.min() - across, lat.min() - up, lon.max() + across, lat.max() + up


def _words(place: Place, metres: float, degrees: float, countries: tuple[str, str] | None) -> str:
    far = f"{metres / 1000:.0f} km {_COMPASS[round(degrees / 45) % 8]} of"
    beside = f"{'near' if metres < _NEAR_M else far} {place.name}"
    if countries:
        return f"in {countries[0]}, {beside} ({countries[1]})"
    radius_m = 1000 * math.sqrt(place.population / _PEOPLE_PER_KM2 / math.pi)
    return f"in {place.name}" if metres < min(radius_m, _LARGEST_RADIUS_M) else beside


def _choices(
    case: Case, lat: Floats, lon: Floats
) -> Iterator[tuple[Integers, Place, tuple[str, str] | None]]:
    """The positions that are told from each place; and if it is abroad, their country and its."""
    known = np.flatnonzero(np.isfinite(lat) & np.isfinite(lon))
    if not (len(known) and (places := places_within(case, around(lat[known], lon[known])))):
        return
    sides, homes = _sides(case, lat[known], lon[known]), _homes(case, places)
    for party in case.agreement.parties:
        rows = known[sides == party]
        best = _best(to_points(lat[rows], lon[rows]), places, homes == party, homes != "")
        for index, own in pd.Series(best).groupby(best).indices.items():
            if index >= 0:
                countries = _country_name(case, party), _country_name(case, homes[index])
                yield rows[own], places[index], None if homes[index] == party else countries


def _best(points: Floats, places: list[Place], is_own: Flags, has_country: Flags) -> Integers:
    """For each point, the place that counts as nearest, or -1 where none is in reach.

    A place counts as nearer by `_RENOWN` for each step of `_SIZES`, so a town wins over a village
    a hundredth its size at up to twice the distance. One abroad counts as much farther.
    """
    from scipy.spatial import KDTree

    lat, lon, population = np.array([(x.lat, x.lon, x.population) for x in places]).T
    place_points, sizes = to_points(lat, lon).T, np.digitize(population, _SIZES)
    best, least_m = np.full(points.shape[1], -1), np.full(points.shape[1], np.inf)
    for is_abroad, size in product((False, True), np.unique(sizes)):
        among = np.flatnonzero((sizes == size) & (is_own != is_abroad) & has_country)
        tree = KDTree(place_points[among])
        distance_m, nearest = tree.query(points.T, distance_upper_bound=REACH_M)
        counts_as_m = (3 * distance_m + 20_000 if is_abroad else distance_m) / _RENOWN**size
        wins = counts_as_m < least_m
        best[wins], least_m[wins] = among[nearest[wins]], counts_as_m[wins]
    return best


def _sides(case: Case, lat: Floats, lon: Floats) -> np.ndarray:
    """The party in which each position lies, or "" where that is neither or not known."""
    frontier = case.frontier
    is_unknown = frontier.is_neithers(lat, lon) | frontier.has_unsure_side(lat, lon)
    return np.where(is_unknown, "", frontier.side(lat, lon))


def _homes(case: Case, places: list[Place]) -> np.ndarray:
    """The party of each place, or the code of a third country, or "" where it is not known.

    A place's own word on its country goes before the border's line, which may be short.
    """
    iso = Parties(case.agreement.parties, case.agreement.countries).iso
    party_of = {code: party for party, code in iso.items()} if all(iso.values()) else {}
    sides = _sides(case, *np.array([(x.lat, x.lon) for x in places]).T).tolist()
    homes = [
        party_of.get(x.country, x.country) if party_of and x.country else side
        for x, side in zip(places, sides, strict=True)
    ]
    return np.array(homes, dtype=object)


def _country_name(case: Case, code: str) -> str:
    return case.agreement.countries.get(code) or english_name(code)


def _mapped_within(case: Case, bounds: Bounds) -> list[Place]:
    """The places of the case's `roads`, but for those that are built in as well."""
    from scipy.spatial import KDTree

    if not (mapped := roads.named_places(case, bounds)):
        return []
    lat, lon = np.array([(x.lat, x.lon) for x in mapped]).T
    known = _built_in_within(around(lat, lon))
    known_points = to_points([x.lat for x in known], [x.lon for x in known]).T
    points = to_points(lat, lon).T
    namesakes = defaultdict(list)
    for place, point in zip(known, known_points, strict=True):
        namesakes[_folded(place.name)].append(point)
    return [
        Place(x.name, x.lat, x.lon, _TYPICAL_POPULATION[x.kind])
        for x, point, nearest_m in zip(
            mapped, points, KDTree(known_points).query(points)[0], strict=True
        )
        if nearest_m > _SAME_SPOT_M
        and all(math.dist(point, other) > _SAME_PLACE_M for other in namesakes[_folded(x.name)])
    ]


def _folded(name: str) -> str:
    """Without case, accents or punctuation."""
    return re.sub(r"\W", "", unicodedata.normalize("NFKD", name.casefold()))


def _built_in_within(bounds: Bounds) -> list[Place]:
    west, south, east, north = bounds
    table = _built_in()
    rows = table[table["lat"].between(south, north) & table["lon"].between(west, east)]
    return [Place(*row) for row in rows.itertuples(index=False)]


@cache
def _built_in() -> pd.DataFrame:
    table = pd.read_csv(DATA / "places" / "places.csv.gz", keep_default_na=False)
    # A seat of local government may be listed without a count.
    table["population"] = table["population"].replace(0, _TYPICAL_POPULATION["village"])
    return table[["name", "lat", "lon", "population", "country"]]
