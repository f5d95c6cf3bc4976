"""One reading of a finding, from the log to the limit's unit, and the floor of its receiver."""

from typing import Any

import numpy as np
from reportlab.lib.units import mm

from analyzer.method.s03_convert import Term, conversion_of
from analyzer.report.pdf import phrases, style
from analyzer.report.pdf.context import Report, first_row
from analyzer.report.pdf.style import Story
from analyzer.report.pdf.tables import Cell, table

_LOGGED = {
    "ss_rsrp_dbm": "SS-RSRP as logged, dBm",
    "rsrp_dbm": "RSRP as logged, dBm",
    "power_dbm": "Power as logged, dBm",
    "field_dbuv_m": "Field strength as logged, dB(µV/m)",
}


def story(report: Report, finding: Any) -> Story:
    findings, median = report.findings, first_row(report.medians(finding.Index))
    steps = findings.steps
    own = np.flatnonzero(
        (steps["segment"] == finding.segment) & (steps["occasion"] == median.occasion)
    )
    votes = findings.votes.iloc[
        slice(*findings.votes["step_row"].searchsorted([own[0], own[-1] + 1]))
    ]
    votes = votes[votes["pci"] == finding.pci]
    if np.isnan(median.median_dbuv_m):
        return [style.text(_floor(report, median))]
    vote = votes.iloc[abs(votes["field_dbuv_m"] - median.median_dbuv_m).argmin()]
    reading = findings.readings.iloc[int(vote["reading"])]

    terms = [*conversion_of(reading, report.case)]
    if peak_db := round(vote["field_dbuv_m"] - reading["field_dbuv_m"], 2):
        terms.append(Term("From the highest of unnamed beams to one", peak_db))
    rows: list[list[Cell]] = [
        [_LOGGED[reading["quantity"]], phrases.number(reading["level"], 2)],
        *map(_added, terms),
        [
            (x, style.STRONG)
            for x in (f"Field strength, {report.unit}", phrases.number(vote["field_dbuv_m"], 2))
        ],
    ]
    intro = report.words(
        "checklist.conversion_intro",
        line=f"{reading['line']:,}",
        file=reading["file"],
        occasion=median.occasion,
    )
    return [
        *style.subheading(report.words("checklist.conversion_heading"), 55 * mm),
        style.text(f"{intro} {_floor(report, median)}"),
        table([("", 140), (">", 30)], rows, padding=1.8),
    ]


def _added(term: Term) -> list[Cell]:
    return [term.label, phrases.number(term.db, 2, sign="+")]


def _floor(report: Report, median: Any) -> str:
    receiver = report.findings.receivers.iloc[median.receiver]
    if not np.isfinite(receiver["floor_dbuv_m"]):
        return "The receiver's floor is not known."
    floor = f"{phrases.number(receiver['floor_dbuv_m'])} {report.unit}"
    if receiver["floor_stated"]:
        return f"The receiver's floor, as stated, is {floor}."
    return f"The receiver's floor is {floor} or less: that is the lowest level in its log."
