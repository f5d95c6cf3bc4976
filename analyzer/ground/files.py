"""The files of terrain, clutter and land cover that a case names."""

import glob
import os
from pathlib import Path, PurePosixPath

from analyzer import cures
from analyzer.case.case import Case
from analyzer.errors import InputError
from analyzer.ground.errors import as_input_error
from analyzer.lists import and_more
from predict.terrain.not_heights import ADVICE, NotHeightsError, other_format
from predict.terrain.source import Source, sources_in
from predict.terrain.tile import SUFFIXES, Tile, open_tile

MAX_FILES = 50_000

_MOST_NAMED = 5
_WORLDCOVER_COMPANION = "_InputQuality.tif"


def open_tiles(case: Case, names: list[str], key: str, warnings: list[str]) -> list[Tile]:
    """The tiles of each name in turn, and within a name the finest first.

    `warnings` gains what lies among them and gives no heights.
    """
    place, tiles = f"{case.path}: {key}", []
    for name in names:
        with as_input_error():
            found, refusals = _tiles(case, name, place, ground=key == "terrain")
        causes = " ".join(refusals[:_MOST_NAMED]) + and_more(len(refusals) - _MOST_NAMED)
        if not found:
            absent = f"{name} holds no GeoTIFF, .hgt or .asc file, packed or not."
            hint = f" {cures.ADD_TERRAIN()}" * (key == "terrain")
            raise InputError(causes or f"{place}: {absent}{hint}")
        if refusals:
            warnings.append(f"Not taken as {key.split('.')[-1].replace('_', ' ')}: {causes}")
        steps_m = {lattice: lattice.step_m for lattice in {tile.lattice for tile in found}}
        order = {lattice: (step_m, repr(lattice)) for lattice, step_m in steps_m.items()}
        tiles += sorted(found, key=lambda tile: (order[tile.lattice], tile.source))
    return list(dict.fromkeys(tiles))


def _tiles(case: Case, name: str, place: str, *, ground: bool) -> tuple[list[Tile], list[str]]:
    """The tiles under one name, and why each other raster there is none."""
    try:
        paths, is_named = _paths(case, name, place)
    except InputError as error:
        raise InputError(f"{error} {cures.ADD_TERRAIN()}" if ground else str(error)) from error
    tiles, refusals = [], []
    for path in paths:
        sources = sources_in(path)
        for source in sources:
            if source.name.endswith(_WORLDCOVER_COMPANION) and not ground:
                continue
            if not (_is_raster(source) or (is_named and not source.member)):
                continue
            try:
                prj = _prj(case, source, sources, place) if source.suffix == ".asc" else None
                tiles.append(open_tile(source, prj=prj, ground=ground))
            except NotHeightsError as error:
                cause = str(error).replace(str(path), case.folder.name(path), 1)
                cause = cause.removesuffix(ADVICE)
                is_cover = place.endswith("land_cover")
                refusals.append(cause.replace("not heights", "not classes") if is_cover else cause)
    return tiles, refusals


def _prj(case: Case, grid: Source, packed_with: list[Source], place: str) -> Source | None:
    """The file beside an ASCII grid that names its coordinate system."""
    if grid.member:
        wanted = str(PurePosixPath(grid.member).with_suffix(".prj")).lower()
        if inside := [x for x in packed_with if x.member.lower() == wanted]:
            return inside[0]
    beside = (grid.path.with_name(f"{Path(grid.name).stem}.{x}") for x in ("prj", "PRJ"))
    path = next((path for path in beside if path.is_file()), None)
    return Source(case.folder.inside(path, place)) if path else None


def download_folder(case: Case) -> Path:
    """The first folder that `terrain` names inside the case, whether or not it exists yet."""
    root = case.folder.root
    folder = next((path for path in _folders(case) if _is_within(path, root)), root / "terrain")
    if not _is_within(folder, root):
        raise InputError(f"{folder}: leads out of the case. To download there, give it with --out.")
    return folder


def is_named_terrain(case: Case, folder: Path) -> bool:
    return any(_is_within(folder, named) for named in _folders(case))


def _folders(case: Case) -> list[Path]:
    names = [name.replace("\\", "/") for name in case.settings.terrain if "\0" not in name]
    plain = [name for name in names if not (_is_elevation(Path(name).name) or glob.has_magic(name))]
    return [case.folder.root / name for name in plain]


def _is_within(path: Path, folder: Path) -> bool:
    return Path(os.path.realpath(path)).is_relative_to(os.path.realpath(folder))


def _paths(case: Case, name: str, place: str) -> tuple[list[Path], bool]:
    """Those that match a pattern, or lie in a folder or below it; or the one that is named."""
    if glob.has_magic(name) and not os.path.isdir(case.folder.root / name):  # noqa: PTH112
        return [path for path in case.folder.files(name, place) if _is_elevation(path.name)], False
    if not (top := case.folder.path(name, place)).is_dir():
        return [case.folder.file(name, place)], True
    paths = []
    for folder, inner, files in os.walk(top):
        inner[:] = sorted(name for name in inner if not name.startswith("."))
        below = Path(name) / Path(folder).relative_to(top)
        names = sorted(filter(_is_elevation, files))
        paths += [case.folder.file(str(below / file), place) for file in names]
        if len(paths) > MAX_FILES:
            raise InputError(f"{place}: {name} holds over {MAX_FILES:,} files. Name fewer.")
    return paths, False


def _is_elevation(name: str) -> bool:
    """Whether a file of that name may hold heights, in any format."""
    return _is_raster(Source(Path(name)))


def _is_raster(source: Source) -> bool:
    is_known = source.suffix in SUFFIXES or other_format(source) is not None
    return is_known and not source.name.startswith(".")
