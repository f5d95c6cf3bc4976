"""Setting up a case."""

import re
from collections.abc import Iterator
from pathlib import PurePosixPath
from typing import Any

from django import forms

from analyzer.case.agreement import Agreement, built_in_agreements
from analyzer.case.method import Method
from analyzer.case.propagation import Propagation
from analyzer.schema import read_settings
from analyzer.web.files import safe_name
from analyzer.web.forms.base import EditForm, FilesField, Group, check, setting_fields, stated
from analyzer.web.forms.edits import stamp
from analyzer.web.models import Case
from analyzer.web.snapshot import ATTACHMENT_KEYS, SEVERAL

OWN_AGREEMENT = "own"
_ROLES = (*ATTACHMENT_KEYS, "pattern")
_HEIGHTS = (".tif", ".tiff", ".hgt", ".asc", ".prj", ".zip", ".gz")
_PROPAGATION_KEYS = [key for key, info in Propagation.model_fields.items() if info.title]


def built_in() -> dict[str, Agreement]:
    return {name: read_settings(path, Agreement) for name, path in built_in_agreements().items()}


def _directions() -> list[tuple[str, str]]:
    return [
        (
            f"{name} {party}",
            f"{agreement.country(party)} complains of stations in "
            f"{agreement.country(agreement.other(party))} ({name})",
        )
        for name, agreement in built_in().items()
        for party in agreement.parties
    ] + [(OWN_AGREEMENT, "Under an agreement of your own, given below")]


def _file(label: str, hint: str = "") -> forms.FileField:
    return forms.FileField(label=label, help_text=hint, required=False)


def _height_files(label: str, hint: str) -> FilesField:
    field = FilesField(label=label, help_text=hint, required=False, validators=[_is_height_file])
    field.widget.attrs["accept"] = ",".join(_HEIGHTS)
    return field


def _is_height_file(file: Any) -> None:
    """No virtual raster, which could name other files or a server."""
    if PurePosixPath(file.name).suffix.lower() not in _HEIGHTS:
        raise forms.ValidationError(
            f"{file.name} is no GeoTIFF, .hgt file or ASCII grid. Convert it to a GeoTIFF."
        )


class CaseForm(EditForm):
    title = forms.CharField(max_length=200)
    direction = forms.ChoiceField(
        choices=_directions,
        widget=forms.RadioSelect,
        help_text="Check that the agreement is the one in force.",
    )
    regime = forms.ChoiceField(
        choices=[
            ("unsynchronised", "The networks are not synchronised"),
            ("synchronised", "They are synchronised, or downlink-only on both sides"),
        ],
        widget=forms.RadioSelect,
        help_text="The limit depends on it.",
    )
    blocks = forms.CharField(
        label="Blocks of frequencies for which the other holds, MHz",
        help_text="Such as 3400-3500, 3700-3800. A station list can also say it for each station.",
        max_length=500,
        required=False,
    )
    closed = forms.BooleanField(label="Closed: takes no more drives", required=False)

    stations = _file("Station list", "CSV or a workbook. Without it there is no prediction.")
    terrain = _height_files(
        "Terrain",
        "GeoTIFF, .hgt, or .asc with its .prj; zipped or not. Without it the earth is smooth.",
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
    stations_crs = forms.RegexField(
        r"(?i)^EPSG:\d{4,6}$",
        label="Coordinate system of the station list",
        help_text="Only for projected coordinates, such as EPSG:25833.",
        required=False,
        strip=True,
    )
    clutter = _height_files("Clutter heights", "Only on top of a bare-earth terrain model.")
    delta_n_map = _file("The ITU's map of ΔN")
    n0_map = _file("The ITU's map of N0")

    agreement = _file("Agreement", "A TOML file.")
    complainant = forms.CharField(label="Your party's code in it", max_length=40, required=False)
    border = _file("Border", "GeoJSON: one line, with the properties left and right.")

    layout = (
        Group(
            "",
            ("title", "direction", "regime", "blocks", "stations", "terrain", "remove", "closed"),
        ),
        Group("Your own agreement or border", ("agreement", "complainant", "border"), folded=True),
        Group(
            "More about the stations", ("pattern", "pattern_folder", "stations_crs"), folded=True
        ),
        Group(
            "Propagation",
            (*_PROPAGATION_KEYS, "clutter", "delta_n_map", "n0_map"),
            "An empty field takes the default.",
            folded=True,
        ),
        Group(
            "Method",
            list(Method.model_fields),
            "An empty field takes the default. The report prints every value.",
            folded=True,
        ),
    )

    def __init__(self, data: Any, files: Any, case: Case) -> None:
        super().__init__(data, files, initial=_initial(case))
        self.other_cases = Case.objects.exclude(pk=case.pk)
        self.attachments = list(case.attachments.all()) if case.pk else []
        self.fields |= setting_fields(Method, Method.model_fields)
        self.fields |= setting_fields(Propagation, _PROPAGATION_KEYS)
        self.fields["remove"].choices = [(one.pk, one.name) for one in self.attachments]
        for role in _ROLES:
            if names := [one.name for one in self.attachments if one.role == role]:
                held = f"{len(names)} files" if len(names) > 1 else PurePosixPath(names[0]).name
                effect = "More are added" if role in SEVERAL else "Another replaces it"
                self.fields[role].help_text = f"The case has {held}. {effect}."
        if not self.attachments:
            del self.fields["remove"]
        if not case.pk:
            del self.fields["closed"]
        else:
            self.guard({role: self._held_as(role) for role in _ROLES if role not in SEVERAL})

    def _held_as(self, role: str) -> tuple[str, str]:
        held = [one for one in self.attachments if one.role == role]
        name = f"the file {PurePosixPath(held[0].name).name}" if held else "removed"
        return stamp([one.file_id for one in held]), name

    def clean_title(self) -> str:
        """Field teams pick a case by it, and a case that was made twice cannot be removed."""
        if self.other_cases.filter(title=self.cleaned_data["title"]).exists():
            raise forms.ValidationError("Another case has that title.")
        return self.cleaned_data["title"]

    def clean_blocks(self) -> list[list[float]]:
        parts = filter(None, re.split(r"\s*[,;]\s*", self.cleaned_data["blocks"]))
        found = [re.fullmatch(r"(\d+(?:\.\d+)?) ?[-–] ?(\d+(?:\.\d+)?)", part) for part in parts]
        blocks_mhz = sorted([float(x[1]), float(x[2])] for x in found if x)
        edges_mhz = [edge for block in blocks_mhz for edge in block]
        is_empty = any(low == high for low, high in blocks_mhz)
        if not all(found) or is_empty or edges_mhz != sorted(edges_mhz):
            raise forms.ValidationError(
                "Write blocks that do not overlap, as in 3400-3500, 3700-3800."
            )
        return blocks_mhz

    def clean(self) -> None:
        data = self.cleaned_data
        removed = data.get("remove", [])
        kept = {one.role for one in self.attachments if str(one.pk) not in removed}
        has_own = bool(data.get("agreement")) or "agreement" in kept
        if data.get("direction") == OWN_AGREEMENT:
            if not has_own:
                self.add_error("agreement", "Give the agreement's file.")
            if not data.get("complainant"):
                self.add_error("complainant", "Say which party of the agreement you are.")
        elif has_own:
            self.add_error("direction", "Choose your own agreement, or remove its file.")
        if len({role for role in ("delta_n_map", "n0_map") if data.get(role) or role in kept}) == 1:
            self.add_error("n0_map", "Give both of the ITU's maps, or neither.")
        check(self, stated(data, Method.model_fields), Method)
        check(self, stated(data, _PROPAGATION_KEYS), Propagation)

    def settings(self, present: dict[str, Any]) -> dict[str, Any]:
        """The case's settings, with the keys that this form does not show left as they are."""
        data = self.cleaned_data
        agreement, _, party = data["direction"].partition(" ")
        unshown = {k: v for k, v in present.get("propagation", {}).items() if k not in self.fields}
        table = present | {
            "agreement": agreement,
            "complainant": party or data["complainant"],
            "synchronised": data["regime"] == "synchronised",
            "blocks": [
                {"block_mhz": x, "synchronised": data["regime"] != "synchronised"}
                for x in data["blocks"]
            ]
            or None,
            "stations_crs": data["stations_crs"],
            "method": stated(data, Method.model_fields),
            "propagation": unshown | stated(data, _PROPAGATION_KEYS),
        }
        return stated(table, table)

    def new_files(self) -> Iterator[tuple[str, str, Any]]:
        """The role of each uploaded file, its path in the case folder, and the file."""
        for role in _ROLES:
            files = self.cleaned_data[role]
            for file in files if role in SEVERAL else filter(None, [files]):
                folder = self.cleaned_data["pattern_folder"] if role == "pattern" else role
                parts = [*folder.replace("\\", "/").split("/"), file.name]
                yield role, "/".join(safe_name(part) for part in parts if part), file


def _initial(case: Case) -> dict[str, Any]:
    table = case.settings
    if not table:
        return {}
    is_own = table["agreement"] == OWN_AGREEMENT
    return {
        **table.get("method", {}),
        **table.get("propagation", {}),
        "title": case.title,
        "closed": case.closed,
        "direction": OWN_AGREEMENT if is_own else f"{table['agreement']} {table['complainant']}",
        "complainant": table["complainant"] if is_own else "",
        "regime": "synchronised" if table["synchronised"] else "unsynchronised",
        "blocks": ", ".join(
            "{:.10g}-{:.10g}".format(*x["block_mhz"]) for x in table.get("blocks", ())
        ),
        "stations_crs": table.get("stations_crs"),
    }
