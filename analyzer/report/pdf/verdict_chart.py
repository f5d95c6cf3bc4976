"""Many cells along one line at a glance: a strip of verdicts for each."""

import numpy as np
import pandas as pd
from reportlab.lib.colors import HexColor

from analyzer.arrays import runs
from analyzer.maps.segments import verdict_kinds
from analyzer.maps.symbols import VERDICTS
from analyzer.report import answer
from analyzer.report.pdf import phrases, style
from analyzer.report.pdf.axes import BOTTOM, Axes, padded
from analyzer.report.pdf.context import MOST_CELLS, Report, first_row
from analyzer.report.pdf.pen import LABEL_SIZE, Figure, Pen, box_sample
from analyzer.report.pdf.typeface import shortened

ROW = 12.0
_LABELS = 128.0
_COLUMNS = 700

_KINDS = list(VERDICTS)
_BARS = [
    (x.words, HexColor(x.colour), HexColor(x.edge) if x.edge else None, high)
    for x, high in zip(VERDICTS.values(), (1.2, 4.0, 6.0, 6.0, 8.0), strict=True)
]
"""As on the map, from the mildest to the gravest: the label, and the fill, edge and height."""


def verdict_chart(report: Report, cells: list[pd.DataFrame]) -> Figure:
    """Each of `cells` holds one cell's findings. Where they crowd, the gravest shows."""
    rows = [(_label(cell), cell) for cell in cells[:MOST_CELLS]]
    if rest := cells[MOST_CELLS:]:
        rows.append((answer.counted(len(rest), "other cell").capitalize(), pd.concat(rest)))
    start_km = min(cell["start_m"].min() for _, cell in rows) / 1000
    end_km = max(cell["end_m"].max() for _, cell in rows) / 1000
    top = BOTTOM + 2 + ROW * len(rows)
    axes = Axes(padded(start_km, end_km, 0.01, 0.005), (0, 1), top, left=_LABELS)
    column = (axes.right - axes.left) / _COLUMNS
    strips = [_strip(cell, axes, column, report.case.complainant) for _, cell in rows]

    def paint(pen: Pen) -> None:
        line = answer.line_name(first_row(cells[0]).line_km, report.line)
        axes.draw_x(pen, f"Chainage along {line}, km")
        for row, ((label, _), strip) in enumerate(zip(rows, strips, strict=True)):
            y = top - ROW * (row + 0.5)
            if row % 2 == 0:
                pen.box(0, y - ROW / 2, axes.right, ROW, style.TINT)
            pen.text(3, y - 2.4, shortened(label, _LABELS - 6, LABEL_SIZE))
            for first, count in zip(*runs(strip), strict=True):
                if strip[first] >= 0:
                    _, fill, edge, high = _BARS[strip[first]]
                    x = axes.left + first * column
                    pen.box(x, y - high / 2, count * column, high, fill, edge)

    shown = sorted(set(np.concatenate(strips)) - {-1}, reverse=True)
    return Figure(top, paint, [(_BARS[g][0], box_sample(*_BARS[g][1:])) for g in shown])


def _label(cell: pd.DataFrame) -> str:
    origins = "/".join(cell["origin"].fillna("unknown").unique())
    return f"{phrases.short_cell(first_row(cell))} · {origins}"


def _strip(cell: pd.DataFrame, axes: Axes, column: float, complainant: str) -> np.ndarray:
    """The gravest grade in each column of the chart; -1 where nothing was measured."""
    grades = verdict_kinds(cell, complainant).map(_KINDS.index).to_numpy(int)
    ends = ((axes.x(cell[["start_m", "end_m"]] / 1000) - axes.left) / column).round().astype(int)
    strip = np.full(_COLUMNS + 1, -1)
    for row in np.argsort(grades, kind="stable"):
        first, last = ends[row]
        strip[first : max(last, first + 1)] = grades[row]
    return strip
