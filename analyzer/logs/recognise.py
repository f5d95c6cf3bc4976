"""What a file is, told from its contents before any of it is read as a log."""

import re
from collections.abc import Callable, Iterable
from enum import Enum
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np

from analyzer.errors import InputError
from analyzer.logs.contents import Contents
from analyzer.logs.dialect import CELL_COLUMNS, ROW_COLUMNS
from analyzer.logs.formats import nemo_nmf, nmea_levels, sweep
from analyzer.logs.formats.plain import QUANTITY_NAMES
from analyzer.logs.layout import log_header, role_of
from analyzer.logs.options import LogOptions
from analyzer.logs.tracks.nmea import is_nmea
from analyzer.logs.tracks.xml import has_root
from analyzer.memo import once
from analyzer.tables.containers import read_parts
from analyzer.tables.decoding import Text
from analyzer.tables.foreign import ForeignFileError, is_something_else, refuse_markup
from analyzer.tables.header import Header
from analyzer.tables.names import Column, key_of
from analyzer.tables.units import FIELD_UNITS, MHZ_PER, POWER_UNITS


class Kind(Enum):
    """A zip or a workbook is of the first kind that any of its parts is."""

    LOG = "log"
    UNKNOWN = "numbers that may be a log's, in a layout that is not known"
    CLOSED = "measurements that cannot be read or used"
    TRACK = "track"
    STATIONS = "station list"
    OTHER = "no measurement"


class Nature(NamedTuple):
    kind: Kind
    refusal: InputError | None = None
    """Why it is no log, unless reading it has to show that."""


_OF_A_STATION = re.compile("(?:max)?ei?rp|azimuth?|.*tilt|antennaheight")
_OF_A_RADIO = re.compile("rsr[pq]|rssi|rxlev|dbm|arfcn|pci|freq|signal|level|field|power|cell")
_OF_A_TRACK = re.compile(
    "^ele|elev|alt|height|bearing|course|heading|direction|dop|sat|speed|veloc|dist|time|dgps"
    "|acc|temp|slope|climb|pace|heart|cadence|index|seg|track|point|^(?:id|no|nr|num|.)$"
)
_NEVER_A_LEVEL = re.compile("batt|geoid|sealevel")
_AS_LOW_AS_DBM = -40
_RANGE = re.compile(r"([\d.]{1,12}) ?([kM]?Hz) ?(?:-|–|to|\.\.+) ?([\d.]+) ?([MG]Hz)")
_BROADBAND_NAME = re.compile("broadband|MonitEM", re.IGNORECASE)
_FIELD_UNIT = re.compile("V/m|W/c?m|A/m")
_SELECTIVE = re.compile(r"\d ?MHz|RBW")


def file_nature(path: Path, name: str, options: LogOptions) -> Nature:
    """From its head alone, so it is quick for any size. Only a zip or a workbook is read whole."""
    tell = partial(_file_nature, path, name, options)

    def restored(kind: str) -> Nature:
        return Nature(Kind[kind]) if kind else tell()

    sources = name, path, options.for_reading()
    return once(name, "nature", sources, tell, restored, lambda x: "" if x.refusal else x.kind.name)


def _file_nature(path: Path, name: str, options: LogOptions) -> Nature:
    try:
        parts = read_parts(path, name, heads=True)
    except InputError as error:
        return _refused(error)
    return leading(part_nature(load, options) for _, load in parts)


def leading(natures: Iterable[Nature]) -> Nature:
    """That of a whole, from those of its parts."""
    return min(natures, key=lambda nature: list(Kind).index(nature.kind))


def is_track(path: Path, name: str = "") -> bool:
    """Whether a file, packed or not, holds a track and nothing that may be a measurement."""
    return file_nature(path, name or path.name, LogOptions()).kind is Kind.TRACK


def part_nature(load: Callable[[], Text], options: LogOptions) -> Nature:
    try:
        return text_nature(load(), options)
    except InputError as error:
        return _refused(error)


def text_nature(text: Text, options: LogOptions) -> Nature:
    track = Nature(
        Kind.TRACK,
        InputError(f"{text.name}: is a track, and holds no levels. Give it as the track of a log."),
    )
    if has_root(text, "gpx") or has_root(text, "kml"):
        return track
    if nemo_nmf.is_nmf(text) or sweep.is_sweep(text):
        return Nature(Kind.LOG)
    if is_nmea(text):
        return _broadband(text, []) or (Nature(Kind.LOG) if nmea_levels.has_levels(text) else track)
    try:
        refuse_markup(text.data, text.name)
    except ForeignFileError as error:
        return _refused(error)
    header = log_header(text, options)
    roles = _roles(header.columns, options) if header else set()
    if header is None or not roles:
        return _without_known_names(text)
    if probe := _broadband(text, header.columns):
        return probe
    if "time" in roles and not roles.isdisjoint(("level", *QUANTITY_NAMES)):
        return Nature(Kind.LOG)
    if any(_OF_A_STATION.fullmatch(c.key) for c in header.columns) and roles & set(CELL_COLUMNS):
        cause = f"{text.name}: is a station list, and no log. Give it as the stations of the case."
        return Nature(Kind.STATIONS, InputError(cause))
    is_placed = {"lat", "lon"} <= roles or {"easting", "northing"} <= roles
    if "time" in roles and is_placed and not _may_hold_levels(text, header):
        return track
    return Nature(Kind.UNKNOWN)


def _refused(error: InputError) -> Nature:
    if not isinstance(error, ForeignFileError):
        return Nature(Kind.UNKNOWN, error)
    return Nature(Kind.CLOSED if error.may_hold_levels else Kind.OTHER, error)


def _roles(columns: list[Column], options: LogOptions) -> set[str]:
    keys = {key_of(c.name) for c in columns}
    named = {r for r, name in options.columns.items() if key_of(name) in keys or name[:1] == "#"}
    return named | {role for c in columns if (role := role_of(c.key))}


def _without_known_names(text: Text) -> Nature:
    head = text.data[:65536]
    digits = len(re.findall(rb"\d", head))
    if head.strip() and 5 * digits < len(re.findall(rb"[A-Za-z]", head)):
        return _refused(is_something_else(text.name, "plain text"))
    return Nature(Kind.UNKNOWN)


def _may_hold_levels(text: Text, header: Header) -> bool:
    """A table of times and positions is a track only if no other column could be a level.

    A name that recalls a track's does not outweigh a radio's word in it, or values like dBm.
    """
    contents = Contents(text, header)
    for column in header.columns:
        if role_of(column.key) in ROW_COLUMNS:
            continue
        if column.unit in (*FIELD_UNITS, *POWER_UNITS):
            return True
        if _NEVER_A_LEVEL.search(column.key) and "rsr" not in column.key:
            continue
        if _OF_A_RADIO.search(column.key):
            return True
        numbers = contents.numbers(column, "level")
        is_in_range = numbers.size and np.median(abs(numbers)) < 200
        if is_in_range and (
            np.median(numbers) <= _AS_LOW_AS_DBM or not _OF_A_TRACK.search(column.key)
        ):
            return True
    return False


def _broadband(text: Text, columns: list[Column]) -> Nature | None:
    """A probe that gives one field strength for all frequencies, by what its preamble says."""
    head = "\n".join(text.data[:8192].decode(errors="replace").splitlines()[:60])
    if not _FIELD_UNIT.search(head):
        return None
    wide = [x for x in _RANGE.finditer(head) if _is_wide(x)]
    if not (wide or _BROADBAND_NAME.search(head)):
        return None
    has_channel = any(role_of(c.key) in ("frequency_mhz", "arfcn") for c in columns)
    if has_channel or _SELECTIVE.search(_RANGE.sub("", head)):
        return None
    span = f" ({wide[0][0]})" if wide else ""
    cause = (
        f"{text.name}: is from a broadband probe{span}, which sums all transmitters and so cannot "
        "show one band. Measure with a scanner or a selective meter."
    )
    return Nature(Kind.CLOSED, InputError(cause))


def _is_wide(span: re.Match[str]) -> bool:
    try:
        low_mhz, high_mhz = float(span[1]) * MHZ_PER[span[2]], float(span[3]) * MHZ_PER[span[4]]
    except ValueError:
        return False
    return low_mhz <= 10 and high_mhz >= 1000
