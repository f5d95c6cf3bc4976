"""The agreement's conditions for a complaint, each beside the measured figure."""

import math
from typing import Any

import pandas as pd
from reportlab.lib.units import mm
from reportlab.platypus import Table

from analyzer.case.drive import Drive
from analyzer.case.limits import Emission, LineLimit, limit_at
from analyzer.doubts import UNKNOWN_ORIGINS
from analyzer.method.s12_verdict import excess
from analyzer.report import answer
from analyzer.report.pdf import conversion, phrases, style
from analyzer.report.pdf.context import MOST_CELLS, Report, first_row
from analyzer.report.pdf.style import Story
from analyzer.report.pdf.tables import Cell, table
from analyzer.words import capitalised

MOST_OCCASIONS = 20
_MOST_LEVELS = 4

Check = tuple[str, bool | None]
"""What was measured, and whether that meets the condition; None if it indicates so, unproved."""

_OUTCOMES = {
    True: ("Met", style.STRONG),
    False: ("Not met", style.ALERT),
    None: ("Not proved", style.ALERT),
}


def story(report: Report) -> Story:
    words = report.words
    clause = phrases.clause(report.case.agreement.complaint.clause)
    parts = report.heading("checklist.heading", 75 * mm)
    if report.ranked.empty:
        intro = words("checklist.intro_empty", clause=clause)
        return [*parts, style.text(intro), _conditions(report, _without_finding(report))]

    finding = first_row(report.ranked)
    intro = words(
        "checklist.intro",
        clause=clause,
        cell=answer.cell_name(finding),
        place=answer.place(finding, report.line),
    )
    note = words("checklist.occasions_note", step=phrases.exact(report.case.method.step_m))
    parts += [
        style.text(intro),
        _conditions(report, _checks(report, finding)),
        style.text(_mean_and_median(report, finding), style.NOTE),
        *_doubts(report, finding),
        *style.subheading(words("checklist.occasions_heading"), 40 * mm),
        _occasions(report.medians(finding.Index)),
        *report.left_out(len(report.medians(finding.Index)) - MOST_OCCASIONS),
        style.text(note, style.NOTE),
        *conversion.story(report, finding),
    ]
    if others := [x.gravest for x in report.interferers if x.gravest.Index != finding.Index]:
        parts += [
            *style.subheading(words("checklist.others_heading")),
            _others(report, others[:MOST_CELLS]),
            *report.left_out(len(others) - MOST_CELLS),
        ]
    return parts


def _conditions(report: Report, checks: dict[str, Check]) -> Table:
    rule = report.case.agreement.complaint
    occasions = answer.counted(rule.min_occasions, "occasion")
    required = {
        "Height": f"{rule.antenna_height_m:g} m above the ground",
        "Occasions": f"At least {rule.min_occasions}",
        "Road": f"One road, along the {report.line}",
        "Range": f"At least {rule.min_range_m:g} m along the {report.line}",
        "Median": f"Above the limit on at least {occasions}",
        "Origin": f"A station in {report.words.common['neighbour_country']}",
        "Coordination": "None in effect that allows this level",
    }
    rows: list[list[Cell]] = [
        [
            (name, style.STRONG),
            required[name],
            measured,
            _OUTCOMES[met if met is None else bool(met)],
        ]
        for name, (measured, met) in checks.items()
    ]
    columns = [("Condition", 22), ("Required", 56), ("Measured", 73), ("", 19)]
    return table(columns, rows, padding=3.5)


def _checks(report: Report, finding: Any) -> dict[str, Check]:
    case, rule = report.case, report.case.agreement.complaint
    medians = report.medians(finding.Index)
    counted = medians[medians["counts"]]
    common_m = report.findings.segments["common_m"][finding.segment]
    if len(counted):
        covered = phrases.span(counted["range_m"], "m")
        covered += f", of which {common_m:,.0f} m in common" if len(counted) > 1 else ""
        levels = f"{_levels(report, finding)} {report.unit}; the limit is {_limit(report, finding)}"
    else:
        covered = f"{phrases.span(medians['range_m'], 'm')}; {finding.reason}"
        levels = "No occasion gives a median that counts"
    days = phrases.listed((f"{time:%Y-%m-%d}" for time in sorted(counted["time"])), 5)
    origin = (
        f"Not known. {UNKNOWN_ORIGINS.get(finding.origin_note, UNKNOWN_ORIGINS['no clue']).says}"
    )
    is_foreign = finding.origin == case.neighbour
    is_doubted = (
        "origin" in set(report.doubts(finding.Index)["kind"]) or finding.origin_basis == "pci"
    )
    if not pd.isna(finding.origin):
        basis = answer.BASIS_WORDS[finding.origin_basis]
        origin = f"{phrases.country(case, finding.origin)} (basis: {basis})"
    checks = {
        "Height": _height(report, report.drives(report.steps(finding.segment))),
        "Occasions": (
            f"{len(counted)}" + f" ({days})" * bool(days),
            len(counted) >= rule.min_occasions,
        ),
        "Road": (capitalised(report.road(finding)), not medians["crosses"].any()),
        "Range": (covered, len(counted) > 0),
        "Median": (levels, finding.verdict == "exceeded"),
        "Origin": (origin, None if is_foreign and is_doubted else is_foreign),
    }
    if finding.coordination:
        checks["Coordination"] = (
            f"Recorded as: {finding.coordination}",
            bool((counted["above"] & ~counted["excused"]).any()),
        )
    return checks


def _without_finding(report: Report) -> dict[str, Check]:
    drives = [drive for drive in report.case.settings.drives if not drive.exclude]
    return {
        "Height": _height(report, drives) if drives else ("Every drive is excluded", False),
        "Occasions": ("None with a reading that counts", False),
        "Range": ("None", False),
        "Median": ("None", False),
    }


def _height(report: Report, drives: list[Drive]) -> Check:
    heights = phrases.listed((f"{drive.antenna_height_m:g} m" for drive in drives), 5)
    return heights, all(map(report.case.at_required_height, drives))


def _levels(report: Report, finding: Any) -> str:
    shown, occasions = report.counted(finding.Index, _MOST_LEVELS)
    levels = ", ".join(map(phrases.occasion_median, shown.itertuples()))
    return levels if occasions == len(shown) else f"Highest of {occasions}: {levels}"


def _mean_and_median(report: Report, finding: Any) -> str:
    agreement, limit = report.case.agreement, _agreements_limit(report, finding)
    return report.words(
        "checklist.mean_and_median",
        limit_clause=phrases.clause(limit.clause if limit else ""),
        percent=f"{agreement.time_percent:g}",
        clause=phrases.clause(agreement.complaint.clause),
    )


def _doubts(report: Report, finding: Any) -> Story:
    if not finding.supports_complaint:
        return []
    doubts = [f"{x.kind.capitalize()}: {x.text}" for x in report.doubts(finding.Index).itertuples()]
    body = style.bullets(doubts) or [style.text(report.words("checklist.no_doubts"))]
    return [*style.subheading(report.words("checklist.doubts_heading")), *body]


def _agreements_limit(report: Report, finding: Any) -> LineLimit | None:
    cell = finding.technology, finding.frequency_mhz, finding.pci
    emission = Emission.heard(report.case, *cell, report.case.station(finding.station))
    return limit_at(report.case, emission, finding.line_km)


def _limit(report: Report, finding: Any) -> str:
    limit = _agreements_limit(report, finding)
    if pd.isna(finding.limit_dbuv_m):
        return "not set for this cell"
    own = limit is not None and limit.dbuv_m == finding.limit_dbuv_m
    source = phrases.clause(limit.clause) if limit and own else " (as agreed for this station)"
    return phrases.exact(finding.limit_dbuv_m) + source


def _occasions(medians: pd.DataFrame) -> Table:
    rows: list[list[Cell]] = [
        [
            str(row.occasion),
            phrases.moment(row.time),
            f"{row.votes:,}",
            f"{row.detected:,}",
            f"{row.measurements:,}",
            phrases.number(row.range_m, 0),
            (phrases.occasion_median(row), style.STRONG),
            phrases.number(row.upper_dbuv_m) if row.upper_dbuv_m < math.inf else "none",
            phrases.number(row.uncertainty_db),
            _against_limit(row),
        ]
        for row in medians.head(MOST_OCCASIONS).sort_values("occasion").itertuples()
    ]
    columns = [
        ("Occasion", 15), ("Time, UTC", 27), (">Scans", 12), (">With a level", 13),
        (">Independent", 19), (">Range, m", 13), (">Median", 14), (">Upper bound", 13),
        (">Uncertainty, dB", 19), ("Against the limit", 25),
    ]  # fmt: skip
    return table(columns, rows)


def _against_limit(median: Any) -> str:
    if median.held:
        return "a held value"
    if not median.counts:
        return "does not count"
    if median.above:
        return "above"
    if pd.isna(median.limit_dbuv_m):
        return "no limit applies"
    is_higher = excess(median.median_dbuv_m, median.limit_dbuv_m) > 0
    return "may be noise" if is_higher else "not above" if median.within else "not known"


def _others(report: Report, findings: list[Any]) -> Table:
    rows = []
    for finding in findings:
        rows.append(
            [
                phrases.short_cell(finding),
                phrases.chainage(finding),
                _height(report, report.drives(report.steps(finding.segment)))[0],
                str(finding.occasions),
                phrases.number(report.findings.segments["common_m"][finding.segment], 0),
                _levels(report, finding),
                phrases.exact(finding.limit_dbuv_m),
            ]
        )
    columns = [
        ("Cell, MHz", 36), ("Chainage, km", 29), (">Height", 14), (">Occasions", 17),
        (">Range in common, m", 22), (f"Medians, {report.unit}", 42), (">Limit", 10),
    ]  # fmt: skip
    return table(columns, rows)
