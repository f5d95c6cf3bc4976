"""What a table's columns hold, where their names alone do not settle which is which."""

import math
import re
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cached_property
from itertools import islice

import numpy as np
import pyarrow as pa

from analyzer.tables.channels import FIRST_NR_ARFCN, arfcn_mhz, technology_named
from analyzer.tables.decoding import Text
from analyzer.tables.header import Header, lines_from, split
from analyzer.tables.names import Column, key_of
from analyzer.tables.numbers import distinct, is_missing, number_and_unit
from analyzer.tables.rows import read_rows

_WHOLE_BYTES = 100_000
_SPOTS, _ROWS_A_SPOT = 20, 10

_NO_VALUE = {"", "unknown", "unavailable", "invalid", "undefined", "nil"}
_LARGEST_INTEGERS = {2**n - 1 for n in (28, 31, 32)} | {float(2**63)}
_LEVEL_FILLERS = {0, -1, 99, -44, -140, -141, -156, 255, 32767, 65535}
_IS_REAL: dict[str, Callable[[float], bool]] = {
    "level": lambda x: x > -200 and x not in _LEVEL_FILLERS,
    "pci": lambda x: 0 <= x <= 1007,
    "mcc": lambda x: 200 <= x <= 999,
    "lat": lambda x: x != 0,
    "lon": lambda x: x != 0,
    "technology": lambda x: x > 0,
    "time": lambda x: x > 0,
    "beam": lambda x: 0 <= x <= 63,
    **dict.fromkeys(
        ("frequency_mhz", "arfcn", "gscn", "band", "bandwidth_mhz", "accuracy_m", "cell_id"),
        lambda x: x > 0 and x != 65535,
    ),
}
"""By role: which numbers are not a logger's way to say "unknown"."""

_TECHNOLOGY_WORD = re.compile(
    "(?:[2345]5?g|nr|lte|endc|nsa|sa|gsm|gprs|edge|umts|w?cdma|hs[du]?pa|e?utran?"
    "|[ft]dd|ca|a|p|plus|pro)+"
)


def holds_something(role: str, values: pa.ChunkedArray) -> bool:
    """Whether a column has any value that is no placeholder."""
    return any(
        _is_real(role, word)
        for part in (values[:100], values)
        if len(part)
        for word in distinct(part)[0]
    )


def _is_real(role: str, word: str) -> bool:
    if is_missing(word) or key_of(word) in _NO_VALUE:
        return False
    number = number_and_unit(word)[0]
    if math.isnan(number):
        return role != "level" or any(map(str.isdigit, word))
    return number not in _LARGEST_INTEGERS and _IS_REAL.get(role, lambda _: True)(number)


class Contents:
    """Judges by rows from all through the table, and reads a whole column only if it must."""

    def __init__(self, text: Text, header: Header) -> None:
        self._text, self._header = text, header
        self._is_small = len(text.data) - header.body_offset <= _WHOLE_BYTES

    def numbers(self, column: Column, role: str) -> np.ndarray:
        """Those in the sample that are no placeholders."""
        words = (row[column.index] for row in self._sample)
        real = (number_and_unit(word)[0] for word in words if _is_real(role, word))
        return np.array([number for number in real if not math.isnan(number)])

    def shows_values(self, column: Column, role: str) -> bool:
        """Whether the sample has one that is no placeholder."""
        return any(_is_real(role, row[column.index]) for row in self._sample)

    def is_void(self, column: Column, role: str) -> bool:
        """Whether it holds only placeholders."""
        if self.shows_values(column, role):
            return False
        if self._is_small:
            return True
        rows = read_rows(replace(self._text, warnings=[]), self._header, [column], measured=True)
        return not holds_something(role, rows.values[column.index])

    def meet(self, one: Column, other: Column) -> bool:
        """Whether two columns have levels in the same row."""
        return any(
            _is_real("level", row[one.index]) and _is_real("level", row[other.index])
            for row in self._sample
        )

    def technologies(self, column: Column) -> list[str | None]:
        """Each row's, if the column holds nothing but names of technologies; else none."""
        real = (x[column.index] for x in self._sample if _is_real("technology", x[column.index]))
        if not all(_TECHNOLOGY_WORD.fullmatch(key_of(word[:50])) for word in real):
            return []
        named = [technology_named(row[column.index]) for row in self._sample]
        return named if {"LTE", "NR"} & set(named) else []

    def channel_technologies(self, column: Column) -> set[str]:
        """Whose channel numbers it holds; none if it holds anything else."""
        numbers = self.numbers(column, "arfcn")
        if np.isnan(arfcn_mhz(numbers)).any():
            return set()
        return {"NR" if number >= FIRST_NR_ARFCN else "LTE" for number in numbers}

    @cached_property
    def _sample(self) -> list[list[str]]:
        width = len(self._header.columns)
        rows = (split(line, self._header.separator) for line in self._sample_lines())
        names = [c.name for c in self._header.columns]
        return [
            row + [""] * (width - len(row))
            for row in rows
            if row and 2 * len(row) > width and row[:2] != names[:2] and row[0][:1] != "#"
        ]

    def _sample_lines(self) -> Iterator[str]:
        data, start = self._text.data, self._header.body_offset
        if self._is_small:
            yield from (line for _, line in lines_from(data, start))
            return
        for spot in np.linspace(start, len(data), _SPOTS, endpoint=False).astype(int):
            offset = data.rfind(b"\n", 0, spot) + 1
            yield from (line for _, line in islice(lines_from(data, offset), _ROWS_A_SPOT))
