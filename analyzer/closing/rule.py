"""The rule of the close: what one later occasion shows, and what they all show of a segment."""

from collections.abc import Iterable, Sequence
from typing import Any, Literal, NamedTuple

import numpy as np
import pandas as pd

from analyzer.method.s12_verdict import excess

Outcome = Literal["cured", "not_cured", "not_shown"]

# What one later occasion shows.
WITHIN = "within"
ABOVE = "above"
UNCOUNTED_ABOVE = "above, but does not count"
OTHER_ORIGIN = "above, origin in doubt"
NEAR_NOISE = "above, but may be noise"
COORDINATED = "coordinated"
PART = "not covered"
HELD = "held value"
DEAF = "floor above the limit"
SERVING = "serving cell only"
MASKED = "masked"
DILUTED = "too few scans"

# Further causes of a segment's outcome.
NOT_DRIVEN = "not driven"
OTHER_CHANNEL = "channel not scanned"
TOO_FEW = "too few occasions"
LATE = "within only later"
SUCCEEDED = "another cell is above"

EXCESSES = (ABOVE, UNCOUNTED_ABOVE, OTHER_ORIGIN, NEAR_NOISE, COORDINATED)
"""After any of these, the occasions within the limit are counted afresh."""


class Verdict(NamedTuple):
    outcome: Outcome
    cause: str = ""
    """Why it is not shown, or that another cell decides it."""
    lacking: int = 0
    """How many more occasions within the limit would show a cure; 0 if no drive would help."""


def standing(median: Any, limit_dbuv_m: float, is_neighbours: bool) -> str:
    """Of a row of `Findings.medians`, against the limit that the complaint was made under."""
    if median.above and not median.excused:
        if median.counts:
            return ABOVE if is_neighbours else OTHER_ORIGIN
        if is_clearly_above(median):
            return UNCOUNTED_ABOVE
    if not median.counts and not median.excused:
        return HELD if median.held else PART
    if median.in_noise:
        return NEAR_NOISE
    if excess(median.median_dbuv_m, limit_dbuv_m) > 0:
        return COORDINATED
    if not median.counts:
        return HELD if median.held else PART
    if np.isposinf(median.upper_dbuv_m):
        return SERVING
    if excess(median.floor_dbuv_m, limit_dbuv_m) > 0:
        return DEAF
    return WITHIN if excess(median.upper_dbuv_m, limit_dbuv_m) <= 0 else MASKED


def is_clearly_above(median: Any) -> Any:
    """By more than fading and calibration explain. For a row of the medians, or the table."""
    return median.low_dbuv_m > median.limit_dbuv_m + median.uncertainty_db


def with_an_excess(medians: pd.DataFrame, required: int) -> pd.Index:
    """The findings with an excess that is more than one high median among others within."""
    above = medians["above"] & ~medians["excused"] & ~medians["crosses"]
    flags = pd.DataFrame(
        {
            "clear": above & is_clearly_above(medians),
            "above": above & medians["counts"],
            "within": medians["within"] & medians["counts"],
        }
    )
    tally = flags.groupby(medians["finding"]).sum()
    is_unanswered = (tally["above"] > 0) & (tally["within"] == 0)
    return tally.index[(tally["clear"] > 0) | (tally["above"] >= required) | is_unanswered]


def judge_segment(standings: Sequence[str], required: int) -> Verdict:
    """From the standings of one cell's later occasions, in order of time.

    An excess needs as many occasions as a complaint does (clause 3.1). So does a cure, and they
    must all follow the last excess.
    """
    excesses = [number for number, x in enumerate(standings) if x in EXCESSES]
    since = standings[excesses[-1] + 1 :] if excesses else standings
    lacking = max(required - since.count(WITHIN), 0)
    if standings.count(ABOVE) >= required:
        return Verdict("not_cured") if lacking else Verdict("not_shown", LATE)
    if not lacking:
        return Verdict("cured")
    if not standings:
        return Verdict("not_shown", NOT_DRIVEN, lacking)
    if excesses:
        cause = standings[excesses[-1]]
        return Verdict("not_shown", cause, 0 if cause == COORDINATED and not since else lacking)
    faults = [x for x in standings if x != WITHIN]
    return Verdict("not_shown", faults[-1] if faults else TOO_FEW, lacking)


def gravest(outcomes: Iterable[Outcome]) -> Outcome:
    """A cell is cured when all its segments are, and a case when all its cells are."""
    found = set(outcomes)
    if "not_cured" in found:
        return "not_cured"
    return "cured" if found == {"cured"} else "not_shown"
