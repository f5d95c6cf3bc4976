import inspect
import re

import pandas as pd
import pytest

from analyzer.cli.commands.inspect import command
from analyzer.logs.options import LogOptions
from tests.cases import station
from tests.logs.helpers import FIXTURES, HEADER, row, save, table


def test_inspect_says_what_each_column_is_and_what_was_set_aside(cli, tmp_path):
    run = cli(
        "inspect", save(tmp_path, table(HEADER, row(0), row(1, -200), row(2, -200), row(3, lat="")))
    )
    said = " ".join(run.out.split())
    assert run.status == 0
    assert "1 usable of 4" in said
    assert "level ss_rsrp_dbm" in said
    assert "level out of range: 2 (lines 3-4) no position: 1 (line 5)" in said


def test_csv_is_the_plain_log(cli):
    assert (
        cli("inspect", FIXTURES / "plain.csv", "--csv").out == (FIXTURES / "plain.csv").read_text()
    )


@pytest.mark.parametrize("name", ["romes_nr.csv", "field_meter.csv", "sigcap.csv", "qualipoc.csv"])
def test_csv_reads_back_the_same(name, cli, tmp_path):
    first = cli("inspect", FIXTURES / name, "--csv", "--timezone", "CET", "--frequency-mhz", 3600)
    again = cli("inspect", save(tmp_path, first.out), "--csv")
    assert first.out.count("\n") > 3
    assert again.out == first.out


def test_a_track_is_inspected_too(cli):
    assert "3 usable of 3" in cli("inspect", FIXTURES / "track.gpx").out
    lines = cli("inspect", FIXTURES / "track.gpx", "--csv").out.splitlines()
    assert lines[:2] == ["time,lat,lon", "2026-05-04T08:00:00Z,59.0,11.4"]


def test_a_first_fix_kilometres_off_is_flagged(cli, tmp_path):
    run = cli("inspect", save(tmp_path, table(HEADER, row(0, lat=59.1), row(1), row(2))))
    assert "line 2: the position jumps 11.1 km" in run.err


@pytest.mark.parametrize(
    "flags",
    [
        ("--date", "May"),
        ("--timezone", "Mars/Olympus"),
        ("--column", "level"),
        ("--frequency-mhz", "nan"),
    ],
)
def test_a_bad_option_is_bad_input(flags, cli):
    run = cli("inspect", FIXTURES / "plain.csv", *flags)
    assert (run.status, run.out) == (2, "")
    assert flags[1] in run.err


def test_every_reading_option_is_a_flag():
    assert set(LogOptions.model_fields) - set(inspect.signature(command).parameters) == {"columns"}


def test_several_files_are_each_described_and_a_bad_one_stops_no_other(cli, tmp_path):
    stations = save(tmp_path, pd.DataFrame([station()]).to_csv(index=False), "stations.csv")
    levels = save(tmp_path, table(HEADER, row(1)).replace("lat,lon", "a,b"))
    junk = save(tmp_path, b"%PDF-1.4", "a.pdf")
    run = cli("inspect", junk, levels, FIXTURES / "track.kml", stations)
    assert (run.status, "a.pdf: is a PDF" in run.err) == (2, True)
    assert re.findall("Format: +(.*)", run.out) == ["plain log", "KML track", "station list"]
    assert "Latitude:  59.00010 to 59.00010" in run.out
    assert re.search(r"S1 .* NR +200 +3600 +100 +60.0 +omni", run.out)


def test_several_logs_make_one_table(cli):
    lines = cli(
        "inspect", FIXTURES / "plain.csv", FIXTURES / "sigcap.csv", "--csv"
    ).out.splitlines()
    assert [line.startswith("time,") for line in lines] == [True] + [False] * 6
