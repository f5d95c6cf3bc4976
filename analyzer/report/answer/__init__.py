"""The findings in plain words, as the command line, the report and the desk all give them."""

from analyzer.report.answer.lacks import missing
from analyzer.report.answer.opening import headline
from analyzer.report.answer.remarks import (
    Remark,
    blind_spots,
    doubts,
    doubts_heading,
    origin_question,
    too_late,
    with_cures_left,
    wrong_pcis,
)
from analyzer.report.answer.selection import accused, covered_m, supporting
from analyzer.report.answer.terminal import answer_text
from analyzer.report.answer.terms import BASIS_WORDS, VERDICT_WORDS, on_the_ground
from analyzer.words import cell_name, counted, decimals_for, length, line_name, place, road_name

__all__ = [
    "BASIS_WORDS",
    "VERDICT_WORDS",
    "Remark",
    "accused",
    "answer_text",
    "blind_spots",
    "cell_name",
    "counted",
    "covered_m",
    "decimals_for",
    "doubts",
    "doubts_heading",
    "headline",
    "length",
    "line_name",
    "missing",
    "on_the_ground",
    "origin_question",
    "place",
    "road_name",
    "supporting",
    "too_late",
    "with_cures_left",
    "wrong_pcis",
]
