"""A median belongs to one road, and occasions to one place on it."""

import numpy as np
import pandas as pd
import pyproj
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st

from analyzer.case.border_file import read_border
from analyzer.method.s10_medians.ranking import Ranking
from analyzer.resources import DATA
from tests.cases import DAY_1, DAY_2, DAY_3, drive, every, live_days, position
from tests.method.outcomes import doubts, margin_db, verdicts


def route(corners, spacing_m=4):
    """Places along and inside, evenly along a way through these corners."""
    way = shapely.LineString(corners)
    return shapely.get_coordinates(way.interpolate(np.arange(0, way.length, spacing_m))).T


@pytest.mark.parametrize("spacing_m", [4, 30])
@pytest.mark.parametrize("hot_m", [50, 150])
def test_two_streets_100_m_apart_are_never_pooled(run, spacing_m, hot_m):
    along_m, inside_m = route([(1000, 50), (1500, 50), (1500, 150), (1000, 150)], spacing_m)
    findings = run(live_days(along_m, inside_m, np.where(inside_m == hot_m, 45, 15), interval_s=2))
    supporting = findings.findings.query("supports_complaint")
    assert supporting["depth_m"].tolist() == pytest.approx([hot_m] * len(supporting), abs=6)
    assert supporting["road_m"].sum() > 400
    assert margin_db(findings) == pytest.approx(13, abs=1)
    for path in findings.paths(supporting):
        assert path[:, 0] == pytest.approx(position(1250, hot_m)[1], abs=5e-4)


def test_a_staircase_of_short_streets_is_no_100_m(run):
    corners = [(1000 + 70 * ((n + 1) // 2), 50 + 100 * (n // 2)) for n in range(10)]
    assert not run(live_days(*route(corners))).complaint_supported


@pytest.mark.parametrize(
    ("apart_m", "same_road_m", "supported"), [(30, 40, True), (60, 40, False), (300, 1000, True)]
)
def test_passes_are_one_road_within_same_road_m_in_either_direction(
    run, apart_m, same_road_m, supported
):
    logs = [drive(DAY_1), drive(DAY_2, every(4)[::-1], 50 + apart_m)]
    assert run(logs, method={"same_road_m": same_road_m}).complaint_supported == supported


def test_going_back_and_forth_over_60_m_is_no_100_m(run):
    along_m, _ = route([(1000, 0), (1060, 0)] * 4)
    assert not run(live_days(along_m)).complaint_supported


def test_a_road_goes_on_from_one_drive_or_file_to_the_next(run):
    first = drive(DAY_1, every(4, 1000, 1120))
    logs = [
        first[:15],
        first[15:],
        drive(DAY_2, every(4, 940, 1060)),
        drive(DAY_2.replace("T08", "T09"), every(4, 1050, 1300)),
    ]
    findings = run(logs)
    assert findings.complaint_supported
    assert set(findings.segments["road"]) == {0}


def test_a_hot_spot_driven_by_several_receivers_weighs_no_more(run):
    along_m = every(4, 1000, 1110)
    logs = live_days(along_m, field=np.where(abs(along_m - 1055) < 18, 50, 20))
    for seed in range(1, 5):
        logs += live_days(every(2, 1038, 1072), seed=seed)
    assert verdicts(run(logs)) == {"within"}


@pytest.mark.parametrize(("second_team_m", "supported"), [(1700, True), (1000, False)])
def test_occasions_are_local(run, second_team_m, supported):
    logs = [drive("2026-05-04T09:00:00Z"), drive("2026-05-04T19:00:00Z")]
    logs.append(drive("2026-05-04T14:00:00Z", every(4, second_team_m, second_team_m + 400)))
    logs.append(drive(DAY_3, every(4, 900, 2200), field=20))  # shows that it is all one road
    assert run(logs).complaint_supported == supported


def test_a_meander_makes_no_hole(run):
    corners = [(x, 80 * np.sin(x / 50)) for x in range(0, 4000, 10)]
    findings = run(live_days(every(4, 1000, 3000), 150, mcc=240), corners=corners)
    assert findings.findings.query("firm")["road_m"].sum() == pytest.approx(2000, abs=10)


def test_a_road_round_the_outside_of_a_corner_is_along_the_border(run):
    turn = np.linspace(0, np.pi / 2, 110)
    logs = live_days(2000 + 300 * np.sin(turn), 300 * np.cos(turn))
    findings = run(logs, corners=[(0, 0), (2000, 0), (2000, -2000)]).findings
    assert findings["supports_complaint"].all()
    assert (findings["end_m"] - findings["start_m"] >= 100).all()


def test_a_road_straight_into_a_corner_only_crosses(run):
    away_m = every(3, 20, 600)
    findings = run(live_days(2000 - away_m, away_m), corners=[(0, 0), (2000, 0), (2000, 2000)])
    assert set(findings.findings["reason"]) == {"only crosses the line"}


@pytest.mark.parametrize(("angle_deg", "expected"), [(30, set()), (52, {"steep"})])
def test_a_road_at_over_45_degrees_is_a_doubt(run, angle_deg, expected):
    distance_m, angle = every(4, 0, 600), np.radians(angle_deg)
    findings = run(
        live_days(1000 + distance_m * np.cos(angle), distance_m * np.sin(angle), mcc=240)
    )
    assert findings.complaint_supported
    assert doubts(findings) == expected


def test_hairpins_keep_their_own_levels(run):
    corners = [(1000 + 400 * ((n + 1) // 2 % 2), 50 + 70 * (n // 2)) for n in range(10)]
    along_m, inside_m = route(corners)
    findings = run(live_days(along_m, inside_m, np.where(inside_m == 190, 50, 20)))
    assert set(findings.findings.query("supports_complaint")["depth_m"].round()) == {190}


@pytest.mark.parametrize("start_km", [140, 240])
def test_a_road_300_m_inside_the_real_border_is_nearly_all_in_segments(run, start_km):
    border = read_border(DATA / "borders" / "no-se.geojson", {"NO": "", "SE": ""})
    utm = pyproj.Proj("EPSG:25833")
    line = shapely.LineString(
        np.column_stack(utm(*border.line.between(1000 * start_km, 1000 * start_km + 20_000)[::-1]))
    )
    road = max(
        shapely.get_parts(line.offset_curve(300 * border.sign("NO"))), key=lambda x: x.length
    )
    places = shapely.get_coordinates(road.interpolate(np.arange(0, road.length, 12)))
    logs = live_days(np.zeros(len(places)), spread_db=None)
    for seed, log in enumerate(logs):
        error_m = np.random.default_rng(seed).normal(0, 2, places.shape)
        log["lon"], log["lat"] = utm(*(places + error_m).T, inverse=True)
    supporting = run(logs, border=None).findings.query("supports_complaint")
    assert road.length > 17_000
    assert 0.95 < supporting["road_m"].sum() / road.length < 1.02


@given(
    st.lists(
        st.lists(st.tuples(st.integers(0, 99), st.integers(1, 4)), min_size=1, max_size=30),
        min_size=1,
        max_size=4,
    )
)
def test_a_median_by_length_is_that_of_the_votes_repeated_for_each_metre(groups):
    table = pd.DataFrame([(n, *vote) for n, votes in enumerate(groups) for vote in votes])
    ranking = Ranking(table[0].to_numpy(), table[1].to_numpy(float), table[2].to_numpy(float))
    for votes, median in zip(groups, ranking.median(), strict=True):
        metres = np.sort(np.repeat(*np.array(votes).T))
        middle = (
            len(metres) // 2
        )  # it may lie a vote to either side, where the half is near one's end
        assert metres[max(middle - 2, 0)] <= median <= metres[min(middle + 1, len(metres) - 1)]
        if len({length for _, length in votes}) == 1:
            assert median == np.median(metres)
