"""Drawing in points, for the map and the charts."""

import io
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from typing import Any

from reportlab.lib.colors import Color
from reportlab.lib.utils import ImageReader
from reportlab.pdfgen.canvas import FILL_EVEN_ODD, Canvas
from reportlab.platypus import Flowable

from analyzer.report.pdf import style
from analyzer.report.pdf.typeface import REGULAR, printable, width

Points = Iterable[Sequence[float]]
Sample = Callable[["Pen", float, float], None]
"""Draws a legend's symbol around a point."""

LABEL_SIZE = 7.0
LEGEND_ROW = 11.0
SAMPLE_WIDTH = 16.0

MARKERS = {
    "square": [(-0.85, -0.85), (0.85, -0.85), (0.85, 0.85), (-0.85, 0.85)],
    "triangle": [(-1.1, -0.75), (1.1, -0.75), (0, 1.2)],
    "diamond": [(-1.2, 0), (0, -1.2), (1.2, 0), (0, 1.2)],
    "wedge": [(-1.1, 0.75), (1.1, 0.75), (0, -1.2)],
}


class Pen:
    """Each method leaves the canvas's settings as it found them."""

    def __init__(self, canvas: Canvas) -> None:
        self._canvas = canvas
        self._opacity: float | None = None

    @contextmanager
    def moved(self, x: float = 0, y: float = 0, turn_deg: float = 0) -> Iterator[None]:
        self._canvas.saveState()
        if x or y or turn_deg:
            self._canvas.translate(x, y)
            self._canvas.rotate(turn_deg)
        yield
        self._canvas.restoreState()

    @contextmanager
    def clipped(self, x: float, y: float, wide: float, high: float) -> Iterator[None]:
        with self.moved():
            self._canvas.clipPath(self._path([_corners(x, y, wide, high)], True), stroke=0)
            yield

    @contextmanager
    def faded(self, opacity: float) -> Iterator[None]:
        self._opacity = opacity
        yield
        self._opacity = None

    def picture(self, jpeg: bytes, wide: float, high: float) -> None:
        self._canvas.drawImage(ImageReader(io.BytesIO(jpeg)), 0, 0, wide, high)

    def text(
        self,
        x: float,
        y: float,
        words: str,
        size: float = LABEL_SIZE,
        font: str = REGULAR,
        colour: Color = style.INK,
        anchor: float = 0,
    ) -> None:
        """`anchor` is the share of the text that lies to the left of x."""
        line = printable(words)
        with self.moved():
            self._canvas.setFont(font, size)
            self._canvas.setFillColor(colour)
            self._canvas.drawString(x - anchor * width(line, size, font), y, line)

    def lines(
        self,
        runs: Iterable[Points],
        colour: Color,
        weight: float,
        dash: Sequence[float] = (),
        rounded: bool = False,
    ) -> None:
        if not (runs := list(runs)):
            return
        with self.moved():
            self._canvas.setStrokeColor(colour, self._opacity)
            self._canvas.setLineWidth(weight)
            self._canvas.setLineCap(int(rounded))
            self._canvas.setLineJoin(1)
            self._canvas.setDash(list(dash))
            self._canvas.drawPath(self._path(runs, False))

    def line(
        self, points: Points, colour: Color, weight: float, dash: Sequence[float] = ()
    ) -> None:
        self.lines([points], colour, weight, dash)

    def dots(self, points: Points, colour: Color, size: float) -> None:
        self.lines(([(x, y), (x + 0.01, y)] for x, y in points), colour, size, rounded=True)

    def area(
        self,
        rings: Iterable[Points],
        fill: Color | None,
        edge: Color | None = None,
        weight: float = 0.5,
    ) -> None:
        """A ring inside another is a hole."""
        if not (rings := list(rings)):
            return
        with self._painting(fill, edge, weight) as paint:
            self._canvas.drawPath(self._path(rings, True), fillMode=FILL_EVEN_ODD, **paint)

    def box(
        self,
        x: float,
        y: float,
        wide: float,
        high: float,
        fill: Color | None,
        edge: Color | None = None,
    ) -> None:
        self.area([_corners(x, y, wide, high)], fill, edge)

    def marker(self, x: float, y: float, shape: str, size: float, fill: Color, edge: Color) -> None:
        """`shape` is "circle" or one of `MARKERS`; `size` is about its radius."""
        if shape in MARKERS:
            self.area([[(x + a * size, y + b * size) for a, b in MARKERS[shape]]], fill, edge, 0.6)
            return
        with self._painting(fill, edge, 0.6) as paint:
            self._canvas.circle(x, y, size, **paint)

    def markers(
        self,
        points: Points,
        shape: str,
        size: float,
        fill: Color | None,
        edge: Color | None,
        weight: float,
    ) -> None:
        """Many of one of `MARKERS`, each over the one before."""
        with self._painting(fill, edge, weight) as paint:
            for x, y in points:
                ring = [(x + a * size, y + b * size) for a, b in MARKERS[shape]]
                self._canvas.drawPath(self._path([ring], True), **paint)

    @contextmanager
    def _painting(
        self, fill: Color | None, edge: Color | None, weight: float
    ) -> Iterator[dict[str, int]]:
        with self.moved():
            self._canvas.setFillColor(fill or style.PAPER, self._opacity)
            self._canvas.setStrokeColor(edge or style.PAPER)
            self._canvas.setLineWidth(weight)
            yield {"fill": int(fill is not None), "stroke": int(edge is not None)}

    def _path(self, runs: Iterable[Points], closed: bool) -> Any:
        path = self._canvas.beginPath()
        for run in runs:
            for index, (x, y) in enumerate(run):
                (path.lineTo if index else path.moveTo)(round(float(x), 2), round(float(y), 2))
            if closed:
                path.close()
        return path


def _corners(x: float, y: float, wide: float, high: float) -> Points:
    return [(x, y), (x + wide, y), (x + wide, y + high), (x, y + high)]


class Figure(Flowable):
    """A drawing as wide as the text, over its legend. `paint` draws from (0, 0) upwards."""

    def __init__(
        self,
        height: float,
        paint: Callable[[Pen], None],
        legend: Sequence[tuple[str, Sample]],
    ) -> None:
        super().__init__()
        self._paint = paint
        self._entries = []
        x, row = 0.0, 1
        for label, sample in legend:
            wide = SAMPLE_WIDTH + 4 + width(printable(label), LABEL_SIZE)
            if x and x + wide > style.WIDTH:
                x, row = 0, row + 1
            self._entries.append((x, row, label, sample))
            x += wide + 10
        self._legend_height = row * LEGEND_ROW + 4
        self.width, self.height = style.WIDTH, height + self._legend_height

    def draw(self) -> None:
        pen = Pen(self.canv)
        with pen.moved(0, self._legend_height):
            self._paint(pen)
            for x, row, label, sample in self._entries:
                sample(pen, x + SAMPLE_WIDTH / 2, 1.5 - row * LEGEND_ROW)
                pen.text(x + SAMPLE_WIDTH + 4, -1 - row * LEGEND_ROW, label)


def line_sample(colour: Color, weight: float, dash: Sequence[float] = ()) -> Sample:
    half = SAMPLE_WIDTH / 2
    return lambda pen, x, y: pen.line([(x - half, y), (x + half, y)], colour, weight, dash)


def box_sample(fill: Color, edge: Color | None = None, high: float = 7) -> Sample:
    return lambda pen, x, y: pen.box(x - 6, y - high / 2, 12, high, fill, edge)


def marker_sample(shape: str, size: float, fill: Color, edge: Color) -> Sample:
    return partial(Pen.marker, shape=shape, size=size, fill=fill, edge=edge)
