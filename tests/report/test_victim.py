"""The items on the station interfered with, from the station list."""

from types import SimpleNamespace

import pytest

import analyzer
from analyzer.case.case import load_case
from analyzer.errors import InputError
from analyzer.report.files import reminders
from analyzer.report.pdf.listed import candidates, details_of
from analyzer.report.review import review
from analyzer.report.wording import load_wording
from tests.cases import position, station, two_days, write_case

OURS = station(inside_m=900, id="N1", pci=42, bandwidth_mhz=80, frequency_mhz=3590, operator="Op")


def test_a_named_station_fills_what_the_list_tells_and_a_stated_item_wins(tmp_path):
    report = {"victim_station": "N1", "victim_emission_class": "78M0G7W"}
    findings = analyzer.analyze(write_case(tmp_path, two_days(), stations=[OURS], report=report))
    (form,) = review(findings).forms
    items = {item.letter: item.text for _, part in form.parts for item in part}
    assert [items[x] for x in "jkmn"] == [
        "N1, NR PCI 42 (Op)",
        "3590 MHz (the channel's centre)",
        "78M0G7W",
        "80 MHz (estimated: as listed)",
    ]
    assert items["o"].startswith(f"Norway, {OURS['lat']:.5f}° N, {OURS['lon']:.5f}° E")
    assert not any(items[x] for x in "lpqrstuvw")
    assert "these items: l (victim_frequency_measured), p (" in reminders(findings)[-1]


def test_no_station_is_said_to_suffer_unless_it_is_named(tmp_path):
    case = load_case(write_case(tmp_path, [], stations=[OURS]))
    assert not details_of(case, load_wording(case, None)).victim_name


@pytest.mark.parametrize(("name", "fault"), [("S1", "stands outside Norway"), ("N2", "is not in")])
def test_the_victim_must_be_a_listed_station_of_our_own(tmp_path, name, fault):
    path = write_case(tmp_path, [], stations=[station(), OURS], report={"victim_station": name})
    case = load_case(path)
    with pytest.raises(InputError, match=f"report.victim_station: '{name}' {fault}.*\"N1\""):
        details_of(case, load_wording(case, None))


def test_co_channel_stations_are_offered_first_and_then_the_nearest(tmp_path):
    listed = [
        station(),
        station(inside_m=150, id="BESIDE", frequency_mhz=3700),  # its edge touches S1's
        station(inside_m=3050, id="FAR"),
        station(inside_m=1050, id="OVERLAPS", frequency_mhz=3690),
    ]
    case = load_case(write_case(tmp_path, [], stations=listed))
    lat, lon = map(float, position(1200, 50))
    finding = SimpleNamespace(road_lat=lat, road_lon=lon, frequency_mhz=3600, station="S1")
    offered = candidates(case, [finding])
    assert [x.station.id for x in offered] == ["OVERLAPS", "FAR", "BESIDE"]
    assert [x.distance_m for x in offered] == pytest.approx([1000, 3000, 100], rel=0.01)
    assert str(candidates(case, [])[0]) == "BESIDE: 3700 MHz"
