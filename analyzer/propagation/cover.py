"""What stands on a case's ground: clutter from files of heights, from land cover, or neither."""

import re
from collections import defaultdict
from pathlib import Path

import numpy as np

from analyzer import cures
from analyzer.case.case import Case
from analyzer.case.propagation import WORLDCOVER_M, WORLDCOVER_NAMES
from analyzer.errors import InputError
from analyzer.ground.errors import as_input_error
from analyzer.ground.files import open_tiles
from analyzer.lists import first_few
from predict.terrain.land_cover import LandCover
from predict.terrain.raster import Raster
from predict.terrain.tile import Tile, spread_windows

BUILT_UP_M = 15.0
"""The far end of the range, where nothing tells the cover. With it, `benchmarks/measured.py`
predicts no town too strong on average."""

_NO_CLUTTER_M = 40
_WORLDCOVER = re.compile(r"ESA_WorldCover_10m_(20\d\d)", re.IGNORECASE)


class Cover:
    def __init__(self, case: Case, raster: type[Raster], unread: list[str]) -> None:
        """`unread` gains what lies among the files and is none of them."""
        self._settings = settings = case.settings.propagation
        heights = open_tiles(case, settings.clutter, "propagation.clutter", unread)
        classes = open_tiles(case, settings.land_cover, "propagation.land_cover", unread)
        if mistaken := [tile.source.name for tile in heights if _holds_classes(tile)]:
            raise InputError(
                f"{case.path}: propagation.clutter: {mistaken[0]} holds classes, not heights. "
                + cures.NAME_AS_LAND_COVER()
            )
        self.clutter = raster(heights, nearest=True) if heights else None
        self.land_cover = (
            LandCover(raster(classes, nearest=True), settings.class_heights_m) if classes else None
        )

    @property
    def has_files(self) -> bool:
        return bool(self.clutter or self.land_cover)

    @property
    def is_given(self) -> bool:
        return self.has_files or bool(self._settings.clutter_m)

    @property
    def words(self) -> str:
        sources = ["heights from files"] * bool(self.clutter)
        sources += [f"by land cover, {self._table_words}"] * bool(self.land_cover)
        if height_m := self._settings.clutter_m:
            sources.append(f"{height_m:g} m on all {'other ' * bool(sources)}land")
        return "; then ".join(sources) or "none"

    @property
    def _table_words(self) -> str:
        """A class whose height was changed goes by its number, for the map may be another."""
        names = WORLDCOVER_NAMES if self._settings.has_worldcover_classes else {}
        by_height = defaultdict(list)
        for code, height_m in sorted(self._settings.class_heights_m.items()):
            is_named = code in names and height_m == WORLDCOVER_M[code]
            by_height[height_m].append(names[code] if is_named else f"class {code}")
        tall = [
            f"{height_m:g} m for {first_few(by_height[height_m], 12)}"
            for height_m in sorted(by_height, reverse=True)
            if height_m
        ]
        return "; ".join([*tall, *["0 m for the rest"] * (0 in by_height)])

    def paths(self) -> dict[str, set[Path]]:
        """The files that have been read, by role."""
        return {
            "clutter": self.clutter.files_read if self.clutter else set(),
            "land_cover": self.land_cover.classes.files_read if self.land_cover else set(),
        }

    def worldcover_years(self) -> list[str]:
        """Of the tiles that have been read, which are known by their names."""
        read = self.paths()["land_cover"]
        tiles = self.land_cover.classes.tiles if self.land_cover else ()
        return sorted({year for x in tiles if x.path in read for year in _worldcover_years(x)})

    def credits(self) -> list[str]:
        """In the words that ESA prescribes."""
        return [
            f"Land cover: © ESA WorldCover project {year} / Contains modified Copernicus Sentinel "
            f"data ({year}) processed by ESA WorldCover consortium, CC BY 4.0"
            for year in self.worldcover_years()
        ]


def worldcover_name(year: str) -> str:
    """What marks a file as WorldCover's."""
    return f"ESA_WorldCover_10m_{year}"


def _holds_classes(tile: Tile) -> bool:
    """WorldCover is known by its name, or by its values if some are too high for clutter."""
    with as_input_error():
        samples = np.concatenate([x.ravel() for x in tile.read(spread_windows(tile))])
    values = set(np.unique(samples[samples > 0]).tolist())
    is_legend = values <= set(WORLDCOVER_M) and max(values, default=0) >= _NO_CLUTTER_M
    return is_legend or bool(_worldcover_years(tile))


def _worldcover_years(tile: Tile) -> list[str]:
    return _WORLDCOVER.findall(tile.source.name)
