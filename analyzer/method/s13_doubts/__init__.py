"""Stage 13: what could overturn each finding that supports the complaint. With nothing, it is firm.

Each rule gives its cause, a key of `DOUBTS`, with a table of the findings that it holds for and
the figures that its words need.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd

from analyzer import radio
from analyzer.case.case import Case
from analyzer.doubts import DOUBTS
from analyzer.findings import CELL
from analyzer.logs.readings import NONE
from analyzer.method.ledger import column
from analyzer.method.s12_verdict import OFTEN_MISSED
from analyzer.method.s13_doubts.chance import FIRM_BELOW, chance_of
from analyzer.words import counted

STEEP_DEG = 45.0
NEAR_DB = 6.0
"""To the receiver's floor, or the top of its range."""
GHOST_UNDER_DB = 10.0
GHOST_SINR_DB = -20.0
LONGEST_APART = pd.Timedelta(days=366)
SAME_CELL_M = 1000.0

Raised = Iterator[tuple[str, pd.DataFrame]]


class _Evidence(NamedTuple):
    findings: pd.DataFrame
    """Those that support the complaint."""
    counted: pd.DataFrame
    """Their medians that count, with the columns of the receiver of each."""
    above: pd.DataFrame
    """Those of them that the complaint rests on."""
    case: Case

    def spoilt_by(self, flags: pd.Series) -> pd.DataFrame:
        """A flagged median of each finding that has too few above the limit without such."""
        sound = (~flags).groupby(self.above["finding"]).transform("sum")
        spoilt = self.above[flags & (sound < self.case.agreement.complaint.min_occasions)]
        return spoilt.drop_duplicates("finding").set_index("finding")


def raise_doubts(
    findings: pd.DataFrame,
    medians: pd.DataFrame,
    receivers: pd.DataFrame,
    readings: pd.DataFrame,
    case: Case,
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The findings with `firm`, and the table `Findings.doubts`."""
    supporting = findings[findings["supports_complaint"]]
    own = medians[medians["counts"] & medians["finding"].isin(supporting.index)]
    own = own.join(receivers.drop(columns=["noise_dbuv_m", "floor_dbuv_m"]), on="receiver")
    own["error_db"] = radio.RAYLEIGH_MEDIAN_ERROR_DB / np.sqrt(own["measurements"])
    evidence = _Evidence(supporting, own, own[own["above"]], case)

    rules = (
        _chance(evidence, findings),
        _origin(evidence, readings),
        _ghost(evidence),
        _receiver(evidence),
        _occasions(evidence),
        _road(evidence),
    )
    tables = [
        _worded(cause, table)
        for rule in (rules if len(supporting) else ())
        for cause, table in rule
        if len(table)
    ]
    doubts = pd.concat(tables or [_worded("steep", supporting[[]].iloc[:0])])
    doubts = doubts.sort_values("finding", kind="stable", ignore_index=True)
    firm = findings["supports_complaint"] & ~findings.index.isin(doubts["finding"])
    return findings.assign(firm=firm), doubts


def _worded(cause: str, figures: pd.DataFrame) -> pd.DataFrame:
    words, names = DOUBTS[cause], list(figures)
    rows = list(figures.itertuples(index=False, name=None)) if names else [()] * len(figures)
    texts = {row: words.says.format(**dict(zip(names, row, strict=True))) for row in set(rows)}
    return pd.DataFrame(
        {
            "finding": figures.index.to_numpy(np.int64),
            "kind": words.kind,
            "cause": cause,
            "text": pd.array([texts[row] for row in rows], dtype="str"),
            "cure": words.cure,
        }
    )


def _chance(evidence: _Evidence, findings: pd.DataFrame) -> Raised:
    """Searched are all the cell's segments, and in each, every choice of that many occasions."""
    required = evidence.case.agreement.complaint.min_occasions
    judged = (
        (findings["occasions"] >= required).groupby([findings[x] for x in CELL]).transform("sum")
    )
    above = evidence.above.assign(variance=evidence.above["error_db"] ** 2).groupby("finding")
    table = above.agg({"excess_db": "mean", "uncertainty_db": "max", "measurements": "sum"})
    fading_db = np.sqrt(above["variance"].sum()) / above.size()
    choices = [
        min(math.comb(*x), 1e12)
        for x in zip(evidence.counted.groupby("finding").size(), above.size(), strict=True)
    ]
    searched = judged[table.index] * np.array(choices, dtype=float)

    def could_explain(uncertainty_db: pd.Series, fading_db: pd.Series) -> np.ndarray:
        figures = table["excess_db"], fading_db, uncertainty_db, searched
        return chance_of(*(x.to_numpy(float) for x in figures)) >= FIRM_BELOW

    doubted = could_explain(table["uncertainty_db"], fading_db)
    # Sparse scans are the cause where a slow drive's, one for every 2 m, would lift the doubt.
    dense_db = radio.RAYLEIGH_MEDIAN_ERROR_DB / np.sqrt(50 * above.size())
    is_sparse = ~could_explain(table["uncertainty_db"], np.minimum(fading_db, dense_db))
    table["searched"] = judged.map({n: counted(int(n), "segment") for n in judged.unique()})
    table["excess_db"] = table["excess_db"].round(1)
    yield "few scans", table.loc[doubted & is_sparse, ["measurements", "searched", "excess_db"]]
    yield (
        "uncertainty",
        table.loc[doubted & ~is_sparse, ["uncertainty_db", "searched", "excess_db"]],
    )


def _origin(evidence: _Evidence, readings: pd.DataFrame) -> Raised:
    findings = evidence.findings
    for note, table in findings[findings["origin_note"] != ""].groupby("origin_note"):
        yield note, table[[]]

    rows = (column(readings, "cell_id") != NONE) & ~np.isnan(column(readings, "line_km"))
    decoded = readings.loc[rows, ["line_km", *CELL, "cell_id"]]
    decoded["at_m"] = column(readings, "chainage_m")[rows].round(-2)
    by_cell = dict(list(decoded.drop_duplicates().groupby(["line_km", *CELL], observed=True)))
    for cell, rows in sorted(findings.groupby(["line_km", *CELL]).indices.items()):
        if cell not in by_cell:
            continue
        own, identities = findings.iloc[rows], np.zeros(len(rows))
        for _, at_m in by_cell[cell].groupby("cell_id")["at_m"]:
            reach_m = own["start_m"] - SAME_CELL_M, own["end_m"] + SAME_CELL_M
            identities += np.diff(np.searchsorted(np.sort(at_m), reach_m), axis=0)[0] > 0
        yield "identities", own.loc[identities > 1, []]


def _ghost(evidence: _Evidence) -> Raised:
    """A real cell fades by itself, so it swings more against a stronger one than it does alone."""
    names = ["under_strongest_db", "swing_db", "swing_against_strongest_db", "sinr_db"]
    table = evidence.above.groupby("finding")[names].mean()
    table["under_db"] = table["under_strongest_db"]
    follows = table["swing_against_strongest_db"] < 0.7 * table["swing_db"] - 0.01
    follows &= table["under_db"] >= GHOST_UNDER_DB
    yield "follows", table[follows]
    yield "low sinr", table[~follows & (table["sinr_db"] <= GHOST_SINR_DB)]


def _receiver(evidence: _Evidence) -> Raised:
    above, case = evidence.above, evidence.case
    is_cell = above["technology"] != ""
    is_few = (above["repeats"] > 0) & (above["measurements"] < case.method.min_votes)
    held = evidence.spoilt_by(is_few | (above["is_frozen"] & is_cell))
    measurements = held["measurements"].mask(held["is_frozen"], 1)
    words = [counted(n, "independent measurement") for n in measurements]
    yield "held", held[[]].assign(measurements=words)

    # The lowest level of a log is a floor only where the receiver missed the cell under it.
    has_floor = above["floor_stated"] | (above["missed_share"] > OFTEN_MISSED)
    low = evidence.spoilt_by(has_floor & (above["median_dbuv_m"] < above["floor_dbuv_m"] + NEAR_DB))
    floors = [f"{floor:.1f} {case.agreement.unit}" for floor in low["floor_dbuv_m"]]
    yield "floor", low[[]].assign(near_db=NEAR_DB, floor=floors)
    high = evidence.spoilt_by(above["median_dbuv_m"] > above["ceiling_dbuv_m"] - NEAR_DB)
    yield "overload", high[[]].assign(near_db=NEAR_DB)
    yield "skipped", evidence.spoilt_by(is_cell & (above["logged_share"] < 0.5))[[]]
    yield "creep", evidence.spoilt_by(above["crawled_share"] > 0.5)[[]]


def _occasions(evidence: _Evidence) -> Raised:
    required = evidence.case.agreement.complaint.min_occasions

    # Of the occasions above the limit, some that are enough for a complaint must agree.
    above = evidence.above.sort_values(["finding", "median_dbuv_m"])
    lower = above.groupby("finding")[["median_dbuv_m", "error_db"]].shift(required - 1)
    apart_db = above["median_dbuv_m"] - lower["median_dbuv_m"]
    allowed_db = 3 * np.hypot(above["error_db"], lower["error_db"]) + above["uncertainty_db"]
    agree = (apart_db <= allowed_db).groupby(above["finding"]).any()
    yield "differ", apart_db.groupby(above["finding"]).min().to_frame("apart_db")[~agree]

    above = evidence.above.sort_values(["finding", "time"])
    is_near = above["time"] - above.groupby("finding")["time"].shift(required - 1) <= LONGEST_APART
    is_near = is_near.groupby(above["finding"]).any()
    yield "years apart", is_near[~is_near].to_frame()

    tally = evidence.counted.groupby("finding")[["above", "within"]].sum()
    yield "outnumbered", tally[tally["within"] > tally["above"]]
    decided = evidence.counted[evidence.counted["above"] | evidence.counted["within"]]
    latest = decided.sort_values("time").groupby("finding")[["within", "time"]].last()
    latest = latest[latest["within"]]
    yield "since within", latest.assign(day=latest["time"].dt.strftime("%Y-%m-%d"))


def _road(evidence: _Evidence) -> Raised:
    findings = evidence.findings
    steep = findings.loc[findings["angle_deg"].round() > STEEP_DEG, ["angle_deg"]]
    yield "steep", steep.assign(line=evidence.case.agreement.line)
