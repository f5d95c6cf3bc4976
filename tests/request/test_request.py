"""The sender's side: who is asked for, what is written, and what is kept back."""

import dataclasses
import datetime
import json
from pathlib import Path

import pytest

from analyzer.case.case import load_case
from analyzer.request import prepare_request, request_files
from tests.prediction.world import flat, free_space_dbuv_m, ridge, summed, write_geotiff
from tests.request.sides import (
    SMALL_SEARCH,
    mail_of,
    norwegian,
    pages_of,
    rows_of,
    side,
    write_pattern,
)

DAY = datetime.date(2026, 6, 1)
NETWORK = [
    norwegian("LOUD"),
    norwegian("QUIET", eirp_dbm=-10, operator="Quiet operator"),
    norwegian("ELSEWHERE", frequency_mhz=2600),
    norwegian("SETTLED", coordination="coordinated"),
    norwegian("WAITING", coordination="requested", request_received="2026-05-01"),
    norwegian("OUTGROWN", coordination="coordinated", agreed_dbuv_m=41.25, valid_from="2019-03-07"),
    norwegian("SWEDISH", inside_m=-1000),
]


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir() if path.is_file()}


@pytest.fixture(scope="module")
def case(tmp_path_factory):
    return load_case(side(tmp_path_factory.mktemp("norway"), "NO", NETWORK, made_up=True))


@pytest.fixture(scope="module")
def asked(case):
    return prepare_request(case, day=DAY)


def test_only_our_own_stations_that_need_it_are_asked_for(asked):
    assert [station.id for station in asked.stations] == ["LOUD", "OUTGROWN"]
    assert asked.left_out == {
        "QUIET": "within",
        "ELSEWHERE": "outside",
        "SETTLED": "coordinated",
        "WAITING": "pending",
    }
    assert any("pending: WAITING." in sentence for sentence in asked.sentences)


@pytest.mark.parametrize(("day", "reason"), [(4, "pending"), (5, "coordinated")])
def test_a_request_of_1_may_is_pending_until_silence_settles_it_on_5_july(case, day, reason):
    assert prepare_request(case, day=datetime.date(2026, 7, day)).left_out["WAITING"] == reason


def test_a_pending_station_is_asked_for_when_named_and_a_quiet_one_is_not(case):
    request = prepare_request(case, only=["WAITING", "QUIET"], day=DAY)
    assert [station.id for station in request.stations] == ["WAITING"]
    assert "Asked for again, though a request is pending: WAITING." in request.warnings


def test_the_neighbours_station_cannot_be_named(case, cli, tmp_path):
    run = cli("request", case.path, "--out", tmp_path, "--station", "SWEDISH")
    assert (run.status, contents(tmp_path)) == (2, {})
    assert "SWEDISH stands in Sweden" in run.err


def test_a_station_that_the_terrain_cannot_clear_is_not_passed_in_silence(tmp_path):
    ground = summed(flat, ridge(500, 150))
    write_geotiff(tmp_path / "dem.tif", ground, box=(11.44, 59.09, 11.51, 59.18))
    hidden, search = norwegian("EDGE", eirp_dbm=30), SMALL_SEARCH | {"search_depth_km": 3}
    case = load_case(side(tmp_path, "NO", [hidden], terrain=["dem.tif"], propagation=search))
    request = prepare_request(case)
    assert request.left_out == {"EDGE": "undecided"}
    assert "not cleared" in request.sentences[1]
    letter = request_files(prepare_request(case, only=["EDGE"]), date=DAY)["request.pdf"]
    assert "or could do so where our terrain data ends" in pages_of(letter)[0]


def test_the_stated_field_in_plain_view_is_that_of_free_space(asked):
    row = rows_of(request_files(asked, date=DAY)["stations.csv"])[0]
    per_5_mhz_dbm = 60 - 13.01
    expected = free_space_dbuv_m(per_5_mhz_dbm, 1000)
    assert float(row["line1_predicted_dbuv_m"]) == pytest.approx(expected, abs=0.3)
    assert float(row["line1_peak_lon"]) == pytest.approx(11.5, abs=1e-3)
    assert (row["line1_km"], row["line1_limit_dbuv_m"]) == ("0.0", "32.0")


def test_the_letter_has_the_particulars_the_clock_and_the_stamp(asked):
    files = request_files(asked, date=DAY, reference="K-17")
    pages = pages_of(files["request.pdf"])
    for words in (
        "two stations",
        "K-17",
        "1 June 2026",
        "45 days",
        "20 days",
        "65 days",
        "Name and",
    ):
        assert words in pages[0]
    for words in ("3550 to 3650 MHz", "60.0 dBm", "30.0 m above", "NR, 100", "ΔN 39", "P.452-18"):
        assert words in pages[1]
    assert all("MADE-UP DATA" in page for page in pages)
    assert b"MADE-UP DATA" in files["stations.csv"]
    assert mail_of(files["request.eml"])[1].startswith("MADE-UP DATA")


def test_nothing_tells_of_other_stations_or_of_records(asked):
    files = request_files(asked, date=DAY)
    message, body = mail_of(files["request.eml"])
    texts = [*pages_of(files["request.pdf"]), files["stations.csv"].decode(), body]
    said = " ".join([*texts, message["Subject"]])
    assert "OUTGROWN" in said
    for secret in ("QUIET", "Quiet", "ELSEWHERE", "SETTLED", "WAITING", "SWEDISH", "41.2", "2019"):
        assert secret not in said


def test_300_stations_with_long_names_are_all_in_the_letter(asked):
    names = [f"<b>{n:03d}-{'Å' * 30 * (n % 9)}-END{n}" for n in range(300)]
    first = asked.checks[0]
    checks = [
        dataclasses.replace(first, station=dataclasses.replace(first.station, id=x)) for x in names
    ]
    basis = dataclasses.replace(asked.basis, refractivity=dict.fromkeys(names, (39, 319)))
    large = dataclasses.replace(asked, checks=tuple(checks), basis=basis)
    pages = pages_of(request_files(large, date=DAY)["request.pdf"])
    assert "Name and title" in pages[0]
    text = "".join(pages).replace(" ", "")
    assert [name for name in names if name not in text] == []


def test_the_other_side_gets_the_stated_fields_from_the_attachments_alone(cli, tmp_path):
    home, private = tmp_path / "norway", tmp_path / "private-disk"
    write_pattern(private / "panel.msi", 7, f"NAME Made-up panel\nCOMMENT from {private}")
    write_pattern(home / "other" / "panel.msi", 19, r"NAME D:\private-disk\panel")
    stations = [
        norwegian("A", azimuth_deg=180, pattern_file=str(private / "panel.msi")),
        norwegian("B", azimuth_deg=180, pattern_file="other/panel.msi"),
        norwegian("C"),
    ]
    run = cli("request", side(home, "NO", stations, synchronised=True), "--out", tmp_path / "out")
    written = contents(tmp_path / "out")
    message, _ = mail_of(written.pop("request.eml"))
    attached = {x.get_filename(): x.get_payload(decode=True) for x in message.iter_attachments()}
    assert (run.status, len(attached), attached) == (0, 4, written)
    assert not any(b"private-disk" in content for content in attached.values())

    (inbox := tmp_path / "inbox").mkdir()
    for name, content in attached.items():
        (inbox / name).write_bytes(content)
    stated = [float(row["line1_predicted_dbuv_m"]) for row in rows_of(attached["stations.csv"])]
    assert [stated[2] - x for x in stated[:2]] == pytest.approx([7, 19], abs=0.1)

    theirs = side(tmp_path / "sweden", "SE", synchronised=True)
    run = cli("predict", theirs, "--stations", inbox / "stations.csv", "--json")
    results = json.loads(run.out)["stations"]
    assert [x["remarks"] for x in results] == [[], [], []]
    lines = [line for result in results for line in result["limits"]]
    assert [line["line_km"] for line in lines] == [0, 6] * 3
    assert [x["stated_dbuv_m"] for x in lines] == [x["max_dbuv_m"] for x in lines]

    as_their_list = side(inbox, "SE", "stations.csv", synchronised=True)
    result = json.loads(cli("predict", as_their_list, "--json").out)
    assert [x["limits"][0]["max_dbuv_m"] for x in result["stations"]] == stated
    assert result["warnings"] == []


def test_where_none_needs_it_nothing_is_written(cli, tmp_path):
    run = cli("request", side(tmp_path, "NO", NETWORK[1:2]), "--out", tmp_path / "out")
    assert run.status == 0
    assert "there is no request" in run.out
    assert not (tmp_path / "out").exists()


def test_an_earlier_request_gives_way_to_a_new_one_only_and_other_files_stay(cli, tmp_path):
    write_pattern(tmp_path / "panel.msi", 7)
    stations = [norwegian("A", azimuth_deg=90, pattern_file="panel.msi"), *NETWORK[:2]]
    case, out = side(tmp_path, "NO", stations), tmp_path / "out"
    write_pattern(out / "mine.msi", 3)
    assert len(json.loads(cli("request", case, "--out", out, "--json").out)["files"]) == 4
    run = cli("request", case, "--out", out, "--station", "LOUD")
    assert set(contents(out)) == {"request.pdf", "request.eml", "stations.csv", "mine.msi"}
    assert "Removed" in run.out
    before = contents(out)
    assert "an earlier request's" in cli("request", case, "--out", out, "--station", "QUIET").err
    assert contents(out) == before


@pytest.mark.parametrize("whose", ["own", "another"])
def test_a_station_list_is_never_overwritten(cli, tmp_path, whose):
    cases = {name: side(tmp_path / name, "NO", NETWORK[:2]) for name in ("own", "another")}
    before = contents(tmp_path / whose)
    assert cli("request", cases["own"], "--out", tmp_path / whose).status == 2
    assert cli("request", cases["own"], "--out", tmp_path / whose, "--station", "QUIET").status == 0
    assert contents(tmp_path / whose) == before


def test_a_data_file_that_is_the_cases_own_list_is_an_input(cli, tmp_path):
    out = tmp_path / "out"
    cli("request", side(tmp_path, "NO", NETWORK[:1]), "--out", out)
    before = contents(out)
    run = cli("request", side(tmp_path, "NO", "out/stations.csv"), "--out", out)
    assert "one of the case's inputs" in run.err
    assert contents(out) == before


def test_a_full_disk_leaves_the_earlier_request_whole(cli, tmp_path, monkeypatch):
    case, out = side(tmp_path, "NO", NETWORK[:1]), tmp_path / "out"
    cli("request", case, "--out", out, "--date", "2026-06-01")
    before, write_bytes = contents(out), Path.write_bytes

    def fill_up(path, content):
        if b"X-Unsent" in content:
            raise OSError(28, "No space left on device")
        return write_bytes(path, content)

    monkeypatch.setattr(Path, "write_bytes", fill_up)
    run = cli("request", case, "--out", out, "--date", "2026-06-02")
    assert (run.status, contents(out)) == (2, before)
    assert "request.eml: cannot be written" in run.err
