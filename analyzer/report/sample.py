"""Laying out the sample case in a user's folder, without harm to what is there."""

import filecmp
import os
from pathlib import Path

from analyzer.errors import InputError
from analyzer.output import write_whole
from analyzer.report.pdf.pages import MADE_UP_KEYWORD
from analyzer.resources import SAMPLE_CASE

REPORT_NAME = "report.pdf"


def copy_sample(folder: Path) -> Path:
    """Copy the sample and give its case file. Nothing is written if anything is in the way."""
    sources = sorted(path for path in SAMPLE_CASE.rglob("*") if path.is_file())
    targets = {folder / source.relative_to(SAMPLE_CASE): source for source in sources}
    try:
        kept = {target for target in targets if os.path.lexists(target)}
        own = sorted(x for x in kept if not filecmp.cmp(x, targets[x], shallow=False))
        own += sorted({x.parent for x in targets if x.parent.is_file()})
        report = folder / REPORT_NAME
        if os.path.lexists(report) and MADE_UP_KEYWORD.encode() not in report.read_bytes():
            own.append(report)
    except OSError as error:
        raise InputError(
            f"{error.filename}: cannot be read ({error.strerror}). Name another folder with --out."
        ) from error
    if own:
        raise InputError(
            f"{own[0]}: exists and is not the sample's, so it is left as it is. Name another "
            "folder with --out, or use `borderfield report` on a case that you have changed."
        )
    for target, source in targets.items():
        if target not in kept:
            write_whole(target, source.read_bytes())
    return folder / "case.toml"
