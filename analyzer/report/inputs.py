"""What every output owes the case's inputs: not to replace them, nor to say where they lie."""

import os
import re
from dataclasses import replace
from pathlib import Path

from analyzer.errors import InputError
from analyzer.findings import Findings


def refuse_an_input(findings: Findings, path: Path) -> None:
    """Raise `InputError` if writing `path` would replace a file that the findings rest on."""
    for source in findings.inputs:
        if os.path.realpath(path) == os.path.realpath(source.path):
            raise InputError(
                f"{source.path}: is one of the case's inputs, and would be overwritten. "
                "Give the output another name or folder."
            )


def for_the_recipient(findings: Findings) -> Findings:
    """Without the sender's own warnings, and with each file under its name in the case."""
    return replace(
        findings,
        warnings=tuple(without_paths(note, findings) for note in findings.cautions),
        assumptions=tuple(without_paths(note, findings) for note in findings.assumptions),
    )


def without_paths(note: str, findings: Findings) -> str:
    starts = {str(x.path): x.name for x in findings.inputs if str(x.path) in note}
    starts[f"{findings.case.folder.root}{os.sep}"] = ""
    starts[f"from {findings.case.folder.root},"] = "from the case,"
    longest_first = "|".join(map(re.escape, sorted(starts, key=len, reverse=True)))
    return re.sub(rf"(?<![\w./\\-])(?:{longest_first})", lambda found: starts[found[0]], note)
