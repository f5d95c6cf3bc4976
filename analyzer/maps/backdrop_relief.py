"""Hill shading from a case's terrain, as a veil: clear where the ground is level or not known."""

import math
import re
import threading
from collections.abc import Iterator
from dataclasses import fields
from functools import lru_cache
from itertools import groupby

import numpy as np
from numpy.typing import NDArray
from PIL import Image

from analyzer.arrays import Floats
from analyzer.case.case import Case
from analyzer.geometry.earth import METRES_PER_DEGREE, length_m, to_points
from analyzer.ground.base_map.picture import Frame, Pixels, between
from analyzer.ground.files import open_tiles
from predict.terrain import copernicus
from predict.terrain.raster import WHOLE, Raster
from predict.terrain.tile import Tile, Window

DARKEST, LIGHTEST = 0.28, 0.35
"""The alpha of black on the steepest slope in shadow, and of white on one in the light."""
MOST_HEIGHTS = 50_000_000
"""A model that has more under a view is too fine for it, and is not read."""

_MOST_SHADED_PX = 600_000  # a larger picture is shaded more coarsely, and enlarged
_HALF_SHADE_SLOPE = 0.35  # where a pixel is 30 m. Over a longer step, the same hills slope less
_BLOCKS_KEPT = 200  # 50 MB
_OF_A_BUNDLE = re.compile(r"terrain-\d{3}(-\w+)?\.tif")  # strips along paths, and no landscape
_ONE_AT_A_TIME = threading.Lock()


class _DryLand(Tile):
    """Files are padded with zeros, or hold the sea's bed. Neither is ground to be shaded."""

    def read(self, windows: list[Window]) -> Iterator[NDArray[np.float32]]:
        for heights_m in super().read(windows):
            yield np.where(heights_m > 0, heights_m, np.float32(np.nan))


def relief(case: Case, frame: Frame) -> tuple[Pixels, tuple[str, ...]] | None:
    """The veil, lit from the north-west, and its credits. None if no height lies in the frame."""
    if not (models := _models(case)):
        return None
    scale = min(math.sqrt(_MOST_SHADED_PX / frame.width_px / frame.height_px), 1)
    size = max(round(frame.width_px * scale), 2), max(round(frame.height_px * scale), 2)
    lon, lat = between(frame.crs, "EPSG:4326").transform(
        *Frame(frame.crs, frame.extent, *size).centres()
    )
    on_earth = np.isfinite(lon) & (np.abs(lat) < 89)
    pixel_m = _pixel_m(np.where(on_earth, lat, np.nan), np.where(on_earth, lon, np.nan))
    light, credits = np.full(lat.shape, np.nan), tuple[str, ...]()
    for model in models:
        step_m = model[0].lattice.step_m
        under_view = np.nansum(pixel_m**2) / step_m**2
        if min(under_view, sum(x.rows * x.columns for x in model)) > MOST_HEIGHTS:
            continue
        if (rest := np.isnan(light) & np.isfinite(pixel_m)).any():
            light[rest] = _light(model, lat[rest], lon[rest], np.maximum(pixel_m[rest], step_m))
            is_shown = np.isfinite(light[rest]).any()
            if is_shown and any(copernicus.is_copernicus(x.source) for x in model):
                credits = copernicus.CREDITS
    if np.isnan(light).all():
        return None
    enlarged = Image.fromarray(np.nan_to_num(light).astype(np.float32)).resize(
        (frame.width_px, frame.height_px), Image.Resampling.BILINEAR
    )
    return _veil(np.asarray(enlarged)), credits


def _light(model: tuple[Tile, ...], lat: Floats, lon: Floats, step_m: Floats) -> Floats:
    """From -1 on a cliff in shadow to 1 on one in the light; NaN where no slope is known.

    A slope is taken within one model, as two may differ by metres where they meet, and only between
    heights that are known.
    """
    up = step_m / METRES_PER_DEGREE
    across = up / np.cos(np.radians(lat))
    with _ONE_AT_A_TIME:
        raster = _raster(model, tuple(x.source.stamp for x in model))

        def heights_m(north: Floats | float, east: Floats | float) -> Floats:
            found_m, weight = raster.sample(lat + north, lon + east)
            return np.where(weight >= WHOLE, found_m, np.nan)

        here_m = heights_m(0, 0)
        if np.isnan(here_m).all():
            return here_m
        to_east = _rise_m(heights_m(0, -across), here_m, heights_m(0, across)) / step_m
        to_north = _rise_m(heights_m(-up, 0), here_m, heights_m(up, 0)) / step_m
    facing = (to_east - to_north) / math.sqrt(2) * np.maximum(step_m / 30, 1) ** 0.25
    return facing / (np.abs(facing) + _HALF_SHADE_SLOPE)


def _rise_m(before_m: Floats, here_m: Floats, after_m: Floats) -> Floats:
    """Over one step: the mean of both sides, or the side that is known."""
    behind_m, ahead_m = here_m - before_m, after_m - here_m
    return (np.fmin(behind_m, ahead_m) + np.fmax(behind_m, ahead_m)) / 2


def _pixel_m(lat: Floats, lon: Floats) -> Floats:
    """How high each pixel is on the ground."""
    points = to_points(lat, lon)
    heights_m = length_m(np.diff(points, axis=1))
    return np.vstack([heights_m, heights_m[-1:]])


def _veil(light: Floats) -> Pixels:
    rgba = np.empty((*light.shape, 4), dtype=np.uint8)
    rgba[..., :3] = np.where(light > 0, 255, 0)[..., None]
    rgba[..., 3] = np.rint(255 * np.where(light > 0, LIGHTEST * light, -DARKEST * light))
    return rgba


@lru_cache(maxsize=4)
def _models(case: Case) -> list[tuple[Tile, ...]]:
    """The case's tiles, the preferred ones first, in groups that share one grid."""
    tiles = open_tiles(case, case.settings.terrain, "terrain", [])
    if (case.folder.root.parent / "manifest.json").is_file():
        tiles = [tile for tile in tiles if not _OF_A_BUNDLE.fullmatch(tile.source.name)]
    dry = [_DryLand(*(getattr(tile, x.name) for x in fields(Tile))) for tile in tiles]
    return [tuple(model) for _, model in groupby(dry, lambda tile: tile.lattice)]


@lru_cache(maxsize=4)
def _raster(model: tuple[Tile, ...], stamps: tuple[tuple[int, int], ...]) -> Raster:
    """Kept, so that neighbouring tiles of a map read a block once."""
    raster = Raster(model)
    raster.most_blocks = _BLOCKS_KEPT
    return raster
