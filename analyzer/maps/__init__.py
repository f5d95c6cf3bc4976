"""The map, described once. The PDF and the desk each draw it.

A map is a list of `Layer`s, put `in_order`, with a `legend` and `credits`; `layer.py` says how
each form is drawn, and `symbols.py` holds every colour and word. A painter takes:

- `first_view` or `view_about`, for where to look;
- `ground_layers`, for any box and scale: sea, lines, kilometre marks, roads, places, countries;
- `station_layers`, with `accused_stations`;
- `verdict_layers` or `cover_layers`, for the segments;
- `route_layers`, or for one of the `cells`, `finding_layer` and `level_layers` of `readings_of`
  it, with `symbols.LEVELS_NOTE` under the legend.

`sheets.py` puts these together for the documents.
"""

from analyzer.maps.ground import ground_layers
from analyzer.maps.layer import Bounds, Feature, Layer, Symbol, in_order
from analyzer.maps.legend import credit_line, credits, legend
from analyzer.maps.levels import (
    CLASSES,
    Cell,
    cells,
    classed,
    level_layers,
    readings_of,
    route_layers,
    thinned,
)
from analyzer.maps.segments import cover_layers, finding_layer, verdict_layers
from analyzer.maps.stations import accused_stations, station_layers
from analyzer.maps.view import View, first_view, view_about

__all__ = [
    "CLASSES",
    "Bounds",
    "Cell",
    "Feature",
    "Layer",
    "Symbol",
    "View",
    "accused_stations",
    "cells",
    "classed",
    "cover_layers",
    "credit_line",
    "credits",
    "finding_layer",
    "first_view",
    "ground_layers",
    "in_order",
    "legend",
    "level_layers",
    "readings_of",
    "route_layers",
    "station_layers",
    "thinned",
    "verdict_layers",
    "view_about",
]
