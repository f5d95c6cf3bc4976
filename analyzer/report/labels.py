"""The few words that stand beside a finding or a stretch in a table, in every output."""

from typing import Any

import pandas as pd

from analyzer.report.answer import BASIS_WORDS
from analyzer.words import capitalised


def origin(row: Any) -> str:
    """Whose the cell is, and how that is known."""
    if pd.isna(row.origin):
        return "Country unknown"
    if row.origin_basis == "station":
        return f"{row.origin}, station {row.station}"
    listed = "" if pd.isna(row.station) else f", station {row.station}"
    return f"{row.origin}{listed} ({BASIS_WORDS[row.origin_basis]})"


def remarks(row: Any, complainant: str) -> list[str]:
    """What qualifies its verdict."""
    found = [
        f"Supports the complaint, {'firm' if row.firm else 'not firm'}" * row.supports_complaint,
        "A domestic cell" * (row.origin == complainant),
        capitalised(row.reason),
        f"On record: {row.coordination}" * bool(row.coordination),
    ]
    return [remark for remark in found if remark]


def set_aside(reason: str) -> str:
    """A line of the count of readings."""
    return f"Set aside: {reason}"
