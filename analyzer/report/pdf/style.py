"""The look of the report: page, colours and paragraphs. All text is escaped here."""

from collections.abc import Iterable
from typing import Any

from reportlab.lib.colors import HexColor, white
from reportlab.lib.pagesizes import A4
from reportlab.lib.styles import ParagraphStyle
from reportlab.lib.units import mm
from reportlab.platypus import CondPageBreak, Flowable, Paragraph

from analyzer.report.pdf.typeface import ITALIC, MEDIUM, REGULAR, markup

MARGIN, TOP_MARGIN, BOTTOM_MARGIN = 20 * mm, 22 * mm, 19 * mm
WIDTH = A4[0] - 2 * MARGIN
HEIGHT = A4[1] - TOP_MARGIN - BOTTOM_MARGIN

INK, GREY, SOFT = HexColor("#1b1f24"), HexColor("#565e68"), HexColor("#9aa1a9")
RULE, TINT, PAPER = HexColor("#cfd4da"), HexColor("#f1f3f6"), white
NAVY, RED, RED_TINT = HexColor("#18365c"), HexColor("#9c1c22"), HexColor("#f6e6e5")

Story = list[Flowable]


def _style(size: float, leading: float, font: str = REGULAR, **more: Any) -> ParagraphStyle:
    settings = {"textColor": INK, "bulletFontName": REGULAR, "allowWidows": 0} | more
    return ParagraphStyle("", fontName=font, fontSize=size, leading=leading, **settings)


TITLE = _style(21, 25, MEDIUM, textColor=NAVY, spaceAfter=2)
SUBTITLE = _style(9.5, 13, textColor=GREY, spaceAfter=9)
HEADING = _style(13, 16, MEDIUM, textColor=NAVY, spaceBefore=18, spaceAfter=6)
SUBHEADING = _style(10, 13, MEDIUM, textColor=NAVY, spaceBefore=10, spaceAfter=4)
FORM_TITLE = ParagraphStyle("", SUBHEADING)
VERDICT = _style(11, 15, MEDIUM, spaceAfter=3)
DOUBT = ParagraphStyle("", VERDICT, fontName=REGULAR, leftIndent=12, leading=14, bulletFontSize=11)
LEAD = _style(10, 14, spaceAfter=4)
BODY = _style(9, 12.6, spaceAfter=5)
BULLET = _style(9, 12.6, spaceAfter=2, leftIndent=10, bulletFontSize=9)
NOTE = _style(7.6, 10.2, textColor=GREY, spaceBefore=4, spaceAfter=4)
CELL = _style(8, 10.2)
STRONG = _style(8, 10.2, MEDIUM)
ALERT = _style(8, 10.2, MEDIUM, textColor=RED)
LABEL = _style(8, 10.2, textColor=GREY)
ABSENT = _style(8, 10.2, ITALIC, textColor=GREY)
SMALL = _style(7.2, 10.2)
COLUMN = _style(7.4, 9.2, MEDIUM, textColor=NAVY)


def text(words: str, style: ParagraphStyle = BODY) -> Paragraph:
    return Paragraph(markup(words), style)


def bullets(items: Iterable[str], style: ParagraphStyle = BULLET) -> Story:
    return [Paragraph(markup(item), style, bulletText="•") for item in items]


def heading(words: str, room: float) -> Story:
    """A section's, on a new page unless `room` is left."""
    return [CondPageBreak(room), text(words, HEADING)]


def subheading(words: str, room: float = 28 * mm) -> Story:
    """A heading that starts a new page unless `room` is left for it and what follows."""
    return [CondPageBreak(room), text(words, SUBHEADING)]


def height(story: Story) -> float:
    """The most that these flowables take, one under the other."""
    return sum(
        part.wrap(WIDTH, HEIGHT)[1] + part.getSpaceBefore() + part.getSpaceAfter() for part in story
    )
