"""Whoever copies the example in each message gets the right readings, or a further question."""

import re
import shlex

import pandas as pd
import pytest

from tests.logs.dialects import CHANNELS, DIALECTS, THREE
from tests.logs.helpers import FIXTURES, HEADER, row, save, stamp, table

BLANKS = ("...", "YYYY-MM-DD", "its name")


@pytest.fixture
def follow(cli, tmp_path):
    """What `inspect` reads in the end, or None. `knows` is used only where no example is given."""

    def run(path, *flags, **knows):
        for _ in range(8):
            result = cli("inspect", path, "--csv", *flags)
            if result.status == 0:
                return pd.read_csv(save(tmp_path, result.out, "read.csv"), parse_dates=["time"])
            if not (advice := re.search(r"\(for inspect: (--.*)\)\.$", result.err.strip())):
                return None
            flag, value = shlex.split(advice[1])
            key = flag[2:].replace("-", "_")
            if value.endswith(BLANKS) and key not in knows:
                return None
            flags += (flag, knows[key] if value.endswith(BLANKS) else value)
        raise AssertionError(f"the examples lead nowhere: {flags}")

    return run


@pytest.mark.parametrize("write", DIALECTS, ids=lambda write: write.__name__)
def test_each_fixture_of_cells(write, follow):
    [path] = FIXTURES.glob(f"{write.__name__}.*")
    _, technology, knows = DIALECTS[write]
    found = follow(path, **knows | {"date_order": "month-first"})
    assert list(found[["time", "lat", "lon", "pci", "level"]].itertuples(index=False)) == THREE
    assert set(found["technology"]) == {technology}
    assert list(found["frequency_mhz"]) == pytest.approx([CHANNELS[technology][1]] * 3, abs=0.5)


def test_every_other_fixture(follow):
    names = {write.__name__ for write in DIALECTS} | {"README"}
    others = [path for path in FIXTURES.iterdir() if path.stem not in names]
    assert len(others) >= 4
    for path in others:
        assert follow(path)["time"][0] == pd.Timestamp(stamp(0)), path.name


@pytest.mark.parametrize(
    ("name", "flags", "technology", "median"),
    [
        ("faults/logs/technology-in-act.csv", (), "NR", -110.5),
        ("faults/logs/anchor-band.csv", (), "NR", -102),
        ("faults/logs/sign-lost.csv", (), "NR", -102),
        ("drives/tems/5G_Scanner_first103.csv", (), "NR", None),
        ("drives/qualipoc/n78_walk.csv", (), "NR", None),
    ],
)
def test_outside_logs_that_can_be_settled(shared, follow, name, flags, technology, median):
    found = follow(shared / name, *flags)
    assert set(found["technology"]) == {technology}
    assert median in (None, found["level"].median())


def test_the_zone_offered_is_that_of_the_place(shared, follow):
    """The scanner's clock showed UTC+3, and the meter's New York time."""
    for name, zone in (("tems/5G_Scanner_first103.csv", "UTC+3"), ("expom/export.csv", "UTC-4")):
        known = follow(shared / "drives" / name, "--timezone", zone)
        hours = (follow(shared / "drives" / name)["time"] - known["time"]).dt.total_seconds() / 3600
        assert set(hours) == {0} or (zone, set(hours)) == ("UTC-4", {1})  # in winter


@pytest.mark.parametrize(
    "content",
    [
        table(HEADER, "03/04/2026 08:00:00Z,59,11.4,3600,1,-90"),
        table(HEADER, "08:00:00+00:00,59,11.4,3600,1,-90"),
        table(HEADER, "2026-05-04 08:00:00,68.4,18.1,3600,1,-90"),
        table(HEADER.replace("ss_rsrp_dbm", "RSRP"), row(0, 40)),
        table(f"{HEADER},pci", f"{row(0)},7"),
        table("time,lat,lon,pci,lte_rsrp", f"{stamp(0)},59,11.4,1,-90"),
        table("time,lat,lon,freq,field", f"{stamp(0)},59,11.4,3600,0.1"),
        table("time,east,north,freq,power_dbm", f"{stamp(0)},300000,6550000,3600,-60"),
    ],
    ids=["order", "day", "zone", "unit", "pci", "channel", "field", "crs"],
)
def test_no_example_is_given_where_the_file_gives_no_ground(content, follow, tmp_path):
    assert follow(save(tmp_path, content)) is None


def test_a_date_is_offered_from_the_files_name(follow, tmp_path):
    path = save(tmp_path, table(HEADER, "08:00:00+00:00,59,11.4,3600,1,-90"), "drive_20260611.csv")
    assert follow(path)["time"][0] == pd.Timestamp("2026-06-11T08:00Z")


def test_a_frequency_is_offered_in_the_band_that_is_named(follow, tmp_path):
    path = save(tmp_path, table("time,lat,lon,band,pci,ss_rsrp", f"{stamp(0)},59,11.4,n28,1,-90"))
    assert 758 <= follow(path)["frequency_mhz"][0] <= 803


@pytest.mark.parametrize("names", ["RSRP,NR RSRP", "dBm,LTE RSRP,5G SS-RSRP", "rsrp,rsrp_5g"])
def test_where_nr_and_lte_compete_nr_is_offered(names, follow, tmp_path):
    levels = "-70," * names.count(",") + "-100"
    path = save(tmp_path, table(f"time,lat,lon,pci,{names}", f"{stamp(0)},59,11.4,1,{levels}"))
    assert follow(path)[["technology", "level"]].values.tolist() == [["NR", -100]]
