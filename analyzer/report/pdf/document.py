"""The report's sections, in order."""

import datetime
from collections.abc import Mapping
from pathlib import Path

from analyzer.findings import Findings
from analyzer.report.pdf import (
    along,
    checklist,
    cover,
    form,
    method,
    prediction,
    robustness,
    segments,
)
from analyzer.report.pdf.context import Report
from analyzer.report.pdf.pages import Heading, render_pages
from analyzer.report.pdf.style import Story
from analyzer.report.wording import Wording, load_wording, own_wording

_SECTIONS = (cover, form, checklist, along, segments, robustness, prediction, method)


def render_report(
    findings: Findings,
    *,
    date: datetime.date | None = None,
    hashes: Mapping[Path, str] | None = None,
    wording: Wording | None = None,
) -> bytes:
    """The report as a PDF. The same inputs and date give the same bytes.

    Without `date` it bears the date in the case's `[report]` table, or else today's in UTC.
    An input that has its SHA-256 in `hashes` is not opened. Without `wording`, the text is the
    bundled one with the changes that the environment names.
    """
    case = findings.case
    date = date or case.settings.report.date or datetime.datetime.now(datetime.UTC).date()
    words = wording or load_wording(case, own_wording())
    report = Report(findings, words, date, hashes or {})

    def story() -> Story:
        parts = [part for section in _SECTIONS for part in section.story(report)]
        return parts + form.annex(report)

    heading = Heading.of(case, words, report.kind, case.settings.report.reference, date)
    return render_pages(heading, story)
