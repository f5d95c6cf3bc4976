"""Shapefiles and GeoPackages, through pyogrio.

GDAL picks a driver by what a file holds, and some drivers open whatever the file names. So it
sees only a copy, alone in a folder, that begins as the expected format does.
"""

import shutil
import sqlite3
import struct
import warnings
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any

import numpy as np
import shapely

from analyzer.case.gis.crs import MAX_POINTS, System, refuse_named_files
from analyzer.case.gis.feature import Box, Feature, Sieve
from analyzer.case.gis.files import MAX_BYTES, files_of
from analyzer.errors import InputError
from analyzer.scratch import scratch_folder

MAX_FEATURES = 200_000
MAX_SIFTED = 1_000_000
_BATCH = 20_000
_MAX_LAYERS = 100
_MAX_PRJ_BYTES = 100_000
_SHAPEFILE_START, _SQLITE_START = b"\0\0\x27\x0a", b"SQLite format 3\0"


class NoGisExtraError(InputError):
    """The file may be sound, but this installation cannot read it."""


def read_shapefile(
    path: Path, place: str, within: Box | None, sieve: Sieve | None
) -> list[Feature]:
    _check_start(path, _SHAPEFILE_START, place, "a shapefile")
    files = {x.suffix.lower(): x for x in files_of(path)}
    stem = Path(place).stem
    if ".prj" not in files:
        raise InputError(
            f"{place}: {stem}.prj is missing, so its coordinate system is unknown. Put that file "
            "beside it, or assign the system in a GIS and export it again."
        )
    if ".shx" not in files:
        raise InputError(
            f"{place}: {stem}.shx is missing. Put all the shapefile's files beside it."
        )
    with files[".prj"].open("rb") as file:
        definition = file.read(_MAX_PRJ_BYTES + 1)
    if len(definition) > _MAX_PRJ_BYTES:
        raise InputError(f"{place}: {stem}.prj is no coordinate system. Export it again.")
    refuse_named_files(definition.decode("latin-1"), place)
    return [x._replace(layer=stem) for x in _read(path, place, within, sieve)]


def read_geopackage(
    path: Path, place: str, within: Box | None, sieve: Sieve | None
) -> list[Feature]:
    _check_start(path, _SQLITE_START, place, "a GeoPackage")
    journal = path.with_name(f"{path.name}-wal")
    if journal.is_file() and journal.stat().st_size:
        raise InputError(
            f"{place}: has changes that are still in {journal.name}. Close it in the GIS first."
        )
    _refuse_queries(path, place)
    return _read(path, place, within, sieve)


def _check_start(path: Path, start: bytes, place: str, kind: str) -> None:
    with path.open("rb") as file:
        if file.read(len(start)) != start:
            raise InputError(f"{place}: is not {kind}, whatever its name. Export it again.")


def _refuse_queries(path: Path, place: str) -> None:
    """A view can run for ever, and a virtual table can open another file."""
    try:
        uri = f"{path.resolve().as_uri()}?immutable=1"
        with closing(sqlite3.connect(uri, uri=True)) as database:
            database.set_progress_handler(lambda: True, 1_000_000)
            computed = database.execute(
                "SELECT lower(name), sql FROM sqlite_master "
                "WHERE type != 'trigger' AND NOT coalesce(rootpage, 0)"
            ).fetchall()
            listed = database.execute(
                "SELECT lower(table_name) FROM gpkg_contents "
                "UNION SELECT lower(table_name) FROM gpkg_geometry_columns"
            ).fetchall()
    except sqlite3.Error as error:
        raise InputError(
            f"{place}: is damaged, or is no GeoPackage of shapes. Export it again."
        ) from error
    for name, sql in computed:
        is_index = str(sql).lower().endswith(" using rtree(id, minx, maxx, miny, maxy)")
        is_index &= str(sql).lower().startswith("create virtual") and str(sql).count("(") == 1
        if not is_index and ((name,) in listed or str(name).startswith(("gpkg", "rtree"))):
            raise InputError(
                f"{place}: {name!r:.60} is a query, and only stored tables are read. "
                "Export the layer to a new GeoPackage."
            )


def need_pyogrio(place: str, what: str, instead: str) -> None:
    try:
        import pyogrio  # noqa: F401
    except ImportError as error:
        raise NoGisExtraError(
            f'{place}: {what} need the extra `gis`. Run: pip install "borderfield[gis]". '
            f"{instead} read without it."
        ) from error


@contextmanager
def reading(copy: Path, place: str, cure: str) -> Iterator[None]:
    """Where GDAL's errors become the one that a user reads."""
    from pyogrio.errors import DataLayerError, DataSourceError

    faults = (DataSourceError, DataLayerError, ValueError, LookupError, OSError)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # on measures, curves and versions
        try:
            yield
        except (*faults, shapely.errors.ShapelyError) as error:
            cause = str(error).replace(str(copy), Path(place).name)
            raise InputError(f"{place}: is damaged ({cause!r:.150}). {cure}") from error


def _read(path: Path, place: str, within: Box | None, sieve: Sieve | None) -> list[Feature]:
    need_pyogrio(place, "shapefiles and GeoPackages", "GeoJSON and KML are")
    import pyogrio

    if sum(x.stat().st_size for x in files_of(path)) > MAX_BYTES:
        raise _too_much(place)
    with scratch_folder() as scratch:
        copy, *_ = (shutil.copyfile(x, scratch / f"copy{x.suffix.lower()}") for x in files_of(path))
        with reading(copy, place, "Export it again."):
            layers = [name for name, kind in pyogrio.list_layers(copy) if kind]
            if len(layers) > _MAX_LAYERS:
                raise _too_much(place)
            if copy.suffix == ".shp" and _is_cut_off(copy):
                raise ValueError("it is cut off")
            if sieve is None:
                return [x for layer in layers for x in _layer(copy, layer, place, within)]
            if (table := copy.with_suffix(".dbf")).exists() and _lacks_rows(table):
                raise ValueError("its .dbf is cut off")
            found = []
            for layer in filter(sieve.takes_layer, layers):
                about = pyogrio.read_info(copy, layer=layer)
                system = _system(about["crs"], place)
                found += sifted(copy, layer, list(about["fields"]), system, place, sieve)
            return found


def sifted(
    path: Path,
    layer: str,
    fields: list[str],
    system: System,
    place: str,
    sieve: Sieve,
    **options: str,
) -> list[Feature]:
    """One pass over a layer that has these `fields`, of which only a batch is held at a time."""
    import pyogrio.raw

    tests = [
        f"{name} IN ({', '.join(map(repr, sieve.values[name]))})"
        for name in fields
        if name in sieve.values
    ]
    if not tests:
        return []
    found: list[Feature] = []
    points = 0
    with pyogrio.raw.open_arrow(
        path,
        layer=layer,
        columns=[name for name in fields if name in sieve.values or name in sieve.columns],
        where=" OR ".join(tests),
        bbox=system.box(sieve.area.bounds),
        batch_size=_BATCH,
        use_pyarrow=True,
        **options,
    ) as (about, batches):
        geometry = about["geometry_name"] or "wkb_geometry"
        for batch in batches:
            stored = batch[geometry].to_numpy(zero_copy_only=False)
            shapes = system.to_degrees(shapely.force_2d(shapely.from_wkb(stored)))
            rows = np.flatnonzero(shapely.intersects(sieve.area, shapes))
            properties = batch.drop_columns(geometry).take(rows).to_pylist()
            found += [Feature(*x, layer) for x in zip(properties, shapes[rows], strict=True)]
            points += shapely.get_num_coordinates(shapes[rows]).sum()
            if len(found) > MAX_SIFTED or points > 3 * MAX_POINTS:
                raise _too_much(place)
    return found


def _system(definition: str | None, place: str) -> System:
    if not definition or "undefined" in definition[:40].lower():
        raise InputError(
            f"{place}: states no coordinate system. Assign it in a GIS, and export it again."
        )
    return System(definition, place)


def _layer(path: Path, layer: str, place: str, within: Box | None) -> list[Feature]:
    import pyogrio.raw

    system = _system(pyogrio.read_info(path, layer=layer)["crs"], place)
    about, _, stored, columns = pyogrio.raw.read(
        path,
        layer=layer,
        force_2d=True,
        bbox=system.box(within) if within else None,
        max_features=MAX_FEATURES + 1,
        datetime_as_string=True,
    )
    if len(stored) > MAX_FEATURES or sum(len(x) for x in stored if x) > 16 * MAX_POINTS:
        raise _too_much(place)
    shapes: Any = system.to_degrees(shapely.from_wkb(stored))
    values = {name: x.tolist() for name, x in zip(about["fields"], columns, strict=True)}
    return [
        Feature({name: column[row] for name, column in values.items()}, shapes[row], layer)
        for row in np.flatnonzero(shapely.get_num_coordinates(shapes))
    ]


def _is_cut_off(shapefile: Path) -> bool:
    """GDAL would give the lost shapes as empty ones. The header states the size in 16-bit words."""
    with shapefile.open("rb") as file:
        return 2 * int.from_bytes(file.read(28)[24:]) > shapefile.stat().st_size


def _lacks_rows(dbf: Path) -> bool:
    """The header states how many there are, its own size and a row's."""
    with dbf.open("rb") as file:
        rows, header_bytes, row_bytes = struct.unpack("<4xIHH", file.read(12).ljust(12, b"\xff"))
    return header_bytes + rows * row_bytes > dbf.stat().st_size


def _too_much(place: str) -> InputError:
    return InputError(f"{place}: is too large. Export only the layer and the area that are needed.")
