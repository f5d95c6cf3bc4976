"""After a change, the plan asks for the accused roads until the close can be made."""

import datetime

import gpxpy
import pandas as pd
import pytest

from analyzer.case.case import load_case
from analyzer.chain import measure
from analyzer.plan import make_plan
from tests.cases import every, live_days, position
from tests.closing.scenes import LOUD, QUIET, REPLY, case_with, later


def plan_after(folder, after, **keys):
    case = load_case(case_with(folder, after, **keys))
    return make_plan(case, measure(case))


def test_following_the_plan_closes_the_complaint(tmp_path):
    after = []
    for lacking in (2, 1):
        plan = plan_after(tmp_path, after)
        (task,) = plan.tasks.itertuples()
        assert (task.need, task.occasions_needed) == ("the same road again", lacking)
        assert (task.start_m, task.end_m) == pytest.approx((975, 1425), abs=2)
        assert after or plan.earliest == pd.Timestamp("2026-06-02T00:00Z")
        along_m = every(plan.max_speed_km_h / 3.6, task.start_m, task.end_m)
        after += live_days(along_m, field=QUIET, days=[plan.earliest], seed=lacking)
    plan = plan_after(tmp_path, after)
    assert (len(plan.tasks), plan.closing.outcome) == (0, "cured")


def test_only_what_is_not_shown_is_asked_for(tmp_path):
    after = [
        *later(QUIET, QUIET, along_m=every(4, 900, 1230)),
        *later(LOUD, first=2, along_m=every(4, 3000, 3300), inside_m=400),
    ]
    rest, moved = plan_after(tmp_path, after).tasks.itertuples()
    assert (rest.start_m, rest.end_m) == pytest.approx((1185, 1425), abs=5)
    assert (moved.lat, moved.lon) == pytest.approx(position(2975, 400), abs=1e-4)


def test_a_firm_excess_needs_no_further_drive(tmp_path):
    assert plan_after(tmp_path, later(LOUD, LOUD)).tasks.empty


def test_the_gpx_follows_the_accused_road_from_the_day_after_a_change_to_come(tmp_path, cli):
    case = case_with(tmp_path, [], reply=REPLY | {"changed": datetime.date(2099, 1, 31)})
    run = cli("plan", case, "--gpx", tmp_path / "plan.gpx")
    assert "from 2099-02-01 00:00 UTC" in run.out
    (track,) = gpxpy.parse((tmp_path / "plan.gpx").read_text()).tracks
    last = track.segments[0].points[-1]
    assert (last.latitude, last.longitude) == pytest.approx(position(1425, 50), abs=1e-4)


def test_a_change_before_the_complaint_leaves_the_usual_plan_with_a_note(tmp_path):
    plan = plan_after(tmp_path, [], reply=REPLY | {"changed": datetime.date(2026, 1, 1)})
    assert plan.closing is None
    assert "Check that date" in plan.notes[0]
