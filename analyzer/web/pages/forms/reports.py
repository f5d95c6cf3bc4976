"""The report's details, filing, and what follows a filing."""

from collections.abc import Mapping
from typing import Any

from django import forms
from django.utils import timezone

from analyzer.case.details import MAX_TEXT, VICTIM_ITEMS, ReportDetails
from analyzer.web.models import Filing, FilingStep
from analyzer.web.pages.forms.base import DayField, EditForm, Form, Group, check, has_come, stated
from analyzer.web.pages.forms.edits import stamp
from analyzer.web.storage.victims import Choice

_TRANSMITTER = [key for letter, key in VICTIM_ITEMS.items() if letter <= "p"]
_RECEIVER = [key for letter, key in VICTIM_ITEMS.items() if letter > "p"]
_NOT_TYPED = ("date", "victim_station")
_OTHERS = [k for k in ReportDetails.model_fields if k not in (*_TRANSMITTER, *_RECEIVER)]


class DetailsForm(EditForm):
    """Sent with `fill`, it saves nothing, and comes back filled in from the chosen `station`."""

    station = forms.ChoiceField(
        label="Your station that is interfered with",
        help_text="The list gives items j, k, m, n and o. Only you can say that it suffers.",
        required=False,
    )
    replace = forms.BooleanField(label="Replace what is typed there", required=False)
    reference = forms.CharField(
        label="Our reference",
        help_text="Your administration's own file number. It stands beside the desk's number.",
        required=False,
        max_length=60,
    )
    layout = (
        Group("The transmitting station interfered with", _TRANSMITTER),
        Group("The receiving station that suffers the interference", _RECEIVER),
        Group("The rest of the report", _OTHERS),
    )

    def __init__(self, data: Any, details: dict[str, Any], stations: Mapping[str, Choice]) -> None:
        super().__init__(data, initial=details)
        self.stations = stations
        self.is_filling_in = self.is_bound and "fill" in data
        choices = [(name, choice.label) for name, choice in stations.items()]
        self.fields["station"].choices = [("", "Choose…"), *choices]
        for key, info in ReportDetails.model_fields.items():
            if key not in ("reference", *_NOT_TYPED):
                self.fields[key] = forms.CharField(
                    label=info.title,
                    help_text=info.description,
                    required=False,
                    max_length=MAX_TEXT,
                    widget=forms.Textarea({"rows": 2}),
                )
        self.guard(fresh=("station", "replace"))
        self.filled: list[str] = []
        self.differing: list[str] = []
        """The letters of the items that the list filled in, and of those that kept other text."""
        if self.is_filling_in and data.get("station") in stations:
            self._fill_in(stations[data["station"]].items)

    def _fill_in(self, items: Mapping[str, str]) -> None:
        replaces, self.data = bool(self["replace"].data), self.data.copy()
        for letter, key in VICTIM_ITEMS.items():
            typed, field = self.data.get(key, "").strip(), self.fields[key]
            if key not in items or typed == items[key]:
                continue
            if typed and not replaces:
                self.differing.append(letter)
                field.help_text += f" Your text is kept. The list has: {items[key]}"
            else:
                self.filled.append(letter)
                self.data[key] = items[key]
                field.help_text += " From the list." + f" It was: {typed}" * bool(typed)
                field.widget.attrs["class"] = "filled"
        self.data.pop("replace", None)

    def clean(self) -> None:
        if self.is_filling_in and not self["station"].data:
            self.add_error("station", "Choose the station to fill in from.")
        texts = stated(self.cleaned_data, ReportDetails.model_fields)
        self.details = {key: text.replace("\r\n", "\n") for key, text in texts.items()}
        check(self, self.details, ReportDetails)


def _is_plain_address(address: str) -> None:
    if not address.isascii() or "=?" in address or '"' in address:
        raise forms.ValidationError("Write the address in plain ASCII, with no quotes.")


def address_field(label: str) -> forms.EmailField:
    return forms.EmailField(label=label, max_length=254, validators=[_is_plain_address])


class _Keys(forms.Field):
    """Any that are sent. One of a point that is gone is no fault: it acknowledges nothing."""

    widget = forms.MultipleHiddenInput


class FileForm(Form):
    version = forms.IntegerField(widget=forms.HiddenInput)
    sender = address_field("Your e-mail address")
    recipient = address_field("The other administration's")
    acknowledged = _Keys(required=False)


class StepForm(EditForm):
    """The next step, or another date for one that is recorded."""

    step = forms.ChoiceField(label="It was")
    date = DayField(label="On", validators=[has_come])
    note = forms.CharField(label="Note (optional)", max_length=2000, required=False)

    def __init__(self, data: Any, filing: Filing) -> None:
        self.filing = filing
        self.dates = dict(filing.steps.values_list("step", "date"))
        # A matter may be resolved with no acknowledgement, but not before it is sent.
        choices = FilingStep.Step.choices[: None if self.dates else 1]
        due = next((step for step, _ in choices if step not in self.dates), choices[-1][0])
        super().__init__(data, initial={"step": due, "date": timezone.now().date()})
        self.fields["step"].choices = choices
        recorded = [
            f"{x.step} on {x.date}" + f" ({x.note})" * bool(x.note) for x in filing.steps.all()
        ]
        self.guard({"step": (stamp(recorded), ", ".join(recorded))}, fresh=("date", "note"))

    def clean(self) -> None:
        if self.errors:
            return
        day = self.cleaned_data["date"]
        dates = self.dates | {self.cleaned_data["step"]: day}
        in_order = [dates[step] for step in FilingStep.Step.values if step in dates]
        if (self.filing.filed.date() - day).days > 1:  # the user's day may be one behind UTC
            self.add_error("date", f"The report was filed on {self.filing.filed.date()}.")
        elif in_order != sorted(in_order):
            self.add_error("date", "The dates must run in order: sent, acknowledged, resolved.")
