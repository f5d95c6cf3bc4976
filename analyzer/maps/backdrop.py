"""What lies under a map: the case's base map, and shaded relief from its terrain."""

from contextlib import suppress
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from analyzer.case.case import Case
from analyzer.errors import InputError
from analyzer.maps.backdrop_drawn import Backdrop
from analyzer.maps.drawn import record

if TYPE_CHECKING:
    from analyzer.ground.base_map.picture import Frame

__all__ = ["Backdrop", "backdrop", "has_backdrop"]

PALING = 0.25
"""The share of white that is mixed into a base map, so that symbols read over it."""


def has_backdrop(case: Case) -> bool:
    return bool(case.settings.base_map or case.settings.terrain)


def backdrop(
    case: Case,
    crs: Any,
    extent: tuple[float, float, float, float],
    width_px: int,
    height_px: int,
) -> Backdrop | None:
    """The picture of `extent` (left, bottom, right, top) in `crs`, or None if nothing lies there.

    `crs` is anything that pyproj takes. A file that cannot be read is left out, as no verdict
    rests on it: `analyzer.ground.base_map.warnings` says why. Safe for several threads.
    """
    if not has_backdrop(case):
        return None
    import pyproj

    from analyzer.ground.base_map.picture import Frame

    left, bottom, right, top = map(float, extent)
    frame = Frame(pyproj.CRS(crs).to_wkt(), (left, bottom, right, top), width_px, height_px)
    drawn = record().backdrops[frame] = _draw(case, frame)
    return drawn


def _draw(case: Case, frame: "Frame") -> Backdrop | None:
    from PIL import Image

    from analyzer.ground.base_map import GeoTiff, base_map_of
    from analyzer.maps import backdrop_excerpt
    from analyzer.maps.backdrop_relief import relief
    from predict.errors import PredictionError

    base, veil, credits = None, None, list[str]()
    with suppress(InputError):
        source = base_map_of(case)
        if isinstance(source, GeoTiff) and backdrop_excerpt.TAG in source.tags:
            return backdrop_excerpt.read_backdrop(source, frame)
        if source and (picture := source.read(frame)):
            warped = picture.warped(frame)
            if warped[..., 3].any():
                base = _paled(warped)
                credits += [f"Base map: {source.credit}"] * bool(source.credit)
    with suppress(InputError, PredictionError):
        if shaded := relief(case, frame):
            veil = shaded[0]
            credits += shaded[1]
    if base is not None and veil is not None:
        both = Image.alpha_composite(Image.fromarray(base), Image.fromarray(veil))
        return Backdrop(np.array(both), tuple(credits), has_base_map=True, has_relief=True)
    if (rgba := veil if base is None else base) is None:
        return None
    return Backdrop(rgba, tuple(credits), base is not None, veil is not None)


def _paled(rgba: NDArray[np.uint8]) -> NDArray[np.uint8]:
    paler = np.rint(np.arange(256) * (1 - PALING) + 255 * PALING).astype(np.uint8)
    return np.dstack([paler[rgba[..., :3]], rgba[..., 3]])
