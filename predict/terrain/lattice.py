"""Where a raster's pixels lie, in a coordinate system that needs no other file."""

import re
from dataclasses import dataclass
from functools import lru_cache

import pyproj

from predict.errors import PredictionError

DEGREE_M = 111_200.0

_NAMES_A_FILE = re.compile(r"PARAMETERFILE|PROJ-based|(grids|init|file|model)\s*=", re.IGNORECASE)


@dataclass(frozen=True)
class Lattice:
    """The pixel centres that tiles may share: column c is at x = (c + `x_phase`) × `x_step`."""

    crs: str
    """As WKT; empty for WGS 84 longitude and latitude."""
    x_step: float
    y_step: float
    x_phase: float
    y_phase: float

    @property
    def step_m(self) -> float:
        """The distance between rows, roughly."""
        if not self.crs or (crs := pyproj.CRS(self.crs)).is_geographic:
            return abs(self.y_step) * DEGREE_M
        return abs(self.y_step) * float(crs.axis_info[0].unit_conversion_factor)


@lru_cache(maxsize=64)
def horizontal_part(definition: str) -> tuple[str, float]:
    """A system as `Lattice.crs` has it, and the metres in its unit of height."""
    if _NAMES_A_FILE.search(definition):
        raise PredictionError("not a plain coordinate system")
    crs, unit_m = pyproj.CRS(definition), 1.0
    if crs.is_compound:
        crs, vertical = crs.sub_crs_list[:2]
        unit_m = vertical.axis_info[0].unit_conversion_factor
    crs = crs.to_2d()
    if _NAMES_A_FILE.search(crs.to_wkt()) or not (crs.is_geographic or crs.is_projected):
        raise PredictionError("not a plain coordinate system")
    if crs.equals("EPSG:4326", ignore_axis_order=True):
        return "", unit_m
    from_wgs84(crs.to_wkt())
    return crs.to_wkt(), unit_m


@lru_cache(maxsize=64)
def from_wgs84(crs: str) -> pyproj.Transformer:
    pyproj.network.set_network_enabled(False)
    return pyproj.Transformer.from_crs("EPSG:4326", crs, always_xy=True)
