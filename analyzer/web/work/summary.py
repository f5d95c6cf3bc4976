"""What the pages say of a case, its findings and its drives."""

from typing import Any

from analyzer.case.built_in_borders import ONLY_ONE_SURVEYED, built_in_at
from analyzer.case.case import Case as LoadedCase
from analyzer.case.sides import describe_sides
from analyzer.case.tracing.lines import FROM_THE_CASE
from analyzer.findings import Findings
from analyzer.plan import drive_outcome
from analyzer.report import answer
from analyzer.report.wording import load_wording
from analyzer.web.exchange.incoming import identity
from analyzer.web.storage.results import records
from analyzer.web.wording import for_the_page
from analyzer.web.work.profiles import about_comparison
from analyzer.web.work.to_drive import worth_a_drive


def about_case(case: LoadedCase) -> dict[str, Any]:
    agreement = case.agreement
    return {
        "agreement": agreement.name,
        "agreement_note": agreement.note,
        "countries": {party: agreement.country(party) for party in agreement.parties},
        "complainant": agreement.country(case.complainant),
        "neighbour": agreement.country(case.neighbour),
        "sides": [for_the_page(x) for x in describe_sides(case.frontier, agreement.countries)],
        "sides_are_stated": case.frontier.sides_from == FROM_THE_CASE,
        "right": case.frontier.right,
        "border_cautions": _border_cautions(case),
        "unit": agreement.unit,
        "time_percent": agreement.time_percent,
        "coordination_rule": agreement.coordination.model_dump(),
        "their_cells": {
            x.id: identity(vars(x)) for x in case.stations if x.country == case.neighbour
        },
        "stations": [[station.country, station.id] for station in case.stations],
    }


def _border_cautions(case: LoadedCase) -> list[str]:
    built_in = built_in_at(case.border_path)
    if not built_in or built_in.surveyed:
        return []
    return [ONLY_ONE_SURVEYED, *filter(None, [built_in.note])]


def about_findings(findings: Findings) -> dict[str, Any]:
    headline, words = answer.headline(findings), load_wording(findings.case, None)
    return {
        "complaint_supported": findings.complaint_supported,
        "complaint_firm": findings.complaint_firm,
        "doubts": [for_the_page(x) for x in answer.doubts(findings)],
        "doubts_heading": answer.doubts_heading(findings),
        "blind_spots": [for_the_page(x) for x in answer.blind_spots(findings)],
        "headline": [for_the_page(x) for x in headline],
        "missing": [for_the_page(x) for x in answer.missing(findings) if x not in headline],
        "wrong_pcis": answer.wrong_pcis(findings),
        "predictions": [about_comparison(x, findings.case, words) for x in findings.comparisons],
        "worth_a_drive": worth_a_drive(findings),
        "prediction_error": for_the_page(findings.prediction_failure),
        "credits": findings.credits,
        "assumptions": [for_the_page(text) for text in findings.assumptions],
        "total": len(findings.readings),
        "used": int(findings.logs["used"].sum()),
        "set_aside": [(for_the_page(x), count) for x, count in findings.set_aside.items()],
        "occasions": records(findings.occasions),
    }


def about_drive(findings: Findings, tables: list[int]) -> dict[str, Any]:
    logs = findings.logs[findings.logs["drive"].isin(tables)]
    reasons = findings.readings["set_aside"][findings.readings["drive"].isin(tables)].value_counts()
    return {
        "sentences": [for_the_page(x) for x in drive_outcome(findings, tables)],
        "total": int(logs["total"].sum()),
        "used": int(logs["used"].sum()),
        "set_aside": [(for_the_page(x), int(count)) for x, count in reasons.items() if count],
    }
