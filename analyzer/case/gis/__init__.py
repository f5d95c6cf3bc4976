"""The shapes in a GIS file, in longitude and latitude. One module reads each format.

A file may come from a stranger: reading it opens only `files_of` it, and no connection.
"""

from pathlib import Path

from analyzer.case.gis.feature import Box, Feature, Sieve
from analyzer.case.gis.files import SUFFIXES, files_of, unpacked
from analyzer.errors import InputError

__all__ = ["SUFFIXES", "Feature", "Sieve", "files_of", "read_features"]


def read_features(
    path: Path,
    *,
    within: Box | None = None,
    sieve: Sieve | None = None,
    warnings: list[str] | None = None,
) -> list[Feature]:
    """Those of every layer, in the file's order, in WGS 84 and without heights.

    `within` (west, south, east, north) leaves out what lies wholly outside it. It cuts nothing.
    With `warnings`, a faulty shape of GeoJSON is left out and told there. Without, it is an error.
    """
    import shapely

    from analyzer.case.gis import geojson, kml, ogr

    features: list[Feature] = []
    try:
        with unpacked(path, sieve.takes_layer if sieve else bool) as files:
            for file, place in files:
                match file.suffix.lower():
                    case ".shp":
                        features += ogr.read_shapefile(file, place, within, sieve)
                    case ".gpkg":
                        features += ogr.read_geopackage(file, place, within, sieve)
                    case ".kml":
                        features += kml.read(file, place)
                    case _:
                        features += geojson.read(file, place, warnings)
    except OSError as error:
        raise InputError(f"{path}: cannot be read ({error.strerror}). Check the path.") from error
    if within is None:
        return features
    box = shapely.box(*within)
    return [x for x in features if box.intersects(x.geometry.envelope)]
