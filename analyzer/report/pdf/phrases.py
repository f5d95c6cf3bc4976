"""Figures and names as the report writes them."""

import datetime
from collections.abc import Iterable
from typing import Any

import pandas as pd

from analyzer.case.case import Case
from analyzer.lists import first_few
from analyzer.method.s12_verdict import excess
from analyzer.report.figures import DASH as DASH
from analyzer.report.figures import margin as margin
from analyzer.report.figures import median as median
from analyzer.report.figures import number as number
from analyzer.words import inner_line_name

_MONTHS = (
    "January", "February", "March", "April", "May", "June",
    "July", "August", "September", "October", "November", "December",
)  # fmt: skip


def exact(value: float) -> str:
    """A setting, with the digits that it has."""
    return DASH if pd.isna(value) else f"{value:,.10g}".replace("-", "−")


def occasion_median(row: Any) -> str:
    """With the decimals that show on which side of its limit it lies."""
    level, limit = row.median_dbuv_m, row.limit_dbuv_m
    is_above = excess(level, limit) > 0
    decimals = next((n for n in range(1, 7) if (round(level, n) > limit) == is_above), 1)
    return number(level, decimals, absent="n.d.")


def span(values: Iterable[float], unit: str, decimals: int = 0) -> str:
    ordered = sorted(values)
    ends = dict.fromkeys(number(value, decimals) for value in (ordered[0], ordered[-1]))
    return f"{' to '.join(ends)} {unit}"


def listed(items: Iterable[str], most: int, separator: str = ", ") -> str:
    """The distinct items, or the first of them and how many more there are."""
    return first_few(list(dict.fromkeys(items)), most, separator)


def long_date(day: datetime.date) -> str:
    return f"{day.day} {_MONTHS[day.month - 1]} {day.year}"


def moment(time: pd.Timestamp) -> str:
    return DASH if pd.isna(time) else f"{time:%Y-%m-%d %H:%M}"


def position(lat: float, lon: float, decimals: int = 5) -> str:
    north, east = "S" if lat < 0 else "N", "W" if lon < 0 else "E"
    return f"{abs(lat):.{decimals}f}° {north}, {abs(lon):.{decimals}f}° {east}"


def clause(number: str) -> str:
    return f" (clause {number})" if number else ""


def chainage(row: Any) -> str:
    """A finding's or a stretch's place in a table, in km."""
    along = f"{row.start_m / 1000:.3f}{DASH}{row.end_m / 1000:.3f}"
    return f"{along}\non {inner_line_name(row.line_km)}" if row.line_km else along


def short_cell(row: Any) -> str:
    """A cell's name in a table."""
    identity = "band power" if row.pci < 0 else f"PCI {row.pci}"
    return f"{row.technology} {row.frequency_mhz:.10g} {identity}".strip()


def country(case: Case, party: Any) -> str:
    return "unknown" if pd.isna(party) else case.agreement.country(party)
