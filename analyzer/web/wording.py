"""The analysis speaks of files and keys. The desk's users know pages and fields."""

import os
import re
from collections.abc import Callable
from pathlib import Path

from django.conf import settings

from analyzer import cures
from analyzer.case.method import Method
from analyzer.case.propagation import Propagation

DRIVE_WORDS = {
    "antenna_height_m": ("Antenna height", "Above the ground. The agreement fixes the height."),
    "antenna_gain_dbi": ("Antenna gain", "Give the gain or the antenna factor, not both."),
    "antenna_factor_db_m": ("Antenna factor", ""),
    "cable_loss_db": ("Cable loss", ""),
    "calibration_date": ("Calibrated on", ""),
    "uncertainty_db": ("Expanded uncertainty", "At 95 %, of the whole measuring chain."),
    "noise_floor_dbm": (
        "Noise floor",
        "The weakest RSRP that it reports, or the band power that it logs with no signal.",
    ),
    "noise_floor_dbuv_m": ("Noise floor", "The same, for a meter that logs field strength."),
    "subcarrier_spacing_khz": ("Subcarrier spacing", "Of NR, 15 or 30, if the log does not say."),
    "timezone": ("Time zone of the logger's clock", "Such as Europe/Oslo, or UTC."),
    "date": ("Date on which the log starts", ""),
    "clock_offset_s": ("Clock correction", "Added to the log's times to give true time."),
    "frequency_mhz": ("Frequency that was measured", ""),
    "bandwidth_mhz": ("Bandwidth that was measured", ""),
    "source": ("Source of band power", "A station's id, or a party's code."),
    "date_order": ("Order of the dates", ""),
    "quantity": ("What the levels are", ""),
    "level_unit": ("Unit of the levels", "-dBm is dBm with the minus sign left out."),
    "level_offset_db": ("Offset to dBm", "Of a sweep. Find it by feeding in a known level."),
    "crs": ("Coordinate system", "For projected coordinates, such as EPSG:25833."),
    "track_timezone": ("Time zone of the track", "If its times have none."),
    "track_gap_s": ("Longest step in the track", "No position is taken across a longer one."),
    "part": ("Sheet or zipped file to read", ""),
}
"""The label and the hint of a drive's key, where its name will not do."""

_LABELS = {key: label for key, (label, _) in DRIVE_WORDS.items()} | {
    key: info.title
    for key, info in (Method.model_fields | Propagation.model_fields).items()
    if info.title
}
_KEYS = "|".join(key for key in _LABELS if "_" in key or key in ("n0", "timezone"))
_KEY = re.compile(rf"(?<!\S)({_KEYS})(?=[,.]?(?:\s|$))")
_SPELT_AS_IN_A_FILE = re.compile(r"^(stations|agreement/|border/|sea/|calibration/)|\bcolumns?\b")
"""A line on a table or an agreement means a name in that file, which no field can change."""

_PLACES: dict[str, str | Callable[[re.Match[str]], str]] = {
    r"(?<!\S)case\.toml: (\w)(?=\w*[ ,])": lambda match: match[1].upper(),
    r"(?<!\S)case\.toml: (propagation\.(land_cover|clutter|sea): )?": "",
    r'^Drive \d+ \("(.*?)"\)': r"The drive “\1”",
    r"^(?:data/)?borders/([a-z]{2}-[a-z]{2})\.geojson:": r"The built-in border \1",
    r"^stations-with-register\.csv: (?=has |lists )": "The station list ",
    r"^stations-with-register\.csv: ": "In the station list: ",
}
"""A message begins with a place in the case folder, which the desk's users never see."""


def for_the_page(message: object) -> str:
    """A message of the analysis, with no path of the server, and a cure that a form offers."""
    return "\n".join(map(_reworded, _without_paths(str(message)).splitlines()))


def _reworded(line: str) -> str:
    line = cures.reworded(line, "desk")
    for pattern, words in _PLACES.items():
        line = re.sub(pattern, words, line)
    if _SPELT_AS_IN_A_FILE.search(line):
        return line
    return _KEY.sub(lambda match: f"“{_LABELS[match[1]]}”", line)


def _without_paths(text: str) -> str:
    workspace = re.escape(f"{settings.DATA.scratch}{os.sep}") + r"\w+"
    text = re.sub(workspace + r"[/\\]", "", text)
    text = re.sub(workspace, "the case", text)
    package = Path(__file__).resolve().parents[1]
    for root in (settings.DATA.root, package):
        text = text.replace(f"{root}{os.sep}", "")
    return text
