"""Lettering on a map, placed where it covers nothing that matters."""

import math
from collections.abc import Iterable

import numpy as np
import shapely
from reportlab.lib.colors import HexColor

from analyzer.arrays import Floats
from analyzer.maps import Symbol
from analyzer.maps.symbols import LAND
from analyzer.report.pdf.map_view import Paper
from analyzer.report.pdf.pen import Pen
from analyzer.report.pdf.typeface import MEDIUM, REGULAR, shortened, width

_LONGEST = 130  # points
_TURNS_DEG = np.array([0, 30, -30, 60, -60, 90, -90, 135, -135, 180])
_SHARES = np.array([0.5, 0.35, 0.65, 0.2, 0.8, 0.08, 0.92])
_MOST_BEND = 2.0  # points by which a line may stray from the label along it


class Labels:
    """Keeps account of the paper that lines, symbols and earlier labels have taken."""

    def __init__(self, pen: Pen, paper: Paper) -> None:
        self._pen = pen
        self._paper = shapely.box(2, 2, paper.width - 2, paper.height - 2)
        self._drawn: list[shapely.Geometry] = [self._paper.exterior]
        self._written: list[shapely.Geometry] = [self._paper.exterior]

    def take_for_text(self, shape: shapely.Geometry) -> None:
        self._drawn.append(shape)
        self._written.append(shape.envelope)

    def take(self, shapes: Iterable[shapely.Geometry]) -> None:
        self._drawn.extend(shapes)

    def covers(self, point: Floats) -> bool:
        """Whether lettering lies on it."""
        return bool(shapely.dwithin(self._written, shapely.Point(point), 1).any())

    def beside(self, at: Floats, bearing_deg: float, words: str, symbol: Symbol) -> bool:
        """Next to one of these points, as near the bearing as there is room; False if none is."""
        words, half = _measured(words, symbol)
        turns = np.radians(bearing_deg + _TURNS_DEG)
        outwards = np.column_stack([np.sin(turns), np.cos(turns)])
        radius = symbol.size / 2 if symbol.form == "line" else symbol.size
        reach = 1 / np.max(abs(outwards) / (half + radius + 2.5), axis=1, keepdims=True)
        steps = [0, 5] if symbol.is_optional else [0, 5, 11]
        centres = np.vstack([x + outwards * (reach + step) for step in steps for x in at])
        if symbol.is_always_named:  # in a corner, it may have to be pushed on to the paper
            low, high = np.reshape(self._paper.bounds, (2, 2))
            centres = np.vstack([centres, centres.clip(low + half + 1.5, high - half - 1.5)])
        boxes = _boxes(centres, half)
        from_text = self._clearance(boxes, self._written)
        is_clear = (from_text > 1) & (self._clearance(boxes, self._drawn) > 1)
        if is_clear.any():
            best = np.argmax(is_clear)
        elif symbol.is_always_named:
            best = np.lexsort((self._hidden(boxes), -from_text.clip(max=1)))[0]
        else:
            return False
        self._write(centres[best], words, symbol, boxes[best])
        return True

    def near(self, runs: list[Floats], words: str, symbol: Symbol) -> None:
        """Level, next to any part of a line that is in view."""
        line = shapely.clip_by_rect(shapely.MultiLineString(runs), *self._paper.bounds)
        if line.length:
            at = shapely.get_coordinates(line.interpolate(_SHARES, normalized=True))
            self.beside(at, 0, words, symbol)

    def among(self, centres: Floats, words: str, symbol: Symbol) -> None:
        """At whichever of these points has most room, though it cover a line."""
        words, half = _measured(words, symbol)
        boxes = _boxes(centres, half)
        is_free = self._clearance(boxes, self._written) > 1
        if is_free.any():
            best = np.flatnonzero(is_free)[np.argmax(self._clearance(boxes[is_free], self._drawn))]
            self._write(centres[best], words, symbol, boxes[best])

    def along(self, run: Floats, words: str, symbol: Symbol) -> bool:
        """Beside a piece of a line that is straight enough; False if none has room."""
        words, half = _measured(words, symbol)
        line = shapely.clip_by_rect(shapely.LineString(run), *self._paper.bounds)
        line = max(shapely.get_parts(line), key=shapely.length, default=line)
        if line.length < 2 * half[0] + 4:
            return False
        for middle in half[0] + _SHARES * (line.length - 2 * half[0]):
            piece = shapely.get_coordinates(
                line.interpolate(middle + np.linspace(-1, 1, 7) * half[0])
            )
            chord = (piece[-1] - piece[0]) * (1 if piece[-1, 0] >= piece[0, 0] else -1)
            turn = math.atan2(chord[1], chord[0])
            axes = np.array([(math.cos(turn), math.sin(turn)), (-math.sin(turn), math.cos(turn))])
            across = (piece - piece[0]) @ axes[1]
            if np.ptp(across) > 2 * _MOST_BEND or math.hypot(*chord) < 1.7 * half[0]:
                continue
            for side, aside in ((1, across.max()), (-1, across.min())):
                offset = aside + side * (half[1] + symbol.size / 2 + 1.2)
                centre = (piece[0] + piece[-1]) / 2 + offset * axes[1]
                box = shapely.Polygon(centre + (half * [(-1, -1), (1, -1), (1, 1), (-1, 1)]) @ axes)
                if (
                    self._clearance(np.array([box.envelope]), self._written)[0] > 1
                    and self._clearance(np.array([box]), self._drawn)[0] > 0.5
                ):
                    self._write(centre, words, symbol, box, math.degrees(turn))
                    return True
        return False

    def _hidden(self, boxes: Floats) -> Floats:
        """How much of what is drawn each would cover, in square points."""
        drawn = np.array(self._drawn)
        box, shape = shapely.STRtree(drawn).query(boxes, "intersects")
        covered = shapely.area(shapely.intersection(boxes[box], drawn[shape]))
        return np.bincount(box, covered, len(boxes)).astype(np.float64).round(1)

    def _clearance(self, boxes: Floats, others: list[shapely.Geometry]) -> Floats:
        clearance = np.full(len(boxes), -1.0)
        inside = np.flatnonzero(self._paper.contains(boxes))
        (rows, _), distance = shapely.STRtree(others).query_nearest(
            boxes[inside], return_distance=True, all_matches=False
        )
        clearance[inside[rows]] = distance
        return clearance

    def _write(
        self, centre: Floats, words: str, symbol: Symbol, box: shapely.Geometry, turn_deg: float = 0
    ) -> None:
        size, font = symbol.label_size, _font(symbol)
        half = width(words, size, font) / 2
        with self._pen.moved(round(centre[0], 2), round(centre[1], 2), round(turn_deg, 1)):
            with self._pen.faded(0.62):
                halo = [(size * 0.3 - half, 0), (half - size * 0.3, 0)]
                self._pen.lines([halo], HexColor(LAND), size * 1.1, rounded=True)
            self._pen.text(0, -size * 0.36, words, size, font, HexColor(symbol.label_colour), 0.5)
        self.take_for_text(box)


def _font(symbol: Symbol) -> str:
    return MEDIUM if symbol.is_label_bold else REGULAR


def _measured(words: str, symbol: Symbol) -> tuple[str, Floats]:
    """As it is printed, and half its width and height."""
    words = shortened(words, _LONGEST, symbol.label_size, _font(symbol))
    return words, np.array([width(words, symbol.label_size, _font(symbol)), symbol.label_size]) / 2


def _boxes(centres: Floats, half: Floats) -> Floats:
    return np.asarray(shapely.box(*(centres - half).T, *(centres + half).T))
