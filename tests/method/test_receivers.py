"""A receiver has scans, beams, a floor and habits. None of them is a field strength."""

import pandas as pd
import pytest

from tests.cases import (
    DAY_1,
    DAY_2,
    NORWEGIAN_PCI,
    RSRP_TO_FIELD_DB,
    as_quantity,
    drive,
    every,
    live_days,
    one_receiver,
    station,
    two_days,
)
from tests.method.outcomes import blind_spots, doubts, margin_db, verdicts

LONG = every(1, 1000, 2000)


def later(log, seconds):
    times = pd.to_datetime(log["time"]) + pd.Timedelta(seconds=seconds)
    return log.assign(time=times.dt.strftime("%Y-%m-%dT%H:%M:%S.%fZ"))


def beams(levels, named, apart_s=0.0, **keys):
    cells = [
        [later(log, beam * apart_s) for log in live_days(field=level, seed=beam, beam=beam, **keys)]
        for beam, level in enumerate(levels)
    ]
    return [log if named else log.drop(columns="beam") for log in one_receiver(*cells)]


@pytest.mark.parametrize("named", [True, False])
@pytest.mark.parametrize("apart_s", [0, 0.001, 0.02])
def test_rows_of_one_cell_in_one_scan_are_beams_and_the_strongest_counts(run, named, apart_s):
    findings = run(beams([20, 45, 25], named, apart_s, spread_db=0.3))
    assert margin_db(findings) == pytest.approx(13, abs=0.3)
    assert findings.set_aside == {"weaker beam of the same scan": 404}


@pytest.mark.parametrize("named", [True, False])
@pytest.mark.parametrize("levels", [[30, 30], [30] * 4, [30] * 8, [30, 10, 10], [30, 24, 18]])
def test_fading_beams_give_the_median_of_the_strongest_and_not_its_peaks(run, named, levels):
    findings = run(beams(levels, named, along_m=LONG, spread_db=None, interval_s=0.2))
    assert findings.medians["median_dbuv_m"].mean() == pytest.approx(30, abs=0.6 if named else 2)
    assert not findings.complaint_supported


def test_a_log_of_the_best_beam_alone_keeps_every_scan(run):
    logs = [log.assign(beam=log.index % 4) for log in live_days()]
    assert run(logs).set_aside == {}


def test_cells_of_one_scan_stamped_milliseconds_apart_are_all_in_it(run):
    own = [later(log, 0.004) for log in live_days(pci=NORWEGIAN_PCI, seed=1)]
    medians = run(one_receiver(live_days(), own)).medians
    assert (medians["detected"] == medians["votes"]).all()


@pytest.mark.parametrize("late_s", [0, 0.1, 3600])
def test_one_receiver_never_votes_not_detected_against_anothers_reading(run, late_s):
    along_m = every(16)
    scanner = one_receiver(
        live_days(along_m, interval_s=4, mcc=240),
        live_days(along_m, interval_s=4, pci=NORWEGIAN_PCI, seed=1),
    )
    phone = [later(log, late_s) for log in live_days(pci=NORWEGIAN_PCI, seed=2)]
    findings = run([*scanner, *phone])
    assert findings.complaint_firm
    assert margin_db(findings) == pytest.approx(18, abs=0.7)


def test_frequencies_that_differ_by_rounding_are_one_channel(run):
    findings = run([drive(DAY_1, frequency_mhz=3600.5), drive(DAY_2, frequency_mhz=3600.48)])
    assert findings.complaint_supported
    assert set(findings.findings["frequency_mhz"]) == {3600.48}


def test_the_ssb_and_the_centre_of_a_listed_station_are_one_channel(run):
    logs = [drive(DAY_1), drive(DAY_2, frequency_mhz=3607.68)]
    assert set(
        run(logs, stations=[station()]).findings.query("supports_complaint")["frequency_mhz"]
    ) == {3607.68}
    assert "two frequencies" in blind_spots(run(logs))


def above_the_floor(logs, floor_dbuv_m):
    return [log[log["ss_rsrp_dbm"] + RSRP_TO_FIELD_DB >= floor_dbuv_m] for log in logs]


@pytest.mark.parametrize("floor_dbuv_m", [27, 30, 33])
@pytest.mark.parametrize("seed", range(2))
def test_scans_that_a_steady_logger_skips_at_its_floor_are_missing_levels(run, floor_dbuv_m, seed):
    logs = live_days(every(2, 1000, 3000), field=29, spread_db=None, seed=seed)
    findings = run(above_the_floor(logs, floor_dbuv_m))
    assert not findings.complaint_supported
    assert ("within" in verdicts(findings)) == (floor_dbuv_m < 32)


def test_scans_that_are_lost_at_random_are_a_doubt_and_no_missing_levels(run):
    logs = live_days(LONG, spread_db=None, mcc=240)
    findings = run([log.sample(frac=0.35, random_state=n) for n, log in enumerate(logs)])
    assert findings.medians["median_dbuv_m"].mean() == pytest.approx(50, abs=1)
    assert doubts(findings) == {"skipped"}


@pytest.mark.parametrize(
    ("own", "verdict", "upper"), [(40, "within", 20), (60, "insufficient", 40)]
)
def test_a_missing_level_is_bounded_by_what_the_strongest_cell_masks(run, own, verdict, upper):
    glimpse = [log[::20] for log in two_days(field=18)]
    findings = run(one_receiver(two_days(field=own, pci=NORWEGIAN_PCI), glimpse))
    foreign = findings.findings.query("pci == 200")
    medians = findings.medians[findings.medians["finding"].isin(foreign.index)]
    assert set(foreign["verdict"]) == {verdict}
    assert medians["upper_dbuv_m"].tolist() == pytest.approx([upper] * len(medians), abs=0.02)


@pytest.mark.parametrize(
    ("level", "supported"), [(-140, False), (-139, True), (-44, False), (-45, True)]
)
def test_a_value_at_an_end_of_the_reporting_range_is_no_level(run, level, supported):
    logs = [as_quantity(log, "rsrp_dbm", level, mcc=240) for log in two_days()]
    findings = run(logs)
    assert findings.complaint_supported == supported
    assert supported or len(findings.blind_spots)


def test_the_top_of_the_range_is_a_level_where_the_rsrq_vouches_for_it(run):
    logs = [as_quantity(log, "rsrp_dbm", -44, mcc=240, rsrq_db=-11) for log in two_days()]
    assert "overload" in doubts(run(logs))


def test_a_floor_at_which_readings_pile_up_is_a_bound(run):
    logs = live_days(LONG, field=31, spread_db=None)
    clipped = [log.assign(ss_rsrp_dbm=log["ss_rsrp_dbm"].clip(lower=-135)) for log in logs]
    assert set(run(clipped).findings["reason"]) == {"mostly not detected"}


@pytest.mark.parametrize(
    ("field", "supported", "expected"),
    [(41, False, set()), (45, True, {"floor"}), (52, True, set())],
)
def test_a_stated_floor_holds_for_rsrp_too(run, field, supported, expected):
    findings = run(live_days(field=field, mcc=240), equipment={"noise_floor_dbm": -130})  # 40.5
    assert (findings.complaint_supported, doubts(findings)) == (supported, expected)
    assert supported or "noise" in blind_spots(findings)


def test_a_floor_that_was_stated_for_band_power_does_not_silence_rsrp(run):
    assert run(live_days(mcc=240), equipment={"noise_floor_dbm": -95}).complaint_firm


def holding(logs, start, end, level):
    for log in logs:
        log.loc[start:end, "ss_rsrp_dbm"] = level - RSRP_TO_FIELD_DB
    return logs


@pytest.mark.parametrize("start", [10, 20, 30])
def test_a_median_that_one_held_value_decides_does_not_count(run, start):
    findings = run(holding(live_days(field=25), start, start + 55, 45))
    assert not findings.complaint_supported
    assert "held" in blind_spots(findings)


def test_a_held_value_counts_as_held_where_only_another_channel_varies(run):
    other = live_days(pci=NORWEGIAN_PCI, frequency_mhz=2140)
    assert not run(one_receiver(two_days(), other)).complaint_supported


def test_many_held_values_support_a_complaint_that_is_not_firm(run):
    logs = [
        log.assign(ss_rsrp_dbm=log["ss_rsrp_dbm"].to_numpy()[log.index // 6])
        for log in live_days(mcc=240)
    ]
    findings = run(logs)
    assert findings.complaint_supported and not findings.complaint_firm
    assert "held" in doubts(findings)


def test_whole_decibels_that_repeat_by_chance_are_no_held_values(run):
    logs = [log.round({"ss_rsrp_dbm": 0}) for log in live_days(LONG, spread_db=None, mcc=240)]
    assert run(logs).findings["firm"].all()


def test_one_whole_value_a_day_is_never_firm(run):
    logs = [
        as_quantity(drive(day, mcc=240), "ss_rsrp_dbm", x)
        for day, x in ((DAY_1, -110), (DAY_2, -112))
    ]
    assert doubts(run(logs)) == {"held"}
