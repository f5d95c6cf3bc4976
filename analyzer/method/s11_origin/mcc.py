"""The MCC that was decoded from each finding's cell."""

import numpy as np
import pandas as pd

from analyzer.arrays import Floats, Integers, changes, fingerprint
from analyzer.findings import CELL
from analyzer.geometry.earth import dot, to_points
from analyzer.logs.draft import Reason
from analyzer.logs.readings import NONE
from analyzer.method import ledger
from analyzer.method.ledger import column
from analyzer.method.s06_scans.channels import SAME_CHANNEL_MHZ

MIXED = -2
"""Different MCCs were decoded about equally near."""

_REACH_M = 10_000  # an MCC is decoded now and then, but the PCI may be reused farther on
_SQUARE_DEG = 0.002
_BATCH = 500
_UNSOUND = (ledger.EXCLUDED, ledger.JUMP, ledger.BEFORE_AGREEMENT, Reason.CARRIED.value)


def decoded_mcc(findings: pd.DataFrame, readings: pd.DataFrame) -> tuple[Integers, Floats]:
    """For each finding, the nearest MCC decoded from its cell (NONE if none is within reach), and
    how far away that was.

    A reading that casts no vote tells the cell's country all the same: from any receiver, at any
    height, on either side of the border.
    """
    found, distance_m = np.full(len(findings), NONE), np.full(len(findings), np.inf)
    places = _places(readings)
    places["frequency_mhz"] = _on_a_judged_channel(places["frequency_mhz"], findings)
    by_cell = places.groupby(CELL, observed=True).indices
    if not by_cell:
        return found, distance_m
    points = to_points(column(findings, "road_lat"), column(findings, "road_lon"))
    heard = to_points(column(places, "lat"), column(places, "lon"))
    for cell, rows in findings.groupby(CELL).indices.items():
        if (own := by_cell.get(cell)) is not None:
            for batch in np.split(rows, range(_BATCH, len(rows), _BATCH)):
                found[batch], distance_m[batch] = _nearest(
                    points[:, batch], heard[:, own], column(places, "mcc")[own]
                )
    return found, distance_m


def _on_a_judged_channel(frequency_mhz: pd.Series, findings: pd.DataFrame) -> pd.Series:
    """A phone may give a channel's centre where the scanner gives its SSB."""
    judged = findings["frequency_mhz"].unique()
    nearest = {
        x: min(judged, key=lambda mhz: abs(mhz - x), default=x) for x in frequency_mhz.unique()
    }
    return frequency_mhz.replace(
        {x: mhz for x, mhz in nearest.items() if 0 < abs(mhz - x) <= SAME_CHANNEL_MHZ}
    )


def _places(readings: pd.DataFrame) -> pd.DataFrame:
    """One reading for each cell, MCC and square of ground."""
    rows = np.flatnonzero(column(readings, "mcc") != NONE)
    is_sound = ~readings["set_aside"].iloc[rows].isin(_UNSOUND).to_numpy()
    rows = rows[is_sound & np.isfinite(column(readings, "lat")[rows])]
    squares = [(column(readings, x)[rows] / _SQUARE_DEG).astype(np.int32) for x in ("lat", "lon")]
    identity = fingerprint(*(column(readings, x)[rows] for x in [*CELL, "mcc"]), *squares)
    fresh = changes(identity)
    first = ~pd.Index(identity[fresh]).duplicated()
    places = readings[[*CELL, "mcc"]].iloc[rows[fresh][first]]
    lat, lon = (
        (x[fresh][first] + np.copysign(0.5, x[fresh][first])) * _SQUARE_DEG for x in squares
    )
    return places.assign(lat=lat, lon=lon)


def _nearest(points: Floats, heard: Floats, mcc: Integers) -> tuple[Integers, Floats]:
    points, heard = points - heard[:, :1], heard - heard[:, :1]
    squared = dot(points, points)[:, None] + dot(heard, heard) - 2 * points.T @ heard
    codes = np.unique(mcc)
    distance_m = np.sqrt(np.abs([squared[:, mcc == code].min(axis=1) for code in codes]))
    nearest_m = distance_m.min(axis=0)
    rivals = (distance_m < 2 * nearest_m + 500).sum(axis=0) - 1
    found = np.where(rivals, MIXED, codes[distance_m.argmin(axis=0)])
    return np.where(nearest_m <= _REACH_M, found, NONE), nearest_m
