"""Kilometre marks: the chainage by which findings are named."""

from dataclasses import replace

import numpy as np

from analyzer.arrays import Floats
from analyzer.case.case import Case
from analyzer.geometry.earth import bearing_deg
from analyzer.geometry.line import Line
from analyzer.maps import symbols
from analyzer.maps.extent import holds, round_step
from analyzer.maps.layer import Bounds, Feature, Layer
from analyzer.words import line_name

_LEAST_APART = 42  # points
_LEAST_STEP_M = 50


def kilometre_marks(
    case: Case, party: str, lines_km: list[float], bounds: Bounds, metres_per_point: float
) -> Layer:
    """Along each line that is judged. A label stands on the side away from `party`'s roads."""
    step_m = round_step(max(_LEAST_APART * metres_per_point, _LEAST_STEP_M))
    limits, marks, names = case.limit_lines[party], [], []
    for line_km in lines_km:
        if not (line := limits.line_at(party, line_km)):
            continue
        at_m = _chainages_m(line, step_m)
        at_m = at_m[holds(bounds, np.column_stack(line.position(at_m)[::-1]))]
        course_deg = bearing_deg(
            *line.position(at_m - step_m / 8), *line.position(at_m + step_m / 8)
        )
        away_deg = (course_deg + 90 * limits.sign(party)).round() % 360
        name = line_name(line_km, case.agreement.line)
        names += [name] * bool(len(at_m))
        for metres, lat, lon, away in zip(at_m, *line.position(at_m), away_deg, strict=True):
            km = f"km {metres / 1000:.7g}"
            marks.append(
                Feature(np.array([[lon, lat]]), km, (f"{km} of {name}",), bearing_deg=float(away))
            )
    return Layer(replace(symbols.KILOMETRE, words=f"Kilometre of {' or '.join(names)}"), marks)


def _chainages_m(line: Line, step_m: float) -> Floats:
    """None lies in the gap between two parts."""
    at_m = np.arange(0, line.length_m, step_m)
    low_m, high_m = line.part_ranges_m[line.part_at(at_m)].T
    return at_m[(at_m >= low_m) & (at_m < high_m)]
