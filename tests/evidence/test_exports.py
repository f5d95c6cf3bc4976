import csv
import io
import json
from xml.etree import ElementTree

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from analyzer import analyze
from analyzer.report.exports import EXPORTS, export_bytes, layers
from analyzer.tables.formulas import as_text, from_text
from tests.cases import DAY_1, DAY_2, GEOD, drive, every, position, station, two_days, write_case

KML = "{http://www.opengis.net/kml/2.2}"
STATION = '=Strömstad;+Åsen "Č" <b>&'
SELDOM_PCI = 201


@pytest.fixture(scope="module")
def case(tmp_path_factory):
    """One cell at 45 and 41 dB, one under the limit, and one heard on the first 40 m of day 1."""
    logs = [
        drive(DAY_1, field=45),
        drive(DAY_2, field=41),
        *two_days(field=20, pci=202),
        drive(DAY_1, every(4, 1000, 1040), field=50, pci=SELDOM_PCI),
    ]
    folder = tmp_path_factory.mktemp("exports")
    path = write_case(folder, logs, stations=[station(id=STATION)], made_up=True)
    border = json.loads((folder / "line.geojson").read_text())
    border["properties"]["credit"] = "© Kartmakaren"
    (folder / "line.geojson").write_text(json.dumps(border))
    return path


@pytest.fixture(scope="module")
def findings(case):
    return analyze(case)


def table(findings, name):
    return pd.read_csv(io.BytesIO(export_bytes(findings, name)))


def test_a_finding_carries_each_occasions_median(findings):
    rows = table(findings, "findings.csv").query("pci == 200")
    assert set(rows["verdict"]) == {"exceeded"}
    assert rows["occasion_1_median_dbuv_m"].to_numpy() == pytest.approx(45, abs=0.02)
    assert rows["occasion_2_median_dbuv_m"].to_numpy() == pytest.approx(41, abs=0.02)
    assert rows["margin_db"].to_numpy() == pytest.approx(41 - 32, abs=0.02)


def test_a_spreadsheet_gets_letters_and_numbers_but_no_formula(findings):
    text = export_bytes(findings, "findings.csv").decode()
    assert text.startswith("\ufefffinding,")
    rows = {row["pci"]: row for row in csv.DictReader(io.StringIO(text, newline=""))}
    assert rows["200"]["station"] == "'=Strömstad;'+Åsen \"Č\" <b>&"
    assert rows["200"]["unit"] == "dB(µV/m)/5 MHz"
    assert float(rows["202"]["margin_db"]) == pytest.approx(20 - 32, abs=0.02)


def test_a_nordic_spreadsheet_gets_the_same_table(findings, case, cli, tmp_path):
    assert cli("export", case, "--out", tmp_path / "f.CSV", "--decimal-comma").status == 0
    nordic = pd.read_csv(tmp_path / "f.CSV", sep=";", decimal=",")
    pd.testing.assert_frame_equal(nordic, table(findings, "findings.csv"))


@given(st.text("=+-@＝'\" \t\r\n,;a1"), st.sampled_from(",;\t"))
def test_no_cell_starts_a_formula_whichever_separator_is_assumed(text, separator):
    assert from_text(as_text(text)) == text
    assert not as_text(text).startswith(("\t", "\r"))
    for line in as_text(text).splitlines():
        for cell in line.split(separator):
            assert not cell.lstrip('" \t').startswith(("=", "+", "-", "@", "＝"))


def test_plain_text_is_left_alone():
    for text in ["SE-1", "Halden, Østfold", "a@b.example", "'quoted'", ""]:
        assert as_text(text) == text


def test_the_votes_give_the_medians_with_not_detected_ranked_lowest(findings):
    votes = table(findings, "votes.csv")
    assert votes["field_dbuv_m"].isna().equals(~votes["detected"])
    assert votes.query("pci == @SELDOM_PCI")["detected"].sum() == 11  # 1000 to 1040 m, every 4 m
    levels = votes["field_dbuv_m"].fillna(-1e9).groupby([votes["finding"], votes["occasion"]])
    medians = findings.medians.set_index(["finding", "occasion"])
    assert levels.size().to_dict() == medians["votes"].to_dict()
    expected = medians["median_dbuv_m"].fillna(-1e9).to_dict()
    assert levels.median().to_dict() == pytest.approx(expected, abs=1e-3)


def test_the_exports_carry_firmness_doubts_and_blind_spots(tmp_path):
    doubted = analyze(write_case(tmp_path / "doubted", two_days()))
    row = table(doubted, "findings.csv").iloc[0]
    assert (row["firm"], row["doubts"]) == (False, "origin")
    assert "PCI sets alone" in row["doubts_text"]
    assert row["path"].startswith(f"LINESTRING ({position(1000.25, 50)[1]:.6f} ")
    assert (
        "but it is not firm" in json.loads(export_bytes(doubted, "findings.geojson"))["description"]
    )
    blind = analyze(write_case(tmp_path / "blind", two_days(pci=100)))
    assert set(table(blind, "findings.csv")["blind_spots"]) == {"serving cell"}
    assert "one cell a scan" in export_bytes(blind, "findings.kml").decode()


def test_medians_over_readings_have_no_votes_for_not_detected(tmp_path):
    logs = [*two_days(every(1)), drive(DAY_1, every(4, 1000, 1040), pci=SELDOM_PCI)]
    votes = table(
        analyze(write_case(tmp_path, logs, method={"median_of": "readings"})), "votes.csv"
    )
    assert len(votes) == sum(map(len, logs))
    assert votes["detected"].all()


@pytest.mark.parametrize("name", EXPORTS)
def test_the_size_of_the_pieces_changes_nothing(findings, name, monkeypatch):
    whole = export_bytes(findings, name)
    monkeypatch.setattr(layers, "_CELLS_A_PIECE", 70)
    assert len(list(EXPORTS[name].chunks(findings))) > 3
    assert export_bytes(findings, name) == whole


@pytest.mark.parametrize("name", EXPORTS)
def test_every_export_carries_the_credit_and_the_made_up_mark(findings, name):
    text = export_bytes(findings, name).decode()
    assert "© Kartmakaren" in text
    if name.endswith("csv"):
        assert table(findings, name)["made_up"].all()
    else:
        assert "The data is made up." in text


def test_a_finding_is_a_line_that_follows_the_border(tmp_path):
    corners = [(0, 0), (1050, 0), (1060, -8), (1070, 0), (20_000, 0)]
    exported = export_bytes(
        analyze(write_case(tmp_path, two_days(), corners=corners)), "findings.geojson"
    )
    first = json.loads(exported)["features"][0]
    lon, lat = np.array(first["geometry"]["coordinates"]).T
    assert (lat[0], lon[0]) == pytest.approx(position(1000, 0), abs=2e-6)
    assert lon.max() == pytest.approx(position(1060, -8)[1], abs=2e-6)
    length_m = first["properties"]["end_m"] - first["properties"]["start_m"]
    assert GEOD.line_length(lon, lat) == pytest.approx(length_m, abs=0.5)


def test_a_finding_on_the_6_km_line_lies_on_that_line(tmp_path):
    findings = analyze(write_case(tmp_path, two_days(inside_m=6100), synchronised=True))
    feature = json.loads(export_bytes(findings, "findings.geojson"))["features"][0]
    assert feature["geometry"]["coordinates"][0][0] == pytest.approx(
        position(1000, 6000)[1], abs=1e-4
    )


def test_a_parked_car_still_gives_a_valid_line(tmp_path):
    findings = analyze(write_case(tmp_path, two_days([1000.0] * 20)))
    (feature,) = json.loads(export_bytes(findings, "findings.geojson"))["features"]
    assert len({tuple(vertex) for vertex in feature["geometry"]["coordinates"]}) == 2
    assert feature["properties"]["occasion_1_counts"] is False


@pytest.mark.parametrize("layer", ["findings", "votes"])
def test_geojson_and_kml_hold_the_same_rows_with_text_unchanged(findings, layer):
    features = json.loads(export_bytes(findings, f"{layer}.geojson"))["features"]
    marks = list(
        ElementTree.fromstring(export_bytes(findings, f"{layer}.kml")).iter(f"{KML}Placemark")
    )
    assert len(features) == len(table(findings, f"{layer}.csv"))
    assert features[0]["properties"]["station"] == STATION
    for feature, mark in zip(features, marks, strict=True):
        given_ = {k: v for k, v in feature["properties"].items() if v is not None}
        data = {x.get("name"): x.text for x in mark.iter(f"{KML}SimpleData")}
        assert {k: v if isinstance(given_[k], str) else float(v) for k, v in data.items()} == given_
        text = next(mark.iter(f"{KML}coordinates")).text
        numbers = [float(x) for x in text.replace(",", " ").split()]
        assert numbers == np.ravel(feature["geometry"]["coordinates"]).tolist()


def test_band_power_has_no_pci(tmp_path):
    logs = [x.drop(columns=["pci", "ss_rsrp_dbm"]).assign(field_dbuv_m=60) for x in two_days()]
    findings = analyze(write_case(tmp_path, logs, equipment={"bandwidth_mhz": 5}))
    assert table(findings, "findings.csv")["pci"].isna().all()
    assert table(findings, "votes.csv")["detected"].all()
    assert b"band power at 3600 MHz" in export_bytes(findings, "findings.kml")


@pytest.mark.parametrize("layer", ["findings", "votes"])
def test_a_case_with_no_finding_gives_empty_but_valid_files(tmp_path, layer):
    findings = analyze(write_case(tmp_path, two_days(inside_m=5000)))
    assert table(findings, f"{layer}.csv").empty
    assert json.loads(export_bytes(findings, f"{layer}.geojson"))["features"] == []
    document = ElementTree.fromstring(export_bytes(findings, f"{layer}.kml"))
    assert not list(document.iter(f"{KML}Placemark"))


def test_the_command_writes_the_format_that_the_name_ends_in(findings, case, cli, tmp_path):
    assert cli("export", case, "--votes", "--out", tmp_path / "v.kml").status == 0
    assert (tmp_path / "v.kml").read_bytes() == export_bytes(findings, "votes.kml")
    run = cli("export", case, "--out", tmp_path / "f.shp")
    assert (run.status, ".geojson" in run.err) == (2, True)


def test_an_export_never_overwrites_a_log(case, cli):
    log = case.parent / "logs" / "0.csv"
    before = log.read_bytes()
    assert cli("export", case, "--out", log).status == 2
    assert log.read_bytes() == before
