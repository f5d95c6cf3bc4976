"""Trying a drive by itself, so that one bad upload never stops the analysis of its case."""

import re
from typing import Any

import pandas as pd
from django.db import transaction

from analyzer.case.case import Case as LoadedCase
from analyzer.chain import measure
from analyzer.errors import InputError
from analyzer.findings import CELL
from analyzer.logs import read_log
from analyzer.logs.readings import Log
from analyzer.progress import Progress
from analyzer.web.models import Drive, Job, Upload
from analyzer.web.pages.forms.drives import can_ask
from analyzer.web.storage import zones
from analyzer.web.storage.results import records
from analyzer.web.storage.snapshot import opened, take_snapshot
from analyzer.web.wording import for_the_page
from analyzer.web.work import jobs

_MOST_CELLS = 12
_CURE_IN_CASE_FILE = re.compile(r" (Add \w+ (=|to this drive|or)|The choices are:) .*", re.DOTALL)


def read_drive(job: Job, progress: Progress) -> None:
    with transaction.atomic():
        drive = Drive.objects.filter(pk=job.drive_id).first()
        if drive is None:  # withdrawn meanwhile, and its job with it
            return None
        drive.exclude = ""
        logs = {upload.name: upload.id for upload in drive.uploads.filter(is_track=False)}
        snapshot = take_snapshot(job.case_id, [drive])
    if not logs:
        raise InputError(
            "This upload holds only GPS tracks. Add the logs that go with them. If those are "
            "already uploaded, add the track to their drive instead, and withdraw this one."
        )

    with opened(snapshot) as case:
        for done, (name, upload_id) in enumerate(logs.items()):
            progress("Reading logs", done, len(logs))
            upload = Upload.objects.filter(pk=upload_id)
            try:
                upload.update(understood=_describe(_read(case, name)))
            except InputError as error:
                upload.update(understood={})
                return conclude(job, _problem(error) | {"upload": upload_id})
        try:
            measure(case, progress=progress)
        except InputError as error:
            return conclude(job, _problem(error))
    return conclude(job, {})


@transaction.atomic
def conclude(job: Job, problem: dict[str, Any]) -> None:
    """With no problem, the drive enters its case. If it changed meanwhile, its next job decides."""
    jobs.settle(job)
    drive = Drive.objects.filter(pk=job.drive_id).first()
    if drive is None or jobs.is_superseded(job):
        return
    drive.problem = problem
    if problem:
        drive.state = Drive.State.QUESTION if problem.get("setting") else Drive.State.UNREADABLE
    else:
        drive.state = Drive.State.READY
        drive.uploads.update(accepted=True)
        jobs.case_changed(drive.case_id)
    drive.save()
    zones.answer_if_known(drive)


def _read(case: LoadedCase, name: str) -> Log:
    table = next(table for table in case.settings.drives if name in table.files)
    tracks = [case.folder.root / track for track in table.track]
    return read_log(case.folder.root / name, table, tracks=tracks, name=name)


def _about_own_file(message: object) -> str:
    return re.sub(r"drives/\d+/", "", for_the_page(message))


def _problem(error: InputError) -> dict[str, Any]:
    # Where one setting is the cure, the page offers it.
    message = _about_own_file(_CURE_IN_CASE_FILE.sub("", str(error)) if error.setting else error)
    message = re.sub(r"^drives\[\d+\][.\w]*", "This drive", message)
    if not can_ask(error.setting):
        return {"message": message}
    return {"message": message, "setting": error.setting, "choices": list(error.choices)}


def _describe(log: Log) -> dict[str, Any]:
    readings = log.readings
    usable = readings[readings["set_aside"].isna()]
    cells = usable.groupby([*CELL, "quantity"], observed=True)["level"].agg(["size", "min", "max"])
    start, end = readings["time"].min(), readings["time"].max()
    return {
        "format": log.format,
        "readings": len(readings),
        "start": None if pd.isna(start) else start.isoformat(),
        "end": None if pd.isna(end) else end.isoformat(),
        "columns": log.columns,
        "warnings": [_about_own_file(text) for text in log.warnings],
        "cell_count": len(cells),
        "cells": records(cells.nlargest(_MOST_CELLS, "size").reset_index()),
    }
