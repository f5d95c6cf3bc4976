"""What lies under a map: the case's base map, and shaded relief from its terrain."""

from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from analyzer.case.case import Case
from analyzer.errors import InputError

PALING = 0.25
"""The share of white that is mixed into a base map, so that symbols read over it."""


@dataclass(frozen=True, eq=False)
class Backdrop:
    rgba: NDArray[np.uint8]
    """Rows from the top × columns × red, green, blue and alpha. Relief alone is a veil, to be laid
    over the colours of land and sea. What neither covers is clear."""
    credits: tuple[str, ...]
    has_base_map: bool = False
    has_relief: bool = False


def backdrop(
    case: Case,
    crs: Any,
    extent: tuple[float, float, float, float],
    width_px: int,
    height_px: int,
) -> Backdrop | None:
    """The picture of `extent` (left, bottom, right, top) in `crs`, or None if nothing lies there.

    `crs` is anything that pyproj takes. A file that cannot be read is left out, as no verdict
    rests on it; the analysis warns of it. Safe for several threads.
    """
    if not (case.settings.base_map or case.settings.terrain):
        return None
    import pyproj
    from PIL import Image

    from analyzer.ground.base_map import base_map_of
    from analyzer.ground.base_map.picture import Frame
    from analyzer.maps.backdrop_relief import relief
    from predict.errors import PredictionError

    frame = Frame(pyproj.CRS(getattr(crs, "crs", crs)).to_wkt(), extent, width_px, height_px)
    base, veil, credits = None, None, list[str]()
    with suppress(InputError):
        if (source := base_map_of(case)) and (picture := source.read(frame)):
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
