"""`borderfield analyze` on a whole made-up campaign, and `--help`, each timed as a process.

    python benchmarks/campaign.py [--keep DIR]

The full campaign is 10 million readings over 500 km of the real border and 200 cells, driven on
two days. The tenth has 1 million over 50 km and 20 cells. It needs 1 GB of scratch space.
"""

import argparse
import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

BORDERFIELD = str(Path(sys.executable).with_name("borderfield"))
CELLS_HEARD = 4
READINGS_PER_FILE = 250_000
PANDAS = """
import glob, sys
import pandas as pd
for path in sorted(glob.glob(sys.argv[1] + "/logs/*.csv")):
    table = pd.read_csv(path)
    table["time"] = pd.to_datetime(table["time"], format="ISO8601", utc=True)
"""
CASE = """format = 1
agreement = "no-se-3600-2018"
complainant = "NO"
synchronised = false
made_up = true

[[drives]]
files = ["logs/*.csv"]
antenna_height_m = 3.0
antenna_gain_dbi = 0.0
"""


def write_campaign(folder: Path, readings: int) -> None:
    """A scanner that logs the four nearest cells, on two channels, at 10 m/s."""
    import numpy as np
    import pandas as pd

    from analyzer.case.case import load_case

    (folder / "logs").mkdir(parents=True, exist_ok=True)
    (folder / "case.toml").write_text(CASE)
    line = load_case(folder).border.line
    random = np.random.default_rng(1)
    length_m, cells = readings / 20, readings // 50_000
    scans = readings // CELLS_HEARD // 2
    for day in ("2026-05-04", "2026-05-07"):
        along_m = np.repeat(np.linspace(0, length_m, scans), CELLS_HEARD)
        lat, lon = line.position(100_000 + along_m)
        # The road keeps about 150 m to the left of the line's course over 600 m.
        ahead, behind = line.position(100_300 + along_m), line.position(99_700 + along_m)
        squeeze = np.cos(np.radians(lat))
        north, east = ahead[0] - behind[0], (ahead[1] - behind[1]) * squeeze
        noise = np.repeat(random.normal(0, 1e-5, (2, scans)), CELLS_HEARD, axis=1)
        site = along_m / length_m * cells
        cell = site.astype(int) + np.tile(np.arange(CELLS_HEARD), scans) - 1
        distance_km = np.hypot((cell + 0.5 - site) * length_m / cells / 1000, 1)
        times = np.datetime64(day, "ms") + (along_m * 100).astype("timedelta64[ms]")
        log = pd.DataFrame(
            {
                "time": np.char.add(np.datetime_as_string(times), "Z"),
                "lat": (lat + east / 4 + noise[0]).round(6),
                "lon": (lon - north / 4 / squeeze + noise[1]).round(6),
                "frequency_mhz": np.where(cell % 2, 3600.48, 3700.32),
                "pci": 336 + cell % cells,
                "ss_rsrp_dbm": (
                    -130 - 20 * np.log10(distance_km) + random.normal(0, 5, len(cell))
                ).round(1),
            }
        )
        for start in range(0, len(log), READINGS_PER_FILE):
            path = folder / "logs" / f"{day}_{start:08}.csv"
            log.iloc[start : start + READINGS_PER_FILE].to_csv(path, index=False)


def run(command: list[str]) -> tuple[float, float]:
    """The wall seconds and peak gigabytes of one process."""
    start = time.perf_counter()
    child = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    _, status, usage = os.wait4(child.pid, 0)
    if status:
        raise SystemExit(f"This failed: {' '.join(command)}")
    unit = 1 if sys.platform == "darwin" else 1024
    return time.perf_counter() - start, usage.ru_maxrss * unit / 1e9


def compare(title: str, ours: list[str], other: list[str], target: float, pairs: int) -> float:
    """Run the two in turn after a warm-up, print the median ratio, and give our peak memory."""
    results = [(run(ours), run(other)) for _ in range(pairs + 1)][1:]
    ratios = [a[0] / b[0] for a, b in results]
    seconds = [statistics.median(pair[side][0] for pair in results) for side in (0, 1)]
    print(
        f"{title}: {seconds[0]:.2f} s / {seconds[1]:.2f} s, ratio {statistics.median(ratios):.2f} "
        f"({min(ratios):.2f} to {max(ratios):.2f}); target at most {target}",
        flush=True,
    )
    return max(a[1] for a, _ in results)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--keep", type=Path, help="write the campaigns here, and reuse them")
    parser.add_argument("--write", nargs=2, help=argparse.SUPPRESS)
    arguments = parser.parse_args()
    if arguments.write:
        write_campaign(Path(arguments.write[0]), int(arguments.write[1]))
        return
    with tempfile.TemporaryDirectory() as scratch:
        tenth, full = (str((arguments.keep or Path(scratch)) / x) for x in ("tenth", "full"))
        for folder, readings in ((tenth, 1_000_000), (full, 10_000_000)):
            if not Path(folder).exists():  # in a child, so that no peak memory is inherited
                run([sys.executable, __file__, "--write", folder, str(readings)])
        python = [sys.executable, "-c"]
        compare(
            "--help / import pandas", [BORDERFIELD, "--help"], [*python, "import pandas"], 0.5, 9
        )
        small, large = ([BORDERFIELD, "analyze", f"{x}/case.toml"] for x in (tenth, full))
        compare("1 million readings / pandas", small, [*python, PANDAS, tenth], 3, 5)
        peak_gb = compare("10 million readings / 1 million", large, small, 12, 3)
        print(f"Peak memory on 10 million readings: {peak_gb:.2f} GB; target under 3")


if __name__ == "__main__":
    main()
