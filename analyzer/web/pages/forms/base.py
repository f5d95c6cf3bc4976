"""Form fields made from the case file's own models, so that both accept the same values."""

import datetime
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Annotated, Any, Literal, NamedTuple, get_args, get_origin

from django import forms
from django.utils import timezone
from django.utils.html import format_html, format_html_join
from pydantic.fields import FieldInfo

from analyzer.errors import InputError
from analyzer.schema import Settings, check_settings
from analyzer.web.pages.forms.edits import GuardedEdit
from analyzer.web.wording import for_the_page
from analyzer.words import capitalised


class Group(NamedTuple):
    title: str
    names: Sequence[str]
    hint: str = ""
    folded: bool = False


class Grouped:
    """A form that is shown in groups of fields."""

    layout: Sequence[Group] = ()
    fields: dict[str, forms.Field]

    def groups(self: Any) -> Iterator[dict[str, Any]]:
        for group in self.layout or [Group("", list(self.fields))]:
            fields = [self[name] for name in group.names if name in self.fields]
            is_open = any(field.errors for field in fields)
            yield group._asdict() | {"fields": fields, "is_open": is_open}


class Form(Grouped, forms.Form):
    pass


class EditForm(GuardedEdit, Form):
    pass


class DayField(forms.DateField):
    def __init__(self, **options: Any) -> None:
        super().__init__(**options | {"widget": forms.DateInput({"type": "date"}, "%Y-%m-%d")})
        self.input_formats = ["%Y-%m-%d"]

    def validate(self, value: datetime.date | None) -> None:
        super().validate(value)
        if value and not 1980 <= value.year <= 2200:
            raise forms.ValidationError("Check the year.")


def has_come(day: datetime.date) -> None:
    """The desk's days are UTC, and the user's may be one ahead."""
    if (day - timezone.now().date()).days > 1:
        raise forms.ValidationError("That day has not come yet.")


def level_field(hint: str, label: str = "Agreed level") -> forms.FloatField:
    """Within what a station list may state."""
    return forms.FloatField(
        label=f"{label}, dB(µV/m)", help_text=hint, required=False, min_value=-50, max_value=200
    )


class FilesField(forms.FileField):
    """Any number of files, as a list."""

    class widget(forms.FileInput):
        allow_multiple_selected = True

    def clean(self, data: Any, initial: Any = None) -> list[Any]:
        if not data and self.required:
            raise forms.ValidationError("Choose at least one file.")
        if empty := [file.name for file in data if not file.size]:
            raise forms.ValidationError(f"{empty[0]} is empty. Leave it out, or export it again.")
        return [forms.FileField.clean(self, file) for file in data]


class Suggesting(forms.TextInput):
    """Free text, with a list to pick from."""

    def __init__(self, suggestions: Iterable[str]) -> None:
        super().__init__({"autocomplete": "off"})
        self.suggestions = sorted(suggestions)

    def render(self, name: str, value: Any, attrs: Any = None, renderer: Any = None) -> str:
        box = super().render(name, value, {**(attrs or {}), "list": f"{name}-list"}, renderer)
        options = format_html_join("", '<option value="{}">', ((x,) for x in self.suggestions))
        return format_html('{}<datalist id="{}-list">{}</datalist>', box, name, options)


_UNITS = {
    "_km_h": "km/h",
    "_dbuv_m": "dB(µV/m)",
    "_db_m": "dB/m",
    "_dbm": "dBm",
    "_dbi": "dBi",
    "_db": "dB",
    "_mhz": "MHz",
    "_khz": "kHz",
    "_hpa": "hPa",
    "_km": "km",
    "_m": "m",
    "_h": "hours",
    "_s": "seconds",
    "_c": "°C",
}


def setting_field(key: str, info: FieldInfo, label: str = "", hint: str = "") -> forms.Field | None:
    """The field for one key; None for lists and tables. An empty field means the default."""
    suffix = next((suffix for suffix in _UNITS if key.endswith(suffix)), "")
    label = label or info.title or key.removesuffix(suffix).replace("_", " ").capitalize()
    options: dict[str, Any] = {
        "label": f"{label}, {_UNITS[suffix]}" if suffix else label,
        "help_text": hint or (info.description or "" if info.title else ""),
        "required": info.is_required(),
    }
    annotation = info.annotation
    kinds = (
        [annotation] if get_origin(annotation) in (Literal, list, dict) else get_args(annotation)
    )
    kinds = [get_args(x)[0] if get_origin(x) is Annotated else x for x in kinds or [annotation]]
    if words := [word for kind in kinds if get_origin(kind) is Literal for word in get_args(kind)]:
        choices = [("", f"Default: {info.default}" if info.default else "Not stated")]
        return forms.ChoiceField(choices=choices + [(word, word) for word in words], **options)
    if bool in kinds:
        choices = [("", "Default"), ("True", "Yes"), ("False", "No")]
        return forms.NullBooleanField(widget=forms.Select(choices=choices), **options)
    if float in kinds or int in kinds:
        field = (forms.FloatField if float in kinds else forms.IntegerField)(**options)
        if isinstance(info.default, int | float):
            field.widget.attrs["placeholder"] = f"{info.default:g}"
        return field
    if datetime.date in kinds:
        return DayField(**options)
    return forms.CharField(max_length=200, **options) if str in kinds else None


def setting_fields(
    model: type[Settings], keys: Iterable[str], words: Mapping[str, tuple[str, str]] | None = None
) -> dict[str, forms.Field]:
    """`words` gives a key another label and hint than the model's."""
    fields = {
        key: setting_field(key, model.model_fields[key], *(words or {}).get(key, ()))
        for key in keys
    }
    return {key: field for key, field in fields.items() if field}


def stated(cleaned: Mapping[str, Any], keys: Iterable[str]) -> dict[str, Any]:
    """The keys that were filled in, as JSON."""
    values = {key: cleaned.get(key) for key in keys}
    return {
        key: value.isoformat() if isinstance(value, datetime.date) else value
        for key, value in values.items()
        if value not in (None, "", {})
    }


def check(form: forms.BaseForm, table: Mapping[str, Any], model: type[Settings]) -> None:
    """Have the case file's model judge `table`, and put each fault beside its field."""
    if form.errors:
        return
    try:
        check_settings(table, model, "")
    except InputError as error:
        for line in str(error).splitlines():
            fault = line.removeprefix(": ")
            key = re.split("[:. ]", fault)[0]
            if key in form.fields and ": " in fault:
                fault = fault.split(": ", 1)[1]
            fault = for_the_page(fault)
            form.add_error(key if key in form.fields else None, capitalised(fault))
