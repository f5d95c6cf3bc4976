"""A stop is one place, however its fix wanders; a slow drive or a turn is no stop."""

import numpy as np
import pandas as pd
import pytest
from scipy.signal import lfilter

from tests.cases import DAY_1, drive, every, live_days, two_days
from tests.method.outcomes import doubts, verdicts

WANDERS = pytest.mark.parametrize(("spread_m", "memory_s"), [(3, 0.1), (7, 0.1), (7, 10), (7, 60)])


def wander_m(spread_m, memory_s, seed=1, seconds=600):
    """The error of a fix each second, which forgets itself in `memory_s`."""
    kept = np.exp(-1 / memory_s)
    fresh = np.random.default_rng(seed).normal(0, spread_m * np.sqrt(1 - kept**2), seconds)
    return lfilter([1], [1, -kept], fresh)


def fast_drive_with_stop(stop_m, hot_stop=True):
    along_m = np.concatenate([every(15, 1000, 1045), stop_m, every(15, 1075, 1400)])
    stopped = np.isin(along_m, stop_m)
    return two_days(along_m, field=np.where(stopped == hot_stop, 60, 20))


@WANDERS
def test_a_stop_on_a_hot_spot_is_one_place(run, spread_m, memory_s):
    stop_m = 1062 + wander_m(spread_m, memory_s)
    hot = run(fast_drive_with_stop(stop_m))
    assert hot.votes.query("field_dbuv_m > 50")["length_m"].sum() <= 30 * len(hot.occasions)
    assert not hot.complaint_supported
    in_shadow = run(fast_drive_with_stop(stop_m, hot_stop=False))
    assert in_shadow.findings["verdict"].iloc[0] == "exceeded"


@WANDERS
@pytest.mark.parametrize(("length_m", "supported"), [(88, False), (112, True)])
def test_stops_at_the_ends_add_no_range(run, spread_m, memory_s, length_m, supported):
    first_m, last_m = (wander_m(spread_m, memory_s, seed) for seed in (1, 2))
    along_m = np.concatenate([first_m, every(4, 0, length_m), length_m + last_m])
    assert run(two_days(1000 + along_m)).complaint_supported == supported


def test_two_stops_in_a_queue_are_two_places(run):
    first_m, second_m = 1062 + wander_m(2, 0.1), 1087 + wander_m(2, 0.1, seed=2, seconds=200)
    along_m = np.concatenate([every(4, 1000, 1050), first_m, second_m, every(4, 1100, 1200)])
    chainage_m = run([drive(DAY_1, along_m)]).readings["chainage_m"]
    for stop_m, true_m in ((first_m, 1062), (second_m, 1087)):
        assert chainage_m[np.isin(along_m, stop_m)].to_numpy() == pytest.approx(true_m, abs=0.5)


@pytest.mark.parametrize("speed_m_s", [0.05, 0.3, 1, 10])
def test_a_crawl_or_a_turn_keeps_its_places(run, speed_m_s):
    out_m = every(speed_m_s, 1000, 1110)
    along_m = np.concatenate([out_m, out_m[::-1]])
    chainage_m = run([drive(DAY_1, along_m)]).readings["chainage_m"]
    assert chainage_m.to_numpy() == pytest.approx(along_m, abs=0.01)


def test_the_order_of_rows_does_not_move_a_stop(run):
    logs = fast_drive_with_stop(1062 + wander_m(7, 10))
    shuffled = [log.sample(frac=1, random_state=1) for log in logs]
    pd.testing.assert_frame_equal(run(logs).findings, run(shuffled).findings)


@pytest.mark.parametrize("logs_speed", [False, True])
@pytest.mark.parametrize(("drift_m", "seconds"), [(34, 600), (90, 600), (150, 900), (20, 20)])
def test_a_stop_whose_fix_drifts_one_way_is_one_place(run, logs_speed, drift_m, seconds):
    stop_m = np.linspace(1201, 1200 + drift_m, seconds)
    along_m = np.concatenate([every(15, 1000, 1195), stop_m, every(15, 1210 + drift_m, 1600)])
    stands = np.isin(along_m, stop_m)
    speed = {"speed_kmh": np.where(stands, 0, 54)} if logs_speed else {}
    findings = run(live_days(along_m, field=np.where(stands, 60, 20), **speed))
    assert verdicts(findings) <= {"within", "insufficient"}


def test_a_parked_logger_whose_fix_drifts_is_never_firm(run):
    along_m = np.linspace(1000, 1130, 900)
    assert not run(live_days(along_m, mcc=240, speed_kmh=0)).complaint_supported
    assert doubts(run(live_days(along_m, mcc=240))) == {"creep"}


def test_a_logger_that_writes_0_for_an_unknown_speed_is_not_standing(run):
    assert run(live_days(speed_kmh=0)).complaint_supported


def test_slowing_at_a_hot_spot_gives_it_no_more_weight(run):
    for start_m in range(1100, 1320, 22):
        hot_m = every(1, start_m + 11, start_m + 46)
        along_m = np.concatenate([every(22, 1000, start_m), hot_m, every(22, start_m + 57, 1800)])
        logs = live_days(along_m, field=np.where(np.isin(along_m, hot_m), 45, 25))
        assert not run(logs).complaint_supported


@pytest.mark.parametrize("spread_m", [0, 4])
def test_a_logger_left_on_overnight_does_not_join_two_occasions(run, spread_m):
    night_m = 1402 + wander_m(spread_m, 30, seconds=8 * 3600)
    along_m = np.concatenate([every(4), night_m, every(4)[::-1]])
    findings = run(live_days(along_m, days=[DAY_1]))
    assert findings.findings.query("supports_complaint")["road_m"].sum() > 300
