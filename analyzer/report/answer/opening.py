"""The finding in three sentences."""

import datetime

from analyzer.findings import CELL, Findings
from analyzer.logs.readings import NONE
from analyzer.report.answer.lacks import missing
from analyzer.report.answer.selection import covered_m
from analyzer.report.answer.terms import decibels, on_the_ground
from analyzer.words import cell_name, counted, length, place


def headline(findings: Findings, on: datetime.date | None = None) -> list[str]:
    """The finding in three sentences: whether, where, and by how much or why not."""
    case, table = findings.case, findings.findings
    neighbour = case.agreement.country(case.neighbour)
    if not findings.complaint_supported:
        verdict_ = f"The measurements do not support a complaint against {neighbour}."
        if findings.screening:
            verdict_ = "This is a screening, which cannot support a complaint."
        return [verdict_, _extent(findings), missing(findings, on)[0]]

    supported = table[table["supports_complaint"]]
    worst = next(findings.stretches.itertuples())
    sources = supported.drop_duplicates([*CELL, "station"])
    noun = "source" if (sources["pci"] == NONE).any() else "cell"  # band power names no cell
    rule, line = case.agreement.complaint, case.agreement.line
    firmness = "and it is firm" if findings.complaint_firm else "but it is not firm"
    largest = "largest" if worst.max_margin_db == supported["margin_db"].max() else "largest firm"
    return [
        f"The measurements support a complaint against {neighbour}, {firmness}.",
        f"{counted(len(sources), noun).capitalize()} in {neighbour} exceeded the limit along "
        f"{length(covered_m(supported))} in all, at {rule.antenna_height_m:g} m above the ground "
        f"and on at least {counted(rule.min_occasions, 'occasion')}.",
        f"The {largest} excess reached on {counted(rule.min_occasions, 'occasion')} is "
        f"{decibels(worst.max_margin_db)} over {worst.limit_dbuv_m:g} {case.agreement.unit}, "
        f"from {cell_name(worst)}, within {place(worst, line)}, on {on_the_ground(worst, line)}.",
    ]


def _extent(findings: Findings) -> str:
    used, total = findings.logs["used"].sum(), len(findings.readings)
    if not used:
        return f"The evidence is insufficient: none of the {total:,} readings can be used."
    spots = len(findings.blind_spots)
    return (
        f"{used:,} of {total:,} readings were used, from "
        f"{counted(len(findings.occasions), 'occasion')} along "
        f"{length(covered_m(findings.segments))} of road, with {counted(spots, 'blind spot')}."
    )
