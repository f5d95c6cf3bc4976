"""An option never overrules what the file says, and one that had no effect is reported."""

import pytest

from analyzer import analyze
from tests.cases import two_days, write_case
from tests.logs.helpers import HEADER, read, refusal, row, save, set_aside, stamp, table, usable


def at(second):
    return f"{stamp(second)},59,11.4"


def cells(log):
    return usable(log)[["technology", "frequency_mhz", "pci", "level"]].values.tolist()


@pytest.mark.parametrize("name", ["technology", "act", "Generasjon"])
@pytest.mark.parametrize(
    "options",
    [
        {"quantity": "ss_rsrp_dbm"},
        {"quantity": "rsrp_dbm", "technology": "NR"},
        {"columns": {"ss_rsrp_dbm": "signal"}},
    ],
)
def test_rows_of_lte_never_become_nr(name, options, tmp_path):
    content = table(f"time,lat,lon,{name},pci,signal", f"{at(0)},LTE,7,-80", f"{at(1)},NR,8,-110")
    assert cells(read(tmp_path, content, frequency_mhz=3600, **options)) == [["NR", 3600, 8, -110]]


@pytest.mark.parametrize("channel", ["earfcn", "Kanalnummer", "DL_EARFCN_NUM"])
def test_a_logged_channel_stands_and_tells_the_technology(channel, tmp_path):
    content = table(f"time,lat,lon,{channel},pci,signal", f"{at(0)},6300,7,-80")
    log = read(tmp_path, content, quantity="ss_rsrp_dbm", frequency_mhz=3600)
    assert cells(log) == [["LTE", 806, 7, -80]]
    assert "LTE by its own word" in log.warnings[0] and "channels of its own" in log.warnings[1]


@pytest.mark.parametrize(
    "options",
    [{"technology": "NR"}, {"quantity": "power_dbm"}, {"columns": {"ss_rsrp_dbm": "LTE RSRP"}}],
)
def test_a_levels_own_name_stands(options, tmp_path):
    content = table("time,lat,lon,freq,pci,LTE RSRP", f"{at(0)},3600,7,-80")
    assert list(usable(read(tmp_path, content, **options))["quantity"]) == ["rsrp_dbm"]


def test_one_option_does_not_stand_for_several_unknown_technologies(tmp_path):
    content = table(
        "time,lat,lon,freq,rat,pci,rsrp", f"{at(0)},3600,13,7,-80", f"{at(1)},3600,20,7,-90"
    )
    assert '"13", "20" are not known' in str(refusal(tmp_path, content, technology="NR"))


@pytest.mark.parametrize(
    ("name", "value", "unit", "level"),
    [
        ("Power (dBm)", "-60", "dBuV", -60),
        ("Power (dBµV)", "46.99", "-dBm", -60),
        ("Power", "-60 dBm", "dBuV", -60),
        ("E (V/m)", "0.001", "mV/m", 60),
        ("Power", "-60", "-dBm", -60),
    ],
)
def test_a_logged_unit_stands(name, value, unit, level, tmp_path):
    log = read(
        tmp_path, table(f"time,lat,lon,freq,{name}", f"{at(0)},3600,{value}"), level_unit=unit
    )
    assert usable(log)["level"][0] == pytest.approx(level)
    assert "level_unit had no effect" in log.warnings[0]


def test_a_logged_coordinate_system_stands(tmp_path):
    content = table(
        "EPSG:25833", "time,east,north,freq,power_dbm", f"{stamp(0)},500000,6600000,3600,-60"
    )
    assert usable(read(tmp_path, content, crs="EPSG:25832"))["lon"][0] == pytest.approx(15)


@pytest.mark.parametrize("band", ["n28", "Band n28", "28", "NR 700", "700 MHz"])
def test_a_frequency_is_not_given_to_rows_of_another_band(band, tmp_path):
    content = table("time,lat,lon,band,pci,ss_rsrp", f"{at(0)},{band},7,-80", f"{at(1)},n78,8,-90")
    log = read(tmp_path, content, frequency_mhz=3600)
    assert set_aside(log) == {2: "not in the band of frequency_mhz"}
    assert "name another band" in str(refusal(tmp_path, content, frequency_mhz=1800))


@pytest.mark.parametrize("nothing", ["", "None", "2147483647", "-1", "0", "-140", "-200", "n/a"])
@pytest.mark.parametrize("rows", [3, 3000])
def test_a_column_of_placeholders_is_not_the_level(nothing, rows, tmp_path):
    content = table(f"{HEADER},RSRP_5G", *(f"{row(n, nothing)},-95" for n in range(rows)))
    assert set(usable(read(tmp_path, content))["level"]) == {-95}


def test_a_column_that_fills_in_one_late_row_is_no_placeholder(tmp_path):
    lines = [f"{row(n, -90 if n == 2911 else '')},-95" for n in range(3000)]
    assert refusal(tmp_path, table(f"{HEADER},RSRP_5G", *lines)).setting == "columns.level"


@pytest.mark.parametrize(
    ("names", "values"),
    [
        ("arfcn,pci", "0,7"),
        ("arfcn,pci", "2147483647,7"),
        ("freq,pci", "-1,7"),
        ("pci,pci", "2147483647,7"),
        ("pci,Physical Cell ID", "-1,7"),
        ("pci,serving", "7,"),
    ],
)
def test_other_columns_of_placeholders_are_as_good_as_absent(names, values, tmp_path):
    content = table(f"time,lat,lon,{names},mcc,rsrp_dbm", f"{at(0)},{values},240,-80")
    log = read(tmp_path, content, frequency_mhz=3600)
    assert (cells(log), usable(log)["mcc"][0]) == ([["LTE", 3600, 7, -80]], 240)


def test_a_column_of_placeholders_hides_no_real_one_of_an_unknown_name(tmp_path):
    content = table(
        "time,lat,lon,technology,Netz,arfcn,Kanal,pci,rsrp", f"{at(0)},-1,NR,0,640000,7,-90"
    )
    log = read(tmp_path, content)
    assert (cells(log), log.columns["technology"]) == ([["NR", 3600, 7, -90]], "Netz")


def test_a_position_of_zeros_gives_way_to_the_real_one(tmp_path):
    content = table(f"{HEADER},GPS Lat,GPS Lon", f"{stamp(0)},0,0,3600,7,-80,59.5,11.4")
    assert usable(read(tmp_path, content))["lat"][0] == 59.5


ANCHORED = "time,lat,lon,Network,mcc,EARFCN,Band,PCI,SINR,RSRP,{}"
ANCHOR = f"{at(0)},5G NSA,242,1300,B3,31,20,-80"


def test_an_nr_level_takes_nothing_of_its_anchors_but_with_a_warning_the_pci(tmp_path):
    content = table(ANCHORED.format("RSRP_5G"), f"{ANCHOR},-100")
    log = read(tmp_path, content, columns={"level": "RSRP_5G"}, frequency_mhz=3600)
    assert cells(log) == [["NR", 3600, 31, -100]]
    assert usable(log)["mcc"][0] == -1 and usable(log)["sinr_db"].isna().all()
    assert "PCI may be the LTE anchor's" in log.warnings[0]


@pytest.mark.parametrize("own", ["{}_5G", "NR {}", "5G-{}", "{} (NR)"])
def test_each_of_two_levels_goes_with_its_own_columns(own, tmp_path):
    names = [own.format(name) for name in ("RSRP", "PCI", "ARFCN", "SINR")]
    content = table(ANCHORED.format(",".join(names)), f"{ANCHOR},-100,600,640000,3")
    nr = read(tmp_path, content, columns={"level": names[0]})
    assert (cells(nr), usable(nr)["sinr_db"][0], nr.warnings) == ([["NR", 3600, 600, -100]], 3, [])
    lte = read(tmp_path, content, columns={"level": "RSRP"})
    assert cells(lte) == [["LTE", 1815, 31, -80]]


IDLE = {
    "timezone": "UTC", "date": "2026-01-01", "date-order": "day-first", "technology": "LTE",
    "frequency-mhz": 3610, "quantity": "ss_rsrp_dbm", "level-unit": "dBm", "level-offset-db": 3,
    "crs": "EPSG:25832", "part": "a", "track": "absent.gpx", "track-timezone": "UTC",
    "track-gap-s": 30, "bandwidth-mhz": 20,
}  # fmt: skip


@pytest.mark.parametrize("flag", IDLE)
def test_an_option_that_had_no_effect_is_reported(flag, cli, tmp_path):
    log = save(tmp_path, table(f"{HEADER},bandwidth_mhz", f"{row(0)},100"))
    run = cli("inspect", log, f"--{flag}", IDLE[flag], "--csv")
    assert f"{flag.replace('-', '_')} had no effect" in run.err
    assert run.out == cli("inspect", log, "--csv").out


def test_an_option_that_one_log_of_a_drive_needs_is_not_reported(tmp_path):
    logs = two_days()
    equipment = {"timezone": "UTC", "date_order": "day-first"}
    logs[0]["time"] = logs[0]["time"].str.rstrip("Z")
    found = analyze(write_case(tmp_path, logs, equipment=equipment))
    assert [x for x in found.warnings if "no effect" in x] == [
        "Drive 1: date_order had no effect, as the dates can be read in one way only."
    ]
