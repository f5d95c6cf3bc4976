"""The e-mail that goes with a filing, ready to be opened and sent. The desk sends nothing."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from django.template import Context, Engine

from analyzer.findings import Findings
from analyzer.ground import naming
from analyzer.report.answer import headline
from analyzer.report.mail import stamped, write_mail
from analyzer.resources import TEMPLATES

MAX_EXTRA_BYTES = 10_000_000
"""Attached beside the report. Mail servers commonly refuse a message of about twice this."""


def case_facts(findings: Findings) -> dict[str, Any]:
    """Those of the templates' variables that follow from the case."""
    case = findings.case
    return {
        "complaint_supported": findings.complaint_supported,
        "headline": headline(findings),
        "credits": naming.credits(findings),
        "agreement": case.agreement.name,
        "from_administration": case.agreement.parties[case.complainant],
        "to_administration": case.agreement.parties[case.neighbour],
        "contact": case.settings.report.contact,
        "signatory": case.settings.report.signatory,
        "made_up": case.settings.made_up,
    }


def subject_and_body(facts: Mapping[str, Any], bundle_attached: bool) -> tuple[str, str]:
    engine = Engine(dirs=[TEMPLATES / "letters"])
    context = Context({**facts, "bundle_attached": bundle_attached}, autoescape=False)
    subject, body = (engine.get_template(f"{x}.txt").render(context) for x in ("subject", "body"))
    return stamped(subject, facts.get("made_up", False)), body


def write_letter(facts: Mapping[str, Any], report: Path, table: Path | None, bundle: Path) -> bytes:
    """`facts` are the templates' variables, among them `sender`, `recipient` and `reference`.

    `table` is the CSV that a summarised report refers to. It and the bundle go along if they fit.
    """
    attached, room = {".pdf": report}, MAX_EXTRA_BYTES
    if table and table.stat().st_size <= room:
        attached["-findings.csv"] = table
        room -= table.stat().st_size
    if bundle_attached := bundle.stat().st_size <= room:
        attached["-evidence.zip"] = bundle

    subject, body = subject_and_body(facts, bundle_attached)
    files = {facts["reference"] + ending: path.read_bytes() for ending, path in attached.items()}
    addresses = {key: facts[key] for key in ("sender", "recipient")}
    return write_mail(subject, body, files, date=facts["filed"], **addresses)
