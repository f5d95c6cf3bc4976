"""What every reader gives, and what it may be asked to leave out."""

from collections.abc import Callable, Collection, Mapping
from typing import Any, NamedTuple

Box = tuple[float, float, float, float]
"""West, south, east and north."""


class Feature(NamedTuple):
    properties: dict[str, Any]
    geometry: Any
    """A shapely geometry, never empty."""
    layer: str = ""
    """Empty only for a GeoJSON file that is one bare feature."""


class Sieve(NamedTuple):
    """What is wanted of a file that is too large to hold. A reader may give more than that."""

    area: Any
    """A shapely polygon in degrees, which the shapes touch."""
    values: Mapping[str, Collection[str]]
    """They have one of these values in one of these properties. All are plain words."""
    columns: Collection[str]
    """The other properties that are needed."""
    takes_layer: Callable[[str], bool]
    """By its name, or that of its file in a zip."""
