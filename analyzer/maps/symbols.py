"""Every symbol of the map: its colour, its size, its words in the legend, and what it lies on."""

from dataclasses import replace

from analyzer.maps.layer import Symbol

LAND = "#fbfaf6"
"""The ground under everything, and the halo round a label."""
_INK, _GREY, _WHITE, _RED, _NAVY = "#1b1f24", "#565e68", "#ffffff", "#9c1c22", "#18365c"

NEITHER = Symbol(
    "neither",
    "Neither party's, near the border",
    "area",
    10,
    "#9aa1a9",
    edge="#9aa1a9",
    opacity=0.35,
)
SEA = Symbol("sea", "Sea", "area", 11, "#cfe0ee", edge="#86a6c0")

TRACK = Symbol("track", "Track or path", "line", 20, "#b9ad98", 0.4, dash=(1.6, 1.2))
ROAD = Symbol("road", "Road", "line", 21, "#c0b7a6", 0.6, label_size=5.8, label_colour="#6b6252")
MAIN_ROAD = replace(
    ROAD, key="main_road", words="Main road", order=22, colour="#a3957a", size=1.3, label_rank=1
)

INNER_LINE = Symbol("inner_line", "", "line", 30, _GREY, 0.7, dash=(3, 2))
COAST = Symbol("coast", "Coast, where the limits begin", "line", 47, _INK, 0.6)
BORDER = Symbol("border", "Border", "line", 48, _INK, 0.9, dash=(5, 1.6, 1, 1.6))

MARKED = Symbol("marked", "", "line", 39, "#ffd84d", 16)
"""Under the segments that a page is about."""
_SEGMENTS = "Segments, by their medians"
VERDICTS = {
    key: Symbol(key, words, "line", order, colour, size, edge, group=_SEGMENTS)
    for order, (key, words, colour, size, edge) in enumerate(
        [
            ("insufficient", "Insufficient", "#bcc2c9", 1.8, ""),
            ("within", "Within the limit", "#62b2c6", 2.6, ""),
            ("other", "Exceeded, no ground for complaint", _WHITE, 2.8, "#4d3a7d"),
            ("exceeded_once", "Exceeded once", "#bd6800", 3.8, ""),
            ("supports", "Supports the complaint", _RED, 5.5, ""),
        ],
        start=40,
    )
}
"""From the mildest to the gravest, which is the widest and the darkest."""
COVER = {
    key: Symbol(key, words, "line", order, colour, size, group="Segments, by their occasions")
    for order, (key, words, colour, size) in enumerate(
        [
            ("none", "Does not count", "#b4bac2", 2.2),
            ("some", "Needs another occasion", "#e69500", 3.4),
            ("enough", "Enough occasions", "#0f6b62", 4.6),
        ],
        start=40,
    )
}
FINDING = Symbol(
    "finding",
    "Median over the limit: supports the complaint",
    "line",
    33,
    "#fbe3e0",
    12,
    edge=_RED,
    has_flat_ends=True,
)
"""The supporting segments where readings are drawn on them: a band, with the readings inside."""
TASK = Symbol(
    "task", "To be driven", "line", 75, "#1b4f8a", 3, label_size=8, label_colour=_NAVY, edge=_WHITE
)

_READINGS = "Single readings"
SET_ASIDE = Symbol("set_aside", "Set aside", "dots", 50, "#8d939b", 0.7, group=_READINGS)
USED = Symbol("used", "Used", "dots", 51, _NAVY, 0.9, group=_READINGS)
"""Where no cell is chosen."""
STANDING = Symbol(
    "standing", "Standing: no vote", "dots", 51, _GREY, 1.2, shape="square", group=_READINGS
)
NOT_DETECTED = Symbol(
    "not_detected", "Not detected", "dots", 52, "", 1.5, _GREY, shape="cross", group=_READINGS
)
NO_LIMIT = Symbol(
    "no_limit", "No limit applies", "dots", 53, _WHITE, 1.6, _GREY, shape="square", group=_READINGS
)

LEVEL_EDGES_DB = (-10, 0, 10, 20)
"""Against the limit. A level on an edge belongs to the class under it."""
LEVELS = tuple(
    Symbol(key, words, "dots", order, colour, size, edge, shape=shape, group=_READINGS)  # type: ignore[arg-type]
    for order, (key, words, colour, size, edge, shape) in enumerate(
        [
            ("under_10", "10 dB or more under the limit", "#f2f8fc", 1.7, "#4a7396", "circle"),
            ("under_0", "0 to 10 dB under", "#9ccff0", 1.9, "#4a7396", "circle"),
            ("over_0", "0 to 10 dB over", "#df7512", 2.7, _WHITE, "diamond"),
            ("over_10", "10 to 20 dB over", "#b3202c", 2.9, _WHITE, "diamond"),
            ("over_20", "More than 20 dB over", "#2b0b3f", 3.1, _WHITE, "diamond"),
        ],
        start=54,
    )
)
"""The higher, the darker and the larger; the shape changes at the limit."""
CORES = {
    level: replace(
        level,
        key=f"core_{level.key}",
        words="A dot is a median. Its core: the highest reading, if over the limit",
        order=LEVELS[-1].order + 1,
        size=0.85,
        edge="",
    )
    for level in LEVELS[LEVEL_EDGES_DB.index(0) + 1 :]
}
"""For each level over the limit, its mark in a dot whose median is lower."""
CROWDED_NOTE = (
    "This view has more than can be drawn, and some of it is left out. Zoom in to see all."
)
LEVELS_NOTE = "A single reading over the limit is no exceedance: only a segment's median is judged."

KILOMETRE = Symbol(
    "kilometre",
    "Kilometre of the line",
    "marker",
    60,
    _WHITE,
    1.4,
    _INK,
    label_size=6.5,
    label_colour=_INK,
    label_rank=5,
    is_optional=True,
)
ABREAST = replace(KILOMETRE, key="abreast", colour=_INK, size=1, edge="")
"""Beside a road, where the line itself is out of view."""
PLACE = Symbol(
    "place",
    "",
    "marker",
    61,
    _GREY,
    1.9,
    _WHITE,
    shape="square",
    label_size=7,
    label_colour="#3a4048",
    label_rank=3,
    is_optional=True,
)
NAMED_PLACE = replace(
    PLACE, key="named_place", label_rank=10, is_optional=False, is_always_named=True
)
NAMED_ROAD = replace(
    MAIN_ROAD,
    key="named_road",
    words="",
    colour="",
    size=FINDING.size + 1,
    label_size=6.5,
    label_colour="#4a4336",
    label_rank=9,
    is_always_named=True,
)
"""These two are what a finding is named by. The road is only a label, clear of the finding."""
COUNTRY = Symbol(
    "country",
    "",
    "name",
    62,
    "",
    label_size=10,
    label_colour=_GREY,
    label_rank=4,
    is_label_bold=True,
)

SECTOR = Symbol(
    "sector", "Sector: azimuth and beam width", "sector", 70, _GREY, 13, _GREY, opacity=0.15
)
ACCUSED_SECTOR = replace(
    SECTOR, key="accused_sector", order=71, colour=_RED, size=24, edge=_RED, opacity=0.25
)
STATION = Symbol(
    "station",
    "Station",
    "marker",
    80,
    _WHITE,
    3.2,
    _INK,
    shape="triangle",
    label_size=7,
    label_colour=_INK,
    label_rank=6,
    is_label_bold=True,
)
ACCUSED = replace(
    STATION,
    key="accused",
    words="Interfering station",
    order=81,
    colour=_RED,
    size=4.2,
    edge=_WHITE,
    label_colour=_RED,
    label_rank=8,
    is_always_named=True,
)

ASKED_FOR = replace(
    STATION, key="asked_for", colour=_NAVY, size=3.6, edge=_WHITE, label_colour=_NAVY
)
PEAK = Symbol("peak", "Its highest field", "dots", 79, _RED, 2.2, _WHITE)
PATH = Symbol("path", "", "line", 69, "#7d8794", 0.4)
"""These three are a request's."""

BEARING = Symbol(
    "bearing",
    "",
    "line",
    38,
    _GREY,
    0.6,
    dash=(1, 1.6),
    label_size=6.5,
    label_colour=_INK,
    label_rank=7,
    is_always_named=True,
)
"""From a finding to its station."""
DETAIL = Symbol("detail", "Frame of the detail", "line", 90, _INK, 0.9)
