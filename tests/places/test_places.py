"""Place names. The towns' positions are GeoNames', and distances come from pyproj's geodesics."""

import csv
import gzip
import json
import re

import numpy as np
import pytest
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st

import analyzer
from analyzer.case.built_in_borders import built_in_borders
from analyzer.case.case import load_case
from analyzer.ground.places import credits, places_within, whereabouts
from analyzer.report.exports import export_bytes
from analyzer.report.pdf.typeface import printable
from analyzer.resources import DATA
from tests import scenery
from tests.cases import GEOD, live_days, position, write_case
from tests.report.reading import report_of, text

POINTS = ["north", "north-east", "east", "south-east", "south", "south-west", "west", "north-west"]


@pytest.fixture(scope="module")
def norway(tmp_path_factory):
    return load_case(write_case(tmp_path_factory.mktemp("norway"), [], border=None))


@pytest.mark.parametrize(
    ("lat", "lon", "said"),
    [
        (59.030901, 11.440488, "11 km south of Halden"),  # the east shore of Iddefjord
        (59.102565, 11.251745, "8 km west of Halden"),  # the E6, on the Norwegian side
        (59.085197, 11.250222, "17 km north of Strömstad"),  # on the Swedish, 9 km from Halden
        (59.487234, 11.745, "5 km east of Ørje"),  # the E18
        (59.126, 11.39, "in Halden"),
        (59.485, 11.665, "near Ørje"),
        (68.43, 18.1, "28 km east of Narvik"),
        (69.05, 20.5, "in Sweden, 33 km south-east of Hatteng (Norway)"),
        (41.68, -86.25, ""),
        (np.nan, np.nan, ""),
    ],
)
def test_a_position_is_told_from_a_town_of_its_own_country(lat, lon, said, norway):
    assert whereabouts(norway, [lat], [lon]) == [said]


@settings(max_examples=25, deadline=None, derandomize=True)
@given(st.floats(0, 1_700_000), st.floats(0, 360), st.floats(50, 7000))
def test_distance_direction_and_country_are_true_all_along_the_border(norway, km, turn, metres):
    start_lat, start_lon = norway.frontier.line.position(km)
    lon, lat, _ = GEOD.fwd(start_lon[0], start_lat[0], turn, metres)
    (said,) = whereabouts(norway, lat, lon)
    pattern = r"(?:in (\w+), )?(\d+) km (\S+) of (.+?)(?: \((\w+)\))?"
    if not (found := re.fullmatch(pattern, said)):
        assert re.match("in |near |$", said)
        return
    here, stated_km, point, name, there = found.groups()
    (place,) = [
        x for x in places_within(norway, (lon - 2, lat - 1, lon + 2, lat + 1)) if x.name == name
    ]
    azimuth, _, distance_m = GEOD.inv(place.lon, place.lat, lon, lat)
    assert abs(int(stated_km) - distance_m / 1000) <= 0.501
    assert abs((azimuth - 45 * POINTS.index(point) + 180) % 360 - 180) <= 22.51
    assert bool(here and there) == (place.country != norway.frontier.side(lat, lon)[0])


def test_every_border_has_places_of_both_sides_and_the_report_can_print_them(norway):
    with gzip.open(DATA / "places" / "places.csv.gz", "rt", encoding="utf-8") as file:
        names = {row["name"] for row in csv.DictReader(file)}
    assert [name for name in names if printable(name) != name] == []
    assert {"Genève", "København", "Timișoara"} <= names
    assert not {"Geneva", "Copenhagen"} & names
    for name, path in built_in_borders().items():
        bounds = shapely.from_geojson(path.read_text()).envelope.buffer(0.4).bounds
        assert set(name.upper().split("-")) <= {x.country for x in places_within(norway, bounds)}


def with_places(folder, *places, logs=()):
    scenery.roads(folder / "roads.geojson", *places)
    return write_case(folder, logs, roads="roads.geojson")


@pytest.mark.parametrize(
    ("town_m", "said"), [(3000, "3 km east of By"), (9000, "2 km south of Gård")]
)
def test_a_town_wins_over_a_hamlet_that_is_only_a_little_nearer(town_m, said, tmp_path):
    hamlets = [scenery.village("Gård", 3000 + n, 100, "hamlet") for n in range(20)]
    case = load_case(with_places(tmp_path, *hamlets, scenery.village("By", 1000, town_m, "town")))
    assert whereabouts(case, *position([1000], [100])) == [said]


def test_a_mapped_place_across_the_border_does_not_name_this_side(tmp_path):
    case = load_case(with_places(tmp_path, scenery.village("Sverby", 1000, -200, "town")))
    said = whereabouts(case, *position([1000, 1000], [100, -100]))
    assert said == ["14 km south-east of Halden", "in Sverby"]


def test_a_place_that_is_both_mapped_and_built_in_is_listed_once(tmp_path):
    halden = scenery.village("HALDEN", 13_000, 6000, "town")
    case = load_case(with_places(tmp_path, halden, scenery.village("Liten", 9000, 900)))
    bounds = 11.37, 59.07, 11.5, 59.13
    assert [x.name for x in places_within(case, bounds)] == ["Halden", "Liten"]
    assert credits(case, bounds) == [
        "Place names: GeoNames, CC BY 4.0",
        "Place names: © OpenStreetMap contributors",
    ]


def test_every_output_names_the_place_and_the_road_with_their_credits(cli, tmp_path):
    path = with_places(tmp_path, scenery.village("Prøveby", 1200, 3050), logs=live_days(field=60))
    findings = analyzer.analyze(path)
    for table in (findings.findings, findings.stretches):
        assert set(table["near"]) == {"3 km east of Prøveby"}
        assert set(table["road_name"]) == {"Grenseveien (22)"}
    document = json.loads(cli("analyze", path, "--json").out)
    assert document["findings"][0]["near"] == "3 km east of Prøveby"
    sentence = "on Grenseveien (22), 50 m from the border, 3 km east of Prøveby."
    pdf = text(report_of(path))
    assert sentence in pdf
    assert "Grenseveien (22), 3 km east of Prøveby" in pdf
    answer = cli("analyze", path).out
    assert sentence in answer
    exports = [export_bytes(findings, f"findings.{x}").decode() for x in ("csv", "geojson", "kml")]
    for output in (answer, pdf, str(document), *exports):
        assert all(x in output for x in ("Prøveby", "Grenseveien", "GeoNames", "OpenStreetMap"))


def test_south_bend_has_no_names_and_no_credit_for_them(shared):
    case = load_case(shared / "cases" / "south-bend")
    lat, lon = case.frontier.line.position(np.array([0.0, 500.0]))
    assert whereabouts(case, lat, lon) == ["", ""]
    assert credits(case, (-87, 41, -86, 42)) == []
