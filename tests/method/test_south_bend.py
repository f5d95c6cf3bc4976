"""Real drives, against figures that were computed independently."""

import json

import numpy as np
import pytest
import shapely

import analyzer
from analyzer.plan import make_plan
from analyzer.report.as_json import findings_json
from tests.cases import GEOD


@pytest.fixture(scope="module")
def findings(shared):
    return analyzer.analyze(shared / "cases/south-bend/case.toml")


def test_every_row_is_accounted_for_in_two_occasions(findings):
    document = json.loads(findings_json(findings))
    readings = document["readings"]
    assert readings["total"] == readings["used"] + sum(readings["set_aside"].values()) == 11_951
    assert [x["start"][:10] for x in document["occasions"]] == ["2023-09-08", "2023-09-14"]


def test_pci_14_is_30_db_over_on_the_nearest_street_but_not_firm(findings):
    gravest = findings.findings.query("supports_complaint").nlargest(1, "margin_db").iloc[0]
    assert (gravest["pci"], gravest["station"]) == (14, "BS3-14")
    assert (gravest["margin_db"], gravest["depth_m"]) == pytest.approx((30, 20), abs=2)
    assert gravest["start_m"] < 825 and gravest["end_m"] > 1235
    assert not findings.complaint_firm
    assert "held values" in set(findings.doubts["kind"])


def test_the_votes_of_a_segment_lie_on_one_street(findings):
    """The streets are about 100 m apart."""
    steps = findings.steps[findings.steps["counts"]]
    paths = findings.paths(findings.segments)
    metres = np.array([83_200, 111_100])  # a degree east and north
    assert steps["segment"].nunique() > 50
    for segment, own in steps.groupby("segment"):
        places = shapely.points(own[["lon", "lat"]].to_numpy() * metres)
        assert shapely.distance(places, shapely.LineString(paths[segment] * metres)).max() < 50


def test_each_route_of_the_plan_is_as_long_as_its_task(findings):
    plan = make_plan(findings.case, findings)
    for task, (lat, lon) in zip(plan.tasks.itertuples(), plan.routes, strict=True):
        if task.need != "a first drive":
            assert GEOD.line_length(lon, lat) < 1.2 * (task.road_end_m - task.road_start_m) + 40


def test_the_western_cell_is_no_ground_for_complaint(findings):
    own = findings.findings.query("pci == 46")
    assert set(own["origin"]) == {"WEST"}
    assert not own["supports_complaint"].any()


def test_a_prediction_without_clutter_is_well_above_the_medians(findings):
    own = findings.findings.query("supports_complaint")
    assert (own["predicted_50_dbuv_m"] > own["limit_dbuv_m"] + own["margin_db"] + 15).all()
