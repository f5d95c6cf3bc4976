"""Uploads, equipment, and what a user says about a log."""

import difflib
import zoneinfo
from collections.abc import Mapping
from typing import Any

from django import forms
from django.urls import reverse

from analyzer.case.calibration import CALIBRATION_KEYS
from analyzer.case.drive import Drive as DriveTable
from analyzer.logs.options import LogOptions
from analyzer.tables.zones import find_zone
from analyzer.web.models import Drive, Equipment, Upload
from analyzer.web.pages.forms.base import (
    EditForm,
    FilesField,
    Form,
    Group,
    Suggesting,
    check,
    setting_fields,
    stated,
)
from analyzer.web.pages.forms.edits import stamp
from analyzer.web.storage import zones
from analyzer.web.wording import DRIVE_WORDS

_RECEIVER_KEYS = ("noise_floor_dbm", "noise_floor_dbuv_m", "subcarrier_spacing_khz")
_CHAIN_KEYS = ("preamplifier_gain_db", "polarisation", "uncertainty_db", *_RECEIVER_KEYS)
_MAIN_KEYS = ("receiver", "antenna", "antenna_height_m", *CALIBRATION_KEYS, "calibration_date")
_EQUIPMENT_KEYS = (*_MAIN_KEYS, zones.KEY, *_CHAIN_KEYS)
_LOG_KEYS = (*LogOptions.model_fields, "source", "antenna_gain_dbi", *_RECEIVER_KEYS)

_ZONE_KEYS = ("timezone", "track_timezone")


def can_ask(setting: str | None) -> bool:
    return setting is not None and setting.split(".")[0] in _LOG_KEYS


def zone_fault(name: str) -> str:
    """Why that is no time zone, if it is none."""
    if find_zone(name):
        return ""
    alike = difflib.get_close_matches(name, sorted(zoneinfo.available_timezones()), 1, 0.85)
    return f"“{name}” is not a time zone. Give one such as {(alike or ['Europe/Oslo'])[0]}, or UTC."


def _check_zone(name: str) -> None:
    if cause := zone_fault(name):
        raise forms.ValidationError(cause)


def _drive_fields(keys: tuple[str, ...]) -> dict[str, forms.Field]:
    fields = setting_fields(DriveTable, keys, DRIVE_WORDS)
    for key in fields.keys() & _ZONE_KEYS:
        fields[key].widget = Suggesting(zoneinfo.available_timezones())
        fields[key].validators.append(_check_zone)
    return fields


def _check_drive(form: forms.Form, table: Mapping[str, Any]) -> None:
    check(form, {"files": "log", **table}, DriveTable)


def _equipment_field() -> forms.ModelChoiceField:
    return forms.ModelChoiceField(Equipment.objects.filter(retired=False), empty_label="Choose…")


class AddFilesForm(Form):
    files = FilesField(label="Logs and GPS tracks")

    def __init__(self, data: Any, files: Any, **destination: int) -> None:
        """upload.js sends the files to this `case` or `drive` in pieces, instead of the form."""
        super().__init__(data, files)
        marks = {"transfers": reverse("transfers"), **destination}
        self.fields["files"].widget.attrs |= {f"data-{key}": x for key, x in marks.items()}


class UploadForm(AddFilesForm):
    equipment = _equipment_field()
    name = forms.CharField(label="Name of the drive (optional)", max_length=200, required=False)


class ChangeEquipmentForm(EditForm):
    equipment = _equipment_field()

    def __init__(self, data: Any, drive: Drive) -> None:
        super().__init__(data)
        answers = [log.settings for log in drive.uploads.all()]
        mark = stamp(drive.equipment_name, drive.settings, drive.tables, answers)
        self.guard({"equipment": (mark, f"“{drive.equipment_name}”, with the drive's answers")})


class ExcludeForm(EditForm):
    reason = forms.CharField(max_length=500, help_text="The report prints it.")

    def __init__(self, data: Any, reason: str) -> None:
        super().__init__(data, initial={"reason": reason})
        self.guard()


class AnswerForm(Form):
    """The one question that a drive's problem asks."""

    def __init__(self, data: Any, drive: Drive) -> None:
        super().__init__(data)
        self.drive = drive
        self.key, _, self.column = drive.problem["setting"].partition(".")
        field = _drive_fields((self.key,)).get(self.key) or forms.CharField(max_length=200)
        if self.column:
            field.label = f"Column that holds the {self.column.replace('_', ' ')}"
        if (choices := drive.problem["choices"]) and self.key not in ("source", *_ZONE_KEYS):
            pairs = [(choice, choice) for choice in choices]
            widget = forms.RadioSelect if len(pairs) <= 8 else forms.Select
            field = forms.TypedChoiceField(
                label=field.label,
                choices=pairs if len(pairs) <= 8 else [("", "Choose…"), *pairs],
                widget=widget,
                coerce=str if self.column else field.to_python,
            )
        field.required = True
        self.fields[self.key] = field
        self.logs = drive.uploads.filter(is_track=False)
        if "upload" in drive.problem and len(self.logs) > 1:
            self.fields["for_all"] = forms.BooleanField(
                label="The same goes for every log of this drive",
                required=False,
                initial=self.key in _ZONE_KEYS,
            )
        self.equipment = zones.would_remember(drive)
        if self.equipment:
            self.fields["only_now"] = forms.BooleanField(
                label="Only for this drive",
                help_text=f"Otherwise “{self.equipment}” remembers it for the drives to come.",
                required=False,
            )

    def answered(self, settings: Mapping[str, Any]) -> dict[str, Any]:
        answer = stated(self.cleaned_data, [self.key])
        if self.column and answer:
            answer = {self.key: settings.get(self.key, {}) | {self.column: answer[self.key]}}
        return {**settings, **answer}

    def clean(self) -> None:
        _check_drive(self, self.answered(self.drive.settings))
        if asked := self.logs.filter(pk=self.drive.problem.get("upload")).first():
            # An answer that was given for another log alone stands.
            alike = (None, self._given(asked)) if self.cleaned_data.get("for_all") else ()
            self.logs = [x for x in self.logs if x == asked or self._given(x) in alike]

    def _given(self, log: Upload) -> Any:
        answer = log.settings.get(self.key)
        return (answer or {}).get(self.column) if self.column else answer


class LogForm(EditForm):
    """All that can be said about one log."""

    def __init__(self, data: Any, log: Upload) -> None:
        settings = log.settings
        lines = (f"{role} = {name}" for role, name in settings.get("columns", {}).items())
        super().__init__(data, initial={**settings, "columns": "\n".join(lines)})
        self.drive, self.exclusion = log.drive, stated(settings, ["exclude"])
        self.fields = _drive_fields(_LOG_KEYS)
        if not log.understood and not log.accepted:
            label = "It is no log, but a GPS track: a table of times and positions"
            self.fields = {
                "is_track": forms.BooleanField(label=label, required=False)
            } | self.fields
        self.fields["columns"] = forms.CharField(
            required=False,
            max_length=5000,
            widget=forms.Textarea({"rows": 3}),
            help_text="One a line, such as: level = Best SS-RSRP",
        )
        self.guard()

    def clean_columns(self) -> dict[str, str]:
        lines = [line.split("=", 1) for line in self.cleaned_data["columns"].splitlines()]
        if any(len(parts) == 1 and parts[0].strip() for parts in lines):
            raise forms.ValidationError("Write each line as: level = the column's name")
        return {parts[0].strip(): parts[1].strip() for parts in lines if len(parts) == 2}

    def clean(self) -> None:
        self.settings = stated(self.cleaned_data, _LOG_KEYS) | self.exclusion
        tables = dict.fromkeys(self.drive.tables, "table")
        _check_drive(self, self.drive.settings | tables | self.settings)


class EquipmentForm(EditForm):
    name = forms.CharField(max_length=200, help_text="As field teams will pick it.")
    retired = forms.BooleanField(required=False, label="No longer in use")
    layout = (
        Group("", ("name", *_MAIN_KEYS, zones.KEY, "retired")),
        Group(
            "Calibration tables",
            [f"{verb}_{key}" for key in CALIBRATION_KEYS for verb in ("table", "drop")],
            "A sheet of frequency against value takes the place of the single figure.",
            folded=True,
        ),
        Group("More about the receiver", _CHAIN_KEYS, folded=True),
    )

    def __init__(self, data: Any, files: Any, equipment: Equipment) -> None:
        initial = {"name": equipment.name, "retired": equipment.retired, **equipment.settings}
        super().__init__(data, files, initial=initial)
        self.equipment = equipment
        self.fields |= _drive_fields(_EQUIPMENT_KEYS)
        self.fields[
            zones.KEY
        ].help_text = (
            "Such as Europe/Oslo, or UTC. It is taken only for logs whose times have no zone."
        )
        for key in CALIBRATION_KEYS:
            label = self.fields[key].label
            self.fields[f"table_{key}"] = forms.FileField(label=label, required=False)
            if table := equipment.tables.get(key):
                self.fields[key].help_text = f"Leave empty while {table['name']} is in use."
                label = f"Remove {table['name']}"
                self.fields[f"drop_{key}"] = forms.BooleanField(label=label, required=False)
        held: dict[str, tuple[str, str]] = {}
        for key in CALIBRATION_KEYS:
            table = equipment.tables.get(key)
            names = self.fields.keys() & {f"table_{key}", f"drop_{key}"}
            held |= dict.fromkeys(names, (stamp(table), table["name"] if table else "removed"))
        if equipment.pk:
            self.guard(held)

    def clean_name(self) -> str:
        name = self.cleaned_data["name"]
        if Equipment.objects.filter(name=name).exclude(pk=self.equipment.pk).exists():
            raise forms.ValidationError("Other equipment has that name.")
        return name

    def clean(self) -> None:
        data = self.cleaned_data
        self.settings = stated(data, _EQUIPMENT_KEYS)
        self.new_tables = {
            key: file for key in CALIBRATION_KEYS if (file := data.get(f"table_{key}"))
        }
        self.tables = {
            key: table for key, table in self.equipment.tables.items() if not data[f"drop_{key}"]
        }
        tables = dict.fromkeys([*self.tables, *self.new_tables], "table")
        for key in tables.keys() & self.settings.keys():
            self.add_error(key, "Give a figure or a calibration table, not both.")
        _check_drive(self, self.settings | tables)
