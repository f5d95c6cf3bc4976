"""The order in which a case's set-up is shown."""

from analyzer.case.method import Method
from analyzer.case.propagation import Propagation
from analyzer.web.pages.forms.base import Group
from analyzer.web.pages.forms.case_attachments import ROLES

FIGURES = [
    key
    for key, info in Propagation.model_fields.items()
    if info.title and key not in (*ROLES, "land_cover_m")
]
"""The keys of `[propagation]` that are plain values."""


def layout(takes_file: bool) -> list[Group]:
    return [
        Group("", ("title", "direction", "regime", "blocks", "made_up", "closed")),
        *[Group("An agreement from a file", ("agreement", "complainant"), folded=True)]
        * takes_file,
        Group("Border", ("border_name", "border", "border_left")),
        Group("Stations and ground", ("stations", "terrain")),
        Group("Maps", ("roads", "base_map"), "No verdict rests on these."),
        Group("", ("remove",)),
        Group(
            "More about the stations", ("pattern", "pattern_folder", "stations_crs"), folded=True
        ),
        Group(
            "Land cover and sea",
            ("land_cover", "land_cover_m", "clutter", "sea"),
            "With neither land cover nor clutter, a prediction runs from bare ground to built-up.",
            folded=True,
        ),
        Group(
            "Propagation",
            (*FIGURES, "delta_n_map", "n0_map"),
            "An empty field takes the default.",
            folded=True,
        ),
        Group(
            "Method",
            list(Method.model_fields),
            "An empty field takes the default. The report prints every value.",
            folded=True,
        ),
    ]
