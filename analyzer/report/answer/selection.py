"""The findings that an answer is about."""

import pandas as pd

from analyzer.findings import CELL, Findings


def covered_m(rows: pd.DataFrame) -> float:
    """The road that these segments, findings or stretches cover, overlaps counted once."""
    ordered = rows.sort_values(["road", "road_start_m"])
    reached_m = ordered.groupby("road")["road_end_m"].cummax().groupby(ordered["road"]).shift()
    fresh_m = ordered["road_end_m"] - ordered["road_start_m"].clip(lower=reached_m.fillna(0))
    return float(fresh_m.clip(lower=0).sum())


def supporting(findings: Findings) -> pd.DataFrame:
    """The findings that support the complaint, the firm ones first, then by margin."""
    table = findings.findings[findings.findings["supports_complaint"]]
    keys = ["firm", "margin_db", "stretch", "occasions"]
    return table.sort_values(keys, ascending=[False, False, True, False], kind="stable")


def accused(findings: Findings) -> list[pd.DataFrame]:
    """Each interfering cell's supporting findings, gravest first. A reused PCI is one a station."""
    cells = supporting(findings).groupby([*CELL, "station"], sort=False, dropna=False)
    return [rows for _, rows in cells]
