"""When and where each scan was made. One that was logged has the place of its first reading."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from analyzer.arrays import Integers
from analyzer.geometry.earth import length_m, to_points
from analyzer.method.ledger import Columns, column

PLACE: dict[str, type] = {
    "time": np.int64, "lat": np.float64, "lon": np.float64, "chainage_m": np.float64,
    "depth_m": np.float64, "line_km": np.float64,
}  # fmt: skip

LONGEST_SILENCE_M = 200.0
"""Over more than this, where a logger skipped its scans is not known."""


class Places(NamedTuple):
    logged: Columns
    skipped: Columns

    def of(self, name: str, place: Integers) -> np.ndarray:
        """`place` is a row of the readings, or counts the skipped scans down from -1."""
        values = self.logged[name].take(place, mode="clip")
        if len(self.skipped[name]):
            values[place < 0] = self.skipped[name][-1 - place[place < 0]]
        return values


def on_the_track(readings: pd.DataFrame, track: Integers, time_us: Integers) -> Columns:
    """Where a receiver was at these times, if that is known. `track` has its rows in order."""
    after = np.searchsorted(column(readings, "time")[track], time_us).clip(1, len(track) - 1)
    start, end = ({x: column(readings, x)[track[n]] for x in PLACE} for n in (after - 1, after))
    way_m = length_m(to_points(end["lat"], end["lon"]) - to_points(start["lat"], start["lon"]))
    known = (way_m <= LONGEST_SILENCE_M) & (start["line_km"] == end["line_km"])
    share = (time_us - start["time"]) / np.maximum(end["time"] - start["time"], 1)
    between = {name: start[name] + share * (end[name] - start[name]) for name in PLACE}
    return {name: values[known] for name, values in (between | {"time": time_us}).items()}
