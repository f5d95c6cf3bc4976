"""The method from end to end."""

import datetime
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from analyzer.case.case import Case, load_case
from analyzer.case.gis import files_of
from analyzer.case.limit_lines import sea_path
from analyzer.errors import InputError
from analyzer.findings import PREDICTED, Findings, Input
from analyzer.geometry.roads import Roads
from analyzer.ground.map_files import map_warnings
from analyzer.lists import distinct
from analyzer.method import ledger
from analyzer.method.ledger import Notes
from analyzer.method.s01_read import log_rows, read_drives
from analyzer.method.s02_select import select
from analyzer.method.s03_convert import to_field_strength
from analyzer.method.s04_place import place
from analyzer.method.s05_repeats import drop_repeats
from analyzer.method.s06_scans import Scanned, take_scans, within_corridor
from analyzer.method.s07_roads import trace_roads
from analyzer.method.s08_occasions import list_occasions, split_occasions
from analyzer.method.s09_segments import Segmented, cut_segments
from analyzer.method.s10_medians import Medians, take_medians
from analyzer.method.s11_origin import attribute
from analyzer.method.s12_verdict import judge
from analyzer.method.s12_verdict.stretches import join_stretches
from analyzer.method.s13_doubts import raise_doubts
from analyzer.method.s14_blind_spots import find_blind_spots
from analyzer.method.s15_robustness import check_robustness
from analyzer.progress import Progress, silent


class Measured(NamedTuple):
    findings: Findings
    scanned: Scanned
    """The scans behind them, each with its road and occasion."""


def analyze(
    case_path: str | PathLike[str] | Case,
    *,
    screening: bool = False,
    robustness: bool = False,
    since: datetime.date | None = None,
    progress: Progress = silent,
) -> Findings:
    """Analyse a case file, or raise `InputError` with the place and the cure.

    `screening` admits drives made at other heights, and never supports a complaint.
    `robustness` also reruns each supported finding under other choices of method.
    `since` judges the readings from that day (UTC) on alone.
    """
    case = case_path if isinstance(case_path, Case) else load_case(Path(case_path))
    findings = measure(
        case, screening=screening, robustness=robustness, since=since, progress=progress
    )
    return with_prediction(findings, progress)


def measure(
    case: Case,
    *,
    screening: bool = False,
    robustness: bool = False,
    since: datetime.date | None = None,
    progress: Progress = silent,
) -> Findings:
    """All of `analyze` but the prediction, on which no verdict rests."""
    measured = judge_drives(case, screening=screening, since=since, progress=progress)
    reruns = robustness_of(measured, progress) if robustness else None
    return replace(measured.findings, robustness=reruns)


def judge_drives(
    case: Case,
    *,
    screening: bool = False,
    since: datetime.date | None = None,
    progress: Progress = silent,
) -> Measured:
    """Stages 1 to 14."""
    notes = Notes(
        inputs=_case_inputs(case),
        assumptions=case.agreement.without_prediction(),
        warnings=list(case.warnings),
        own_warnings=[*case.own_warnings, *map_warnings(case)],
    )
    if since:
        notes.assumptions.append(f"Only readings from {since} (UTC) on are judged.")

    readings, logs = read_drives(case, notes, progress)
    readings = select(readings, case, since, notes)
    readings = to_field_strength(readings, case, notes)
    readings = place(readings, logs, case, screening, notes, progress)
    readings = drop_repeats(readings, logs, notes)
    progress("Tracing roads", 0, 1)
    readings, scanned = take_scans(readings, logs, case, notes)
    logs = logs.drop(columns="content")
    findings, scanned = judge_scans(
        readings, logs, scanned, case, notes, screening=screening, progress=progress
    )
    return Measured(replace(findings, since=since), scanned)


def judge_scans(
    readings: pd.DataFrame,
    logs: pd.DataFrame,
    scanned: Scanned,
    case: Case,
    notes: Notes,
    *,
    screening: bool = False,
    progress: Progress = silent,
) -> Measured:
    """Stages 7 to 14. The close runs them apart on the scans before and after a change."""
    scanned, roads = trace_roads(scanned, case)
    scanned, segmented, judged = _assess(readings, scanned, roads, case, screening, notes, progress)
    findings, doubts = raise_doubts(
        judged.findings, judged.medians, scanned.receivers, readings, case
    )
    blind_spots = find_blind_spots(readings, scanned, segmented, judged, case)
    findings, stretches = join_stretches(findings, judged.medians, case, roads)
    readings, occasions = list_occasions(readings, scanned)
    used = ledger.usable(readings)
    result = Findings(
        case=case,
        screening=screening,
        logs=logs.assign(used=[used[x].sum() for x in log_rows(logs)]),
        readings=readings,
        receivers=scanned.receivers,
        roads=roads,
        occasions=occasions,
        steps=segmented.steps,
        segments=segmented.segments,
        votes=judged.votes,
        misses=judged.misses,
        medians=judged.medians,
        findings=findings.assign(**dict.fromkeys(PREDICTED, np.nan)),
        stretches=stretches,
        doubts=doubts,
        blind_spots=blind_spots,
        inputs=tuple(dict.fromkeys(notes.inputs)),
        assumptions=tuple(dict.fromkeys(notes.assumptions)),
        warnings=tuple(dict.fromkeys([*notes.own_warnings, *notes.warnings])),
        own_warnings=tuple(dict.fromkeys(notes.own_warnings)),
        credits=(case.border.credit,) if case.border.credit else (),
    )
    return Measured(result, scanned)


def robustness_of(measured: Measured, progress: Progress = silent) -> pd.DataFrame:
    """Stage 15, on the same scans and roads: the table `Findings.robustness`."""
    found = measured.findings

    def rerun(varied: Case, inner: Progress) -> pd.DataFrame:
        scanned = within_corridor(measured.scanned, varied)
        *_, judged = _assess(found.readings, scanned, found.roads, varied, False, Notes(), inner)
        return judged.findings

    return check_robustness(found.findings, rerun, found.case, progress)


def _assess(
    readings: pd.DataFrame,
    scanned: Scanned,
    roads: Roads,
    case: Case,
    screening: bool,
    notes: Notes,
    progress: Progress,
) -> tuple[Scanned, Segmented, Medians]:
    """From scans on their roads to verdicts: the stages that the robustness check repeats."""
    scanned = split_occasions(scanned, case.method)
    segmented = cut_segments(scanned, roads, case, progress)
    taken = take_medians(readings, scanned, segmented, case, notes, progress=progress)
    findings = attribute(taken.findings, taken.medians, segmented.steps, readings, case, notes)
    findings, medians = judge(findings, taken.medians, case, screening)
    return scanned, segmented, taken._replace(findings=findings, medians=medians)


def without_prediction(measured: Findings, cause: str) -> Findings:
    warning = f"The prediction is missing, and no verdict rests on it. {cause}"
    return replace(
        measured,
        prediction_failure=cause,
        warnings=(warning, *measured.warnings),
        own_warnings=(warning, *measured.own_warnings),
    )


def with_prediction(measured: Findings, progress: Progress) -> Findings:
    if not measured.case.agreement.prescribes_p452 or measured.findings["station"].isna().all():
        return measured
    from analyzer.comparison.measured import compare

    case = measured.case
    try:
        compared = compare(case, measured.findings, measured.medians, measured.steps, progress)
    except InputError as error:
        return without_prediction(measured, str(error))
    except Exception as error:  # no verdict rests on it, so no fault in it may take one
        return without_prediction(measured, f"It met a fault of Borderfield's own: {error!r:.200}")
    notes: dict[str, Any] = {
        name: tuple(dict.fromkeys([*getattr(measured, name), *getattr(compared, name)]))
        for name in ("inputs", "assumptions", "warnings", "own_warnings")
    }
    notes["credits"] = distinct([*measured.credits, *compared.credits])
    findings = measured.findings.assign(**compared.predicted)
    return replace(measured, findings=findings, comparisons=compared.comparisons, **notes)


def _case_inputs(case: Case) -> list[Input]:
    is_coast = case.agreement.line == "coast"
    sea = sea_path(case.settings.propagation, case.folder, case.path) if is_coast else None
    paths = [
        ("case", case.path),
        ("agreement", case.agreement_path),
        *(("border", path) for path in files_of(case.border_path)),
        *(("sea", path) for path in (files_of(sea) if sea else ())),
        ("stations", case.stations_path),
        *(("pattern", path) for path in case.pattern_files),
    ]
    return [Input(role, case.folder.name(path), path) for role, path in paths if path]
