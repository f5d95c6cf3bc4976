"""What a map is made of: layers, each with one symbol. A painter needs to know nothing else.

Positions are longitude and latitude. Sizes are in points (1/72 inch, or 4/3 of a CSS pixel),
whatever the scale, and a scale is given as `metres_per_point`.
"""

from collections.abc import Iterable
from dataclasses import asdict, dataclass, replace
from typing import Any, Literal

from analyzer.arrays import Floats

Bounds = tuple[float, float, float, float]
"""West, south, east and north, in degrees."""


@dataclass(frozen=True)
class Symbol:
    key: str
    words: str
    """For the legend, which leaves out a symbol with none."""
    form: Literal["area", "line", "dots", "sector", "marker", "name"]
    """What a feature's positions are.

    area: a ring. One inside another of the layer is a hole.
    line: a run, with round joins and, unless dashed or flat, round ends. A label lies along it.
    dots: each is a `shape`.
    sector: the apex of a wedge about `bearing_deg`, `spread_deg` wide (360: a ring).
    marker: one `shape`, with its label beside it, towards `bearing_deg` if there is room.
    name: places for the label, which is written once, at the one with most room.
    """
    order: int
    """The higher lies on top. The backdrop lies at `BACKDROP_ORDER`."""
    colour: str
    """Of a line, or of the inside of anything else; empty for none."""
    size: float = 0
    """A line's width, or the radius of a shape or a sector."""
    edge: str = ""
    """The colour of an outline `EDGE_WIDTH` wide, which a line has on both sides."""
    dash: tuple[float, ...] = ()
    has_flat_ends: bool = False
    shape: Literal["circle", "diamond", "square", "triangle", "cross"] = "circle"
    """A cross is two strokes in the colour of the edge."""
    opacity: float = 1
    """Of `colour`."""
    label_size: float = 0
    label_colour: str = ""
    label_rank: int = 0
    """Where labels would collide, the higher is written. Within a layer, the earlier is."""
    is_label_bold: bool = False
    is_always_named: bool = False
    """A marker or a line whose label may cover others' lines and dots, if it has no other room."""
    is_optional: bool = False
    """A marker that is left out where its label has no room."""
    group: str = ""
    """The heading under which the legend lists it."""

    def sized(self, size: float) -> "Symbol":
        return replace(self, size=size)


EDGE_WIDTH = 0.5
BACKDROP_ORDER = 15


@dataclass(frozen=True, eq=False)
class Feature:
    lon_lat: Floats
    """A row for each position."""
    label: str = ""
    about: tuple[str, ...] = ()
    """What a click on it says: a title, and lines under that."""
    segment: int | None = None
    bearing_deg: float | None = None
    spread_deg: float | None = None

    def as_json(self) -> dict[str, Any]:
        """Without the fields that are empty."""
        told = {key: x for key, x in vars(self).items() if key != "lon_lat"}
        told = {key: x for key, x in told.items() if x not in ("", (), None)}
        return {"lon_lat": self.lon_lat.round(6).tolist(), **told}


@dataclass(frozen=True, eq=False)
class Layer:
    symbol: Symbol
    features: list[Feature]
    credits: tuple[str, ...] = ()
    """To be shown with it."""

    def as_json(self) -> dict[str, Any]:
        features = [feature.as_json() for feature in self.features]
        return {"symbol": asdict(self.symbol), "features": features, "credits": self.credits}


def in_order(layers: Iterable[Layer]) -> list[Layer]:
    """Those that show anything, from the bottom up."""
    return sorted((layer for layer in layers if layer.features), key=lambda x: x.symbol.order)
