"""Laying out the sample case in a user's folder, without harm to what is there."""

import filecmp
import os
import zipfile
import zlib
from pathlib import Path

from analyzer.errors import InputError
from analyzer.output import write_whole
from analyzer.report.pdf.pages import MADE_UP_KEYWORD
from analyzer.resources import SAMPLE_CASE

REPORT_NAME, BUNDLE_NAME = "report.pdf", "evidence.zip"
ACCUSED_STATIONS = "sweden/stations.csv"

_MOST_BYTES = 10_000_000


def copy_sample(folder: Path) -> Path:
    """Copy the sample and give its case file. Nothing is written if anything is in the way."""
    sources = sorted(path for path in SAMPLE_CASE.rglob("*") if path.is_file())
    targets = {folder / source.relative_to(SAMPLE_CASE): source for source in sources}
    try:
        kept = {target for target in targets if os.path.lexists(target)}
        own = sorted(x for x in kept if not filecmp.cmp(x, targets[x], shallow=False))
        own += sorted({x.parent for x in targets if x.parent.is_file()})
        results = [folder / REPORT_NAME, folder / BUNDLE_NAME]
        own += [x for x in results if os.path.lexists(x) and not _is_made_up(x)]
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


def _is_made_up(path: Path) -> bool:
    """Of a report, or of a bundle by the report in it."""
    if path.suffix != ".zip":
        return MADE_UP_KEYWORD.encode() in path.read_bytes()
    try:
        with zipfile.ZipFile(path) as bundle, bundle.open(REPORT_NAME) as report:
            return MADE_UP_KEYWORD.encode() in report.read(_MOST_BYTES)
    except (zipfile.BadZipFile, KeyError, RuntimeError, zlib.error):
        return False
