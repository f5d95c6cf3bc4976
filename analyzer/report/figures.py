"""Figures as the report and the desk write them."""

import pandas as pd

from analyzer.words import decimals_for

DASH = "–"


def number(value: float | None, decimals: int = 1, *, sign: str = "", absent: str = DASH) -> str:
    if value is None or pd.isna(value):
        return absent
    return f"{value:{sign}z,.{decimals}f}".replace("-", "−")


def margin(value_db: float | None) -> str:
    return number(value_db, decimals_for(value_db or 0), sign="+")


def median(value_dbuv_m: float | None) -> str:
    return number(value_dbuv_m, absent="n.d.")
