"""Made-up drives along real enclaves, from the logs to the report."""

import numpy as np
import pytest

import analyzer
from analyzer.web.work.map_layers import map_layers
from tests.cases import GEOD
from tests.geometry.drives import beside_loop, write_drive
from tests.report import reading


@pytest.fixture(scope="module")
def llivia():
    """A road round Llívia, 60 m inside Spain, from abreast of the loop's first point."""
    return beside_loop("es-fr", part=2, inside_m=60)


def test_a_short_drive_over_a_loops_seam_is_measured(llivia, tmp_path):
    lat, lon = (np.concatenate([x[-20:], x[:20]]) for x in llivia)  # 80 m on either side
    findings = analyzer.analyze(write_drive(tmp_path, "es-fr", "ES", lat, lon))
    (found,) = findings.findings.itertuples()
    assert found.supports_complaint
    assert 100 <= found.end_m - found.start_m < 500
    assert GEOD.inv(found.lon, found.lat, lon[20], lat[20])[2] < 200


def test_a_drive_round_an_enclave_is_measured_all_round(llivia, tmp_path):
    case = write_drive(tmp_path, "es-fr", "ES", *llivia)
    findings = analyzer.analyze(case)
    table = findings.findings[findings.findings["supports_complaint"]]
    assert findings.readings["set_aside"].isna().all()
    assert table["road_m"].sum() > 0.9 * 4 * len(llivia[0])
    assert (table["end_m"] - table["start_m"]).max() < 1500

    said = reading.text(reading.report_of(case))
    assert "The line has 3 parts" in said and "Part 3, a loop, runs from km 718.035" in said
    assert "only Norway-Sweden has been held against a national survey" in said


def test_a_drive_outside_the_enclave_is_not_in_the_complainants_country(tmp_path):
    lat, lon = (x[:200] for x in beside_loop("es-fr", part=2, inside_m=-60))
    assert analyzer.analyze(write_drive(tmp_path, "es-fr", "ES", lat, lon)).findings.empty


def test_among_baarles_enclaves_each_segment_faces_one_part(tmp_path):
    lon, lat = np.transpose(GEOD.npts(4.915, 51.4465, 4.95, 51.4465, 600))
    findings = analyzer.analyze(write_drive(tmp_path, "be-nl", "NL", lat, lon))
    table = findings.segments
    assert findings.findings["supports_complaint"].any()
    assert (table["end_m"] - table["start_m"]).max() < 1000
    assert GEOD.inv(*(table[x] for x in ("lon", "lat", "road_lon", "road_lat")))[2].max() < 600

    drawn = map_layers(findings.case, findings, [0])["border"]
    assert len(drawn) == 30
    assert sum(GEOD.line_length(*np.transpose(x)[::-1]) for x in drawn) < 527_000


def test_a_stretch_does_not_claim_the_whole_loop_for_passing_its_seam(llivia, tmp_path):
    lat, lon = (np.concatenate([x[-150:], x[:150]]) for x in llivia)
    stretches = analyzer.analyze(write_drive(tmp_path, "es-fr", "ES", lat, lon)).stretches
    assert len(stretches) == 2 and (stretches["end_m"] - stretches["start_m"]).max() < 1000


def test_a_drive_in_austria_is_not_in_liechtenstein(tmp_path):
    """East of the Rhine at Bangs, where Austria lies abreast of the line's last kilometre."""
    lon, lat = np.transpose(GEOD.npts(9.5417, 47.2630, 9.5400, 47.2678, 135))
    findings = analyzer.analyze(write_drive(tmp_path, "ch-li", "LI", lat, lon))
    assert set(findings.set_aside) == {"beyond the end of the border"}
