"""An agreement, typed in. The model that reads an agreement's file judges it."""

import re
from collections.abc import Iterator, Mapping
from typing import Any

from django import forms
from pydantic import ValidationError

from analyzer.case.agreement import TECHNOLOGIES, Agreement, ComplaintRule, CoordinationRule
from analyzer.web.pages.forms import limits
from analyzer.web.pages.forms.base import (
    DayField,
    EditForm,
    Form,
    Group,
    Suggesting,
    setting_fields,
    stated,
)
from analyzer.web.pages.forms.edits import as_text, stamp
from analyzer.web.pages.forms.lists import BandField, NumbersField, RangesField, plain, ranges_text
from analyzer.web.storage.agreements import border_between
from analyzer.words import capitalised

SAVE, MORE, DOWNLOAD = "save", "more", "download"
"""What its buttons send as `do`."""

_SIDES = {1: "The first party", 2: "The second party"}
_P452 = Agreement.model_fields["propagation_model"].default
_FIGURES = {
    "reference_bandwidth_mhz": ("Reference bandwidth", "The levels are given per this bandwidth."),
    "time_percent": ("Time percentage", "The share of time for which a prediction holds, in %."),
}
_COMPLAINT = {
    "antenna_height_m": ("Antenna height", "At which the field is measured and predicted."),
    "min_occasions": ("Least number of occasions", ""),
    "min_range_m": ("Least range along the line", ""),
    "clause": ("Clause that says so (optional)", ""),
}
_CLOCK = {
    "reply_days": ("Days to reply to a request", ""),
    "reminder_days": ("Days to reply after a reminder", ""),
    "silence_days": ("Days after which silence is consent", ""),
}
_NO_CLOCK = (
    "Leave all three empty if the agreement has none. A request then claims nothing of silence, "
    "and the register counts the days shown."
)
_PLAIN = ("name", "in_force", "ends", "band_mhz", *_FIGURES, "line", "propagation_model", "note")


def _pci(technology: str, side: int) -> str:
    return f"pci_{technology.lower()}_{side}"


def _party_fields(side: int) -> dict[str, forms.Field]:
    code_hint = "Two letters of ISO 3166, such as FR, by which a built-in border knows it."
    return {
        f"code_{side}": forms.CharField(label="Code", help_text=code_hint, max_length=40),
        f"country_{side}": forms.CharField(label="Country", help_text="In English."),
        f"administration_{side}": forms.CharField(label="Administration"),
        f"mcc_{side}": NumbersField(
            "Write numbers, as in 234, 235.",
            label="Mobile country codes (optional)",
            help_text="They tell whose a cell is.",
        ),
    } | {
        _pci(technology, side): RangesField(
            "Write ranges, as in 0-83, 168-251.",
            label=f"Preferential PCIs, {technology} (optional)",
            help_text="Such as 0-83, 168-251.",
        )
        for technology in TECHNOLOGIES
    }


class StartForm(Form):
    file = forms.FileField(label="An agreement's file", help_text="TOML, as it is downloaded here.")


class AgreementForm(EditForm):
    """`start` fills it in. `stored` is the one that it replaces, if any."""

    name = forms.CharField(help_text="As the report is to print it.")
    in_force = DayField(label="In force from")
    ends = DayField(label="Last day in force (optional)", required=False)
    band_mhz = BandField(
        "Write its lowest and highest frequency, as in 3400-3800.",
        label="Band, MHz",
        help_text="Such as 3400-3800.",
        required=True,
    )
    line = forms.ChoiceField(
        label="The limits begin at",
        choices=[("border", "The border"), ("coast", "The other party's coast")],
        initial="border",
        widget=forms.RadioSelect,
    )
    propagation_model = forms.CharField(
        label="Propagation model that it prescribes",
        help_text=f"Under any but {_P452} the complaint works, and there is no prediction.",
        required=False,
        widget=Suggesting([_P452, "ITU-R P.1546", "ITU-R P.1812", "HCM"]),
    )
    note = forms.CharField(
        label="Note (optional)",
        help_text="A caution for your own side. The report does not print it.",
        required=False,
        widget=forms.Textarea({"rows": 2}),
    )
    limits = forms.CharField(label="Limits", required=False, widget=forms.HiddenInput)
    """Stands for all the rows, which are guarded as one and share some faults."""

    is_long = True
    """Its faults are listed at the top, as links."""
    layout = (
        Group("", _PLAIN),
        *(Group(title, list(_party_fields(side))) for side, title in _SIDES.items()),
        Group("What a complaint must rest on", list(_COMPLAINT)),
        Group(
            "The clock of coordination",
            list(_CLOCK),
            _NO_CLOCK,
        ),
    )

    def __init__(self, data: Any, start: Agreement | None, stored: Agreement | None = None) -> None:
        super().__init__(data, initial=_values(stored))
        self.start, self.stored = start, stored
        self.button = data.get("do", SAVE) if data else SAVE
        self.fields["propagation_model"].widget.attrs["placeholder"] = _P452
        self.fields |= setting_fields(Agreement, _FIGURES, _FIGURES)
        self.fields |= setting_fields(ComplaintRule, _COMPLAINT, _COMPLAINT)
        self.fields |= setting_fields(CoordinationRule, _CLOCK, _CLOCK)
        for side in _SIDES:
            self.fields |= _party_fields(side)
            if start and len(start.countries) < len(_SIDES):  # a file may leave them out
                self.fields[f"country_{side}"].required = False
        if stored:
            count = len(stored.limits)
            self.guard({"limits": (self._stamp(_values(stored)), f"another list, of {count}")})
        self.initial: dict[str, Any] = _values(start)

        shown = data or self.initial
        count = limits.row_count(shown) + (self.button == MORE)
        self.rows = range(1, min(max(count, 1), limits.MOST_ROWS) + 1)
        names = [shown.get(f"country_{x}") or shown.get(f"code_{x}") or _SIDES[x] for x in _SIDES]
        for row in self.rows:
            self.fields |= limits.row_fields(row, names)
        if self.button == MORE:
            self.fields[limits.name_of(self.rows[-1], limits.LEVEL[0])].widget.attrs |= {
                "autofocus": True
            }

    def limit_rows(self) -> Iterator[dict[str, Any]]:
        for row in self.rows:
            level, conditions = (
                [self[limits.name_of(row, key)] for key in keys]
                for keys in (limits.LEVEL, limits.CONDITIONS)
            )
            is_open = any(x.errors or x.value() not in (None, "") for x in conditions)
            yield {"number": row, "level": level, "conditions": conditions, "is_open": is_open}

    def full_clean(self) -> None:
        """A button that saves nothing leaves the guard as the page had it."""
        if self.button not in (MORE, DOWNLOAD):
            super().full_clean()
            self.kept += ("Limits",) * ("limits" in self.left_alone)
            return
        self.seen = ""
        super().full_clean()
        self.seen = self.data.get("seen", "")
        if self.button == MORE:
            self.errors.clear()

    def is_edited(self, name: str, before: str) -> bool:
        if name == "limits":
            return self._stamp(self.data) != before
        return super().is_edited(name, before)

    @staticmethod
    def _stamp(values: Mapping[str, Any]) -> str:
        fields = limits.row_fields(1, list(_SIDES.values())).values()
        rows = [
            [
                as_text(field, values.get(limits.name_of(row, key)))
                for key, field in zip(limits.KEYS, fields, strict=True)
            ]
            for row in range(1, limits.row_count(values) + 1)
        ]
        return stamp([row for row in rows if any(row)])

    def clean(self) -> None:
        data = self.cleaned_data
        codes = [data.get(f"code_{side}", title) for side, title in _SIDES.items()]
        rows = {row: one for row in self.rows if (one := self._limit(row, codes))}
        table = self._table(codes) | {"limits": list(rows.values())}
        if clock := stated(data, _CLOCK):
            table["coordination"] = clock
            for name in _CLOCK.keys() - clock.keys() - self.errors.keys():
                self.add_error(name, "Give all three, or none.")
        if self.stored and "limits" in self.left_alone:
            table["limits"] = self.stored.limits
        try:
            self.agreement = Agreement.model_validate(table)
        except ValidationError as error:
            refused = set(self.errors)
            for fault in error.errors():
                name, words = _placed(fault, list(rows), table)
                if name not in refused and (fault["loc"] or not refused):
                    self.add_error(name if name in self.fields else None, words)

    def _limit(self, row: int, codes: list[str]) -> dict[str, Any]:
        data = {key: self.cleaned_data.get(limits.name_of(row, key)) for key in limits.KEYS}
        data["party"] = data["party"] and codes[data["party"] - 1]
        return stated(data, data)

    def _table(self, codes: list[str]) -> dict[str, Any]:
        """The agreement as its file would have it, but for the limits."""
        data = self.cleaned_data

        def by_party(name: str) -> dict[str, Any]:
            values = (data.get(f"{name}_{side}") for side in _SIDES)
            return {code: value for code, value in zip(codes, values, strict=True) if value}

        countries = by_party("country")
        if self.start and set(self.start.parties) == set(codes):
            border = self.start.border
        else:
            border = border_between(codes, countries)
        pci: dict[str, Any] = {x: by_party(f"pci_{x.lower()}") for x in TECHNOLOGIES}
        return stated(data, _PLAIN) | {
            "format": 1,
            "note": data.get("note", "").replace("\r\n", "\n"),
            "border": border,
            "parties": by_party("administration"),
            "countries": countries,
            "mcc": by_party("mcc"),
            "pci": stated(pci, pci),
            "complaint": stated(data, _COMPLAINT),
        }


def _placed(fault: Mapping[str, Any], rows: list[int], table: dict[str, Any]) -> tuple[str, str]:
    """The field that a fault of the model belongs to, and its words there."""
    words = fault["msg"].removeprefix("Value error, ").replace("Input", "It", 1)
    words = "Fill this in." if fault["type"] == "missing" else f"{words.rstrip('.')}."
    codes = list(table["parties"])
    match fault["loc"]:
        case ("limits",):
            return "limits", "Give at least one limit."
        case ("limits", index, key, *_):
            return limits.name_of(rows[index], key), words
        case ("pci", technology, code, *_) if code in codes:
            return _pci(technology, codes.index(code) + 1), "Write whole numbers, as in 0-83."
        case ("complaint" | "coordination", key, *_) | (key, *_):
            return key, words
    if "exactly two" in words:
        return "code_2", "Give the two parties different codes."
    if words.startswith("ends "):
        return "ends", "It ends before it comes into force."
    if "same conditions" in words:
        return "limits", _twins(dict(zip(rows, table["limits"], strict=True)))
    if found := re.match(r"\[pci\.(\w+)\]", words):
        side = max(codes.index(code) for code in table["pci"][found[1]]) + 1
        return _pci(found[1], side), (
            "Write each range from its first PCI to its last. No two ranges of the parties' "
            f"{found[1]} sets may overlap."
        )
    return "", capitalised(words)


def _twins(rows: Mapping[int, dict[str, Any]]) -> str:
    cases = {
        n: [x.get(key) for key in ("distance_km", *limits.CONDITIONS)] for n, x in rows.items()
    }
    one, other = next((a, b) for a in cases for b in cases if a < b and cases[a] == cases[b])
    return f"Limits {one} and {other} have the same distance and conditions. Change or empty one."


def _values(agreement: Agreement | None) -> dict[str, Any]:
    if agreement is None:
        return {}
    values = {key: getattr(agreement, key) for key in _PLAIN}
    values |= agreement.complaint.model_dump()
    values |= agreement.coordination.model_dump() if agreement.has_coordination_rule else {}
    values["band_mhz"] = ranges_text([agreement.band_mhz])
    for side, (code, administration) in enumerate(agreement.parties.items(), 1):
        values |= {
            f"code_{side}": code,
            f"country_{side}": agreement.countries.get(code),
            f"administration_{side}": administration,
            f"mcc_{side}": ", ".join(map(str, agreement.mcc.get(code, ()))),
        }
        for technology, sets in agreement.pci.items():
            values[_pci(technology, side)] = ranges_text(sets.get(code, ()))
    for row, limit in enumerate(agreement.limits, 1):
        values |= limits.row_values(row, limit, list(agreement.parties))
    return {name: plain(value) for name, value in values.items()}
