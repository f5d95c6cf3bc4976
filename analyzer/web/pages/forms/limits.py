"""The rows of limits in an agreement's form."""

from collections.abc import Mapping, Sequence
from typing import Any

from django import forms

from analyzer.case.agreement import TECHNOLOGIES, Limit
from analyzer.web.pages.forms.base import setting_fields
from analyzer.web.pages.forms.lists import BandField, plain, ranges_text

MOST_ROWS = 1000
LEVEL = ("distance_km", "dbuv_m", "clause")
CONDITIONS = ("synchronised", "party", "technology", "block_mhz", "preferential_pci")
KEYS = (*LEVEL, *CONDITIONS)


def name_of(row: int, key: str) -> str:
    """Rows count from 1, as on the page."""
    return f"limit_{row}_{key}"


def row_count(data: Mapping[str, Any]) -> int:
    rows = range(1, MOST_ROWS + 1)
    return max((row for row in rows if name_of(row, "dbuv_m") in data), default=0)


def row_fields(row: int, party_names: Sequence[str]) -> dict[str, forms.Field]:
    """A party is chosen by its place in the form, since its code may be typed on the same page."""
    fields = setting_fields(Limit, ("distance_km",), {"distance_km": ("Distance", "")})
    fields |= {
        "dbuv_m": forms.FloatField(label="Level, dB(µV/m)"),
        "clause": forms.CharField(label="Clause"),
        "synchronised": _either("Networks", "Synchronised", "Not synchronised"),
        "party": forms.TypedChoiceField(
            label="Stations of", choices=[("", "Either"), *enumerate(party_names, 1)], coerce=int
        ),
        "technology": forms.ChoiceField(
            label="Technology", choices=[("", "Any"), *((x, x) for x in TECHNOLOGIES)]
        ),
        "block_mhz": BandField("Write one block, as in 3400-3500.", label="Block, MHz"),
        "preferential_pci": _either("PCI", "Preferential", "Not preferential"),
    }
    fields["block_mhz"].widget.attrs["placeholder"] = "Any"
    for field in fields.values():
        field.required = False  # an empty row is no limit
    return {name_of(row, key): field for key, field in fields.items()}


def _either(label: str, yes: str, no: str) -> forms.Field:
    choices = [("", "Either"), ("True", yes), ("False", no)]
    return forms.NullBooleanField(label=label, widget=forms.Select(choices=choices))


def row_values(row: int, limit: Limit, codes: Sequence[str]) -> dict[str, Any]:
    values = {key: plain(getattr(limit, key)) for key in KEYS}
    values["party"] = codes.index(limit.party) + 1 if limit.party else None
    values["block_mhz"] = ranges_text([limit.block_mhz] if limit.block_mhz else [])
    return {name_of(row, key): value for key, value in values.items()}
