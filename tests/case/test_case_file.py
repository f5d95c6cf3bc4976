"""Bad input gets exit 2 and a message with the place and the cure."""

import json
import os
import subprocess
import sys
from datetime import date

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import analyzer
from analyzer import InputError
from analyzer.case.case import load_case
from tests.cases import position, two_days, write_case


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"synchronised": None}, ["synchronised is missing", "synchronised = false"]),
        ({"synchronised": "no"}, ["synchronised", "boolean"]),
        ({"synchronized": True}, ["unknown key synchronized", "Did you mean synchronised?"]),
        ({"method": {"coridor_m": 5}}, ["method.coridor_m", "Did you mean corridor_m?"]),
        ({"method": {"corridor_m": -5}}, ["method.corridor_m", "greater than 0"]),
        ({"format": 2}, ["format = 2"]),
        ({"complainant": "DK"}, ["DK", "NO or SE"]),
        ({"agreement": "no-se"}, ["no-se-3600-2018"]),
        ({"stations": "none.csv"}, ["none.csv does not exist"]),
        ({"drives": []}, ["no drive", "[[drives]]"]),
        ({"equipment": {"antenna_height_m": None}}, ["drives[1].antenna_height_m is missing"]),
        ({"equipment": {"antenna_factor_db_m": 40}}, ["drives[1]", "not both"]),
        ({"equipment": {"antenna_gain_dbi": float("nan")}}, ["antenna_gain_dbi"]),
        ({"equipment": {"cable_loss_db": -2}}, ["cable_loss_db", "positive"]),
        ({"equipment": {"files": ["log/*.csv"]}}, ["no file matches log/*.csv"]),
        ({"equipment": {"source": "S9"}}, ["S9", "neither a station nor a party"]),
    ],
)
def test_a_faulty_key_is_named_with_its_cure(cli, tmp_path, keys, words):
    result = cli("analyze", write_case(tmp_path, two_days(), **keys))
    assert (result.status, result.out) == (2, "")
    assert all(word in result.err for word in ["case.toml", *words]), result.err


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("case.toml", b"format = = 1"),
        ("case.toml", 'agreement = "Ørje"'.encode("cp1252")),
        ("logs/0.csv", b""),
        ("logs/0.csv", bytes(range(256)) * 9),
        ("line.geojson", b"[1, 2"),
        ("line.geojson", b'{"type": "Point"}'),
    ],
)
def test_an_unreadable_file_is_named(cli, tmp_path, name, content):
    case = write_case(tmp_path, two_days())
    (tmp_path / name).write_bytes(content)
    result = cli("analyze", case)
    assert result.status == 2
    assert name in result.err


def test_no_reading_near_the_border_is_a_plain_insufficient(cli, tmp_path):
    case = write_case(tmp_path, two_days(inside_m=4000))
    result = cli("analyze", case)
    assert result.status == 0
    assert "insufficient" in result.out
    assert "the nearest is 4,000 m from the border" in result.out
    document = json.loads(cli("analyze", case, "--json", "--robustness").out)
    assert (document["complaint_supported"], document["findings"]) == (False, [])


def test_the_answer_comes_first(cli, tmp_path):
    lines = cli("analyze", write_case(tmp_path, two_days())).out.splitlines()
    assert lines[0] == "The measurements support a complaint against Sweden, but it is not firm."
    assert "13.0 dB over 32" in lines[2]
    assert "NR PCI 200 on 3600 MHz, within km 1.000 to 1.400" in lines[2]
    assert "rests on the PCI sets alone. Decode its MCC" in lines[5]


def test_json_holds_the_contracts_keys(cli, tmp_path):
    document = json.loads(cli("analyze", write_case(tmp_path, two_days()), "--json").out)
    assert document["readings"] == {"total": 202, "used": 202, "set_aside": {}}
    assert (
        document["occasions"][0].items()
        >= {"id": 1, "start": "2026-05-04T08:00:00Z", "end": "2026-05-04T08:01:40Z"}.items()
    )
    finding = document["findings"][0]
    expected = {
        "line_km": 0, "start_m": 1000.25, "end_m": 1106.25, "technology": "NR",
        "frequency_mhz": 3600, "pci": 200, "origin": "SE", "origin_basis": "pci", "station": None,
        "limit_dbuv_m": 32,
        "verdict": "exceeded", "margin_db": pytest.approx(13, abs=0.015),
        "beyond_uncertainty": True, "predicted_10_dbuv_m": None, "predicted_50_dbuv_m": None,
    }  # fmt: skip
    assert {key: finding[key] for key in expected} == expected
    assert [(x["id"], x["votes"], round(x["range_m"])) for x in finding["occasions"]] == [
        (1, 27, 104),
        (2, 27, 104),
    ]
    assert (document["complaint_firm"], document["blind_spots"], finding["firm"]) == (
        False,
        [],
        False,
    )
    assert [doubt["kind"] for doubt in finding["doubts"]] == ["origin"]
    assert finding["road_m"] == pytest.approx(106, abs=0.01)
    ends = np.column_stack(position([1000.25, 1106.25], 50)[::-1])
    assert finding["path"] == pytest.approx(ends, abs=2e-6)


RELEASED_COLUMNS = {
    "logs": "file drive format total start end used",
    "readings": "time lat lon technology frequency_mhz pci beam quantity level bandwidth_mhz mcc "
    "accuracy_m line set_aside file drive field_dbuv_m noise_dbuv_m depth_m line_km chainage_m "
    "occasion",
    "occasions": "id start end readings",
    "steps": "line_km technology frequency_mhz occasion step first_m last_m lat lon last_lat "
    "last_lon depth_m time drive last_drive noise_dbuv_m segment counts",
    "votes": "step_row pci field_dbuv_m readings",
    "segments": "line_km technology frequency_mhz start_m end_m occasions common_m lat lon",
    "findings": "segment line_km technology frequency_mhz start_m end_m occasions lat lon pci "
    "origin origin_basis station wrong_pci limit_dbuv_m verdict reason margin_db "
    "beyond_uncertainty coordination supports_complaint stretch predicted_10_dbuv_m "
    "predicted_50_dbuv_m",
    "medians": "finding occasion counts votes range_m crosses time depth_m noise_dbuv_m "
    "uncertainty_db median_dbuv_m low_dbuv_m detected limit_dbuv_m coordination excused above",
    "stretches": "line_km technology frequency_mhz pci origin origin_basis station limit_dbuv_m "
    "verdict reason coordination supports_complaint wrong_pci lat lon start_m end_m segments "
    "min_margin_db max_margin_db max_median_dbuv_m beyond_uncertainty",
    "robustness": "finding choice holds margin_db",
}


@pytest.mark.parametrize("inside_m", [50, 5000])
def test_the_tables_keep_every_column_of_release_0_1_0(tmp_path, inside_m):
    findings = analyzer.analyze(write_case(tmp_path, two_days(inside_m=inside_m)), robustness=True)
    for table, columns in RELEASED_COLUMNS.items():
        assert set(columns.split()) <= set(getattr(findings, table)), table


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_case_saved_on_windows_reads_the_same(cli, tmp_path, encoding):
    case = write_case(tmp_path, two_days())
    before = cli("analyze", case, "--json").out
    case.write_text(case.read_text().replace("logs/", "logs\\\\"), encoding, newline="\r\n")
    assert cli("analyze", case, "--json").out == before


def test_the_starter_case_runs_once_it_has_logs_and_is_never_overwritten(cli, tmp_path):
    assert cli("init", tmp_path / "new").status == 0
    two_days()[0].to_csv(tmp_path / "new/logs/a.csv", index=False)
    assert cli("analyze", tmp_path / "new/case.toml").status == 0
    assert cli("init", tmp_path / "new").status == 2


def test_a_confined_case_cannot_leave_its_folder(tmp_path):
    outside = write_case(tmp_path / "other", []).with_name("line.geojson")
    for name in ("../other/line.geojson", str(outside), "link.geojson"):
        case = write_case(tmp_path / "case", [], border=name)
        if name.startswith("link"):
            case.with_name(name).symlink_to(outside)
        assert load_case(case).border.left == "NO"
        with pytest.raises(InputError, match="outside the case"):
            load_case(case, confined=True)


values = st.recursive(
    st.booleans()
    | st.integers(-(2**62), 2**62)
    | st.floats()
    | st.text(max_size=5)
    | st.just(date.max),
    lambda inner: (
        st.lists(inner, max_size=2) | st.dictionaries(st.text(max_size=3), inner, max_size=2)
    ),
    max_leaves=3,
)


@given(
    st.sampled_from(
        ["format", "agreement", "complainant", "border", "terrain", "drives", "method"]
    ),
    values,
)
def test_any_value_gives_a_case_or_our_own_error(tmp_path_factory, key, value):
    path = write_case(tmp_path_factory.mktemp("case"), [], **{key: value})
    try:
        assert load_case(path).complainant == "NO"
    except InputError as error:
        assert str(path.parent) in str(error)


@pytest.mark.parametrize(
    ("command", "unwanted"),
    [
        ("--help", {"numpy", "pydantic", "rich"}),
        ("analyze", {"numba", "reportlab", "rasterio", "django"}),
    ],
)
def test_a_command_loads_only_what_it_needs(tmp_path, command, unwanted):
    code = (
        "import atexit, sys; atexit.register(lambda: print(*sys.modules));"
        "from analyzer.cli.main import main; main()"
    )
    arguments = [sys.executable, "-c", code, command, os.fspath(write_case(tmp_path, two_days()))]
    loaded = set(
        subprocess.run(arguments, capture_output=True, text=True, check=True).stdout.split()
    )
    assert "typer" in loaded
    assert not loaded & unwanted
