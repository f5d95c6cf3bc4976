"""Made-up base maps, terrain and roads about the straight border of `tests.cases`."""

import io
import json
import math
import sqlite3
from contextlib import closing

import numpy as np
import pyproj
import rasterio
from PIL import Image

from tests.cases import position

RED, BLUE = (200, 0, 0), (0, 0, 200)
MIDDLE = 11.5, 59.01
"""A base map is red to the north-west of this point, and blue elsewhere."""


def is_red(lon, lat):
    return (lon < MIDDLE[0]) & (lat > MIDDLE[1])


def write_tiff(path, bands, crs, transform, tags=None, palette=None, **options):
    count, height, width = bands.shape
    shape = {"count": count, "height": height, "width": width, "dtype": bands.dtype}
    with rasterio.open(path, "w", "GTiff", crs=crs, transform=transform, **shape, **options) as x:
        x.write(bands)
        x.update_tags(**tags or {})
        if palette:
            x.write_colormap(1, palette)
    return path


def base_map(path, kind="rgb", crs="EPSG:25833", step=50.0, size=400, **options):
    to_crs = pyproj.Transformer.from_crs("EPSG:4326", crs, always_xy=True)
    x, y = to_crs.transform(*MIDDLE)
    offsets = (np.arange(size) + 0.5 - size / 2) * step
    red = is_red(*to_crs.transform(*np.meshgrid(x + offsets, y - offsets), direction="INVERSE"))
    colours = np.where(red, np.reshape(RED, (3, 1, 1)), np.reshape(BLUE, (3, 1, 1)))
    bands = {
        "rgb": colours,
        "rgba": np.vstack([colours, [255 * red]]),
        "grey": colours[:1],
        "palette": red[None],
    }[kind].astype(np.uint8)
    options |= {"palette": {0: BLUE, 1: RED}} if kind == "palette" else {}
    transform = rasterio.Affine(step, 0, x - size / 2 * step, 0, -step, y + size / 2 * step)
    return write_tiff(path, bands, crs, transform, **options)


def mbtiles(path, form="PNG", zooms=(11,), content=None, **metadata):
    """Three tiles by three of each zoom, by the formulas of OpenStreetMap's wiki."""
    with closing(sqlite3.connect(path)) as file, file:
        file.execute("CREATE TABLE metadata (name, value)")
        file.execute("CREATE TABLE tiles (zoom_level, tile_column, tile_row, tile_data)")
        file.executemany("INSERT INTO metadata VALUES (?, ?)", metadata.items())
        for zoom in zooms:
            n = 2**zoom
            x = int((MIDDLE[0] + 180) / 360 * n)
            y = int((1 - math.asinh(math.tan(math.radians(MIDDLE[1]))) / math.pi) / 2 * n)
            for column, row in np.mgrid[x - 1 : x + 2, y - 1 : y + 2].reshape(2, -1).T.tolist():
                across, down = np.meshgrid(*[(np.arange(256) + 0.5) / 256] * 2)
                lat = np.degrees(np.arctan(np.sinh(np.pi * (1 - 2 * (row + down) / n))))
                red = is_red((column + across) / n * 360 - 180, lat)
                picture = Image.fromarray(np.where(red[..., None], RED, BLUE).astype(np.uint8))
                picture.save(tile := io.BytesIO(), form)
                values = zoom, column, n - 1 - row, content or tile.getvalue()
                file.execute("INSERT INTO tiles VALUES (?, ?, ?, ?)", values)
    return path


def terrain(path, heights_m, west=11.4, north=59.06, step=0.001, **options):
    transform = rasterio.Affine(step, 0, west, 0, -step, north)
    return write_tiff(path, np.float32([heights_m]), "EPSG:4326", transform, **options)


def road(along_m, inside_m, highway="primary", **tags):
    lat, lon = position(np.array(along_m), np.array(inside_m))
    line = {"type": "LineString", "coordinates": np.column_stack([lon, lat]).tolist()}
    return {"type": "Feature", "properties": {"highway": highway, **tags}, "geometry": line}


def village(name, along_m, inside_m, kind="village"):
    lat, lon = position(along_m, inside_m)
    point = {"type": "Point", "coordinates": [float(lon), float(lat)]}
    return {"type": "Feature", "properties": {"place": kind, "name": name}, "geometry": point}


def roads(path, *features):
    """With a road under the drives of `tests.cases`."""
    own = road([0, 1100, 9000], [50, 50, 50], name="Grenseveien", ref="22")
    path.write_text(json.dumps({"type": "FeatureCollection", "features": [own, *features]}))
    return path
