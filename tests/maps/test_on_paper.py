"""What a printed map must say, however little room it has. All is made up."""

import io

import numpy as np
import pypdfium2
import pytest
from reportlab.pdfgen.canvas import Canvas

from analyzer.case.case import load_case
from analyzer.chain import measure
from analyzer.maps import Feature, Layer, sheets, symbols
from analyzer.maps.stations import bearing_layer
from analyzer.report.pdf.map_figure import MapFigure
from tests import scenery
from tests.cases import station, two_days, write_case


def printed(case, panel):
    canvas = Canvas(file := io.BytesIO())
    MapFigure(case, [panel], 300).drawOn(canvas, 20, 20)
    canvas.save()
    return pypdfium2.PdfDocument(file.getvalue())[0].get_textpage().get_text_range()


def with_more(panel, *more):
    return panel._replace(layers=lambda *view: [*panel.layers(*view), *more])


@pytest.fixture(scope="module")
def found(tmp_path_factory):
    folder = tmp_path_factory.mktemp("paper")
    scenery.roads(folder / "roads.geojson", scenery.village("Prøveby", 1200, 60))
    keys = {"roads": "roads.geojson", "stations": [station()]}
    return measure(load_case(write_case(folder, two_days(), **keys)))


def test_a_findings_place_road_and_station_are_named_once_where_no_paper_is_clear(found):
    finding = sheets.mapped_findings(found)[0]
    for panel in (sheets.finding_panels(found)[0], *sheets.level_panels(found, finding, {1: ""})):
        west, south, east, north = panel.bounds
        hatching = [
            Feature(np.array([(west - 0.05, lat), (east + 0.05, lat)]))
            for lat in np.linspace(2 * south - north, 2 * north - south, 200)
        ]
        text = printed(found.case, with_more(panel, Layer(symbols.COAST, hatching)))
        assert (text.count("Prøveby"), text.count("Grenseveien (22)")) == (1, 1)
    assert text.count("km to S1") == 1


def test_a_line_too_short_for_its_label_has_it_beside(found):
    mast = found.case.stations[0]
    box = mast.lon - 0.05, mast.lat - 0.02, mast.lon + 0.05, mast.lat + 0.02
    line = bearing_layer(np.array([mast.lon, mast.lat + 0.0009]), mast)
    assert "0.1 km to S1" in printed(found.case, sheets.Panel(box, lambda *_: [line]))


@pytest.mark.parametrize(("east_deg", "is_listed"), [(0, False), (0.2, True)])
def test_the_legend_has_the_sea_only_where_the_base_map_leaves_some(tmp_path, east_deg, is_listed):
    """The base map ends 0.17° east of its middle."""
    scenery.base_map(tmp_path / "map.tif")
    case = load_case(write_case(tmp_path, [], base_map="map.tif"))
    ring = scenery.MIDDLE + 0.01 * np.array([(0, 0), (1, 0), (1, 1), (0, 0)]) + (east_deg, 0)
    sea = Layer(symbols.SEA, [Feature(ring)])
    panel = sheets.Panel((11.45, 58.99, 11.75, 59.03), lambda *_: [sea])
    assert ("Sea" in printed(case, panel)) == is_listed


@pytest.mark.parametrize(
    ("command", "out"), [("report", "x.pdf"), ("bundle", "x.zip"), ("request", "x")]
)
def test_a_command_that_draws_a_map_warns_of_its_faulty_files(cli, tmp_path, command, out):
    (tmp_path / "map.tif").write_text("No picture")
    own = station(inside_m=300, azimuth_deg=90, id="OWN", pci=100)
    keys = {"roads": "missing.geojson", "base_map": "map.tif", "stations": [own]}
    run = cli(command, write_case(tmp_path, two_days(), **keys), "--out", tmp_path / out)
    assert run.status == 0 and (tmp_path / out).exists()
    assert run.err.count("The roads are left out") == 1
    assert "map.tif" in run.err
