"""What the map's script asks for."""

from django import forms
from django.core.exceptions import ValidationError

from analyzer.web.maps.scale import MOST_ZOOM

_LARGEST_ID = 2**31 - 1


def _index(least: int = 0) -> forms.IntegerField:
    return forms.IntegerField(required=False, min_value=least, max_value=_LARGEST_ID)


def _within(most: float) -> forms.FloatField:
    return forms.FloatField(required=False, min_value=-most, max_value=most)


class MapQuery(forms.Form):
    west, east, south, north = _within(180), _within(180), _within(85), _within(85)
    zoom = forms.FloatField(required=False, min_value=-1, max_value=MOST_ZOOM)
    colour = forms.ChoiceField(required=False, choices=[(x, x) for x in ("verdict", "cover")])
    readings, tasks = forms.BooleanField(required=False), forms.BooleanField(required=False)
    cell, occasion, drive, stretch, dot = (_index() for _ in range(5))
    number = _index(1)
    segments = forms.RegexField(r"^[0-9]{1,9}(,[0-9]{1,9})*$", required=False)
    start_s, end_s = _within(1e12), _within(1e12)

    def clean(self) -> None:
        west, south, east, north = sides = self.sides
        if sides != (None,) * 4 and (None in sides or min(east - west, north - south) < 1e-6):
            raise ValidationError("Give west, south, east and north, around some ground.")

    @property
    def sides(self) -> tuple:
        return tuple(self.cleaned_data.get(x) for x in ("west", "south", "east", "north"))
