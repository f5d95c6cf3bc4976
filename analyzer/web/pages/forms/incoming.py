"""Taking in a complaint or a request, trying a change, and answering."""

import datetime
import re
from collections.abc import Iterable, Mapping
from pathlib import PurePosixPath
from typing import Any

from django import forms

from analyzer.reply.change import SETTINGS, Setup
from analyzer.reply.decision import unfit_date
from analyzer.reply.files import address_in
from analyzer.reply.study import Study
from analyzer.web.models import Case, Incoming, RegisterEntry
from analyzer.web.pages.forms.base import DayField, FilesField, Form, has_come, level_field
from analyzer.web.pages.forms.letters import (
    LetterForm,
    refuse_a_key,
    stations_field,
    text_field,
    today,
)
from analyzer.web.storage.agreements import agreement_of
from analyzer.web.storage.files import safe_name

_KINDS = {".zip": Incoming.Kind.COMPLAINT} | dict.fromkeys(
    (".csv", ".xlsx", ".xls", ".ods"), Incoming.Kind.REQUEST
)


def _kept_as(name: str) -> str:
    """A list names its patterns, so a name is changed only where some system could not have it."""
    plain = re.sub(r"[(),;°=&#'~]", "_", name)
    return name if safe_name(plain) == plain else safe_name(name)


class IntakeForm(Form):
    files = FilesField(
        label="Files",
        help_text="A complaint's evidence (.zip), or a request's station list with its antenna "
        "patterns. The letter may go with them.",
        validators=[refuse_a_key],
    )
    received = DayField(label="Received on", validators=[has_come], initial=today)

    def __init__(self, data: Any, files: Any, case: Case) -> None:
        super().__init__(data, files)
        self.has_stations = case.attachments.filter(role="stations").exists()
        self.agreement = agreement_of(case)

    def clean_files(self) -> dict[str, Any]:
        files = {_kept_as(file.name): file for file in self.cleaned_data["files"]}
        if len({name.casefold() for name in files}) < len(self.cleaned_data["files"]):
            raise forms.ValidationError("Two of the files have one name. Leave one out.")
        kinds = {name: _KINDS.get(PurePosixPath(name).suffix.lower()) for name in files}
        # A complaint may come with a table of its findings.
        bundles = [name for name, kind in kinds.items() if kind == Incoming.Kind.COMPLAINT]
        names = bundles or [name for name, kind in kinds.items() if kind]
        if len(names) != 1:
            raise forms.ValidationError(
                "Give one zip of evidence, or one station list (.csv or a workbook). "
                "From an e-mail, save its attachments first."
            )
        self.name, self.kind = names[0], kinds[names[0]]
        if bundles and not self.has_stations:
            raise forms.ValidationError(
                "A complaint is answered from your own stations. Give their list under Set-up."
            )
        if not bundles and not self.agreement.prescribes_p452:
            raise forms.ValidationError(
                "A request cannot be checked here, as the agreement prescribes "
                f"{self.agreement.propagation_model}. Its clock runs all the same: enter its "
                "stations in the register."
            )
        return files


class CheckForm(Form):
    received = DayField(label="Received on", validators=[has_come], required=False)
    unvouched = forms.BooleanField(
        label="Answer it without a trusted signature",
        help_text="If you know by other means that it is theirs.",
        required=False,
    )
    margin_db = forms.FloatField(
        label="Margin under the limit, dB", min_value=0, max_value=40, required=False
    )
    known = forms.MultipleChoiceField(
        label="Shown to be a source",
        help_text="As by switching it off for a drive.",
        required=False,
        widget=forms.CheckboxSelectMultiple,
    )

    def __init__(self, data: Any, incoming: Incoming, result: Mapping[str, Any] | None) -> None:
        super().__init__(data, initial=incoming.basis | {"received": incoming.received})
        self.entries = incoming.entries
        unsure = [x for x in (result or {}).get("cells", ()) if not x["certain"]]
        names = [*incoming.basis["known"], *(x["station"] for c in unsure for x in c["candidates"])]
        self.fields["known"].choices = [(name, name) for name in dict.fromkeys(names)]
        if not names:
            del self.fields["known"]
        if incoming.kind != Incoming.Kind.COMPLAINT:
            del self.fields["margin_db"]
        if incoming.kind != Incoming.Kind.COMPLAINT or not incoming.basis["trusted"]:
            del self.fields["unvouched"]

    def clean_received(self) -> datetime.date | None:
        day = self.cleaned_data["received"]
        if day and self.entries.filter(replied__lt=day).exists():
            raise forms.ValidationError("Our reply is recorded before that day.")
        return day


class ChangeForm(Form):
    """An empty field leaves its setting as it is."""

    eirp_dbm = forms.FloatField(min_value=-50, max_value=110)
    azimuth_deg = forms.FloatField(min_value=0, max_value=360)
    electrical_tilt_deg = forms.FloatField(min_value=-90, max_value=90)
    mechanical_tilt_deg = forms.FloatField(min_value=-90, max_value=90)
    pci = forms.IntegerField(min_value=0, max_value=1007)

    def __init__(self, data: Any, study: Study, station: Mapping[str, Any]) -> None:
        super().__init__(data)
        self.now, self.station = study.now, station
        if study.now.azimuth_deg is None:
            del self.fields["azimuth_deg"]
        if not study.antenna.shaped_in_elevation:
            del self.fields["electrical_tilt_deg"], self.fields["mechanical_tilt_deg"]
        for name, field in self.fields.items():
            _, words, unit = SETTINGS[name]
            field.label = f"{words[0].upper()}{words[1:]}{f', {unit.strip()}' * bool(unit)}"
            field.required, now = False, getattr(study.now, name)
            field.help_text = "" if now is None else f"Today {now:g}."

    def clean_pci(self) -> int | None:
        pci = self.cleaned_data["pci"]
        if pci not in (None, self.now.pci):
            if pci not in self.station["own_pcis"]:
                raise forms.ValidationError("That PCI is not of our own set.")
            if pci in self.station["taken_pcis"]:
                raise forms.ValidationError("A neighbour has that PCI, or the drives heard it.")
        return pci

    @property
    def setup(self) -> Setup:
        return self.now._replace(**{k: v for k, v in self.cleaned_data.items() if v is not None})


class ReplyForm(LetterForm):
    change_date = DayField(label="Date of the change")
    grounds = text_field(
        "Grounds for disputing (optional)", "In your own words, beside any that are listed above."
    )
    signatory = forms.CharField(label="Signatory (optional)", max_length=200, required=False)

    def __init__(
        self, data: Any, case: Case, result: Mapping[str, Any], changes: Iterable[str]
    ) -> None:
        complaint, self.last_excess = result["complaint"], result["last_excess"]
        super().__init__(
            data,
            case,
            signatory=case.settings.get("report", {}).get("signatory"),
            recipient=address_in(complaint.get("contact", "")),
        )
        if not changes:
            del self.fields["change_date"]

    def clean_change_date(self) -> datetime.date:
        day, last = self.cleaned_data["change_date"], self.last_excess
        if fault := unfit_date(day, last and datetime.date.fromisoformat(last), today()):
            raise forms.ValidationError(fault)
        return day


class DecisionForm(LetterForm):
    """Our reply to a request."""

    status = forms.ChoiceField(
        label="Our answer",
        choices=[
            (RegisterEntry.Status.COORDINATED, "We agree"),
            (RegisterEntry.Status.REFUSED, "We do not agree"),
        ],
        widget=forms.RadioSelect,
    )
    agreed_dbuv_m = level_field("As a condition. If empty, we agree to what was asked.")
    grounds = text_field("Grounds or remarks")

    def __init__(self, data: Any, incoming: Incoming) -> None:
        super().__init__(data, incoming.case)
        self.fields = {
            "stations": stations_field(
                list(incoming.entries.filter(valid_until=None).order_by("id"))
            )
        } | self.fields
        self.fields["reference"].label = "Their reference (optional)"

    def clean(self) -> None:
        data = self.cleaned_data
        if data.get("status") == RegisterEntry.Status.REFUSED and not data.get("grounds"):
            self.add_error("grounds", "Say why: they need it to change the station.")
