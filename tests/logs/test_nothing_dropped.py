"""What looks like a measurement is read or named, and what is none is called what it is."""

import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from analyzer import analyze
from analyzer.errors import InputError
from analyzer.evidence.verify import verify_bundle
from analyzer.logs import is_track
from tests.cases import two_days, write_case
from tests.evidence.bundles import bundle
from tests.logs.helpers import (
    HEADER,
    gga,
    gpx,
    read,
    refusal,
    row,
    save,
    sentence,
    set_aside,
    stamp,
    table,
    times,
    usable,
)
from tests.logs.resaving import zipped

LOG = table(HEADER, row(0), row(1))
TRACK = gpx([(stamp(0), 59), (stamp(9), 59.0009)])
POWER = {"date": "2026-05-04", "frequency_mhz": 3600, "quantity": "power_dbm"}


@pytest.mark.parametrize(
    ("header", "line"),
    [
        ("#gps_message RSSI(dBm)", "{gga} {level}"),
        ("nmea;count;Power", "{gga};{n};{level}"),
        ("Level,GGA,time,lat,NS,lon,EW,fix,sats,hdop,h,M,geoid,M,age,sum", "{level},{gga}"),
        ("", "{gga},{level}"),
        ("", "2026-05-04 10:00:0{n}\t{level} dBm\t{gga}"),
        ("", "{gga} sats=8 rssi={level}"),
        ("", "{gga}\nRSSI: {level}"),
        ("", "{bare},{level}"),
    ],
)
def test_levels_beside_nmea_sentences_are_read(header, line, tmp_path):
    lines = [line.format(gga=gga(n), bare=gga(n)[:-3], n=n, level=-70.5 - n) for n in range(4)]
    content = table(*filter(None, [header]), *lines)
    assert not is_track(save(tmp_path, content))
    log = read(tmp_path, content, **POWER)
    assert list(usable(log)["level"]) == [-70.5, -71.5, -72.5, -73.5]
    assert list(usable(log)["lat"]) == pytest.approx([59, 59.0001, 59.0002, 59.0003])
    assert times(log)[3] == "2026-05-04 08:00:03"


def test_a_level_beside_a_sentence_without_a_fix_gets_no_position(tmp_path):
    content = table(f"{gga(0)} -70", f"{gga(1, fix=0)} -71", f"{gga(2)} -72")
    assert list(set_aside(read(tmp_path, content, **POWER))) == [2]


@pytest.mark.parametrize(
    "line", ["{gga}", "{n} {gga}", "NMEA,{gga},177788160{n}000", "[08:00:0{n}] {gga}"]
)
def test_counters_and_time_stamps_beside_sentences_are_no_levels(line, tmp_path):
    gsv = sentence("GPGSV,1,1,01,07,45,120,38")
    content = table(*(f"{line.format(gga=gga(n), n=n)}\n{gsv}" for n in range(1, 9)))
    assert is_track(save(tmp_path, content))


@pytest.mark.parametrize(
    "body",
    [
        table("Time,Value,GGA", f"10:00:00,0.3,{gga(0)}"),
        table("time,lat,lon,E", f"{stamp(0)},59,11,0.3"),
    ],
)
def test_a_broadband_probe_is_refused_whatever_frequency_is_given(body, tmp_path):
    content = f"Range: 100 kHz - 6 GHz\nUnits: V/m\n{body}"
    for options in ({}, POWER | {"quantity": None}):
        assert "broadband probe" in str(refusal(tmp_path, content, **options))


def hop(second, low_mhz, *bins_db, bins=5):
    low_hz = low_mhz * 10**6
    head = f"2026-05-04, 10:00:0{second}, {low_hz}, {low_hz + bins * 10**6}, 1000000.00, 20"
    return ", ".join([head, *map(str, bins_db)])


SWEPT = {"timezone": "Europe/Oslo", "level_offset_db": -10, "frequency_mhz": 3600}


def test_a_sweep_asks_for_its_offset_and_its_channel(tmp_path):
    content, given = table(hop(0, 3595, *[-70] * 5), hop(0, 3600, *[-70] * 5)), {}
    for key, answer in {"level_offset_db": 0, "frequency_mhz": 3600, "bandwidth_mhz": 10}.items():
        asked = refusal(tmp_path, content, [TRACK], **given)
        assert asked.setting == key and f"{key} = {answer}" in str(asked)
        given[key] = answer
    assert 'timezone = "Europe/Oslo"' in str(refusal(tmp_path, content, [TRACK], **given))
    too_wide = refusal(tmp_path, content, [TRACK], **SWEPT, bandwidth_mhz=20)
    assert too_wide.setting == "bandwidth_mhz"


@given(st.lists(st.integers(-100, -30), min_size=10, max_size=10), st.booleans())
def test_a_sweep_gives_the_sum_of_the_bins_in_the_channel(tmp_path_factory, bins_db, repeats_last):
    lower, upper = bins_db[:5], bins_db[5:]
    lower = lower + lower[-1:] * repeats_last  # as rtl_power does
    lines = [
        hop(0, 3600, *upper),
        hop(1, 3605, *[0] * 5),
        hop(1, 3595, *lower),
        hop(2, 3600, *upper),
    ]
    log = read(tmp_path_factory.getbasetemp(), table(*lines), [TRACK], **SWEPT, bandwidth_mhz=5)
    milliwatts = [10 ** (x / 10) for x in bins_db]
    expected = 10 * math.log10(sum(milliwatts[3:7]) + (milliwatts[2] + milliwatts[7]) / 2) - 10
    assert usable(log)[["quantity", "level"]].values.tolist() == [
        ["power_dbm", pytest.approx(expected)]
    ]
    assert set_aside(log) == {4: "no level"}  # the last sweep lacks a hop


@pytest.mark.parametrize(
    ("name", "content", "said"),
    [
        ("a.rscmd", "x", "ROMES"),
        ("a.nmfs", b"NMFS\1\2", "Nemo's closed"),
        ("a.trp", zipped(track=TRACK), "TEMS"),
        ("a.bin", bytes(range(256)), "binary"),
        ("a.json", '[{"rsrp": -90}]', "JSON"),
    ],
)
def test_a_closed_format_in_a_zip_is_named(name, content, said, tmp_path):
    with_track = zipped(**{name: content, "track.gpx": TRACK})
    assert not is_track(save(tmp_path, with_track))
    assert said in str(refusal(tmp_path, with_track))
    (warning,) = read(tmp_path, zipped(**{name: content, "log.csv": LOG})).warnings
    assert said in warning and name in warning


@pytest.mark.parametrize(
    ("content", "what"),
    [
        ('{\n "time": "2026-05-04T08:00:00Z",\n "lat": 59,\n "rsrp": -90\n}', "is JSON"),
        ('{"time": 1, "lat": 2}\n{"time": 2, "lat": 2}\n', "is JSON"),
        ('{"type": "FeatureCollection", "features": []}', "is GeoJSON"),
        (b"%PDF-1.4\n1 0 obj\n<< /Type /Catalog >>", "is a PDF"),
        (b"\xff\xd8\xff\xe0", "is a picture"),
        ("<!DOCTYPE html><html><body>Sign in</body></html>", "is a web page"),
        ("<?xml version='1.0'?><TrainingCenterDatabase/>", "is XML"),
        (zipped(**{"word/document.xml": "<w/>"}), "is a Word document"),
        ('format = 1\nagreement = "x"\n', "is a case or agreement file"),
        ("We drove along the fjord, and it rained.\nThen home.\n", "is plain text"),
        (table("id,lat,lon,pci,eirp_dbm", "A,59,11,7,60"), "is a station list"),
        (table("time,lat,lon,elevation", f"{stamp(0)},59,11,-25"), "is a track"),
    ],
)
def test_what_is_no_log_is_called_what_it_is_and_asks_nothing(content, what, tmp_path):
    refused = refusal(tmp_path, content)
    assert what in str(refused) and refused.setting is None


@pytest.mark.parametrize(("name", "value"), [("Styrke", -90), ("x (V/m)", 0.3), ("cell", "")])
def test_a_table_with_what_may_be_a_level_is_no_track(name, value, tmp_path):
    content = table(f"time,lat,lon,{name}", f"{stamp(0)},59,11,{value}")
    assert refusal(tmp_path, content).setting == "columns.level"


@pytest.mark.parametrize(
    ("name", "value"),
    [("Telenor", 45), ("Selected signal", -90), ("Track power", 45), ("Access", -90), ("P", -90)],
)
def test_a_level_whose_name_recalls_a_tracks_column_is_asked_about(name, value, cli, tmp_path):
    cli("init", tmp_path)
    save(tmp_path / "logs", LOG, "a.csv")
    save(tmp_path / "logs", table(f"time,lat,lon,{name}", f"{stamp(0)},59,11,{value}"), "b.csv")
    with pytest.raises(InputError, match=r"b\.csv") as refused:
        analyze(tmp_path)
    assert refused.value.setting == "columns.level"


@pytest.mark.parametrize(
    ("name", "value"), [("Battery level", 80), ("geoidheight", -95), ("GPS elevation", 45)]
)
def test_a_tracks_own_column_is_no_level(name, value, tmp_path):
    assert is_track(save(tmp_path, table(f"time,lat,lon,{name}", f"{stamp(0)},59,11,{value}")))


@pytest.mark.parametrize("name", ["1.txt", "1.CSV", "day2/1.csv"])
def test_a_log_that_no_drive_takes_is_named_but_not_to_the_recipient(name, cli, tmp_path):
    case = write_case(tmp_path, two_days())
    (tmp_path / "logs" / "day2").mkdir()
    (tmp_path / "logs" / "1.csv").rename(tmp_path / "logs" / name)
    save(tmp_path / "logs", "Remember the ladder.", "notes.txt")
    (warning,) = analyze(case).own_warnings
    assert warning.startswith(f"No drive takes logs/{name}, which")
    bundle(case, tmp_path / "b.zip")
    assert verify_bundle(tmp_path / "b.zip").report_confirmed

    (tmp_path / "logs" / "0.csv").unlink()
    assert all(f"logs/{name}" in cli(command, case).err for command in ("analyze", "plan"))


def test_the_starter_case_takes_every_log_and_track_in_its_folder(cli, tmp_path):
    cli("init", tmp_path)
    logs = tmp_path / "logs"
    save(logs, LOG, "a.CSV")
    save(logs, table(HEADER, row(5)).replace("lat,lon", "a,b"), "b.txt")
    save(logs, TRACK, "b.gpx")
    save(logs, b"%PDF-1.4", "permit.pdf")
    found = analyze(tmp_path)
    assert list(found.logs["file"]) == ["logs/a.CSV", "logs/b.txt"]
    assert found.readings["lat"].iloc[-1] == pytest.approx(59.0005)
    assert "permit.pdf: is a PDF" in found.own_warnings[0]
    bundle(tmp_path, tmp_path / "b.zip")
    assert verify_bundle(tmp_path / "b.zip").report_confirmed
