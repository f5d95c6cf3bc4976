"""Files that are no table, named for what they are."""

import re
from collections.abc import Collection

from analyzer.errors import InputError

LEVEL_WORDS = re.compile(rb"rsrp|rssi|rxlev|\bdbm\b|_dbm", re.IGNORECASE)
"""What shows that a file holds levels, whatever its format."""

_HEAD_BYTES = 65_536
_AS_CSV = "Export it as CSV from the tool that made it."
_CLOSED_SUFFIXES = {
    ".rscmd": "is in the closed format of ROMES. Export it as ASCII (CSV) there.",
    ".trp": "is in the closed format of TEMS. Export it as text there.",
    ".sqz": "is in the closed format of QualiPoc. Export it as CSV there.",
    ".drm": "is in the closed format of XCAL. Export it as CSV there.",
}
_CLOSED_STARTS = {
    b"NMFS": "is in Nemo's closed binary format. Export it as CSV from Nemo Outdoor or "
    "Nemo Analyze.",
    b"SQLite format 3": f"is an SQLite database, not a table of text. {_AS_CSV}",
    b"PAR1": f"is a Parquet file, not a table of text. {_AS_CSV}",
    b"MATLAB 5.0": f"is a MATLAB file, not a table of text. {_AS_CSV}",
}
_DOCUMENTS = {
    rb"\s*%PDF-": "a PDF document",
    rb"\x89PNG|\xff\xd8\xff|GIF8[79]a|.{4}ftyphei|RIFF.{4}WEBP": "a picture",
    rb"II[*+]\0|MM\0[*+]": "a TIFF picture or raster",
    rb".{4}ftyp": "a video",
    rb"\0\0\x27\x0a": "a shapefile",
    rb"\x03.[\x01-\x0c][\x01-\x1f].{8}\0\0": "a shapefile's table (dBASE)",
    rb"\{\\rtf": "a text document",
    rb"\x7fELF|MZ\x90\0": "a program",
}
_ZIPPED_DOCUMENTS = {
    "a Word document": {"word/document.xml"},
    "a PowerPoint presentation": {"ppt/presentation.xml"},
    "an evidence bundle, which `borderfield verify` checks": {"manifest.json", "case/case.toml"},
}
_MARKUP = {
    rb'\s*\{(?=.*"type"\s*:\s*"Feature)': "GeoJSON",
    rb'\s*(\{\s*["}]|\[\s*([][{"]|[-\d.]+\s*,))': "JSON",
    rb"\s*(<\?xml[^>]*>\s*)?(?i:<!doctype html|<html)": "a web page (HTML)",
    rb"\s*<(\?xml|!--|\w+(:\w+)?(\s+[\w:]+=|>\s*<))": "XML",
    rb"(#[^\n]*\n|\s)*format *= *\d": "a case or agreement file",
    rb".{0,2000}\nHORIZONTAL\s+\d+\s*\n": "an antenna pattern",
}


class ForeignFileError(InputError):
    """A file of another kind. One that `may_hold_levels` is never passed over as mere litter."""

    def __init__(self, message: str, *, may_hold_levels: bool) -> None:
        super().__init__(message)
        self.may_hold_levels = may_hold_levels


def is_something_else(name: str, what: str) -> ForeignFileError:
    return ForeignFileError(
        f"{name}: is {what}, and no log or table. Check that it is the right file.",
        may_hold_levels=False,
    )


def binary_file(name: str) -> ForeignFileError:
    return ForeignFileError(
        f"{name}: is binary, not text. Export it as CSV from the tool that made it "
        "(for a ROMES .rscmd file, with the ASCII export of ROMES).",
        may_hold_levels=True,
    )


def refuse_closed_format(name: str) -> None:
    """By its name alone, as some of them are zip files."""
    for suffix, cause in _CLOSED_SUFFIXES.items():
        if name.lower().endswith(suffix):
            raise ForeignFileError(f"{name}: {cause}", may_hold_levels=True)


def refuse_known_binary(raw: bytes, name: str) -> None:
    for start, cause in _CLOSED_STARTS.items():
        if raw.startswith(start):
            raise ForeignFileError(f"{name}: {cause}", may_hold_levels=True)
    for pattern, what in _DOCUMENTS.items():
        if re.match(pattern, raw[:64], re.DOTALL):
            raise is_something_else(name, what)


def refuse_zipped_document(members: Collection[str], name: str) -> None:
    for what, marks in _ZIPPED_DOCUMENTS.items():
        if marks.issubset(members):
            raise is_something_else(name, what)


def refuse_markup(data: bytes, name: str) -> None:
    """For text that has been decoded."""
    head = data[:_HEAD_BYTES]
    for pattern, what in _MARKUP.items():
        if not re.match(pattern, head, re.DOTALL):
            continue
        if what in ("GeoJSON", "JSON", "XML") and LEVEL_WORDS.search(head):
            raise ForeignFileError(
                f"{name}: is {what}, which is not read. {_AS_CSV}", may_hold_levels=True
            )
        raise is_something_else(name, what)
