"""`import borderfield`, as a script or a notebook uses it."""

import contextlib
import datetime
import gc
import pydoc
import re
import tomllib

import numpy as np
import pandas as pd
import pytest
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st

import analyzer
import borderfield
import predict
from analyzer.resources import SAMPLE_CASE
from tests import cases

JUDGED = ["start_m", "end_m", "pci", "origin", "verdict", "margin_db", "supports_complaint", "firm"]


@pytest.fixture(scope="module")
def case(tmp_path_factory):
    """45 dB(µV/m) on two days against a limit of 32, on a road 50 m inside."""
    return cases.write_case(tmp_path_factory.mktemp("case"), cases.two_days(mcc=240))


@pytest.fixture(scope="module")
def sample():
    return borderfield.analyze(SAMPLE_CASE)


def as_dict(case):
    return tomllib.loads(case.read_text()) | {"border": case.parent / "line.geojson"}


def test_the_older_packages_offer_the_same_things():
    assert borderfield.analyze is analyzer.analyze
    assert borderfield.Findings is analyzer.Findings
    assert borderfield.InputError is analyzer.InputError
    assert borderfield.basic_loss is predict.basic_loss
    assert {"analyze", "read_log", "basic_loss", "Findings", "InputError"} < set(dir(borderfield))


def test_a_dict_is_a_case_whose_paths_start_from_the_working_folder(case, tmp_path):
    table = tomllib.loads(case.read_text()) | {"stations": None}
    table["drives"][0]["cable_loss_db"] = np.float32(2)
    with contextlib.chdir(case.parent):
        found = borderfield.analyze(table)
    assert found.findings["margin_db"].to_numpy() == pytest.approx(45 + 2 - 32, abs=0.02)
    assert found.write_report(tmp_path / "report.pdf").read_bytes().startswith(b"%PDF-")


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"complainent": "NO"}, r"^case: unknown key complainent\. Did you mean complainant"),
        ({"stations": pd.DataFrame()}, r"^case\.stations: is a DataFrame\. Give text"),
        ({"drives": []}, r"^case: there is no drive"),
    ],
)
def test_a_fault_in_a_dict_names_its_key_and_no_temporary_file(case, keys, message):
    with pytest.raises(borderfield.InputError, match=message):
        borderfield.analyze(as_dict(case) | keys)


def test_readings_take_the_place_of_the_logs_with_the_first_drives_equipment(case):
    drives = [{"antenna_height_m": 3, "antenna_gain_dbi": gain_dbi} for gain_dbi in (5, 0)]
    readings = pd.concat(cases.two_days(field=40.0, mcc=240))
    found = borderfield.analyze(as_dict(case) | {"drives": drives}, readings=readings)
    assert found.findings["margin_db"].to_numpy() == pytest.approx(40 - 5 - 32, abs=0.02)
    assert len(found.readings) == len(readings)
    assert not borderfield.analyze(
        case, readings=pd.concat(cases.two_days(field=30.0))
    ).complaint_supported


@settings(max_examples=8)
@given(
    zone=st.sampled_from(["UTC", "Europe/Oslo", "America/Chicago", None]),
    time_is_index=st.booleans(),
    kind=st.sampled_from(["float64", "Int64", "str", "category"]),
    seed=st.integers(0, 9),
)
def test_the_types_and_the_order_of_a_table_change_nothing(case, zone, time_is_index, kind, seed):
    table = pd.concat(cases.two_days(mcc=240)).sample(frac=1, random_state=seed)
    table["time"] = pd.to_datetime(table["time"]).dt.tz_convert(zone or "Europe/Oslo")
    table["time"] = table["time"] if zone else table["time"].dt.tz_localize(None)
    table = table.astype({"pci": kind, "mcc": kind})
    own = as_dict(case)
    own["drives"][0]["timezone"] = "Europe/Oslo"
    found = borderfield.analyze(own, readings=table.set_index("time") if time_is_index else table)
    assert found.occasions["start"].tolist() == [
        pd.Timestamp(x) for x in (cases.DAY_1, cases.DAY_2)
    ]
    assert found.findings["margin_db"].to_numpy() == pytest.approx(13, abs=0.02)
    assert set(found.findings["origin_basis"]) == {"mcc"}


def test_logs_that_were_read_give_what_their_files_do(sample):
    logs = SAMPLE_CASE / "logs"
    readings = pd.concat(
        [
            borderfield.read_log(logs / "may04.csv"),
            borderfield.read_log(
                logs / "may06-levels.csv", track=logs / "may06.gpx", timezone="Europe/Oslo"
            ),
        ]
    )
    found = borderfield.analyze(SAMPLE_CASE, readings=readings)
    pd.testing.assert_frame_equal(found.findings[JUDGED], sample.findings[JUDGED])


def test_real_logs_that_were_read_give_what_their_files_do(shared):
    folder = shared / "cases" / "south-bend"
    readings = pd.concat(map(borderfield.read_log, sorted((folder / "logs").iterdir())))
    found, expected = borderfield.analyze(folder, readings=readings), borderfield.analyze(folder)
    pd.testing.assert_frame_equal(found.findings[JUDGED], expected.findings[JUDGED])


def test_readings_of_an_excluded_drive_do_not_come_back_through_a_table(sample):
    excluded = sample.readings["file"] == "logs/may05.csv"
    found = borderfield.analyze(SAMPLE_CASE, readings=sample.readings)
    assert excluded.any()
    assert not found.readings["time"].isin(sample.readings["time"][excluded]).any()
    assert "more came set aside" in found.assumptions[0]


@pytest.mark.parametrize(
    ("readings", "message"),
    [
        (pd.DataFrame(), "^readings: has no rows"),
        ("logs/0.csv", "^readings is a str"),
        (
            cases.drive(cases.DAY_1).drop(columns="time"),
            r"^readings\.csv, line 1: no column holds the time",
        ),
    ],
)
def test_a_table_that_cannot_be_judged_is_refused(case, readings, message):
    with pytest.raises(borderfield.InputError, match=message):
        borderfield.analyze(case, readings=readings)


def test_a_table_whose_levels_name_no_unit_has_that_of_the_drive(case):
    """89 µV/m is 39 dB(µV/m), and not 89."""
    logs = [
        cases.as_quantity(x.drop(columns="pci"), "field_strength", 89.0) for x in cases.two_days()
    ]
    own = as_dict(case)
    own["drives"][0] |= {"level_unit": "uV/m", "bandwidth_mhz": 5, "source": "SE"}
    found = borderfield.analyze(own, readings=pd.concat(logs))
    assert found.medians["median_dbuv_m"].to_numpy() == pytest.approx(39, abs=0.02)


def test_two_kinds_of_table_joined_are_refused_and_neither_is_passed_over(case):
    read = borderfield.read_log(case.parent / "logs" / "0.csv")
    with pytest.raises(borderfield.InputError, match="no quantity and level, but have ss_rsrp_dbm"):
        borderfield.analyze(case, readings=pd.concat([read, cases.drive(cases.DAY_2)]))


def test_a_column_of_another_spelling_counts_beside_those_of_read_log(case):
    read = pd.concat(map(borderfield.read_log, (case.parent / "logs").iterdir()))
    poor = read.drop(columns="accuracy_m").assign(accuracy=500, set_aside=False)
    assert borderfield.analyze(case, readings=read).complaint_supported
    assert not borderfield.analyze(case, readings=poor).complaint_supported


def test_a_table_may_be_backed_by_arrow(case):
    logs = (case.parent / "logs").iterdir()
    table = pd.concat(pd.read_csv(x, engine="pyarrow", dtype_backend="pyarrow") for x in logs)
    found = borderfield.analyze(case, readings=table.set_index(["lat", "lon"]))
    assert found.findings["margin_db"].to_numpy() == pytest.approx(13, abs=0.02)


def test_a_report_is_written_from_another_working_folder(case, tmp_path):
    with contextlib.chdir(case.parent):
        found = borderfield.analyze("case.toml")
    with contextlib.chdir(tmp_path):
        assert found.write_report("report.pdf", date="2026-06-01").exists()


def test_a_year_is_no_day(case):
    with pytest.raises(borderfield.InputError, match="since = 2026 is no date"):
        borderfield.analyze(case, since=2026)


def test_the_files_of_a_table_go_with_its_findings(case):
    found = borderfield.analyze(case, readings=pd.concat(cases.two_days()))
    (path,) = [x.path for x in found.inputs if x.role == "log"]
    gc.collect()
    assert path.exists()
    del found
    gc.collect()
    assert not path.parent.exists()


def test_a_log_is_a_table_in_which_what_is_not_said_is_missing(tmp_path):
    path = tmp_path / "log.csv"
    path.write_text(
        "time,lat,lon,frequency_mhz,pci,ss_rsrp_dbm\n2026-05-04 10:00,59,11,3600,7,-90\n"
    )
    with pytest.raises(borderfield.InputError) as refusal:
        borderfield.read_log(path)
    assert refusal.value.setting == "timezone"
    assert re.search(r"Give timezone=.* to read_log", str(refusal.value))
    (row,) = borderfield.read_log(path, timezone="Europe/Oslo").itertuples()
    assert (row.time, row.pci, row.level, row.line) == (pd.Timestamp(cases.DAY_1), 7, -90, 2)
    assert pd.isna(row.mcc)
    with pytest.raises(borderfield.InputError, match="Did you mean timezone"):
        borderfield.read_log(path, time_zone="UTC")


def test_the_tables_say_where_and_when(case):
    found = borderfield.analyze(case)
    days = [pd.Timestamp(x).date() for x in (cases.DAY_1, cases.DAY_2)]
    _, road_lon = cases.position(1200, 50)
    assert sorted(set(found.votes["time"].dt.date)) == days
    assert found.votes["lon"].to_numpy() == pytest.approx(road_lon, abs=1e-6)
    assert found.medians["road_lon"].to_numpy() == pytest.approx(road_lon, abs=1e-5)
    for table in (found.findings, found.stretches):
        assert [*{*table["first_time"].dt.date}, *{*table["last_time"].dt.date}] == days


def test_the_findings_are_lines_along_their_road_to_a_gis(case):
    found = borderfield.analyze(case)
    features = found.__geo_interface__["features"]
    lines = shapely.MultiLineString([shapely.geometry.shape(x["geometry"]) for x in features])
    (south, north), (lon, _) = cases.position([1000, 1400], 50)
    assert lines.bounds == pytest.approx((lon, south, lon, north), abs=1e-4)
    assert {x["properties"]["verdict"] for x in features} == {"exceeded"}


def test_findings_without_a_segment_can_still_be_shown(case):
    found = borderfield.analyze(case, readings=cases.drive(cases.DAY_1, inside_m=-500))
    assert found.__geo_interface__["features"] == []
    assert "not supported; 0 of 0 findings" in repr(found)


def test_the_repr_is_one_line_with_the_answer(sample):
    assert re.fullmatch(
        r"<Findings: complaint against SE firm; .{20,90}made-up data>", repr(sample)
    )
    assert sample.summary().startswith("The measurements support a complaint against Sweden")


def test_help_describes_every_table_and_each_column_of_the_findings(sample):
    text = pydoc.render_doc(borderfield.Findings, renderer=pydoc.plaintext)
    tables = [name for name, x in vars(sample).items() if isinstance(x, pd.DataFrame)]
    assert [name for name in tables if not re.search(rf"\|  {name}\n \|      \S", text)] == []
    for table in (sample.findings, sample.stretches, sample.votes):
        assert [name for name in table if f"`{name}`" not in text] == []


def test_the_report_is_the_one_that_the_command_writes(sample, cli, tmp_path):
    cli("report", SAMPLE_CASE, "--out", tmp_path / "command.pdf")
    written = sample.write_report(str(tmp_path / "script.pdf"))
    assert written.read_bytes() == (tmp_path / "command.pdf").read_bytes()


@pytest.mark.parametrize(
    "since", ["2026-05-05", datetime.date(2026, 5, 5), pd.Timestamp("2026-05-05 12:00")]
)
def test_a_day_may_be_given_as_a_notebook_has_it(case, since):
    assert len(borderfield.analyze(case, since=since).occasions) == 1
