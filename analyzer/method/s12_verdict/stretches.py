"""Neighbouring findings on one road with the same outcome, summarised as stretches."""

import numpy as np
import pandas as pd

from analyzer.arrays import Flags, changes
from analyzer.case.case import Case
from analyzer.findings import CELL, VERDICTS
from analyzer.geometry.roads import Roads
from analyzer.ground.naming import with_names

_SHARED = [
    "line_km", *CELL, "origin", "origin_basis", "station", "limit_dbuv_m",
    "verdict", "reason", "coordination", "supports_complaint", "firm", "wrong_pci", "road",
]  # fmt: skip


def join_stretches(
    findings: pd.DataFrame, medians: pd.DataFrame, case: Case, roads: Roads
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The findings with their `stretch`, and the table of stretches; both with their names."""
    counted = medians[medians["counts"]]
    highest = counted.groupby("finding")["median_dbuv_m"].max()
    ordered = findings.assign(highest=highest).sort_values(["pci", "segment"])
    begins = changes(*(pd.factorize(ordered[name])[0] for name in _SHARED))
    begins |= (
        ordered["road_start_m"] - ordered["road_end_m"].shift() > case.method.max_hole_m
    ).to_numpy()
    begins |= _leaves_its_part(ordered, case)
    number = np.cumsum(begins) - 1

    figures = ordered.groupby(number).agg(
        start_m=("start_m", "min"),
        end_m=("end_m", "max"),
        road_start_m=("road_start_m", "min"),
        road_end_m=("road_end_m", "max"),
        segments=("segment", "size"),
        min_margin_db=("margin_db", "min"),
        max_margin_db=("margin_db", "max"),
        max_median_dbuv_m=("highest", "max"),
        beyond_uncertainty=("beyond_uncertainty", "any"),
    )
    by_margin = (
        ordered[["margin_db", "depth_m"]]
        .assign(number=number)
        .sort_values("margin_db", ascending=False, kind="stable")
    )
    figures["depth_m"] = by_margin.groupby("number")["depth_m"].first()
    middle = np.flatnonzero(begins) + figures["segments"].to_numpy() // 2
    stretches = ordered[[*_SHARED, "lat", "lon"]].iloc[middle].reset_index(drop=True).join(figures)

    gravity = pd.DataFrame(
        {
            "unsupported": ~stretches["supports_complaint"],
            "in_doubt": ~stretches["firm"],
            "domestic": stretches["origin"] == case.complainant,
            "verdict": stretches["verdict"].map(VERDICTS.index),
            "margin": -stretches["max_margin_db"],
            "level": -stretches["max_median_dbuv_m"],
        }
    )
    order = gravity.sort_values(list(gravity), kind="stable").index.to_numpy()
    stretch = pd.Series(np.argsort(order)[number], index=ordered.index)
    stretches = stretches.iloc[order].reset_index(drop=True).rename_axis("stretch")
    return with_names(findings.assign(stretch=stretch), stretches, case, roads)


def _leaves_its_part(ordered: pd.DataFrame, case: Case) -> Flags:
    """Chainage jumps at another part of the line and at a loop's seam, so a stretch ends there."""
    leaves = np.zeros(len(ordered), dtype=bool)
    middle_m = ((ordered["start_m"] + ordered["end_m"]) / 2).to_numpy()
    for line_km, rows in ordered.groupby("line_km").indices.items():
        line = case.border.line_at(case.complainant, line_km)
        assert line, "readings were located along it"
        part = line.part_at(middle_m[rows])
        half_round_m = np.where(line.is_loop, np.ptp(line.part_ranges_m, axis=1) / 2, np.inf)
        step_m = np.diff(middle_m[rows], prepend=middle_m[rows[0]])
        leaves[rows] = changes(part) | (np.abs(step_m) > half_round_m[part])
    return leaves
