"""How much the desk sends for one view of the map, in a made-up case of 3 million readings.

    python benchmarks/desk_map.py [--readings N] [--keep DIR]

The case is that of campaign.py, on made-up hills, with 3,000 made-up stations. A view is all that
a browser with an empty cache fetches, uncompressed: the page, its scripts and styles, the map's
start, its layers and its backdrop, and a drive's chart. The screen is the largest that the desk
draws for. Each page is tried from the whole border down to the street, with the gravest cell and
with every cell. Times are the processor's.
"""

import argparse
import io
import math
import re
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd
from campaign import write_campaign
from hills import write_hills

from analyzer.web.serving.hosting import Hosting
from analyzer.web.serving.startup import migrate, open_desk
from analyzer.web.storage.data_folder import DataFolder

TARGET_MB = 5
SCREEN_PX = (1700, 880)
ZOOMS = (5, 8, 9, 11, 14, 17, 20)
STATIONS = 3000
STATIC = Path(__file__).resolve().parents[1] / "analyzer" / "web" / "pages" / "static"


def named(name, content):
    file = io.BytesIO(content)
    file.name = name
    return file


def station_list():
    """Three sectors a mast, on another channel than the readings, so that none is predicted."""
    masts = np.random.default_rng(2).uniform((59.0, 11.0), (60.2, 12.8), (STATIONS // 3, 2))
    lat, lon = np.repeat(masts, 3, axis=0).T
    number = np.arange(STATIONS)
    table = pd.DataFrame({"id": [f"MADE-UP-{n}" for n in number], "lat": lat, "lon": lon})
    table = table.assign(azimuth_deg=number % 3 * 120, pci=number % 1008, technology="NR")
    table = table.assign(height_m=30, frequency_mhz=3450, bandwidth_mhz=40, eirp_dbm=60)
    return named("stations.csv", table.to_csv(index=False).encode())


def set_up(client, folder):
    """Returns the seconds that keeping the map took, before the answer, and that all took."""
    from analyzer.web.work import analysis, jobs, worker

    taken = []

    def timed_write_map(*arguments, write_map=analysis.write_map):
        start = time.process_time()
        write_map(*arguments)
        taken.append(time.process_time() - start)

    analysis.write_map = timed_write_map
    analysis._complete = lambda *_: None  # what follows the answer is not on these pages' maps
    case = {"title": "Made up", "direction": "no-se-3600-2018 NO", "regime": "unsynchronised"}
    terrain = [named(x.name, x.read_bytes()) for x in (folder / "hills").iterdir()]
    client.post("/cases/new/", case | {"stations": station_list(), "terrain": terrain})
    client.post("/equipment/new/", {"name": "Car", "antenna_height_m": 3, "antenna_gain_dbi": 0})
    for day in ("2026-05-04", "2026-05-07"):
        logs = [named(x.name, x.read_bytes()) for x in sorted(folder.glob(f"logs/{day}*"))]
        client.post("/cases/1/drives/", {"files": logs, "equipment": 1})
    start = time.process_time()
    while any(worker.run_next(lane) for lane in jobs.LANES):
        pass
    return taken[-1], time.process_time() - start


def screen_about(lon, lat, zoom):
    half_lon, half_lat = np.array(SCREEN_PX) / 2 * 360 / 256 / 2**zoom
    half_lat *= math.cos(math.radians(lat))
    across = {"west": lon - half_lon, "east": lon + half_lon}
    return across | {"south": lat - half_lat, "north": lat + half_lat, "zoom": zoom}


def views(client, path, **page):
    """A row for each view of a page: its megabytes, its dots and its seconds."""

    def get(url, query=None):
        response = client.get(url, query)
        assert response.status_code == 200, url
        return response

    html = get(path).content.decode()
    urls = dict(re.findall(r'data-(\w+)-url="([^"]+)"', html))
    assets = {*re.findall(r'(?:src|href)="([^"]+\.(?:js|css))"', html)}
    assets |= {f"/assets/{x.name}" for x in STATIC.glob("map*.js")}  # which map.js imports
    start = get(urls["start"], page)
    fixed = len(html.encode()) + len(start.content)
    fixed += sum(len(b"".join(get(x).streaming_content)) for x in assets)
    fixed += sum(len(get(x).content) for x in re.findall(r'data-url="([^"]+/levels)"', html))

    cell, (west, south, east, north) = start.json()["cell"], start.json()["detail"]
    whole = screen_about((west + east) / 2, (south + north) / 2, 8)
    layers = get(urls["view"], whole | page | {"cell": cell, "readings": 1}).json()["layers"]
    on_the_road = [x for x in layers if "dots" in x][-1]["features"][0]["lon_lat"][0]
    for zoom in ZOOMS:
        screen = screen_about(*on_the_road, zoom)
        began = time.process_time()
        backdrop = len(get(urls["backdrop"], screen).content)
        backdrop_s = time.process_time() - began
        for choice in ({"cell": cell}, {}):
            began = time.process_time()
            view = get(urls["view"], screen | page | choice | {"readings": 1})
            yield {
                "page": path,
                "zoom": zoom,
                "cell": "one" if choice else "every",
                "MB": (fixed + backdrop + len(view.content)) / 1e6,
                "layers MB": len(view.content) / 1e6,
                "backdrop MB": backdrop / 1e6,
                "layers s": time.process_time() - began,
                "backdrop s": backdrop_s,
                "dots": sum(len(x.get("dots", ())) for x in view.json()["layers"]),
                "cut": any("Zoom in" in note for note in view.json()["notes"]),
            }


def main(scratch, folder, readings):
    if not (folder / "logs").exists():
        write_campaign(folder, readings)
    if not (folder / "hills").exists():
        write_hills(folder / "hills", south=58, west=10, rows=3, columns=3)
    open_desk(data := DataFolder(scratch / "desk"), Hosting())
    migrate(data)
    from django.test import Client

    from analyzer.web.models import User
    from analyzer.web.storage.results import latest_results

    client = Client(SERVER_NAME="localhost")
    client.force_login(User.objects.create(username="admin", role=User.Role.ADMINISTRATOR))
    keep_s, analysis_s = set_up(client, folder)
    print(f"{latest_results(1).summary['total']:,} readings")
    print(f"Keeping the map: {keep_s:.2f} s, of {analysis_s:.1f} s up to the answer", flush=True)
    table = pd.DataFrame(
        [*views(client, "/cases/1/", colour="verdict"), *views(client, "/drives/1/", drive=1)]
    )
    print(table.round(2).to_string(index=False))
    most_mb = table["MB"].max()
    print(f"The largest view is {most_mb:.2f} MB: {most_mb / TARGET_MB:.2f} of the target.")
    return most_mb <= TARGET_MB


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--readings", type=int, default=3_000_000)
    parser.add_argument("--keep", type=Path, help="write the campaign here, and reuse it")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        is_met = main(Path(scratch), arguments.keep or Path(scratch, "case"), arguments.readings)
    sys.exit(0 if is_met else "The target was missed.")
