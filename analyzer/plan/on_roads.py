"""First drives on mapped roads: the pieces that are worth driving, joined and ranked."""

from typing import Any

import numpy as np
import pandas as pd
import shapely
from scipy.spatial import KDTree

from analyzer.arrays import Flags, Floats, changes
from analyzer.case.case import Case
from analyzer.findings import Findings
from analyzer.geometry.earth import to_points
from analyzer.method.ledger import column
from analyzer.method.s13_doubts import STEEP_DEG
from analyzer.plan.can_count import Countable
from analyzer.plan.tasks import first_drive_task, is_beside
from analyzer.words import counted, length, road_name

MOST_ROUTES = 100

_LONGEST_LINK_M = 300.0
"""Pieces this near along one road are one drive, with the bend of a hairpin between them."""
_MOST_NAMES = 3


def undriven(roads: Countable, pieces: pd.DataFrame, findings: Findings | None) -> pd.DataFrame:
    """Less those on a road that was driven, and those behind a stretch that is proven."""
    if findings is None or findings.segments.empty or pieces.empty:
        return pieces
    middle = roads.fixes.iloc[(pieces["first"] + pieces["last"]) // 2]
    driven = findings.roads.vertices.query("not crosses")
    is_driven = _is_near(_points(middle), _points(driven), findings.case.method.same_road_m)
    proven = findings.findings[findings.findings["supports_complaint"]]
    at = middle.assign(start_m=middle["chainage_m"], end_m=middle["chainage_m"])
    return pieces[~is_driven & ~is_beside(at, proven, 0)]


def road_tasks(roads: Countable, pieces: pd.DataFrame, case: Case) -> tuple[list[Any], int]:
    """The best first, and how many more there are.

    A road that is steep enough to raise a doubt comes after those that are not. Pieces with no
    `excess_db` come last, by their nearness to the line.
    """
    if pieces.empty:
        return [], 0
    fixes = roads.fixes
    rows = np.flatnonzero(roads.covered(pieces))
    begins = changes(column(fixes, "pass")[rows])
    begins[1:] |= np.diff(column(fixes, "road_m")[rows]) > _LONGEST_LINK_M
    covered = np.split(rows, np.flatnonzero(begins)[1:])
    middle = fixes.iloc[(pieces["first"] + pieces["last"]) // 2]
    pieces = pieces.assign(
        route=np.searchsorted(rows[begins], pieces["first"], side="right") - 1,
        is_unranked=pieces["excess_db"].isna(),
        is_steep=pieces["angle_deg"].round() > STEEP_DEG,
        behind_m=(middle["depth_m"] - 1000 * middle["line_km"]).to_numpy(),
        **{name: middle[name].to_numpy() for name in ("lat", "lon", "depth_m", "label")},
    )
    rising = {"is_unranked": True, "is_steep": True, "excess_db": False, "behind_m": True}
    best = pieces.sort_values(list(rising), ascending=list(rising.values())).drop_duplicates(
        "route"
    )

    tasks: list[Any] = []
    ends, of_route = pieces[["first", "last"]].to_numpy(), pieces.groupby("route").indices
    points, taken = _points(fixes), np.zeros((0, 3))
    for number, piece in enumerate(best.itertuples()):
        if len(tasks) == MOST_ROUTES:
            return tasks, len(best) - number
        own = covered[piece.route]
        # What runs beside a better route, the method takes for the same road. A piece must be left.
        shared = np.cumsum(_is_near(points[own], taken, case.method.same_road_m))
        first, last = np.searchsorted(own, ends[of_route[piece.route]]).T
        if (shared[first] == shared[last]).any():
            taken = np.vstack([taken, points[own]])
            tasks.append(_task(fixes.iloc[own[0] : own[-1] + 1], fixes.iloc[own], piece, case))
    return tasks, 0


def _task(route: pd.DataFrame, counting: pd.DataFrame, best: Any, case: Case) -> dict[str, Any]:
    complaint, line = case.agreement.complaint, case.agreement.line
    whole_m = float(np.ptp(route["road_m"]))
    occasions = counted(complaint.min_occasions, "occasion")
    advice = [f"On {road_name(best, line)}. Not yet measured: drive"]
    if whole_m < 3 * complaint.min_range_m:
        advice.append(f"all these {length(whole_m)} on {occasions}.")
    else:
        advice.append(
            f"these {length(whole_m)} on {occasions}, above all around "
            f"{best.lat:.5f}, {best.lon:.5f}."
        )
    if not np.isnan(best.excess_db):
        advice.append(f"Predicted {best.excess_db:.1f} dB over the limit, from {best.station}.")
    if best.is_steep:
        advice.append(f"It runs at {best.angle_deg:.0f}° to the {line}, which raises a doubt.")
    path = shapely.linestrings(route[["lat", "lon"]].to_numpy()).simplify(2e-6)
    lat, lon = shapely.get_coordinates(path).T
    # Round the outside of a corner, all of a road is nearest to one point.
    start_m, end_m = counting["chainage_m"].min(), counting["chainage_m"].max()
    lacking_m = max(complaint.min_range_m - (end_m - start_m), 0)
    return first_drive_task(
        case,
        line_km=route["line_km"].iloc[0],
        start_m=max(start_m - lacking_m / 2, 0),
        end_m=end_m + lacking_m / 2,
        length_m=whole_m,
        excess_db=best.excess_db,
        advice=" ".join(advice),
        route=(lat, lon),
        road_name=_name(route["label"], best.label),
    )


def _name(labels: pd.Series, at_best: str) -> str:
    """Those of the best piece and of the longest ones, in the order driven."""
    named = labels[labels != ""]
    shares = named.value_counts() / len(labels)
    chosen = [x for x in dict.fromkeys([at_best, *shares[shares > 0.1].index]) if x][:_MOST_NAMES]
    return ", then ".join(x for x in named.unique() if x in chosen)


def _points(places: pd.DataFrame) -> Floats:
    return to_points(places["lat"].to_numpy(), places["lon"].to_numpy()).T


def _is_near(points: Floats, others: Floats, reach_m: float) -> Flags:
    return np.isfinite(KDTree(others).query(points, distance_upper_bound=reach_m)[0])
