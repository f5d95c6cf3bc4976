"""The roads and places of the case's `roads`: an OpenStreetMap extract, or a GIS export of one.

No verdict rests on them, so nothing here raises. Where the case has no `roads`, or they cannot be
read, each function gives nothing, and `warnings` says why. `bounds` is west, south, east and north.
"""

from analyzer.ground.roads.extract import CREDIT, SUFFIXES, extract_of, warnings
from analyzer.ground.roads.lookup import credit, named_places, names_of, roads_within
from analyzer.ground.roads.tags import NamedPlace, Way

__all__ = [
    "CREDIT",
    "SUFFIXES",
    "NamedPlace",
    "Way",
    "credit",
    "extract_of",
    "named_places",
    "names_of",
    "roads_within",
    "warnings",
]
