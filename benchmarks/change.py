"""Trying one change on the desk, against the check that computes the path losses for it.

The sample complaint is taken in by a desk whose case has the sample's Swedish stations, on made-up
hills that reach past the whole search. The check is timed from the queue to its result, in its own
process, verification included. A try is one request for the page, through all of Django but not
the socket, each with other settings. The slowest of 50 counts, and the first is among them.
"""

import io
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
from hills import write_hills

import analyzer
from analyzer.evidence.bundle import write_bundle
from analyzer.resources import SAMPLE_CASE
from analyzer.web.serving.hosting import Hosting
from analyzer.web.serving.startup import migrate, open_desk
from analyzer.web.storage.data_folder import DataFolder

TRIES = 50
TARGET_S = 1.0


def named(path):
    file = io.BytesIO(path.read_bytes())
    file.name = path.name
    return file


def main(folder):
    write_hills(folder / "hills", south=58, west=10, rows=2, columns=3)
    write_bundle(analyzer.analyze(SAMPLE_CASE), folder / "evidence.zip")
    open_desk(data := DataFolder(folder / "desk"), Hosting())
    migrate(data)
    from django.test import Client

    from analyzer.web.models import User
    from analyzer.web.work import jobs, worker

    def work():
        while any(worker.run_next(lane) for lane in jobs.LANES):
            pass

    client = Client(SERVER_NAME="localhost")
    client.force_login(User.objects.create(username="admin", role=User.Role.ADMINISTRATOR))
    case = {
        "title": "Made-up network",
        "direction": "no-se-3600-2018 SE",
        "regime": "unsynchronised",
        "stations": named(SAMPLE_CASE / "sweden" / "stations.csv"),
        "terrain": [named(path) for path in (folder / "hills").iterdir()],
    }
    client.post("/cases/new/", case)
    work()
    client.post(
        "/cases/1/letters/", {"files": named(folder / "evidence.zip"), "received": "2026-05-12"}
    )
    start = time.perf_counter()
    work()
    check_s = time.perf_counter() - start

    random, tries_s = np.random.default_rng(11), []
    for _ in range(TRIES):
        values = random.uniform((40, 0, 0), (62, 360, 12)).round(1)
        settings = dict(
            zip(("eirp_dbm", "azimuth_deg", "electrical_tilt_deg"), values, strict=True)
        )
        start = time.perf_counter()
        page = client.get("/incoming/1/stations/0/", settings)
        tries_s.append(time.perf_counter() - start)
        assert b"coverage" in page.content
    print(
        f"Checking the complaint {check_s:7.2f} s\n"
        f"Trying one change      {np.median(tries_s):7.3f} s, at most {max(tries_s):.3f} s\n"
        f"The slowest try takes 1/{check_s / max(tries_s):.0f} of the check; "
        f"the target is {TARGET_S:g} s."
    )
    return max(tries_s) <= TARGET_S


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        sys.exit(0 if main(Path(scratch)) else "The target was missed.")
