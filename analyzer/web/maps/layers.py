"""One view of the map: the layers of `analyzer.maps` that a page asks for, cut to the screen."""

import json
import math
from dataclasses import asdict, replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from analyzer import maps
from analyzer.arrays import Floats
from analyzer.findings import Findings
from analyzer.maps import symbols
from analyzer.maps.extent import bounds_of, holds, metres_per_degree, resized, runs_within, size_m
from analyzer.maps.kilometres import abreast_marks
from analyzer.plan import drive_cover, road_cover
from analyzer.web.maps.dots import Choice, chosen_readings, dot_layers
from analyzer.web.maps.kept import KeptMap
from analyzer.web.maps.scale import Window

MOST_BYTES = 3_000_000
"""Of one view's layers. With the backdrop, the page and its scripts, a view stays under 5 MB."""

_SPECK = 1.5
"""Points. Of the features of a layer that all lie within such a speck, one is sent."""
_LANE = 5.0
"""Points. A segment is parted this wide, so that the dots on its road do not hide it."""
_AFAR_M, _SURROUNDINGS_M = 600, 120_000
"""The first is a scale, in metres a point."""
_CLOSE_UP_M, _SEGMENT_M = 3000, 300


class Shown(NamedTuple):
    """What a page wants on its map."""

    colour: str
    """Of the segments: by "verdict" or by "cover"."""
    choice: Choice
    has_readings: bool
    routes: list[Floats]
    """Of the plan's tasks."""


class _Whole(NamedTuple):
    """A layer for all of a case, and the bounds of each of its features."""

    layer: maps.Layer
    boxes: Floats


def view_json(kept: KeptMap, shown: Shown, window: Window) -> bytes:
    choice, findings = shown.choice, kept.findings
    layers = _ground(kept, window)
    layers += [_cut(_with_boxes(layer), window) for layer in _stations(kept, window)]
    tasks = [maps.Feature(route, str(n)) for n, route in enumerate(shown.routes, 1)]
    layers.append(_cut(_with_boxes(maps.Layer(symbols.TASK, tasks)), window))
    more: dict[maps.Layer, dict[str, Any]] = {}
    if findings:
        is_verdict = shown.colour == "verdict"
        wholes = (
            kept.once(_verdicts, choice.cell) if is_verdict else kept.once(_cover, choice.drive)
        )
        segments = [_cut(whole, window) for whole in wholes]
        layers += segments + _abreast(findings, window)
        if shown.has_readings:
            dots = dict(dot_layers(kept.once(chosen_readings, choice), window))
            layers += dots
            more = dots | {layer: {"lane": _LANE} for layer in segments}
    notes = [symbols.LEVELS_NOTE] if choice.cell else []
    return _within_bounds(maps.in_order(layers), more, notes, window)


def _within_bounds(
    layers: list[maps.Layer],
    more: dict[maps.Layer, dict[str, Any]],
    notes: list[str],
    window: Window,
) -> bytes:
    """Dots are bounded by the screen. Stations and roads are not: the largest layer gives way."""
    drawn = [layer.as_json() | more.get(layer, {}) for layer in layers]
    about = {
        "zoom": window.zoom,
        "legend": [asdict(symbol) for symbol in maps.legend(layers)],
        "credits": [maps.credit_line(maps.credits(layers))],
    }
    while len(text := _json({"layers": drawn, "notes": notes, **about})) > MOST_BYTES:
        shapes = [x for x in drawn if x["symbol"]["form"] != "dots"]
        largest = max(shapes, key=lambda x: len(_json(x["features"])))
        largest["features"] = largest["features"][1::2]
        notes = list(dict.fromkeys([*notes, symbols.CROWDED_NOTE]))
    return text


def _json(content: Any) -> bytes:
    return json.dumps(content, separators=(",", ":"), allow_nan=False).encode()


def _ground(kept: KeptMap, window: Window) -> list[maps.Layer]:
    """A wide sea takes seconds to trace. So from afar, it is the border's surroundings, kept."""
    doublings = math.ceil(math.log2(window.metres_per_point / _AFAR_M))
    if doublings > 0:
        return list(kept.once(_surroundings, _AFAR_M * 2 ** min(doublings - 0.5, 3.5)))
    return maps.ground_layers(kept.case, window.bounds, window.metres_per_point)


def _surroundings(kept: KeptMap, metres_per_point: float) -> list[maps.Layer]:
    line = kept.case.frontier.line
    bounds = bounds_of(np.column_stack([line.lon, line.lat]))
    bounds = resized(bounds, size_m(bounds) + 2 * _SURROUNDINGS_M)
    return maps.ground_layers(kept.case, bounds, metres_per_point)


def _stations(kept: KeptMap, window: Window) -> list[maps.Layer]:
    accused = maps.accused_stations(kept.findings) if kept.findings else []
    return maps.station_layers(kept.case.stations, accused, window.bounds)


def _abreast(findings: Findings, window: Window) -> list[maps.Layer]:
    """Close up, the line may be out of view. Its kilometres then stand by the longest road."""
    segments, bounds = findings.segments, window.bounds
    near = resized(bounds, size_m(bounds) + _SEGMENT_M)
    rows = segments[holds(near, segments[["road_lon", "road_lat"]].to_numpy())]
    rows = rows[rows["occasions"] > 0]
    if rows.empty or size_m(bounds).max() > _CLOSE_UP_M:
        return []
    rows = max((x for _, x in rows.groupby(["road", "line_km"])), key=lambda x: x["road_m"].sum())
    return [abreast_marks(findings, rows, bounds, window.metres_per_point)]


def _verdicts(kept: KeptMap, cell: maps.Cell | None) -> list[_Whole]:
    assert kept.findings
    return list(map(_with_boxes, maps.verdict_layers(kept.findings, cell)))


def _cover(kept: KeptMap, drive_id: int | None) -> list[_Whole]:
    """A drive's page shows the cover that its answer speaks of."""
    assert kept.findings
    if drive_id is None:
        pieces = road_cover(kept.findings.segments)
    else:
        pieces = drive_cover(kept.findings, kept.tables_of(drive_id))
    return list(map(_with_boxes, maps.cover_layers(kept.findings, pieces)))


def _with_boxes(layer: maps.Layer) -> _Whole:
    return _Whole(layer, np.reshape([bounds_of(x.lon_lat) for x in layer.features], (-1, 4)))


def _cut(whole: _Whole, window: Window) -> maps.Layer:
    layer, (low, high) = whole.layer, np.hsplit(whole.boxes, 2)
    inside = np.flatnonzero(((high >= window.bounds[:2]) & (low <= window.bounds[2:])).all(axis=1))
    specks_per_degree = metres_per_degree(window.bounds) / window.metres_per_point / _SPECK
    specks = pd.DataFrame(np.floor(whole.boxes[inside] * np.tile(specks_per_degree, 2)))
    is_speck = ((high - low)[inside] * specks_per_degree < 1).all(axis=1)
    bearing = [layer.features[index].bearing_deg for index in inside]
    is_hidden = is_speck & specks.assign(bearing=bearing).duplicated().to_numpy()
    features = [layer.features[index] for index in inside[~is_hidden]]
    if layer.symbol.form == "line":
        runs = runs_within([x.lon_lat for x in features], window.bounds, window.metres_per_point)
        features = [replace(features[index], lon_lat=run) for index, run in runs]
    return replace(layer, features=features)
