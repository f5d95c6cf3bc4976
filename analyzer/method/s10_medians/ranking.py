"""Medians by length, for many groups of votes at once."""

import math
from functools import cache

import numpy as np

from analyzer.arrays import Floats, Integers, order_by, runs


class Ranking:
    """The votes of each group, from the lowest up. Groups are numbered from 0, in order."""

    def __init__(self, group: Integers, level: Floats, length_m: Floats) -> None:
        order = order_by(group, level, 1e-6, is_jumbled=True)
        self._level, self._reached_m = level[order], np.cumsum(length_m[order])
        self._first, self.votes = runs(group)
        self._total_m = np.add.reduceat(length_m, self._first)
        self._before_m = np.append(0, self._reached_m)[self._first]

    def at(self, share: Floats) -> Floats:
        """The level under which this share of each group's road lies."""
        row = np.searchsorted(self._reached_m, self._before_m + share * self._total_m)
        return self._level[row.clip(self._first, self._first + self.votes - 1)]

    def median(self) -> Floats:
        """Where the half falls between two votes, it is their mean, as with any median."""
        margin = 0.25 / self.votes
        return (self.at(0.5 - margin) + self.at(0.5 + margin)) / 2

    def low(self, measurements: Integers) -> Floats:
        """The lower end of the median's 95 % interval; -inf where measurements are too few."""
        sizes, size = np.unique(measurements.clip(1), return_inverse=True)
        rank = np.array([_low_rank(int(n)) for n in sizes])[size]
        return np.where(rank < 0, -np.inf, self.at((rank + 0.5) / sizes[size]))


@cache
def _low_rank(votes: int) -> int:
    """The rank, from 0, of the lower end of a median's 95 % interval; -1 if votes are too few.

    It is the sign test's interval, which assumes no shape of the fading.
    """
    if votes > 1000:
        return math.floor((votes - 1 - 1.96 * math.sqrt(votes)) / 2)
    rank, tail = -1, 1
    while tail * 40 <= 2**votes:
        rank += 1
        tail += math.comb(votes, rank + 1)
    return rank
