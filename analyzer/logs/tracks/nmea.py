"""NMEA 0183 logs of a GPS receiver."""

import datetime
import re
from collections.abc import Iterator
from contextlib import suppress
from typing import Any, NamedTuple

from analyzer.logs.tracks.points import Points
from analyzer.tables.decoding import Text
from analyzer.tables.header import check_line_length, lines_from

STAMP = re.compile(
    r"(20\d\d)[-/.](\d\d)[-/.](\d\d)[T ,;_\t]+(\d\d):(\d\d)[\d:.]*(?:Z|[-+]\d\d:\d\d)?"
    r"|(?<![\d.])(1\d{9})(?:\d{3}|\.\d+)?(?![\d.])"
)
"""The time that a logger writes beside a sentence: year first, or in seconds since 1970."""

_ANY_SENTENCE = re.compile(rb"\$(G[PNLABQ]|BD)[A-Z]{3},")
_SENTENCE = re.compile(r"\$[A-Z]{2}(?:RMC|GGA|ZDA),[^$*\s;]{0,200}(\*[0-9A-Fa-f]{2})?")
_CHECKSUM = re.compile(rb"\*[0-9A-Fa-f]{2}")
_MALFORMED = (ValueError, TypeError, AttributeError, OverflowError)


class Fix(NamedTuple):
    line: int
    kind: str
    time: str
    lat: float | None
    lon: float | None
    """Both are None where the sentence says that there is no fix."""


def is_nmea(text: Text) -> bool:
    lines = [line for line in text.data[:16384].splitlines() if line.strip() and line[:1] != b"#"]
    return 4 * sum(_ANY_SENTENCE.search(line[:60]) is not None for line in lines) > len(lines)


def read_nmea(text: Text) -> Points:
    """The fixes in RMC sentences, which carry their date; in a log without any, those in GGA."""
    found = {"RMC": Points(), "GGA": Points()}
    pieces = {"RMC": 0, "GGA": 0}
    for fix in each_fix(text):
        if fix.lat is None or fix.lon is None:
            pieces[fix.kind] += 1
        else:
            found[fix.kind].add(fix.line, fix.time, fix.lat, fix.lon, pieces[fix.kind])
    return found["RMC"] if found["RMC"].line else found["GGA"]


def each_fix(text: Text) -> Iterator[Fix]:
    """A GGA sentence has no date. It takes that of the last sentence with one, or of the first."""
    check_line_length(text)
    sentences = list(_sentences(text))
    dated = [_moment(sentence) for _, sentence, _ in sentences]
    if not any(dated):
        dated = [_stamp(line) for _, _, line in sentences]
    announced = next(filter(None, dated), None)
    for (number, sentence, _), moment in zip(sentences, dated, strict=True):
        announced = moment or announced
        if sentence.sentence_type != "ZDA":
            with suppress(*_MALFORMED):  # though its checksum is right
                yield _fix(number, sentence, announced)


def _sentences(text: Text) -> Iterator[tuple[int, Any, str]]:
    import pynmea2

    has_checksums = _CHECKSUM.search(text.data) is not None
    damaged = []
    for number, (_, line) in enumerate(lines_from(text.data, 0), 1):
        for match in () if line.startswith("#") else _SENTENCE.finditer(line):
            try:
                yield number, pynmea2.parse(match[0].strip(), check=has_checksums), line
            except pynmea2.ParseError:
                damaged.append(number)
    if damaged:
        text.warnings.append(
            f"{text.name}, line {damaged[0]}: the sentence is cut off or its checksum is wrong. "
            f"Such sentences were left out, {len(damaged):,} in all."
        )


def _fix(line: int, sentence: Any, announced: datetime.datetime | None) -> Fix:
    kind = sentence.sentence_type
    if not _is_fix(sentence):
        return Fix(line, kind, "", None, None)
    if kind == "RMC":
        time = datetime.datetime.combine(sentence.datestamp, sentence.timestamp).isoformat()
    elif announced is None:
        time = sentence.timestamp.isoformat()
    else:
        moment = datetime.datetime.combine(announced.date(), sentence.timestamp)
        days = round((announced - moment) / datetime.timedelta(days=1))  # midnight may lie between
        time = (moment + datetime.timedelta(days)).isoformat()
    return Fix(line, kind, time, sentence.latitude, sentence.longitude)


def _is_fix(sentence: Any) -> bool:
    """A measured position: not void, estimated by dead reckoning, typed in or simulated."""
    if not (sentence.lat and sentence.lon and sentence.lat_dir and sentence.lon_dir):
        return False
    if sentence.sentence_type == "GGA":
        return sentence.gps_qual in range(1, 6)
    return sentence.status == "A" and "".join(sentence.data[11:12]) not in ("N", "E", "M", "S")


def _moment(sentence: Any) -> datetime.datetime | None:
    """Of a sentence that has a date. An RMC without a fix may have any."""
    with suppress(*_MALFORMED):
        if sentence.sentence_type == "ZDA" or (
            sentence.sentence_type == "RMC" and _is_fix(sentence)
        ):
            return datetime.datetime.combine(sentence.datestamp, sentence.timestamp)
    return None


def _stamp(line: str) -> datetime.datetime | None:
    """Its zone is not known, but it is within half a day of UTC, which tells the date."""
    with suppress(*_MALFORMED):
        if match := STAMP.search(line):
            if match[6]:
                return datetime.datetime.fromtimestamp(int(match[6]), datetime.UTC)
            year, month, day, hour, minute = map(int, match.groups()[:5])
            return datetime.datetime(year, month, day, hour, minute, tzinfo=datetime.UTC)
    return None
