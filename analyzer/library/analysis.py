"""`analyze`, for a case on the disk or in memory."""

import datetime
from collections.abc import Mapping
from dataclasses import replace
from os import PathLike
from typing import Any

import pandas as pd

from analyzer import chain, shadowing
from analyzer.case.case import Case
from analyzer.errors import InputError
from analyzer.library.findings import Findings
from analyzer.library.given import Given, as_day
from analyzer.progress import Progress, silent


def analyze(
    case_path: str | PathLike[str] | Mapping[str, Any] | Case,
    *,
    readings: pd.DataFrame | None = None,
    screening: bool = False,
    robustness: bool = False,
    since: datetime.date | str | None = None,
    progress: Progress = silent,
) -> Findings:
    """Judge a case's drives, or raise `InputError` with the place and the cure.

    The case is its file, its folder, or a dict with the file's keys. A dict's paths start from the
    working folder.

    `readings` is judged in place of the case's logs, as measured with the first drive's equipment.
    It has the plain log's columns, as `read_log` gives them: `time`, `lat`, `lon`, `frequency_mhz`,
    `pci`, and a level such as `ss_rsrp_dbm`. Each value of a column `file` is one receiver's log.
    A row that has a reason in a column `set_aside` is left out.

    `screening` admits drives made at other heights, and never supports a complaint.
    `robustness` also reruns each supported finding under other choices of method.
    `since` judges the readings from that day (UTC) on alone.
    `progress` is called with a stage, the units done, and the units in all.
    """
    given = Given()
    try:
        with shadowing.explained():
            found = chain.analyze(
                given.case(case_path, readings),
                screening=screening,
                robustness=robustness,
                since=as_day(since, "since"),
                progress=progress,
            )
    except InputError as error:
        error.args = (given.renamed(str(error)),)
        raise
    notes: dict[str, Any] = {
        "assumptions": (*given.assumptions, *map(given.renamed, found.assumptions)),
        "warnings": tuple(map(given.renamed, found.warnings)),
        "own_warnings": tuple(map(given.renamed, found.own_warnings)),
        "prediction_failure": given.renamed(found.prediction_failure),
    }
    return Findings.of(replace(found, **notes))
