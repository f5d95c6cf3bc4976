"""From a case with a recorded change to its outcome."""

import datetime
from dataclasses import dataclass

from analyzer import cures
from analyzer.case.case import Case
from analyzer.case.reply import Reply
from analyzer.chain import measure
from analyzer.closing import sentences
from analyzer.closing.cells import close_cells
from analyzer.closing.compared import ClosedCell
from analyzer.closing.periods import judge_apart
from analyzer.closing.rule import Outcome, gravest
from analyzer.errors import InputError
from analyzer.findings import Findings
from analyzer.progress import Progress, silent


class NothingAccused(InputError):
    """The readings before the change support no complaint, so there is none to close."""


@dataclass(frozen=True, eq=False)
class Closing:
    case: Case
    reply: Reply
    changed: datetime.date
    whole: Findings
    before: Findings
    after: Findings
    """Of all readings, of those before the day of the change alone, and of those after it."""
    cells: tuple[ClosedCell, ...]
    outcome: Outcome
    finding: tuple[str, ...]
    """The verdict, then what it rests on."""
    lacking: tuple[str, ...]
    remarks: tuple[str, ...]
    """What else the later readings show, and which readings did not count."""

    @property
    def sentences(self) -> tuple[str, ...]:
        return (*self.finding, *self.lacking, *self.remarks)


def close_case(
    case: Case, findings: Findings | None = None, *, progress: Progress = silent
) -> Closing:
    """Set before beside after. `findings` are those of the whole case, if they are at hand."""
    reply = case.settings.reply
    if reply is None:
        raise InputError(
            f"{case.path}: no reply is recorded. Add a [reply] table with the day it was received "
            "and the day of the change: received = 2026-06-01 and changed = 2026-06-15."
        )
    if reply.changed is None:
        raise InputError(
            f"{case.path}: the reply names no change, so there is no after to compare. Once the "
            "other side names the day, add it under [reply]: changed = 2026-06-15."
        )
    if findings is None or findings.screening or findings.since:
        findings = measure(case, progress=progress)
    before, after = judge_apart(findings, reply.changed, progress)
    if not before.complaint_supported:
        raise NothingAccused(
            f"{case.path}: the readings before {reply.changed} support no complaint, so there is "
            f"none to close. {cures.CHECK_THE_CHANGE()} it must be later than the drives that "
            "the complaint rests on, and the case must still hold them."
        )
    progress("Comparing", 0, 1)
    cells = close_cells(before, after)
    outcome = gravest(cell.outcome for cell in cells)
    return Closing(
        case=case,
        reply=reply,
        changed=reply.changed,
        whole=findings,
        before=before,
        after=after.findings,
        cells=cells,
        outcome=outcome,
        finding=(
            *sentences.finding(outcome, cells, after.findings, reply.changed),
            *sentences.other_complaints(cells, after.findings),
        ),
        lacking=tuple(sentences.lacking(cells, case.agreement.line)),
        remarks=tuple(sentences.remarks(cells, before, after.findings, reply.changed)),
    )
