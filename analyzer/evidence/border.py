"""A bundle's border: against the sender's GIS file, and against the recipient's own."""

from pathlib import Path

from analyzer.case.border_file import read_border
from analyzer.case.case import Case
from analyzer.case.gis.ogr import NoGisExtraError
from analyzer.case.tracing.comparing import apart_m, roughly_m, runs_against
from analyzer.evidence.manifest import Manifest, Source
from analyzer.geometry.border import Border
from analyzer.words import length

REDRAWN = (".shp", ".gpkg", ".zip")
"""Files that may need the extra `gis`. A bundled case reads their line as plain GeoJSON."""

_SAME_M = 0.01
_SAME_FILE_M = 2.0
"""Another release of PROJ may take another way from a national datum to WGS 84."""


def is_redrawn(source: Source) -> bool:
    """Whether it is the border's file, or a companion, and is only kept beside the case."""
    return source.role == "border" and source.original not in (None, source.used)


def against_original(case: Case, path: Path) -> bool | None:
    """Whether the case's line is the one that this file gives; None if it cannot be read here."""
    terms = case.agreement
    try:
        original = read_border(
            path, terms.parties, left=case.settings.border_left, names=terms.countries
        )
    except NoGisExtraError:
        return None
    return is_same(case.frontier, original, _SAME_FILE_M)


def unchecked_note(contents: Manifest) -> list[str]:
    """Where this installation cannot hold the line against its original."""
    from importlib.util import find_spec

    return [
        f"The line in {source.used} is NOT CHECKED against the sender's {source.name}, which may "
        'need the extra `gis`: pip install "borderfield[gis]". The findings rest on that line.'
        for source in contents.inputs
        if is_redrawn(source) and source.used and not find_spec("pyogrio")
    ]


def is_same(one: Border, other: Border, within_m: float = _SAME_M) -> bool:
    """The same ground and the same sides, whichever way and in whatever order they are drawn."""
    return apart_m(one.line, other.line) <= within_m and not _is_swapped(one, other)


def comparison(theirs: Border, ours: Border | None, whose: str, name: str = "") -> dict[str, bool]:
    """A note, and whether it tells of a difference."""
    if ours is None:
        return {"The border is the sender's own: compare it with yours.": True}
    which = f"{whose} one{f' ({name})' * bool(name)}"
    if is_same(theirs, ours):
        return {f"The border equals {which}.": False}
    farthest_m = abs(ours.line.locate(theirs.line.lat, theirs.line.lon).left_m).max()
    how = f"It lies up to {length(farthest_m)} from it."
    if farthest_m <= _SAME_M:
        how = "It is only a part of it."
    if _is_swapped(theirs, ours):
        how = "Its SIDES ARE SWAPPED."
    return {f"The border DIFFERS from {which}: compare it with yours. {how}": True}


def _is_swapped(one: Border, other: Border) -> bool:
    same_left = one.left == other.left or one.right == other.right
    return runs_against(one.line, other.line, same_left, roughly_m(one.line)) is not None
