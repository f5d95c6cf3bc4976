"""What findings are called on the ground: `near`, and `road_name`. No verdict rests on either."""

import pandas as pd

from analyzer.arrays import Floats
from analyzer.case.case import Case
from analyzer.findings import Findings
from analyzer.geometry.roads import Roads
from analyzer.ground import places
from analyzer.ground import roads as extract

NAMES = ["near", "road_name"]


def with_names(
    findings: pd.DataFrame, stretches: pd.DataFrame, case: Case, roads: Roads
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """A segment is named once. A stretch is named where its margin is largest, as its depth is."""
    segments = findings.drop_duplicates("segment").set_index("segment")
    named = pd.DataFrame(
        {
            "near": places.whereabouts(case, *positions(segments)),
            "road_name": _road_names(segments, case, roads),
        },
        index=segments.index,
        dtype="str",
    )
    findings = findings.assign(**{x: named[x].reindex(findings["segment"]).array for x in NAMES})
    by_margin = findings[["stretch", "margin_db", "segment", *NAMES]].sort_values(
        ["margin_db", "segment"], ascending=[False, True]
    )
    gravest = by_margin.drop_duplicates("stretch").set_index("stretch")
    return findings, stretches.assign(**{x: gravest[x].reindex(stretches.index) for x in NAMES})


def credits(findings: Findings) -> list[str]:
    """For any output that has the names."""
    table, said = findings.findings, []
    has_near = (table["near"] != "").any()
    if has_near and places.has_built_in(places.around(*positions(table))):
        said.append(places.CREDIT)
    if (has_near or (table["road_name"] != "").any()) and (own := extract.credit(findings.case)):
        said.append(f"Names of roads and villages: {own}")
    return said


def positions(rows: pd.DataFrame) -> tuple[Floats, Floats]:
    """The latitudes and longitudes from which findings are named."""
    return rows["road_lat"].to_numpy(float), rows["road_lon"].to_numpy(float)


def _road_names(segments: pd.DataFrame, case: Case, roads: Roads) -> list[str]:
    """By each segment's path."""
    if not case.settings.roads:
        return [""] * len(segments)
    ends_m = segments["road_start_m"], segments["road_end_m"]
    return extract.names_of(case, roads.paths(segments["road"], *ends_m))
