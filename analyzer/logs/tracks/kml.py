"""KML tracks: `Track` elements, or else placemarks that each have a point and a time stamp."""

import math
import re

from analyzer.errors import InputError
from analyzer.logs.tracks.points import Points
from analyzer.logs.tracks.xml import XmlTrack
from analyzer.tables.decoding import Text


class Kml(XmlTrack):
    def __init__(self, text: Text) -> None:
        super().__init__(text)
        self.times: list[tuple[int, str]] = []
        self.places: list[str] = []
        self.marks = Points()
        self.piece = 0

    def read(self) -> Points:
        super().read()
        if "track" in self.open:  # cut off
            self._add(self.points)
        return self.points if self.points.line else self.marks

    def begin(self, tag: str, attributes: dict[str, str]) -> None:
        if tag in ("track", "placemark"):
            self.times, self.places = [], []
            self.piece += tag == "track"

    def finish(self, tag: str, value: str) -> None:
        inside = (*self.open[-1:], tag)
        if inside == ("track", "when") or self.open[-2:] == ["placemark", "timestamp"]:
            self.times.append((self.line, value))
        elif inside in (("track", "coord"), ("point", "coordinates")):
            self.places.append(value)
        elif tag == "track":
            if len(self.times) != len(self.places):
                raise InputError(
                    f"{self.text.name}, line {self.line}: the track has {len(self.times):,} times "
                    f"and {len(self.places):,} positions. Export it again."
                )
            self._add(self.points)
        elif tag == "placemark":
            self._add(self.marks)

    def _add(self, points: Points) -> None:
        """The nth time goes with the nth position, which has its longitude first."""
        for (line, time), place in zip(self.times, self.places, strict=False):
            try:
                lon, lat = map(float, re.split(r"[\s,]+", place)[:2])
            except ValueError:
                lon = lat = math.nan
            points.add(line, time, lat, lon, self.piece)
        self.times, self.places = [], []
