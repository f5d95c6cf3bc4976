"""The table of findings: segment by segment, or as stretches where they are too many."""

from typing import Any

import pandas as pd
from reportlab.platypus import Table

from analyzer.findings import CELL, Findings
from analyzer.method.s12_verdict import CROSSES, TOO_SHORT, TOO_THIN
from analyzer.report import answer
from analyzer.report.answer.terms import road_label
from analyzer.report.pdf import phrases, style
from analyzer.report.pdf.context import MOST_CELLS, Report, first_row
from analyzer.report.pdf.style import Story
from analyzer.report.pdf.tables import Cell, table
from analyzer.words import capitalised

MOST_SEGMENTS = 90
MOST_SUPPORTING = 45
MOST_STRETCHES = 60
MOST_MEDIANS = 6

_MOST_OCCASION_COLUMNS = 3
_BASES = {"mcc": "MCC", "station": "list", "pci": "PCI", "declared": "declared"}


def is_summarised(findings: Findings) -> bool:
    """Whether the report leaves findings to the CSV that must then go with it."""
    return (
        len(findings.findings) > MOST_SEGMENTS
        or len(findings.stretches.drop_duplicates([*CELL, "station"])) > MOST_CELLS
        or bool((findings.medians["finding"].value_counts() > MOST_MEDIANS).any())
    )


def story(report: Report) -> Story:
    if report.ranked.empty:
        return []
    words, stretches = report.words, report.findings.stretches
    occasions = answer.counted(report.case.agreement.complaint.min_occasions, "occasion")
    notes = f"{words('segments.note')} {words('segments.margin_note', occasions=occasions)}"
    verdicts = report.ranked["verdict"].value_counts()
    tally = ", ".join(
        f"{verdicts.get(x, 0):,} {name.lower()}" for x, name in answer.VERDICT_WORDS.items()
    )
    totals = words("segments.totals", tally=tally, supporting=f"{len(report.supporting):,}")
    parts = [*report.heading("segments.heading"), style.text(totals), style.text(notes, style.NOTE)]
    if len(report.ranked) <= MOST_SEGMENTS:
        return [*parts, _segments(report, report.ranked), *_doubts(report), *_wrong_pcis(report)]

    is_scrap = stretches["reason"].isin([CROSSES, TOO_SHORT, TOO_THIN])
    shown = (stretches if is_scrap.all() else stretches[~is_scrap]).head(MOST_STRETCHES)
    if len(report.supporting):
        parts += [
            *style.subheading(words("segments.supporting_heading")),
            _segments(report, report.supporting.head(MOST_SUPPORTING)),
            *report.left_out(len(report.supporting) - MOST_SUPPORTING),
        ]
    return [
        *parts,
        *style.subheading(words("segments.stretches_heading"), 120),
        style.text(words("segments.stretches_intro", findings=f"{len(report.ranked):,}")),
        _stretches(report, shown),
        *report.left_out(len(stretches) - len(shown)),
        *_doubts(report),
        *_wrong_pcis(report),
    ]


def _doubts(report: Report) -> Story:
    """Beside a firm finding. Without one, they stand on the first page."""
    doubts = answer.doubts(report.findings) if report.findings.complaint_firm else []
    heading = style.subheading(report.words("segments.doubts_heading"))
    return [*heading, *style.bullets(doubt.text for doubt in doubts)] if doubts else []


def _scraps_last(column: pd.Series) -> pd.Series:
    return column == 0 if column.name == "occasions" else column


def _segments(report: Report, findings: pd.DataFrame) -> Table:
    """Cell by cell from the gravest, and road by road within each."""
    medians = report.findings.medians
    occasions = sorted(set(medians["occasion"][medians["finding"].isin(findings.index)]))
    in_columns = len(occasions) <= _MOST_OCCASION_COLUMNS
    rows, places = [], []
    for _, cell in findings.groupby(["line_km", *CELL], sort=False):
        for finding in cell.sort_values(["occasions", "segment"], key=_scraps_last).itertuples():
            own = report.medians(finding.Index)
            levels = {row.occasion: _median(row) for row in own.itertuples()}
            figures = [levels.get(x, "") for x in occasions] if in_columns else [_medians(own)]
            doubts = ", ".join(report.doubts(finding.Index)["kind"].unique())
            doubts = f"not firm: {doubts}" if doubts else ""
            rows.append(_row(report, finding, figures, finding.margin_db, doubts))
            places.append(_place(finding))
    columns: list[tuple[str, float]] = [(f">Occ. {x}", 12) for x in occasions]
    return _table(columns if in_columns else [("Occasion: median", 34)], ">Margin", rows, places)


def _stretches(report: Report, stretches: pd.DataFrame) -> Table:
    rows = [
        _row(
            report,
            x,
            [f"{x.segments:,}", phrases.number(x.max_median_dbuv_m)],
            x.max_margin_db,
        )
        for x in stretches.itertuples()
    ]
    places = [_place(x) for x in stretches.itertuples()]
    return _table([(">Segments", 17), (">Highest median", 13)], ">Largest margin", rows, places)


def _table(
    figures: list[tuple[str, float]], margin: str, rows: list[list[Cell]], places: list[str]
) -> Table:
    """Rows of one place have its name in a line above them."""
    before = [("Cell, MHz", 32), ("Origin, basis", 20), ("Chainage, km", 26), (">Inside, m", 11)]
    after = [(">Limit", 10), (margin, 12), ("Verdict", 50)]
    columns = [*before, *figures, *after]
    lines: list[list[Cell]] = []
    spans: list[tuple[Any, ...]] = []
    for row, place, above in zip(rows, places, ["", *places], strict=False):
        if place != above:
            lines.append([(place or "No named place", style.LABEL), *[""] * (len(columns) - 1)])
            at = len(lines)  # under the head
            spans += [("SPAN", (0, at), (-1, at)), ("NOSPLIT", (0, at), (-1, at + 1))]
            spans.append(("BACKGROUND", (0, at), (-1, at), style.TINT))
        lines.append(row)
    return table(columns, lines, padding=1.8, extra=spans)


def _row(
    report: Report, row: Any, figures: list[str], margin_db: float, doubts: str = ""
) -> list[Cell]:
    """A finding or a stretch. A domestic one is in grey."""
    cells = [
        phrases.short_cell(row),
        _origin(row),
        phrases.chainage(row),
        phrases.number(max(row.depth_m, 0), 0),
        *figures,
        phrases.exact(row.limit_dbuv_m),
        phrases.margin(margin_db),
    ]
    verdict = answer.VERDICT_WORDS[row.verdict]
    if row.supports_complaint:
        firmness = "firm" if row.firm else doubts or "not firm"
        return [*cells, (f"Supports complaint, {firmness}", style.ALERT)]
    domestic = row.origin == report.case.complainant
    remarks = ", ".join(filter(None, [row.reason, "domestic" * domestic, row.coordination]))
    cells.append(f"{verdict}: {remarks}" if remarks else verdict)
    return [(cell, style.LABEL if domestic else style.CELL) for cell in cells]


def _place(row: Any) -> str:
    return capitalised(", ".join(filter(None, [road_label(row), row.near])))


def _origin(row: Any) -> str:
    return "unknown" if pd.isna(row.origin) else f"{row.origin}, {_BASES[row.origin_basis]}"


def _medians(medians: pd.DataFrame) -> str:
    """Where there are too many, those that decide the verdict are the ones shown."""
    first = medians.head(MOST_MEDIANS).sort_values("occasion")
    shown = [f"{row.occasion}:\N{NO-BREAK SPACE}{_median(row)}" for row in first.itertuples()]
    more = f"; {len(medians) - MOST_MEDIANS} more in the CSV" if len(medians) > MOST_MEDIANS else ""
    return "; ".join(shown) + more


def _median(row: Any) -> str:
    level = phrases.occasion_median(row)
    return level if row.counts else f"({level})"


def _wrong_pcis(report: Report) -> Story:
    stretches = report.findings.stretches
    cells = [rows for _, rows in stretches[stretches["wrong_pci"]].groupby(CELL, sort=False)]
    if not cells:
        return []
    rows = [
        [
            phrases.short_cell(first_row(cell)),
            phrases.listed((answer.BASIS_WORDS[basis] for basis in cell["origin_basis"]), 3, "; "),
            phrases.listed(cell["station"].dropna(), 3) or phrases.DASH,
            phrases.number(cell["max_median_dbuv_m"].max()),
        ]
        for cell in cells[:MOST_CELLS]
    ]
    columns = [("Cell, MHz", 36), ("Basis of origin", 70), ("Station", 40), (">Highest median", 24)]
    return [
        *style.subheading(report.words("segments.pci_heading"), 110),
        style.text(report.words("segments.pci_intro")),
        table(columns, rows),
        *report.left_out(len(cells) - MOST_CELLS),
    ]
