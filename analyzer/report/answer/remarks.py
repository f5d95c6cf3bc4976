"""Doubts, blind spots, and what else is remarked of the findings."""

import datetime
from typing import Any, NamedTuple

import pandas as pd

from analyzer.doubts import BLIND_SPOTS, DOUBTS, UNKNOWN_ORIGINS
from analyzer.findings import CELL, Findings
from analyzer.report.answer.selection import supporting
from analyzer.report.answer.terms import BASIS_WORDS
from analyzer.words import cell_name, counted


class Remark(NamedTuple):
    """A doubt or a blind spot. The cure is not for a complaint's recipient."""

    kind: str
    cause: str
    text: str
    cure: str

    def __str__(self) -> str:
        return f"{self.text} {self.cure}"


def too_late(findings: Findings, on: datetime.date | None) -> str:
    """Why no drive can help, if the agreement has ended by that day (by default today); else ""."""
    ends = findings.case.agreement.ends
    has_ended = ends and ends < (on or datetime.datetime.now(datetime.UTC).date())
    return f"the agreement ended on {ends}, so no new drive can count" if has_ended else ""


def with_cures_left(
    table: pd.DataFrame, findings: Findings, on: datetime.date | None
) -> pd.DataFrame:
    """Doubts or blind spots, which send nobody out to drive once it is too late."""
    if not (why := too_late(findings, on)):
        return table
    by_driving = [key for key, x in (*DOUBTS.items(), *BLIND_SPOTS.items()) if x.needs]
    takes_a_drive = table["cause"].isin([*by_driving, "line"])
    return table.assign(cure=table["cure"].mask(takes_a_drive, f"{why.capitalize()}."))


def doubts(findings: Findings, on: datetime.date | None = None) -> list[Remark]:
    """Each cause of doubt once, in the words for the gravest finding that has it."""
    ranked = supporting(findings)
    rank = pd.Series(range(len(ranked)), ranked.index)
    table = with_cures_left(findings.doubts, findings, on)
    table = table.assign(rank=table["finding"].map(rank))
    remarks = []
    for _, own in table.sort_values("rank", kind="stable").groupby("cause", sort=False):
        first = next(own.itertuples())
        finding = next(ranked.loc[[first.finding]].itertuples())
        others = f", and {counted(len(own) - 1, 'other finding')}" if len(own) > 1 else ""
        scope = f"{cell_name(finding)} at km {finding.start_m / 1000:.3f}{others}"
        remarks.append(
            Remark(
                first.kind,
                first.cause,
                f"{first.kind.capitalize()} ({scope}): {first.text}",
                first.cure,
            )
        )
    return remarks


def doubts_heading(findings: Findings) -> str:
    """Beside a firm finding, doubts about others do not touch the complaint."""
    return "Doubts about other findings" if findings.complaint_firm else "Doubts"


def blind_spots(findings: Findings, on: datetime.date | None = None) -> list[Remark]:
    table = with_cures_left(findings.blind_spots, findings, on)
    return [Remark(x.kind, x.cause, x.text, x.cure) for x in table.itertuples()]


def origin_question(row: Any) -> str:
    """For a finding of unknown origin: why, and what would settle it."""
    cause = UNKNOWN_ORIGINS.get(row.origin_note)
    return f"{cause.says} {cause.cure}" if cause else ""


def wrong_pcis(findings: Findings) -> list[str]:
    """A sentence for each foreign cell that uses a PCI of the complainant's set."""
    case, table = findings.case, findings.findings
    return [
        f"{cell_name(row)} is in {case.agreement.country(case.neighbour)} "
        f"({BASIS_WORDS[row.origin_basis]}) but uses a PCI of "
        f"{case.agreement.country(case.complainant)}'s preferential set."
        for row in table[table["wrong_pci"]].drop_duplicates(CELL).itertuples()
    ]
