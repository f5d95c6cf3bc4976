"""The columns that tell of the receiver: speed, spacing, quality, identity and serving."""

import math

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from analyzer.logs import read_log
from analyzer.logs.options import LogOptions
from tests.cases import DAY_1, drive, every


def read(folder, **columns):
    drive(DAY_1, every(4, 1000, 1004), **columns).to_csv(folder / "log.csv", index=False)
    return read_log(folder / "log.csv", LogOptions())


def test_the_plain_log_has_them_all_and_inspect_writes_them_back(tmp_path, cli):
    columns = {
        "speed_kmh": [0, 54.5], "scs_khz": [15, 30], "sinr_db": [-3.5, 20], "rsrq_db": [-11, -3],
        "cell_id": [68_719_476_000, 7], "serving": [1, 1],
    }  # fmt: skip
    log = read(tmp_path, **columns)
    assert log.format == "plain log"
    assert log.readings[list(columns)].to_dict("list") == columns
    (tmp_path / "again.csv").write_text(cli("inspect", tmp_path / "log.csv", "--csv").out)
    assert pd.read_csv(tmp_path / "again.csv")[list(columns)].to_dict("list") == columns


@pytest.mark.parametrize(
    ("name", "speed_kmh"),
    [("Speed (km/h)", 10), ("speed_kph", 10), ("Speed [m/s]", 36), ("speed", 36)],
)
def test_a_speed_is_read_in_its_unit(tmp_path, name, speed_kmh):
    assert read(tmp_path, **{name: 10}).readings["speed_kmh"].tolist() == [speed_kmh] * 2


def test_two_columns_that_could_be_the_speed_do_not_stop_the_log(tmp_path):
    assert read(tmp_path, **{"speed": 1, "GPS speed": 2}).readings["speed_kmh"].isna().all()


def test_a_neighbours_row_has_no_identity_of_its_own(tmp_path):
    readings = read(tmp_path, serving=["yes", "no"], cell_id=4711).readings
    assert readings[["serving", "cell_id"]].to_numpy().tolist() == [[1, 4711], [0, -1]]


@given(st.sampled_from([2**31 - 1, -1e9, 1e30, math.nan, "n/a", "unknown"]) | st.floats(1e11))
def test_a_loggers_word_for_unknown_is_unknown_and_costs_no_reading(tmp_path_factory, value):
    names = ["speed_kmh", "sinr_db", "rsrq_db", "scs_khz", "cell_id"]
    readings = read(tmp_path_factory.mktemp("log"), **dict.fromkeys(names, value)).readings
    assert readings["set_aside"].isna().all()
    assert readings[names[:3]].isna().all(axis=None) and (readings[names[3:]] == -1).all(axis=None)
