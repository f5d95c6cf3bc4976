"""How each form of symbol is drawn, on the map and in its legend."""

import numpy as np
from reportlab.lib.colors import Color, HexColor

from analyzer.arrays import Floats
from analyzer.maps import Feature, Symbol
from analyzer.maps.layer import EDGE_WIDTH
from analyzer.maps.symbols import DETAIL
from analyzer.report.pdf.pen import SAMPLE_WIDTH, Pen

_CROSS = np.array([[(-1, -1), (1, 1)], [(-1, 1), (1, -1)]]) * 0.8


def draw(pen: Pen, symbol: Symbol, shapes: list[Floats]) -> None:
    """`shapes` are on the paper: rings, runs, wedges or the places of dots, by the form."""
    colour, edge = _colour(symbol.colour), _colour(symbol.edge)
    if symbol.form == "line":
        for ink, weight in ((edge, symbol.size + 2 * EDGE_WIDTH), (colour, symbol.size)):
            if ink:
                pen.lines(
                    shapes,
                    ink,
                    weight,
                    symbol.dash,
                    rounded=not (symbol.dash or symbol.has_flat_ends),
                )
    elif symbol.form in ("area", "sector"):
        for rings in [shapes] if symbol.form == "area" else [[wedge] for wedge in shapes]:
            if symbol.opacity < 1:
                with pen.faded(symbol.opacity):
                    pen.area(rings, colour)
            pen.area(rings, colour if symbol.opacity == 1 else None, edge, EDGE_WIDTH)
    elif symbol.form != "name" and shapes:
        _draw_dots(pen, symbol, np.vstack(shapes), colour, edge)


def wedge(apex: Floats, feature: Feature, radius: float) -> Floats:
    spread_deg = min(feature.spread_deg or 360, 360)
    turns = np.radians((feature.bearing_deg or 0) + np.linspace(-0.5, 0.5, 13) * spread_deg)
    return np.vstack([apex, apex + radius * np.column_stack([np.sin(turns), np.cos(turns)])])


def draw_sample(pen: Pen, x: float, y: float, symbol: Symbol) -> None:
    at, half = np.array([[x, y]]), SAMPLE_WIDTH / 2 - 1
    if symbol.form == "line" and symbol.key != DETAIL.key:
        symbol = symbol.sized(min(symbol.size, 6))
        shape = at + np.array([(-1, 0), (1, 0)]) * (half - symbol.size / 2)
    elif symbol.form in ("area", "line"):
        shape = at + np.array([(-6, -3), (6, -3), (6, 3), (-6, 3), (-6, -3)])
    elif symbol.form == "sector":
        shape = wedge(at - np.array([5, 0]), Feature(at, bearing_deg=90, spread_deg=45), 11)
    else:
        shape = at
    draw(pen, symbol, [shape])


def _draw_dots(
    pen: Pen, symbol: Symbol, points: Floats, colour: Color | None, edge: Color | None
) -> None:
    if symbol.shape == "cross" and edge:
        pen.lines([at + arm * symbol.size for at in points for arm in _CROSS], edge, EDGE_WIDTH)
    elif symbol.shape == "circle" and colour:
        for ink, more in ((edge, EDGE_WIDTH), (colour, -EDGE_WIDTH * bool(edge))):
            if ink:
                pen.dots(points, ink, 2 * symbol.size + more)
    else:
        pen.markers(points, symbol.shape, symbol.size, colour, edge, EDGE_WIDTH)


def _colour(code: str) -> Color | None:
    return HexColor(code) if code else None
