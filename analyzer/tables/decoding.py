"""Bytes in any encoding, to UTF-8 whose lines end in a line feed."""

import codecs
import re
from dataclasses import dataclass, field

import pyarrow as pa

from analyzer.tables.foreign import binary_file, refuse_known_binary

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_DECLARED = re.compile(rb"""\s*<\?xml[^>]*encoding=["']([\w-]+)""")
_CONTROL = re.compile(rb"[\x01-\x08\x0e-\x19\x1c-\x1f]")
_SENTENCE = rb"\$[A-Z]{5},[\w.,-]{0,200}\*[0-9A-F]{2}(?:[ \t,;]+-\d[ -#%-~\t]{0,200})?"
"""With any level that a logger has written after it."""
_WESTERN = set("åäöæøüßéèêáàâíóôúñçšžÅÄÖÆØÜÉÁŠŽ°ºµ²±´§©–—‘’“”€\xa0")
_CODE_PAGES = ["cp1252", "cp1250", "cp1251", "cp1253", "cp1254", "cp1257", "cp850", "mac_roman"]
_CODE_PAGES += ["cp932", "cp949", "gb18030"]


@dataclass
class Text:
    """A file's content. It stays bytes, as a large log would not fit in memory as `str`."""

    name: str
    data: bytes
    code_page: str | None = None
    """The encoding, where it had to be guessed."""
    warnings: list[str] = field(default_factory=list)
    used: set[str] = field(default_factory=set)
    """The options that reading it has needed."""


def decode(raw: bytes, name: str) -> Text:
    code_page = None
    refuse_known_binary(raw, name)
    if wide := _wide_encoding(raw):
        raw = raw.decode(wide, errors="replace").encode()
    raw = raw.removeprefix(codecs.BOM_UTF8)
    if len(_CONTROL.findall(raw[:4096])) > 8 + len(raw[:4096]) // 50:
        if len(re.findall(_SENTENCE, raw[:16384])) > 1:  # a GPS receiver mixes them with its own
            warning = f"{name}: only the NMEA sentences among its binary data were read."
            return Text(name, b"\n".join(re.findall(_SENTENCE, raw)), warnings=[warning])
        raise binary_file(name)
    if not raw.isascii():
        if not _is_utf8(raw):
            raw, code_page = from_code_page(raw)
        raw = raw.replace(codecs.BOM_UTF8, b"")  # of files joined end to end
    raw = raw.replace(b"\0", b"").removesuffix(b"\x1a")
    head = raw[:65536].removesuffix(b"\r")
    if head.count(b"\r") != head.count(b"\r\n"):  # Windows' own line ends are left: no copy is made
        raw = raw.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    return Text(name, raw, code_page)


def _wide_encoding(raw: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if raw.startswith(mark):
            return encoding
    even, odd = raw[:2000:2], raw[1:2000:2]
    for zeros, letters, encoding in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if zeros.count(0) > 0.8 * len(zeros) and letters.count(0) < 0.2 * len(letters):
            return encoding
    return None


def _is_utf8(raw: bytes) -> bool:
    try:
        pa.array([raw], pa.large_binary()).cast(pa.large_string())
    except pa.ArrowInvalid:
        return False
    return True


def from_code_page(raw: bytes) -> tuple[bytes, str | None]:
    """Text that is not UTF-8 as UTF-8, and its code page if that had to be guessed."""
    sample = b"\n".join([line for line in raw[:4_000_000].splitlines() if not line.isascii()][:200])
    as_utf8 = sample.decode(errors="replace")
    broken = as_utf8.count("\ufffd")
    if sum(not c.isascii() for c in as_utf8) > 2 * broken:  # UTF-8 with a few damaged bytes
        return raw.decode(errors="replace").encode(), None
    if declared := _DECLARED.match(raw):
        encoding = declared[1].decode().lower()
        if re.fullmatch(r"iso-8859-[1-9]|iso-8859-1[0356]|windows-125\d", encoding):
            return raw.decode(encoding, errors="replace").encode(), None
    encoding = _guess_code_page(sample)
    return raw.decode(encoding, errors="replace").encode(), encoding


def _guess_code_page(sample: bytes) -> str:
    # Statistics mislead on a few Nordic place names, so the likeliest code page is tried first.
    if {c for c in sample.decode("cp1252", errors="replace") if not c.isascii()} <= _WESTERN:
        return "cp1252"
    import charset_normalizer

    best = charset_normalizer.from_bytes(sample, cp_isolation=_CODE_PAGES).best()
    return best.encoding if best else "cp1252"
