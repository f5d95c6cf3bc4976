"""Kilometre marks: the chainage by which findings are named."""

from dataclasses import replace

import numpy as np
import pandas as pd
import shapely

from analyzer.arrays import Floats
from analyzer.case.case import Case
from analyzer.findings import Findings
from analyzer.geometry.earth import bearing_deg
from analyzer.geometry.line import Line
from analyzer.maps import symbols
from analyzer.maps.extent import bounds_of, holds, metres_per_degree, round_step
from analyzer.maps.layer import Bounds, Feature, Layer
from analyzer.words import line_name

_LEAST_APART = 34  # points
_LEAST_STEP_M = 50
_ASIDE = 9  # points: clear of a finding's band
_FINE_DEG, _JUMP_M = 0.00003, 20


def kilometre_marks(
    case: Case, party: str, lines_km: list[float], bounds: Bounds, metres_per_point: float
) -> Layer:
    """Along each line that is judged. A label stands on the side away from `party`'s roads."""
    step_m = _step_m(metres_per_point)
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
        names.append(name)
        for metres, lat, lon, away in zip(at_m, *line.position(at_m), away_deg, strict=True):
            km = _km(metres)
            marks.append(
                Feature(np.array([[lon, lat]]), km, (f"{km} of {name}",), bearing_deg=float(away))
            )
    return Layer(replace(symbols.KILOMETRE, words=f"Kilometre of {' or '.join(names)}"), marks)


def abreast_marks(
    findings: Findings, rows: pd.DataFrame, bounds: Bounds, metres_per_point: float
) -> Layer:
    """Beside the road of some findings of one line, where it is abreast of a round chainage.

    There are none where the line itself is in view.
    """
    case, step_m = findings.case, _step_m(metres_per_point)
    line_km = rows["line_km"].iloc[0]
    line = case.border.line_at(case.complainant, line_km)
    assert line
    ends = line.position(rows[["start_m", "end_m"]].to_numpy().ravel())
    is_in_view = holds(bounds, np.column_stack(ends[::-1])).mean() > 0.9
    marks = {}
    for path in [] if is_in_view else findings.paths(rows):
        lon, lat = shapely.get_coordinates(shapely.LineString(path).segmentize(_FINE_DEG)).T
        chainage_m = line.locate(lat, lon).chainage_m
        # Past a bend of the line the chainage jumps, and no place is abreast of what it skips.
        passes = (np.diff(chainage_m // step_m) != 0) & (abs(np.diff(chainage_m)) < _JUMP_M)
        for n in np.flatnonzero(passes):
            at_m = round(chainage_m[n] / step_m) * step_m
            (towards_deg,) = bearing_deg(lat[[n]], lon[[n]], *line.position(at_m))
            turn, at = np.radians(towards_deg), np.array([[lon[n], lat[n]]])
            aside_m = _ASIDE * metres_per_point * np.array([np.sin(turn), np.cos(turn)])
            at += aside_m / metres_per_degree(bounds_of(at))
            marks[at_m] = Feature(at, _km(at_m), bearing_deg=round(towards_deg))
    words = f"Abreast of that kilometre of {line_name(line_km, case.agreement.line)}"
    return Layer(replace(symbols.ABREAST, words=words), list(marks.values()))


def _step_m(metres_per_point: float) -> float:
    return round_step(max(_LEAST_APART * metres_per_point, _LEAST_STEP_M))


def _km(metres: float) -> str:
    return f"km {metres / 1000:.7g}"


def _chainages_m(line: Line, step_m: float) -> Floats:
    """None lies in the gap between two parts."""
    at_m = np.arange(0, line.length_m, step_m)
    low_m, high_m = line.part_ranges_m[line.part_at(at_m)].T
    return at_m[(at_m >= low_m) & (at_m < high_m)]
