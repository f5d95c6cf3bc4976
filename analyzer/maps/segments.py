"""Segments on their roads, by verdict or by how often they were driven."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
import shapely

from analyzer.findings import Findings
from analyzer.maps import symbols
from analyzer.maps.extent import runs_within
from analyzer.maps.layer import Bounds, Feature, Layer, Symbol, in_order
from analyzer.maps.levels import Cell, is_of_cell
from analyzer.words import cell_name, place


def verdict_layers(findings: Findings, cell: Cell | None = None) -> list[Layer]:
    """Each segment by its gravest finding, or by that of one cell."""
    table = findings.findings
    table = table[is_of_cell(table, cell)] if cell else table
    rows = table.sort_values("stretch").drop_duplicates("segment")
    kinds = verdict_kinds(rows, findings.case.complainant)
    words = [
        f"{symbols.VERDICTS[kind].words} ({cell_name(row)}){_firmness(row)}"
        for kind, row in zip(kinds, rows.itertuples(), strict=True)
    ]
    return _layers(findings, rows, symbols.VERDICTS, kinds.tolist(), words)


def verdict_kinds(rows: pd.DataFrame, complainant: str) -> pd.Series:
    """For each finding, its key in `symbols.VERDICTS`."""
    is_own = rows["origin"] == complainant
    is_other = (rows["verdict"] == "exceeded") | (rows["verdict"] == "exceeded_once") & is_own
    return rows["verdict"].mask(is_other, "other").mask(rows["supports_complaint"], "supports")


def cover_layers(findings: Findings, pieces: pd.DataFrame) -> list[Layer]:
    """`pieces` are those of `analyzer.plan.road_cover` or `drive_cover`."""
    occasions, required = pieces["occasions"], findings.case.agreement.complaint.min_occasions
    kinds = np.select([occasions >= required, occasions > 0], ["enough", "some"], "none")
    words = [f"Occasions that count: {count}" for count in occasions]
    return _layers(findings, pieces, symbols.COVER, kinds.tolist(), words)


def finding_layer(findings: Findings, cell: Cell) -> Layer:
    """Where one cell supports the complaint, as a band for its readings to lie in."""
    stretches = findings.stretches
    rows = stretches[stretches["supports_complaint"] & is_of_cell(stretches, cell)]
    return Layer(symbols.FINDING, [Feature(path) for path in findings.paths(rows)])


def joined(layer: Layer, bounds: Bounds, metres_per_point: float) -> Layer:
    """For paper, where none is clicked: the segments in a box, as few and as simple as will do."""
    lines = [shapely.LineString(feature.lon_lat.round(7)) for feature in layer.features]
    parts = shapely.get_parts(shapely.line_merge(shapely.MultiLineString(lines)))
    runs = runs_within([shapely.get_coordinates(x) for x in parts], bounds, metres_per_point)
    return Layer(layer.symbol, [Feature(run) for _, run in runs])


def _firmness(row: Any) -> str:
    return (", firm" if row.firm else ", not firm") * row.supports_complaint


def _layers(
    findings: Findings,
    rows: pd.DataFrame,
    by_kind: Mapping[str, Symbol],
    kinds: list[str],
    words: list[str],
) -> list[Layer]:
    layers = {kind: Layer(symbol, []) for kind, symbol in by_kind.items()}
    for row, path, kind, said in zip(
        rows.itertuples(), findings.paths(rows), kinds, words, strict=True
    ):
        about = place(row, findings.case.agreement.line), said
        layers[kind].features.append(Feature(path, about=about, segment=int(row.segment)))
    return in_order(layers.values())
