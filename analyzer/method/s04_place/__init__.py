"""Stage 4: where each reading was taken, and whether it may count there (clause 3.1)."""

import numpy as np
import pandas as pd

from analyzer.case.case import Case
from analyzer.case.limit_lines import just_offshore
from analyzer.method import ledger
from analyzer.method.ledger import Notes, column, set_aside
from analyzer.method.s01_read import log_rows
from analyzer.method.s04_place.corridor import locate
from analyzer.method.s04_place.jumps import impossible_jumps
from analyzer.method.s04_place.stops import pin_stops
from analyzer.progress import Progress


def place(
    readings: pd.DataFrame,
    logs: pd.DataFrame,
    case: Case,
    screening: bool,
    notes: Notes,
    progress: Progress,
) -> pd.DataFrame:
    """Add `depth_m`, `line_km`, `chainage_m` and `standing`."""
    readings = _wrong_heights(readings, case, screening, notes)
    readings = locate(_bad_positions(readings, logs, case), case, progress, logs)
    offshore_m = column(readings, "depth_m")[readings["set_aside"] == ledger.OFFSHORE]
    notes.warnings += just_offshore(case.border, offshore_m, case.method.gps_tolerance_m)
    return pin_stops(readings, logs, case.method)


def _wrong_heights(
    readings: pd.DataFrame, case: Case, screening: bool, notes: Notes
) -> pd.DataFrame:
    """Set aside drives whose antenna was not at the agreement's height, unless screening."""
    required_m = case.agreement.complaint.antenna_height_m
    wrong = np.zeros(len(case.settings.drives), dtype=bool)
    for index, drive in enumerate(case.settings.drives):
        if not case.at_required_height(drive) and not drive.exclude:
            wrong[index] = not screening
            notes.warnings.append(
                f"{case.drive_name(index)} had its antenna at {drive.antenna_height_m:g} m, not "
                f"{required_m:g} m: it is {'only screened' if screening else 'set aside'}."
            )
    return set_aside(readings, wrong[column(readings, "drive")], ledger.WRONG_HEIGHT)


def _bad_positions(readings: pd.DataFrame, logs: pd.DataFrame, case: Case) -> pd.DataFrame:
    """Set aside poor fixes and impossible jumps. Each log is one receiver's path."""
    poor = column(readings, "accuracy_m") > case.method.max_accuracy_m
    time_us, lat, lon = (column(readings, name) for name in ("time", "lat", "lon"))
    # A reading of another band still tells where the receiver was.
    reasons = readings["set_aside"]
    has_fix = (reasons.isna() | (reasons == ledger.OTHER_BAND)).to_numpy() & ~poor
    jumped = np.zeros(len(readings), dtype=bool)
    for log in log_rows(logs):
        rows = log if has_fix[log].all() else np.flatnonzero(has_fix[log]) + log.start
        jumped[rows] = impossible_jumps(time_us[rows], lat[rows], lon[rows], case.method)
    return set_aside(set_aside(readings, poor, ledger.POOR_FIX), jumped, ledger.JUMP)
