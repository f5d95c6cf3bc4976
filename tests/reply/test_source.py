"""Which of our stations an accused cell is."""

import numpy as np
import pytest

from analyzer.errors import InputError
from tests import cases
from tests.prediction import world as ground
from tests.reply.world import (
    MIDDLE_M,
    ROAD_M,
    SHORT_BORDER,
    cells,
    clutter_for,
    drives,
    field,
    sector,
)


def test_a_cell_is_the_station_with_its_pci_channel_and_country(tmp_path):
    others = [
        sector(id="other-pci", pci=201, inside_m=-500),
        sector(id="other-channel", frequency_mhz=3750, inside_m=-500),
        sector(id="other-technology", technology="LTE", inside_m=-500),
        sector(id="their-side", inside_m=500),
    ]
    (cell,) = cells(tmp_path, drives(45), [*others, sector()])
    assert (cell["pci"], cell["station"], cell["could_be"]) == (200, "SE-1", ["SE-1"])
    assert [x["station"] for x in cell["candidates"]] == ["SE-1"]


def test_of_two_with_one_pci_it_is_not_the_one_that_points_away(tmp_path):
    away = sector(id="A-away", inside_m=-6000, azimuth_deg=90)
    (cell,) = cells(tmp_path, drives(45), [away, sector()])
    assert cell["could_be"] == ["SE-1"]


@pytest.mark.parametrize("source", [0, 1])
def test_of_two_as_strong_it_is_the_one_whose_rise_and_fall_was_measured(tmp_path, source):
    road_m = cases.every(5, MIDDLE_M - 700, MIDDLE_M + 700)
    pair = [sector(MIDDLE_M + way * 600, -900, id=f"S{way}") for way in (-1, 1)]
    level = field(pair[source], road_m, clutter_db=clutter_for(pair[source], 25, road_m))
    (cell,) = cells(tmp_path, drives(level, road_m), pair)
    assert cell["could_be"] == [pair[source]["id"]]


def test_two_that_cannot_be_told_apart_are_both_named_until_one_is_shown(tmp_path):
    pair = [sector(id="SE-1"), sector(id="SE-2", inside_m=-2300)]
    (cell,) = cells(tmp_path, drives(45), pair)
    assert (cell["station"], cell["could_be"]) == ("SE-1", ["SE-1", "SE-2"])
    assert "could be SE-1 or SE-2" in cell["sentences"][0]
    (cell,) = cells(tmp_path, drives(45), pair, options={"known": ["SE-2"]})
    assert (cell["station"], cell["could_be"]) == ("SE-2", ["SE-2"])
    with pytest.raises(InputError, match="no station SE-3 has the PCI"):
        cells(tmp_path, drives(45), pair, options={"known": ["SE-3"]})


@pytest.mark.parametrize(
    ("station", "says"),
    [
        (sector(pci=201), "SE-1 (NR PCI 201). Check that the list is up to date"),
        (sector(frequency_mhz=3750), "None within range carries that frequency"),
        (sector(eirp_dbm=-10), "SE-1 is 2,050 m away and is ruled out"),
        (sector(inside_m=-90_000), "is ruled out"),
    ],
)
def test_where_none_can_be_the_source_none_is_named(tmp_path, station, says):
    (cell,) = cells(tmp_path, drives(55), [station])
    assert (cell["station"], cell["options"]) == (None, [])
    assert cell["reduction_db"] == pytest.approx(23, abs=0.05)
    assert cell["sentences"][0] == "None of our listed stations can be NR PCI 200 on 3600 MHz."
    assert says in " ".join(cell["sentences"])


def test_a_pci_that_is_reused_along_the_border_is_two_stations(tmp_path):
    far_m = ROAD_M - 13_000
    logs = drives(45) + drives(
        50, far_m, days=("2026-05-10T08:00:00Z", "2026-05-12T08:00:00Z"), seed=1
    )
    found = cells(tmp_path, logs, [sector(), sector(MIDDLE_M - 13_000, id="SE-2")])
    assert {x["station"]: round(x["reduction_db"]) for x in found} == {"SE-1": 13, "SE-2": 18}


def test_a_station_listed_with_no_pci_may_be_it_but_gives_way_to_one_with_it(tmp_path):
    blank = sector(id="blank", pci=None)
    assert cells(tmp_path, drives(45), [blank])[0]["could_be"] == ["blank"]
    assert cells(tmp_path, drives(45), [blank, sector()])[0]["could_be"] == ["SE-1"]


def test_band_power_is_the_strongest_station_on_the_channel(tmp_path):
    logs = [
        cases.as_quantity(
            x,
            "field_dbuv_m",
            x["ss_rsrp_dbm"] + cases.RSRP_TO_FIELD_DB,
            bandwidth_mhz=5,
            pci=np.nan,
        )
        for x in drives(45)
    ]
    equipment = {"source": "SE", "noise_floor_dbuv_m": 10, "antenna_gain_dbi": None}
    stations = [sector(id="away", pci=201, azimuth_deg=90), sector()]
    (cell,) = cells(tmp_path, logs, stations, equipment=equipment)
    assert (cell["pci"], cell["could_be"]) == (None, ["SE-1"])
    assert "may not be enough" not in " ".join(cell["sentences"])
    stations = [sector(), sector(id="side", pci=201, azimuth_deg=330)]  # 10 dB weaker
    (cell,) = cells(tmp_path, logs, stations, equipment=equipment, options={"known": ["SE-1"]})
    assert "may not be enough" in cell["sentences"][-1]


def test_a_list_of_the_wrong_country_is_refused_and_denies_nothing(tmp_path):
    with pytest.raises(InputError, match="lists no station in Sweden"):
        cells(tmp_path, drives(45), [sector(inside_m=3000)])


FAR = sector(id="FAR", inside_m=-25_000, azimuth_deg=90)


def test_a_station_that_fits_badly_is_not_sure_for_having_the_pci(tmp_path):
    logs = drives(60)
    assert cells(tmp_path, logs, [FAR, sector(pci=None)])[0]["could_be"] == ["SE-1"]
    (cell,) = cells(tmp_path, logs, [FAR, sector(pci=201)])
    assert (cell["could_be"], cell["certain"]) == (["FAR"], False)
    assert "SE-1 (NR PCI 201)" in " ".join(cell["sentences"])


def test_one_that_would_be_far_stronger_than_measured_may_be_off_the_air(tmp_path):
    unbuilt, source = sector(id="unbuilt", inside_m=-700), sector(inside_m=-6000, eirp_dbm=40)
    (cell,) = cells(tmp_path, drives(45), [unbuilt, source])
    assert set(cell["could_be"]) == {"unbuilt", "SE-1"}


def test_two_that_are_shown_to_be_sources_each_get_their_own_road(tmp_path):
    days = ("2026-05-10T08:00:00Z", "2026-05-12T08:00:00Z")
    logs = drives(45) + drives(50, ROAD_M - 6000, days=days, seed=1)
    pair = [sector(azimuth_deg=None), sector(MIDDLE_M - 6000, id="SE-2", azimuth_deg=None)]
    for known, certain in (([], []), (["SE-1"], ["SE-1"]), (["SE-1", "SE-2"], ["SE-1", "SE-2"])):
        found = cells(tmp_path, logs, pair, options={"known": known})
        assert {x["station"]: round(x["reduction_db"]) for x in found} == {"SE-1": 13, "SE-2": 18}
        assert sorted(x["station"] for x in found if x["certain"]) == certain


def test_one_road_that_passes_two_stations_with_one_pci_is_divided(tmp_path):
    road_m = cases.every(8, 8000, 13_000)
    pair = [sector(9000, -800), sector(12_000, -800, id="SE-2")]
    level = np.maximum(*(field(x, road_m, clutter_db=40) for x in pair))
    found = cells(tmp_path, drives(level, road_m), pair)
    assert sorted(x["station"] for x in found if x["certain"]) == ["SE-1", "SE-2"]


def test_a_hill_does_not_clear_the_station_behind_it_nor_flatter_a_tilt(tmp_path):
    hill = ground.summed(ground.flat, ground.hill(MIDDLE_M, -1000, 300, 250))
    terrain = [ground.write_geotiff(tmp_path / "hill.tif", hill, (11.3, 59.05, 11.7, 59.22))]
    station = sector(vertical_beamwidth_deg=7)
    (cell,) = cells(tmp_path, drives(45), [station], terrain=terrain, corners=SHORT_BORDER)
    assert (cell["station"], cell["certain"]) == ("SE-1", True)
    assert "may come another way" in " ".join(cell["remarks"])
    for option in cell["options"]:
        cured = station | {x: option[x] for x in ("eirp_dbm", "azimuth_deg", "electrical_tilt_deg")}
        assert (field(station) - field(cured)).min() > 15.5, option


def test_a_mast_just_across_the_line_as_drawn_is_neither_denied_nor_named(tmp_path):
    (cell,) = cells(tmp_path, drives(45), [sector(inside_m=15, eirp_dbm=10)])
    assert (cell["station"], cell["certain"]) == ("SE-1", False)
    assert "just across the border as it is drawn" in cell["sentences"][1]


def test_the_senders_range_does_not_hide_our_station(tmp_path):
    (cell,) = cells(tmp_path, drives(45), [sector(inside_m=-6000)], method={"station_range_km": 5})
    assert cell["station"] == "SE-1"
