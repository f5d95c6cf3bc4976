"""Made-up cases with a complaint in May, a change on 1 June, and drives after it."""

import datetime

from analyzer.case.case import load_case
from analyzer.closing import close_case
from tests.cases import NORWEGIAN_PCI, RSRP_TO_FIELD_DB, live_days, one_receiver, write_case

CHANGED = datetime.date(2026, 6, 1)
REPLY = {"received": datetime.date(2026, 5, 20), "changed": CHANGED}
LATER = [f"2026-06-{day:02}T08:00:00Z" for day in range(3, 20, 2)]
LOUD, QUIET = 45.0, 22.0
"""The limit is 32 dB(µV/m) per 5 MHz."""


def complaint(along_m=None, **keys):
    """400 m of road, 13 dB over the limit on two days."""
    return live_days(along_m, **{"field": LOUD, "mcc": 240} | keys)


def later(*fields, first=0, along_m=None, seed=1, **keys):
    """One drive for each level, two days apart."""
    return [
        live_days(along_m, field=field, days=[LATER[day]], seed=100 * seed + day, **keys)[0]
        for day, field in enumerate(fields, first)
    ]


def scanner(*cells):
    """Later logs that list these cells, and two weak domestic ones."""
    days = [20.0] * (len(cells[0]) if cells else 2)
    domestic = [later(*days, pci=NORWEGIAN_PCI + n, seed=7 + n, mcc=242) for n in (0, 1)]
    return one_receiver(*cells, *domestic)


def floor_at(dbuv_m):
    return {"noise_floor_dbm": dbuv_m - RSRP_TO_FIELD_DB}


def case_with(folder, after, before=None, **keys):
    return write_case(folder, [*(before or complaint()), *after], **{"reply": REPLY} | keys)


def closed(folder, after, before=None, **keys):
    return close_case(load_case(case_with(folder, after, before, **keys)))


def causes(closing):
    return {x.verdict.cause for cell in closing.cells for x in cell.segments} - {""}
