"""What keeps readings from supporting a complaint."""

import datetime

import pandas as pd

from analyzer.doubts import UNKNOWN_ORIGINS
from analyzer.findings import CELL, Findings
from analyzer.method import s12_verdict as verdict
from analyzer.report.answer.nothing_counts import why_nothing_counts
from analyzer.report.answer.remarks import too_late
from analyzer.report.answer.selection import covered_m
from analyzer.words import cell_name, counted, length, line_name, place


def missing(findings: Findings, on: datetime.date | None = None) -> list[str]:
    """What keeps other readings from supporting a complaint; never empty if none is supported.

    `on` is the day for which it advises, by default today.
    """
    case, table = findings.case, findings.findings
    if table.empty:
        return [why_nothing_counts(findings)]
    rule, home = case.agreement.complaint, case.agreement.country(case.complainant)
    domestic, unknown = table["origin"] == case.complainant, table["origin"].isna()
    exceeded = table["verdict"] == "exceeded"
    open_ = ~domestic & ~table["supports_complaint"]
    medians = findings.medians
    strong = table.index.isin(medians["finding"][medians["above"]])
    unexcused = medians[medians["above"] & ~medians["excused"]]
    excused = strong & ~table.index.isin(unexcused["finding"])
    uncounted = table.index.isin(unexcused["finding"][~unexcused["counts"] & ~unexcused["held"]])
    once, crosses = table["verdict"] == "exceeded_once", table["reason"] == verdict.CROSSES
    required, late = counted(rule.min_occasions, "occasion"), too_late(findings, on)
    no_limit = open_ & (table["reason"] == verdict.NO_LIMIT)
    by_technology = no_limit & case.agreement.has_limits_by_technology
    uncovered = (
        f"was not driven well enough: an occasion needs {rule.min_range_m:g} m along the line, "
        f"{case.method.min_votes} scans and no hole over {case.method.max_hole_m:g} m"
    )
    lacks = [
        (
            open_ & exceeded & ~unknown & findings.screening,
            f"is above the limit in screening: a complaint needs an analysis without it, of "
            f"drives at {rule.antenna_height_m:g} m",
        ),
        *_unknown_origins(table, open_ & exceeded & unknown),
        (
            open_ & (excused | exceeded & (table["coordination"] != "")),
            "exceeds the limit, but is coordinated or under an arrangement with no level on record",
        ),
        (
            open_ & once & ~excused,
            f"is above the limit, but not on {required}: {late}"
            if late
            else f"is above the limit, but not yet on {required}: drive there again at least "
            f"{case.method.occasion_gap_h:g} h after the last reading",
        ),
        (
            open_ & uncounted & ~exceeded & ~crosses,
            f"was strong on an occasion that {uncovered}",
        ),
        (
            open_ & table.index.isin(medians["finding"][medians["held"]]) & ~exceeded & strong,
            "has a median that one held value decides, which does not count",
        ),
        (
            open_ & crosses & (strong | (not findings.complaint_supported)),
            f"was measured only on a road that crosses the line: {late or 'drive along it'}",
        ),
        (
            open_ & (table["reason"] == verdict.NO_NOISE_FLOOR),
            "cannot be told from noise: give the drive's noise_floor_dbm or noise_floor_dbuv_m",
        ),
        (
            open_ & (table["reason"] == verdict.NEAR_NOISE),
            "is too near the receiver's noise floor to judge: "
            + (late or "use a more sensitive receiver"),
        ),
        (
            by_technology & (table["technology"] != ""),
            "is not judged: the agreement's limits go by technology, and none fits it there",
        ),
        (
            by_technology & (table["technology"] == ""),
            "is not judged: its technology is not known, and the agreement does not limit both "
            "LTE and NR there",
        ),
    ]
    if not findings.complaint_supported:
        open_ &= ~strong
        lacks += [
            (domestic & strong, f"is above the limit, but is {home}'s own"),
            (open_ & (table["verdict"] == "within"), "is within the limit"),
            (open_ & (table["reason"] == verdict.NOT_DETECTED), "was mostly not detected"),
            (
                open_ & table["reason"].isin([verdict.ONE_OCCASION, verdict.TOO_FEW_OCCASIONS]),
                f"was measured on fewer than {required}",
            ),
            (open_ & table["reason"].isin([verdict.TOO_SHORT, verdict.TOO_THIN]), uncovered),
            (open_ & (table["reason"] == verdict.HELD_VALUE), "has only a value that was held"),
            (no_limit & ~by_technology, "has no limit in the agreement"),
            (domestic & domestic.all() & ~strong.any(), f"is {home}'s own"),
        ]
        if not any(rows.any() for rows, _ in lacks):
            lacks.append((table["verdict"].notna(), "supports no complaint"))
    return [_about(table[rows], lack, case.agreement.line) for rows, lack in lacks if rows.any()]


def _unknown_origins(table: pd.DataFrame, rows: pd.Series) -> list[tuple[pd.Series, str]]:
    """Each cause has its own cure: a station that is listed needs no listing."""
    lack = "exceeds the limit, but its country is not known"
    notes = table["origin_note"].where(table["origin_note"].isin(UNKNOWN_ORIGINS), "no clue")
    return [
        (rows & (notes == note), f"{lack}. {cause.says} {cause.cure}".removesuffix("."))
        for note, cause in UNKNOWN_ORIGINS.items()
    ]


def _about(rows: pd.DataFrame, lack: str, line: str) -> str:
    """One sentence on the first cell of these findings, which counts the other cells."""
    first = next(rows.sort_values("margin_db", ascending=False, kind="stable").itertuples())
    own = rows[(rows[CELL] == rows.loc[first.Index, CELL]).all(axis=1)]
    where = f"At {place(first, line)}"
    if len(own) > 1:
        own = own[own["line_km"] == first.line_km]
        where = (
            f"Along {length(covered_m(own))} between km {own['start_m'].min() / 1000:.3f} and "
            f"{own['end_m'].max() / 1000:.3f} of {line_name(first.line_km, line)}"
        )
    if first.near and own["near"].nunique() == 1:
        where += f", {first.near}"
    others = len(rows[CELL].drop_duplicates()) - 1
    likewise = f" The same holds for {counted(others, 'other cell')}." if others else ""
    return f"{where}, {cell_name(first)} {lack}.{likewise}"
