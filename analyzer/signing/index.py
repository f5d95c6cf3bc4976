"""A PDF's index of objects: its cross-reference sections (ISO 32000-1, 7.5.4).

Some viewers ignore generations, and most repair a file from the objects that they find in it. What
is appended must give all of them the objects that were compared.
"""

import io
import re
from collections import Counter

from pyhanko.pdf_utils.generic import Reference, StreamObject
from pyhanko.pdf_utils.reader import PdfFileReader
from pyhanko.pdf_utils.xref import XRefSectionData

from analyzer.signing.objects import entry
from analyzer.signing.signature import AdditionError

LOOSE_DATA = "data is appended that belongs to no signature"
_GAP = rb"(?:[\0\s]|%[^\r\n]{0,200}+)"
_OBJECT = re.compile(rb"(?<!\d)\d++%s++\d++%s*+obj" % (_GAP, _GAP))
_SPACE = re.compile(rb"\s*")


def read(content: bytes) -> PdfFileReader:
    """Strict on objects, but not on the index, where Poppler gives unused ones a generation."""
    reader = PdfFileReader(io.BytesIO(content), strict=False)
    reader.strict = True
    return reader


def check_index(reader: PdfFileReader, content: bytes, start: int) -> set[int]:
    """Check the sections after `start`, and give the numbers of the objects that they delete."""
    known: dict[int, tuple[int, int]] = {}
    offsets: set[int] = set()
    deleted: set[int] = set()
    sections = 0
    for revision in range(reader.total_revisions):
        place = reader.xrefs.get_xref_container_info(revision)
        section = reader.xrefs.get_xref_data(revision)
        listed = _generations_and_offsets(section)
        if place.start_location >= start:
            if section.hybrid or not all(_follows(x, known.get(n, x)) for n, x in listed.items()):
                raise AdditionError("objects are indexed so that viewers read them differently")
            if _hides_packed_objects(reader, section, revision, start):
                raise AdditionError(LOOSE_DATA)
            sections += 1
            offsets |= {place.declared_startxref, *(offset for _, offset in listed.values())}
            deleted |= set(section.freed)
        known |= listed
    indexed = {found.end() for x in offsets if (found := _SPACE.match(content, x))}
    hidden = any(found.start() not in indexed for found in _OBJECT.finditer(content, start))
    trailers = max(content.count(b"/Root", start), content.count(b"startxref", start))
    if hidden or trailers > sections or not content.rstrip(b"\0\r\n ").endswith(b"%%EOF"):
        raise AdditionError(LOOSE_DATA)
    return deleted


def _generations_and_offsets(section: XRefSectionData) -> dict[int, tuple[int, int]]:
    """By object number. An object that is packed in a stream lies where that does."""
    plain = section.standard_xrefs
    packed = {n: plain.get(x.obj_stream_id, (0, 0)) for n, x in section.xrefs_in_objstm.items()}
    return packed | plain


def _follows(later: tuple[int, int], earlier: tuple[int, int]) -> bool:
    return later[0] == earlier[0] and later[1] >= earlier[1]


def _hides_packed_objects(
    reader: PdfFileReader, section: XRefSectionData, revision: int, start: int
) -> bool:
    indexed = Counter(x.obj_stream_id for x in section.xrefs_in_objstm.values())
    for number, (generation, offset) in section.standard_xrefs.items():
        if offset >= start:
            found = reader.get_object(Reference(number, generation, reader), revision)
            is_pack = isinstance(found, StreamObject) and entry(found, "/Type") == "/ObjStm"
            if is_pack and entry(found, "/N") != indexed[number]:
                return True
    return False
