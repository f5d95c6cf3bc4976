"""ESRI ASCII grids: a few lines of header, then the heights row by row from the north."""

import math
import re
import warnings
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from predict.errors import PredictionError
from predict.terrain.source import Source

_KEYS = r"ncols|nrows|[xy]ll(?:corner|center)|cellsize|d[xy]|nodata_value"
_LINE = re.compile(rf"\s*({_KEYS})[ \t=]+(\S+)".encode(), re.IGNORECASE)
_HEAD_BYTES = 2048


class Grid(NamedTuple):
    first: tuple[float, float]
    """The centre of the north-western cell."""
    steps: tuple[float, float]
    shape: tuple[int, int]
    void: float
    body_offset: int

    @property
    def is_in_degrees(self) -> bool:
        return abs(self.first[0]) <= 180 and abs(self.first[1]) <= 90 and self.steps[0] < 0.1


def read_grid(source: Source) -> Grid:
    head = source.head(_HEAD_BYTES)
    offset, words = 3 * head.startswith(b"\xef\xbb\xbf"), {}
    while match := _LINE.match(head, offset):
        words[match[1].decode().lower()], offset = match[2].replace(b",", b"."), match.end()
    try:
        given = {key: float(word) for key, word in words.items()}
        rows, columns = int(given["nrows"]), int(given["ncols"])
        x_step, y_step = (given[key] if key in given else given["cellsize"] for key in ("dx", "dy"))
        west, south = (
            given[f"{axis}llcenter"]
            if f"{axis}llcenter" in given
            else given[f"{axis}llcorner"] + step / 2
            for axis, step in (("x", x_step), ("y", y_step))
        )
        if min(rows, columns) < 1:
            raise ValueError
    except (KeyError, ValueError, OverflowError) as error:
        raise PredictionError(
            f"{source}: is no ASCII grid, which starts with ncols, nrows, xllcorner, yllcorner and "
            "cellsize. Make a list of points into a GeoTIFF, as with gdal_translate."
        ) from error
    first = west, south + (rows - 1) * y_step
    return Grid(
        first, (x_step, -y_step), (rows, columns), given.get("nodata_value", math.nan), offset
    )


def read_heights(source: Source) -> NDArray[np.float32]:
    return _heights(source, source.stamp)


@lru_cache(maxsize=4)
def _heights(source: Source, stamp: tuple[int, int]) -> NDArray[np.float32]:
    grid = read_grid(source)
    body = source.content()[grid.body_offset :].replace(b",", b".").rstrip(b"\x1a")
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("error", DeprecationWarning)  # how older NumPy meets a word
            values = np.fromstring(body, np.float32, sep=" ")
    except (ValueError, DeprecationWarning) as error:
        raise PredictionError(
            f"{source}: holds something that is no number among its heights. Export it again."
        ) from error
    if values.size != math.prod(grid.shape):
        raise PredictionError(
            f"{source}: has {values.size:,} heights, where its header promises "
            f"{math.prod(grid.shape):,}. Download or export it again."
        )
    with np.errstate(over="ignore"):
        values[values == np.float32(grid.void)] = np.nan
    return values.reshape(grid.shape)
