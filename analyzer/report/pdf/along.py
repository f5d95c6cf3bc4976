"""The section of charts along the border."""

import pandas as pd
from reportlab.lib.units import mm
from reportlab.platypus import Spacer

from analyzer.case.built_in_borders import ONLY_ONE_SURVEYED, built_in_at
from analyzer.case.case import Case
from analyzer.findings import CELL
from analyzer.geometry.line import PART_GAP_M
from analyzer.report import answer
from analyzer.report.pdf import phrases, style
from analyzer.report.pdf.context import Report, first_row
from analyzer.report.pdf.level_chart import level_chart
from analyzer.report.pdf.map import level_maps
from analyzer.report.pdf.style import Story
from analyzer.report.pdf.verdict_chart import verdict_chart
from analyzer.words import capitalised, road_name

MOST_CHARTS = 6
MOST_SEGMENTS = 80
_MOST_PARTS = 4
_OVERLAP_M = 50
_WIDEST_CHART_M = 30_000


def story(report: Report) -> Story:
    if report.ranked.empty:
        return []
    words = report.words
    cells = [rows for _, rows in report.ranked.groupby(["line_km", *CELL], sort=False)]
    border = report.case.border.line
    parts = [style.text(words("along.intro", start=phrases.position(border.lat[0], border.lon[0])))]
    if about := " ".join([*_coast(report.case), *_parts(report), *_source(report.case)]):
        parts.append(style.text(about))
    lead = len(parts) + 3
    for line_km in report.case.lines_km:
        if on_line := [rows for rows in cells if rows["line_km"].iloc[0] == line_km]:
            parts += _overview(report, line_km, on_line)
    parts = (
        report.heading("along.heading", min(style.height(parts[:lead]), 170 * mm) + 20 * mm) + parts
    )

    parts += level_maps(report)

    # A domestic cell, or one with no median, is charted only where there is nothing else.
    telling = [rows for rows in cells if _is_telling(report, rows)] or cells
    for rows in telling[:MOST_CHARTS]:
        parts += _levels(report, rows)
    if (shown := len(telling[:MOST_CHARTS])) < len(cells):
        more = words("along.more_charts", shown=shown, total=f"{len(cells):,}")
        parts.append(style.text(more, style.NOTE))
    return parts


def _coast(case: Case) -> list[str]:
    country = case.agreement.country(case.complainant)
    return [f"Here the line is the coast of {country}."] * (case.border is not case.frontier)


def _parts(report: Report) -> list[str]:
    """Where chainage begins on the parts of the line that were measured."""
    line, ranked = report.case.border.line, report.ranked
    if (count := len(line.part_ranges_m)) == 1:
        return ["The line is a loop."] if line.is_loop[0] else []
    sentences = [
        f"The line has {count:,} parts, and its chainage skips {PART_GAP_M / 1000:g} km from one "
        "to the next."
    ]
    on_line = ranked[ranked["line_km"] == 0]
    measured = pd.unique(line.part_at((on_line["start_m"] + on_line["end_m"]) / 2))
    for part in sorted(measured[:_MOST_PARTS]):
        start_m, end_m = line.part_ranges_m[part]
        (lat,), (lon,) = line.position(start_m)
        sentences.append(
            f"Part {part + 1}{', a loop,' if line.is_loop[part] else ''} runs from km "
            f"{start_m / 1000:.3f}, at {phrases.position(lat, lon)}, to km {end_m / 1000:.3f}."
        )
    return sentences


def _source(case: Case) -> list[str]:
    built_in = built_in_at(case.border_path)
    if not built_in or built_in.surveyed:
        return []
    return ["The border is OpenStreetMap's.", ONLY_ONE_SURVEYED, *filter(None, [built_in.note])]


def _is_telling(report: Report, rows: pd.DataFrame) -> bool:
    has_a_level = rows["margin_db"].notna() | rows["verdict"].str.startswith("exceeded")
    telling = (rows["origin"] != report.case.complainant) & has_a_level
    return bool(telling.any())


def _overview(report: Report, line_km: float, cells: list[pd.DataFrame]) -> Story:
    chart = verdict_chart(report, cells)
    title = report.words("along.overview_heading", line=answer.line_name(line_km, report.line))
    return [*style.subheading(title, chart.height + 30), chart]


def _one_road_a_place(ranked: pd.DataFrame) -> pd.DataFrame:
    """Where roads that count run side by side, the findings of the gravest road alone."""
    roads = ranked[ranked["occasions"] > 0].groupby("road").agg({"start_m": "min", "end_m": "max"})
    roads = roads.sort_values("start_m")
    is_beside = roads["start_m"] < roads["end_m"].cummax().shift() - _OVERLAP_M
    return ranked[ranked["road"] == first_row(ranked).road] if is_beside.any() else ranked


def _levels(report: Report, ranked: pd.DataFrame) -> Story:
    """One cell's chart, narrowed to the segments around its gravest where there are many."""
    gravest = first_row(ranked)
    total, ranked = len(ranked), _one_road_a_place(ranked)
    distance_m = (ranked["start_m"] - gravest.start_m).abs()
    nearest = distance_m[distance_m <= _WIDEST_CHART_M / 2].nsmallest(MOST_SEGMENTS).index
    chart = level_chart(report, ranked.loc[nearest].sort_values("start_m"))
    origins = " or ".join(phrases.country(report.case, x) for x in ranked["origin"].unique())
    title = f"{capitalised(answer.cell_name(gravest))}, origin {origins}"
    if len(report.case.lines_km) > 1:
        title += f", along {answer.line_name(gravest.line_km, report.line)}"
    if len(ranked) < total:
        title += f", on {road_name(gravest, report.line)}"
    parts = [*style.subheading(title, chart.height + 50), chart]
    if len(nearest) < total:
        window = report.words("along.window", shown=len(nearest), total=f"{total:,}")
        parts.append(style.text(window, style.NOTE))
    return [*parts, Spacer(0, 2)]
