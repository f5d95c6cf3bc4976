"""Towns and villages, and where a position lies from one: "3 km south-east of Halden"."""

import math
import re
import unicodedata
from collections import defaultdict
from dataclasses import dataclass
from functools import cache

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from analyzer.arrays import Floats, Integers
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
_CANDIDATES = 8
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
    return [CREDIT] * bool(_built_in_within(bounds)) + mapped


def whereabouts(case: Case, lat: ArrayLike, lon: ArrayLike) -> list[str]:
    """For each position, "in Halden", "near Halden", "3 km south-east of Halden", or "".

    The place is in the position's own country. Where only one across the border is of use, both
    countries are said: "in Norway, 9 km west of Kilpisjärvi (Finland)".
    """
    lat, lon = (np.atleast_1d(np.asarray(x, dtype=float)) for x in (lat, lon))
    said = np.full(len(lat), "", dtype=object)
    known = np.flatnonzero(np.isfinite(lat) & np.isfinite(lon))
    if len(known) and (places := places_within(case, around(lat[known], lon[known]))):
        sides = _sides(case, lat[known], lon[known])
        homes = _homes(case, places)
        for party in case.agreement.parties:
            rows = known[sides == party]
            said[rows] = _told_from(case, party, places, homes, lat[rows], lon[rows])
    return said.tolist()


def around(lat: Floats, lon: Floats) -> Bounds:
    """What holds every place that these positions may be told from."""
    up = 1.01 * REACH_M / METRES_PER_DEGREE
    across = up / math.cos(math.radians(min(np.abs(lat).max() + up, 89)))
    return lon.min() - across, lat.min() - up, lon.max() + across, lat.max() + up


def _renown(population: ArrayLike) -> Floats:
    """What a place's distance is divided by: a town wins over a village a hundredth its size at
    up to twice the distance."""
    return (np.clip(np.asarray(population, dtype=float), 30, 200_000) / 30) ** 0.15


def _abroad(distance_m: Floats) -> Floats:
    """What a distance counts as, if the place is across the border."""
    return 3 * distance_m + 20_000


def _radius_m(population: int) -> float:
    return min(1000 * math.sqrt(population / _PEOPLE_PER_KM2 / math.pi), _LARGEST_RADIUS_M)


def _told_from(
    case: Case, party: str, places: list[Place], homes: np.ndarray, lat: Floats, lon: Floats
) -> list[str]:
    """The whereabouts of positions that all lie in `party`."""
    place_lat, place_lon, population = np.array([(x.lat, x.lon, x.population) for x in places]).T
    points, place_points = to_points(lat, lon), to_points(place_lat, place_lon)
    is_own = homes == party
    is_abroad = ~is_own & ((homes != "") | [bool(x.country) for x in places])
    own, own_m = _best(points, place_points, _renown(population), np.flatnonzero(is_own))
    other, other_m = _best(points, place_points, _renown(population), np.flatnonzero(is_abroad))
    best = np.where(_abroad(other_m) < own_m, other, own)
    distance_m = length_m(points - place_points[:, best])
    towards = np.rint(bearing_deg(place_lat[best], place_lon[best], lat, lon) / 45).astype(int) % 8

    def words(index: int, metres: float, point: int) -> str:
        place, far = places[index], f"{metres / 1000:.0f} km {_COMPASS[point]} of"
        if not is_own[index]:
            here = _country_name(case, party)
            there = _country_name(case, homes[index] or place.country)
            return f"in {here}, {'near' if metres < _NEAR_M else far} {place.name} ({there})"
        if metres < _radius_m(place.population):
            return f"in {place.name}"
        return f"{'near' if metres < _NEAR_M else far} {place.name}"

    rows = zip(best.tolist(), distance_m.tolist(), towards.tolist(), strict=True)
    return [words(*row) if row[0] >= 0 else "" for row in rows]


def _best(
    points: Floats, place_points: Floats, renown: Floats, among: Integers
) -> tuple[Integers, Floats]:
    """For each point, the place to tell it from, and how far that is; or -1 and infinity."""
    from scipy.spatial import KDTree

    distance_m, found = KDTree(place_points.T[among]).query(
        points.T, _CANDIDATES, distance_upper_bound=REACH_M
    )
    found = np.append(among, -1)[found]
    best = np.arange(len(found)), np.argmin(distance_m / renown[found], axis=1)
    return found[best], distance_m[best]


def _sides(case: Case, lat: Floats, lon: Floats) -> np.ndarray:
    """The party in which each position lies, or "" where that is neither or not known."""
    frontier = case.frontier
    is_unknown = frontier.is_neithers(lat, lon) | frontier.has_unsure_side(lat, lon)
    return np.where(is_unknown, "", frontier.side(lat, lon))


def _homes(case: Case, places: list[Place]) -> np.ndarray:
    """The party of each place: by its country where that is told, else by the border's line."""
    iso = Parties(case.agreement.parties, case.agreement.countries).iso
    homes = _sides(case, *np.array([(x.lat, x.lon) for x in places]).T).astype(object)
    if all(iso.values()):
        party_of = {code: party for party, code in iso.items()}
        for index, place in enumerate(places):
            if place.country:
                homes[index] = party_of.get(place.country, "")
    return homes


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
