"""The part of a case's set-up that adds and removes its files."""

from collections.abc import Iterator
from pathlib import PurePosixPath
from typing import Any

from django import forms

from analyzer.ground import roads as extract
from analyzer.web.models import Attachment
from analyzer.web.pages.forms.base import EditForm, FilesField
from analyzer.web.pages.forms.case_files import (
    GIS_FORMATS,
    GisField,
    base_map_field,
    file_field,
    gis_names,
    rasters_field,
)
from analyzer.web.pages.forms.edits import stamp
from analyzer.web.storage.files import safe_name
from analyzer.web.storage.snapshot import ATTACHMENT_KEYS, COMPANION_ROLES, SEVERAL

ROLES = (*ATTACHMENT_KEYS, "pattern")


class AttachmentsForm(EditForm):
    """A field for each role."""

    attachments: list[Attachment]
    """Those that the case has."""

    border = GisField(
        "Your own border", f"In its place: lines, or both countries' polygons. {GIS_FORMATS}"
    )
    stations = file_field("Station list", "CSV or a workbook. Without it there is no prediction.")
    terrain = rasters_field(
        "Terrain",
        "GeoTIFF, .hgt, or .asc with its .prj; zipped or not. Without it the earth is smooth.",
    )
    roads = GisField(
        "Roads",
        "An OpenStreetMap extract of the area (.osm.pbf or .osm), or a GIS export of one. It names "
        "the roads of findings, and the plan follows them.",
        extract.SUFFIXES,
    )
    base_map = base_map_field(
        "Base map", "A GeoTIFF, or MBTiles with raster tiles. It is drawn under the maps."
    )
    remove = forms.MultipleChoiceField(
        label="Remove from the case", widget=forms.CheckboxSelectMultiple, required=False
    )

    pattern = FilesField(label="Antenna patterns", help_text="MSI or Planet.", required=False)
    pattern_folder = forms.CharField(
        label="Their folder in the station list",
        help_text="patterns, if the list says patterns/sector.msi. Empty if it names no folder.",
        max_length=100,
        required=False,
    )
    land_cover = rasters_field("Land cover", "GeoTIFFs of classes, such as ESA WorldCover.")
    clutter = rasters_field("Clutter heights", "Only on top of a bare-earth terrain model.")
    sea = GisField("Sea", f"Its polygons, where the built-in coast will not do. {GIS_FORMATS}")
    delta_n_map = file_field("The ITU's map of ΔN")
    n0_map = file_field("The ITU's map of N0")

    agreement = file_field("Agreement", "A TOML file.")

    def _describe_files(self) -> None:
        self.fields["remove"].choices = [(one.pk, one.name) for one in self.attachments]
        unlisted = ("agreement", *COMPANION_ROLES.values())
        listed = [(one.pk, one.name) for one in self.attachments if one.role not in unlisted]
        self.fields["remove"].widget.choices = listed
        if not listed:
            del self.fields["remove"]
        for role in ROLES:
            if names := [one.name for one in self.attachments if one.role == role]:
                held = f"{len(names)} files" if len(names) > 1 else PurePosixPath(names[0]).name
                effect = "More are added" if role in SEVERAL else "Another replaces it"
                self.fields[role].help_text = f"The case has {held}. {effect}."

    def _held_as(self, role: str) -> tuple[str, str]:
        held = [one for one in self.attachments if one.role in (role, COMPANION_ROLES.get(role))]
        name = f"the file {PurePosixPath(held[0].name).name}" if held else "removed"
        if role == "border" and (built_in := self.initial.get("border_name")):
            return stamp(built_in), f"the built-in {built_in}"
        return stamp([one.file_id for one in held]), name

    def dropped_roles(self) -> set[str]:
        """Those of one file that the case is to lose, with all that is read beside it."""
        data = self.cleaned_data
        roles = {one.role for one in self.attachments if str(one.pk) in data.get("remove", [])}
        roles |= {"border"} if data["border_name"] else set()
        return roles & COMPANION_ROLES.keys() & {one.role for one in self.attachments}

    def new_files(self) -> Iterator[tuple[str, str, Any]]:
        """The role of each uploaded file, its path in the case folder, and the file."""
        for role in ROLES:
            if not (files := self.cleaned_data[role]):
                continue
            if role in COMPANION_ROLES:
                for number, (name, file) in enumerate(zip(gis_names(files), files, strict=True)):
                    yield COMPANION_ROLES[role] if number else role, f"{role}/{name}", file
                continue
            for file in files if role in SEVERAL else [files]:
                folder = self.cleaned_data["pattern_folder"] if role == "pattern" else role
                parts = [*folder.replace("\\", "/").split("/"), file.name]
                yield role, "/".join(safe_name(part) for part in parts if part), file
