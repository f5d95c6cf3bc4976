"""Measured against predicted, and the path behind each of the gravest comparisons."""

from collections.abc import Sequence

from reportlab.lib.units import mm
from reportlab.platypus import KeepTogether, Spacer, Table

from analyzer.compared import Comparison
from analyzer.report import prediction
from analyzer.report.pdf import phrases, style
from analyzer.report.pdf.context import MOST_CELLS, Report
from analyzer.report.pdf.profile_chart import profile_chart
from analyzer.report.pdf.style import Story
from analyzer.report.pdf.tables import Cell, in_two_columns, table

MOST_PATHS = 4


def story(report: Report) -> Story:
    comparisons, words = report.findings.comparisons, report.words
    if not comparisons:
        return [
            *report.heading("prediction.heading", 25 * mm),
            style.text(_why_none(report)),
        ]
    has_range = any(x.predicted_50_cluttered_dbuv_m is not None for x in comparisons)
    parts = [
        *report.heading("prediction.heading", 65 * mm),
        style.text(words("prediction.intro", percent=f"{report.case.agreement.time_percent:g}")),
        style.text(words("prediction.summary_note"), style.NOTE),
        *[style.text(words("prediction.range_note"), style.NOTE)] * has_range,
        _summary(report, comparisons[:MOST_CELLS]),
        *report.left_out(len(comparisons) - MOST_CELLS),
    ]
    accused = {interferer.gravest.station for interferer in report.interferers}
    paths = [x for x in comparisons if x.station.id in accused][:MOST_PATHS] or comparisons[:1]
    for comparison in paths:
        parts += _path(report, comparison)
    if len(paths) < len(comparisons):
        more = words("prediction.more", shown=len(paths), total=f"{len(comparisons):,}")
        parts.append(style.text(more, style.NOTE))
    return parts


def _why_none(report: Report) -> str:
    agreement = report.case.agreement
    if not agreement.prescribes_p452:
        return report.words("prediction.other_model", model=agreement.propagation_model)
    failed = report.findings.prediction_failure
    return report.words("prediction.failed" if failed else "prediction.none")


def _summary(report: Report, comparisons: Sequence[Comparison]) -> Table:
    rows = [
        [x.station.id, phrases.short_cell(x), *prediction.in_figures(x, report.case)]
        for x in comparisons
    ]
    figures = zip(prediction.headings(report.case), (17, 22, 22, 26, 14, 19), strict=True)
    columns = [("Station", 25), ("Cell, MHz", 27), *((f">{x}", width) for x, width in figures)]
    return table(columns, rows, groups=[("", 2), *prediction.GROUPS])


def _path(report: Report, comparison: Comparison) -> Story:
    opening = [*style.bullets(comparison.sentences), profile_chart(comparison.profile)]
    return [
        *style.subheading(prediction.title(comparison), min(style.height(opening) + 60, 150 * mm)),
        *opening,
        style.text(prediction.caption(comparison, report.words, report.line), style.NOTE),
        KeepTogether(_inputs(comparison)),
        Spacer(0, 4),
        KeepTogether(_terms(comparison)),
    ]


def _inputs(comparison: Comparison) -> Table:
    rows: list[list[Cell]] = [[(label, style.LABEL), x] for label, x in comparison.inputs]
    return table([("Input", 26), ("", 144)], rows, padding=1.6)


def _terms(comparison: Comparison) -> Table:
    terms: list[list[Cell]] = [
        [(x.label, style.LABEL), x.symbol, prediction.term_value(x), x.unit]
        for x in comparison.terms
    ]
    columns = [("P.452 term", 47), ("", 10), (">Value", 11), ("", 17)]
    return table(columns * 2, in_two_columns(terms), padding=1.6)
