"""Tables that fill the page's width, break no figure, and may run over pages."""

from collections.abc import Iterable, Sequence
from itertools import pairwise, zip_longest
from typing import Any

import numpy as np
from reportlab.lib.enums import TA_CENTER, TA_RIGHT
from reportlab.lib.styles import ParagraphStyle
from reportlab.platypus import Paragraph, Table

from analyzer.report.pdf import style
from analyzer.report.pdf.typeface import REGULAR, printable, width

Styled = tuple[str, ParagraphStyle]
Cell = str | Styled

_MOST_GROWTH = 1.3
_GROUP = ParagraphStyle("", style.COLUMN, alignment=TA_CENTER)


def table(
    columns: Sequence[tuple[str, float]],
    rows: Iterable[Sequence[Cell]],
    *,
    padding: float = 2.4,
    groups: Sequence[tuple[str, int]] = (),
    extra: Sequence[tuple[Any, ...]] = (),
) -> Table:
    """Each column is a title and a share of the width. Where none has a title there is no head.

    A title that starts with ">" aligns its column to the right. Each of `groups` is a title above
    the head, and the number of columns that it spans. `extra` holds further commands of
    ReportLab's.
    """
    titles = [title for title, _ in columns]
    right = [title.startswith(">") for title in titles]
    head = [[(title.lstrip(">"), style.COLUMN) for title in titles]] if any(titles) else []
    cells = head + [[(x, style.CELL) if isinstance(x, str) else x for x in row] for row in rows]
    gaps, top = _gaps(titles), int(bool(groups))
    commands: list[tuple[Any, ...]] = [
        ("FONTNAME", (0, 0), (-1, -1), REGULAR),
        ("VALIGN", (0, 0), (-1, -1), "TOP"),
        ("TOPPADDING", (0, 0), (-1, -1), padding),
        ("BOTTOMPADDING", (0, 0), (-1, -1), padding),
        ("LINEBELOW", (0, top), (-1, -1), 0.3, style.RULE),
        ("LINEBELOW" if head else "LINEABOVE", (0, top), (-1, top), 0.6, style.NAVY),
    ]
    if head:
        commands.append(("VALIGN", (0, 0), (-1, top), "BOTTOM"))
    for i, (before, after) in enumerate(gaps):
        commands += [
            ("LEFTPADDING", (i, 0), (i, -1), before),
            ("RIGHTPADDING", (i, 0), (i, -1), after),
        ]
    needs = [
        _widest_word(own) + sum(gap)
        for own, gap in zip(zip(*cells, strict=True), gaps, strict=True)
    ]
    above: list[Paragraph | str] = []
    for title, count in groups:
        ends = (len(above), 0), (len(above) + count - 1, 0)
        above += [style.text(title, _GROUP), *[""] * (count - 1)]
        commands.append(("SPAN", *ends))
        if title:
            commands += [("BACKGROUND", *ends, style.TINT), ("LINEBEFORE", *ends, 4, style.PAPER)]
    return Table(
        [above] * top + [[_paragraph(*x) for x in zip(row, right, strict=True)] for row in cells],
        colWidths=_widths([share for _, share in columns], needs),
        style=[*commands, *extra],
        repeatRows=top + len(head),
        splitInRow=30,
        hAlign="LEFT",
        spaceAfter=3,
    )


def in_two_columns(rows: list[list[Cell]]) -> list[list[Cell]]:
    """The second half of the rows beside the first."""
    half = (len(rows) + 1) // 2
    blank: list[Cell] = [""] * len(rows[0])
    return [left + right for left, right in zip_longest(rows[:half], rows[half:], fillvalue=blank)]


def _gaps(titles: list[str]) -> list[tuple[float, float]]:
    """The padding before and after each column."""
    return [
        (9 if before.startswith(">") and not own.startswith(">") else 3, 3)
        for before, own in pairwise(["", *titles])
    ]


def _widest_word(cells: Iterable[Styled]) -> float:
    words = {(x, look.fontSize, look.fontName) for text, look in cells for x in text.split()}
    return max((width(printable(word), *font) + 0.1 for word, *font in words), default=0)


def _widths(shares: list[float], needs: list[float]) -> list[float]:
    """A column that is a little narrow for a word takes room from those that have it to spare."""
    given = style.WIDTH * np.array(shares) / sum(shares)
    short = np.where(needs <= given * _MOST_GROWTH, needs - given, 0)
    lack, spare = short.clip(min=0), (-short).clip(min=0)
    if moved := min(lack.sum(), spare.sum() / 2):
        given += moved * (lack / lack.sum() - spare / spare.sum())
    return [float(x) for x in given]


def _paragraph(cell: Styled, right: bool) -> Paragraph:
    words, look = cell
    return style.text(words, ParagraphStyle("", look, alignment=TA_RIGHT) if right else look)
