"""One panel of a map on its paper: the backdrop, the layers, their labels, and the scale."""

import io
from collections.abc import Callable
from dataclasses import replace

import numpy as np
import shapely
from PIL import Image, ImageChops, ImageDraw
from reportlab.lib.colors import HexColor

from analyzer.arrays import Floats
from analyzer.case.case import Case
from analyzer.maps import Bounds, Feature, Layer, Symbol, in_order, symbols
from analyzer.maps.backdrop import Backdrop, backdrop
from analyzer.maps.extent import round_step
from analyzer.maps.layer import BACKDROP_ORDER
from analyzer.maps.sheets import Panel
from analyzer.report.pdf import map_symbols, phrases, style
from analyzer.report.pdf.map_labels import Labels
from analyzer.report.pdf.map_view import Paper
from analyzer.report.pdf.pen import Pen
from analyzer.report.pdf.typeface import MEDIUM, width

_PIXELS_PER_POINT = 2
_JPEG_QUALITY = 72
_OPAQUE = 240  # of 255
_MOST_TRIED = 80
_POINTS_A_NAME = 7000
"""Square points of paper for each name along a line."""

_Placed = list[tuple[Feature, Floats]]


def backdrop_for(case: Case, bounds: Bounds, wide: float, high: float) -> Backdrop | None:
    paper = Paper.showing(bounds, wide, high)
    width_px, height_px = (round(x * _PIXELS_PER_POINT) for x in paper.size)
    return backdrop(case, paper.plane.crs, paper.extent_m(), width_px, height_px)


class PanelOnPaper:
    def __init__(
        self,
        panel: Panel,
        wide: float,
        high: float,
        backdrop_of: Callable[[Bounds, float, float], Backdrop | None],
    ) -> None:
        self.title, self.is_detail = panel.title, panel.is_detail
        self.paper = Paper.showing(panel.bounds, wide, high)
        self.layers = panel.layers(self.paper.bounds(), self.paper.metres_per_point)
        self.backdrop = backdrop_of(panel.bounds, wide, high)
        self.layers = [
            replace(x, symbol=replace(x.symbol, words="")) if self._is_hidden(x) else x
            for x in self.layers
        ]

    def _is_hidden(self, layer: Layer) -> bool:
        """Under the base map, so that the legend must not list it."""
        if layer.symbol.order > BACKDROP_ORDER or not (
            self.backdrop and self.backdrop.has_base_map
        ):
            return False
        alpha = self.backdrop.rgba[..., 3]
        inside = _inside(alpha.shape[::-1], [points for _, points in self._placed(layer)])
        return bool((alpha[np.array(inside)] > _OPAQUE).all())

    def paint(self, pen: Pen) -> None:
        paper, labels = self.paper, Labels(pen, self.paper)
        placed = [(layer.symbol, self._placed(layer)) for layer in in_order(self.layers)]
        with pen.clipped(0, 0, paper.width, paper.height):
            for symbol, features in self._paint_ground(pen, placed):
                if not symbol.is_optional:
                    shapes = [points for _, points in features]
                    map_symbols.draw(pen, symbol, shapes)
                    if symbol.order > symbols.MAIN_ROAD.order and symbol.form != "name":
                        _take(labels, symbol, shapes)
            self._draw_furniture(pen, labels)
            for symbol, features in sorted(placed, key=lambda x: -x[0].label_rank):
                if symbol.label_size:
                    self._label(pen, labels, symbol, [x for x in features if x[0].label])
        pen.box(0, 0, paper.width, paper.height, None, style.GREY)

    def _placed(self, layer: Layer) -> _Placed:
        if not layer.features:
            return []
        ends = np.cumsum([len(feature.lon_lat) for feature in layer.features])[:-1]
        points = self.paper.points(np.vstack([feature.lon_lat for feature in layer.features]))
        placed = list(zip(layer.features, np.split(points, ends), strict=True))
        if layer.symbol.form == "sector":
            return [(x, map_symbols.wedge(apex, x, layer.symbol.size)) for x, apex in placed]
        return placed

    def _paint_ground(
        self, pen: Pen, placed: list[tuple[Symbol, _Placed]]
    ) -> list[tuple[Symbol, _Placed]]:
        """The backdrop is one JPEG, to be small. Gives the layers that are still to be drawn."""
        pen.box(0, 0, self.paper.width, self.paper.height, HexColor(symbols.LAND))
        if not self.backdrop:
            return placed
        veil = Image.fromarray(self.backdrop.rgba)
        picture = Image.new("RGBA", veil.size, symbols.LAND)
        if self.backdrop.has_base_map:  # which has a sea of its own, where it reaches
            for symbol, features in placed:
                if symbol.order < BACKDROP_ORDER:
                    _fill(picture, symbol, [points for _, points in features])
            placed = [x for x in placed if x[0].order > BACKDROP_ORDER]
        jpeg = io.BytesIO()
        Image.alpha_composite(picture, veil).convert("RGB").save(
            jpeg, "JPEG", quality=_JPEG_QUALITY
        )
        pen.picture(jpeg.getvalue(), self.paper.width, self.paper.height)
        return placed

    def _label(self, pen: Pen, labels: Labels, symbol: Symbol, features: _Placed) -> None:
        written: set[str] = set()
        most = self.paper.width * self.paper.height / _POINTS_A_NAME
        for feature, points in features[:_MOST_TRIED]:
            if symbol.form == "name":
                labels.among(points, feature.label, symbol)
            elif symbol.form == "line":
                is_wanted = feature.label not in written and len(written) < most
                if is_wanted and labels.along(points, feature.label, symbol):
                    written.add(feature.label)
            elif self._has_room(labels, symbol, points):
                is_named = labels.beside(points, feature.bearing_deg or 0, feature.label, symbol)
                if is_named and symbol.is_optional:
                    map_symbols.draw(pen, symbol, [points])
                    _take(labels, symbol, [points])
        if symbol.form == "line" and symbol.is_always_named:
            for words in dict.fromkeys(x.label for x, _ in features if x.label not in written):
                labels.near([run for x, run in features if x.label == words], words, symbol)

    def _has_room(self, labels: Labels, symbol: Symbol, marker: Floats) -> bool:
        if symbol.is_always_named:
            return bool(self.paper.shows(marker)[0])
        return bool(self.paper.shows(marker, 3)[0]) and not labels.covers(marker[0])

    def _draw_furniture(self, pen: Pen, labels: Labels) -> None:
        """The scale, the north arrow, and the centre's position."""
        paper = self.paper

        def plate(x: float, y: float, wide: float, high: float) -> None:
            with pen.faded(0.85):
                pen.box(x, y, wide, high, style.PAPER)
            labels.take_for_text(shapely.box(x, y, x + wide, y + high))

        bar_m = round_step(min(paper.width / 8, 36) * paper.metres_per_point)
        bar = bar_m / paper.metres_per_point
        label = f"{bar_m / 1000:g} km" if bar_m >= 1000 else f"{bar_m:g} m"
        plate(0, 0, bar + 20, 18)
        pen.box(6, 5, bar, 2.4, style.PAPER, style.INK)
        pen.box(6, 5, bar / 2, 2.4, style.INK)
        pen.text(6, 10, "0", 6.5, anchor=0.3)
        pen.text(6 + bar, 10, label, 6.5, anchor=0.5)

        x, y = paper.width - 10, paper.height - 27
        pen.area([[(x, y + 14), (x - 3.6, y), (x, y + 3)]], style.INK, style.INK)
        pen.area([[(x, y + 14), (x + 3.6, y), (x, y + 3)]], style.PAPER, style.INK)
        pen.text(x, y + 17, "N", 7, MEDIUM, anchor=0.5)
        labels.take_for_text(shapely.box(x - 6, y - 1, paper.width, paper.height))

        ((lon, lat),) = paper.lon_lat(paper.size[None] / 2)
        centre = f"Centre {phrases.position(lat, lon, 3)}"
        plate(0, paper.height - 10, width(centre, 6) + 6, 10)
        pen.text(3, paper.height - 7.3, centre, 6, colour=style.GREY)


def _take(labels: Labels, symbol: Symbol, shapes: list[Floats]) -> None:
    """Keep labels off what is drawn, but for the readings that were set aside."""
    if symbol.key == symbols.SET_ASIDE.key:
        return
    if symbol.form in ("dots", "marker"):
        points = np.unique((np.vstack(shapes) / 2).round() * 2, axis=0)
        boxes = shapely.box(*(points - symbol.size).T, *(points + symbol.size).T)
        labels.take(boxes)
    elif symbol.form == "line":
        lines = [shapely.LineString(points) for points in shapes]
        labels.take(shapely.buffer(lines, symbol.size / 2, quad_segs=2))
    else:
        labels.take([shapely.LineString([*points, points[0]]) for points in shapes])


def _fill(picture: Image.Image, symbol: Symbol, rings: list[Floats]) -> None:
    inside = _inside(picture.size, rings).convert("L")
    picture.paste(symbol.colour, mask=inside.point(lambda x: x * symbol.opacity))


def _inside(size: tuple[int, int], rings: list[Floats]) -> Image.Image:
    """A ring inside another is a hole."""
    inside = Image.new("1", size)
    for ring in rings:
        one = Image.new("1", size)
        pixels = (ring * (1, -1)) * _PIXELS_PER_POINT + (0, size[1])
        ImageDraw.Draw(one).polygon(pixels.ravel().tolist(), fill=1)
        inside = ImageChops.logical_xor(inside, one)
    return inside
