"""What the desk sends for its map and for a drive's chart. The drives are made up."""

import io
import json
import re

import numpy as np
import pandas as pd
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from PIL import Image

from analyzer.web.maps.kept import reopen
from analyzer.web.maps.start import start
from analyzer.web.storage.results import latest_results
from tests import cases
from tests.cases import DAY_1, DAY_2, NORWEGIAN_PCI
from tests.web.desk import log_file, raster

pytestmark = pytest.mark.usefixtures("answers_only")
LIMIT_DBUV_M = 32
"""The agreement's, for networks that are not synchronised."""
FAR, NEAR = 9, 19
"""Zooms at which a dot stands for 1.2 km of road, and for 1.2 m."""


class Map:
    """A case's map, as a field team's browser asks for it."""

    def __init__(self, desk, *logs, **fields):
        self.desk, self.case = desk, desk.new_case(**fields)
        for number, log in enumerate(logs, 1):
            desk.send(self.case, log_file(f"dag {number} (kjørt).csv", log))
        desk.work()
        self.case.refresh_from_db()
        self.url = f"/cases/{self.case.id}/map/{self.case.version}/"

    def ask(self, route, **query):
        response = self.desk.field.get(self.url + route, query)
        assert response.status_code == 200
        return response

    def view(self, zoom, along_m=1200, route="view", **query):
        """Some 600 pixels square, about the road."""
        lat, lon = map(float, cases.position(along_m, 50))
        half = 420 / 2**zoom
        box = {"west": lon - half, "east": lon + half, "south": lat - half / 2}
        return self.ask(route, **box, north=lat + half / 2, zoom=zoom, readings=1, **query)

    def layers(self, *where, **query):
        return {x["symbol"]["key"]: x for x in self.view(*where, **query).json()["layers"]}

    def readings(self, zoom, along_m=1200, **choice):
        """All that the dots of a view lead to."""
        for layer in self.layers(zoom, along_m, **choice).values():
            for dot in layer.get("dots", ()):
                query = {"dot": dot, "zoom": zoom, **choice}
                for number in range(self.ask("reading", **query).json()["count"]):
                    one = self.ask("reading", **query, number=number + 1).json()
                    yield one | dict(one["facts"])


def test_a_reading_gives_the_file_as_it_was_named_and_its_line_level_and_limit(desk):
    along_m = cases.every(10)
    field = 20 + np.arange(len(along_m)) * 0.7
    shown = Map(desk, *cases.two_days(along_m, field=field))
    readings = {x["source"]: x for x in shown.readings(14, cell=0, occasion=2)}
    assert set(readings) == {f"dag 2 (kjørt).csv, line {n + 2}" for n in range(len(along_m))}
    one = readings["dag 2 (kjørt).csv, line 32"]  # the 31st reading, under the header
    assert one["drive_url"] == "/drives/2/"
    assert one["Time"] == "2026-05-06 08:00:30 UTC, occasion 2"
    assert one["Logged"] == "−129.5 dBm SS-RSRP"
    assert one["Field"].startswith("41.0 ")
    assert one["Limit"] == "32; this reading is 9.0 dB over"


def test_every_reading_is_reached_even_at_a_stop_and_says_why_it_was_set_aside(desk):
    parked = cases.drive(DAY_1, np.full(30, 1200.0), field=np.arange(30.0))
    other_band = cases.drive(DAY_2, cases.every(4, 1190, 1210), frequency_mhz=2600.0)
    shown = Map(desk, parked, other_band)
    assert len({x["source"] for x in shown.readings(NEAR, drive=1)}) == 30
    assert [x["Set aside"] for x in shown.readings(NEAR, drive=2)] == ["Outside the band"] * 6


def test_thinning_neither_makes_a_compliant_road_exceed_nor_hides_a_high_reading(desk):
    logs = cases.live_days(cases.every(4, 1000, 4000), field=LIMIT_DBUV_M - 5, spread_db=4)
    logs[0].loc[300, "ss_rsrp_dbm"] = LIMIT_DBUV_M + 25 - cases.RSRP_TO_FIELD_DB
    shown = Map(desk, *logs)
    layers = shown.layers(FAR, cell=0, colour="verdict")
    assert {key for key, layer in layers.items() if "dots" in layer} == {"under_0"}
    assert "supports" not in layers
    (core,) = layers["core_over_20"]["features"][0]["lon_lat"]
    dot = layers["under_0"]["dots"][layers["under_0"]["features"][0]["lon_lat"].index(core)]
    highest = shown.ask("reading", cell=0, dot=dot, zoom=FAR, number=1).json()
    assert highest["source"] == "dag 1 (kjørt).csv, line 302"
    assert len(shown.layers(NEAR, 2200, cell=0, occasion=1)["over_20"]["dots"]) == 1


def test_a_long_stop_does_not_pull_a_dot_down(desk):
    along_m = np.r_[cases.every(4, 1000, 1200), np.full(300, 1200.0), cases.every(4, 1204, 1400)]
    field = np.where(along_m == 1200, LIMIT_DBUV_M - 15, LIMIT_DBUV_M + 5)
    shown = Map(desk, cases.drive(DAY_1, along_m, field=field))
    dots = {key: x["dots"] for key, x in shown.layers(FAR, cell=0).items() if "dots" in x}
    assert set(dots) == {"over_0"}
    behind = (shown.ask("reading", cell=0, dot=x, zoom=FAR).json() for x in dots["over_0"])
    assert max(x["count"] for x in behind) > 300


def test_the_first_view_has_the_accused_station_and_the_cell_of_the_chosen_stretch(desk):
    logs = cases.one_receiver(cases.two_days(), cases.two_days(pci=NORWEGIAN_PCI, field=20.0))
    station = cases.station(inside_m=-9000, azimuth_deg=270)
    shown = Map(desk, *logs, stations=[station])
    start = shown.ask("start").json()
    west, south, east, north = start["overview"]
    assert west < 11.499 < station["lon"] < east and south < station["lat"] < north
    assert dict(start["cells"])[start["cell"]].startswith("NR PCI 200 on 3600 MHz: SE, station ")
    start = shown.ask("start", stretch=1).json()
    assert dict(start["cells"])[start["cell"]].startswith("NR PCI 100 on 3600 MHz")
    assert shown.layers(10)["accused_sector"]["features"][0]["bearing_deg"] == 270

    whole = desk.field.get("/cases/1/map").json()
    of_0_1_0 = {"border", "left", "right", "inner", "stations", "segments", "drives", "sea"}
    assert set(whole) >= of_0_1_0 | {"credit"}
    assert set(whole["drives"]["1"]) == {"used", "aside", "border"}
    segment = whole["segments"][-1]
    assert set(segment) == {"id", "line", "place", "verdict", "finding", "cover", "occasions"}
    assert (segment["verdict"], segment["cover"]) == ("supports", "enough")


def test_a_reading_leads_to_the_segment_that_it_votes_in_and_to_no_other(desk):
    along_m = cases.every(20)
    near, far = cases.drive(DAY_1, along_m), cases.drive(DAY_2, along_m, inside_m=400)
    aside = cases.drive(cases.DAY_3, along_m[:3], frequency_mhz=2600.0)
    shown = Map(desk, near, far, aside)
    led_to = {}
    for one in shown.readings(FAR):
        led_to.setdefault(one["segment"], []).append(one)
    assert [x["drive_url"] for x in led_to.pop(None)] == ["/drives/3/"] * 3
    assert len(led_to) == 4  # two on each road
    for segment, readings in led_to.items():
        page = desk.admin.get(f"/cases/1/{shown.case.version}/segments/{segment}/").content.decode()
        assert all(x["Time"][:19] in page for x in readings)


def test_a_domestic_cell_is_named_so_and_is_not_said_to_be_over_the_limit(desk):
    along_m = cases.every(20)
    own = cases.two_days(along_m[:14], pci=NORWEGIAN_PCI, field=55.0)
    shown = Map(desk, *cases.one_receiver(cases.two_days(along_m), own))
    start = shown.ask("start").json()
    assert start["cells"] == [
        [0, "NR PCI 200 on 3600 MHz: SE (PCI set alone)"],
        [1, "NR PCI 100 on 3600 MHz: domestic, NO (PCI set alone)"],
    ]
    assert list(start["cell_notes"]) == ["1"] and "does not bind" in start["cell_notes"]["1"]
    readings = list(shown.readings(FAR, cell=1, occasion=1))
    assert {x["Origin"] for x in readings} == {"NO (PCI set alone)"}
    limits = {x["Limit"] for x in readings if "Limit" in x}
    assert limits == {"32, which does not bind a domestic cell"}
    assert {x["source"] for x in readings if "Level" in x} == {"Drive: dag 1 (kjørt).csv"}
    assert None not in {x["segment"] for x in readings}


def test_before_a_drive_the_first_views_have_the_station_and_enough_of_the_border(desk):
    station = cases.station(inside_m=-3000)
    shown = Map(desk, stations=[station])
    _, south, _, north = shown.ask("start").json()["overview"]
    assert south < cases.position(200, 0)[0] and cases.position(4000, 0)[0] < north

    route = np.column_stack(cases.position(cases.every(100), 50)[::-1])
    kept = reopen(latest_results(shown.case.id).folder)
    west, _, east, _ = start(kept, None, None, (), [route])["overview"]
    assert west < route[0, 0] < station["lon"] < east


def test_a_crowd_of_stations_is_cut_to_the_bound_and_the_map_says_so(desk, monkeypatch):
    crowd = [cases.station(1000 + 20 * n, id=f"S{n}", pci=170 + n) for n in range(120)]
    shown = Map(desk, stations=crowd)
    whole = shown.view(12)
    assert not whole.json()["notes"]
    monkeypatch.setattr("analyzer.web.maps.layers.MOST_BYTES", len(whole.content) - 1)
    assert len(shown.view(12).content) < len(whole.content)
    assert "Zoom in" in shown.view(12).json()["notes"][0]


def test_the_backdrop_comes_from_the_kept_terrain_with_no_copy_of_it(desk):
    terrain = raster("made-up.tif", np.indices((100, 100)).sum(axis=0) % 7 * 80.0, 11.3, 59.3)
    shown = Map(desk, terrain=terrain)
    response = shown.view(12, route="backdrop")
    assert np.ptp(np.array(Image.open(io.BytesIO(response.content)))[..., 3]) > 20
    assert isinstance(json.loads(response["X-Credits"]), list)
    (kept,) = desk.data.cache.rglob("made-up.tif")
    assert kept.samefile(desk.data.store.path(shown.case.attachments.get(role="terrain").file_id))
    assert not shown.ask("backdrop", west=1, east=2, south=42, north=43).content


def test_a_long_drives_chart_keeps_its_extremes_and_gives_a_pause_no_room(desk):
    along_m = cases.every(1, 1000, 4000)
    field = np.random.default_rng(3).normal(30, 2, (2, len(along_m))).round(1)
    field[0, 1234], field[1, 77] = 61.0, 12.0
    days = [
        cases.drive(day, along_m, field=x) for day, x in zip((DAY_1, DAY_2), field, strict=True)
    ]
    shown = Map(desk, pd.concat(days))
    chart = shown.ask("drives/1/levels").json()
    assert [x["start_s"] for x in chart["parts"]] == [
        pd.Timestamp(x).timestamp() for x in (DAY_1, DAY_2)
    ]
    columns = pd.DataFrame(chart["series"][0]["counted"])
    assert len(columns) < 500 and set(np.diff(columns["column"])) == {1}
    assert (columns["min"].min(), columns["max"].max()) == pytest.approx((12, 61), abs=0.02)
    assert set(columns["limit"]) == {LIMIT_DBUV_M}
    assert chart["cells"][0]["readings"] == field.size

    at_s = pd.Timestamp(DAY_1).timestamp() + 1234
    (series,) = shown.ask("drives/1/levels", start_s=at_s, end_s=at_s + 2).json()["series"]
    assert [x["median"] for x in series["counted"]] == pytest.approx(field[0, 1234:1237], abs=0.02)


def test_a_page_that_stands_open_keeps_its_map_for_one_change_and_is_then_told(desk):
    shown = Map(desk, cases.drive(DAY_1))
    desk.upload(shown.case, log_file("b.csv", cases.drive(DAY_2)))
    assert len(shown.ask("start").json()["occasions"]) == 1
    desk.upload(shown.case, log_file("c.csv", cases.drive(cases.DAY_3)))
    assert desk.field.get(shown.url + "start").status_code == 404


def test_only_an_administrators_map_leads_to_the_findings(desk):
    Map(desk, cases.drive(DAY_1))
    for client, is_led in ((desk.admin, True), (desk.field, False)):
        page = client.get("/drives/1/").content.decode()
        assert bool(re.search(r'data-segment-url="([^"]*)"', page)[1]) == is_led


ODD = st.sampled_from(
    ["", "0", "1", "7", "-1", "0.5", "nan", "inf", "1e99", "9" * 30, "x", "1,2", "\0"]
)
KEYS = "zoom cell occasion drive stretch dot number segments start_s end_s colour tasks west"
SIDES = st.lists(
    st.sampled_from([-180, -85, 0, 11.499, 11.49901, 59.01, 85, 180]), min_size=4, max_size=4
)


@pytest.mark.parametrize(
    "logs", [[], [cases.drive(DAY_1)], [cases.drive(DAY_1, inside_m=-99)]], ids=len
)
def test_no_parameter_makes_a_route_of_the_map_fail(desk, logs):
    shown = Map(desk, *logs)
    routes = ("start", "view", "backdrop", "reading", "drives/1/levels", "drives/9/levels")

    @settings(max_examples=7, derandomize=True, deadline=None, suppress_health_check=HealthCheck)
    @given(st.dictionaries(st.sampled_from(KEYS.split()), ODD, max_size=2), SIDES)
    def ask(odd, sides):
        (west, east), (south, north) = sorted(sides[:2]), np.clip(sorted(sides[2:]), -85, 85)
        query = {"west": west, "east": east, "south": south, "north": north, "readings": 1}
        for route in routes:
            assert desk.field.get(shown.url + route, query | odd).status_code in (200, 400, 404)

    ask()
