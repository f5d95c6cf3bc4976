"""The stretches that need driving, and why."""

from typing import Any

import numpy as np
import pandas as pd

from analyzer.case.case import Case
from analyzer.doubts import (
    A_SCANNER,
    ANOTHER_OCCASION,
    ANOTHER_ROAD,
    BLIND_SPOTS,
    DOUBTS,
    FIRST_DRIVE,
    MORE_LENGTH,
    SLOWER_DRIVE,
)
from analyzer.findings import Findings
from analyzer.plan.cover import road_cover

PLACE = ["line_km", "start_m", "end_m", "road", "road_start_m", "road_end_m"]
COLUMNS = [*PLACE, "need", "occasions_needed", "excess_db", "why"]
NO_ROAD = -1
_OVERLAP_M = 25.0


def measured_tasks(findings: Findings) -> pd.DataFrame:
    """A row for each piece of road that lacks an occasion, length or scans.

    `excess_db` is the highest median over the limit of a cell that is not the complainant's own
    and supports no complaint there yet; NaN if none is above.
    """
    case, table, segments = findings.case, findings.findings, findings.segments
    rule = case.agreement.complaint
    medians = findings.medians.join(table[["segment", "origin", "verdict"]], on="finding")
    open_ = medians["above"] & ~medians["excused"] & (medians["origin"] != case.complainant)
    open_ &= medians["verdict"] != "exceeded"
    above = medians[open_].assign(shown=lambda x: x.groupby("finding")["counts"].transform("sum"))
    strongest = above.groupby("segment").agg({"excess_db": "max", "shown": "min", "held": "any"})
    strong = segments.join(strongest, how="inner").reset_index()

    # Where nothing is strong, a road is done once any channel has its occasions.
    weak = road_cover(segments)
    weak = weak[(weak["occasions"] < rule.min_occasions) & ~weak["segment"].isin(strong["segment"])]
    is_on_a_road_that_counts = weak["road"].isin(segments["road"][segments["occasions"] > 0])
    is_turn = (
        is_on_a_road_that_counts & (weak["occasions"] == 0) & (weak["road_m"] < rule.min_range_m)
    )
    weak = weak[~is_turn & ~weak["crosses"]]

    tasks = pd.concat([strong, weak], ignore_index=True)
    longest_m = tasks["segment"].map(medians.groupby("segment")["range_m"].max())
    crosses = tasks["crosses"]
    tasks = tasks.assign(
        need=np.select(
            [tasks["held"].eq(True), tasks["occasions"] > 0, crosses, longest_m < rule.min_range_m],
            [A_SCANNER, ANOTHER_OCCASION, ANOTHER_ROAD, MORE_LENGTH],
            SLOWER_DRIVE,
        ),
        occasions_needed=rule.min_occasions - tasks["shown"].fillna(tasks["occasions"]),
        why="",
    )
    # Where a complaint stands, a strong moment at a corner is not worth a drive.
    is_slight = crosses | (tasks["road_m"] < case.method.max_hole_m)
    is_proven = is_beside(tasks, table[table["verdict"] == "exceeded"], rule.min_range_m)
    return tasks.loc[~(is_slight & is_proven), COLUMNS]


def is_beside(places: pd.DataFrame, others: pd.DataFrame, reach_m: float) -> np.ndarray:
    """Whether each place is within reach of one of the others, along the same line."""
    found = np.zeros(len(places), dtype=bool)
    for line_km, on_line in others.groupby("line_km"):
        begun = np.searchsorted(np.sort(on_line["start_m"]), places["end_m"] + reach_m)
        ended = np.searchsorted(np.sort(on_line["end_m"]), places["start_m"] - reach_m)
        found |= (places["line_km"] == line_km).to_numpy() & (begun > ended)
    return found


def lifting_tasks(findings: Findings) -> pd.DataFrame:
    """A row for each segment where a drive would lift a doubt or a blind spot."""
    doubts = findings.doubts.join(findings.findings[["segment", "margin_db"]], on="finding")
    doubts = doubts.assign(
        need=[DOUBTS[cause].needs for cause in doubts["cause"]],
        why=[f"Doubt: {x.text} {x.cure}" for x in doubts.itertuples()],
        excess_db=doubts["margin_db"],
    )
    spots = findings.blind_spots[~findings.blind_spots["cause"].isin(["once", "held"])]  # measured
    spots = spots.assign(
        need=[BLIND_SPOTS[cause].needs for cause in spots["cause"]],
        why=[f"Blind spot: {x.text} {x.cure}" for x in spots.itertuples()],
        excess_db=np.nan,
        segment=spots["segments"],
    ).explode("segment")
    tasks = pd.concat([x[["segment", "need", "why", "excess_db"]] for x in (doubts, spots)])
    tasks = tasks[tasks["need"] != ""].astype({"segment": int, "excess_db": float})
    tasks = tasks.join(findings.segments[PLACE], on="segment")
    required = findings.case.agreement.complaint.min_occasions
    return tasks.assign(occasions_needed=np.where(tasks["need"] == ANOTHER_OCCASION, 1, required))[
        COLUMNS
    ]


def first_drive_task(case: Case, *, length_m: float, **columns: Any) -> dict[str, Any]:
    """It lies on no road that was driven, and brings its own `route`, `road_name` and `advice`."""
    need = {"need": FIRST_DRIVE, "occasions_needed": case.agreement.complaint.min_occasions}
    return (
        {"road": NO_ROAD, "road_start_m": 0.0, "road_end_m": length_m, "why": ""} | need | columns
    )


def merge_tasks(tasks: pd.DataFrame, case: Case) -> pd.DataFrame:
    """Join neighbours on one road with one need, over all channels; the most pressing first."""
    kind = ["line_km", "road", "need", "strong"]
    tasks = tasks.assign(strong=tasks["excess_db"].notna()).sort_values([*kind, "road_start_m"])
    reached_m = tasks.groupby(kind)["road_end_m"].cummax().groupby([tasks[x] for x in kind]).shift()
    number = (~(tasks["road_start_m"] - reached_m <= case.method.max_hole_m)).cumsum()
    merged = tasks.groupby(number).agg(
        dict.fromkeys(["line_km", "road", "need"], "first")
        | dict.fromkeys(["start_m", "road_start_m"], "min")
        | dict.fromkeys(["end_m", "road_end_m", "occasions_needed", "excess_db"], "max")
    )
    reasons = tasks[tasks["why"] != ""].sort_values("excess_db", ascending=False, kind="stable")
    merged["why"] = reasons["why"].groupby(number).first().reindex(merged.index, fill_value="")

    # A new drive overlaps the old ends, so that what they share is still long enough.
    wanted_m = case.agreement.complaint.min_range_m + case.method.max_hole_m
    lacking_m = wanted_m - (merged["road_end_m"] - merged["road_start_m"])
    pad_m = (lacking_m / 2).clip(lower=_OVERLAP_M)
    lengths_m = {km: _length_m(case, km) for km in merged["line_km"].unique()}
    merged = merged.assign(
        start_m=(merged["start_m"] - pad_m).clip(lower=0),
        end_m=(merged["end_m"] + pad_m).clip(upper=merged["line_km"].map(lengths_m)),
        road_start_m=merged["road_start_m"] - pad_m,
        road_end_m=merged["road_end_m"] + pad_m,
        occasions_needed=merged["occasions_needed"].astype(int),
        rank=np.select([merged["excess_db"].isna(), merged["why"] == ""], [2, 1], 0),
    )
    ordered = merged.sort_values(["rank", "excess_db"], ascending=[True, False], kind="stable")
    return ordered[COLUMNS].reset_index(drop=True)


def _length_m(case: Case, line_km: float) -> float:
    line = case.border.line_at(case.complainant, line_km)
    return line.length_m if line else 0.0
