"""The closing report: the outcome, the reply, before beside after, and the evidence."""

import datetime
import math
from collections.abc import Sequence

from reportlab.lib.units import mm
from reportlab.platypus import KeepTogether, Spacer, Table

from analyzer.closing import rule
from analyzer.closing.chart import before_and_after
from analyzer.closing.close import Closing
from analyzer.closing.compared import ClosedCell, Compared, Level
from analyzer.closing.pdf_evidence import evidence
from analyzer.closing.sentences import OUTCOME_WORDS
from analyzer.report.answer import doubts
from analyzer.report.pdf import letter, phrases, style
from analyzer.report.pdf.pages import Heading, render_pages
from analyzer.report.pdf.style import LABEL, Story
from analyzer.report.pdf.tables import Cell, table
from analyzer.report.wording import Wording
from analyzer.words import capitalised, cell_name

MOST_ROWS = 1500
"""Of all the cells' tables together. Beyond it, each cell shows its gravest segments."""
_LEAST_ROWS = 10
_MOST_LEVELS = 6
_MOST_CELLS_ON_THE_COVER = 12
_LOOKS = {"cured": style.CELL, "not_shown": style.STRONG, "not_cured": style.ALERT}
_GRAVITY = ("not_cured", "not_shown", "cured")


def render_closing(closing: Closing, words: Wording, date: datetime.date, reference: str) -> bytes:
    """The same inputs and date give the same bytes."""
    case = closing.case

    def story() -> Story:
        return [
            *_cover(closing, words, date, reference),
            *style.heading(f"1. {words('closing.cells_heading')}", 115 * mm),
            style.text(words("closing.cells_intro")),
            *_cells(closing, words),
            *style.heading(f"2. {words('method.heading')}", 55 * mm),
            *evidence(closing, words),
        ]

    heading = Heading.of(case, words, "closing", reference, date)
    return render_pages(heading, story)


def _cover(closing: Closing, words: Wording, date: datetime.date, reference: str) -> Story:
    details, absent = closing.case.settings.report, (words("page.not_provided"), style.ABSENT)
    verdict, *particulars = closing.finding
    reply = closing.reply
    answered: list[list[Cell]] = [
        [("Received", LABEL), phrases.long_date(reply.received)],
        [("Their reference", LABEL), reply.reference or absent],
        [("Date of the change", LABEL), phrases.long_date(closing.changed)],
        [("The measure", LABEL), reply.measure or absent],
    ]
    return [
        style.text(words("closing.title"), style.TITLE),
        style.text(words("closing.subtitle"), style.SUBTITLE),
        letter.addresses(words, reference, date, details.contact, referring="Complaint"),
        style.text(words("closing.outcome_heading"), style.SUBHEADING),
        style.text(verdict, style.VERDICT),
        *(style.text(sentence, style.LEAD) for sentence in particulars),
        Spacer(0, 3),
        *_summary(closing.cells, words),
        *_listed(words("segments.doubts_heading"), _doubts(closing)),
        *_listed(words("closing.lacking_heading"), closing.lacking),
        *_listed(words("closing.remarks_heading"), closing.remarks),
        *style.subheading(words("closing.reply_heading")),
        table([("", 30), ("", 140)], answered),
        KeepTogether(
            [
                style.text(words("closing.action_heading"), style.SUBHEADING),
                style.text(words(f"closing.action_{closing.outcome}")),
                *letter.signature(words("complaint.signature"), details.signatory),
            ]
        ),
    ]


def _doubts(closing: Closing) -> list[str]:
    if closing.outcome != "not_cured" or closing.after.complaint_firm:
        return []
    return [doubt.text for doubt in doubts(closing.after)]


def _listed(title: str, sentences: Sequence[str]) -> Story:
    return [*style.subheading(title, 22 * mm), *style.bullets(sentences)] if sentences else []


def _summary(cells: Sequence[ClosedCell], words: Wording) -> Story:
    """A row a cell, the gravest outcomes first."""
    rows: list[list[Cell]] = []
    shown = sorted(cells, key=lambda x: _GRAVITY.index(x.outcome))[:_MOST_CELLS_ON_THE_COVER]
    for cell in shown:
        accused = cell.having("accused")
        cured = sum(x.verdict.outcome == "cured" for x in accused)
        after = [y for x in accused for y in x.after if y.standing in (rule.WITHIN, rule.ABOVE)]
        rows.append(
            [
                cell.name,
                phrases.listed((phrases.exact(x.finding.limit_dbuv_m) for x in accused), 3),
                _highest([level for x in accused for level in x.before]),
                _highest(after),
                f"{cured:,} of {len(accused):,}",
                (OUTCOME_WORDS[cell.outcome], _LOOKS[cell.outcome]),
            ]
        )
    columns = [
        ("Accused cell", 62), (">Limit", 14), (">Highest before", 24), (">Highest after", 22),
        (">Segments cured", 26), ("Outcome", 22),
    ]  # fmt: skip
    note = words("closing.summary_note")
    if len(cells) > len(shown):
        note += " " + words("closing.more_cells", count=f"{len(cells) - len(shown):,}")
    return [table(columns, rows), style.text(note, style.NOTE)]


def _highest(levels: Sequence[Level]) -> str:
    known = [x for x in levels if math.isfinite(x.shown_dbuv_m)]
    return _figure(max(known, key=lambda x: x.shown_dbuv_m)) if known else phrases.DASH


def _cells(closing: Closing, words: Wording) -> Story:
    is_long = sum(len(cell.segments) for cell in closing.cells) > MOST_ROWS
    most = max(MOST_ROWS // len(closing.cells), _LEAST_ROWS) if is_long else MOST_ROWS
    story: Story = []
    for cell in closing.cells:
        title = f"{capitalised(cell.name)}: {OUTCOME_WORDS[cell.outcome].lower()}"
        story += style.subheading(title, 90 * mm)
        for line_km in sorted({x.finding.line_km for x in cell.segments}):
            own = [x for x in cell.segments if x.finding.line_km == line_km]
            chart = before_and_after(own, words.common["limit_unit"], words.common["line"])
            story += [chart, Spacer(0, 4)]
        gravest = set(sorted(cell.segments, key=lambda x: _GRAVITY.index(x.verdict.outcome))[:most])
        story.append(_segments([x for x in cell.segments if x in gravest], cell))
        if more := len(cell.segments) - len(gravest):
            story.append(style.text(words("closing.more_rows", count=f"{more:,}"), style.NOTE))
    return story


def _segments(segments: Sequence[Compared], cell: ClosedCell) -> Table:
    rows: list[list[Cell]] = [
        [
            phrases.chainage(x.finding),
            phrases.number(round(x.finding.depth_m, -1), 0),
            phrases.exact(x.finding.limit_dbuv_m),
            _levels(x.before),
            _levels(x.after),
            (OUTCOME_WORDS[x.verdict.outcome], _LOOKS[x.verdict.outcome]),
            (_remark(x, cell), LABEL),
        ]
        for x in segments
    ]
    columns = [
        ("Chainage, km", 27), (">Inside, m", 15), (">Limit", 11), ("Before", 28), ("After", 33),
        ("Outcome", 18), ("Remark", 38),
    ]  # fmt: skip
    return table(columns, rows, padding=1.8)


def _remark(segment: Compared, cell: ClosedCell) -> str:
    name = cell_name(segment.finding)
    parts = [
        name if name != cell_name(cell.segments[0].finding) else "",
        "place not accused" if segment.role == "other_place" else "",
        "above on too few occasions"
        if segment.verdict.cause == rule.ABOVE
        else segment.verdict.cause,
    ]
    return capitalised("; ".join(filter(None, parts)))


def _levels(levels: Sequence[Level]) -> str:
    """The latest, in order of time. One that shows nothing is in brackets."""
    figures = [
        _figure(x) if x.standing in (rule.WITHIN, rule.ABOVE, "") else f"({_figure(x)})"
        for x in levels[-_MOST_LEVELS:]
    ]
    earlier = [f"{len(levels) - len(figures):,} earlier"] * (len(levels) > len(figures))
    return ", ".join(earlier + figures) or phrases.DASH


def _figure(level: Level) -> str:
    if not math.isfinite(level.shown_dbuv_m):
        return "n.d."
    figure = phrases.occasion_median(level._replace(median_dbuv_m=level.shown_dbuv_m))
    return f"≤{figure}" if math.isnan(level.median_dbuv_m) else figure
