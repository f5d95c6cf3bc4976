"""What `analyze` prints."""

from collections.abc import Iterable
from typing import Any

from analyzer.case.limits import agreement_name
from analyzer.doubts import DOUBTS
from analyzer.findings import Findings
from analyzer.ground import naming
from analyzer.report.answer.lacks import missing
from analyzer.report.answer.opening import headline
from analyzer.report.answer.remarks import blind_spots, doubts, doubts_heading, wrong_pcis
from analyzer.report.answer.terms import BASIS_WORDS, VERDICT_WORDS, decibels, on_the_ground
from analyzer.words import cell_name, counted, place

_MOST_LINES = 10
_MOST_COMPARED = 3


def answer_text(findings: Findings) -> str:
    """What `analyze` prints: the answer, then what it rests on."""
    sentences, agreement = headline(findings), findings.case.agreement
    supported = findings.stretches[findings.stretches["supports_complaint"]]
    verdicts = findings.findings["verdict"].value_counts()
    sections = [
        "\n".join(sentences),
        _section(doubts_heading(findings), map(str, doubts(findings)), most=len(DOUBTS)),
        _section("Blind spots", map(str, blind_spots(findings))),
        _section(
            "Where the limit is exceeded",
            [_stretch(x, agreement.line) for x in supported.itertuples()],
        ),
        _section("Missing", [x for x in missing(findings) if x not in sentences]),
        _section("PCIs", wrong_pcis(findings)),
        _section("Measured against predicted", _predictions(findings), most=_MOST_COMPARED),
        _section("Under other choices of method", _robustness(findings)),
        _section(
            "Findings, one for each segment and cell, domestic cells included",
            [
                f"{verdicts[v]:,} {words.lower()}"
                for v, words in VERDICT_WORDS.items()
                if v in verdicts
            ],
        ),
        _section(
            f"Readings: {len(findings.readings):,}",
            [
                f"{findings.logs['used'].sum():,} used, on "
                f"{counted(len(findings.occasions), 'occasion')}",
                *(f"{n:,} set aside: {reason}" for reason, n in findings.set_aside.items()),
            ],
            most=100,
        ),
        _section("Assumed", findings.assumptions),
        f"Applied: {agreement_name(findings.case)}.\n{agreement.note}".strip(),
        "\n".join(naming.credits(findings)),
    ]
    if findings.case.settings.made_up:
        sections.append("The data of this case is made up.")
    return "\n\n".join(section for section in sections if section)


def _section(title: str, items: Iterable[str], most: int = _MOST_LINES) -> str:
    lines = list(items)
    if len(lines) > most:
        lines[most:] = [f"and {len(lines) - most:,} more (see --json)"]
    return "\n  ".join([title, *lines]) if lines else ""


def _stretch(row: Any, line: str) -> str:
    basis = f"station {row.station}" if row.origin_basis == "station" else None
    return (
        f"{cell_name(row)} ({basis or BASIS_WORDS[row.origin_basis]}): {place(row, line)}, on "
        f"{on_the_ground(row, line)}, by up to {decibels(row.max_margin_db)}, "
        f"{'firm' if row.firm else 'not firm'}"
    )


def _predictions(findings: Findings) -> list[str]:
    foreign = [x for x in findings.comparisons if x.station.country == findings.case.neighbour]
    return [" ".join(comparison.sentences) for comparison in foreign]


def _robustness(findings: Findings) -> list[str]:
    if findings.robustness is None:
        return []
    by_choice = findings.robustness.groupby("choice", sort=False)["holds"]
    return [f"{choice}: {x.sum():,} of {len(x):,} findings hold" for choice, x in by_choice]
