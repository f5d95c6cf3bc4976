"""The report on disk, and what its writer should be told."""

import datetime
from pathlib import Path

from analyzer.case.details import missing_items
from analyzer.findings import Findings
from analyzer.output import whole_file
from analyzer.report.exports import write_export
from analyzer.report.inputs import refuse_an_input
from analyzer.report.pdf import is_summarised, render_report
from analyzer.report.pdf.listed import details_of
from analyzer.report.wording import load_wording, own_wording


def write_report(findings: Findings, path: Path, date: datetime.date | None = None) -> list[Path]:
    """Write the PDF and, where it summarises, the full table beside it. Gives what was written."""
    table = path.with_name(f"{path.stem}-findings.csv")
    paths = [path, table] if is_summarised(findings) else [path]
    for target in paths:
        refuse_an_input(findings, target)
    pdf = render_report(findings, date=date)
    with whole_file(path) as scratch:
        scratch.write_bytes(pdf)
        if table in paths:
            write_export(findings, "findings.csv", table)
    return paths


def reminders(findings: Findings, date: datetime.date | None = None) -> list[str]:
    """What to see to before the report is sent. `date` is the report's, if not the case's."""
    case = findings.case
    notes = [case.agreement.note] if case.agreement.note else []
    date = date or case.settings.report.date
    if date and len(findings.occasions) and date < (last := findings.occasions["end"].max().date()):
        notes.append(
            f"The report is dated {date}, before its last reading ({last}). Give a later --date, "
            f"or date under [report] in {case.path}."
        )
    details = details_of(case, load_wording(case, own_wording()))
    if findings.complaint_supported and (empty := missing_items(details)):
        items = ", ".join(f"{letter} ({key})" for letter, key in empty.items())
        notes.append(
            f"Appendix 10 still lacks these items: {items}. Add them under [report] in {case.path}."
        )
    return notes
