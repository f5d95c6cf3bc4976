"""The fixed layers, the stations and the view."""

import json

import numpy as np
import pytest

from analyzer import maps
from analyzer.case.case import load_case
from analyzer.chain import measure
from analyzer.maps import sheets
from tests.cases import GEOD, position, station, two_days, write_case
from tests.geometry.drives import beside_loop, write_drive

BOX = (11.4, 58.99, 11.6, 59.2)


def features(layers, key):
    return [feature for layer in layers if layer.symbol.key == key for feature in layer.features]


def holds(bounds, lat, lon):
    return bounds[0] <= np.min(lon) <= np.max(lon) <= bounds[2] and (
        bounds[1] <= np.min(lat) <= np.max(lat) <= bounds[3]
    )


def way(highway, name, start_m, end_m, inside_m):
    lat, lon = position([start_m, end_m], inside_m)
    line = {"type": "LineString", "coordinates": np.column_stack([lon, lat]).tolist()}
    return {"type": "Feature", "properties": {"highway": highway, "name": name}, "geometry": line}


@pytest.fixture(scope="module")
def far(tmp_path_factory):
    """The accused station is 40 km off, on a mast with another sector, and the road 2 km inside."""
    folder = tmp_path_factory.mktemp("far")
    ways = [
        way("primary", "High Road", 0, 1200, 1800),
        way("primary", "High Road", 1200, 3000, 1800),
        way("residential", "Lane", 1000, 1400, 1900),
    ]
    (folder / "roads.geojson").write_text(
        json.dumps({"type": "FeatureCollection", "features": ways})
    )
    stations = [
        station(inside_m=-40_000, azimuth_deg=260, horizontal_beamwidth_deg=33, eirp_dbm=75),
        station(inside_m=-40_000, azimuth_deg=20, id="A0", pci=201),
    ]
    keys = {"roads": "roads.geojson", "method": {"corridor_m": 2500}}
    return measure(
        load_case(write_case(folder, two_days(inside_m=1800), stations=stations, **keys))
    )


@pytest.mark.parametrize(("metres_per_point", "step_km"), [(2, 0.1), (20, 1), (100, 5)])
def test_a_kilometre_mark_lies_at_its_chainage(far, metres_per_point, step_km):
    marks = features(maps.ground_layers(far.case, BOX, metres_per_point), "kilometre")
    km = np.array([float(mark.label.removeprefix("km ")) for mark in marks])
    assert np.diff(km) == pytest.approx(step_km)
    lon, lat = np.vstack([mark.lon_lat for mark in marks]).T
    assert GEOD.inv(lon, lat, *position(km * 1000, 0)[::-1])[2].max() < 0.1
    assert {mark.bearing_deg for mark in marks} == {90}  # away from Norway's roads


def test_no_mark_lies_in_the_gap_before_an_enclave(tmp_path):
    lat, lon = (x[:50] for x in beside_loop("es-fr", part=2, inside_m=60))
    case = load_case(write_drive(tmp_path, "es-fr", "ES", lat, lon))
    layers = maps.ground_layers(case, (1.94, 42.445, 2.03, 42.5), 2)
    km = sorted(float(mark.label[3:]) for mark in features(layers, "kilometre"))
    assert min(x for x in km if x > 700) == 718.1  # Llívia's loop begins at km 718.035
    assert "Llívia" in {place.label for place in features(layers, "place")}
    assert "Place names: GeoNames, CC BY 4.0" in maps.credits(layers)


def test_where_the_line_is_out_of_view_the_road_has_its_kilometres(far):
    (panel,) = sheets.level_panels(far, sheets.mapped_findings(far)[0], {1: ""})
    marks = features(panel.layers(panel.bounds, 2), "abreast")
    assert [mark.label for mark in marks][:3] == ["km 1.1", "km 1.2", "km 1.3"]
    assert marks[0].lon_lat[0, 1] == pytest.approx(position(1100, 1800)[0], abs=5e-5)


def test_a_small_road_is_left_out_at_a_coarse_scale_and_a_name_is_one_line(far):
    fine, coarse = (maps.ground_layers(far.case, BOX, x) for x in (5, 200))
    assert [road.label for road in features(fine, "road")] == ["Lane"]
    assert not features(coarse, "road")
    assert [road.label for road in features(coarse, "main_road")] == ["High Road"]
    assert "Roads: © OpenStreetMap contributors, ODbL" in maps.credits(coarse)


def test_only_the_accused_sector_of_a_mast_is_marked(far):
    layers = maps.station_layers(far.case.stations, maps.accused_stations(far))
    assert [(x.bearing_deg, x.spread_deg) for x in features(layers, "accused_sector")] == [
        (260, 33)
    ]
    assert [x.bearing_deg for x in features(layers, "sector")] == [20]
    assert [x.label for x in features(layers, "accused")] == ["S1"]


def test_a_far_station_is_in_the_overview_and_the_finding_gets_a_detail(far):
    view = maps.first_view(far.case, far)
    assert holds(view.overview, *position([1000, 1400, 1200], [1800, 1800, -40_000]))
    assert view.needs_detail
    assert holds(view.detail, *position([1000, 1400], 1800))
    assert not holds(view.detail, *position(1200, -5000))


def test_a_domestic_exceedance_is_not_drawn_as_a_complaint(tmp_path):
    findings = measure(load_case(write_case(tmp_path, two_days(pci=100))))
    assert [layer.symbol.key for layer in maps.verdict_layers(findings)] == ["other"]
    assert not maps.finding_layer(findings, maps.cells(findings)[0]).features


def test_every_layer_is_plain_json_in_longitude_and_latitude(far):
    layers = [x for panel in sheets.finding_panels(far) for x in panel.layers(panel.bounds, 20)]
    sent = json.loads(json.dumps([layer.as_json() for layer in layers], allow_nan=False))
    lon, lat = np.vstack([x["lon_lat"] for layer in sent for x in layer["features"]]).T
    assert holds((11, 58.9, 12.5, 59.2), lat, lon)


def test_a_source_is_credited_once():
    credits = ["Coastline: © OSM", "Place names: GeoNames", "Roads: © OSM, ODbL", "Made up"]
    assert (
        maps.credit_line(credits)
        == "Place names: GeoNames · Coastline, roads: © OSM, ODbL · Made up"
    )
