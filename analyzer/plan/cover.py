"""How well each piece of road is covered. The plan, a team's answer and the maps all show this."""

from collections.abc import Collection

import numpy as np
import pandas as pd

from analyzer.arrays import changes, spans
from analyzer.findings import Findings

_ROADS_APART_M = 1e7


def road_cover(segments: pd.DataFrame) -> pd.DataFrame:
    """Pieces of road that do not overlap, each with the columns of its best `segment`.

    Each channel has segments of its own, and the best is that with most `occasions`.
    """
    ranked = segments.reset_index().sort_values("occasions", kind="stable")
    start_m, end_m = (
        ranked[x] + ranked["road"] * _ROADS_APART_M for x in ("road_start_m", "road_end_m")
    )
    edges_m = np.union1d(start_m, end_m)
    first, count = np.searchsorted(edges_m, start_m), np.searchsorted(edges_m, end_m)
    count -= first
    best = np.full(len(edges_m), -1)
    np.maximum.at(best, spans(first, count), np.repeat(np.arange(len(ranked)), count))
    begins = np.flatnonzero(changes(best))
    is_driven = best[begins] >= 0
    pieces = ranked.iloc[best[begins[is_driven]]].reset_index(drop=True)
    offset_m = pieces["road"] * _ROADS_APART_M
    pieces["road_start_m"] = edges_m[begins[is_driven]] - offset_m
    pieces["road_end_m"] = edges_m[np.roll(begins, -1)[is_driven]] - offset_m
    return pieces.assign(road_m=pieces["road_end_m"] - pieces["road_start_m"])


def drive_cover(findings: Findings, drives: Collection[int]) -> pd.DataFrame:
    """As `road_cover`, of the road that these drives (indexes into the case's) were on.

    `ordinal` says which occasion they were there. It is 0, and so is `occasions`, where they
    do not count.
    """
    steps, votes = findings.steps, findings.votes
    is_own = (steps["drive"].isin(drives) | steps["last_drive"].isin(drives)).to_numpy().copy()
    own_votes = np.isin(findings.readings["drive"].to_numpy()[votes["reading"]], list(drives))
    is_own[votes["step_row"][own_votes]] = True

    visits = steps[["segment", "occasion", "counts"]].assign(is_own=is_own)
    visits = visits.groupby(["segment", "occasion"]).any().reset_index()
    visits["ordinal"] = visits.groupby("segment")["counts"].cumsum() * visits["counts"]
    ordinal = visits[visits["is_own"]].groupby("segment")["ordinal"].max()
    segments = findings.segments.join(ordinal, how="inner")

    # Of a segment that they do not cover, they were only on a part.
    driven = steps[is_own].groupby("segment").agg({"first_road_m": "min", "last_road_m": "max"})
    counts = segments["ordinal"] > 0
    return road_cover(
        segments.assign(
            occasions=segments["occasions"] * counts,
            road_start_m=segments["road_start_m"].where(counts, driven["first_road_m"]),
            road_end_m=segments["road_end_m"].where(counts, driven["last_road_m"]),
        )
    )
