import shutil

import gpxpy
import numpy as np
import pandas as pd
import pytest

import analyzer
from analyzer.plan import drive_cover, drive_outcome, make_plan
from analyzer.resources import SAMPLE_CASE
from tests.cases import (
    DAY_1,
    DAY_2,
    DAY_3,
    GEOD,
    drive,
    every,
    live_days,
    position,
    station,
    two_days,
    write_case,
)


def plan_for(folder, logs, **keys):
    findings = analyzer.analyze(write_case(folder, logs, **keys))
    return make_plan(findings.case, findings)


def test_each_stretch_gets_its_need_and_the_strong_come_first(tmp_path):
    logs = [
        *two_days(),
        drive(DAY_2, every(4, 3000, 3400), field=20),
        drive(DAY_2, every(4, 5000, 5040), field=50),
        drive(DAY_2, every(60, 7000, 7600), field=40),
    ]
    tasks = plan_for(tmp_path, logs).tasks
    assert list(tasks["need"]) == ["more length", "a slower drive", "another occasion"]
    assert list(tasks["occasions_needed"]) == [2, 2, 1]
    assert tasks["start_m"].tolist() == pytest.approx([4950, 6975, 2975], abs=5)


def test_following_the_plan_completes_the_evidence(tmp_path):
    first = drive(DAY_1, interval_s=2)
    plan = plan_for(tmp_path / "before", [first])
    assert plan.earliest == pd.Timestamp("2026-05-04T14:04:00Z")  # the drive ended at 08:03:20
    assert (plan.max_speed_km_h, plan.hole_speed_km_h) == pytest.approx((18, 90))

    (task,) = plan.tasks.itertuples()
    along_m = every(plan.max_speed_km_h / 3.6 * 2, task.start_m, task.end_m)
    logs = [first, drive(plan.earliest, along_m, interval_s=2)]
    assert plan_for(tmp_path / "after", logs).tasks.empty
    assert analyzer.analyze(tmp_path / "after").complaint_supported


def test_before_any_drive_the_prediction_says_where(cli, tmp_path):
    # In free space 5 dBm over 100 MHz gives 32 dB(µV/m) per 5 MHz at 1.7 km.
    case = write_case(tmp_path, [], stations=[station(8000, -1000, eirp_dbm=5)])
    result = cli("plan", case, "--gpx", tmp_path / "plan.gpx")
    assert result.status == 0
    assert "a first drive" in result.out
    start, end = gpxpy.parse((tmp_path / "plan.gpx").read_text("utf-8")).waypoints
    assert [start.latitude, end.latitude] == pytest.approx(position([6600, 9400], 0)[0], abs=0.003)


def test_the_gpx_follows_the_road_that_was_driven(cli, tmp_path):
    cli("plan", write_case(tmp_path, [drive(DAY_1, inside_m=600)]), "--gpx", tmp_path / "plan.gpx")
    (track,) = gpxpy.parse((tmp_path / "plan.gpx").read_text("utf-8")).tracks
    assert track.length_2d() == pytest.approx(400 + 2 * 25, abs=6)
    assert track.segments[0].points[0].longitude == pytest.approx(position(975, 600)[1], abs=1e-5)


def test_the_plan_never_replaces_a_track_or_the_case(cli, tmp_path):
    folder = shutil.copytree(SAMPLE_CASE, tmp_path / "case")
    for name in ("logs/may06.gpx", "case.toml"):
        assert cli("plan", folder, "--gpx", folder / name).status == 2
        assert (folder / name).read_bytes() == (SAMPLE_CASE / name).read_bytes()


def test_drives_that_do_not_count_are_not_taken_for_finished_work(cli, tmp_path):
    out = cli("plan", write_case(tmp_path, two_days(), equipment={"antenna_height_m": 1.5})).out
    assert "Nothing is known to need driving" not in out
    assert "No drive counts so far. No drive in the band had its antenna at 3 m" in out


def test_the_team_is_told_on_which_side_of_the_6_km_line_to_drive(cli, tmp_path):
    out = cli("plan", write_case(tmp_path, [drive(DAY_1)], synchronised=True)).out
    assert "6,000 m to 7,000 m from the border for the 6 km line" in out


def test_a_team_is_told_what_its_drive_added(tmp_path):
    logs = [
        drive(DAY_1, every(5, 1000, 1310)),
        drive(DAY_2, every(5, 1000, 1520)),
        drive(DAY_3, every(5, 4000, 4050)),
        drive(DAY_3, inside_m=-500),
    ]
    drives = [
        {"files": f"logs/{n}.csv", "antenna_height_m": 3, "antenna_gain_dbi": 0} for n in range(4)
    ]
    findings = analyzer.analyze(write_case(tmp_path, logs, drives=drives))
    assert drive_outcome(findings, [1]) == [
        "Second occasion on 313 m.",
        "First occasion on 207 m.",
        "207 m of this drive still need one more occasion.",
    ]
    cover = drive_cover(findings, [1]).groupby("occasions")["road_m"].sum()
    assert cover.round().to_dict() == {1: 207, 2: 313}  # what its map draws
    assert "too short or too fast" in drive_outcome(findings, [2])[0]
    assert "other side of the border (101)" in drive_outcome(findings, [3])[0]


def test_a_copied_drive_is_told_so_and_not_that_it_was_too_fast(tmp_path):
    first, own = live_days(spread_db=None)
    copy = pd.concat([first.assign(time=own["time"]), drive(DAY_3, every(5, 4000, 4020))])
    drives = [
        {"files": f"logs/{n}.csv", "antenna_height_m": 3, "antenna_gain_dbi": 0} for n in range(2)
    ]
    findings = analyzer.analyze(write_case(tmp_path, [first, copy], drives=drives))
    (sentence,) = drive_outcome(findings, [1])
    assert sentence.startswith("101 of its readings repeat")


def test_the_gpx_keeps_to_one_street_where_two_run_side_by_side(tmp_path):
    along_m = np.concatenate([every(4), np.full(24, 1400.0), every(4)[::-1]])
    inside_m = np.concatenate([np.full(101, 50.0), np.linspace(54, 146, 24), np.full(101, 150.0)])
    plan = plan_for(tmp_path, [drive(DAY_1, along_m, inside_m)])
    streets = plan.tasks["need"] == "another occasion"
    assert streets.sum() == 2
    for number in np.flatnonzero(streets):
        lat, lon = plan.routes[number]
        assert GEOD.line_length(lon, lat) == pytest.approx(450, abs=15)
        assert np.ptp(lon) < 2e-4  # 11 m


def test_the_plan_asks_for_what_would_lift_each_doubt_and_blind_spot(cli, tmp_path):
    sparse = live_days(every(22, 1000, 6000), field=39.3, spread_db=0.1)
    out = " ".join(cli("plan", write_case(tmp_path / "doubts", sparse)).out.split())
    assert "a slower drive km 0.975 to" in out and "at 36 km/h or less" in out
    assert "PCI sets alone. Decode its MCC" in out
    phone = write_case(tmp_path / "blind", live_days(pci=100), synchronised=True)
    out = " ".join(cli("plan", phone).out.split())
    assert "a scanner km 0.975 to 1.425" in out
    assert "No drive counts along the 6 km line" in out
    assert plan_for(tmp_path / "firm", live_days(mcc=240)).tasks.empty
