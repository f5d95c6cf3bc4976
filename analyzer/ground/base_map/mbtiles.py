"""A base map as MBTiles: pictures in Web Mercator, zoom by zoom, in an SQLite file."""

import io
import itertools
import math
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

import numpy as np
import rasterio
from PIL import Image

from analyzer.errors import InputError
from analyzer.geometry.earth import SEMI_MAJOR_AXIS_M
from analyzer.ground.base_map.picture import (
    MOST_PIXELS,
    Extent,
    Frame,
    Picture,
    part_of,
    plain_credit,
)

MOST_TILES = 1500
"""For one zoom of one view."""

_CRS = "EPSG:3857"
_HALF_M = math.pi * SEMI_MAJOR_AXIS_M
_WORLD = rasterio.Affine(2 * _HALF_M, 0, -_HALF_M, 0, -2 * _HALF_M, _HALF_M)
"""The one tile of zoom 0, as a grid of one pixel."""
_ZOOMS = range(25)
_LARGEST_TILE_PX = 1024
_LARGEST_TILE_BYTES = 5_000_000
_MOST_STEPS = 20_000_000  # of SQLite's: `tiles` may be a view, and a view may never end
_STEPS_A_CHECK = 1000
_FUNCTIONS = {"min", "max", "coalesce", "ifnull"}
_VECTOR_STARTS = (b"\x1f\x8b", b"\x1a", b"\x78")  # gzip, a bare layer, zlib
_IN_RANGE = "zoom_level = ? AND tile_column BETWEEN ? AND ? AND tile_row BETWEEN ? AND ?"


class MbTiles:
    def __init__(self, path: Path) -> None:
        self.path = path
        with self._open() as tiles:
            stated = _metadata(tiles)
            first = tiles.execute("SELECT tile_data FROM tiles LIMIT 1").fetchone()
            one_of_zoom = "SELECT 1 FROM tiles WHERE zoom_level = ? LIMIT 1"
            self._zooms = [z for z in _ZOOMS if tiles.execute(one_of_zoom, [z]).fetchone()]
            coarsest = "SELECT 1 FROM tiles WHERE zoom_level = ? LIMIT 1 OFFSET ?"
            has_many = tiles.execute(coarsest, [min(self._zooms, default=0), MOST_TILES]).fetchone()
        self._refusal = f"{path}: is too fine for a wide map. Add coarser zooms, with gdaladdo."
        self.too_fine = self._refusal * bool(has_many)
        """What to do, if all of it is more than one view may read."""
        is_vector = first and isinstance(first[0], bytes) and first[0].startswith(_VECTOR_STARTS)
        if is_vector or stated.get("format") in ("pbf", "mvt"):
            raise InputError(
                f"{path}: holds vector tiles, which are not drawn. Make raster tiles of it, as "
                'with "Generate XYZ tiles (MBTiles)" in QGIS, or give an OpenStreetMap extract '
                "as roads."
            )
        if not self._zooms:
            raise InputError(f"{path}: holds no tiles. Export it again.")
        self._tile_px = self._decoded(first[0]).width
        self._rows_from_top = stated.get("scheme") == "xyz"
        self.credit = plain_credit(stated.get("attribution", ""))

    def read(self, frame: Frame) -> Picture | None:
        """What lies in the frame, about as fine as that needs; None if nothing does.

        Coarser zooms fill in where a finer one has no tile.
        """
        if not (found := frame.on_grid(_CRS, _WORLD)):
            return None
        left, top, right, bottom = np.clip(found[0], 0, 1).tolist()
        if left == right or top == bottom:
            return None
        # Pixels across the world: a power of two, so that each tile takes a whole number of them.
        wanted_px = min(1 / found[1], self._tile_px * 2 ** self._zooms[-1])
        world_px = 2 ** max(math.ceil(math.log2(wanted_px) - 0.1), 0)
        while (right - left) * (bottom - top) * world_px**2 > MOST_PIXELS:
            world_px //= 2
        left, top = (max(math.floor(x * world_px) - 2, 0) for x in (left, top))
        right, bottom = (min(math.ceil(x * world_px) + 2, world_px) for x in (right, bottom))
        finest = next((z for z in self._zooms if self._tile_px << z >= world_px), self._zooms[-1])
        canvas = Image.new("RGBA", (right - left, bottom - top))
        with self._open() as tiles:
            for zoom in (z for z in reversed(self._zooms) if z <= finest):
                layer = self._layer(tiles, zoom, (left, top, right, bottom), world_px)
                canvas = Image.alpha_composite(layer, canvas)
                if canvas.getchannel("A").getextrema()[0] == 255:
                    break
        if not canvas.getbbox():
            return None
        placed = part_of(_WORLD, (left / world_px, top / world_px), (1 / world_px, 1 / world_px))
        return Picture(np.array(canvas), _CRS, placed)

    def reaches(self, frame: Frame) -> bool:
        """Whether a tile of the coarsest zoom lies in the frame."""
        if not (found := frame.on_grid(_CRS, _WORLD)):
            return False
        asked = self._range(self._zooms[0], np.clip(found[0], 0, 1).tolist())
        with self._open() as tiles:
            return bool(tiles.execute(f"SELECT 1 FROM tiles WHERE {_IN_RANGE}", asked).fetchone())

    def _range(self, zoom: int, shares: list[float]) -> list[int]:
        """For `_IN_RANGE`, of a box whose edges are so far across and down the world."""
        left, top, right, bottom = (int(x * 2**zoom) for x in shares)
        rows = [top, bottom] if self._rows_from_top else [2**zoom - 1 - x for x in (bottom, top)]
        return [zoom, left, right, *rows]

    def _layer(
        self, tiles: sqlite3.Connection, zoom: int, box: Extent, world_px: int
    ) -> Image.Image:
        """The tiles of one zoom, in a box of a world so many pixels wide."""
        left, top, right, bottom = map(int, box)
        side, last = world_px / 2**zoom, 2**zoom - 1
        shares = [x / world_px for x in (left, top, right - 1e-3, bottom - 1e-3)]
        asked = [*self._range(zoom, shares), MOST_TILES + 1]
        listed = tiles.execute(f"SELECT 1 FROM tiles WHERE {_IN_RANGE} LIMIT ?", asked)
        if len(listed.fetchall()) > MOST_TILES:
            raise InputError(self._refusal)
        layer = Image.new("RGBA", (right - left, bottom - top))
        chosen = "CAST(tile_column AS INTEGER), CAST(tile_row AS INTEGER), tile_data"
        query = f"SELECT {chosen} FROM tiles WHERE {_IN_RANGE} LIMIT ?"
        for column, row, content in tiles.execute(query, asked):
            x, y = column * side, (row if self._rows_from_top else last - row) * side
            x0, y0 = max(round(x), left), max(round(y), top)
            x1, y1 = min(round(x + side), right), min(round(y + side), bottom)
            if x0 < x1 and y0 < y1:
                tile = self._decoded(content)
                part = np.clip([x0 - x, y0 - y, x1 - x, y1 - y], 0, side) * tile.width / side
                piece = tile.resize((x1 - x0, y1 - y0), Image.Resampling.BILINEAR, tuple(part))
                layer.paste(piece, (x0 - left, y0 - top))
        return layer

    def _decoded(self, content: bytes) -> Image.Image:
        try:
            with Image.open(io.BytesIO(content), formats=["PNG", "JPEG", "WEBP"]) as tile:
                if tile.width != tile.height or tile.width > _LARGEST_TILE_PX:
                    raise ValueError(tile.size)
                return tile.convert("RGBA")
        except (OSError, ValueError, TypeError, SyntaxError, Image.DecompressionBombError) as error:
            raise InputError(
                f"{self.path}: a tile is damaged, or no square PNG, JPEG or WebP picture of up to "
                f"{_LARGEST_TILE_PX} pixels. Export it again."
            ) from error

    @contextmanager
    def _open(self) -> Iterator[sqlite3.Connection]:
        address = f"{self.path.absolute().as_uri()}?mode=ro&immutable=1"
        checks = itertools.count()
        try:
            with closing(sqlite3.connect(address, uri=True)) as tiles:
                tiles.setlimit(sqlite3.SQLITE_LIMIT_LENGTH, _LARGEST_TILE_BYTES)
                tiles.execute("PRAGMA trusted_schema = OFF")
                tiles.set_authorizer(_only_reading)
                tiles.set_progress_handler(
                    lambda: next(checks) * _STEPS_A_CHECK > _MOST_STEPS, _STEPS_A_CHECK
                )
                yield tiles
        except (sqlite3.Error, UnicodeError) as error:
            raise InputError(
                f"{self.path}: is damaged, or no MBTiles file with an index on its tiles. "
                "Download or export it again. Make a GeoPackage a GeoTIFF, with gdal_translate."
            ) from error


def _only_reading(action: int, table: str | None, name: str | None, *_: str | None) -> int:
    is_plain = action in (sqlite3.SQLITE_SELECT, sqlite3.SQLITE_READ)
    is_harmless = action == sqlite3.SQLITE_FUNCTION and name in _FUNCTIONS
    return sqlite3.SQLITE_OK if is_plain or is_harmless else sqlite3.SQLITE_DENY


def _metadata(tiles: sqlite3.Connection) -> dict[str, str]:
    if not tiles.execute("SELECT 1 FROM sqlite_master WHERE name = 'metadata'").fetchone():
        return {}
    wanted = "name IN ('format', 'scheme', 'attribution')"
    rows = tiles.execute(f"SELECT name, value FROM metadata WHERE {wanted} LIMIT 10")
    return {name: value for name, value in rows if isinstance(value, str)}
