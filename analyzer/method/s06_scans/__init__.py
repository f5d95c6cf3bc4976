"""Stage 6: what each receiver heard, scan by scan, and what it could not have heard.

A log is one receiver. A cell that a scan lacks is not at zero but under some bound.
"""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from analyzer.arrays import Floats, Integers, runs
from analyzer.case.case import Case
from analyzer.case.method import Method
from analyzer.geometry.earth import length_m, to_points
from analyzer.logs.readings import NONE
from analyzer.memo import Plain
from analyzer.method import ledger
from analyzer.method.by_log import each_log
from analyzer.method.ledger import Columns, Gathered, Notes, column
from analyzer.method.s06_scans import bounds
from analyzer.method.s06_scans.beams import choose_beams
from analyzer.method.s06_scans.channels import join_channels
from analyzer.method.s06_scans.cycles import number_scans, skipped_scans
from analyzer.method.s06_scans.held import held_values, varies
from analyzer.method.s06_scans.places import PLACE, Places, on_the_track

_OF_A_READING = [
    *PLACE, "standing", "technology", "frequency_mhz", "pci", "beam", "quantity", "level",
    "field_dbuv_m", "noise_dbuv_m", "rsrq_db", "serving",
]  # fmt: skip
_SCANS: dict[str, type] = {
    "place": np.int32, "standing": bool, "receiver": np.int32, "strongest_dbuv_m": np.float32,
    "unheard_dbuv_m": np.float32,
}  # fmt: skip
_HEARD: dict[str, type] = {
    "scan": np.int32, "reading": np.int32, "pci": np.int16, "field_dbuv_m": np.float64,
    "kind": np.int8, "held": np.int32,
}  # fmt: skip
_RECEIVERS = {
    "log": int, "drive": int, "technology": "str", "frequency_mhz": float, "floor_dbuv_m": float,
    "floor_stated": bool, "noise_dbuv_m": float, "ceiling_dbuv_m": float, "serving_only": bool,
    "logged_share": float,
}  # fmt: skip


class Scanned(NamedTuple):
    scans: pd.DataFrame
    """A row for each scan of one channel: its `place` (see `Places`), `standing`, `receiver` (a
    row of `receivers`), the `strongest_dbuv_m` in it, and `unheard_dbuv_m`: the most that a cell
    which it lacks can have had."""
    heard: pd.DataFrame
    """A row for each scan and cell in it, in order of scan: `scan`, `reading` (a row of the
    readings), `pci`, `field_dbuv_m`, `kind` (see `bounds`), and `held`: one number for all the
    scans of a held value, else -1."""
    receivers: pd.DataFrame
    """As in `Findings`."""
    places: Places

    def where(self, name: str, rows: Integers | slice | None = None) -> np.ndarray:
        """One of `PLACE`, for these scans or for all."""
        place = column(self.scans, "place")
        return self.places.of(name, place if rows is None else place[rows])


def take_scans(
    readings: pd.DataFrame, logs: pd.DataFrame, case: Case, notes: Notes
) -> tuple[pd.DataFrame, Scanned]:
    """The readings, with one frequency a channel and the other beams set aside, and the scans."""
    readings = join_channels(readings, case, notes)
    scans, heard = Gathered(_SCANS, len(readings)), Gathered(_HEARD, len(readings))
    skipped = Gathered(PLACE)
    receivers: list[dict[str, object]] = []
    scanned_logs = each_log(
        readings, logs, _scan_log, case.method, columns=_OF_A_READING, restore=_restored
    )
    for number, (log, (habits, channels)) in enumerate(scanned_logs):
        if habits.placeholders:
            notes.warnings.append(
                f"{logs['file'][number]}: {habits.placeholders:,} readings are at the top of a "
                "modem's reporting range. They are taken as placeholders, with no level."
            )
        for own in (channel.from_row(log.start) for channel in channels):
            receiver = {"receiver": len(receivers)}
            heard.add(own.heard | {"scan": own.heard["scan"] + scans.rows})
            scans.add(own.scans | receiver)
            if own.empty:
                place = -1 - skipped.rows - np.arange(len(own.empty["time"]))
                bound = {
                    "strongest_dbuv_m": -np.inf,
                    "unheard_dbuv_m": own.receiver["floor_dbuv_m"],
                }
                scans.add({"place": place, "standing": False} | bound | receiver)
                skipped.add(own.empty)
            receivers.append({"log": number, "drive": logs["drive"][number]} | own.receiver)

    is_weaker = ledger.usable(readings)
    is_weaker[heard.columns["reading"]] = False
    table = pd.DataFrame(receivers, columns=list(_RECEIVERS)).astype(_RECEIVERS)
    places = Places({name: column(readings, name) for name in PLACE}, skipped.columns)
    scanned = Scanned(scans.table(), heard.table(), table, places)
    return ledger.set_aside(readings, is_weaker, ledger.WEAKER_BEAM), scanned


def _scan_log(readings: pd.DataFrame, method: Method) -> "_LogScans":
    rows = ledger.in_order_of_time(readings, slice(0, len(readings)))
    channels = [_Channel.of(readings, own) for own in _by_channel(readings, rows)]
    habits = bounds.habits_of(readings, [(x.rows, x.scan) for x in channels if x.names_cells])
    log_varies = varies(readings)
    return habits, [_scan_channel(readings, x, rows, habits, log_varies, method) for x in channels]


def _restored(kept: Plain) -> "_LogScans":
    habits, channels = kept
    return bounds.Habits(*habits), [_ChannelScans(*channel) for channel in channels]


def within_corridor(scanned: Scanned, case: Case) -> Scanned:
    """Without the scans that lie beyond this case's corridor, where that is a narrower one."""
    scans, heard = scanned.scans, scanned.heard
    inside = scanned.where("depth_m") <= 1000 * scanned.where("line_km") + case.method.corridor_m
    if inside.all():
        return scanned
    heard = heard[inside[column(heard, "scan")]]
    heard = heard.assign(scan=(np.cumsum(inside, dtype=np.int32) - 1)[column(heard, "scan")])
    return scanned._replace(scans=scans[inside], heard=heard)


class _ChannelScans(NamedTuple):
    scans: Columns
    heard: Columns
    empty: Columns
    """The places of the scans that were skipped because they heard nothing."""
    receiver: dict[str, Any]

    def from_row(self, first: int) -> "_ChannelScans":
        """With the rows of its log as rows of all the readings, where that log begins here."""
        held = np.where(self.heard["held"] == NONE, NONE, self.heard["held"] + first)
        return self._replace(
            scans=self.scans | {"place": self.scans["place"] + first},
            heard=self.heard | {"reading": self.heard["reading"] + first, "held": held},
        )


_LogScans = tuple[bounds.Habits, list[_ChannelScans]]


class _Channel(NamedTuple):
    """One receiver's readings on one channel, in order of time."""

    rows: Integers
    scan: Integers
    names_cells: bool
    """Band power is a channel of its own: it says nothing on whether a cell was heard."""

    @classmethod
    def of(cls, readings: pd.DataFrame, rows: Integers) -> "_Channel":
        scan = number_scans(*(column(readings, name)[rows] for name in ("time", "lat", "lon")))
        return cls(rows, scan, column(readings, "pci")[rows[0]] != NONE)


def _by_channel(readings: pd.DataFrame, rows: Integers) -> Iterator[Integers]:
    names_a_cell = column(readings, "pci")[rows] != NONE
    technology = (column(readings, "technology")[rows] + 1) * names_a_cell
    channel = pd.factorize(column(readings, "frequency_mhz")[rows] + 1e6 * technology, sort=True)[0]
    rows = rows[
        np.argsort(channel.astype(np.min_scalar_type(channel.max(initial=0))), kind="stable")
    ]
    return iter(np.split(rows, np.cumsum(np.bincount(channel))[:-1]) if len(rows) else ())


def _scan_channel(
    readings: pd.DataFrame,
    channel: _Channel,
    track: Integers,
    habits: bounds.Habits,
    log_varies: bool,
    method: Method,
) -> _ChannelScans:
    """`track` holds the rows of all the log's channels, in order of time."""
    rows, scan = channel.rows, channel.scan
    first, _ = runs(scan)
    scans = {"place": rows[first], "standing": column(readings, "standing")[rows[first]]}

    pci, beam, field = (column(readings, name)[rows] for name in ("pci", "beam", "field_dbuv_m"))
    habits = habits if channel.names_cells else bounds.OF_BAND_POWER
    kind = bounds.kinds_of(readings, rows, habits)
    field = np.where(kind == bounds.PLACEHOLDER, -np.inf, field)
    kept, level = choose_beams(scan, pci, beam, field, lambda: _steps_m(readings, scans["place"]))
    moving = ~scans["standing"][scan[kept]] & (kind[kept] == bounds.LEVEL) & log_varies
    held = np.full(len(kept), NONE, dtype=np.int32)
    held[moving] = held_values(readings, rows[kept[moving]])
    heard = {"scan": scan[kept], "reading": rows[kept], "pci": pci[kept], "field_dbuv_m": level}
    heard |= {"kind": kind[kept], "held": held}

    floor = bounds.floor_of(readings, rows, habits)
    scans |= bounds.unheard(field, first, floor.dbuv_m, habits.serving_only, method)
    skipped_us = skipped_scans(column(readings, "time")[scans["place"]], scans["standing"])
    are_empty = channel.names_cells and len(skipped_us) and bounds.crowd_the_floor(field, floor)
    empty = on_the_track(readings, track, skipped_us) if are_empty else {}
    receiver = {
        "technology": readings["technology"].iloc[rows[0]] if channel.names_cells else "",
        "frequency_mhz": column(readings, "frequency_mhz")[rows[0]],
        "floor_dbuv_m": floor.dbuv_m,
        "floor_stated": floor.is_stated,
        "noise_dbuv_m": column(readings, "noise_dbuv_m")[rows].max(),
        "ceiling_dbuv_m": bounds.ceiling_dbuv_m(readings, rows[0]),
        "serving_only": habits.serving_only,
        "logged_share": 1.0 if are_empty else len(first) / (len(first) + len(skipped_us)),
    }
    return _ChannelScans(scans, heard, empty, receiver)


def _steps_m(readings: pd.DataFrame, rows: Integers) -> Floats:
    """How far each of these readings lies from the one before."""
    points = to_points(column(readings, "lat")[rows], column(readings, "lon")[rows])
    return np.append(0, length_m(np.diff(points)))
