"""Fields in which a few numbers are typed on one line."""

import re
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from django import forms

_NUMBER = r"\d{1,9}(?:\.\d+)?"


class _ListField(forms.CharField):
    """Its clean value has the numbers of each item. Commas or semicolons part the items."""

    item: str

    def __init__(self, cure: str, **options: Any) -> None:
        super().__init__(**{"required": False, "max_length": 10_000} | options)
        self.cure = cure

    def items(self, value: Any) -> list[list[float]]:
        parts = filter(None, (part.strip() for part in re.split("[,;]", super().clean(value))))
        found = [re.fullmatch(self.item, part) for part in parts]
        if not all(found) or (self.required and not found):
            raise forms.ValidationError(self.cure)
        return [[plain(float(x)) for x in one.groups() if x] for one in found if one]


class NumbersField(_ListField):
    item = r"(\d{1,9})"

    def clean(self, value: Any) -> list[float]:
        return [number for (number,) in self.items(value)]


class RangesField(_ListField):
    """Each from its lowest to its highest. A number alone is both."""

    item = rf"({_NUMBER})(?:\s*[-–]\s*({_NUMBER}))?"

    def clean(self, value: Any) -> list[list[float]]:
        return [[edges[0], edges[-1]] for edges in self.items(value)]


class BandField(RangesField):
    """One range of frequencies, or none."""

    def clean(self, value: Any) -> Any:
        ranges = super().clean(value)
        if len(ranges) > 1 or any(low >= high for low, high in ranges):
            raise forms.ValidationError(self.cure)
        return ranges[0] if ranges else None


class HeightsField(_ListField):
    """A height for each class."""

    item = rf"(\d{{1,9}})\s*[=:]\s*({_NUMBER})\s*m?"

    def clean(self, value: Any) -> dict[str, float]:
        pairs = self.items(value)
        heights_m = {str(code): height_m for code, height_m in pairs}
        if len(heights_m) < len(pairs):
            raise forms.ValidationError("Give each class once.")
        return heights_m


def plain(value: Any) -> Any:
    """A whole number without its decimal point, and anything else as it is."""
    return int(value) if isinstance(value, float) and value.is_integer() else value


def ranges_text(ranges: Iterable[Sequence[float]]) -> str:
    return ", ".join("-".join(str(plain(x)) for x in dict.fromkeys(edges)) for edges in ranges)


def heights_text(heights_m: Mapping[Any, float]) -> str:
    return ", ".join(f"{code} = {plain(height_m)}" for code, height_m in heights_m.items())
