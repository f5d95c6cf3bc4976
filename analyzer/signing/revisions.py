"""Where a PDF's revisions and signatures lie in its bytes.

A signer leaves the file as it is and appends a revision (ISO 32000-1, 7.5.6). The signature covers
all bytes up to the end of that revision, but for the gap in which it stands itself (12.8.1).
"""

import re
from typing import NamedTuple

_RANGE = re.compile(rb"/ByteRange\s*+\[\s*+0\s++(\d{1,12})\s++(\d{1,12})\s++(\d{1,12})\s*+\]")
_END = re.compile(rb"startxref\s++0*+[1-9]\d*+\s++%%EOF(?:\r\n|\r|\n)?")
"""A linearised file has a false end near its start, with the offset 0."""


class SignedRange(NamedTuple):
    end: int
    gap_start: int
    gap_end: int


def is_pdf(content: bytes) -> bool:
    return content.startswith(b"%PDF-")


def claims_a_signature(content: bytes) -> bool:
    """Either mark is enough, so that one damaged byte does not make a signed PDF unsigned."""
    return bool(re.search(rb"/ByteRange\s*\[|/SubFilter\s*/(?:ETSI|adbe\.pkcs7\.det)", content))


def signed_ranges(content: bytes) -> list[SignedRange]:
    """The oldest first."""
    found = {tuple(map(int, numbers)) for numbers in _RANGE.findall(content)}
    return sorted(SignedRange(resume + length, stop, resume) for stop, resume, length in found)


def before_signing(content: bytes) -> bytes | None:
    """The last revision before the first signature, if the file keeps one."""
    first = min((x.gap_start for x in signed_ranges(content)), default=0)
    ends = [found.end() for found in _END.finditer(content, 0, first)]
    return content[: ends[-1]] if ends else None
