"""What a document's maps drew, so that a bundle need carry no more."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from analyzer.maps.backdrop_drawn import Backdrop
from analyzer.maps.layer import Bounds

if TYPE_CHECKING:
    from analyzer.ground.base_map.picture import Frame


@dataclass(frozen=True)
class Drawn:
    backdrops: dict["Frame", Backdrop | None] = field(default_factory=dict)
    views: set[tuple[Bounds, float]] = field(default_factory=set)
    """Each box whose roads and places were asked for, and its metres a point."""


_recorded: ContextVar[Drawn | None] = ContextVar("drawn", default=None)


@contextmanager
def recording() -> Iterator[Drawn]:
    """Gathers what this thread draws meanwhile."""
    token = _recorded.set(drawn := Drawn())
    try:
        yield drawn
    finally:
        _recorded.reset(token)


def record() -> Drawn:
    """That of the `recording` under way, or else one that nobody keeps."""
    return _recorded.get() or Drawn()
