"""Reading `roads`. All extracts but Andorra's are made up."""

import bz2
import gzip
import io
import sys
import zipfile

import numpy as np
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st

from analyzer.case.case import load_case
from analyzer.case.gis import osm
from analyzer.ground import roads
from analyzer.ground.roads import tags as osm_tags
from tests.case.gis_files import projected, write_with_gdal
from tests.cases import position, write_case
from tests.made_up_roads import as_geojson, as_osm, as_pbf, place, way

EVERYWHERE = (-180, -90, 180, 90)
SHORE = way((1000, 50), (1500, 60), (2000, 50), name='Sjø "gamle" vei', ref="22")
THINGS = (
    SHORE,
    way((2000, 50), (2400, 50), ref="22", tunnel="yes"),
    way((1000, 62), (2000, 62), highway="cycleway", name="Stien"),
    way((1000, 50_000), (2000, 50_000), name="Far away"),
    place(1500, 300, place="village", name="Bygda"),
)


def case_with(folder, name, content=None):
    folder.mkdir(exist_ok=True)
    if content is not None:
        (folder / name).write_bytes(content)
    return load_case(write_case(folder, [], roads=name))


def zipped(**members):
    with zipfile.ZipFile(packed := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return packed.getvalue()


def assert_whole(case):
    assert roads.warnings(case) == []
    found = roads.roads_within(case, EVERYWHERE)
    assert [(x.label, x.highway, x.drivable, x.tunnel) for x in found] == [
        ('Sjø "gamle" vei (22)', "tertiary", True, False),
        ("22", "tertiary", True, True),
        ("Stien", "cycleway", False, False),
    ]
    assert found[0].lon_lat[[0, -1]] == pytest.approx(np.array(SHORE[0])[[0, -1]], abs=1e-7)
    (village,) = roads.named_places(case, EVERYWHERE)
    assert (village.name, village.kind) == ("Bygda", "village")
    assert (village.lat, village.lon) == pytest.approx(position(1500, 300), abs=1e-6)


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("x.osm.pbf", as_pbf(*THINGS)),
        ("x.osm", as_osm(*THINGS)),
        ("x.osm.bz2", bz2.compress(as_osm(*THINGS))),
        ("x.osm.gz", gzip.compress(as_osm(*THINGS))),
        ("x.zip", zipped(**{"x.osm": as_osm(*THINGS), "README": b"Made up"})),
        ("x.geojson", as_geojson(*THINGS)),
    ],
    ids=lambda x: x if isinstance(x, str) else "",
)
def test_each_form_gives_the_roads_and_places_near_the_border(tmp_path, name, content):
    case = case_with(tmp_path, name, content)
    assert_whole(case)
    assert roads.credit(case) == "© OpenStreetMap contributors"


def geofabrik(things):
    for vertices, tags in things:
        shape = shapely.LineString(vertices) if len(vertices) > 1 else shapely.Point(vertices[0])
        columns = {"fclass": tags.get("highway") or tags["place"], "name": tags.get("name")}
        yield shape, columns | {"ref": tags.get("ref"), "tunnel": "FT"["tunnel" in tags]}


def test_geofabriks_zip_is_read_without_its_other_layers(tmp_path):
    write_with_gdal(tmp_path / "gis_osm_roads_free_1.shp", *geofabrik(THINGS[:-1]))
    write_with_gdal(tmp_path / "gis_osm_places_free_1.shp", *geofabrik(THINGS[-1:]))
    members = {x.name: x.read_bytes() for x in tmp_path.iterdir()}
    members["gis_osm_buildings_a_free_1.shp"] = b"never opened"
    assert_whole(case_with(tmp_path, "x-latest-free.shp.zip", zipped(**members)))


def test_a_geopackage_may_be_in_a_national_grid(tmp_path):
    for layer, things in (("roads", THINGS[:-1]), ("places", THINGS[-1:])):
        features = [(projected(shape, 25833), x) for shape, x in geofabrik(things)]
        write_with_gdal(tmp_path / "x.gpkg", *features, crs="EPSG:25833", layer=layer)
    assert_whole(case_with(tmp_path, "x.gpkg"))


@pytest.mark.parametrize(
    ("name", "content", "said"),
    [
        ("x.osm.pbf", as_pbf(*THINGS)[:-9], "x.osm.pbf: is cut off or damaged. Download it again."),
        ("x.osm.pbf", as_pbf(*THINGS)[:-9] + bytes(9), "is cut off or damaged"),
        ("x.osm", as_osm(*THINGS)[:-200], "is cut off or damaged"),
        ("x.osm.bz2", bz2.compress(as_osm(*THINGS))[:-20], "is cut off or damaged"),
        ("x.osm.pbf", b"", "x.osm.pbf: is empty"),
        ("x.osm.pbf", b"<html>Not found</html>", "is not OpenStreetMap's PBF, or its XML"),
        ("x.osm", as_osm(*THINGS).replace(b"UTF-8", b"latin-1"), "is not in UTF-8"),
        ("x.osm", as_osm(THINGS[3]), "x.osm: holds no road within 25 km of the border"),
        ("x.geojson", as_geojson(), "holds no road within"),
        ("x.osm.bz2", bz2.compress(b"<osm>" + b" " * 3_000_000), "unpacks to too much"),
        ("x.osm", None, "roads: x.osm does not exist"),
    ],
    ids=range(11),
)
def test_a_faulty_extract_is_a_warning_and_no_roads(tmp_path, monkeypatch, name, content, said):
    monkeypatch.setattr(osm, "_ALWAYS_UNPACKED_BYTES", 1_000_000)
    case = case_with(tmp_path, name, content)
    (warning,) = roads.warnings(case)
    assert said in warning
    assert roads.roads_within(case, EVERYWHERE) == []
    assert roads.names_of(case, [np.array(SHORE[0])]) == [""]


def test_an_extract_cannot_name_another_file(tmp_path):
    (tmp_path / "secret.geojson").write_bytes(as_geojson(way((0, 9), (99, 9), name="Secret")))
    source = f"<SrcDataSource>{tmp_path}/secret.geojson</SrcDataSource><SrcLayer>secret</SrcLayer>"
    virtual = (
        f'<OGRVRTDataSource><OGRVRTLayer name="lines">{source}</OGRVRTLayer></OGRVRTDataSource>'
    )
    for number, text in enumerate((f"{virtual}<osm></osm>", f"<osm>{virtual}</osm>")):
        case = case_with(tmp_path / str(number), "x.osm", text.encode())
        assert "holds no road" in roads.warnings(case)[0]


def test_without_the_extra_its_name_is_given_and_geojson_is_read(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "pyogrio", None)
    things = [way((0, 77), (500, 77))]
    assert "borderfield[gis]" in roads.warnings(case_with(tmp_path, "x.osm", as_osm(*things)))[0]
    assert roads.roads_within(case_with(tmp_path, "x.geojson", as_geojson(*things)), EVERYWHERE)


def test_the_same_content_is_parsed_once_wherever_it_lies(tmp_path, monkeypatch):
    read, calls = osm.read, []
    monkeypatch.setattr(osm, "read", lambda *given: calls.append(1) or read(*given))
    for folder, name in (("a", "One"), ("b", "One"), ("b", "Two")):
        case = case_with(tmp_path / folder, "x.osm", as_osm(way((0, 88), (500, 88), name=name)))
        assert roads.roads_within(case, EVERYWHERE)[0].name == name
    assert len(calls) == 2


@pytest.mark.parametrize(
    ("tags", "drivable"),
    [
        ({"highway": "residential", "access": "destination"}, True),
        ({"highway": "residential", "access": "private"}, False),
        ({"highway": "primary", "access": "no", "motorcar": "yes"}, True),
        ({"highway": "primary", "access": "yes", "motor_vehicle": "no"}, False),
        ({"highway": "primary", "route": "ferry"}, False),
        ({"highway": "service", "service": "driveway"}, False),
        ({"highway": "track"}, False),
        ({"fclass": "track_grade1"}, True),
        ({"highway": "footway", "access": "yes"}, False),
        ({"highway": "service", "other_tags": '"a"=>"\\"b","access"=>"forestry"'}, False),
        ({"tags": {"highway": "trunk"}}, True),
    ],
)
def test_a_way_is_drivable_if_it_is_open_to_a_car(tags, drivable):
    assert osm_tags.way_of(osm_tags.tags_of(tags), np.eye(2)).drivable == drivable


@given(
    st.sampled_from(osm_tags.HIGHWAYS),
    st.dictionaries(
        st.sampled_from(osm_tags.KEYS), st.sampled_from(["yes", "no", "-1", "grade2"]) | st.text()
    ),
)
def test_a_way_reads_back_from_its_own_tags(highway, tags):
    first = osm_tags.way_of(osm_tags.tags_of(tags | {"highway": highway}), np.eye(2))
    assert repr(osm_tags.way_of(osm_tags.tags_for(first), first.lon_lat)) == repr(first)
    assert first.label.isprintable()


def test_a_path_is_named_for_the_road_that_it_follows(tmp_path):
    case = case_with(tmp_path, "x.geojson", as_geojson(*THINGS))
    beside = way((1400, 63), (1600, 63))  # nearer to the cycleway
    across, off = way((1500, 0), (1500, 200)), way((1400, 100), (1600, 100))
    paths = [np.array(vertices) for vertices, _ in (beside, across, off)]
    assert roads.names_of(case, [*paths, np.empty((0, 2))]) == ['Sjø "gamle" vei (22)', "", "", ""]


def test_a_null_coordinate_costs_only_its_own_road(tmp_path):
    broken = [[11.5, 59.0], [None, 59.1]], {"highway": "primary"}
    case = case_with(tmp_path, "x.geojson", as_geojson(SHORE, broken))
    assert [x.ref for x in roads.roads_within(case, EVERYWHERE)] == ["22"]
    (warning,) = roads.warnings(case)
    assert warning.startswith("x.geojson: is read without feature 2,")


def test_names_in_a_code_page_are_warned_of(tmp_path):
    text = as_geojson(way((0, 50), (900, 50), name="NAME")).decode().replace("NAME", "Улица")
    case = case_with(tmp_path, "x.geojson", text.encode("cp1251"))
    (warning,) = roads.warnings(case)
    assert warning.startswith("x.geojson: is not Unicode") and "UTF-8" in warning


def test_a_picture_is_told_to_be_no_file_of_roads(tmp_path):
    (warning,) = roads.warnings(case_with(tmp_path, "x.png", b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR"))
    assert "x.png: is no file of roads" in warning and ".pbf" in warning
