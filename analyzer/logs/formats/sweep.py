"""Sweeps of hackrf_sweep and rtl_power, as the power in one channel.

They have no header. A line is one hop of the tuner: date, local time, lowest and highest
frequency in Hz, the width of a bin, the number of samples, and then uncalibrated dB for each bin.
"""

import re
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pyarrow as pa

from analyzer.logs.channel import USUAL_MHZ
from analyzer.logs.clock import clock_for
from analyzer.logs.draft import POWER, Draft
from analyzer.logs.options import LogOptions
from analyzer.tables.decoding import Text
from analyzer.tables.header import check_line_length, lines_from
from analyzer.tables.questions import question
from analyzer.tables.times import Near, read_times

NAME = "hackrf_sweep or rtl_power sweep"
COLUMNS = {
    "time": "the first two of each sweep's first line",
    "level": "the sum of the bins in the channel, plus level_offset_db",
}

_NUMBER = r"(\d{1,12}(?:\.\d*)?)"
_HOP = re.compile(
    r"\s*(\d{1,4}[-/.]\w{1,3}[-/.]\d{1,4})[,;\t ]+(\d\d?:\d\d:[\d.]+)"
    rf"(?:\s*[,;\t]\s*(\d{{5,12}}(?:\.\d*)?))(?:\s*[,;\t]\s*{_NUMBER})"
    rf"(?:\s*[,;\t]\s*{_NUMBER})\s*[,;\t]\s*\d+\s*[,;\t](.*)"
)
_WIDEST_MHZ = 100.0
_LEAST_COVERED = 0.99


class _Hop(NamedTuple):
    line: int
    time: str
    low_hz: float
    high_hz: float
    bin_hz: float
    bins: str


def is_sweep(text: Text) -> bool:
    lines = text.data[:1_000_000].decode(errors="replace").strip().splitlines()[:8]
    return 2 * sum(_hop(0, line) is not None for line in lines) > len(lines)


def read_sweep(text: Text, options: LogOptions, near: Near) -> Draft:
    check_line_length(text)
    if options.level_offset_db is None:
        raise question(
            f"{text.name}: is a sweep of hackrf_sweep or rtl_power, whose levels are uncalibrated. "
            "It needs the offset to dBm, and the channel to sum them over. Feed the receiver a "
            "known level, at the same gain and bin width, to find what must be added; it is 0 only "
            "where they have been converted already.",
            "level_offset_db",
            0,
        )
    hops, misfits = _read_hops(text)
    frequency_mhz, width_mhz = _channel(text, hops, options)
    low_hz, high_hz = (frequency_mhz - width_mhz / 2) * 1e6, (frequency_mhz + width_mhz / 2) * 1e6
    sweeps = list(_sweeps([hop for hop in hops if hop.low_hz < high_hz and hop.high_hz > low_hz]))
    if not options.level_offset_db:
        text.warnings.append(
            f"{text.name}: its levels were taken as dBm, as level_offset_db is 0. Those of such a "
            "receiver are not dBm unless they have been calibrated."
        )
    text.used |= {"level_offset_db", "frequency_mhz", "bandwidth_mhz"}

    lines = np.array([sweep[0].line for sweep in sweeps])
    stamps = pa.chunked_array([[sweep[0].time for sweep in sweeps]], pa.string())
    power_db = np.array([_power_db(sweep, low_hz, high_hz) for sweep in sweeps])
    draft = Draft.of(
        lines,
        time=read_times(stamps, lines, clock_for(text, options, near=near)),
        quantity=np.full(len(lines), POWER),
        frequency_mhz=np.full(len(lines), frequency_mhz),
        bandwidth_mhz=np.full(len(lines), width_mhz),
        level=power_db + options.level_offset_db,
    )
    return Draft.joined([draft, Draft.of_misfits(misfits)])


def _hop(number: int, line: str) -> _Hop | None:
    if not (match := _HOP.fullmatch(line.replace('"', ""))):
        return None
    date, time, low_hz, high_hz, bin_hz, bins = match.groups()
    hop = _Hop(number, f"{date} {time}", float(low_hz), float(high_hz), float(bin_hz), bins)
    return hop if 0 < hop.bin_hz <= hop.high_hz - hop.low_hz else None


def _read_hops(text: Text) -> tuple[list[_Hop], list[int]]:
    hops, misfits = [], []
    for number, (_, line) in enumerate(lines_from(text.data, 0), 1):
        if hop := _hop(number, line):
            hops.append(hop)
        elif line[:1].isdigit():
            misfits.append(number)
    return hops, misfits


def _channel(text: Text, hops: list[_Hop], options: LogOptions) -> tuple[float, float]:
    """Its centre and width in MHz, which must lie within what was swept."""
    low_mhz, high_mhz = min(x.low_hz for x in hops) / 1e6, max(x.high_hz for x in hops) / 1e6
    swept = f"{text.name}: sweeps {low_mhz:.7g} to {high_mhz:.7g} MHz."
    centre_mhz, width_mhz = options.frequency_mhz, options.bandwidth_mhz
    if centre_mhz is None or not low_mhz < centre_mhz < high_mhz:
        is_wide = low_mhz + _WIDEST_MHZ / 2 <= USUAL_MHZ <= high_mhz - _WIDEST_MHZ / 2
        example_mhz = USUAL_MHZ if is_wide else round((low_mhz + high_mhz) / 2, 3)
        cause = f"{swept} Give the centre of the channel in it whose power is wanted."
        raise question(cause, "frequency_mhz", example_mhz)
    room_mhz = round(2 * min(centre_mhz - low_mhz, high_mhz - centre_mhz), 6)
    if width_mhz is None or width_mhz * _LEAST_COVERED > room_mhz:
        cause = f"{swept} Give the channel's width, which around {centre_mhz:g} MHz is at most"
        raise question(f"{cause} {room_mhz:g} MHz.", "bandwidth_mhz", min(room_mhz, _WIDEST_MHZ))
    return centre_mhz, width_mhz


def _sweeps(hops: list[_Hop]) -> Iterator[list[_Hop]]:
    """A sweep ends where a hop comes again. Its hops come in no order, and may differ in time."""
    sweep: dict[float, _Hop] = {}
    for hop in hops:
        if hop.low_hz in sweep:
            yield list(sweep.values())
            sweep = {}
        sweep[hop.low_hz] = hop
    if sweep:
        yield list(sweep.values())


def _power_db(sweep: list[_Hop], low_hz: float, high_hz: float) -> float:
    """The sum over the channel, in which a bin counts by its share. NaN if a part is missing."""
    power, covered_hz = 0.0, 0.0
    for hop in sweep:
        level_db = np.array([_level_db(word) for word in re.split("[,;\t]", hop.bins.strip())])
        # rtl_power writes its last bin twice, which falls beyond the hop.
        edges_hz = hop.low_hz + hop.bin_hz * np.arange(len(level_db) + 1)
        inside_hz = np.diff(np.clip(edges_hz, low_hz, min(high_hz, hop.high_hz)))
        known = (inside_hz > 0) & ~np.isnan(level_db)
        power += float((10 ** (level_db[known] / 10) * inside_hz[known]).sum()) / hop.bin_hz
        covered_hz += float(inside_hz[known].sum())
    share = covered_hz / (high_hz - low_hz)  # over 1 where hops overlap
    return 10 * np.log10(power / share) if share >= _LEAST_COVERED and power > 0 else np.nan


def _level_db(word: str) -> float:
    try:
        level_db = float(word)
    except ValueError:
        return np.nan
    return level_db if level_db < 300 else np.nan
