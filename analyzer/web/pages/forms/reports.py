"""The report's details, filing, and what follows a filing."""

from typing import Any

from django import forms
from django.utils import timezone

from analyzer.case.details import MAX_TEXT, VICTIM_ITEMS, ReportDetails
from analyzer.web.models import Filing, FilingStep
from analyzer.web.pages.forms.base import DayField, EditForm, Form, Group, check, has_come, stated
from analyzer.web.pages.forms.edits import stamp

_TRANSMITTER = [key for letter, key in VICTIM_ITEMS.items() if letter <= "p"]
_RECEIVER = [key for letter, key in VICTIM_ITEMS.items() if letter > "p"]
_OTHERS = [k for k in ReportDetails.model_fields if k not in (*_TRANSMITTER, *_RECEIVER)]


class DetailsForm(EditForm):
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

    def __init__(self, data: Any, details: dict[str, Any]) -> None:
        super().__init__(data, initial=details)
        for key, info in ReportDetails.model_fields.items():
            if key not in ("reference", "date"):
                self.fields[key] = forms.CharField(
                    label=info.title,
                    help_text=info.description,
                    required=False,
                    max_length=MAX_TEXT,
                    widget=forms.Textarea({"rows": 2}),
                )
        self.guard()

    def clean(self) -> None:
        texts = stated(self.cleaned_data, self.fields)
        self.details = {key: text.replace("\r\n", "\n") for key, text in texts.items()}
        check(self, self.details, ReportDetails)


def _is_plain_address(address: str) -> None:
    if not address.isascii() or "=?" in address or '"' in address:
        raise forms.ValidationError("Write the address in plain ASCII, with no quotes.")


def address_field(label: str) -> forms.EmailField:
    return forms.EmailField(label=label, max_length=254, validators=[_is_plain_address])


class FileForm(Form):
    version = forms.IntegerField(widget=forms.HiddenInput)
    sender = address_field("Your e-mail address")
    recipient = address_field("The other administration's")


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
