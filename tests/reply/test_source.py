"""Which of our stations an accused cell is."""

import numpy as np
import pytest

from analyzer.errors import InputError
from tests import cases
from tests.reply.world import MIDDLE_M, ROAD_M, cells, clutter_for, drives, field, sector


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


def test_a_list_of_the_wrong_country_is_refused_and_denies_nothing(tmp_path):
    with pytest.raises(InputError, match="lists no station in Sweden"):
        cells(tmp_path, drives(45), [sector(inside_m=3000)])
