"""The relief and the base map of one view, as an image."""

import io

from PIL import Image

from analyzer.case.case import Case
from analyzer.maps.backdrop import backdrop
from analyzer.web.maps.scale import CRS, Window

MOST_BYTES = 1_000_000
MEDIA_TYPE = "image/webp"


def picture(case: Case, window: Window) -> tuple[bytes, tuple[str, ...]]:
    """The image and its credits. Both are empty where the case has nothing to show there."""
    found = backdrop(case, CRS, window.extent, *window.size_px)
    if found is None:
        return b"", ()
    image = Image.fromarray(found.rgba)
    while len(packed := _packed(image)) > MOST_BYTES:
        image = image.reduce(2)
    return packed, found.credits


def _packed(image: Image.Image) -> bytes:
    image.save(file := io.BytesIO(), "WEBP", quality=85, method=0)
    return file.getvalue()
