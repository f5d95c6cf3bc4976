"""The plan on mapped roads, and without them. All roads but Andorra's are made up."""

import json
import re
import shutil
import tomllib
from itertools import pairwise

import gpxpy
import numpy as np
import pandas as pd
import pytest
import shapely
import tomli_w
from hypothesis import given, settings
from hypothesis import strategies as st

import analyzer
from analyzer.case.case import load_case
from analyzer.case.sea import bundled
from analyzer.geometry.line import Line
from analyzer.ground.roads import Way
from analyzer.plan import make_plan, plan_text
from analyzer.plan.network import join_into_routes
from analyzer.resources import SAMPLE_CASE
from tests.case.gis_files import write_geojson
from tests.cases import DAY_1, GEOD, drive, init_case, position, station, write_case
from tests.made_up_roads import as_geojson, as_osm, place, way
from tests.plan.paper_drives import drive_routes
from tests.prediction.world import free_space_dbuv_m

NR = {"technology": "NR", "frequency_mhz": 3600, "pci": 200}
MAST = station(8000, -1000, eirp_dbm=20)
"""7 dBm per 5 MHz, which in free space falls to the limit of 32 dB(µV/m) at 9.7 km."""
WEAK_MAST = station(8000, -1000, eirp_dbm=5)  # and this at 1.7 km

HAIRPINS = way(
    (3000, 100), (3300, 130), (3320, 160), (3300, 190), (3000, 220), (2980, 250), (3000, 280),
    (3300, 310), name="Hairpins",
)  # fmt: skip
COUNT = [
    way((7500, 100), (8500, 100), name="Near", ref="22"),
    way((7500, 800), (8500, 800), name="Behind"),
    *(way((x, 300), (x + 50, 300), name="In pieces") for x in range(5000, 5300, 50)),
    way((6000, 500), (6080, 500), name="Staggered"),
    way((6080, 520), (6160, 520), name="Staggered"),
    way((6080, 300), (6080, 500), (6080, 520), (6080, 700), name="Across"),
    HAIRPINS,
    way((9000, 100), (9300, 100 + 300 * np.tan(np.radians(53))), name="Steep"),
]
DO_NOT_COUNT = [
    way((7000, -100), (9000, -100), name="Abroad"),
    way((7000, 1200), (9000, 1200), name="Too far in"),
    way((8000, 400), (8090, 400), name="Too short"),
    way((8700, -50), (8900, 900), name="Crossing"),
    way((7000, 200), (8000, 200), name="Path", highway="footway"),
    way((7000, 500), (8000, 500), name="Private", access="private"),
    way((7000, 600), (7080, 600), name="Tunnel"),
    way((7080, 600), (7900, 600), name="Tunnel", tunnel="yes"),
    way((7900, 600), (7980, 600), name="Tunnel"),
    way((-900, 100), (-100, 100), name="Past the end"),
]


def plan_on(folder, ways, logs=(), **keys):
    folder.mkdir(exist_ok=True)
    (folder / "roads.geojson").write_bytes(as_geojson(*ways))
    case = load_case(write_case(folder, logs, roads="roads.geojson", **keys))
    return make_plan(case, analyzer.analyze(case) if logs else None)


def test_first_drives_are_on_the_roads_that_can_count_the_strongest_first(tmp_path):
    plan = plan_on(tmp_path, DO_NOT_COUNT + COUNT, stations=[MAST])
    names = [x.split(",")[0] for x in plan.tasks["road_name"]]
    assert names == ["Near (22)", "Behind", "Staggered", "In pieces", "Hairpins", "Steep"]
    in_free_space = [free_space_dbuv_m(7, metres) - 32 for metres in (1100, 1800)]
    assert plan.tasks["excess_db"][:2].tolist() == pytest.approx(in_free_space, abs=0.5)
    assert "53° to the border, which raises a doubt" in plan.tasks["advice"][5]
    assert GEOD.line_length(*plan.routes[4][::-1]) == pytest.approx(1050, abs=50)

    findings, segments = drive_routes(plan, NR)
    assert all(len(x) for x in segments)
    assert [x["angle_deg"].min() <= 45 for x in segments] == [True] * 5 + [False]
    assert "a first drive" not in set(make_plan(plan.case, findings).tasks["need"])


def test_a_road_is_held_to_the_limit_of_its_own_line(tmp_path):
    ways = [way((7500, 100), (8500, 100), name="A"), way((7500, 6100), (8500, 6100), name="B")]
    mast = MAST | {"eirp_dbm": 63, "height_m": 100}
    tasks = plan_on(tmp_path, ways, stations=[mast], synchronised=True).tasks
    assert tasks["line_km"].tolist() == [6, 0]
    expected = [free_space_dbuv_m(50, 7100) - 49, free_space_dbuv_m(50, 1100) - 67]
    assert tasks["excess_db"].tolist() == pytest.approx(expected, abs=1.5)  # 0.9 dB is multipath


def test_only_a_station_that_could_be_complained_of_ranks_a_road(tmp_path):
    stations = [
        MAST,
        station(8000, 50, id="own", eirp_dbm=70),
        station(8000, -200, id="excused", pci=201, eirp_dbm=70, coordination="coordinated"),
    ]
    (advice,) = plan_on(tmp_path, COUNT[:1], stations=stations).tasks["advice"]
    assert advice.endswith("from S1.")


def test_only_the_part_that_is_predicted_over_the_limit_is_asked_for(tmp_path):
    plan = plan_on(tmp_path, [way((0, 100), (20_000, 100))], stations=[WEAK_MAST])
    (task,) = plan.tasks.itertuples()
    assert (task.start_m, task.end_m) == pytest.approx((6650, 9350), abs=150)
    assert plan.lifts == ()


def test_without_stations_the_roads_are_listed_as_unranked(tmp_path):
    plan = plan_on(tmp_path, DO_NOT_COUNT + COUNT[1::-1])
    assert plan.tasks["road_name"].tolist() == ["Near (22)", "Behind"]
    assert plan.tasks["excess_db"].isna().all() and "unranked" in plan_text(plan)


def test_a_divided_road_is_one_drive_in_its_own_direction(tmp_path):
    south = way((9000, 100), (7000, 100), highway="motorway")
    north = way((7000, 120), (9000, 120), highway="motorway")
    ((lat, _),) = plan_on(tmp_path, [south, north]).routes
    assert lat[0] > lat[-1]


def test_where_no_road_counts_the_corridor_that_is_named_brings_one_in(tmp_path):
    ways = [way((7500, 1730), (8500, 1730), name="Inland")]
    plan = plan_on(tmp_path, ways, stations=[MAST])
    assert plan.tasks.empty and "No drive can be named, but see below." in plan_text(plan)
    assert "no mapped road beside it can count. Measure there on foot" in plan.lifts[0]
    corridor_m = int(re.search(r"corridor_m = (\d+) .* to reach Inland", plan.lifts[0])[1])
    assert corridor_m == 1800
    wider = plan_on(tmp_path, ways, stations=[MAST], method={"corridor_m": corridor_m})
    assert wider.tasks["road_name"].tolist() == ["Inland"]


def test_a_road_within_the_limit_does_not_hide_a_line_that_is_over_it(tmp_path):
    plan = plan_on(tmp_path, [way((0, 900), (20_000, 900))], stations=[WEAK_MAST])
    assert plan.tasks.empty
    assert "the roads beside it would show no excess" in plan.lifts[0]


def test_a_road_to_drive_again_has_its_name_and_is_no_first_drive(tmp_path):
    ways = [way((1000, 55), (1400, 55), name="Driven"), way((1000, 500), (1400, 500), name="New")]
    tasks = plan_on(tmp_path, ways, [drive(DAY_1)]).tasks
    assert tasks[["need", "road_name"]].to_numpy().tolist() == [
        ["another occasion", "Driven"],
        ["a first drive", "New"],
    ]


def test_the_terminal_the_json_and_the_gpx_name_the_road_and_the_place(cli, tmp_path):
    things = HAIRPINS, place(3000, 200, place="village", name="Bygda")
    (tmp_path / "x.osm").write_bytes(as_osm(*things))
    case = write_case(tmp_path, [], stations=[MAST], roads="x.osm")
    out = cli("plan", case).out
    assert re.search("Hairpins, (in|near) Bygda", out) and "© OpenStreetMap contributors" in out
    assert "may be on water" not in out

    (task,) = json.loads(cli("plan", case, "--json", "--gpx", tmp_path / "plan.gpx").out)["tasks"]
    assert task["road_name"] == "Hairpins" and "Bygda" in task["near"]
    (track,) = gpxpy.parse((tmp_path / "plan.gpx").read_text("utf-8")).tracks
    assert "Hairpins" in track.name and "Bygda" in track.name
    points = [[x.longitude, x.latitude] for x in track.segments[0].points]
    assert points == task["route"]
    assert shapely.LineString(HAIRPINS[0]).buffer(1e-5).covers(shapely.LineString(points))


def test_a_faulty_extract_leaves_the_plan_on_the_line_with_a_warning(cli, tmp_path):
    (tmp_path / "x.osm").write_bytes(as_osm(HAIRPINS)[:-30])
    run = cli("plan", write_case(tmp_path, [], stations=[WEAK_MAST], roads="x.osm"))
    assert "x.osm: is cut off" in run.err
    assert "a first drive" in run.out and "may be on water" in run.out


def test_without_roads_no_first_drive_goes_down_the_fjord(tmp_path):
    path = shutil.copytree(SAMPLE_CASE, tmp_path / "case") / "case.toml"
    path.write_text(path.read_text("utf-8").replace("roads = ", "# "), "utf-8")
    plan = make_plan(load_case(path), None)
    lat, lon = np.hstack([np.array(route) for route in plan.routes])
    assert bundled.SEA not in bundled.zones_at(lat, lon)
    assert lat.max() > 59.05 and "OpenStreetMap extract" in plan_text(plan)


def test_without_roads_an_islet_is_passed_over_for_a_boat_or_the_mainland(tmp_path):
    def patch(south_m, north_m, nearest_m, farthest_m):
        along_m, inside_m = np.array(
            [[south_m, south_m, north_m, north_m], [nearest_m, farthest_m, farthest_m, nearest_m]]
        )
        return shapely.Polygon(np.column_stack(position(along_m, inside_m)[::-1]))

    sea = patch(0, 20_000, -900, 1500) - patch(7600, 8400, 100, 700)
    write_geojson(tmp_path / "sea.geojson", (sea, {}))
    keys = tomllib.loads((path := write_case(tmp_path, [], stations=[WEAK_MAST])).read_text())
    keys["propagation"]["sea"] = "sea.geojson"
    path.write_text(tomli_w.dumps(keys))
    plan = make_plan(load_case(path), None)
    assert plan.tasks.empty
    (gap,) = plan.lifts
    assert "only islets. Measure there from a boat" in gap
    assert 1500 < int(re.search(r"corridor_m = (\d+)", gap)[1]) <= 2200


NODES = st.tuples(st.integers(0, 3), st.integers(0, 3))


@settings(max_examples=40)
@given(
    st.lists(
        st.tuples(st.lists(NODES, min_size=2, max_size=4, unique=True), st.booleans()), max_size=8
    )
)
def test_routes_hold_each_piece_of_road_once_and_keep_to_one_way_streets(drawn):
    def steps(lon_lat):
        return [(tuple(a), tuple(b)) for a, b in pairwise(lon_lat)]

    ways = [
        Way(str(n), "", "road", True, np.array(nodes) / 1000 + (11, 59), oneway=oneway)
        for n, (nodes, oneway) in enumerate(drawn)
    ]
    routes = join_into_routes(ways, Line([([58.9, 59.1], [11.01, 11.01])]))
    driven = [x for route in routes for x in zip(route.labels, steps(route.lon_lat), strict=False)]
    assert len(driven) == sum(len(way.lon_lat) - 1 for way in ways)
    for road in ways:
        for step in steps(road.lon_lat):
            is_back = (road.name, step[::-1]) in driven and not road.oneway
            assert (road.name, step) in driven or is_back


def andorra(cli, shared, folder, **keys):
    roads = str(shared / "ground" / "andorra" / "andorra.osm.pbf")
    init_case(cli, folder, "ad-fr", "AD", roads=roads, **keys)
    return make_plan(load_case(folder), None)


LTE = {"technology": "LTE", "frequency_mhz": 806, "bandwidth_mhz": 10, "pci": 300}


def test_each_route_that_is_planned_in_andorra_counts_when_it_is_driven(cli, shared, tmp_path):
    plan = andorra(cli, shared, tmp_path)
    _, segments = drive_routes(plan, LTE)
    assert len(segments) > 20 and all(len(x) for x in segments)
    assert not plan.tasks["road_name"].str.contains("Túnel").any()


def test_a_void_in_andorras_terrain_does_not_cost_the_ranking(cli, shared, tmp_path):
    mast = {"id": "FR-SLOPE", "lat": 42.54, "lon": 1.748, "height_m": 30, "eirp_dbm": 58} | LTE
    pd.DataFrame([mast]).to_csv(stations := tmp_path / "stations.csv", index=False)
    terrain = [str(shared / "ground" / "andorra" / "N42E001.hgt.zip")]
    plan = andorra(cli, shared, tmp_path / "case", stations=str(stations), terrain=terrain)
    best = plan.tasks.iloc[0]
    assert "Pas de la Casa" in best["near"] and best["road_name"]
    # The mast sees the town across 1.3 km of valley.
    assert best["excess_db"] == pytest.approx(free_space_dbuv_m(55, 1300) - 59, abs=2)
    assert any("void" in warning for warning in plan.warnings)
    assert "no mapped road beside it can count" in plan.lifts[0]
