"""The report's maps: where the finding lies, and the readings behind it."""

import math

from reportlab.lib.units import mm
from reportlab.platypus import KeepTogether

from analyzer.maps import sheets
from analyzer.maps.symbols import LEVELS_NOTE
from analyzer.report.pdf import style
from analyzer.report.pdf.context import Report, first_row
from analyzer.report.pdf.map_figure import MapFigure
from analyzer.report.pdf.style import Story
from analyzer.words import cell_name, counted, place

LEGEND_ROOM = 31
"""What a page leaves for the legend. A longer one takes its room from the map."""

_MOST_OCCASIONS = 3
_LEVELS_HEIGHT = 105 * mm


def site_map(report: Report, height: float) -> MapFigure:
    return _figure(report, sheets.finding_panels(report.findings), height + LEGEND_ROOM)


def level_maps(report: Report) -> Story:
    findings = sheets.mapped_findings(report.findings)
    return [KeepTogether(_level_map(report, finding)) for finding in findings]


def _level_map(report: Report, finding: int) -> Story:
    row = first_row(report.findings.findings.loc[[finding]])
    medians, total = report.counted(finding, _MOST_OCCASIONS)
    if medians.empty:
        medians = report.medians(finding).head(_MOST_OCCASIONS)
    titles = {x.occasion: f"Occasion {x.occasion}, {x.time:%Y-%m-%d}" for x in medians.itertuples()}
    notes = [f"Around the gravest segment, {place(row, report.line)}."]
    if math.isfinite(row.limit_dbuv_m):
        notes.append(f"The limit there is {row.limit_dbuv_m:g} {report.unit}.")
    notes.append(LEVELS_NOTE)
    if total > len(medians):
        notes.append(
            f"Of the {counted(total, 'occasion')} that count there, the highest are shown."
        )
    notes.append("Where readings lie close together, the dot is their median.")
    return [
        style.text(f"Readings of {cell_name(row)}", style.SUBHEADING),
        _figure(report, sheets.level_panels(report.findings, finding, titles), _LEVELS_HEIGHT),
        style.text(" ".join(notes), style.NOTE),
    ]


def _figure(report: Report, panels: list[sheets.Panel], height: float) -> MapFigure:
    figure = MapFigure(report.case, panels, height)
    report.credits += figure.credits
    return figure
