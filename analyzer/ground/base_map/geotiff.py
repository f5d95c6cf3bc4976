"""A base map in one GeoTIFF: in colour, grey or a palette, and in any coordinate system."""

import math
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np
import pyproj
import rasterio
from rasterio.enums import ColorInterp, Resampling
from rasterio.windows import Window

from analyzer.errors import InputError
from analyzer.ground.base_map.picture import (
    MOST_PIXELS,
    Frame,
    Picture,
    Pixels,
    part_of,
    plain_credit,
)
from predict.errors import PredictionError
from predict.terrain.lattice import horizontal_part

MOST_UNPACKED_BYTES = 1_000_000_000
"""For one view. GDAL unpacks every strip or tile that a view touches, however small the view."""

_GDAL_SETTINGS = {
    "GDAL_DISABLE_READDIR_ON_OPEN": "EMPTY_DIR",
    "GDAL_CACHEMAX": 64_000_000,
    "GDAL_PAM_ENABLED": "NO",
    "GDAL_GEOREF_SOURCES": "INTERNAL",
    "PROJ_NETWORK": "OFF",
}
_MOST_BANDS = 5
_MOST_CHUNK_BYTES = 250_000_000
_MARGIN_PX = 2
_EXPORT = "Export it again as a GeoTIFF"
_TO_COG = "Give it tiles and overviews, with gdal_translate -of COG."


class GeoTiff:
    def __init__(self, path: Path, page: int = 1) -> None:
        self.path = path
        self._name = f"GTIFF_DIR:{page}:{path.absolute()}" if page > 1 else path.absolute()
        with self._open(OVERVIEW_LEVEL="NONE") as file:
            self._check(file)
            self._crs = self._plain_crs(file)
            self._transform, self._shape = file.transform, file.shape
            self._palette = _palette(file)
            self.tags = tags = {key.lower(): value for key, value in file.tags().items()}
            stated = (tags.get(key) for key in ("tifftag_copyright", "attribution", "copyright"))
            self.credit = plain_credit(next(filter(None, stated), ""))
            # There a file may name another that holds its overviews, which is never opened.
            self._options = {"OVERVIEW_LEVEL": "NONE"} if file.tags(ns="OVERVIEWS") else {}
        with self._open(**self._options) as file:
            whole = _unpacked_bytes(file, Window(0, 0, file.width, file.height), math.inf)
        self._refusal = f"{path}: is too fine for a wide map. {_TO_COG}"
        self.too_fine = self._refusal * (whole > MOST_UNPACKED_BYTES)
        """What to do, if all of it is more than one view may read."""

    def read(self, frame: Frame) -> Picture | None:
        """What lies in the frame, about as fine as that needs; None if nothing does."""
        if not (found := frame.on_grid(self._crs, self._transform)):
            return None
        (left, top, right, bottom), step = found
        margin = _MARGIN_PX * max(step, 1)
        left, top = max(math.floor(left - margin), 0), max(math.floor(top - margin), 0)
        width = min(math.ceil(right + margin), self._shape[1]) - left
        height = min(math.ceil(bottom + margin), self._shape[0]) - top
        if width <= 0 or height <= 0:
            return None
        thinning = max(step / 1.5, math.sqrt(width * height / MOST_PIXELS), 1)
        shape = math.ceil(height / thinning), math.ceil(width / thinning)
        window = Window(left, top, width, height)
        with self._open(**self._options) as file:
            if _unpacked_bytes(file, window, thinning) > MOST_UNPACKED_BYTES:
                raise InputError(self._refusal)
            rgba = self._colours(file, window, shape)
        placed = part_of(self._transform, (left, top), (width / shape[1], height / shape[0]))
        return Picture(rgba, self._crs, placed)

    def reaches(self, frame: Frame) -> bool:
        """Whether any of it may lie in the frame."""
        if not (found := frame.on_grid(self._crs, self._transform)):
            return False
        left, top, right, bottom = found[0]
        return right > 0 and bottom > 0 and left < self._shape[1] and top < self._shape[0]

    def whole(self, height_px: int, width_px: int) -> Pixels:
        """Pixel for pixel, of a file of that size in red, green, blue and alpha."""
        with self._open(OVERVIEW_LEVEL="NONE") as file:
            if (file.count, *file.shape, file.dtypes[0]) != (4, height_px, width_px, "uint8"):
                raise ValueError(file.shape)
            return np.ascontiguousarray(file.read().transpose(1, 2, 0))

    def _colours(self, file: Any, window: Window, shape: tuple[int, int]) -> Pixels:
        if self._palette is not None:
            rgba = self._palette[file.read(1, window=window, out_shape=shape)]
        else:
            bands = [1, 2, 3] if file.count >= 3 else [1]
            rgba = np.full((*shape, 4), 255, dtype=np.uint8)
            rgba[..., :3] = file.read(
                bands, window=window, out_shape=(len(bands), *shape), resampling=Resampling.average
            ).transpose(1, 2, 0)
        masks = file.read_masks(window=window, out_shape=(file.count, *shape))
        rgba[..., 3] = np.minimum(rgba[..., 3], masks[: 3 if file.count >= 3 else 1].max(axis=0))
        return rgba

    @contextmanager
    def _open(self, **options: str) -> Iterator[Any]:
        try:
            with rasterio.Env(**_GDAL_SETTINGS), warnings.catch_warnings():
                warnings.simplefilter("ignore")
                with rasterio.open(self._name, driver="GTiff", **options) as file:
                    yield file
        except (rasterio.errors.RasterioError, OSError, ValueError) as error:
            raise InputError(
                f"{self.path}: is damaged or cut short. Download or export it again."
            ) from error

    def _check(self, file: Any) -> None:
        has_palette = file.colorinterp[0] == ColorInterp.palette
        if file.dtypes[0] not in ("uint8", "uint16")[: 1 + has_palette] or file.count > _MOST_BANDS:
            raise InputError(
                f"{self.path}: is no picture of 8 bits a colour. If it holds heights, give it as "
                "terrain. Else convert it, with gdal_translate -ot Byte -scale."
            )
        place = file.transform
        if not file.crs or place.is_identity:
            raise InputError(
                f"{self.path}: holds no coordinate system or position, and files beside it (.tfw, "
                f".prj) are not read. {_EXPORT}, as with gdal_translate -a_srs EPSG:25833."
            )
        if not (np.isfinite(place[:6]).all() and 1e-20 < abs(place.determinant) < 1e12):
            raise InputError(f"{self.path}: its position or pixel size is impossible. {_EXPORT}.")
        if math.prod(file.block_shapes[0]) * file.count > _MOST_CHUNK_BYTES:
            raise InputError(f"{self.path}: is stored in one huge piece. {_TO_COG}")

    def _plain_crs(self, file: Any) -> str:
        try:
            return horizontal_part(file.crs.to_wkt(version="WKT2_2019"))[0] or "EPSG:4326"
        except (pyproj.exceptions.ProjError, PredictionError) as error:
            raise InputError(
                f"{self.path}: its coordinate system is unknown, or needs another file. "
                f"{_EXPORT} in a system that has an EPSG code."
            ) from error


def _palette(file: Any) -> Pixels | None:
    if file.colorinterp[0] != ColorInterp.palette:
        return None
    colours = np.zeros((2**16, 4), dtype=np.uint8)
    for value, rgba in file.colormap(1).items():
        colours[value] = rgba
    return colours


def _unpacked_bytes(file: Any, window: Window, thinning: float) -> float:
    """Of the coarsest overview that is fine enough."""
    factor = max([1, *(x for x in file.overviews(1) if x <= thinning)])
    rows, columns = file.block_shapes[0]
    height = min(window.height / factor + rows, file.height / factor)
    width = min(window.width / factor + columns, file.width / factor)
    return float(height * width * file.count)
