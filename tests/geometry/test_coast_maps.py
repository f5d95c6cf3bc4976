"""Where the limits begin at a coast, the maps still show the states' border."""

import numpy as np

import analyzer
from analyzer.web.work.map_layers import map_layers
from tests.cases import GEOD
from tests.geometry.drives import write_drive
from tests.report import reading


def test_the_maps_of_a_made_up_drive_in_helsingor_show_the_coast_and_the_border(tmp_path):
    lon, lat = np.transpose(GEOD.npts(12.592, 56.02, 12.596, 56.023, 100))
    case = write_drive(tmp_path, "dk-se", "DK", lat, lon, line="coast")
    said = reading.text(reading.report_of(case))
    assert "Kilometre of the coast" in said and "Border Coast, where the limits begin" in said
    assert "DENMARK" in said and "SWEDEN" in said
    assert "the line is the coast of Denmark" in said

    findings = analyzer.analyze(case)
    layers = map_layers(findings.case, findings, [0])
    assert 115_000 < GEOD.line_length(*np.transpose(layers["border"])[::-1]) < 118_000
    assert layers["coast"]["left"] == "Denmark" and "right" not in layers["coast"]
