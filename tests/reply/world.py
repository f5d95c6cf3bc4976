"""Made-up complaints on flat ground. The levels come from textbook formulas, not the product's."""

import datetime

import numpy as np
import pandas as pd

import analyzer
from analyzer.evidence.verify import Verification
from analyzer.reply.answer import answer_complaint
from analyzer.reply.output import answer_document
from analyzer.reply.own_side import own_side
from tests import cases

LIMIT = 32
MIDDLE_M = 15_000
ROAD_M = cases.every(4, MIDDLE_M - 200, MIDDLE_M + 200)
SHORT_BORDER = [(MIDDLE_M - 500, 0), (MIDDLE_M + 500, 0)]
TODAY = datetime.date(2026, 6, 1)


def sector(along_m=MIDDLE_M, inside_m=-2000, **keys):
    """It points straight at the border."""
    return cases.station(along_m, inside_m, **{"id": "SE-1", "azimuth_deg": 270} | keys)


def field(station, along_m=ROAD_M, inside_m=50, clutter_db=0.0):
    """Free space and the sector of 3GPP TR 38.901, per 5 MHz, less the clutter."""
    lat, lon = cases.position(along_m, inside_m)
    here = np.full(len(lat), station["lon"]), np.full(len(lat), station["lat"])
    bearing_deg, _, distance_m = cases.GEOD.inv(*here, lon, lat)
    loss_db = np.zeros(len(lat))
    if station["azimuth_deg"] is not None:
        loss_db += 12 * (((bearing_deg - station["azimuth_deg"] + 180) % 360 - 180) / 65) ** 2
    if width_deg := station.get("vertical_beamwidth_deg"):
        down_deg = np.degrees(np.arctan((station["height_m"] - 3) / distance_m))
        loss_db += 12 * ((down_deg - station.get("electrical_tilt_deg", 0)) / width_deg) ** 2
    eirp_dbm = station["eirp_dbm"] - 13.01 - np.minimum(loss_db, 30)
    return eirp_dbm + 104.77 - 20 * np.log10(distance_m) - clutter_db


def clutter_for(station, excess_db, along_m=ROAD_M):
    """That which leaves the station so far over the limit, at its strongest."""
    return field(station, along_m).max() - LIMIT - excess_db


def drives(level, along_m=ROAD_M, days=(cases.DAY_1, cases.DAY_2), seed=0, **more):
    return cases.live_days(along_m, field=level, days=days, seed=seed, spread_db=0.02, **more)


def complaint(folder, logs, **keys):
    keys = {"propagation": {"delta_n": 39.0, "n0": 319.0}} | keys
    return cases.write_case(folder / "theirs", logs, **keys)


def own_list(folder, stations):
    pd.DataFrame(stations).to_csv(folder / "ours.csv", index=False)
    return folder / "ours.csv"


def answered(folder, logs, stations, *, options=None, terrain=(), **keys):
    """The answer to these drives, as if their bundle had verified."""
    findings = analyzer.analyze(complaint(folder, logs, **keys))
    ours = own_side(findings.case, own_list(folder, stations), terrain)
    verification = Verification((), (), True, (), (), findings=findings)
    return answer_complaint(verification, "0" * 64, ours, day=TODAY, **options or {})


def cells(*arguments, **keys):
    return answer_document(answered(*arguments, **keys))["cells"]


def by_kind(cell):
    return {option["kind"]: option for option in cell["options"]}
