"""The request as a PDF: the letter, an overview, each station, and the basis of the figures."""

import datetime

from reportlab.lib.units import mm
from reportlab.platypus import KeepTogether, PageBreak, Spacer

from analyzer.report.pdf import letter, style
from analyzer.report.pdf.map import LEGEND_ROOM
from analyzer.report.pdf.pages import Heading, render_pages
from analyzer.report.pdf.style import Story
from analyzer.report.wording import Wording
from analyzer.request import particulars
from analyzer.request.data_file import DATA_FILE
from analyzer.request.prepare import Request
from analyzer.request.site_map import site_map
from analyzer.words import counted

_MAP_HEIGHTS = (55 * mm, 105 * mm)
_MOST_IN_LETTER = 12


def render_letter(request: Request, words: Wording, date: datetime.date, reference: str) -> bytes:
    heading = Heading.of(request.case, words, "request", reference, date)

    def story() -> Story:
        stations: Story = []
        for number, check in enumerate(request.checks, start=1):
            stations += particulars.station(request, words, number, check)
        basis = particulars.basis(request, words)
        return [
            *_opening(request, words, heading),
            *style.heading(words("request.stations_heading"), 95 * mm),
            style.text(words("request.stations_intro")),
            *stations,
            *style.heading(words("request.basis_heading"), style.height(basis) + 15 * mm),
            *basis,
        ]

    return render_pages(heading, story)


def asking(request: Request, words: Wording) -> str:
    return words("request.asking", stations=counted(len(request.checks), "station"))


def clock(request: Request, words: Wording) -> str:
    """It claims no more of the agreement than its file says, nor on a day outside its period."""
    agreement = request.case.agreement
    days = agreement.coordination.model_dump()
    if agreement.not_in_force(request.day):
        return f"{words('request.not_in_force')} {words('request.no_clock', **days)}"
    return words("request.clock" if agreement.has_coordination_rule else "request.no_clock", **days)


def enclosures(request: Request, words: Wording) -> str:
    count = len(set(request.patterns.values()))
    patterns = words("request.patterns", files=counted(count, "file")) if count else ""
    return f"{words('request.data_file', file=DATA_FILE)} {patterns}".strip()


def _opening(request: Request, words: Wording, heading: Heading) -> Story:
    """The overview stands in the letter if that leaves it one page, and else follows it."""
    agreement = request.case.agreement
    lead = words(
        "request.lead" if all(c.above_limit for c in request.checks) else "request.lead_undecided",
        percent=f"{agreement.time_percent:g}",
        height=f"{agreement.complaint.antenna_height_m:g}",
    )
    above = [
        style.text(heading.title, style.TITLE),
        style.text(words("request.subtitle"), style.SUBTITLE),
        letter.addresses(
            words, heading.reference, heading.date, request.case.settings.report.contact
        ),
        style.text(words("request.heading"), style.SUBHEADING),
        style.text(asking(request, words), style.VERDICT),
        style.text(lead, style.LEAD),
    ]
    below = [
        style.text(words("request.clock_heading"), style.SUBHEADING),
        style.text(clock(request, words)),
        style.text(enclosures(request, words)),
        Spacer(0, 4),
    ]
    signature = letter.signature(words("request.signature"), request.case.settings.report.signatory)
    overview = particulars.overview(request, words)
    room = style.HEIGHT - style.height(above + below + signature) - LEGEND_ROOM
    least, most = _MAP_HEIGHTS
    after: Story = []
    if len(request.checks) <= _MOST_IN_LETTER and room - style.height(overview) >= least:
        above, room = [*above, Spacer(0, 4), *overview], room - style.height(overview)
    else:
        after = [style.text(words("request.overview_heading"), style.HEADING), *overview]
    site = site_map(request, max(least, min(room, most)))
    return [*above, Spacer(0, 4), site, *below, KeepTogether(signature), PageBreak(), *after]
