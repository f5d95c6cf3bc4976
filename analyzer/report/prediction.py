"""What the report and the desk show of a prediction: its figures, and the path behind it."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from analyzer.arrays import Floats, runs
from analyzer.case.case import Case
from analyzer.compared import Comparison, Profile, Term
from analyzer.report import figures
from analyzer.report.wording import Wording
from analyzer.words import cell_name, place

GROUPS = (("In the gravest segment", 3), ("Over all segments", 3))
"""Over the `headings`: each group's name, and how many of them it takes."""
DISTANCE_AXIS, HEIGHT_AXIS = "Distance from the station, km", "Height, m"


def headings(case: Case) -> list[str]:
    return [
        "Measured",
        f"Predicted, {case.agreement.time_percent:g} %",
        "Predicted, 50 %",
        "Measured less predicted, dB",
        "Spread, dB",
        "Reduction needed, dB",
    ]


def in_figures(one: Comparison, case: Case) -> list[str]:
    """Under the `headings`."""
    return [
        figures.median(one.measured_dbuv_m) if one.pairs else figures.DASH,
        _range(one.predicted_10_dbuv_m, one.predicted_10_cluttered_dbuv_m),
        _range(one.predicted_50_dbuv_m, one.predicted_50_cluttered_dbuv_m),
        _range(one.difference_db, one.difference_cluttered_db, sign="+"),
        figures.number(one.spread_db),
        _reduction(one, case),
    ]


def _range(bare: float | None, built_up: float | None, sign: str = "") -> str:
    ends = [bare] if built_up is None else [bare, built_up]
    return " to ".join(dict.fromkeys(figures.number(end, sign=sign) for end in ends))


def _reduction(comparison: Comparison, case: Case) -> str:
    if comparison.station.country != case.neighbour:
        return "domestic"
    if comparison.reduction_db:
        return figures.number(math.ceil(comparison.reduction_db * 10 - 1e-9) / 10)
    if not comparison.heard:
        return "not heard" if comparison.pairs else figures.DASH
    return "none" if comparison.within else "not known"


def title(comparison: Comparison) -> str:
    return f"{comparison.station.id}: {cell_name(comparison)}"


def term_value(term: Term) -> str:
    return figures.number(term.value, 1 + (term.unit == "km"))


def caption(comparison: Comparison, words: Wording, line: str) -> str:
    """Under the profile."""
    sentences = [words("prediction.profile_note", place=place(comparison, line))]
    if comparison.predicted_50_cluttered_dbuv_m is not None:
        sentences.append(words("prediction.bare_end"))
    if comparison.profile.smooth_earth:
        sentences.append(words("prediction.smooth_earth"))
    return " ".join(sentences)


class Trace(NamedTuple):
    """One entry of the profile's legend, and the lines that it stands for: km, and m."""

    label: str
    lines: list[tuple[Floats, Floats]]


@dataclass(frozen=True)
class Section:
    """A path seen from the side. A mast stands from the ground to each end of the ray."""

    traces: dict[str, Trace]
    """`ground`, `sea`, `clutter`, `ray` and `fresnel`, as far as the path has them."""
    length_km: float
    low_m: float
    high_m: float
    """What must be in view. The Fresnel zone may reach below it."""


def section(profile: Profile) -> Section:
    km, ground_m = profile.distance_km, profile.ground_m
    tops_m = ground_m + profile.clutter_m
    under_ray_m = np.interp(km, profile.ray_km, profile.ray_m) - profile.fresnel_m
    pieces = zip(*runs(profile.sea), strict=True)
    waters = [slice(first, first + count) for first, count in pieces if profile.sea[first]]
    ray = "Ray, over the horizon" if profile.trans_horizon else "Ray, in sight"
    traces = {
        "ground": Trace("Smooth earth" if profile.smooth_earth else "Terrain", [(km, ground_m)]),
        "sea": Trace("Sea", [(km[water], ground_m[water]) for water in waters]),
        "clutter": Trace("Clutter", [(km, tops_m)] if profile.clutter_m.any() else []),
        "ray": Trace(ray, [(profile.ray_km, profile.ray_m)]),
        "fresnel": Trace("First Fresnel zone, lower edge", [(km, under_ray_m)]),
    }
    return Section(
        {kind: trace for kind, trace in traces.items() if trace.lines},
        float(km[-1]),
        float(ground_m.min()),
        float(max(tops_m.max(), profile.ray_m.max())),
    )
