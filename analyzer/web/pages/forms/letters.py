"""Letters to the other side, and what is recorded of them."""

import datetime
import re
from collections.abc import Iterable, Mapping
from pathlib import PurePosixPath
from typing import Any

from django import forms
from django.utils import timezone

from analyzer.case.details import MAX_TEXT
from analyzer.case.reply import Reply
from analyzer.errors import InputError
from analyzer.signing.certificates import MAX_BYTES, is_pkcs12, read_certificates
from analyzer.web.models import Case, Letter, Paper, RegisterEntry
from analyzer.web.pages.forms.base import (
    DayField,
    EditForm,
    Form,
    check,
    has_come,
    level_field,
    stated,
)
from analyzer.web.pages.forms.reports import address_field

Status = RegisterEntry.Status


def today() -> datetime.date:
    return timezone.now().date()


def text_field(label: str, hint: str = "") -> forms.CharField:
    rows = forms.Textarea({"rows": 3})
    return forms.CharField(
        label=label, help_text=hint, max_length=MAX_TEXT, required=False, widget=rows
    )


def stations_field(entries: Iterable[RegisterEntry]) -> forms.TypedMultipleChoiceField:
    """Those that have had no reply are ticked."""
    return forms.TypedMultipleChoiceField(
        label="Stations",
        coerce=int,
        choices=[(x.id, f"{x.station} ({x.get_status_display().lower()})") for x in entries],
        initial=[x.id for x in entries if x.status == Status.REQUESTED],
        widget=forms.CheckboxSelectMultiple,
    )


def refuse_a_key(file: Any) -> None:
    """Before anything of the file is kept."""
    start = file.read(MAX_BYTES)
    file.seek(0)
    if b"PRIVATE KEY-----" in start or is_pkcs12(start):
        raise forms.ValidationError(
            f"{file.name} holds a private key, which the desk never keeps. Leave it out."
        )


class LetterForm(Form):
    """The addresses are those last used in the case."""

    reference = forms.CharField(label="Our reference (optional)", max_length=200, required=False)
    sender = address_field("Your e-mail address")
    recipient = address_field("The other administration's")

    def __init__(self, data: Any, case: Case, **initial: Any) -> None:
        last = case.letters.first() or case.filings.first()
        used = {"sender": last.sender, "recipient": last.recipient} if last else {}
        super().__init__(data, initial=initial | used)
        for name in ("reference", "sender", "recipient"):  # after a subclass's own
            self.fields[name] = self.fields.pop(name)


class RequestForm(LetterForm):
    only = forms.CharField(
        label="Stations (optional)",
        help_text="Ids, one a line. If empty, each of ours that needs coordination.",
        max_length=100_000,
        required=False,
        widget=forms.Textarea({"rows": 2}),
    )

    def clean_only(self) -> list[str]:
        return [x.strip() for x in re.split(r"[\r\n]+", self.cleaned_data["only"]) if x.strip()]


class SentForm(EditForm):
    sent = DayField(label="Sent on", validators=[has_come])

    def __init__(self, data: Any, letter: Letter) -> None:
        super().__init__(data, initial={"sent": letter.sent or today()})
        self.letter = letter
        if letter.kind == Letter.Kind.REQUEST:
            self.fields["sent"].label = "Received by them on"
            self.fields[
                "sent"
            ].help_text = "By e-mail, the day you sent it. The clock runs from it."
        if letter.sent:
            self.guard()

    def clean_sent(self) -> datetime.date:
        day, written = self.cleaned_data["sent"], self.letter.written.date()
        if (written - day).days > 1:  # the user's day may be one behind UTC
            raise forms.ValidationError(f"It was written on {written}.")
        if self.letter.incoming and day < self.letter.incoming.received:
            raise forms.ValidationError(f"Theirs was received on {self.letter.incoming.received}.")
        later = self.letter.entries.values_list("reminder_sent", "replied")
        if any(other and other < day for pair in later for other in pair):
            raise forms.ValidationError("A reminder or a reply is recorded before that day.")
        return day


class FollowUpForm(Form):
    """What became of a request of ours."""

    event = forms.ChoiceField(
        label="What happened",
        choices=[
            ("reminded", "We sent a reminder"),
            (Status.COORDINATED, "They agreed"),
            (Status.REFUSED, "They refused"),
        ],
        widget=forms.RadioSelect,
    )
    date = DayField(label="On", validators=[has_come], initial=today)
    agreed_dbuv_m = level_field("If they agreed to another than the one asked for.")

    def __init__(self, data: Any, letter: Letter) -> None:
        super().__init__(data)
        self.sent = letter.sent
        self.fields["stations"] = stations_field(
            list(letter.entries.filter(valid_until=None).order_by("id"))
        )

    def clean_date(self) -> datetime.date:
        if self.cleaned_data["date"] < self.sent:
            raise forms.ValidationError(f"They received the request on {self.sent}.")
        return self.cleaned_data["date"]


class PaperForm(Form):
    kind = forms.ChoiceField(label="It is", choices=Paper.Kind.choices, widget=forms.RadioSelect)
    file = forms.FileField(label="File", validators=[refuse_a_key])

    def __init__(self, data: Any, files: Any, signable: Mapping[str, str]) -> None:
        super().__init__(data, files)
        self.signable = signable
        self.original: str | None = None

    def clean(self) -> None:
        if self.errors or self.cleaned_data["kind"] != Paper.Kind.SIGNED:
            return
        ending = PurePosixPath(self.cleaned_data["file"].name).suffix.lower()
        self.original = self.signable.get(ending)
        if not self.original:
            wanted = f"Give the signed {' or '.join(self.signable)} file."
            self.add_error("file", wanted if self.signable else "This letter has nothing to sign.")


class TheirReplyForm(EditForm):
    """The case file's `[reply]`."""

    received = DayField(label="Their reply came on", validators=[has_come])
    changed = DayField(
        label="Date of the change",
        help_text="As they state it. Empty if they name none, or dispute the complaint.",
        required=False,
    )
    reference = forms.CharField(label="Their reference", max_length=200, required=False)
    measure = text_field("The measure, or their grounds")

    def __init__(self, data: Any, recorded: Mapping[str, Any]) -> None:
        super().__init__(data, initial=dict(recorded))
        self.guard()

    def clean(self) -> None:
        self.table = stated(self.cleaned_data, self.fields)
        check(self, self.table, Reply)


class CertificateForm(Form):
    party = forms.ChoiceField(label="It vouches for")
    file = forms.FileField(
        label="Certificate",
        help_text="PEM or DER: the signer's own, or its issuer's. Have its fingerprint confirmed "
        "by another way than the e-mail that brought it.",
    )

    def __init__(self, data: Any, files: Any, parties: Mapping[str, str]) -> None:
        super().__init__(data, files)
        self.fields["party"].choices = [("", "Choose…"), *parties.items()]

    def clean_file(self) -> Any:
        file = self.cleaned_data["file"]
        try:
            return read_certificates(file.read(MAX_BYTES + 1), file.name)
        except InputError as error:
            raise forms.ValidationError(str(error)) from error
