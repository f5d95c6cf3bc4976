"""A report before it is sent: its forms as they are printed, and what its sender must know of."""

import datetime
from pathlib import PurePath
from typing import NamedTuple

from analyzer.case.case import Case
from analyzer.case.details import ITEM_KEYS, ReportDetails
from analyzer.findings import Findings
from analyzer.lists import first_few
from analyzer.report import answer
from analyzer.report.pdf import form
from analyzer.report.pdf.context import Report
from analyzer.report.wording import load_wording, own_wording

EMPTY, DOUBT, DRIVE, NO_COMPLAINT = "empty", "doubt", "drive", "no complaint"
_MEASURED = {
    "d": ("Bandwidth of the interfering emission", "List the station, or state it for the drives."),
    "f": (
        "Observed polarisation",
        "State the polarisation of the equipment, and give that to each drive.",
    ),
}
"""The name and the cure of each item that may be empty and has no key under `[report]`."""


class Point(NamedTuple):
    """A weakness that the recipient will see. The cure is for the sender alone."""

    kind: str
    text: str
    cure: str = ""
    item: str = ""
    """The letter of an empty item."""


class Review(NamedTuple):
    forms: list[form.Form]
    points: list[Point]
    not_provided: str
    """What is printed for an empty item."""


def review(findings: Findings) -> Review:
    words = load_wording(findings.case, own_wording())
    forms = form.filled(Report(findings, words, datetime.date.min, {}))
    points = [
        *_no_complaint(findings),
        *(Point(DOUBT, doubt.text, doubt.cure) for doubt in answer.doubts(findings)),
        *_excluded(findings),
        *_empty(forms),
    ]
    return Review(forms, points, words("page.not_provided"))


def _no_complaint(findings: Findings) -> list[Point]:
    if findings.complaint_supported:
        return []
    return [Point(NO_COMPLAINT, "The report supports no complaint, and says so.")]


def _excluded(findings: Findings) -> list[Point]:
    return [
        Point(DRIVE, f"{_drive_or_log(findings.case, index)} is excluded: {drive.exclude}")
        for index, drive in enumerate(findings.case.settings.drives)
        if drive.exclude
    ]


def _drive_or_log(case: Case, index: int) -> str:
    """One log of a drive is excluded as a drive of its own, under the log's name."""
    drive = case.settings.drives[index]
    is_a_log = [PurePath(name).name for name in drive.files] == [drive.name]
    return f"The log {drive.name}" if is_a_log else case.drive_name(index)


def _empty(forms: list[form.Form]) -> list[Point]:
    lacking: dict[str, list[str]] = {}
    for number, one in enumerate(forms, 1):
        for item in (item for _, items in one.parts for item in items if not item.text):
            lacking.setdefault(item.letter, []).append(str(number))
    points = []
    for letter, numbers in sorted(lacking.items()):
        name, cure = _MEASURED.get(letter) or (_title(letter), "")
        where = f" in form {first_few(numbers, 8)}" * (len(numbers) < len(forms))
        points.append(Point(EMPTY, f"Item {letter} is empty{where}: {name}.", cure, letter))
    return points


def _title(letter: str) -> str:
    return str(ReportDetails.model_fields[ITEM_KEYS[letter]].title)
