"""A receiver's cycles on one channel: those that it logged, and those that it skipped."""

import numpy as np

from analyzer.arrays import Flags, Floats, Integers, changes, spans

_LONGEST_STAGGER_US = 100_000
_LONGEST_CYCLE_US = 10_000_000
_STEADY = 0.8
"""The share of a steady logger's pauses that are whole cycles."""
_OFTEN = 0.05
_MOST_SKIPPED = 100


def number_scans(time_us: Integers, lat: Floats, lon: Floats) -> Integers:
    """The scan of each row. Rows are one scan if far less parts them than parts the scans."""
    pause_us = np.diff(time_us)
    between = np.sort(pause_us[(pause_us > 0) & (pause_us <= _LONGEST_CYCLE_US)])
    stagger_us = _LONGEST_STAGGER_US
    if len(between):
        # Half of the time goes by in pauses of this length or more.
        usual_us = between[np.searchsorted(np.cumsum(between), between.sum() / 2)]
        stagger_us = min(stagger_us, usual_us / 4)
    moved = changes(lat, lon)[1:]  # a clock may log whole seconds
    begins = (pause_us > stagger_us) | ((pause_us == 0) & moved)
    return np.append(0, np.cumsum(begins)).astype(np.int32)


def skipped_scans(time_us: Integers, standing: Flags) -> Integers:
    """The times of the cycles that a steady logger left out, if it often does."""
    pause_us = np.diff(time_us)
    counts = (pause_us > 0) & ~standing[1:] & ~standing[:-1]
    cycles = np.ones(len(pause_us))
    if counts.sum() >= 10:
        shortest_us = np.percentile(pause_us[counts], 5, method="lower")
        cycle_us = np.median(pause_us[counts & (pause_us < 1.5 * shortest_us)])
        short = pause_us[counts & (pause_us < 6 * cycle_us)] / cycle_us
        is_steady = np.mean(np.abs(short - np.rint(short)) < 0.25) >= _STEADY
        if is_steady and np.mean(pause_us[counts] > 1.5 * cycle_us) >= _OFTEN:
            cycles = np.rint(pause_us / cycle_us)
    skipped = np.where(counts & (cycles <= _MOST_SKIPPED), cycles - 1, 0).clip(0).astype(np.int64)
    after = np.repeat(np.arange(len(skipped)), skipped)
    share = spans(np.ones_like(skipped), skipped) / cycles[after]
    return time_us[after] + (share * pause_us[after]).astype(np.int64)
