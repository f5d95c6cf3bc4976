"""The part of a raster that was sampled, written so that it gives the same samples again."""

from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path

import numpy as np
import rasterio

from predict.arrays import Floats, Integers
from predict.terrain import copernicus
from predict.terrain.geotiff import create_geotiff
from predict.terrain.raster import Mosaic, Raster, block_corner, block_key
from predict.terrain.sampling import BLOCK
from predict.terrain.source import Source
from predict.terrain.tile import Tile

_PATCH = 8  # pixels are kept in squares this wide
_PATCHES = BLOCK // _PATCH
_FILE_PIXELS = 16 * BLOCK


class RecordingRaster(Raster):
    def __init__(self, tiles: Sequence[Tile], *, nearest: bool = False) -> None:
        super().__init__(tiles, nearest=nearest)
        self._patches: dict[Mosaic, dict[int, set[int]]] = defaultdict(lambda: defaultdict(set))
        """The patches sampled in each block of each mosaic."""

    def _add(self, mosaic: Mosaic, x: Floats, y: Floats, total: Floats, weight: Floats) -> None:
        x_step, y_step, x_phase, y_phase, left, right, top, bottom = mosaic.frame
        column, row = x / x_step - x_phase, y / y_step - y_phase
        within = (left < column) & (column < right) & (top < row) & (row < bottom)
        column, row = column[within], row[within]
        patches = []
        for down, across in ((-1.1, -1.1), (-1.1, 1.1), (1.1, -1.1), (1.1, 1.1)):
            corner = np.floor((row + down) / _PATCH) + 1j * np.floor((column + across) / _PATCH)
            patches.append(corner[corner != np.append(np.nan, corner[:-1])])
        for patch in np.unique(np.concatenate(patches)).tolist():
            (block_row, r), (block_column, c) = (
                divmod(int(index), _PATCHES) for index in (patch.real, patch.imag)
            )
            self._patches[mosaic][block_key(block_row, block_column)].add(r * _PATCHES + c)
        super()._add(mosaic, x, y, total, weight)

    def write(self, folder: Path, stem: str) -> list[Path]:
        """Write GeoTIFFs, at least one, and return them in order of preference."""
        paths: list[Path] = []
        for mosaic in self.mosaics:
            keys_by_file = defaultdict(list)
            for key in sorted(self._patches[mosaic]):
                if len(mosaic.tiles_in(key)):
                    keys_by_file[tuple(at // _FILE_PIXELS for at in block_corner(key))].append(key)
            read = [tile.source for tile in mosaic.tiles if tile.path in self.files_read]
            mark = f"-{copernicus.PREFIX}" if any(map(copernicus.is_copernicus, read)) else ""
            for keys in keys_by_file.values():
                paths.append(folder / f"{stem}-{len(paths) + 1:03d}{mark}.tif")
                self._write_file(paths[-1], mosaic, keys)
        if not paths:  # as for paths wholly at sea, which are not the same as a smooth earth
            first = self.mosaics[0].tiles[0]
            paths.append(folder / f"{stem}-001.tif")
            key = block_key(first.row // BLOCK, first.column // BLOCK)
            self._write_file(paths[0], self.mosaics[0], [key])
        return paths

    def _write_file(self, path: Path, mosaic: Mosaic, keys: list[int]) -> None:
        lattice = mosaic.lattice
        corners: Integers = np.array([block_corner(key) for key in keys])
        top, left = corners.min(axis=0).tolist()
        height, width = (np.ptp(corners, axis=0) + BLOCK).tolist()
        west = (left + lattice.x_phase - 0.5) * lattice.x_step
        north = (top + lattice.y_phase - 0.5) * lattice.y_step
        blocks = {key: np.empty((BLOCK + 1, BLOCK + 1), np.float32) for key in keys}
        mosaic.read(blocks)
        path.parent.mkdir(parents=True, exist_ok=True)
        with create_geotiff(
            path,
            (1, height, width),
            lattice.crs or "EPSG:4326",
            rasterio.Affine(lattice.x_step, 0, west, 0, lattice.y_step, north),
        ) as file:
            file.units = ("m",)  # a few patches of low ground could pass for a mask
            if copernicus.is_copernicus(Source(path)):
                file.update_tags(TIFFTAG_COPYRIGHT=". ".join(copernicus.CREDITS))
            for key, (row, column) in zip(keys, (corners - (top, left)).tolist(), strict=True):
                kept = np.isin(np.arange(_PATCHES**2), list(self._patches[mosaic][key]))
                kept = kept.reshape(_PATCHES, -1).repeat(_PATCH, axis=0).repeat(_PATCH, axis=1)
                window = (row, row + BLOCK), (column, column + BLOCK)
                file.write(np.where(kept, blocks[key][:-1, :-1], np.nan), 1, window=window)
