"""Single readings against the limit, which is 32 dB(µV/m) unless a test says otherwise."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from analyzer import maps
from analyzer.case.case import load_case
from analyzer.chain import measure
from analyzer.maps.levels import level_class
from tests.cases import DAY_1, DAY_2, drive, every, one_receiver, position, station, write_case

CELL = maps.Cell("NR", 3600.0, 200)


def measured(folder, logs, **keys):
    return measure(load_case(write_case(folder, logs, **keys)))


def keys_of(table):
    return [maps.CLASSES[number].key for number in table["level_class"]]


@pytest.mark.parametrize(
    ("field", "key"),
    [
        (22, "under_10"),
        (22.1, "under_0"),
        (32 + 1e-9, "under_0"),
        (32.01, "over_0"),
        (42, "over_0"),
        (42.1, "over_10"),
        (52.1, "over_20"),
    ],
)
def test_a_level_at_the_limit_is_not_over_it(field, key):
    assert maps.CLASSES[level_class([field], [32])[0]].key == key


def test_without_a_limit_no_level_is_over_it():
    assert maps.CLASSES[level_class([90], [np.nan])[0]].key == "no_limit"


def test_a_reading_keeps_its_level_file_and_line(tmp_path):
    fields = np.resize([15.0, 27, 37, 47, 57], 101)
    findings = measured(tmp_path, [drive(DAY_1, field=20), drive(DAY_2, field=fields)])
    table = maps.readings_of(findings, CELL, 2)
    assert set(table["file"]) == {"logs/1.csv"}
    assert list(table["line"]) == list(range(2, 103))
    assert table["field_dbuv_m"].to_numpy() == pytest.approx(fields, abs=0.05)
    assert keys_of(table)[:5] == ["under_10", "under_0", "over_0", "over_10", "over_20"]


def test_a_reading_is_held_to_the_limit_of_its_own_line(tmp_path):
    logs = [drive(DAY_1, field=55), drive(DAY_2, inside_m=6200, field=55)]
    table = maps.readings_of(measured(tmp_path, logs, synchronised=True), CELL)
    assert set(zip(table["file"], table["limit_dbuv_m"], keys_of(table), strict=True)) == {
        ("logs/0.csv", 67, "under_10"),
        ("logs/1.csv", 49, "over_0"),
    }


def test_an_agreed_level_is_the_limit_from_its_first_day(tmp_path):
    agreed = station(coordination="coordinated", agreed_dbuv_m=50, valid_from="2026-05-05")
    findings = measured(tmp_path, [drive(DAY_1), drive(DAY_2)], stations=[agreed])
    assert set(keys_of(maps.readings_of(findings, CELL, 1))) == {"over_10"}
    assert set(keys_of(maps.readings_of(findings, CELL, 2))) == {"under_0"}


def test_road_where_only_another_cell_was_heard_is_not_detected(tmp_path):
    own, other = drive(DAY_1)[:40], drive(DAY_1, pci=201, field=25)
    table = maps.readings_of(measured(tmp_path, one_receiver([own], [other])), CELL, 1)
    missed = table[np.array(keys_of(table)) == "not_detected"]
    (last_heard, end), _ = position([1156, 1400], 50)
    assert missed["line"].isna().all()
    assert missed["lat"].min() > last_heard
    assert missed["lat"].max() == pytest.approx(end, abs=1e-4)


def test_a_deaf_receiver_puts_no_cross_among_anothers_readings(tmp_path):
    deaf = drive("2026-05-04T08:30:00Z", every(2), pci=201, field=25)
    findings = measured(tmp_path, [drive(DAY_1, every(20)), deaf])
    table = maps.readings_of(findings, CELL, 1)
    within_a_segment = table["lat"].between(*position([1240, 1380], 50)[0])
    assert set(keys_of(table[within_a_segment])) == {"over_10"}


def test_a_reading_that_is_set_aside_has_no_level_and_goes_with_its_day(tmp_path):
    poor = np.where(np.arange(101) < 5, 500, 3)
    findings = measured(tmp_path, [drive(DAY_1, accuracy_m=poor), drive(DAY_2)])
    assert keys_of(maps.readings_of(findings, CELL, 1))[:6] == [*["set_aside"] * 5, "over_10"]
    assert "set_aside" not in keys_of(maps.readings_of(findings, CELL, 2))


def test_a_parked_car_is_neither_over_the_limit_nor_undetected(tmp_path):
    along_m = np.sort([*every(4), *[1200.25] * 200])
    log = drive(DAY_1, along_m, speed_kmh=np.where(along_m == 1200.25, 0, 14))
    keys = keys_of(maps.readings_of(measured(tmp_path, [log]), CELL, 1))
    assert set(keys) == {"over_10", "standing"}
    assert keys.count("standing") >= 195


@given(st.lists(st.integers(0, 70), min_size=1, max_size=15), st.integers(0, 20))
def test_a_dot_for_many_readings_is_their_median(fields, aside):
    classes = [*level_class(fields, 32), *[0] * aside]
    table = pd.DataFrame({"field_dbuv_m": [*fields, *[99] * aside], "level_class": classes})
    (shown,) = maps.thinned(table.assign(lon=11.5, lat=59.0), 10)["field_dbuv_m"]
    assert shown == sorted(fields)[(len(fields) - 1) // 2]


def test_dots_are_far_enough_apart_to_be_seen():
    along_m = np.arange(0, 2000, 0.5)
    lat, lon = position(along_m, 0.7 * along_m)
    table = pd.DataFrame({"lon": lon, "lat": lat, "field_dbuv_m": 40, "level_class": 6})
    gaps_m = np.diff(along_m[maps.thinned(table, 10).index]) * np.hypot(1, 0.7)
    assert 30 < gaps_m.min() < gaps_m.max() < 110
