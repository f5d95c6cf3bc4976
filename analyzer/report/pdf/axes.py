"""A chart's frame, ticks and scales."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from analyzer.arrays import Floats
from analyzer.maps.extent import round_step
from analyzer.report.pdf import phrases, style
from analyzer.report.pdf.pen import Pen

LEFT, BOTTOM = 36.0, 24.0


def ticks(low: float, high: float, most: int) -> list[tuple[float, str]]:
    step = round_step((high - low) / most)
    decimals = max(0, -math.floor(math.log10(step)))
    numbers = range(math.ceil(low / step - 1e-9), math.floor(high / step + 1e-9) + 1)
    return [(n * step, phrases.number(n * step, decimals).replace(",", "")) for n in numbers]


@dataclass(frozen=True)
class Axes:
    """The ranges that a chart shows, and where on the figure."""

    x_range: tuple[float, float]
    y_range: tuple[float, float]
    top: float
    left: float = LEFT
    bottom: float = BOTTOM
    right: float = style.WIDTH - 12

    def x(self, values: ArrayLike) -> Floats:
        return _scale(values, self.x_range, self.left, self.right)

    def y(self, values: ArrayLike) -> Floats:
        return _scale(values, self.y_range, self.bottom, self.top)

    def points(self, x: ArrayLike, y: ArrayLike) -> list[tuple[float, float]]:
        return list(zip(self.x(x).tolist(), self.y(y).tolist(), strict=True))

    def draw_x(self, pen: Pen, title: str) -> None:
        pen.line([(self.left, BOTTOM), (self.right, BOTTOM)], style.GREY, 0.5)
        for value, label in ticks(*self.x_range, 10):
            x = float(self.x(value))
            pen.line([(x, BOTTOM), (x, BOTTOM - 2.5)], style.GREY, 0.5)
            pen.text(x, BOTTOM - 10.5, label, colour=style.GREY, anchor=0.5)
        pen.text((self.left + self.right) / 2, 3, title, colour=style.GREY, anchor=0.5)

    def draw_y(self, pen: Pen, title: str) -> None:
        for value, label in ticks(*self.y_range, 8):
            y = float(self.y(value))
            pen.line([(self.left, y), (self.right, y)], style.RULE, 0.3)
            pen.text(self.left - 4, y - 2.4, label, colour=style.GREY, anchor=1)
        with pen.moved(7, (self.bottom + self.top) / 2, 90):
            pen.text(0, 0, title, colour=style.GREY, anchor=0.5)


def padded(low: float, high: float, share: float, least: float) -> tuple[float, float]:
    """A range widened at each end by a share of itself, and by at least `least`."""
    pad = max((high - low) * share, least)
    return low - pad, high + pad


def _scale(values: ArrayLike, shown: tuple[float, float], start: float, end: float) -> Floats:
    share = (np.asarray(values, dtype=np.float64) - shown[0]) / (shown[1] - shown[0])
    return start + share * (end - start)
