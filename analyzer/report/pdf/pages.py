"""Pages with a head and a foot, for the report and for every letter."""

import datetime
import io
import threading
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from reportlab.lib.pagesizes import A4
from reportlab.lib.units import mm
from reportlab.pdfgen.canvas import Canvas
from reportlab.platypus import BaseDocTemplate, Flowable, Frame, PageTemplate

from analyzer.case.case import Case
from analyzer.report.pdf import phrases, style
from analyzer.report.pdf.pen import Pen
from analyzer.report.pdf.style import MARGIN, WIDTH, Story
from analyzer.report.pdf.typeface import MEDIUM, REGULAR, load_fonts, printable, shortened
from analyzer.report.wording import Wording
from analyzer.version import __version__

MADE_UP_KEYWORD = "Borderfield: made-up data"
"""Stands in plain text in the file, by which a report of made-up data is known."""

_FOOT = 11 * mm

# ReportLab's fonts are shared by all documents, and keep state while one is written.
_ONE_AT_A_TIME = threading.Lock()


@dataclass(frozen=True)
class Heading:
    """What each page says of its document."""

    title: str
    sender: str
    agreement: str
    reference: str
    date: datetime.date
    made_up: str = ""
    """The stamp, where the data is made up."""

    @classmethod
    def of(
        cls,
        case: Case,
        words: Wording,
        kind: str,
        reference: str,
        date: datetime.date,
        sender: str = "complainant",
    ) -> "Heading":
        """`kind` is the document's table in the wording."""
        made_up = words("page.made_up") if case.settings.made_up else ""
        title = words(f"{kind}.title")
        return cls(title, words.common[sender], case.agreement.name, reference, date, made_up)


def render_pages(heading: Heading, story: Callable[[], Story]) -> bytes:
    """The same heading and story give the same bytes. `story` is called once the fonts are in."""
    output = io.BytesIO()
    with _ONE_AT_A_TIME:
        load_fonts()
        parts = story()
        _Document(output, heading).build(parts, canvasmaker=_CountingCanvas)
    return output.getvalue()


class _CountingCanvas(Canvas):
    """Fills in the page numbers, to which each page refers before their total is known."""

    def save(self) -> None:
        total = self.getPageNumber() - 1
        for page in range(1, total + 1):
            self.beginForm(f"page{page}")
            words = f"Page {page} of {total}"
            Pen(self).text(MARGIN + WIDTH, _FOOT, words, 7.4, colour=style.GREY, anchor=1)
            self.endForm()
        super().save()


class _Document(BaseDocTemplate):
    def __init__(self, output: io.BytesIO, heading: Heading) -> None:
        self._heading = heading
        frame = Frame(MARGIN, style.BOTTOM_MARGIN, WIDTH, style.HEIGHT, 0, 0, 0, 0)
        super().__init__(
            output,
            pagesize=A4,
            pageTemplates=[PageTemplate(frames=[frame], onPage=self._furnish)],
            title=printable(f"{heading.title} {heading.reference[:100]}"),
            author=printable(heading.sender),
            subject=printable(heading.agreement),
            creator=f"Borderfield {__version__}",
            keywords=MADE_UP_KEYWORD if heading.made_up else "",
            lang="en-GB",
            invariant=True,
            initialFontName=REGULAR,
        )

    def afterFlowable(self, flowable: Flowable) -> None:
        look = getattr(flowable, "style", None)
        if look is style.HEADING or look is style.FORM_TITLE:
            title = flowable.getPlainText()
            key = f"{self.page} {title}"
            self.canv.bookmarkHorizontalAbsolute(key, flowable.height + self.frame._y + 20)
            self.canv.addOutlineEntry(title, key, level=int(look is style.FORM_TITLE))

    def _furnish(self, canvas: Canvas, _: Any) -> None:
        heading, pen = self._heading, Pen(canvas)
        canvas.setDateFormatter(lambda *_: f"D:{heading.date:%Y%m%d}000000Z")
        top, right = A4[1] - 14 * mm, MARGIN + WIDTH
        room = WIDTH * (0.55 if heading.made_up else 1)
        pen.text(MARGIN, top, shortened(heading.sender, room, 8, MEDIUM), 8, MEDIUM, style.NAVY)
        if heading.made_up:
            stamp = shortened(heading.made_up, WIDTH * 0.43, 8, MEDIUM)
            pen.text(right, top, stamp, 8, MEDIUM, style.RED, anchor=1)
        pen.line([(MARGIN, top - 5), (right, top - 5)], style.NAVY, 0.6)

        reference = shortened(heading.reference, WIDTH * 0.35, 7.4)
        parts = filter(None, [heading.title, reference, phrases.long_date(heading.date)])
        pen.text(
            MARGIN, _FOOT, shortened(" · ".join(parts), WIDTH - 70, 7.4), 7.4, colour=style.GREY
        )
        canvas.doForm(f"page{canvas.getPageNumber()}")
