"""Why no reading at all counts."""

import numpy as np

from analyzer import cures
from analyzer.case.built_in_borders import is_built_in
from analyzer.findings import Findings
from analyzer.method import ledger
from analyzer.method.s04_place.corridor import corridor_to_reach_m
from analyzer.words import length, line_name

_ROAD_DEPTH_M = 1000
"""A corridor that is proposed takes in the readings this far beyond the nearest."""


def why_nothing_counts(findings: Findings) -> str:
    """The last test that any reading reached, since that is the nearest to being met."""
    case, reasons = findings.case, findings.set_aside
    agreement, line = case.agreement, case.agreement.line
    home = agreement.country(case.complainant)
    nearest_m = findings.readings["depth_m"].abs().min()
    if ledger.OUTSIDE_CORRIDOR in reasons:
        return _outside_the_corridor(findings)
    sides = (
        f" Or the border's sides are swapped: {case.frontier.left} is taken to be on the left and "
        f"{case.frontier.right} on the right, as seen from its first point."
    ) * (not is_built_in(case.border_path))
    causes = {
        ledger.OFFSHORE: f"The readings lie off {home}'s coast, and the agreement's limits begin "
        "at that coast: measure on land.",
        ledger.WRONG_SIDE: f"The readings lie on the other side of the border: measure in {home}, "
        f"or correct the complainant.{sides}",
        ledger.BEYOND_END: f"No reading lies along the {line}; the nearest is {length(nearest_m)} "
        "beyond its end.",
        ledger.FAR_AWAY: f"No reading lies near the {line}; the nearest is {length(nearest_m)} "
        "from it. Check the case's border and the logs' coordinates.",
        ledger.POOR_FIX: f"No position fix is better than {case.method.max_accuracy_m:g} m.",
        ledger.WRONG_HEIGHT: "No drive in the band had its antenna at "
        f"{agreement.complaint.antenna_height_m:g} m{cures.SCREEN_THEM()}",
        ledger.BEFORE_SINCE: f"No reading in the band is from {findings.since} or later.",
        ledger.AFTER_AGREEMENT: "No reading in the band is from the agreement's period, "
        f"{agreement.period}: one taken after it ended cannot support a complaint.",
        ledger.BEFORE_AGREEMENT: f"The readings predate the agreement ({agreement.in_force}).",
        ledger.OTHER_BAND: "No reading lies in the band {:g}-{:g} MHz.".format(*agreement.band_mhz),
    }
    listed = ", ".join(f"{reason} ({count:,})" for reason, count in reasons.items())
    fallback = f"Every reading was set aside: {listed}."
    return next((cause for reason, cause in causes.items() if reason in reasons), fallback)


def _outside_the_corridor(findings: Findings) -> str:
    """No road may be nearer, as on a shore behind a line at sea. So it names the corridor."""
    case, readings, line = findings.case, findings.readings, findings.case.agreement.line
    home = case.agreement.country(case.complainant)
    if not case.corridors_m:
        return f"{home} does not reach as far from the {line} as the agreement's limits begin."
    depth_m = readings["depth_m"][readings["set_aside"] == ledger.OUTSIDE_CORRIDOR]
    cause = (
        f"No reading in {home} lies in the {length(case.method.corridor_m)} corridor along "
        f"{' or '.join(line_name(km, line) for km in case.corridors_m)}; the nearest is "
        f"{length(depth_m.min())} from the {line}."
    )
    behind_m = depth_m[depth_m >= 1000 * min(case.corridors_m)]
    if behind_m.empty:
        return cause
    nearest_road_m = behind_m[behind_m <= behind_m.min() + _ROAD_DEPTH_M]
    corridor_m = max(corridor_to_reach_m(case, x) for x in set(np.ceil(nearest_road_m)))
    return (
        f"{cause} A limit holds beyond its line too: "
        f"{cures.SET_IN_METHOD(key='corridor_m', value=corridor_m)} to judge the nearest readings."
    )
