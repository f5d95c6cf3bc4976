"""What a revision adds to a PDF, beyond a signature.

All that can be reached from the catalogue is compared, before and after. What signing programs are
known to write is let through by name; anything else is a change. pyHanko's own analysis is not
used, as it starts only after the first signature, and lets a signature's box cover the page.
"""

from typing import Any

from analyzer.signing.boxes import misplaced, rectangle, stays_inside
from analyzer.signing.comparison import Comparison
from analyzer.signing.index import LOOSE_DATA, check_index, read
from analyzer.signing.objects import entry, inherited, items, leaves, lineage
from analyzer.signing.revisions import SignedRange
from analyzer.signing.signature import AdditionError

_FORM_KEYS = {"/Fields", "/SigFlags"}
_FORM_STYLE_KEYS = {"/DA", "/DR", "/Q", "/NeedAppearances"}
_FIELD_KEYS = {
    "/AP", "/AS", "/Border", "/BS", "/C", "/Contents", "/DA", "/DR", "/F", "/Ff", "/FT", "/H",
    "/Kids", "/Lock", "/M", "/MK", "/NM", "/P", "/Parent", "/Q", "/Rect", "/StructParent",
    "/Subtype", "/SV", "/T", "/TM", "/TU", "/Type", "/V",
}  # fmt: skip
_DESCRIPTION = ("/Title", "/Author", "/Subject", "/Keywords")


def check_additions(before: bytes, after: bytes, signature: SignedRange | None) -> list[int]:
    """Raise `AdditionError` unless `after` only appends this signature, or else validation data.

    Gives the numbers of the pages on which the signature has a box.
    """
    old, new = read(before), read(after)
    comparison = Comparison(check_index(new, after, len(before)))
    old_pages, new_pages = list(leaves(old.root["/Pages"])), list(leaves(new.root["/Pages"]))
    if len(old_pages) != len(new_pages):
        raise AdditionError("pages are added or removed")
    comparison.take_as_same(old_pages, new_pages)
    placed, boxed = [], []
    for index, (old_page, new_page) in enumerate(zip(old_pages, new_pages, strict=True)):
        place = f"page {index + 1}"
        if not comparison.same_entries(old_page, new_page):
            raise AdditionError(f"{place} is changed")
        annotations = items(new_page, "/Annots")
        added = comparison.added(items(old_page, "/Annots"), annotations)
        if added is None:
            raise AdditionError(f"an annotation on {place} is changed or removed")
        if not all(x.get("/Subtype") == "/Widget" and _holds(x, signature) for x in added):
            raise AdditionError(f"an annotation is added to {place}")
        if not all(map(stays_inside, added)):
            raise AdditionError(f"the signature's box on {place} can draw outside its frame")
        if boxes := [box for x in added if not (box := rectangle(x)).is_empty]:
            others = [x for x in annotations if not any(x is y for y in added)]
            covered = any(box.overlaps(rectangle(x)) for x in others for box in boxes)
            if fault := "covers an annotation" if covered else misplaced(boxes, before, index):
                raise AdditionError(f"the signature's box on {place} {fault}")
            boxed.append(index + 1)
        placed += added
    _check_form(old.root, new.root, comparison, signature, placed)
    if not comparison.same(old.root, new.root):
        raise AdditionError("the document's settings, scripts, attachments or outline are changed")
    old_info, new_info = (entry(x.trailer_view, "/Info", {}) for x in (old, new))
    if any(entry(old_info, key, "") != entry(new_info, key, "") for key in _DESCRIPTION):
        raise AdditionError("the document's title or description is changed")
    if not signature and comparison.same(entry(old.root, "/DSS"), entry(new.root, "/DSS")):
        raise AdditionError(LOOSE_DATA)
    return boxed


def _check_form(
    old_root: Any,
    new_root: Any,
    comparison: Comparison,
    signature: SignedRange | None,
    placed: list[Any],
) -> None:
    old, new = entry(old_root, "/AcroForm", {}), entry(new_root, "/AcroForm", {})
    old_fields = list(leaves(*items(old, "/Fields")))
    added = comparison.added(old_fields, list(leaves(*items(new, "/Fields"))))
    free = _FORM_KEYS
    if all(inherited(x, "/FT") == "/Sig" for x in old_fields):  # no text is drawn in that style
        free = free | _FORM_STYLE_KEYS
    if (
        added is None
        or not all(_holds(x, signature) for x in added)
        or not all(rectangle(x).is_empty or any(x is y for y in placed) for x in added)
        or not all(comparison.same(entry(old, x), entry(new, x)) for x in {*old, *new} - free)
    ):
        raise AdditionError("a form is added or changed")
    if signature and not added:
        raise AdditionError("the signature is left out of the document's fields")


def _holds(field: Any, signature: SignedRange | None) -> bool:
    """Whether it is this signature's field, with no action and nothing else of its own."""
    if signature is None or inherited(field, "/FT") != "/Sig":
        return False
    numbers = [0, signature.gap_start, signature.gap_end, signature.end - signature.gap_end]
    plain = all(set(x) <= _FIELD_KEYS for x in lineage(field))
    return plain and items(inherited(field, "/V") or {}, "/ByteRange") == numbers
