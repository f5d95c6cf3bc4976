"""Whether each finding that supports the complaint holds under other choices of method."""

import pandas as pd
from reportlab.lib.units import mm
from reportlab.platypus import Table

from analyzer.report.pdf import phrases, style
from analyzer.report.pdf.context import Report
from analyzer.report.pdf.style import Story
from analyzer.report.pdf.tables import Cell, table
from analyzer.report.robustness import HEADINGS, Choice, Reruns

MOST_ROWS = 40


def story(report: Report) -> Story:
    reruns, words = _reruns(report), report.words
    if reruns is None:
        return []
    choices = reruns.by_choice(report.supporting["margin_db"])
    findings = report.supporting.assign(steady=reruns.steady).sort_values("steady", kind="stable")
    shown = findings.head(MOST_ROWS).sort_values(["steady", "pci", "line_km", "start_m"])
    hidden = f"{len(findings) - MOST_ROWS:,}"
    more = f" {words('robustness.more', count=hidden)}" if len(findings) > MOST_ROWS else ""
    return [
        *report.heading("robustness.heading", 85 * mm),
        style.text(words("robustness.intro")),
        style.text(reruns.outcome(words)),
        _by_choice(choices),
        *style.subheading(words("robustness.table_heading"), 45 * mm),
        _by_finding(shown, reruns, choices),
        style.text(words("robustness.table_note") + more, style.NOTE),
    ]


def in_brief(report: Report) -> str:
    """One sentence on how many findings hold throughout; empty if none was tried."""
    reruns = _reruns(report)
    return reruns.in_brief(report.words) if reruns else ""


def _reruns(report: Report) -> Reruns | None:
    rows = report.findings.robustness
    return None if rows is None or rows.empty else Reruns(rows)


def _by_choice(choices: list[Choice]) -> Table:
    rows: list[list[Cell]] = [[(letter, style.STRONG), *rest] for letter, *rest in choices]
    name, *figures = HEADINGS
    return table([("", 6), (name, 74), *((f">{heading}", 30) for heading in figures)], rows)


def _by_finding(findings: pd.DataFrame, reruns: Reruns, choices: list[Choice]) -> Table:
    rows = []
    for finding in findings.itertuples():
        row: list[Cell] = [phrases.short_cell(finding), phrases.chainage(finding)]
        row.append((phrases.margin(finding.margin_db), style.STRONG))
        for holds, text in reruns.of_finding(finding.Index):
            row.append(text if holds else (text, style.ALERT))
        rows.append(row)
    columns: list[tuple[str, float]] = [("Cell, MHz", 31), ("Chainage, km", 28), (">Reported", 15)]
    columns += [(f">{choice.letter}", 16.5) for choice in choices]
    return table(columns, rows, padding=1.8)
