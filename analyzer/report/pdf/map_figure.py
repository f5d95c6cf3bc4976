"""A map as a figure: its panels side by side, over one legend and the credits."""

from collections.abc import Sequence
from functools import cache, partial
from itertools import groupby

from reportlab.lib.utils import simpleSplit
from reportlab.platypus import Flowable

from analyzer import maps
from analyzer.case.case import Case
from analyzer.maps import symbols
from analyzer.maps.sheets import SHAPES, Panel
from analyzer.report.pdf import map_symbols, style
from analyzer.report.pdf.map_panel import PanelOnPaper, backdrop_for
from analyzer.report.pdf.pen import SAMPLE_WIDTH, Pen
from analyzer.report.pdf.typeface import MEDIUM, REGULAR, printable, shortened, width

_GAP, _TITLE, _ROW, _NOTE_ROW = 8, 12, 10, 7.4
_SIZE, _NOTE_SIZE = 6.6, 5.8
_MOST_CREDITS = 4  # lines. The last section has them whole.
_USUAL_CAPTION = 44.0


class MapFigure(Flowable):
    """As wide as the text, and no higher than `height` unless that leaves the panels too low."""

    def __init__(self, case: Case, panels: Sequence[Panel], height: float) -> None:
        super().__init__()
        self._above = _TITLE * any(panel.title for panel in panels)
        wide = (style.WIDTH - _GAP * (len(panels) - 1)) / len(panels)
        lowest, highest = max(wide / SHAPES[1], 130), wide / SHAPES[0]
        self._below = _USUAL_CAPTION
        backdrop_of = cache(partial(backdrop_for, case))  # the panels of occasions share one
        for _ in range(3):  # the legend says what the panels show, and takes their room
            room = self._below
            high = min(max(height - self._above - room, lowest), highest)
            self._panels = [PanelOnPaper(panel, wide, high, backdrop_of) for panel in panels]
            self._set_caption()
            if self._below <= room or high == lowest:
                break
        self.width, self.height = style.WIDTH, self._above + high + self._below

    def _set_caption(self) -> None:
        frames = [maps.Feature(panel.paper.frame()) for panel in self._panels if panel.is_detail]
        self._panels[0].layers.append(maps.Layer(symbols.DETAIL, frames))
        layers = [layer for panel in self._panels for layer in panel.layers]
        backdrops = [x for panel in self._panels if panel.backdrop for x in panel.backdrop.credits]
        self.credits = list(dict.fromkeys([*maps.credits(layers), *backdrops]))
        self._rows = _legend_rows(maps.legend(layers))
        line = printable(maps.credit_line(self.credits))
        lines = simpleSplit(line, REGULAR, _NOTE_SIZE, style.WIDTH)[:_MOST_CREDITS]
        self._notes = [shortened(x, style.WIDTH, _NOTE_SIZE) for x in lines]
        self._below = 4 + _ROW * len(self._rows) + _NOTE_ROW * len(self._notes) + 2

    def draw(self) -> None:
        pen, x = Pen(self.canv), 0.0
        for panel in self._panels:
            with pen.moved(x, self._below):
                panel.paint(pen)
                if title := shortened(panel.title, panel.paper.width, 7.4, MEDIUM):
                    pen.text(0, panel.paper.height + 3.5, title, 7.4, MEDIUM, style.NAVY)
            x += panel.paper.width + _GAP
        y = self._below - 1.0
        for row in self._rows:
            y -= _ROW
            for x, words, symbol in row:
                if symbol:
                    map_symbols.draw_sample(pen, x + _sample_width(symbol) / 2, y + 2.3, symbol)
                    pen.text(x + _sample_width(symbol) + 2, y, words, _SIZE)
                else:
                    pen.text(x, y, words, _SIZE, MEDIUM)
        for number, note in enumerate(self._notes, start=1):
            pen.text(0, y - 2 - number * _NOTE_ROW, note, _NOTE_SIZE, colour=style.GREY)


_Row = list[tuple[float, str, maps.Symbol | None]]


def _sample_width(symbol: maps.Symbol) -> float:
    return 8 if symbol.form in ("dots", "marker") else SAMPLE_WIDTH


def _legend_rows(shown: list[maps.Symbol]) -> list[_Row]:
    """A group is kept to one row if it can be, and the symbols of none begin another."""
    rows: list[_Row] = []
    x = style.WIDTH
    for group, members in groupby(shown, lambda symbol: symbol.group):
        entries: list[tuple[float, str, maps.Symbol | None]] = [
            (
                _sample_width(symbol) + 2 + width(printable(symbol.words), _SIZE) + 7,
                symbol.words,
                symbol,
            )
            for symbol in members
        ]
        if group:
            entries.insert(0, (width(f"{group}:", _SIZE, MEDIUM) + 4, f"{group}:", None))
        has_heading = bool(rows) and rows[-1][0][2] is None
        if x + sum(entry[0] for entry in entries) > style.WIDTH if group else has_heading:
            x = style.WIDTH
        for wide, words, symbol in entries:
            if x + wide - 7 > style.WIDTH:
                x, rows = 0, [*rows, []]
            rows[-1].append((x, words, symbol))
            x += wide
        x += 6
    return rows
