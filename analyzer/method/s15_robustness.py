"""Stage 15: does each supported finding hold under other reasonable choices of method?"""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from analyzer.case.case import Case
from analyzer.findings import CELL
from analyzer.progress import Progress

_LONG_PAUSE_H = 24.0
_STAGE = "Trying other choices of method"
_COLUMNS = {"finding": int, "choice": "str", "holds": bool, "margin_db": float}


def other_choices(case: Case) -> dict[str, dict[str, Any]]:
    """Each choice in words, with the `[method]` keys that reproduce it."""
    method = case.method
    choices: dict[str, dict[str, Any]] = {}
    for share in (0.25, 0.5, 0.75):
        shift_m = share * case.agreement.complaint.min_range_m
        shifted = {"segment_shift_m": method.segment_shift_m + shift_m}
        choices[f"Segment starts shifted {shift_m:g} m"] = shifted
    corridor_m = method.corridor_m / 2
    choices[f"Corridor halved to {corridor_m:g} m"] = {"corridor_m": corridor_m}
    choices["Plain median of all readings"] = {"median_of": "readings"}
    pause_h = max(_LONG_PAUSE_H, method.occasion_gap_h)
    choices[f"{pause_h:g} h between occasions"] = {"occasion_gap_h": pause_h}
    return choices


def check_robustness(
    findings: pd.DataFrame,
    rerun: Callable[[Case, Progress], pd.DataFrame],
    case: Case,
    progress: Progress,
) -> pd.DataFrame:
    """The table `Findings.robustness`. `rerun` gives the findings on the same roads for a case."""
    supported = findings[findings["supports_complaint"]]
    choices = other_choices(case) if len(supported) else {}
    tables = []
    for done, (choice, keys) in enumerate(choices.items()):
        at_this_choice = _standing_at(progress, _STAGE, done, len(choices))
        method = case.method.model_copy(update=keys)
        varied = replace(case, settings=case.settings.model_copy(update={"method": method}))
        tables.append(_outcomes(supported, rerun(varied, at_this_choice)).assign(choice=choice))
    table = pd.concat(tables, ignore_index=True) if tables else pd.DataFrame(columns=list(_COLUMNS))
    return table[list(_COLUMNS)].astype(_COLUMNS)


def _standing_at(progress: Progress, stage: str, done: int, total: int) -> Progress:
    """A listener for a part of the work, which says only that this part goes on."""
    progress(stage, done, total)
    return lambda *_: progress(stage, done, total)


def _outcomes(supported: pd.DataFrame, rerun: pd.DataFrame) -> pd.DataFrame:
    """A finding holds if the rerun supports a complaint on at least half of its road.

    Its margin is that of the rerun's segment with that outcome that overlaps it most.
    """
    holds, margin_db = np.zeros(len(supported), dtype=bool), np.full(len(supported), np.nan)
    rerun_rows = rerun.groupby(["road", *CELL]).indices
    own_m, other_m = (
        table[["road_start_m", "road_end_m"]].to_numpy() for table in (supported, rerun)
    )
    supports, margins = rerun["supports_complaint"].to_numpy(), rerun["margin_db"].to_numpy()
    for cell, rows in supported.groupby(["road", *CELL]).indices.items():
        others = rerun_rows.get(cell, rows[:0])
        first = np.searchsorted(other_m[others, 1], own_m[rows, 0], side="right")
        last = np.searchsorted(other_m[others, 0], own_m[rows, 1])
        for row, begin, end in zip(rows, first, last, strict=True):
            if len(near := others[begin:end]):
                shared_m = np.diff(other_m[near].clip(*own_m[row]))[:, 0]
                holds[row] = 2 * shared_m[supports[near]].sum() >= own_m[row, 1] - own_m[row, 0]
                margin_db[row] = margins[near[(shared_m * (supports[near] == holds[row])).argmax()]]
    return pd.DataFrame({"finding": supported.index, "holds": holds, "margin_db": margin_db})
