"""Analysing a case in the background, and writing down what its pages show."""

import re
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
from django.conf import settings

from analyzer.case.case import Case as LoadedCase
from analyzer.chain import Measured, judge_drives, robustness_of, with_prediction
from analyzer.errors import InputError
from analyzer.findings import CELL, Findings
from analyzer.logs.readings import NONE
from analyzer.method.s01_read import log_rows
from analyzer.progress import Progress
from analyzer.report.exports import EXPORTS, write_export
from analyzer.web.maps.kept import write_map
from analyzer.web.models import Job
from analyzer.web.storage import results
from analyzer.web.storage.log_cache import drop_unused
from analyzer.web.storage.results import Results
from analyzer.web.storage.snapshot import Snapshot, opened, take_snapshot
from analyzer.web.wording import for_the_page
from analyzer.web.work import jobs, turns
from analyzer.web.work.planning import about_plan
from analyzer.web.work.summary import about_case, about_drive, about_findings

_READING = ["line_km", *CELL, "chainage_m", "depth_m", "time", "occasion", "file", "line"]
_LEVELS = ["quantity", "level", "field_dbuv_m"]


def analyse_case(job: Job, progress: Progress) -> None:
    """The answer is published first: a team in a car need not wait for the plan or the exports.

    Those make way for any job that they hold up. They are then made later, from the same case.
    """
    snapshot = take_snapshot(job.case_id)
    last = results.latest_results(job.case_id) if job.order == jobs.PUT_ASIDE else None
    published = last if last and last.version == snapshot.version else None
    yielding = turns.making_way(job, progress)
    warnings: list[str] = []
    try:
        with opened(snapshot, warnings) as case:
            analysed = _analyse(case, yielding if published else progress)
            published = published or _publish(job.case_id, snapshot, analysed, warnings)
            _complete(published, analysed, yielding)
    except turns.MadeWay:
        jobs.put_aside(job)
    else:
        jobs.settle(job)
    drop_unused()


@dataclass
class _Analysed:
    case: LoadedCase
    findings: Findings | None = None
    measured: Measured | None = None
    """For the robustness, after which it is let go of."""
    error: str = ""


def _analyse(case: LoadedCase, progress: Progress) -> _Analysed:
    if not case.settings.drives:
        return _Analysed(case)
    try:
        measured = judge_drives(case, progress=progress)
    except InputError as error:
        return _Analysed(case, error=_naming_drives(error, case))
    return _Analysed(case, with_prediction(measured.findings, progress), measured)


def _publish(case_id: int, snapshot: Snapshot, analysed: _Analysed, warnings: list[str]) -> Results:
    case, findings = analysed.case, analysed.findings
    summary = about_case(case) | ({"error": analysed.error} if analysed.error else {})
    summary["warnings"] = [for_the_page(x) for x in (*warnings, *(findings or case).warnings)]
    with settings.DATA.workspace() as workspace:
        folder = workspace / "results"
        if findings:
            summary["drives"] = {
                drive_id: _about_drive(findings, snapshot.tables_of(drive_id))
                for drive_id in set(snapshot.drive_ids)
            }
            summary |= about_findings(findings)
            _write_tables(findings, folder)
        results.write_json(folder / results.SUMMARY, summary)
        with results.publishing(case_id, snapshot.version, folder) as published:
            write_map(case, findings, snapshot.drive_ids, published)
            if findings:
                _write_readings(findings, published)
    return Results(published, snapshot.version, summary)


def _about_drive(findings: Findings, tables: list[int]) -> dict[str, Any]:
    """Among its own readings and votes alone, or each drive would cost a pass over the case's."""
    logs = np.flatnonzero(findings.logs["drive"].isin(tables))
    if len(logs):
        rows = log_rows(findings.logs)
        first, end = rows[logs[0]].start, rows[logs[-1]].stop
        votes = findings.votes[findings.votes["reading"].between(first, end - 1)]
        findings = replace(
            findings,
            readings=findings.readings.iloc[first:end].reset_index(drop=True),
            votes=votes.assign(reading=votes["reading"] - first),
        )
    return about_drive(findings, tables)


def _complete(published: Results, analysed: _Analysed, progress: Progress) -> None:
    """Add what the results still lack of the plan, the robustness and the exports."""
    folder, summary, findings = published.folder, published.summary, analysed.findings
    if not analysed.error and "plan" not in summary:
        progress("Planning the next drive", 0, 0)
        summary |= about_plan(analysed.case, findings, folder, progress)
        results.write_json(folder / results.SUMMARY, summary)
    if analysed.measured and "robustness" not in summary:
        results.write_table(folder, "robustness", robustness_of(analysed.measured, progress))
        summary["robustness"] = True
        results.write_json(folder / results.SUMMARY, summary)
    analysed.measured = None
    for done, name in enumerate(EXPORTS):
        if findings and not (path := published.exports / name).exists():
            progress("Writing the exports", done, len(EXPORTS))
            write_export(findings, name, path, progress=progress)


def _naming_drives(error: InputError, case: LoadedCase) -> str:
    def name(match: re.Match[str]) -> str:
        return f"The drive “{case.settings.drives[int(match[1]) - 1].name}”"

    return re.sub(r"^drives\[(\d+)\][.\w]*", name, for_the_page(error))


def _write_tables(findings: Findings, folder: Path) -> None:
    folder.mkdir()
    doubts = findings.doubts
    tables = {
        "segments": findings.segments.rename_axis("segment").reset_index(),
        "stretches": findings.stretches.rename_axis("stretch").reset_index(),
        "findings": findings.findings.rename_axis("finding").reset_index(),
        "medians": findings.medians,
        "doubts": doubts.assign(
            cure=doubts["cure"].map({x: for_the_page(x) for x in set(doubts["cure"])})
        ),
    }
    for name, table in tables.items():
        results.write_table(folder, name, table)


def _write_readings(findings: Findings, folder: Path) -> None:
    votes, segment = findings.votes, np.full(len(findings.readings), NONE, dtype=np.int32)
    segment[votes["reading"]] = findings.steps["segment"].to_numpy()[votes["step_row"]]
    results.write_readings(folder, findings.readings[_READING + _LEVELS].assign(segment=segment))
