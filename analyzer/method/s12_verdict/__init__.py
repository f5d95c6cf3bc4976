"""Stage 12: a verdict for each segment and cell, by the letter of clause 3.1."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from analyzer.arrays import Flags, Floats
from analyzer.case.case import Case
from analyzer.logs.readings import NONE
from analyzer.method.s12_verdict.limits import apply_limits

TOO_SHORT = "too short"
CROSSES = "only crosses the line"
TOO_THIN = "too few readings"
ONE_OCCASION = "one occasion"
TOO_FEW_OCCASIONS = "too few occasions"
NOT_DETECTED = "mostly not detected"
HELD_VALUE = "a held value"
NEAR_NOISE = "near the noise"
NO_NOISE_FLOOR = "no noise floor given"
NO_LIMIT = "no limit applies"

OFTEN_MISSED = 0.2


def excess(median: ArrayLike, limit: ArrayLike) -> Floats:
    """In dB, and rounded so that a median at the limit is not above it."""
    return (np.asarray(median, np.float64) - np.asarray(limit, np.float64)).round(6)


def judge(
    findings: pd.DataFrame, medians: pd.DataFrame, case: Case, screening: bool
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The findings with their verdicts, and the medians with their limits and standing."""
    required = case.agreement.complaint.min_occasions
    medians = _against_the_limit(apply_limits(findings, medians, case), findings, case)

    def occasions(flags: pd.Series) -> pd.Series:
        """For each finding, how many of the occasions that count have the flag."""
        return (flags & medians["counts"]).groupby(medians["finding"]).sum()

    # Where a complaint stands without them, the days of a coordination add nothing to it.
    stands = occasions(medians["above"] & ~medians["excused"]) >= required
    medians["counts"] &= ~(medians["excused"] & stands.to_numpy()[medians["finding"]])

    above, counted = occasions(medians["above"]), occasions(medians["counts"])
    in_noise = occasions(medians["in_noise"]) > 0
    verdict = _first_that_holds(
        {
            "exceeded": above >= required,
            "exceeded_once": above > 0,
            "within": (occasions(medians["within"]) >= required) & ~in_noise,
            "insufficient": True,
        }
    )

    decisive = _decisive(medians, counted.clip(1, required))
    spread_db = medians["median_dbuv_m"] - medians["low_dbuv_m"]
    is_beyond = medians["excess_db"] > np.hypot(medians["uncertainty_db"], spread_db)
    coordinated = medians[medians["counts"] & (medians["coordination"] != "")]
    findings = findings.assign(
        limit_dbuv_m=decisive["limit_dbuv_m"],
        verdict=verdict,
        margin_db=decisive["excess_db"].where(counted >= required),
        beyond_uncertainty=occasions(medians["above"] & is_beyond) >= required,
        coordination=coordinated.groupby("finding")["coordination"]
        .last()
        .reindex(findings.index, fill_value=""),
        supports_complaint=(findings["origin"] == case.neighbour) & stands & (not screening),
    )
    return findings.assign(reason=_why_insufficient(findings, medians, counted, case)), medians


def _against_the_limit(medians: pd.DataFrame, findings: pd.DataFrame, case: Case) -> pd.DataFrame:
    """Add `excess_db` and the flags `above`, `within`, `in_noise` and `held`."""
    median, limit = medians["median_dbuv_m"], medians["limit_dbuv_m"]
    is_higher = excess(median, limit) > 0
    is_band_power = (findings["pci"] == NONE).to_numpy()[medians["finding"]]
    in_noise = is_higher & ~_clear_of_noise(medians, is_band_power, case)

    # One held value decides a median if it has over half of the road, or carries it over the limit.
    needs_it = is_higher & ~(excess(medians["without_held_dbuv_m"], limit) > 0)
    held = medians["counts"] & ((medians["held_share"] > 0.5) | needs_it)
    return medians.assign(
        counts=medians["counts"] & ~held,
        held=held,
        in_noise=in_noise,
        excess_db=pd.Series(excess(median, limit), medians.index).mask(in_noise),
        above=is_higher & ~in_noise,
        within=excess(medians["upper_dbuv_m"], limit) <= 0,
    )


def _clear_of_noise(medians: pd.DataFrame, is_band_power: Flags, case: Case) -> pd.Series:
    """Whether a median is well above a stated floor, and above the limit without the noise's power.

    A cell's level is found by correlation, and needs half the margin of band power. A floor that
    is not stated counts where the receiver often missed the cell, and as the limit at most.
    """
    median, limit, stated = (
        medians[x].astype(float) for x in ("median_dbuv_m", "limit_dbuv_m", "noise_dbuv_m")
    )
    margin_db = case.method.noise_margin_db * np.where(is_band_power, 1, 0.5)
    is_shown = np.isinf(stated) & (medians["missed_share"] > OFTEN_MISSED)
    noise = stated.mask(is_shown, np.minimum(medians["floor_dbuv_m"], limit))
    limit_with_noise = 10 * np.log10(10 ** (limit / 10) + 10 ** (noise / 10))
    return (median >= stated + margin_db) & (excess(median, limit_with_noise) > 0)


def _decisive(medians: pd.DataFrame, rank: pd.Series) -> pd.DataFrame:
    """The occasion that decides each finding: with two required, the second highest."""
    ranked = medians[["finding", "counts", "excess_db", "limit_dbuv_m"]].sort_values(
        ["finding", "counts", "excess_db"], ascending=[True, False, False], kind="stable"
    )
    place = ranked.groupby("finding").cumcount() + 1
    return ranked[place == rank.to_numpy()[ranked["finding"]]].set_index("finding")


def _why_insufficient(
    findings: pd.DataFrame, medians: pd.DataFrame, counted: pd.Series, case: Case
) -> pd.api.extensions.ExtensionArray:
    rule = case.agreement.complaint

    def on_any(flags: pd.Series) -> pd.Series:
        return flags.groupby(medians["finding"]).any()

    is_scrap, in_noise = findings["occasions"] == 0, medians["in_noise"] & medians["counts"]
    return _first_that_holds(
        {
            "": findings["verdict"] != "insufficient",
            NO_LIMIT: findings["limit_dbuv_m"].isna(),
            CROSSES: is_scrap
            & on_any(medians["crosses"])
            & (findings["road_m"] >= rule.min_range_m),
            TOO_SHORT: is_scrap & ~on_any(medians["range_m"] >= rule.min_range_m),
            TOO_THIN: is_scrap,
            NO_NOISE_FLOOR: on_any(in_noise & medians["noise_dbuv_m"].isna()),
            NEAR_NOISE: on_any(in_noise),
            HELD_VALUE: on_any(medians["held"]),
            ONE_OCCASION: (counted == 1) & (rule.min_occasions > 1),
            TOO_FEW_OCCASIONS: counted < rule.min_occasions,
            NOT_DETECTED: True,
        }
    )


def _first_that_holds(conditions: dict[str, ArrayLike]) -> pd.api.extensions.ExtensionArray:
    first = np.argmax(np.broadcast_arrays(*conditions.values()), axis=0)
    return pd.array(list(conditions), dtype="str").take(first)
