"""What OpenStreetMap's tags say of a way or a place, however an export has written them."""

import re
from dataclasses import dataclass
from typing import Any, NamedTuple

from analyzer.arrays import Floats

_MAIN = ("motorway", "trunk", "primary", "secondary", "tertiary")
_MINOR = ("unclassified", "residential", "living_street", "road", "service")
ROADS = (*_MAIN, *(f"{x}_link" for x in _MAIN), *_MINOR)
PATHS = ("path", "footway", "cycleway", "bridleway", "steps", "pedestrian")
HIGHWAYS = (*ROADS, "track", *PATHS)
PLACES = ("city", "town", "village", "suburb", "hamlet")

_GEOFABRIK = {
    f"track_grade{n}": {"highway": "track", "tracktype": f"grade{n}"} for n in range(1, 6)
}
_GEOFABRIK |= {"national_capital": {"place": "city"}, "unknown": {"highway": "road"}}
_GEOFABRIK |= {x: {"highway": x} for x in HIGHWAYS} | {x: {"place": x} for x in PLACES}
CLASSES = {"highway": HIGHWAYS, "place": PLACES, "fclass": tuple(_GEOFABRIK)}
"""The properties that tell a road or a place, each with the values that do."""

_ACCESS = ("motorcar", "motor_vehicle", "vehicle", "access")  # the first that is given holds
KEYS = (
    *_ACCESS, "name", "ref", "tunnel", "covered", "oneway", "junction", "service", "route",
    "tracktype", "smoothness", "area", "disused", "ice_road", "other_tags", "credit",
)  # fmt: skip

_OPEN = ("yes", "permissive", "designated", "destination", "public", "unknown")
_FIRM_TRACKS = ("grade1", "grade2")
_YARDS = ("driveway", "parking_aisle", "drive-through", "emergency_access")
_TOO_ROUGH = ("very_bad", "horrible", "very_horrible", "impassable")
_NO = ("", "no", "false", "0", "F", "False")
_OTHER_TAG = re.compile(r'"((?:[^"\\]|\\.){1,255})"=>"((?:[^"\\]|\\.){0,1000})"')
_LONGEST_NAME = 80


@dataclass(frozen=True, eq=False, slots=True)
class Way:
    name: str
    ref: str
    """The road's number."""
    highway: str
    """One of `HIGHWAYS`."""
    drivable: bool
    """Open to a car: no path, rough track, ferry, yard, or private or closed way."""
    lon_lat: Floats
    """A row for each vertex."""
    tunnel: bool = False
    oneway: bool = False
    """If so, it is driven in the order of its vertices."""

    @property
    def label(self) -> str:
        """ "Iddeveien (22)", or whichever of the two it has. It may be empty."""
        is_both = self.name and self.ref and self.name != self.ref
        return f"{self.name} ({self.ref})" if is_both else self.name or self.ref


class NamedPlace(NamedTuple):
    name: str
    lat: float
    lon: float
    kind: str
    """One of `PLACES`."""


def tags_of(properties: dict[str, Any]) -> dict[str, str]:
    """They may be columns, or lie in `tags`, in GDAL's `other_tags` or in Geofabrik's `fclass`."""
    nested = properties.get("tags")
    given = properties | (nested if isinstance(nested, dict) else {})
    tags = {key: str(value) for key, value in given.items() if value and value == value}
    others = _OTHER_TAG.findall(tags.get("other_tags", "")[:20_000])
    unescaped = {key: re.sub(r"\\(.)", r"\1", value) for key, value in others if key in KEYS}
    return _GEOFABRIK.get(tags.get("fclass", ""), {}) | unescaped | tags


def way_of(tags: dict[str, str], lon_lat: Floats) -> Way:
    is_one_by_kind = tags["highway"] == "motorway" or tags.get("junction") == "roundabout"
    oneway = tags.get("oneway", "yes" if is_one_by_kind else "no")
    is_backward = oneway in ("-1", "T")  # Geofabrik writes F, T and B: forward, back and both
    return Way(
        name=plain(tags.get("name", "")),
        ref=plain(tags.get("ref", "").replace(";", ", ")),
        highway=tags["highway"],
        drivable=_is_drivable(tags),
        lon_lat=lon_lat[::-1] if is_backward else lon_lat,
        tunnel=_has(tags, "tunnel") or _has(tags, "covered"),
        oneway=is_backward or oneway in ("yes", "true", "1", "F"),
    )


def _is_drivable(tags: dict[str, str]) -> bool:
    access = next((tags[key] for key in _ACCESS if key in tags), None)
    if access is not None and access not in _OPEN:
        return False
    if any(_has(tags, key) for key in ("area", "disused", "ice_road")):
        return False
    if tags.get("route") == "ferry" or tags.get("service") in _YARDS:
        return False
    if tags.get("smoothness") in _TOO_ROUGH:
        return False
    if tags["highway"] == "track":
        return tags.get("tracktype") in _FIRM_TRACKS
    return tags["highway"] in ROADS


def _has(tags: dict[str, str], key: str) -> bool:
    return tags.get(key, "") not in _NO


def tags_for(way: Way) -> dict[str, str]:
    """The fewest that `way_of` reads as the same way."""
    tags = {"highway": way.highway, "name": way.name, "ref": way.ref}
    tags |= {"tunnel": "yes" * way.tunnel, "oneway": "yes" if way.oneway else "no"}
    tags |= {"motorcar": "no" * (not way.drivable)}
    tags |= {"tracktype": _FIRM_TRACKS[0] * (way.drivable and way.highway == "track")}
    return {key: value for key, value in tags.items() if value}


def plain(text: str) -> str:
    """One short line, with nothing that a terminal would obey."""
    printable = "".join(x if x.isprintable() else " " for x in text[: 4 * _LONGEST_NAME])
    return " ".join(printable.split())[:_LONGEST_NAME].strip()
