"""The fields that take a case's files."""

from collections.abc import Collection
from pathlib import PurePosixPath
from typing import Any

from django import forms

from analyzer.case.gis.files import COMPANIONS, SUFFIXES
from analyzer.web.pages.forms.base import FilesField
from analyzer.web.storage.files import safe_name

GIS_FORMATS = "A shapefile (all its files, or zipped), GeoPackage, KML, KMZ or GeoJSON."

_RASTERS = (".tif", ".tiff", ".hgt", ".asc", ".prj", ".zip", ".gz")
_NOT_READ = (".sbn", ".sbx", ".qix", ".qpj", ".qmd", ".xml")
"""Indexes and metadata that a GIS leaves beside a shapefile."""


def file_field(label: str, hint: str = "") -> forms.FileField:
    return forms.FileField(label=label, help_text=hint, required=False)


def rasters_field(label: str, hint: str) -> FilesField:
    field = FilesField(label=label, help_text=hint, required=False, validators=[_is_raster])
    field.widget.attrs["accept"] = ",".join(_RASTERS)
    return field


def base_map_field(label: str, hint: str) -> forms.FileField:
    field = file_field(label, hint)
    field.widget.attrs["accept"] = ".tif,.tiff,.mbtiles"
    return field


def _is_raster(file: Any) -> None:
    """No virtual raster, which could name other files or a server."""
    if not _is_one_of(file, _RASTERS):
        raise forms.ValidationError(
            f"{file.name} is no GeoTIFF, .hgt file or ASCII grid. Convert it to a GeoTIFF."
        )


class GisField(FilesField):
    """One GIS file, and after it those that are read with it."""

    def __init__(self, label: str, hint: str, suffixes: Collection[str] = SUFFIXES) -> None:
        super().__init__(label=label, help_text=hint, required=False)
        self.widget.attrs["accept"] = ",".join([*suffixes, *COMPANIONS])

    def clean(self, data: Any, initial: Any = None) -> list[Any]:
        if not data:
            return []
        files = super().clean([x for x in data if not _is_one_of(x, _NOT_READ)] or data)
        companions = [x for x in files if _is_one_of(x, COMPANIONS)]
        mains = [x for x in files if x not in companions]
        if len(mains) > 1:
            raise forms.ValidationError(
                f"{mains[0].name} and {mains[1].name} are separate files. Give one, or one zip."
            )
        for file in companions:
            own = PurePosixPath(file.name).with_suffix(".shp").name
            if not mains or mains[0].name.casefold() != own.casefold():
                raise forms.ValidationError(
                    f"{file.name} is part of the shapefile {own}. Choose all its files at once."
                )
        return [*mains, *companions]


def gis_names(files: list[Any]) -> list[str]:
    """For the case folder. A shapefile's files are found by their one stem."""
    main = PurePosixPath(safe_name(files[0].name))
    return [main.name, *(main.stem + PurePosixPath(x.name).suffix.lower() for x in files[1:])]


def _is_one_of(file: Any, suffixes: Collection[str]) -> bool:
    return PurePosixPath(file.name).suffix.lower() in suffixes
