"""What lies among elevation files and is none: masks, maps of classes, and other formats."""

import re
from collections.abc import Iterable
from pathlib import PurePosixPath

import numpy as np
from numpy.typing import NDArray

from predict.errors import PredictionError
from predict.terrain.source import Source

ADVICE = " Give the elevation model itself."

_COMPANIONS = {
    "edm|flm|wbm|acm|src|msk|num|stk|qa": "a mask",
    "hem": "a map of the heights' errors",
    "ql": "a preview",
}
"""The ends of the names that Copernicus, ASTER and ALOS give the files beside a tile."""
_DERIVED = {
    "(?:water|land|sea|void)?mask": "a mask",
    "hillshade|shaded": "a shaded relief",
    "slope|aspect": "a map of slopes",
    "worldcover|landcover": "a map of land cover",
}
_OTHER_FORMATS = {
    ".las .laz": "a point cloud",
    ".xyz": "a list of points",
    ".vrt": "a virtual raster, which names other files",
    ".dt0 .dt1 .dt2": "a DTED file",
    ".img": "an Erdas Imagine file",
    ".dem": "a USGS DEM file",
    ".bil .flt .adf .grd": "a binary grid",
    ".nc .h5 .hdf": "a NetCDF or HDF file",
    ".gpkg": "a GeoPackage",
    ".jp2": "a JPEG 2000 file",
}
_ARCHIVES = (".7z", ".rar", ".tar", ".tgz", ".bz2", ".xz", ".zip", ".gz")
_MASK_VALUES = {0, 1, 2, 3, 255}
_COVER_CLASSES = {0, 10, 20, 30, 40, 50, 60, 70, 80, 90, 95, 100}
_LEAST_CLASSES = 4


class NotHeightsError(PredictionError):
    """A sound file that gives no heights. A folder's other files are still of use."""


def not_heights(source: Source, what: str) -> NotHeightsError:
    return NotHeightsError(f"{source}: is {what}, not heights.{ADVICE}")


def refuse_by_name(source: Source) -> None:
    words = re.split(r"[\W_]+", PurePosixPath(source.name).stem.lower())
    for ending, what in _COMPANIONS.items():
        if len(words) > 1 and re.fullmatch(ending, words[-1]):
            raise not_heights(source, what)
    # A word amid a name may be a place's or a remark, as in north_slope_dem.
    if not {"dem", "dtm", "dsm"} & set(words[-1:]):
        for word, what in _DERIVED.items():
            if any(re.fullmatch(word, x) for x in words[-1:] + [x for x in words if "cover" in x]):
                raise not_heights(source, what)
    if "AUXFILES" in (source.path.parent.name, PurePosixPath(source.member).parent.name):
        raise not_heights(source, "one of the masks that go with a tile")


def refuse_by_values(source: Source, samples: Iterable[NDArray[np.float32]]) -> None:
    """Real ground shows itself in the first sample, and the others are then not read."""
    found: set[float] = set()
    for sample in samples:
        found.update(np.unique(sample[np.isfinite(sample)])[:20].tolist())
        if not (found <= _MASK_VALUES or found <= _COVER_CLASSES):
            return
    if found <= _MASK_VALUES and found & {1, 2, 3, 255} and (len(found) > 1 or found == {1}):
        raise not_heights(source, f"a mask, with only the values {_listed(found)}")
    if len(found) >= _LEAST_CLASSES and found <= _COVER_CLASSES:
        raise not_heights(source, f"a map of classes, with only the values {_listed(found)}")


def other_format(source: Source) -> NotHeightsError | None:
    """The refusal for a file that may hold heights, in a format that is not read."""
    if source.suffix in _ARCHIVES:
        return NotHeightsError(f"{source}: this kind of archive is not read. Unpack it.")
    for suffixes, what in _OTHER_FORMATS.items():
        if source.suffix in suffixes.split():
            tool = "PDAL" if "cloud" in what else "gdal_translate"
            return NotHeightsError(
                f"{source}: is {what}, and is not read. Make it a GeoTIFF, as with {tool}."
            )
    return None


def _listed(values: set[float]) -> str:
    return ", ".join(f"{value:g}" for value in sorted(values))
