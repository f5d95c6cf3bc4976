"""A coast as the line: a made-up strait, whose shores lie 3 km from the border."""

import json
from itertools import pairwise

import numpy as np
import pytest

import analyzer
from analyzer.report.answer import headline, missing
from tests.agreements.texts import case_under
from tests.cases import every, live_days, position, station
from tests.report.reading import report_of, text


def on_the_strait(folder, logs, **keys):
    ring = [(-30_000, 3000), (50_000, 3000), (50_000, -3000), (-30_000, -3000), (-30_000, 3000)]
    corners = np.array(ring, float)
    sides = np.concatenate([np.linspace(a, b, 81) for a, b in pairwise(corners)])
    lat, lon = position(*sides.T)
    water = {"type": "Polygon", "coordinates": [np.column_stack([lon, lat]).tolist()]}
    (folder / "sea.geojson").write_text(json.dumps(water))
    return case_under(folder, {"line": "coast"}, logs, propagation={"sea": "sea.geojson"}, **keys)


def test_a_finding_is_placed_by_the_coast_and_the_sea_is_among_its_inputs(tmp_path):
    path = on_the_strait(tmp_path, live_days(every(4, 9000, 9400), 3200, field=70, mcc=240))
    findings = analyzer.analyze(path)
    assert headline(findings)[2].count("of the coast, on the road 200 m from the coast, ") == 1
    assert ("sea", "sea.geojson") in [(x.role, x.name) for x in findings.inputs]
    said = text(report_of(path))
    assert "At least 100 m along the coast" in said
    assert "59 dB(µV/m)/5 MHz at the coast or beyond" in said


@pytest.mark.parametrize(
    ("inside_m", "reason", "says"),
    [
        (1000, "off the coast", "The readings lie off Norway's coast"),
        (-1000, "on the other side of the border", "The readings lie on the other side"),
    ],
)
def test_a_boat_off_our_own_coast_was_not_in_the_other_country(inside_m, reason, says, tmp_path):
    findings = analyzer.analyze(on_the_strait(tmp_path, live_days(inside_m=inside_m, field=70)))
    assert list(findings.set_aside) == [reason]
    assert missing(findings)[0].startswith(says)


def test_a_plan_and_a_request_speak_of_the_coast(cli, tmp_path):
    path = on_the_strait(tmp_path, [], stations=[station(inside_m=3500, pci=1)])
    assert "at most 1,000 m from the coast" in cli("plan", path).out
    cli("request", path, "--out", tmp_path / "out")
    assert "Past the coast" in text(tmp_path / "out" / "request.pdf")
