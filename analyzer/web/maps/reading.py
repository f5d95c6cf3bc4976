"""What a click on a reading tells."""

from typing import Any

import numpy as np
import pandas as pd
from django.urls import reverse

from analyzer import maps
from analyzer.arrays import Integers
from analyzer.findings import Findings
from analyzer.maps import symbols
from analyzer.maps.levels import NOT_DETECTED, STANDING
from analyzer.method.ledger import column
from analyzer.report import labels
from analyzer.web.maps.dots import Chosen, behind
from analyzer.web.maps.kept import KeptMap
from analyzer.web.models import Drive, Upload
from analyzer.web.pages.filters import number as figure
from analyzer.web.wording import for_the_page
from analyzer.words import capitalised, cell_name, decimals_for

_QUANTITIES = {
    "ss_rsrp_dbm": "dBm SS-RSRP",
    "rsrp_dbm": "dBm RSRP",
    "power_dbm": "dBm",
    "field_dbuv_m": "dB(µV/m)",
}
_STEP = ["lon", "lat", "technology", "frequency_mhz", "occasion", "drive"]


def about_dot(
    kept: KeptMap, chosen: Chosen, dot: int, zoom: float, number: int | None
) -> dict[str, Any]:
    """One of the `count` readings behind a dot: that `number`, from 1, or else the dot's own."""
    assert kept.findings
    rows = behind(chosen, dot, zoom)
    number = min(number or int(np.argmax(rows == dot)) + 1, len(rows))
    reading = int(chosen.reading[rows[number - 1]])
    if reading < 0:
        row = next(chosen.undetected.iloc[[reading]].itertuples())
        finding = _finding(kept.findings, _step_of(kept.findings, row), row.pci)
        facts = [("Level", f"{symbols.NOT_DETECTED.words}, though the channel was scanned")]
    else:
        logged = kept.findings.readings[["level", "quantity"]].iloc[[reading]]
        row = next(maps.classed(kept.findings, np.array([reading])).join(logged).itertuples())
        votes = kept.findings.votes
        step = column(votes, "step_row")[column(votes, "reading") == reading]
        finding = _finding(kept.findings, step, row.pci)
        is_domestic = finding is not None and finding.origin == kept.case.complainant
        facts = _levels(row, kept.case.agreement.unit, is_domestic)
    if finding:
        facts.insert(0, ("Origin", labels.origin(finding)))
    drive_id = kept.drive_ids[row.drive]
    when = "Unknown" if pd.isna(row.time) else f"{row.time:%Y-%m-%d %H:%M:%S} UTC"
    return {
        "count": len(rows),
        "number": number,
        "is_ranked": chosen.classes is maps.CLASSES,
        "title": "A reading" if pd.isna(row.frequency_mhz) else capitalised(cell_name(row)),
        "source": _source(row, drive_id),
        "drive_url": reverse("drive", args=[drive_id]),
        "segment": int(finding.segment) if finding else None,
        "facts": [
            ("Time", when + f", occasion {row.occasion}" * bool(row.occasion)),
            *facts,
            ("Place", f"{row.lat:.5f}, {row.lon:.5f}"),
        ],
    }


def _step_of(findings: Findings, undetected: Any) -> Integers:
    steps = findings.steps
    rows = np.flatnonzero(column(steps, "lat") == undetected.lat)
    return rows[(steps[_STEP].iloc[rows] == [getattr(undetected, x) for x in _STEP]).all(axis=1)]


def _finding(findings: Findings, step: Integers, pci: int) -> Any:
    """That for which a vote on this step of road counts. None without a step, or such a finding."""
    table, segment = findings.findings, column(findings.steps, "segment")[step[:1]]
    return next(table[table["segment"].isin(segment) & (table["pci"] == pci)].itertuples(), None)


def _source(row: Any, drive_id: int) -> str:
    if pd.isna(row.file):
        return f"Drive: {Drive.objects.get(pk=drive_id).name}"
    upload = Upload.objects.filter(drive=drive_id, name=row.file).first()
    return f"{upload.original_name if upload else row.file}, line {row.line}"


def _levels(row: Any, unit: str, is_domestic: bool) -> list[tuple[str, str]]:
    facts = []
    if pd.notna(row.level):
        as_logged = f"{figure(row.level, '.1f')} {_QUANTITIES.get(row.quantity, '')}"
        facts.append(("Logged", as_logged.strip()))
    if pd.notna(row.field_dbuv_m):
        facts.append(("Field", f"{figure(row.field_dbuv_m, '.1f')} {unit}"))
    if pd.notna(row.set_aside):
        return [*facts, (symbols.SET_ASIDE.words, capitalised(for_the_page(row.set_aside)))]
    if row.level_class == STANDING:
        return [*facts, ("Counts as", symbols.STANDING.words)]
    if row.level_class == NOT_DETECTED:
        return [*facts, ("Counts as", f"{symbols.NOT_DETECTED.words}: the value is only a bound")]
    if pd.isna(row.limit_dbuv_m):
        return [*facts, ("Limit", symbols.NO_LIMIT.words)]
    limit = figure(row.limit_dbuv_m, "g")
    if is_domestic:
        return [*facts, ("Limit", f"{limit}, which does not bind a domestic cell")]
    excess_db = row.field_dbuv_m - row.limit_dbuv_m
    apart = (
        f"{abs(excess_db):.{decimals_for(excess_db)}f} dB {'over' if excess_db > 0 else 'under'}"
    )
    return [*facts, ("Limit", f"{limit}; this reading is {apart}")]
