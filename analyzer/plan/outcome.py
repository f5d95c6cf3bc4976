"""What one drive added, in words for the team that made it."""

from collections.abc import Collection

from analyzer.findings import Findings
from analyzer.method import ledger
from analyzer.plan.cover import drive_cover
from analyzer.words import counted, length

_ORDINALS = {1: "First", 2: "Second", 3: "Third"}


def drive_outcome(findings: Findings, drives: int | Collection[int]) -> list[str]:
    """Whether these drives (indexes into the case's) count, and what their stretch still needs."""
    case = findings.case
    indexes = [drives] if isinstance(drives, int) else list(drives)
    readings = findings.readings
    own = readings["drive"].isin(indexes)
    if not (own & readings["set_aside"].isna()).any():
        reasons = readings["set_aside"][own].value_counts()
        listed = ", ".join(f"{reason} ({n:,})" for reason, n in reasons[reasons > 0].items())
        return [
            f"This drive does not count. Its readings were set aside: {listed or 'it has none'}."
        ]

    cover = drive_cover(findings, indexes)
    counting = cover[cover["ordinal"] > 0]
    sentences = [
        f"{_ORDINALS.get(number, f'{number}th')} occasion on {length(metres)}."
        for number, metres in counting.groupby("ordinal")["road_m"].sum()[::-1].items()
    ]
    lacking = case.agreement.complaint.min_occasions - counting["occasions"]
    sentences += [
        f"{length(metres)} of this drive still need {counted(number, 'more occasion')}."
        for number, metres in counting[lacking > 0].groupby(lacking)["road_m"].sum().items()
    ]
    uncounted_m, crosses = cover["road_m"] * (cover["ordinal"] == 0), cover["crosses"]
    crossing_m, lost_m = uncounted_m[crosses].sum(), uncounted_m[~crosses].sum()
    rule = (
        f"an occasion needs {case.agreement.complaint.min_range_m:g} m along the line, "
        f"{case.method.min_votes} scans and no hole over {case.method.max_hole_m:g} m."
    )
    repeated = int((readings["set_aside"][own] == ledger.DUPLICATE).sum())
    if repeated > (own & readings["set_aside"].isna()).sum():
        sentences.append(
            f"{repeated:,} of its readings repeat, fix for fix, those of another drive. A copy "
            "counts once, under any date: check that you sent the right file."
        )
    elif counting.empty and crossing_m <= case.method.max_hole_m:
        sentences.append(f"This drive is too short or too fast to count: {rule}")
    elif lost_m > case.method.max_hole_m:
        sentences.append(f"On {length(lost_m)} it is too short or too fast to count: {rule}")
    if crossing_m > case.method.max_hole_m:
        sentences.append(f"On {length(crossing_m)} it only crosses the line, which does not count.")
    return sentences
