"""An entry of the register of coordination."""

from collections.abc import Iterable, Mapping
from typing import Any, ClassVar

from django import forms

from analyzer.web.models import RegisterEntry
from analyzer.web.pages.forms.base import DayField, Grouped, Suggesting, has_come, level_field
from analyzer.web.pages.forms.edits import GuardedEdit
from analyzer.web.storage.snapshot import RECORD_DATES

Status = RegisterEntry.Status

_DATES = (*RECORD_DATES[:2], "replied", *RECORD_DATES[2:])


class RegisterForm(GuardedEdit, Grouped, forms.ModelForm):
    party = forms.ChoiceField(label="It stands in")
    agreed_dbuv_m = level_field(
        "Per reference bandwidth. With neither level, any is allowed while it lasts."
    )
    asked_dbuv_m = level_field(
        "It holds after silence, and where no level is agreed.", "Level asked for"
    )

    class Meta:
        model = RegisterEntry
        fields = (
            "station",
            "party",
            "status",
            "direction",
            *_DATES,
            "asked_dbuv_m",
            "agreed_dbuv_m",
            "note",
        )
        field_classes: ClassVar = dict.fromkeys(_DATES, DayField)
        widgets: ClassVar = {"note": forms.Textarea({"rows": 2})}
        labels: ClassVar = {
            "direction": "Who asked",
            "replied": "First reply given on",
            "valid_from": "In effect from",
            "valid_until": "Last day in effect",
        }
        help_texts: ClassVar = {
            "station": "Its id in the station list.",
            "request_received": "The clock runs from this day.",
            "replied": "A late one does not undo coordination by silence.",
            "valid_from": "For an agreed request or an arrangement.",
        }

    def __init__(
        self, data: Any, entry: RegisterEntry, countries: Mapping[str, str], stations: Iterable[str]
    ) -> None:
        super().__init__(data, instance=entry)
        own = {entry.party: entry.party} if entry.party else {}
        self.fields["party"].choices = [("", "Choose…"), *{**own, **countries}.items()]
        self.fields["status"].choices = [("", "Choose…"), *Status.choices]
        self.fields["direction"].choices = [
            ("", "The station's own country"),
            *RegisterEntry.Direction.choices,
        ]
        self.fields["station"].widget = Suggesting(stations)
        for key in ("request_received", "reminder_sent", "replied"):
            self.fields[key].validators.append(has_come)
        if entry.pk:
            self.guard()

    def clean(self) -> None:
        if self.errors:
            return
        data = self.cleaned_data
        received, reminded, start, end = (data[key] for key in RECORD_DATES)
        takes_effect = data["status"] in (Status.COORDINATED, Status.ARRANGEMENT)
        if not received and (reminded or data["status"] == Status.REQUESTED):
            self.add_error("request_received", "Give the day on which the request was received.")
        elif reminded and reminded < received:
            self.add_error("reminder_sent", "A reminder comes after the request.")
        if (replied := data["replied"]) and data["status"] == Status.REQUESTED:
            self.add_error("replied", "Say above whether the reply agreed or refused.")
        elif replied and received and replied < received:
            self.add_error("replied", "A reply comes after the request.")
        if takes_effect and not start:
            self.add_error("valid_from", "Give the first day: earlier drives meet the usual limit.")
        elif start and not takes_effect:
            self.add_error("valid_from", "Only an agreed request or an arrangement has this date.")
        elif end and end < (start or received or end):
            self.add_error("valid_until", "It ends before it starts.")
        others = RegisterEntry.with_practice.exclude(pk=self.instance.pk)
        if not self.errors and others.filter(**data, practice=self.instance.practice).exists():
            self.add_error(None, "The register already has this very entry.")
