"""A signature's visible box may stand only on blank paper, and be only so large."""

import threading
from collections.abc import Sequence
from ctypes import c_int
from typing import Any, NamedTuple

from pyhanko.pdf_utils.generic import StreamObject

from analyzer.signing.objects import entry, items, resolved

MOST_OF_A_PAGE = 0.1
_PIXELS = 1700
"""Along the page's longer side: two a point for A4."""
_WHITE = 250
_FLOATING = 0b11000
"""The flags NoZoom and NoRotate, which let a box leave its place (ISO 32000-1, table 165)."""
_WIDEST_BORDER = 3
_ONE_AT_A_TIME = threading.Lock()
"""PDFium is not safe in threads."""


class Box(NamedTuple):
    """In the page's own coordinates."""

    left: float
    bottom: float
    right: float
    top: float

    @classmethod
    def of(cls, corners: Sequence[float]) -> "Box":
        x1, y1, x2, y2 = map(float, corners)
        return cls(min(x1, x2), min(y1, y2), max(x1, x2), max(y1, y2))

    @property
    def is_empty(self) -> bool:
        return self.left == self.right or self.bottom == self.top

    def overlaps(self, other: "Box") -> bool:
        wide = min(self.right, other.right) - max(self.left, other.left)
        high = min(self.top, other.top) - max(self.bottom, other.bottom)
        return wide > 0 and high > 0


def rectangle(annotation: Any) -> Box:
    return Box.of(items(annotation, "/Rect") or (0, 0, 0, 0))


def stays_inside(widget: Any) -> bool:
    """Whether no viewer draws it outside its rectangle."""
    borders = [entry(entry(widget, "/BS", {}), "/W", 1), *items(widget, "/Border")[2:3]]
    floats = not rectangle(widget).is_empty and entry(widget, "/F", 0) & _FLOATING
    looks = map(resolved, entry(widget, "/AP", {}).values())
    return not floats and max(borders) <= _WIDEST_BORDER and all(map(_is_clipped, looks))


def misplaced(boxes: Sequence[Box], pdf: bytes, page_index: int) -> str | None:
    """What is wrong with these boxes on a page of the PDF as it was without them."""
    import pypdfium2

    with _ONE_AT_A_TIME:
        document = pypdfium2.PdfDocument(pdf)
        try:
            page = document[page_index]
            pixels = page.render(scale=_PIXELS / max(page.get_size())).to_numpy()[..., :3].copy()
            height, width = pixels.shape[:2]

            def pixel(x: float, y: float) -> tuple[int, int]:
                column, row = c_int(), c_int()
                pypdfium2.raw.FPDF_PageToDevice(page.raw, 0, 0, width, height, 0, x, y, column, row)
                return max(column.value, 0), max(row.value, 0)

            corners = [(*pixel(x.left, x.top), *pixel(x.right, x.bottom)) for x in boxes]
        finally:
            document.close()
    under = [
        pixels[min(y1, y2) : max(y1, y2) + 1, min(x1, x2) : max(x1, x2) + 1]
        for x1, y1, x2, y2 in corners
    ]
    if any((part < _WHITE).any() for part in under):
        return "covers text or a drawing"
    if sum(part.size for part in under) > MOST_OF_A_PAGE * pixels.size:
        return "takes more than a tenth of the page"
    return None


def _is_clipped(look: Any) -> bool:
    """An appearance is cut off at its BBox, unless it has none or undoes the cut with a Q."""
    if not isinstance(look, StreamObject) or len(items(look, "/BBox")) != 4:
        return False
    if Box.of(items(look, "/BBox")).is_empty:
        return not _operators(look)
    waiting, seen = [look], set()
    while waiting:
        form, depth = waiting.pop(), 0
        seen.add(id(form))
        for operator in _operators(form):
            depth += (operator == b"q") - (operator == b"Q")
            if depth < 0:
                return False
        inner = map(resolved, entry(entry(form, "/Resources", {}), "/XObject", {}).values())
        waiting += [x for x in inner if x.get("/Subtype") == "/Form" and id(x) not in seen]
    return True


def _operators(form: StreamObject) -> list[bytes]:
    from pypdf.generic import ContentStream, DecodedStreamObject

    stream = DecodedStreamObject()
    stream.set_data(form.data)
    return [operator for _, operator in ContentStream(stream, None).operations]
