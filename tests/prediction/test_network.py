"""The search for each station's highest field, and `borderfield predict`."""

import dataclasses
import datetime
import json

import numpy as np
import pytest
import rasterio
from hypothesis import given
from hypothesis import strategies as st

import predict
from analyzer.case.agreement import Limit
from analyzer.case.coordination import Coordination
from analyzer.coordination.network import check_stations
from analyzer.coordination.survey import Survey
from analyzer.errors import InputError
from analyzer.propagation.model import Model
from analyzer.report.coordination import network_text
from predict.field import least_loss_db
from predict.loss_map import loss_map
from tests.cases import station, write_case
from tests.prediction.world import (
    distance_m,
    flat,
    free_space_dbuv_m,
    hill,
    make_case,
    mast,
    position,
    ridge,
    rolling,
    summed,
    write_geotiff,
)

NEARBY = {"search_range_km": 12, "search_depth_km": 6}
SCREEN = ridge(-1000, 40)


def checked(folder, stations, ground=None, propagation=NEARBY, **keys):
    return check_stations(make_case(folder, stations, ground, propagation=propagation, **keys))


def highest(*arguments, **keys):
    return checked(*arguments, **keys).stations[0].limits[0]


def metres_from(found, along_m, inside_m):
    return distance_m(found.lat, found.lon, *position(along_m, inside_m))


@pytest.mark.parametrize("side", [-1, 1])
def test_on_open_ground_the_worst_place_is_the_nearest_for_either_country(tmp_path, side):
    found = highest(tmp_path, [mast(15_037, side * 1000)])
    assert found.max_dbuv_m == pytest.approx(free_space_dbuv_m(47, 1000), abs=0.3)
    assert metres_from(found, 15_037, 0) < 10


def test_a_hill_behind_the_line_can_be_the_worst_place(tmp_path):
    found = highest(tmp_path, [mast()], summed(flat, SCREEN, hill(13_000, 4000, 150, 150)))
    assert metres_from(found, 13_000, 4000) < 150
    assert found.max_dbuv_m == pytest.approx(free_space_dbuv_m(47, np.hypot(2000, 6000)), abs=1.2)
    assert found.inside_m == pytest.approx(4000, abs=150)


@pytest.mark.parametrize(("along_m", "inside_m"), [(15_000, 8000), (22_000, 2000), (17_000, -400)])
def test_a_hill_too_deep_past_the_end_or_on_the_own_side_does_not_count(
    tmp_path, along_m, inside_m
):
    ground = summed(flat, ridge(-1000, 60), hill(along_m, inside_m, 500, 150))
    assert highest(tmp_path, [mast()], ground).max_dbuv_m < 60


def test_synchronised_stations_are_also_held_to_the_inner_line(tmp_path):
    ground = summed(flat, SCREEN, hill(15_000, 11_000, 300, 200))
    (check,) = checked(tmp_path, [mast()], ground, synchronised=True).stations
    assert [(x.line_km, x.limit_dbuv_m) for x in check.limits] == [(0, 67), (6, 49)]
    for limit in check.limits:  # the hill is beyond both lines
        assert limit.max_dbuv_m == pytest.approx(free_space_dbuv_m(47, 13_000) + 1.3, abs=0.6)
    assert check.max_eirp_dbm == pytest.approx(60 - (check.limits[1].max_dbuv_m - 49))


def test_a_pencil_beam_that_meets_the_line_far_off_is_not_missed(tmp_path):
    pencil = mast(5000, -1000, azimuth_deg=353, horizontal_beamwidth_deg=0.2, height_m=200)
    found = highest(tmp_path, [pencil])
    assert found.max_dbuv_m == pytest.approx(free_space_dbuv_m(47, 8200) + 1, abs=0.5)
    assert metres_from(found, 13_140, 0) < 50


def test_a_narrow_beam_is_followed_beyond_the_range_to_the_line(tmp_path):
    beam = mast(1000, -3000, azimuth_deg=350, horizontal_beamwidth_deg=2, height_m=200)
    found = highest(tmp_path, [beam], propagation={"search_range_km": 5, "search_depth_km": 1})
    assert found.max_dbuv_m == pytest.approx(free_space_dbuv_m(47, 17_000) + 1.5, abs=0.6)


def test_a_tilted_beam_on_the_line_is_found_where_it_meets_the_ground(tmp_path):
    beam = {"azimuth_deg": 283, "horizontal_beamwidth_deg": 5, "vertical_beamwidth_deg": 2}
    found = highest(tmp_path, [mast(inside_m=0, mechanical_tilt_deg=10, **beam)])
    assert found.max_dbuv_m == pytest.approx(
        free_space_dbuv_m(47, 27 / np.sin(np.radians(10))), abs=0.2
    )
    assert found.distance_m == pytest.approx(153, abs=5)


def test_stations_on_the_line_past_its_end_and_far_from_it_are_all_checked(tmp_path):
    stations = [mast(inside_m=0), mast(23_000, -100, id="past"), mast(inside_m=-400_000, id="far")]
    network = checked(tmp_path, stations)
    on_line, past, far = (check.limits[0] for check in network.stations)
    assert on_line.max_dbuv_m == pytest.approx(free_space_dbuv_m(47, 27), abs=0.1)
    assert past.distance_m == pytest.approx(3002, abs=5)
    assert far.max_dbuv_m < 0 and far.step_m > 300
    assert "and past stands past one" in network.warnings[0]
    assert network.warnings[1].endswith(f"Check the side of {stations[0].id}.")


@pytest.mark.parametrize(("east_m", "warned"), [(0, False), (2_500_000, True)])
def test_a_border_beyond_the_bundled_coast_is_warned_of(tmp_path, east_m, warned):
    corners = [(0, -east_m), (20_000, -east_m)]
    case = make_case(tmp_path, [mast(inside_m=-east_m - 2000)], corners=corners)
    assert any("sea is taken as land" in text for text in check_stations(case).warnings) == warned


@pytest.fixture(scope="module")
def hilly(tmp_path_factory):
    folder = tmp_path_factory.mktemp("hilly")
    write_geotiff(
        folder / "dem.tif", rolling(seed=2), (11.3, 58.98, 11.7, 59.22), (1 / 900, 1 / 1800)
    )
    random = np.random.default_rng(5)
    sectors = [
        mast(
            random.uniform(8000, 12_000),
            random.uniform(-5000, -500),
            id=f"S{number}",
            height_m=15,
            azimuth_deg=random.uniform(180, 360),
            vertical_beamwidth_deg=7,
            electrical_tilt_deg=3,
        )
        for number in range(6)
    ]

    def case(step_m):
        search = {"search_range_km": 6, "search_depth_km": 3, "search_step_m": step_m}
        return make_case(folder, sectors, terrain=["dem.tif"], propagation=search)

    return case


def test_halving_the_step_changes_little(hilly):
    coarse, fine = (check_stations(hilly(step_m)).stations for step_m in (100, 50))
    assert any(check.limits[0].inside_m > 200 for check in coarse)
    for one, other in zip(coarse, fine, strict=True):
        assert one.limits[0].max_dbuv_m == pytest.approx(other.limits[0].max_dbuv_m, abs=0.5)


def test_no_place_of_an_exhaustive_grid_beats_the_search(hilly):
    case = hilly(100)
    lat, lon = (x.ravel() for x in position(*np.mgrid[3000:17_000:70, 0:3000:70]))
    model = Model(case)
    for check in check_stations(case).stations:
        found, home = check.limits[0], check.station
        near = distance_m(home.lat, home.lon, lat, lon) < found.reach_m
        survey = Survey(model.source(home))
        assert survey.at(lat[near], lon[near], 30).max() < found.max_dbuv_m + 0.3
        assert survey.at(*np.array([[found.lat], [found.lon]]), 30) == pytest.approx(
            found.max_dbuv_m
        )


def test_a_map_agrees_with_single_paths_and_has_no_value_without_terrain(hilly):
    case = hilly(100)
    site = Model(case).source(case.stations[0]).site
    lat, lon = np.linspace(59.14, 59.05, 100), np.linspace(11.45, 11.75, 170)
    found_db = loss_map(site, lat, lon, time_percent=10, resolution_m=100, step_m=30).loss_db
    assert np.isnan(found_db[:, lon > 11.702]).all()
    lat, lon = np.meshgrid(lat[::7], lon[:135:7], indexing="ij")
    apart_db = found_db[::7, :135:7].flatten()
    for rows, paths in site.paths(lat.ravel(), lon.ravel(), 30):
        apart_db[rows] = abs(site.loss(paths, [10]).total_db[0] - apart_db[rows])
    assert np.median(apart_db) < 0.3 and np.percentile(apart_db, 90) < 2
    assert np.nanstd(found_db) > 10


@given(
    st.floats(0.05, 300),
    st.sampled_from([0.01, 1, 10, 20, 50]),
    st.floats(0.4, 30),
    st.floats(3, 2000),
    st.integers(1, 3),
    st.floats(0, 75),
)
def test_no_path_loses_less_than_the_bound_that_lets_the_search_skip(
    km, percent, ghz, m, zone, lat
):
    loss = predict.basic_loss(
        np.linspace(0, km, 50),
        np.zeros(50),
        frequency_ghz=ghz,
        time_percent=percent,
        tx_height_m=m,
        rx_height_m=m,
        latitude_deg=lat,
        delta_n=45,
        n0=320,
        zone=zone,
    )
    assert loss.total_db >= least_loss_db(km * 1000, ghz * 1000, percent)


def test_the_highest_eirp_is_the_edge_of_needing_coordination(tmp_path):
    edge_dbm = checked(tmp_path, [mast()]).stations[0].max_eirp_dbm
    pair = [mast(eirp_dbm=edge_dbm + step, id=str(step)) for step in (-0.01, 0.01)]
    assert [check.needs_coordination for check in checked(tmp_path, pair).stations] == [False, True]


@pytest.mark.parametrize(
    ("record", "needed", "words"),
    [
        (Coordination("coordinated"), False, "no: already coordinated"),
        (Coordination("arrangement", agreed_dbuv_m=90), False, "no: operators' arrangement"),
        (Coordination("coordinated", agreed_dbuv_m=60), True, "yes: above its agreed level"),
        (Coordination("coordinated", valid_until=datetime.date(2026, 3, 6)), True, "yes"),
        (Coordination("refused"), True, "yes"),
        (Coordination("requested", request_received=datetime.date(2026, 1, 2)), True, "yes"),
        (Coordination("requested", request_received=datetime.date(2026, 1, 1)), False, "ordinated"),
    ],
)
def test_a_coordination_record_counts_while_it_is_in_effect(tmp_path, record, needed, words):
    case = make_case(tmp_path, [mast(coordination=(record,))], propagation=NEARBY)
    network = check_stations(case, day=datetime.date(2026, 3, 7))
    assert network.stations[0].needs_coordination == needed
    assert network_text(network).splitlines()[3].endswith(words)


def test_a_pci_outside_the_own_set_is_flagged_and_another_band_has_no_limit(tmp_path):
    stations = [
        mast(),
        mast(id="a", pci=100),
        mast(id="b", inside_m=900, pci=100, frequency_mhz=2600),
    ]
    checks = checked(tmp_path, stations).stations
    assert [check.wrong_pci for check in checks] == [False, True, False]
    assert (checks[2].limits, checks[2].needs_coordination) == ((), False)


def test_a_channel_across_two_blocks_is_held_to_the_stricter(tmp_path):
    case = make_case(tmp_path, [mast()], propagation=NEARBY)
    strict = Limit(synchronised=False, distance_km=0, dbuv_m=20, party="SE", block_mhz=(3640, 3700))
    agreement = case.agreement.model_copy(update={"limits": [*case.agreement.limits, strict]})
    (check,) = check_stations(dataclasses.replace(case, agreement=agreement)).stations
    assert check.limits[0].limit_dbuv_m == 20


def test_terrain_missing_before_the_line_or_as_a_hole_is_an_error(tmp_path):
    with pytest.raises(InputError, match="N59E012 is missing"):
        checked(tmp_path, [mast(inside_m=-35_000)], flat)

    def holed(lat, lon):
        return np.where(hill(15_000, 3000, 1, 1000)(lat, lon) > 0.4, np.nan, SCREEN(lat, lon) + 150)

    with pytest.raises(InputError, match="N59E011 is missing, incomplete, or void"):
        checked(tmp_path, [mast()], holed)


def test_the_command_needs_no_drive_and_writes_a_table_json_and_a_map(tmp_path, cli):
    stations = [station(15_000, -1000), station(9000, 3000, id="N1", pci=200, eirp_dbm=0)]
    case = write_case(tmp_path, [], stations=stations, drives=None, propagation=NEARBY)
    table = cli("predict", case).out
    assert table.startswith("1 of 2 stations needs coordination.")
    assert "N1: NR PCI 200 is outside Norway's set." in table
    assert "every 100 m" in table and "6 km behind" in table and "agreement in force" in table

    run = cli("predict", case, "--json", "--geotiff", tmp_path / "field.tif")
    swedish, norwegian = json.loads(run.out)["stations"]
    assert (swedish["needs_coordination"], norwegian["needs_coordination"]) == (True, False)
    (limit,) = swedish["limits"]
    assert (limit["line_km"], limit["limit_dbuv_m"]) == (0, 32)
    assert limit["lon"] == pytest.approx(11.5)
    with rasterio.open(tmp_path / "field.tif") as file:
        assert file.descriptions == ("All stations", "Norway", "Sweden")
        for along_m, inside_m in ((15_000, 0), (12_500, -1000), (14_000, 2000)):
            row, column = file.index(*position(along_m, inside_m)[::-1])
            lon, lat = file.xy(row, column)
            metres = distance_m(stations[0]["lat"], stations[0]["lon"], lat, lon)
            both, _, sweden = file.read()[:, row, column]
            assert both == sweden == pytest.approx(free_space_dbuv_m(47, metres) + 0.3, abs=0.35)


def test_bad_requests_end_with_the_cause(tmp_path, cli):
    run = cli("predict", write_case(tmp_path, [], drives=None))
    assert run.status == 2 and "lists no station" in run.err
    case = write_case(tmp_path, [], stations=[station()], drives=None, propagation=NEARBY)
    run = cli("predict", case, "--station", "S2")
    assert run.status == 2 and "has no station S2" in run.err
    run = cli("predict", case, "--geotiff", case / "field.tif")
    assert run.status == 2 and "cannot be written" in run.err


@pytest.mark.parametrize(("room_db", "is_warned"), [(0.5, True), (3, False)])
def test_a_station_cleared_by_less_than_the_search_can_miss_is_named(tmp_path, room_db, is_warned):
    eirp_dbm = 60 + 32 - room_db - free_space_dbuv_m(47, 2000) - 0.33  # focusing, by (10a)
    network = check_stations(make_case(tmp_path, [mast(eirp_dbm=eirp_dbm)]))
    assert network.stations[0].needs_coordination is False
    assert any("can miss a peak" in warning for warning in network.warnings) == is_warned
