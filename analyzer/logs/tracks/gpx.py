"""GPX tracks. Waypoints and routes are plans, not a record of the drive."""

import math

from analyzer.logs.tracks.xml import XmlTrack
from analyzer.tables.coordinates import Axis, parse_degrees
from analyzer.tables.decoding import Text


class Gpx(XmlTrack):
    def __init__(self, text: Text) -> None:
        super().__init__(text)
        self.point: dict[str, str] = {}
        self.piece = 0

    def begin(self, tag: str, attributes: dict[str, str]) -> None:
        if tag == "trkseg":
            self.piece += 1
        elif tag == "trkpt":
            self.point = {key.lower(): value for key, value in attributes.items()}

    def finish(self, tag: str, value: str) -> None:
        if tag in ("time", "fix") and self.open[-1:] == ["trkpt"]:
            self.point[tag] = value
        elif tag == "trkpt":
            lat = math.nan if self.point.get("fix") == "none" else self._degrees("lat")
            time = self.point.get("time", "")
            self.points.add(self.line, time, lat, self._degrees("lon"), self.piece)

    def _degrees(self, axis: Axis) -> float:
        written = self.point.get(axis, "")
        try:
            return float(written)
        except ValueError:
            return parse_degrees(written, axis)
