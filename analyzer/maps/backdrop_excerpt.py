"""The backdrops of a report's maps, as a bundle carries them: one GeoTIFF with a page for each.

They are kept as they were drawn. So a bundle holds no more of a base map than its report shows,
and gives the very same report again, though it has terrain along the paths alone.
"""

import hashlib
from collections.abc import Mapping
from pathlib import Path

import numpy as np
from PIL import Image
from pydantic import BaseModel, Field, TypeAdapter, ValidationError

from analyzer.errors import InputError
from analyzer.ground.base_map.geotiff import GeoTiff
from analyzer.ground.base_map.picture import Frame, Picture, plain_credit
from analyzer.maps.backdrop_drawn import Backdrop

TAG = "borderfield_backdrops"
MOST_PAGES = 200


class _Entry(BaseModel):
    frame: str
    page: int | None = Field(None, ge=1, le=MOST_PAGES)
    """None where nothing was drawn."""
    credits: list[str] = Field(default_factory=list, max_length=5)
    has_base_map: bool = False
    has_relief: bool = False


_INDEX = TypeAdapter(list[_Entry])


def write_backdrops(drawn: Mapping[Frame, Backdrop | None], path: Path) -> list[str] | None:
    """The widest first. Gives their credits; or None, and writes no file, if none was drawn."""
    by_width = sorted(drawn, key=lambda frame: frame.extent[0] - frame.extent[2])
    pages = [(frame, x) for frame in by_width if (x := drawn[frame])][:MOST_PAGES]
    if not pages:
        return None
    index = [_Entry(frame=_key(frame), page=None) for frame in by_width if not drawn[frame]]
    index += [
        _Entry(
            frame=_key(frame),
            page=page,
            credits=list(x.credits),
            has_base_map=x.has_base_map,
            has_relief=x.has_relief,
        )
        for page, (frame, x) in enumerate(pages, 1)
    ]
    credits = list(dict.fromkeys(credit for _, x in pages for credit in x.credits))
    path.parent.mkdir(parents=True, exist_ok=True)
    for number, (frame, x) in enumerate(pages):
        tags = {"TIFFTAG_COPYRIGHT": ". ".join(x.credits)} if x.credits else {}
        tags |= {} if number else {TAG: _INDEX.dump_json(index).decode()}
        Picture(x.rgba, frame.crs, frame.transform).write(path, tags, as_further_page=number > 0)
    return credits


def read_backdrop(file: GeoTiff, frame: Frame) -> Backdrop | None:
    """That which was drawn for this very frame; for any other, all that lie in it."""
    try:
        index = _INDEX.validate_json(file.tags[TAG])[: 2 * MOST_PAGES]
    except ValidationError as error:
        raise InputError(f"{file.path}: is damaged. Ask the sender for it again.") from error
    if same := next((x for x in index if x.frame == _key(frame)), None):
        if not same.page:
            return None
        rgba = GeoTiff(file.path, same.page).whole(frame.height_px, frame.width_px)
        return _backdrop(Image.fromarray(rgba), [same])

    sheet, shown = Image.new("RGBA", (frame.width_px, frame.height_px)), []
    for page, entry in {x.page: x for x in index if x.page}.items():
        if picture := GeoTiff(file.path, page).read(frame):
            # Relief is a veil, which must replace that of a wider page, and not darken it.
            covered = Picture(np.full_like(picture.rgba, 255), picture.crs, picture.transform)
            within = Image.fromarray(covered.warped(frame)[..., 3])
            sheet.paste(Image.fromarray(picture.warped(frame)), mask=within)
            shown.append(entry)
    return _backdrop(sheet, shown) if sheet.getbbox() else None


def _backdrop(image: Image.Image, entries: list[_Entry]) -> Backdrop:
    credits = dict.fromkeys(plain_credit(x, 400) for entry in entries for x in entry.credits)
    has_base_map = any(x.has_base_map for x in entries)
    return Backdrop(
        np.array(image), tuple(credits), has_base_map, any(x.has_relief for x in entries)
    )


def _key(frame: Frame) -> str:
    figures = [*map(float, frame.extent), frame.width_px, frame.height_px]
    return hashlib.sha256(f"{frame.crs}{figures}".encode()).hexdigest()[:16]
