"""What a report says, for when other software wrote it and so its bytes cannot be compared.

Every report of one method prints the statements looked for here, in these words, whatever its
release and its sender's wording. Spaces are left out, as lines break in other places.
"""

import re
from collections import defaultdict
from collections.abc import Iterator

from analyzer.evidence.compare import TOLERANCE_DB, Record, cell_of
from analyzer.evidence.manifest import FINDINGS_JSON, REPORT, Manifest
from analyzer.findings import Findings
from analyzer.report.answer import accused, cell_name, covered_m, doubts, headline, length
from analyzer.report.pdf.phrases import long_date, moment
from analyzer.report.pdf.typeface import printable

_ROUNDING_DB = 0.05 + TOLERANCE_DB
_FIGURE = r"(−?\d{1,4}\.\d{1,6})\s?"
_MEDIAN = _FIGURE + r"dB\(µV/m\)/[\d.]{1,9} MHz, (\d{4}-\d\d-\d\d \d\d:\d\d) UTC"


def unstated_in_answer(sentences: object, findings: Findings) -> Iterator[str]:
    """What the three sentences of the finding must say, and these do not."""
    text = " ".join(map(str, sentences)) if isinstance(sentences, list) else ""
    return _unstated_finding(printable(text), findings)


def _unstated_finding(text: str, findings: Findings) -> Iterator[str]:
    verdict = headline(findings)[0]
    if not _says(text, verdict):
        yield f'"{verdict}"'
    if not findings.complaint_supported:
        return
    table = findings.findings
    extent = length(covered_m(table[table["supports_complaint"]]))
    if not _says(text, f"along {extent} in all"):
        yield f"that the limit is exceeded along {extent}"
    worst = next(findings.stretches.itertuples())
    yield from _unstated_excess(text, worst.max_margin_db, worst.limit_dbuv_m)


def _unstated_excess(text: str, margin_db: float, limit_dbuv_m: float) -> Iterator[str]:
    stated = re.search(rf"{_FIGURE}dB\s*over\s*{limit_dbuv_m:g}\s*dB", text)
    if not stated or abs(_figure(stated[1]) - margin_db) > _ROUNDING_DB:
        yield f"the largest excess, {margin_db:.1f} dB over {limit_dbuv_m:g}"


def unstated_in_report(lines: list[str], findings: Findings, contents: Manifest) -> Iterator[str]:
    """The finding, the date, each accused cell with its decisive medians, and the inputs."""
    text = " ".join(lines)
    yield from _unstated_finding(text, findings)
    yield from _unstated_sources(text, contents)
    yield from _unstated_forms(text, findings)
    if not findings.complaint_firm:
        yield from (
            f'the doubt "{x.text}"'
            for x in doubts(findings)
            if not _says(text, f"{x.kind.capitalize()} (")
        )


def unstated_of_an_earlier_method(
    stated: Record, lines: list[str], findings: Findings, contents: Manifest
) -> Iterator[str]:
    """Where the answer and the PDF of release 0.1.0 do not say what its own findings do."""
    supporting = [x for x in stated["findings"] if x["supports_complaint"]]
    neighbour = findings.case.agreement.country(findings.case.neighbour)
    verb = "support" if supporting else "do not support"
    verdict = f"The measurements {verb} a complaint against {neighbour}."
    verdict = "This is a screening" if contents.screening else verdict
    report = " ".join(lines)
    texts = {FINDINGS_JSON: printable(" ".join(map(str, stated["answer"]))), REPORT: report}
    for name, text in texts.items():
        unstated = [] if _says(text, verdict) else [f'"{verdict}"']
        if supporting:
            worst = max(supporting, key=lambda x: x["margin_db"])
            unstated += _unstated_excess(text, worst["margin_db"], worst["limit_dbuv_m"])
        yield from (f"{name}: does not state {words}." for words in unstated)

    unstated = list(_unstated_sources(report, contents))
    levels = [_figure(level) for level, _ in re.findall(_MEDIAN, report)]
    cells: dict[str, list[float]] = defaultdict(list)
    for x in supporting:
        cells[cell_name(cell_of(x))] += [one["median_dbuv_m"] or 0 for one in x["occasions"]]
    for name, medians in cells.items():
        is_given = any(abs(x - y) <= _ROUNDING_DB for x in levels for y in medians)
        if not (is_given and _squeezed(name).lower() in _squeezed(report).lower()):
            unstated.append(f"the form of {name}")
    yield from (f"{REPORT}: does not state {words}." for words in unstated)


def _unstated_sources(text: str, contents: Manifest) -> Iterator[str]:
    if not _says(text, long_date(contents.date)):
        yield f"the date, {contents.date}"
    for source in contents.inputs:
        if source.sha256 not in text:
            yield f"the SHA-256 of {source.name}"


def _unstated_forms(text: str, findings: Findings) -> Iterator[str]:
    """Items a and e: each accused cell, and the highest medians of its gravest segment."""
    names, stated = _squeezed(text).lower(), defaultdict(list)
    for level, time in re.findall(_MEDIAN, text):
        stated[time].append(_figure(level))
    medians = findings.medians[findings.medians["counts"] & findings.medians["above"]]
    required = findings.case.agreement.complaint.min_occasions
    for rows in accused(findings):
        gravest = next(rows.itertuples())
        station, cell = findings.case.station(gravest.station), cell_name(gravest)
        identity = f"{cell}, listed as {station.id}" if station else f"{cell}. Origin"
        if _squeezed(printable(identity)).lower() not in names:
            yield f"the form of {cell}"
        own = medians[medians["finding"] == gravest.Index].nlargest(required, "median_dbuv_m")
        for level, time in zip(own["median_dbuv_m"], map(moment, own["time"]), strict=True):
            if not any(abs(x - level) <= _ROUNDING_DB for x in stated[time]):
                yield f"the median of {level:.1f} at {time} UTC for {cell}"


def _says(text: str, words: str) -> bool:
    return _squeezed(printable(words)) in _squeezed(text)


def _figure(text: str) -> float:
    return float(text.replace("−", "-"))


def _squeezed(text: str) -> str:
    return "".join(text.split())
