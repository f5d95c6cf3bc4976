"""The picture that a case lays under its maps: a GeoTIFF, or an MBTiles file of raster tiles.

It may come from a stranger, so reading one opens no other file and no connection, and is bounded.
"""

from pathlib import Path

from analyzer.case.case import Case
from analyzer.errors import InputError
from analyzer.ground.base_map.geotiff import GeoTiff
from analyzer.ground.base_map.mbtiles import MbTiles
from analyzer.ground.base_map.picture import Frame
from analyzer.ground.places import around

__all__ = ["GeoTiff", "base_map_of", "check_base_map", "warnings"]

BaseMap = GeoTiff | MbTiles

_GLANCE_PX = 256


def base_map_of(case: Case) -> BaseMap | None:
    """The case's base map, if it names one."""
    if not case.settings.base_map:
        return None
    return open_base_map(case.folder.file(case.settings.base_map, f"{case.path}: base_map"))


def warnings(case: Case) -> list[str]:
    """Why the case's base map is left out, or may be; empty if all is well."""
    try:
        check_base_map(case)
        advice = source.too_fine if (source := base_map_of(case)) else ""
    except InputError as error:
        return [f"The base map is left out. {error}"]
    return [f"The base map is left out of wide maps. {advice}"] * bool(advice)


def check_base_map(case: Case) -> None:
    """Raise `InputError` unless it can be drawn, and lies by the border."""
    if not (source := base_map_of(case)):
        return
    west, south, east, north = bounds = around(case.border.line.lat, case.border.line.lon)
    if not source.reaches(Frame("EPSG:4326", bounds, _GLANCE_PX, _GLANCE_PX)):
        raise InputError(
            f"{source.path}: shows nothing near the border, which lies in latitudes {south:.0f} to "
            f"{north:.0f} and longitudes {west:.0f} to {east:.0f}. Give a map of that area."
        )


def open_base_map(path: Path) -> BaseMap:
    """By its first bytes, whatever its name."""
    try:
        with path.open("rb") as file:
            head = file.read(16)
    except OSError as error:
        raise InputError(f"{path}: cannot be read. Check the file.") from error
    if head.startswith(b"SQLite format 3"):
        return MbTiles(path)
    if head.startswith((b"II*\0", b"MM\0*", b"II+\0", b"MM\0+")):
        return GeoTiff(path)
    raise InputError(
        f"{path}: is neither a GeoTIFF nor an MBTiles file. Export the map as one of those, as "
        "with QGIS or gdal_translate."
    )
