"""Antenna patterns in the MSI (Planet) format.

Header lines are followed by `HORIZONTAL n` and `VERTICAL n`, each with n lines of angle and loss.
The header's gain is not read: a station's e.i.r.p. already holds it.
"""

import math
import re
from pathlib import Path

import numpy as np

from predict.antenna import Cut, Pattern
from predict.errors import PredictionError
from predict.text_file import read_lines

_HEADING = re.compile(r"(HORIZONTAL|VERTICAL)(?:[\s;,:=]+(\d{1,6}))?[\s;,]*", re.IGNORECASE)
_LEAST_ANGLES = 4


def read_pattern(path: Path) -> Pattern:
    cuts: dict[str, list[tuple[float, float]]] = {}
    promised: dict[str, int] = {}
    plane = None
    for number, line in enumerate(read_lines(path), start=1):
        text = line.strip().replace('"', "")
        if heading := _HEADING.fullmatch(text):
            plane = heading[1].upper()
            if plane in cuts:
                raise PredictionError(
                    f"{path}, line {number}: a second {plane} section. Keep one pattern a file."
                )
            cuts[plane], promised[plane] = [], int(heading[2] or 360)
        elif plane and re.match(r"[-+.\d]", text):
            cuts[plane].append(_angle_and_loss(text, f"{path}, line {number}"))

    for plane in ("HORIZONTAL", "VERTICAL"):
        if plane not in cuts:
            raise PredictionError(
                f"{path}: has no {plane} section. Export the pattern in MSI (Planet) format."
            )
        expected = max(promised[plane], _LEAST_ANGLES)
        if not expected <= len(cuts[plane]) <= expected + 1:  # some repeat 0° as 360°
            raise PredictionError(
                f"{path}: {plane} has {len(cuts[plane])} angles, not {expected}. "
                "Export the pattern again."
            )
    return Pattern(*(_cut(cuts[name], f"{path}: {name}") for name in ("HORIZONTAL", "VERTICAL")))


def _angle_and_loss(text: str, place: str) -> tuple[float, float]:
    words = re.split(r"[\s;]+", text.strip(";,"))
    if len(words) == 1:
        words = text.strip(",").split(",")
    try:
        angle_deg, loss_db = (float(word.rstrip(",").replace(",", ".")) for word in words)
    except ValueError:
        angle_deg = loss_db = math.nan
    if not (abs(angle_deg) <= 360 and abs(loss_db) <= 1000):
        raise PredictionError(
            f"{place}: {text[:40]!r} is not an angle and a loss. Write two numbers, such as 12 0.4."
        )
    return angle_deg, loss_db


def _cut(rows: list[tuple[float, float]], place: str) -> Cut:
    angle_deg, loss_db = np.array(rows).T
    if loss_db.max() <= 0:  # written as gain against boresight
        loss_db = -loss_db
    if loss_db.min() < -1:
        raise PredictionError(
            f"{place} holds both gains and losses. Export it as loss against boresight, in dB."
        )
    angle_deg, first = np.unique(angle_deg % 360, return_index=True)
    if np.diff(angle_deg, append=angle_deg[0] + 360).max() > 90:
        raise PredictionError(f"{place} does not go all round. Export it from 0° to 359°.")
    least_db = float(loss_db[first].min())
    return Cut(angle_deg, loss_db[first] - least_db, least_db)
