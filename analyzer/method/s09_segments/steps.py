"""The scans, gathered into steps of road."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from analyzer.arrays import Flags, Floats, Integers, order_by, runs, spans
from analyzer.case.method import Method
from analyzer.geometry.roads import Roads
from analyzer.logs.readings import TECHNOLOGIES
from analyzer.method.ledger import column, to_times
from analyzer.method.s06_scans import Scanned

_SLACK_M = 0.05  # so that a scan on the very edge of a step falls on one side for certain


class Steps(NamedTuple):
    """A row for each channel, road, occasion and step with a scan, in that order."""

    channel: Integers
    road: Integers
    occasion: Integers
    step: Integers
    first_road_m: Floats
    last_road_m: Floats
    first_along_m: Floats
    last_along_m: Floats
    first_scan: Integers
    scans: Integers
    """These two are a span of `scan_rows`."""
    scan_rows: Integers


def gather_steps(scanned: Scanned, roads: Roads, method: Method) -> Steps:
    """Roads come in order of line and chainage. Standing casts no vote, but in a plain median."""
    scans, receivers = scanned.scans, scanned.receivers
    votes = ~column(scans, "standing") | (method.median_of == "readings")
    rows = np.flatnonzero(votes).astype(np.int32)
    channels = receivers.groupby(["technology", "frequency_mhz"]).ngroup().to_numpy(np.int32)
    channel = channels[column(scans, "receiver")[rows]]
    road, occasion, road_m = (column(scans, x)[rows] for x in ("road", "occasion", "road_m"))

    rank = np.argsort(np.lexsort([roads.of(x) for x in ("depth_m", "chainage_m", "line_km")]))
    group = pd.factorize(roads.of("line_km"), sort=True)[0][road]
    for key in (channel, rank[road], occasion):
        group *= int(key.max(initial=0)) + 1
        group += key
    group = pd.factorize(group, sort=True)[0].astype(np.int32)
    order = order_by(group, road_m, 1e-3)
    del group
    rows, channel, road, occasion, road_m = (
        x[order] for x in (rows, channel, road, occasion, road_m)
    )
    del order

    step = np.floor((road_m.round(3) + _SLACK_M) / method.step_m).astype(np.int32)
    first, count = runs(channel, road, occasion, step)
    last, along_m = first + count - 1, column(scans, "along_m")
    where = channel[first], road[first], occasion[first], step[first]
    extent_m = road_m[first], road_m[last], along_m[rows[first]], along_m[rows[last]]
    return Steps._make((*where, *extent_m, first, count, rows))


def steps_table(
    steps: Steps,
    segment: Integers,
    counts: Flags,
    scanned: Scanned,
) -> tuple[pd.DataFrame, Integers]:
    """The table `Findings.steps`, in order of segment, and the rows of its scans in that order."""
    scans, receivers = scanned.scans, scanned.receivers
    order = np.argsort(segment, kind="stable")
    count = steps.scans[order]
    rows = steps.scan_rows[spans(steps.first_scan[order], count)]
    first = np.cumsum(count) - count
    head, tail = rows[first], rows[first + count - 1]
    receiver = column(scans, "receiver")[rows]

    def of_receivers(function: np.ufunc, name: str, kind: type) -> np.ndarray:
        return function.reduceat(column(receivers, name).astype(kind)[receiver], first)

    technology = pd.Categorical(receivers["technology"], dtype=TECHNOLOGIES)
    chainage_m = scanned.where("chainage_m", head), scanned.where("chainage_m", tail)
    table = {
        "line_km": scanned.where("line_km", head),
        "technology": technology.take(receiver[first]),
        "frequency_mhz": column(receivers, "frequency_mhz")[receiver[first]],
        "segment": segment[order],
        "counts": counts[order],
        **{name: getattr(steps, name)[order] for name in Steps._fields[1:8]},
        "scans": count.astype(np.int32),
        "first_m": np.minimum(*chainage_m),
        "last_m": np.maximum(*chainage_m),
        **{name: scanned.where(name, head) for name in ("lat", "lon", "depth_m")},
        **{f"last_{name}": scanned.where(name, tail) for name in ("lat", "lon")},
        "time": to_times(np.minimum.reduceat(scanned.where("time", rows), first)),
        "drive": of_receivers(np.minimum, "drive", np.int16),
        "last_drive": of_receivers(np.maximum, "drive", np.int16),
        "noise_dbuv_m": of_receivers(np.maximum, "noise_dbuv_m", np.float32),
    }
    return pd.DataFrame(table, copy=False), rows
