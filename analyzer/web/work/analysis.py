"""Analysing a case in the background, and writing down what its pages show."""

import re
from pathlib import Path

from django.conf import settings

from analyzer.case.case import Case as LoadedCase
from analyzer.chain import judge_drives, robustness_of, with_prediction
from analyzer.errors import InputError
from analyzer.findings import CELL, Findings
from analyzer.progress import Progress
from analyzer.report.exports import EXPORTS, write_export
from analyzer.web.models import Job
from analyzer.web.storage import results
from analyzer.web.storage.snapshot import opened, take_snapshot
from analyzer.web.wording import for_the_page
from analyzer.web.work import jobs
from analyzer.web.work.map_layers import write_map
from analyzer.web.work.planning import about_plan
from analyzer.web.work.summary import about_case, about_drive, about_findings

_READING = ["line_km", *CELL, "chainage_m", "depth_m", "time", "occasion", "file", "line"]
_LEVELS = ["quantity", "level", "field_dbuv_m"]


def analyse_case(job: Job, progress: Progress) -> None:
    """The answer is published first: a team in a car need not wait for the plan or the exports."""
    snapshot = take_snapshot(job.case_id)
    warnings: list[str] = []
    with opened(snapshot, warnings) as case, settings.DATA.workspace() as workspace:
        folder = workspace / "results"
        summary, measured, findings = about_case(case), None, None
        try:
            if case.settings.drives:
                measured = judge_drives(case, progress=progress)
                findings = with_prediction(measured.findings, progress)
        except InputError as error:
            summary["error"] = _naming_drives(error, case)
        if findings:
            summary["drives"] = {
                drive_id: about_drive(findings, snapshot.tables_of(drive_id))
                for drive_id in set(snapshot.drive_ids)
            }
            summary |= about_findings(findings)
            _write_tables(findings, folder)
        warnings += (findings or case).warnings
        summary["warnings"] = [for_the_page(text) for text in warnings]
        write_map(case, findings, snapshot.drive_ids, folder)
        results.write_json(folder / results.SUMMARY, summary)
        folder = results.publish(job.case_id, snapshot.version, folder)

        if "error" not in summary and not jobs.is_superseded(job):
            summary |= about_plan(case, findings, folder, progress)
            results.write_json(folder / results.SUMMARY, summary)
        if measured and not jobs.is_superseded(job):
            results.write_table(folder, "robustness", robustness_of(measured, progress))
            summary["robustness"] = True
            results.write_json(folder / results.SUMMARY, summary)
        del measured
        for done, name in enumerate(EXPORTS):
            if findings and not jobs.is_superseded(job):
                progress("Writing the exports", done, len(EXPORTS))
                write_export(findings, name, folder / results.EXPORTS / name)
    jobs.settle(job)


def _naming_drives(error: InputError, case: LoadedCase) -> str:
    def name(match: re.Match[str]) -> str:
        return f"The drive “{case.settings.drives[int(match[1]) - 1].name}”"

    return re.sub(r"^drives\[(\d+)\][.\w]*", name, for_the_page(error))


def _write_tables(findings: Findings, folder: Path) -> None:
    folder.mkdir()
    votes = findings.votes  # in order of segment, so that one lies in few row groups
    voting = findings.readings[_READING + _LEVELS].iloc[votes["reading"]]
    doubts = findings.doubts
    tables = {
        "segments": findings.segments.rename_axis("segment").reset_index(),
        "stretches": findings.stretches.rename_axis("stretch").reset_index(),
        "findings": findings.findings.rename_axis("finding").reset_index(),
        "medians": findings.medians,
        "doubts": doubts.assign(
            cure=doubts["cure"].map({x: for_the_page(x) for x in set(doubts["cure"])})
        ),
        "readings": voting.assign(segment=findings.steps["segment"].to_numpy()[votes["step_row"]]),
    }
    for name, table in tables.items():
        results.write_table(folder, name, table)
