"""The advice that depends on where its reader works, with each of its wordings side by side.

The analysis words a cure for a case file. Its sentences are joined, stored and passed between
processes as plain text, so another medium finds the cure by that wording, and puts in its own.
"""

import re
from dataclasses import dataclass
from functools import cached_property
from string import Formatter
from typing import Literal

Medium = Literal["desk", "python", "answer"]
"""`answer` is the command, which has a station list and no case file."""

CURES: list["Cure"] = []


@dataclass(frozen=True)
class Cure:
    in_a_file: str
    desk: str | None = None
    python: str | None = None
    answer: str | None = None

    def __post_init__(self) -> None:
        CURES.append(self)

    def __call__(self, **values: object) -> str:
        return self.in_a_file.format(**values)

    @cached_property
    def pattern(self) -> re.Pattern[str]:
        pieces = Formatter().parse(self.in_a_file)
        return re.compile(
            "".join(re.escape(x) + (f"(?P<{name}>.+?)" if name else "") for x, name, *_ in pieces)
        )

    def reworded(self, text: str, medium: Medium) -> str:
        own = getattr(self, medium)
        if own is None:
            return text
        return self.pattern.sub(lambda found: own.format(**found.groupdict()), text)


def reworded(text: str, medium: Medium) -> str:
    for cure in CURES:
        text = cure.reworded(text, medium)
    return text


# The case and its agreement

NO_PARTY = Cure("complainant = {code} is no party", desk="{code} is no party")
STATE_THE_REGIME = Cure(
    "the key synchronised is missing. The limit depends on it. Write synchronised = true if the "
    "networks of both sides are synchronised or downlink-only, else synchronised = false.",
    desk="The agreement has both regimes. Choose one.",
)
NO_SUCH_REGIME = Cure(
    "no limit for synchronised = {value}. Correct that key, or add the limit.",
    desk="no limit for that regime. Choose the other, or add the limit.",
)
NAME_THE_SYSTEM = Cure(
    'Name their system in case.toml, as in stations_crs = "EPSG:...".',
    desk="Name their system under “More about the stations”.",
    answer="Name their system with --stations-crs EPSG:...",
)
CHECK_THE_CHANGE = Cure("Check changed under [reply]:", desk="Check the date of the change:")

# The border and the sea

GIVE_A_BORDER = Cure(
    'Add border = "line.geojson". A built-in one goes by its name, which `borderfield borders` '
    "lists.",
    desk="Give its file under “Border”. Or choose a built-in one there.",
)
NAME_THEIR_BORDER = Cure(
    "Name their border: see `borderfield borders`.", desk="Choose their border."
)
STATE_THE_LEFT = Cure(
    'Write border_left = "{one}" or "{other}" in the case,',
    desk="Say so under “On the left of its line”,",
)
LEFT_DIFFERS = Cure(
    'but the case has border_left = "{party}". Correct the one that is wrong.',
    desk="but “On the left of its line” says {party}. Leave that to the file, or correct the file.",
)
STATED_LEFT = Cure("the case's border_left", desk="the set-up's “On the left of its line”")
GIVE_THE_SEA = Cure(
    'Under [propagation], give polygons of the sea as sea = "sea.geojson".',
    desk="Give polygons of the sea under “Land cover and sea”.",
)
REMOVE_THE_SEA = Cure("or remove sea from [propagation].", desk="or do without it.")
THE_SEA = Cure("sea in [propagation]", desk="“Sea” under Set-up")

# The prediction

ADD_TERRAIN = Cure(
    "Add the files to terrain in the case, or download them with: borderfield terrain fetch",
    desk="Upload the tiles under Set-up.",
)
GIVE_REFRACTIVITY = Cure(
    "Under [propagation], give delta_n and n0, or the ITU's maps.",
    desk="Under Set-up, Propagation, give ΔN and N0, or the ITU's two maps.",
)
REMOVE_THE_COVER = Cure(
    "Remove clutter, clutter_m and land_cover from [propagation],",
    desk="Remove the clutter and the land cover under Set-up,",
)
GIVE_CLASS_HEIGHTS = Cure(
    "under [propagation], as in land_cover_m = {{ 1 = 0, 2 = 15 }}.",
    desk="under Set-up, “Land cover and sea”, as in 1 = 0, 2 = 15.",
)
NAME_AS_LAND_COVER = Cure("Name it under land_cover.", desk="Upload it as “Land cover”.")
IN_PROPAGATION = Cure("in [propagation]", desk="under Set-up, Propagation")

# The drives and the method

SET_IN_METHOD = Cure(
    "set {key} = {value} under [method]", desk="set {key} to {value} under Set-up, Method"
)
ADD_TO_THE_DRIVE = Cure(
    "Add {key} = {value} to this drive in case.toml (for inspect: {flag}).",
    desk="Set {key} to {value} in the log's settings.",
    python="Give {key}={value} to read_log, or to the drive in the case.",
)
SCREEN_THEM = Cure(
    "; a screening (--screening) shows such drives, but cannot support a complaint.",
    desk=".",
    python="; screening=True shows such drives, but cannot support a complaint.",
)
JUDGE_THE_LATER = Cure(
    "; if the station has changed, judge the later readings alone (--since).",
    desk=", or exclude the drives from before a change.",
    python="; if the station has changed, judge the later readings alone (since=).",
)
VERIFY_UNLIMITED = Cure(
    "If you trust its sender and can spare the time and memory, verify it with --unlimited.",
    desk="If you trust its sender, have it checked on the command line, with --unlimited.",
)
