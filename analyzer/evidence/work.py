"""How much work a stranger's bundle may ask for. It is told before any of that work is done."""

import glob
import os
from collections import Counter
from collections.abc import Iterator, Sized
from pathlib import Path

from analyzer import cures
from analyzer.case.agreement import Agreement, built_in_agreements
from analyzer.case.calibration import CALIBRATION_KEYS
from analyzer.case.case import Case, CaseFile
from analyzer.case.folder import CaseFolder
from analyzer.errors import InputError
from analyzer.evidence import manifest
from analyzer.schema import read_settings
from analyzer.tables.containers import unpacked_bytes

MAX_DRIVES = 500
MAX_LOGS = 3_000
MAX_REPEATS = 50
"""Readings of a log beyond its first, as when each sheet of a workbook is a drive."""
MAX_PAIRS = 100_000
"""Of a log and a track that it is tried against."""
MAX_WILDCARDS = 20
MAX_LIMITS = 200
MAX_LINES = 8
MAX_BLOCKS = 100
MAX_RANGES = 2_000
"""Of PCIs, and MCCs."""
MAX_STATIONS = 20_000
MAX_STATIONS_A_PCI = 200
MAX_RECORDS = 200
MAX_PATTERNS = 500
MAX_TABLE_BYTES = 5_000_000
"""A station list, or the calibration tables together."""
MAX_TERRAIN_FILES = 2_000
LEAST_RANGE_M = 10

_BASE_S, _S_A_MEGABYTE = 180, 20
_BASE_BYTES, _BYTES_A_BYTE = 1_500_000_000, 150

Excess = tuple[str, float, float]
"""What is counted, how many there are, and the limit."""


class TooMuchWorkError(InputError):
    def __init__(self, bundle: Path, cause: str) -> None:
        super().__init__(f"{bundle}: is refused, as {cause}. {cures.VERIFY_UNLIMITED()}")
        self.cause = cause


def allowance(bundle: Path) -> tuple[float, float]:
    """The seconds and the bytes of memory for what no count foresees. Both grow with its size."""
    size_bytes = bundle.stat().st_size if os.path.isfile(bundle) else 0  # noqa: PTH113
    return _BASE_S + _S_A_MEGABYTE * size_bytes / 1e6, _BASE_BYTES + _BYTES_A_BYTE * size_bytes


def check_before_loading(root: Path, bundle: Path, most_bytes: int) -> None:
    """`most_bytes` is what the bundle may unpack to. It also bounds what is read as logs."""
    path = root / manifest.CASE
    folder = CaseFolder(path.parent, confined=True)
    settings = read_settings(path, CaseFile)
    _refuse(bundle, _in_the_case(settings, folder))
    if settings.agreement not in built_in_agreements():
        place = f"{path}: agreement"
        agreement = read_settings(folder.file(settings.agreement, place), Agreement)
        if agreement.complaint.min_range_m < LEAST_RANGE_M:
            raise TooMuchWorkError(bundle, f"its segments are under {LEAST_RANGE_M} m long")
        _refuse(bundle, _in_the_agreement(agreement))
    _refuse(bundle, _in_the_files(settings, folder, most_bytes))


def check_stations(case: Case, bundle: Path) -> None:
    alike = Counter((x.pci, x.technology) for x in case.stations if x.pci is not None)
    records = (len(x.coordination) for x in case.stations)
    counts = [
        ("stations", len(case.stations), MAX_STATIONS),
        ("stations with one PCI", max(alike.values(), default=0), MAX_STATIONS_A_PCI),
        ("coordination records of one station", max(records, default=0), MAX_RECORDS),
        ("antenna patterns", len({x.pattern_file for x in case.stations}), MAX_PATTERNS),
    ]
    _refuse(bundle, iter(counts))


def _refuse(bundle: Path, counts: Iterator[Excess]) -> None:
    for what, count, most in counts:
        if count > most:
            cause = f"it asks for too much work: {count:,} {what}, where the limit is {most:,}"
            raise TooMuchWorkError(bundle, cause)


def _in_the_case(settings: CaseFile, folder: CaseFolder) -> Iterator[Excess]:
    yield "drives", len(settings.drives), MAX_DRIVES
    yield "blocks", len(settings.blocks), MAX_BLOCKS
    yield "logs", sum(len(drive.files) for drive in settings.drives), MAX_LOGS
    yield "tracks", sum(len(drive.track) for drive in settings.drives), MAX_PAIRS
    ground = [*settings.terrain, *settings.propagation.clutter, *settings.propagation.land_cover]
    yield "terrain files", len(ground), MAX_TERRAIN_FILES
    yield "terrain files that are no GeoTIFF", sum(not x.endswith(".tif") for x in ground), 0
    names = [*ground, *(x for drive in settings.drives for x in (*drive.files, *drive.track))]
    patterns = [x for x in names if glob.has_magic(x) and not os.path.isfile(folder.root / x)]  # noqa: PTH113
    yield (
        "wildcards",
        sum(x.count("*") + x.count("[") + 4 * x.count("**") for x in patterns),
        MAX_WILDCARDS,
    )


def _in_the_agreement(agreement: Agreement) -> Iterator[Excess]:
    yield "limits", len(agreement.limits), MAX_LIMITS
    yield "lines", len({limit.distance_km for limit in agreement.limits}), MAX_LINES
    lists: list[Sized] = [
        *agreement.mcc.values(),
        *(x for sets in agreement.pci.values() for x in sets.values()),
    ]
    yield "MCCs and ranges of PCIs", sum(map(len, lists)), MAX_RANGES


def _in_the_files(settings: CaseFile, folder: CaseFolder, most_bytes: int) -> Iterator[Excess]:
    def found(names: list[str]) -> list[Path]:
        return [
            path for name in names for path in folder.matches(name, str(folder.root / "case.toml"))
        ]

    logs: Counter[Path] = Counter()
    tracks: Counter[Path] = Counter()
    tables: Counter[Path] = Counter()
    pairs = 0
    for drive in settings.drives:
        own_logs, own_tracks = found(drive.files), found(drive.track)
        logs.update(own_logs)
        tracks.update(own_tracks)
        tables.update(
            found([x for key in CALIBRATION_KEYS if isinstance(x := getattr(drive, key), str)])
        )
        pairs += len(own_logs) * len(own_tracks)
    yield "logs", logs.total(), MAX_LOGS
    yield "readings of a log that is read already", logs.total() - len(logs), MAX_REPEATS
    yield "pairs of a log and a track", pairs, MAX_PAIRS
    stations = Counter(found([settings.stations] if settings.stations else []))
    yield from _bytes("bytes of stations", stations, MAX_TABLE_BYTES)
    yield from _bytes("bytes of calibration tables", tables, MAX_TABLE_BYTES)
    yield from _bytes("bytes or more of logs and tracks", logs + tracks, most_bytes)


def _bytes(what: str, readings: Counter[Path], most_bytes: int) -> Iterator[Excess]:
    """Unpacked, and counted each time that they are read."""
    total = 0
    for path, times in readings.items():
        total += times * unpacked_bytes(path, most_bytes - total)
        yield what, total, most_bytes
