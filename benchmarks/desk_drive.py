"""Adding a drive of 10,000 readings to a case of 3 million, on the desk with its own threads.

    python benchmarks/desk_drive.py [--keep DIR]

The case is the made-up campaign of `campaign.py`: 150 km driven on two days, in 12 files, without a
station list. Each new drive goes over 1 km of that road again, on a further day. Every time runs
from the start of the upload's request, through all of Django but not the socket, until the
published summary has the drive's answer. The map and the list of readings follow just after.

1. The first analysis: the 3 million, as one upload into an empty case. That is keeping the files,
   trying the drive by itself, and analysing the case.
2. Five new drives, one after the other. Each is sent as soon as the last has its plan, so it meets
   the desk at work on the robustness and the exports. The median counts.
3. A stricter measure: the analysis job alone on the 3 million, from the queue to the published
   summary, with the cache switched off. So it parses once, and spends nothing on keeping.
4. A small upload into a small case: on an idle desk, and again and again while another case takes
   in the 3 million, from its reading to its last export.
"""

import argparse
import statistics
import sys
import tempfile
import time
from contextlib import ExitStack
from pathlib import Path
from unittest import mock

import numpy as np
import pandas as pd
from campaign import write_campaign

from analyzer.web.serving.hosting import Hosting
from analyzer.web.serving.startup import migrate, open_desk
from analyzer.web.storage.data_folder import DataFolder

READINGS, ADDED, DRIVES = 3_000_000, 10_000, 5
TARGET = 1 / 3


def write_drives(log, folder):
    """Without end: a piece of the log again, each a day later, with its own fixes and fading."""
    whole, random = pd.read_csv(log), np.random.default_rng(2)
    for day in range(7, 1000):
        drive = whole.iloc[day % 20 * ADDED :][:ADDED].copy()
        drive["time"] = pd.to_datetime(drive["time"]) + pd.Timedelta(days=day)
        for name in ("lat", "lon"):
            drive[name] = (drive[name] + random.normal(0, 1e-5, ADDED // 4).repeat(4)).round(6)
        mean_dbm = drive.groupby("pci")["ss_rsrp_dbm"].transform("mean")
        drive["ss_rsrp_dbm"] = (mean_dbm + random.normal(0, 5, ADDED)).round(1)
        drive.to_csv(path := folder / f"day{day}.csv", index=False)
        yield path


class Desk:
    def __init__(self, folder):
        open_desk(data := DataFolder(folder), Hosting())
        migrate(data)
        from django.test import Client

        from analyzer.web import models
        from analyzer.web.storage import results
        from analyzer.web.work import jobs, worker

        self.models, self.results, self.jobs, self.worker = models, results, jobs, worker
        self.client = Client(SERVER_NAME="localhost")
        admin = models.User.objects.create(username="admin", role=models.User.Role.ADMINISTRATOR)
        self.client.force_login(admin)
        self.post("/equipment/new/", name="Car", antenna_height_m=3, antenna_gain_dbi=0)
        worker.start()

    def post(self, path, **form):
        page = self.client.post(path, form)
        assert page.status_code == 302, page.content.decode()

    def new_case(self):
        title = f"Made up {self.models.Case.objects.count()}"
        self.post(
            "/cases/new/", title=title, direction="no-se-3600-2018 NO", regime="unsynchronised"
        )
        case = self.models.Case.objects.latest("id").id
        self.finish(case)
        return case

    def is_busy(self, case):
        return self.jobs.owed(case).exists()

    def finish(self, case):
        while self.is_busy(case):
            time.sleep(0.2)

    def send(self, case, paths):
        with ExitStack() as stack:
            files = [stack.enter_context(path.open("rb")) for path in paths]
            self.post(f"/cases/{case}/drives/", files=files, equipment=1)
        return str(self.models.Drive.objects.latest("id").id)

    def published(self, case, is_wanted):
        seen = None
        while True:
            if seen != (seen := self.results.results_stamp(case)):
                latest = self.results.latest_results(case)
                if latest and is_wanted(latest):
                    return latest.summary
            time.sleep(0.01)

    def answer_s(self, case, paths):
        start = time.perf_counter()
        drive = self.send(case, paths)
        summary = self.published(case, lambda x: drive in x.summary.get("drives", ()))
        seconds = time.perf_counter() - start
        assert summary["drives"][drive]["used"] > 0.99 * summary["drives"][drive]["total"]
        return seconds

    def uncached_job_s(self, case):
        version = self.results.latest_results(case).version
        with mock.patch.object(self.worker, "LogCache", lambda: None):
            start = time.perf_counter()
            self.jobs.case_changed(case)
            self.published(case, lambda x: x.version > version)
            return time.perf_counter() - start


def main(folder, campaign):
    if not campaign.exists():
        write_campaign(campaign, READINGS)
    logs = sorted((campaign / "logs").iterdir())
    drives, desk = write_drives(logs[2], folder), Desk(folder / "desk")

    def small_s():
        case = desk.new_case()
        seconds = desk.answer_s(case, [next(drives)])
        desk.finish(case)
        return seconds

    idle_s = statistics.median([small_s() for _ in range(4)][1:])  # the first loads the code

    large, added = desk.new_case(), [next(drives) for _ in range(DRIVES)]
    first_s = desk.answer_s(large, logs)
    desk.finish(large)
    job_s = desk.uncached_job_s(large)
    added_s = []
    for path in added:
        desk.published(large, lambda x: "plan" in x.summary)
        added_s.append(desk.answer_s(large, [path]))
    median_s = statistics.median(added_s)
    print(
        f"The first analysis, from the upload  {first_s:6.2f} s\n"
        f"Its job alone, parsing once          {job_s:6.2f} s\n"
        f"A new drive, from the upload         {median_s:6.2f} s "
        f"({min(added_s):.2f} to {max(added_s):.2f})\n"
        f"Ratio to the first analysis {median_s / first_s:.2f}; target under {TARGET:.2f}. "
        f"To its job alone {median_s / job_s:.2f}.",
        flush=True,
    )

    desk.finish(large)
    other, beside_s = desk.new_case(), []
    desk.send(other, logs)
    start = time.perf_counter()
    while desk.is_busy(other):
        beside_s.append(small_s())
    print(
        f"A small upload on an idle desk       {idle_s:6.2f} s\n"
        f"Beside another case's large one      {statistics.median(beside_s):6.2f} s, "
        f"at most {max(beside_s):.2f} s of {len(beside_s)}\n"
        f"The slowest takes {max(beside_s) / idle_s:.1f} times the idle time, and "
        f"1/{(time.perf_counter() - start) / max(beside_s):.0f} of the large one's work."
    )
    return median_s < TARGET * first_s


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--keep", type=Path, help="write the campaign here, and reuse it")
    kept = parser.parse_args().keep
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        is_met = main(Path(scratch), kept or Path(scratch, "campaign"))
        sys.exit(0 if is_met else "The target was missed.")
