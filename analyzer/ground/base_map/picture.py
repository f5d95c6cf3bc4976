"""A piece of a base map, and the view that it is wanted for."""

import html
import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pyproj
import rasterio
from numpy.typing import NDArray
from rasterio.warp import Resampling, reproject

from analyzer.arrays import Floats

Extent = tuple[float, float, float, float]
"""Left, bottom, right and top."""
Pixels = NDArray[np.uint8]
"""Rows from the top × columns × red, green, blue and alpha."""

MOST_PIXELS = 25_000_000
"""Of one piece."""

_PROBES = 33


@dataclass(frozen=True)
class Frame:
    """A rectangle of pixels on the ground."""

    crs: str
    extent: Extent
    width_px: int
    height_px: int

    @property
    def transform(self) -> rasterio.Affine:
        left, bottom, right, top = self.extent
        wide, high = (right - left) / self.width_px, (top - bottom) / self.height_px
        return rasterio.Affine(wide, 0, left, 0, -high, top)

    def centres(self) -> tuple[Floats, Floats]:
        """The x and y of each pixel."""
        left, bottom, right, top = self.extent
        x = left + (np.arange(self.width_px) + 0.5) * (right - left) / self.width_px
        y = top - (np.arange(self.height_px) + 0.5) * (top - bottom) / self.height_px
        x, y = np.meshgrid(x, y)
        return x, y

    def on_grid(self, crs: str, transform: rasterio.Affine) -> tuple[Extent, float] | None:
        """The least and greatest column and row that it takes of another grid, and how many of
        that grid's pixels go to one of its own. None if it has no place there."""
        left, bottom, right, top = self.extent
        x, y = np.meshgrid(np.linspace(left, right, _PROBES), np.linspace(bottom, top, _PROBES))
        with np.errstate(invalid="ignore"):
            x, y = between(self.crs, crs).transform(x, y)
            a, b, c, d, e, f = (~transform)[:6]
            column, row = a * x + b * y + c, d * x + e * y + f
            across = np.hypot(np.diff(column), np.diff(row)) / self.width_px
            down = np.hypot(np.diff(column, axis=0), np.diff(row, axis=0)) / self.height_px
        across, down = across[np.isfinite(across)], down[np.isfinite(down)]
        if not (len(across) and len(down)):
            return None
        column, row = (z[np.isfinite(column + row)] for z in (column, row))
        step = min(np.median(across), np.median(down)) * (_PROBES - 1)
        return (column.min(), row.min(), column.max(), row.max()), float(step)


@dataclass(frozen=True, eq=False)
class Picture:
    rgba: Pixels
    crs: str
    transform: rasterio.Affine

    def warped(self, frame: Frame) -> Pixels:
        """Colours are weighed by their alpha, so that no dark fringe shows at the map's edge."""
        from PIL import Image

        weighed = np.asarray(Image.fromarray(self.rgba).convert("RGBa"))
        bands = np.zeros((4, frame.height_px, frame.width_px), dtype=np.uint8)
        with rasterio.Env(PROJ_NETWORK="OFF"):
            reproject(
                np.ascontiguousarray(weighed.transpose(2, 0, 1)),
                bands,
                src_transform=self.transform,
                src_crs=self.crs,
                dst_transform=frame.transform,
                dst_crs=frame.crs,
                resampling=Resampling.bilinear,
            )
        size = frame.width_px, frame.height_px
        warped = Image.frombytes("RGBa", size, bands.transpose(1, 2, 0).tobytes())
        return np.array(warped.convert("RGBA"))

    def write(self, path: Path, tags: dict[str, str], *, as_further_page: bool = False) -> None:
        height, width, _ = self.rgba.shape
        with rasterio.open(
            path.absolute(),
            "w",
            driver="GTiff",
            width=width,
            height=height,
            count=4,
            dtype="uint8",
            crs=self.crs,
            transform=self.transform,
            photometric="RGB",
            alpha="NON-PREMULTIPLIED",
            tiled=True,
            compress="deflate",
            predictor=2,
            **({"APPEND_SUBDATASET": "YES"} if as_further_page else {}),
        ) as file:
            file.update_tags(**tags)
            file.write(self.rgba.transpose(2, 0, 1))


def part_of(
    grid: rasterio.Affine, corner: Sequence[float], step: Sequence[float]
) -> rasterio.Affine:
    """A grid from a column and row of another, with steps of so many of its pixels."""
    a, b, c, d, e, f = grid[:6]
    (column, row), (across, down) = corner, step
    x, y = a * column + b * row + c, d * column + e * row + f
    return rasterio.Affine(a * across, b * down, x, d * across, e * down, y)


def between(crs: str, to_crs: str) -> pyproj.Transformer:
    pyproj.network.set_network_enabled(False)
    return pyproj.Transformer.from_crs(crs, to_crs, always_xy=True)


def plain_credit(attribution: str, longest: int = 300) -> str:
    """One line of text, of an attribution that is often HTML."""
    text = html.unescape(re.sub(r"<[^<>]*>", "", attribution[: 20 * longest]))
    return "".join(filter(str.isprintable, " ".join(text.split())))[:longest]
