"""How often the verdict is right, on made-up drives through a field whose truth is known.

    python benchmarks/truth.py [--trials 250] [--seed 1]

Each trial writes a case and runs `analyzer.analyze` on it. The road runs 50 m inside a straight
border. Each day has its own speed (20 to 80 km/h), direction and GPS error (3 m that lasts 30 s,
and 1 m that does not). Each trial has its own scan rate (1 to 5 a second), and one error of
calibration for all its days, drawn from the 4 dB (95 %) that the case states. Every scan has
Rayleigh fading of its own. Shadowing belongs to the place: 6 dB, decorrelating over 50 m.

The truth is the highest median of the local mean over any 100 m of road.
"""

import argparse
import json
import tempfile
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Literal

import numpy as np
import pandas as pd
import pyproj
from scipy.ndimage import median_filter
from scipy.signal import lfilter

import analyzer

LIMIT_DBUV_M = 32.0
UNCERTAINTY_DB = 4.0
SS_RSRP_TO_FIELD_DB = 148.34 + 22.14
GEOD = pyproj.Geod(ellps="WGS84")
CASE = f"""format = 1
agreement = "no-se-3600-2018"
complainant = "NO"
synchronised = false
border = "line.geojson"
made_up = true

[[drives]]
files = ["day*.csv"]
antenna_height_m = 3.0
antenna_gain_dbi = 0.0
uncertainty_db = {UNCERTAINTY_DB}
"""
LINE = {
    "type": "Feature",
    "properties": {"left": "NO", "right": "SE"},
    "geometry": {"type": "LineString", "coordinates": [[11.5, 59.0], [11.5, 59.3]]},
}


@dataclass(frozen=True)
class Scenario:
    name: str
    counted: Literal["supported", "firm", "silent"]
    """Silent is neither supported nor named as a blind spot."""
    target: str
    excess_db: float
    """Of the worst 100 m, over the limit."""
    length_m: int = 5000
    days: int = 2
    beams: int = 1
    named_beams: bool = True
    floor_dbuv_m: float = -np.inf
    """Weaker readings are left out of the log, and so are scans that have no other."""


SCENARIOS = (
    Scenario("At the limit", "firm", "at most 1 %", 0),
    Scenario("At the limit, over 20 km", "firm", "at most 1 %", 0, length_m=20_000),
    Scenario("At the limit, on five days", "firm", "at most 1 %", 0, days=5),
    Scenario("1 dB under", "firm", "at most 1 %", -1),
    Scenario("1 dB under", "supported", "", -1),
    Scenario("Three beams, 4 dB under", "supported", "under 10 %", -4, beams=3),
    Scenario("The same, unnamed", "supported", "under 10 %", -4, beams=3, named_beams=False),
    Scenario("2 dB under, floor at the limit", "supported", "under 10 %", -2, floor_dbuv_m=32),
    Scenario("6 dB over", "supported", "at least 90 %", 6),
    Scenario("6 dB over", "silent", "", 6),
    Scenario("12 dB over", "firm", "at least 70 %", 12),
)


def correlated(random: np.random.Generator, size: int, memory: float) -> np.ndarray:
    """Normal with unit variance, and a correlation of 1/e after `memory` samples."""
    kept = np.exp(-1 / memory)
    fresh = random.normal(0, np.sqrt(1 - kept**2), size)
    return lfilter([1], [1, -kept], fresh, zi=[kept * random.normal()])[0]


def local_mean(scenario: Scenario, shadowing_db: float, random: np.random.Generator) -> np.ndarray:
    """The median under fading at each metre of road."""
    field = shadowing_db * correlated(random, scenario.length_m + 1, 50)
    worst = median_filter(field, 101)[50:-50].max()
    return field - worst + LIMIT_DBUV_M + scenario.excess_db


def drive(
    scenario: Scenario, field: np.ndarray, day: int, rate_hz: int, random: np.random.Generator
) -> pd.DataFrame:
    along_m = np.arange(0, scenario.length_m, random.uniform(20, 80) / 3.6 / rate_hz)
    along_m = along_m[:: random.choice([1, -1])]
    north_m, west_m = (
        3 * correlated(random, len(along_m), 30 * rate_hz) + random.normal(0, 1, len(along_m))
        for _ in range(2)
    )
    zero = np.zeros(len(along_m))
    lon, lat, _ = GEOD.fwd(zero + 11.5, zero + 59, zero, 1000 + along_m + north_m)
    lon, lat, _ = GEOD.fwd(lon, lat, zero + 270, 50 + west_m)
    start = np.datetime64("2026-05-04T09:00", "ms") + np.timedelta64(day, "D")
    times = start + (np.arange(len(along_m)) * 1000 / rate_hz).astype("timedelta64[ms]")
    scans = pd.DataFrame({"time": np.char.add(np.datetime_as_string(times), "Z")})
    scans = scans.assign(lat=lat.round(7), lon=lon.round(7), frequency_mhz=3600, pci=200, mcc=240)

    beams = []
    for beam in range(scenario.beams):
        fading_db = 10 * np.log10(random.exponential(size=len(along_m)) / np.log(2))
        level = field[along_m.astype(int)] + fading_db
        rows = scans.assign(beam=beam, ss_rsrp_dbm=(level - SS_RSRP_TO_FIELD_DB).round(1))
        beams.append(rows[level >= scenario.floor_dbuv_m])
    log = pd.concat(beams).sort_index(kind="stable")
    return log if scenario.named_beams and scenario.beams > 1 else log.drop(columns="beam")


def trial(scenario: Scenario, shadowing_db: float, seed: list[int]) -> dict[str, bool]:
    random = np.random.default_rng(seed)
    field = local_mean(scenario, shadowing_db, random)
    field += random.normal(0, UNCERTAINTY_DB / 2)
    rate_hz = int(random.integers(1, 6))
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "case.toml").write_text(CASE)
        (folder / "line.geojson").write_text(json.dumps(LINE))
        for day in range(scenario.days):
            log = drive(scenario, field, day, rate_hz, random)
            if len(log):
                log.to_csv(folder / f"day{day}.csv", index=False)
        if not any(folder.glob("day*.csv")):  # the receiver never heard it
            return {"supported": False, "firm": False, "silent": True}
        findings = analyzer.analyze(folder)
    supported = findings.complaint_supported
    silent = not supported and findings.blind_spots.empty
    return {"supported": supported, "firm": findings.complaint_firm, "silent": silent}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--trials", type=int, default=250, help="for each figure")
    parser.add_argument("--seed", type=int, default=1)
    arguments = parser.parse_args()
    print("| Worst 100 m | Counted | Even field | Shadowed | All trials | Target |")
    print("|---|---|---|---|---|---|")
    outcomes: dict[Scenario, list[pd.DataFrame]] = {}
    with ProcessPoolExecutor() as pool:
        for scenario in SCENARIOS:
            truth = replace(scenario, counted="firm", target="")
            for shadowing_db in () if truth in outcomes else (0, 6):
                seed = [arguments.seed, SCENARIOS.index(scenario), shadowing_db]
                jobs = [
                    pool.submit(trial, truth, shadowing_db, [*seed, n])
                    for n in range(arguments.trials)
                ]
                outcomes.setdefault(truth, []).append(pd.DataFrame([job.result() for job in jobs]))
            shares = [100 * table[scenario.counted].mean() for table in outcomes[truth]]
            figures = [f"{share:.1f} %" for share in (*shares, np.mean(shares))]
            row = [scenario.name, scenario.counted, *figures, scenario.target]
            print(f"| {' | '.join(row)} |", flush=True)


if __name__ == "__main__":
    main()
