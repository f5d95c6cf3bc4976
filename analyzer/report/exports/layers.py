"""What is exported: the rows, whatever the format."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cache
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd

from analyzer.arrays import Floats, Integers
from analyzer.findings import CELL, Findings
from analyzer.ground import naming
from analyzer.logs.readings import NONE
from analyzer.method.ledger import finding_keys
from analyzer.progress import Progress
from analyzer.report.answer import blind_spots, headline
from analyzer.report.as_json import FINDING_COLUMNS

LINE = "geometry"
"""The column that holds a row's line as `lon,lat lon,lat ...`. A row without one is a point."""

_CELLS_A_PIECE = 1_000_000
_SHORTEST_LINE_M = 1.0  # a line of no length is invalid in a GIS

_MEDIAN = {
    "counts": "boolean",
    "median_dbuv_m": "float64",
    "votes": "Int64",
    "detected": "Int64",
    "range_m": "float64",
    "upper_dbuv_m": "float64",
}
_PLACE = ["time", "line_km", "chainage_m", "depth_m", "lat", "lon"]
_VOTE_COLUMNS = 20


@dataclass(frozen=True)
class Layer:
    title: str
    description: str
    rows: int
    pieces: Iterator[pd.DataFrame]
    """At least one, which may be empty, all with the same columns."""


def findings_layer(findings: Findings, progress: Progress) -> Layer:
    """A row a finding, with a group of columns for each occasion."""
    named = replace(findings, credits=(*findings.credits, *naming.credits(findings)))
    return _layer(named, "Findings", len(findings.findings), _findings(findings), progress)


def votes_layer(findings: Findings, progress: Progress) -> Layer:
    """A row a vote, "not detected" included: all that the medians were taken over."""
    rows = len(findings.votes) + int(findings.misses["votes"].sum())
    return _layer(findings, "Votes", rows, _votes(findings), progress)


def _layer(
    findings: Findings, title: str, rows: int, pieces: Iterator[pd.DataFrame], progress: Progress
) -> Layer:
    """The marks stand on every row, since rows are copied out of files without their heading."""
    case = findings.case
    unit = case.agreement.unit
    credit = "; ".join(f"Border: {x}" if x == case.border.credit else x for x in findings.credits)
    marks = {"screening": findings.screening, "made_up": case.settings.made_up}

    def marked() -> Iterator[pd.DataFrame]:
        done = 0
        for piece in pieces:
            progress(f"Exporting {title.lower()}", done, rows)
            done += len(piece)
            pci = piece["pci"].astype("Int64")
            yield piece.assign(pci=pci.mask(pci == NONE), unit=unit, **marks, credit=credit)

    sentences = [
        "The data is made up." if case.settings.made_up else "",
        headline(findings)[0],
        *(spot.text for spot in blind_spots(findings)),
        f"Applied: {case.agreement.name}. Levels in {unit}.",
        credit,
    ]
    title += " (made-up data)" if case.settings.made_up else ""
    return Layer(title, " ".join(filter(None, sentences)), rows, marked())


def _findings(findings: Findings) -> Iterator[pd.DataFrame]:
    case, table = findings.case, findings.findings
    occasions = findings.occasions["id"].tolist()

    @cache
    def line_text(line_km: float, start_m: float, end_m: float) -> str:
        line = case.border.line_at(case.complainant, line_km)
        assert line is not None  # a finding lies on it
        start_m = min(start_m, line.length_m - _SHORTEST_LINE_M)
        lat, lon = line.between(start_m, max(end_m, start_m + _SHORTEST_LINE_M))
        return " ".join(f"{x:.6f},{y:.6f}" for x, y in zip(lon, lat, strict=True))

    paths = np.array([_wkt(path) for path in findings.paths(findings.segments)], dtype=object)
    remarks = _remarks(findings).assign(path=pd.array(paths[table["segment"]], dtype="str"))
    medians = findings.medians[["finding", "occasion", *_MEDIAN]].astype(_MEDIAN)
    size = max(1, _CELLS_A_PIECE // (len(FINDING_COLUMNS) + len(_MEDIAN) * len(occasions)))
    for first in range(0, max(len(table), 1), size):
        piece = table[FINDING_COLUMNS].iloc[first : first + size].join(remarks)
        own = medians[medians["finding"].isin(piece.index)].set_index("finding")
        groups = [
            own.loc[own["occasion"] == number, list(_MEDIAN)]
            .reindex(piece.index)
            .add_prefix(f"occasion_{number}_")
            for number in occasions
        ]
        places = piece[["line_km", "start_m", "end_m"]].itertuples(index=False)
        lines = pd.Series([line_text(*x) for x in places], piece.index, dtype="str", name=LINE)
        yield pd.concat([piece, *groups, lines], axis=1).copy().reset_index(names="finding")


def _wkt(path: Floats) -> str:
    return f"LINESTRING ({', '.join(f'{lon:.6f} {lat:.6f}' for lon, lat in path)})"


def _remarks(findings: Findings) -> pd.DataFrame:
    """For each finding, its doubts, and the kinds of blind spot that hold for its segment."""
    table, spots = findings.findings, findings.blind_spots
    everywhere = spots["kind"][spots["segments"].map(len) == 0].unique().tolist()
    kinds: dict[int, list[str]] = defaultdict(everywhere.copy)
    for spot in spots.itertuples():
        for segment in spot.segments:
            kinds[segment].append(spot.kind)
    doubts: dict[int, list[Any]] = defaultdict(list)
    for doubt in findings.doubts.itertuples():
        doubts[doubt.finding].append(doubt)
    columns = {
        "doubts": ["; ".join(dict.fromkeys(x.kind for x in doubts[n])) for n in table.index],
        "doubts_text": [" ".join(x.text for x in doubts[n]) for n in table.index],
        "blind_spots": ["; ".join(dict.fromkeys(kinds[n])) for n in table["segment"]],
    }
    return pd.DataFrame(columns, index=table.index, dtype="str")


def _votes(findings: Findings) -> Iterator[pd.DataFrame]:
    """Step after step. A vote with a level has its reading's time and place, another its step's."""
    votes, misses = findings.votes, findings.misses
    step_rows = votes["step_row"].to_numpy(), misses["step_row"].to_numpy()
    steps = findings.steps.rename(columns={"first_m": "chainage_m"})[_PLACE]
    size = max(1, _CELLS_A_PIECE // _VOTE_COLUMNS)
    edges = np.unique([0, *step_rows[0][::size], *step_rows[1][::size], len(findings.steps)])
    for begin, end in pairwise(edges.astype(np.int32)) if len(edges) > 1 else [(0, 0)]:
        cast, missed = (
            x.iloc[slice(*np.searchsorted(rows, [begin, end]))]
            for x, rows in zip((votes, misses), step_rows, strict=True)
        )
        missed = missed.loc[missed.index.repeat(missed["votes"])]
        places = findings.readings[_PLACE].iloc[cast["reading"]]
        step_places = steps.iloc[missed["step_row"]]
        rows = pd.concat(
            [
                _vote_rows(findings, cast, places, cast["field_dbuv_m"].to_numpy(), np.nan),
                _vote_rows(
                    findings, missed, step_places, np.nan, missed["upper_dbuv_m"].to_numpy()
                ),
            ]
        )
        yield (
            rows.sort_values(["step", "finding"], kind="stable")
            .drop(columns="step")
            .reset_index(drop=True)
        )


def _vote_rows(
    findings: Findings, votes: pd.DataFrame, places: pd.DataFrame, level: Any, upper: Any
) -> pd.DataFrame:
    def at(table: pd.DataFrame, rows: Integers, *names: str) -> dict[str, Any]:
        return {name: table[name].array.take(rows) for name in names}

    table, step = findings.findings, votes["step_row"].to_numpy()
    key = finding_keys(findings.steps["segment"].to_numpy()[step], votes["pci"].to_numpy())
    finding = np.searchsorted(
        finding_keys(table["segment"].to_numpy(), table["pci"].to_numpy()), key
    )
    detected = np.full(len(votes), "reading" in votes)
    return pd.DataFrame(
        {
            "step": step,
            "finding": finding,
            **at(findings.steps, step, "occasion", "counts"),
            **{name: places[name].array for name in _PLACE},
            **at(table, finding, *CELL, "origin", "station"),
            "detected": detected,
            "field_dbuv_m": level,
            "readings": detected.astype(int),
            "upper_dbuv_m": upper,
            "length_m": votes["length_m"].to_numpy(),
        }
    )
