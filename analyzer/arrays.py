"""Grouping on sorted arrays: what a pandas groupby does, at a fraction of its cost."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Integers = NDArray[np.integer[Any]]
Flags = NDArray[np.bool_]

_IN_CACHE = 32_768
"""Rows that stay in the processor's cache from one operation to the next."""


def changes(*columns: NDArray[Any]) -> Flags:
    """True at the first row and wherever any column differs from the row before."""
    changed = np.zeros(len(columns[0]), dtype=bool)
    changed[:1] = True
    for column in columns:
        changed[1:] |= column[1:] != column[:-1]
    return changed


def runs(*columns: NDArray[Any]) -> tuple[Integers, Integers]:
    """The first row and the length of each run of equal rows."""
    first = np.flatnonzero(changes(*columns))
    return first, np.diff(first, append=len(columns[0]))


def spans(first: Integers, count: Integers) -> Integers:
    """The ranges `first[i] .. first[i] + count[i]`, end to end."""
    return np.repeat(first - (np.cumsum(count) - count), count) + np.arange(count.sum())


def first_where(flags: Flags, first: Integers) -> Integers:
    """The first flagged row of each run. Every run must have one."""
    flagged = np.flatnonzero(flags)
    return flagged[np.searchsorted(flagged, first)]


def fingerprint(*columns: NDArray[Any]) -> NDArray[np.uint64]:
    """One well-mixed number a row, equal for equal rows."""
    mixed = np.zeros(len(columns[0]), dtype=np.uint64)
    for start in range(0, len(mixed), _IN_CACHE):
        part = mixed[start : start + _IN_CACHE]
        for column in columns:
            part ^= column[start : start + _IN_CACHE].view(f"u{column.itemsize}")
            part *= np.uint64(0x9E3779B97F4A7C15)
            part ^= part >> np.uint64(32)
    return mixed


def true_runs(flags: Flags) -> tuple[Integers, Integers]:
    """The first row of each run of flagged rows, and the row after its last."""
    edges = np.flatnonzero(np.diff(flags, prepend=False, append=False))
    return edges[::2], edges[1::2]


def run_numbers(*columns: NDArray[Any]) -> Integers:
    """For each row, the number of its run of equal rows, from 0."""
    return np.cumsum(changes(*columns), dtype=np.int32) - 1


def order_by(
    group: Integers, values: Floats, resolution: float, *, is_jumbled: bool = False
) -> Integers:
    """The stable order by group, then by value. Infinite values go first and last.

    `is_jumbled` only chooses the quicker sort for values that are in no order at all.
    """
    is_finite = np.isfinite(values)
    low = values.min(where=is_finite, initial=0) - resolution
    high = values.max(where=is_finite, initial=0) + resolution
    key = values.clip(low, high)  # worked on in place, as it may be long
    key -= low
    key /= resolution
    packed = np.rint(key, out=key).astype(np.int64)
    del key
    packed += np.multiply(group, int((high - low) / resolution) + 2, dtype=np.int64)
    row_bits = len(packed).bit_length()
    if not is_jumbled or int(packed.max(initial=0)).bit_length() + row_bits > 63:
        return np.argsort(packed, kind="stable")
    packed <<= row_bits  # with the row in its last bits, the key itself can be sorted
    packed |= np.arange(len(packed))
    packed.sort()
    return packed & ((1 << row_bits) - 1)


def mean_by(group: Integers, values: NDArray[Any], groups: int = 0) -> Floats:
    """The mean of each group's values; NaN for a group that has none."""
    count = np.bincount(group, minlength=groups)
    total = np.bincount(group, values, minlength=groups)
    return np.divide(total, count, out=np.full(len(count), np.nan), where=count > 0)
