"""What was understood of a log or a track, in words and as the plain log."""

from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd

from analyzer.logs.formats.plain import OPTIONAL_COLUMNS, PLAIN_COLUMNS
from analyzer.logs.readings import NONE, Log
from analyzer.logs.tracks.track import Track, distance_m
from analyzer.tables.times import iso
from analyzer.tables.zones import SECOND_US

_MOST_CELLS = 40
_MOST_RANGES = 8
_BATCH_ROWS = 200_000
_FAR_M, _TOP_SPEED_M_S = 1000, 100


def describe_log(log: Log) -> Iterator[str]:
    readings = log.readings
    usable = readings[readings["set_aside"].isna()]
    yield f"Format:    {log.format}"
    yield f"Readings:  {len(usable):,} usable of {len(readings):,}"
    yield from _extent(_microseconds(usable), usable["lat"].to_numpy(), usable["lon"].to_numpy())
    yield "\nColumns"
    yield from (f"  {ours:<18}{theirs}" for ours, theirs in log.columns.items())

    yield f"\n{'Cells':<8}{'MHz':>10}{'PCI':>6}{'Readings':>10}{'Median':>9}"
    keys = ["technology", "frequency_mhz", "pci", "quantity"]
    cells = usable.groupby(keys, observed=True, dropna=False)["level"].agg(["size", "median"])
    cells = cells.sort_values("size", ascending=False, kind="stable")
    for (technology, mhz, pci, quantity), count, median in cells.head(_MOST_CELLS).itertuples():
        shown = "" if pci == NONE else pci
        channel = "" if np.isnan(mhz) else f"{mhz:.8g}"
        yield f"  {technology:<6}{channel:>10}{shown:>6}{count:>10,}{median:>9.2f}  {quantity}"
    if len(cells) > _MOST_CELLS:
        yield f"  and {len(cells) - _MOST_CELLS:,} more"

    if len(usable) < len(readings):
        yield "\nSet aside"
    for reason, lines in readings.groupby("set_aside", observed=True)["line"]:
        yield f"  {reason}: {len(lines):,} ({_line_ranges(lines.unique())})"


def jump_warnings(log: Log, name: str) -> list[str]:
    """A first fix kilometres off, or the like. The analysis sets such readings aside."""
    usable = log.readings[log.readings["set_aside"].isna()].sort_values("time", kind="stable")
    lat, lon = usable["lat"].to_numpy(), usable["lon"].to_numpy()
    apart_m = distance_m(lat[:-1], lon[:-1], lat[1:], lon[1:])
    step_s = np.diff(_microseconds(usable)) / SECOND_US
    jumps = np.flatnonzero(apart_m > _FAR_M + _TOP_SPEED_M_S * step_s)
    if not jumps.size:
        return []
    first = jumps[0]
    return [
        f"{name}, line {usable['line'].iloc[first]}: the position jumps "
        f"{apart_m[first] / 1000:,.1f} km "
        f"in {step_s[first]:.0f} s to the next fix ({jumps.size:,} such in all). One of "
        "them is wrong."
    ]


def describe_track(track: Track, gap_s: float) -> Iterator[str]:
    yield f"Format:    {track.format} track"
    yield f"Points:    {len(track.time):,} usable of {track.points:,}"
    yield from _extent(track.time, track.lat, track.lon)
    gaps = (np.diff(track.time) > gap_s * SECOND_US) | (np.diff(track.piece) != 0)
    yield f"Gaps:      {gaps.sum():,} (over {gap_s:g} s, or marked by the receiver)"


def logs_as_csv(logs: Sequence[Log]) -> Iterator[str]:
    """The usable readings as a plain log, with those optional columns that hold something."""
    usable = pd.concat([log.readings[log.readings["set_aside"].isna()] for log in logs])
    for name in ("pci", "beam", "mcc", "scs_khz", "cell_id", "serving"):
        usable[name] = usable[name].astype("Int64").mask(usable[name] == NONE)
    optional = [name for name in OPTIONAL_COLUMNS if usable[name].notna().any()]
    return _as_csv(_microseconds(usable), usable[[*PLAIN_COLUMNS[1:], *optional]])


def tracks_as_csv(tracks: Sequence[Track]) -> Iterator[str]:
    places = pd.concat([pd.DataFrame({"lat": track.lat, "lon": track.lon}) for track in tracks])
    return _as_csv(np.concatenate([track.time for track in tracks]), places)


def _as_csv(time_us: np.ndarray, rest: pd.DataFrame) -> Iterator[str]:
    times = time_us.astype("datetime64[us]")
    if not (time_us % 1000).any():
        times = times.astype("datetime64[ms]" if (time_us % SECOND_US).any() else "datetime64[s]")
    for start in range(0, len(rest), _BATCH_ROWS):
        batch = rest.iloc[start : start + _BATCH_ROWS]
        batch.insert(
            0, "time", np.datetime_as_string(times[start : start + _BATCH_ROWS], timezone="UTC")
        )
        yield batch.to_csv(index=False, header=start == 0, lineterminator="\n")


def _microseconds(readings: pd.DataFrame) -> np.ndarray:
    return readings["time"].astype("int64").to_numpy()


def _extent(time_us: np.ndarray, lat: np.ndarray, lon: np.ndarray) -> Iterator[str]:
    yield f"Time:      {iso(time_us.min())} to {iso(time_us.max())}"
    yield f"Latitude:  {lat.min():.5f} to {lat.max():.5f}"
    yield f"Longitude: {lon.min():.5f} to {lon.max():.5f}"


def _line_ranges(lines: np.ndarray) -> str:
    breaks = np.flatnonzero(np.diff(lines) > 1)
    firsts, lasts = lines[np.append(0, breaks + 1)], lines[np.append(breaks, -1)]
    pairs = zip(firsts[:_MOST_RANGES], lasts, strict=False)
    ranges = ", ".join(f"{first}" if first == last else f"{first}-{last}" for first, last in pairs)
    return f"line{'s' * (len(lines) > 1)} {ranges}{', ...' * (len(firsts) > _MOST_RANGES)}"
