"""The limit that each median is held to, on the day that it was measured."""

import numpy as np
import pandas as pd

from analyzer.case.case import Case
from analyzer.case.limits import Emission, limit_at
from analyzer.findings import CELL
from analyzer.method.ledger import column


def apply_limits(findings: pd.DataFrame, medians: pd.DataFrame, case: Case) -> pd.DataFrame:
    """Add to the medians `limit_dbuv_m`, `coordination`, and `excused`: the station was
    coordinated that day with no level on record.
    """
    stations = {station.id: station for station in case.stations}
    limit_dbuv_m = np.full(len(medians), np.nan)
    status, excused = np.full(len(medians), "", dtype=object), np.zeros(len(medians), dtype=bool)
    cells = findings[["line_km", *CELL]].assign(station=findings["station"].fillna(""))
    cells = cells.iloc[column(medians, "finding")].assign(day=medians["time"].dt.floor("D").array)
    for (km, technology, mhz, pci, name, time), rows in cells.groupby(list(cells)).indices.items():
        station, day = stations.get(name), pd.Timestamp(time).date()
        emission = Emission.heard(case, technology, mhz, pci, station)
        if station:
            status[rows] = station.standing(day, case.agreement.coordination)[0]
        if limit := limit_at(case, emission, km, day):
            excused[rows] = has_no_level = np.isinf(limit.allowed_dbuv_m)
            limit_dbuv_m[rows] = limit.dbuv_m if has_no_level else limit.allowed_dbuv_m
    coordination = pd.array(status, dtype="str")
    return medians.assign(limit_dbuv_m=limit_dbuv_m, coordination=coordination, excused=excused)
