"""Each way to a wrong complaint, beside its twin that rightly supports one."""

import numpy as np
import pandas as pd
import pytest

from tests.cases import (
    DAY_1,
    DAY_2,
    DAY_3,
    NORWEGIAN_PCI,
    as_quantity,
    drive,
    every,
    live_days,
    station,
    two_days,
)
from tests.method.outcomes import blind_spots, verdicts


def test_one_occasion_in_several_files_is_one_occasion(run):
    morning = run([drive(DAY_1), drive("2026-05-04T10:00:00Z"), drive("2026-05-04T15:00:00Z")])
    assert len(morning.occasions) == 1
    assert verdicts(morning) == {"exceeded_once"}
    assert not morning.complaint_supported
    assert run([pd.concat(two_days())]).complaint_supported


def test_a_drive_across_midnight_is_one_occasion(run):
    before = drive("2026-05-04T23:30:00Z")
    assert not run([before, drive("2026-05-05T00:30:00Z")]).complaint_supported
    assert run([before, drive("2026-05-05T08:30:00Z")]).complaint_supported


def test_six_hours_after_leaving_a_place_a_new_occasion_starts_there(run):
    first = drive(DAY_1)  # it takes 12 s over any 50 m
    assert not run([first, drive("2026-05-04T14:00:00Z")]).complaint_supported
    assert run([first, drive("2026-05-04T14:00:15Z")]).complaint_supported


def test_the_same_log_twice_counts_once(run):
    twice = run([drive(DAY_1), drive(DAY_1).iloc[::-1]])
    assert twice.set_aside == {"given twice": 101}
    assert not twice.complaint_supported
    assert run(two_days()).complaint_supported


def test_the_same_file_under_another_clock_counts_once(run):
    one = {"antenna_height_m": 3.0, "antenna_gain_dbi": 0.0, "files": ["logs/0.csv"]}
    later = one | {"files": ["logs/1.csv"], "clock_offset_s": 86_400}
    assert not run([drive(DAY_1), drive(DAY_1)], drives=[one, later]).complaint_supported
    assert run([drive(DAY_1), drive(DAY_1, field=46)], drives=[one, later]).complaint_supported


def test_under_100_m_is_too_short(run):
    short = run(two_days(every(1, 1000, 1099)))
    assert list(short.findings["reason"]) == ["too short"]
    assert not short.complaint_supported
    assert run(two_days(every(1, 1000, 1100))).complaint_supported


@pytest.mark.parametrize(
    ("second_start_m", "supported"), [(1400, False), (1304, False), (1296, True)]
)
def test_two_drives_need_100_m_in_common(run, second_start_m, supported):
    findings = run([drive(DAY_1), drive(DAY_2, every(4, second_start_m, 1800))])
    assert findings.complaint_supported == supported


@pytest.mark.parametrize(
    ("angle_deg", "reason"),
    [
        (90, "only crosses the line"),
        (80, "only crosses the line"),
        (65, "only crosses the line"),
        (45, ""),
        (3, ""),
    ],
)
def test_a_road_that_only_crosses_is_no_range_along_the_border(run, angle_deg, reason):
    distance_m, angle = np.arange(0, 900, 4), np.radians(angle_deg)
    wander_m = np.random.default_rng(1).normal(0, 2, (2, len(distance_m)))
    road = np.outer([np.cos(angle), np.sin(angle)], distance_m) + wander_m
    findings = run(two_days(1000 + road[0], road[1]))
    assert findings.findings["reason"].mode()[0] == reason
    assert findings.complaint_supported == (not reason)


def test_two_short_streets_do_not_add_up_to_100_m(run):
    along_m = every(4, 1000, 1110)
    inside_m = np.where(along_m < 1055, 50, 400)
    assert not run(two_days(along_m, inside_m, interval_s=10)).complaint_supported
    assert run(
        two_days(along_m, inside_m, interval_s=10), method={"same_road_m": 1000}
    ).complaint_supported


def test_a_short_walk_inside_a_corner_is_not_100_m(run):
    # Round the inside of a corner, 15 m from each leg: chainage jumps by 30 m there.
    corners = [(0, 0), (2000, 0), (2000, 2000)]

    def walk(leg_m):
        steps = np.arange(0.0, leg_m)
        along = np.concatenate([1985 - steps[::-1], np.full(len(steps), 1985)])
        return run(
            two_days(along, np.concatenate([np.full(len(steps), 15), 15 + steps])), corners=corners
        )

    short = walk(45)
    assert np.ptp(short.readings["chainage_m"]) > 100
    assert not short.complaint_supported
    assert walk(75).complaint_supported


def test_readings_on_the_other_side_do_not_count(run):
    abroad = run(two_days(inside_m=-11))
    assert abroad.set_aside == {"on the other side of the border": 202}
    assert not abroad.complaint_supported
    assert run(two_days(inside_m=-9)).complaint_supported


def test_a_domestic_cell_is_no_ground_for_complaint(run):
    domestic = run(two_days(pci=NORWEGIAN_PCI))
    assert set(domestic.findings["origin"]) == {"NO"}
    assert not domestic.complaint_supported
    assert run(two_days(pci=NORWEGIAN_PCI, inside_m=-50), complainant="SE").complaint_supported


def test_a_parked_car_counts_once(run):
    along_m = np.sort(np.append(every(4, 1000, 1120), np.full(600, 1061.0)))
    parked = along_m == 1061
    assert verdicts(run(two_days(along_m, field=np.where(parked, 60, 25)))) == {"within"}
    assert run(two_days(along_m, field=np.where(parked, 25, 60))).complaint_supported


def test_a_cell_that_is_seldom_detected_has_no_median(run):
    def heard(of_five):
        own = two_days(every(5), pci=NORWEGIAN_PCI)
        return run(own + [log[log.index % 5 < of_five] for log in two_days(every(5))])

    seldom = heard(2)
    assert set(seldom.findings.query("pci == 200")["reason"]) == {"mostly not detected"}
    assert not seldom.complaint_supported
    assert heard(3).complaint_supported


@pytest.mark.parametrize(
    ("height_m", "supported"), [(1.5, False), (3.11, False), (3.1, True), (2.9, True)]
)
def test_the_antenna_must_be_at_3_m(run, height_m, supported):
    findings = run(two_days(), equipment={"antenna_height_m": height_m})
    assert findings.complaint_supported == supported


@pytest.mark.parametrize("height_m", [1.5, 3.0])
def test_a_screening_shows_verdicts_and_supports_nothing(run, height_m):
    findings = run(two_days(), equipment={"antenna_height_m": height_m}, screening=True)
    assert verdicts(findings) == {"exceeded"}
    assert not findings.complaint_supported


def test_readings_before_the_agreement_do_not_count(run):
    second = drive("2018-12-03T08:00:00Z")
    assert not run([drive("2018-11-30T08:00:00Z"), second]).complaint_supported
    assert run([drive("2018-12-01T08:00:00Z"), second]).complaint_supported


def test_an_excluded_drive_does_not_count(run):
    findings = run(two_days(), equipment={"exclude": "The cable was loose."})
    assert findings.set_aside == {"drive excluded": 202}


def test_one_pci_on_two_channels_is_two_cells(run):
    findings = run([drive(DAY_1), drive(DAY_2, frequency_mhz=3600.48)])
    assert verdicts(findings) == {"exceeded_once"}
    assert "two frequencies" in blind_spots(findings)


@pytest.mark.parametrize(("of_five", "supported"), [(2, False), (3, True)])
def test_a_lone_cell_whose_scans_mostly_have_no_level_has_no_median(run, of_five, supported):
    field = np.where(np.arange(81) % 5 < of_five, 45, np.nan)
    assert run(two_days(every(5), field=field)).complaint_supported == supported


@pytest.mark.parametrize("bar", [{"exclude": "The cable was loose."}, {"antenna_height_m": 1.5}])
def test_a_barred_file_does_not_count_through_another_drives_pattern(run, bar):
    every_log = {"files": "logs/*.csv", "antenna_height_m": 3.0, "antenna_gain_dbi": 0.0}
    findings = run(two_days(), drives=[every_log, every_log | {"files": "logs/1.csv"} | bar])
    assert len(findings.occasions) == 1


@pytest.mark.parametrize(
    "change",
    [
        lambda log: log,
        lambda log: log[30:],
        lambda log: log[::2],
        lambda log: log.round({"ss_rsrp_dbm": 1, "lat": 6, "lon": 6}),
        lambda log: log.round({"ss_rsrp_dbm": 0, "lat": 4, "lon": 4}),
    ],
)
@pytest.mark.parametrize("in_one_file", [False, True])
def test_a_second_export_is_a_copy_under_any_clock_or_rounding(run, change, in_one_file):
    first, honest = live_days(spread_db=None)
    copy = honest.assign(ss_rsrp_dbm=first["ss_rsrp_dbm"])
    for second, supported in ((change(copy), False), (change(honest), True)):
        findings = run([pd.concat([first, second])] if in_one_file else [first, second])
        assert findings.complaint_supported == supported
        assert ("it is a copy" in " ".join(findings.warnings)) != supported


def test_two_drives_through_the_same_shadows_are_no_copies(run):
    shadows_db = np.random.default_rng(1).normal(50, 6, 101)
    assert run(live_days(field=shadows_db, spread_db=0.3)).complaint_supported


@pytest.mark.parametrize("where", [{"inside_m": 1100}, {"beam": 2, "field": 20}])
def test_a_domestic_mcc_on_a_reading_set_aside_still_tells_the_country(run, where):
    logs = two_days(beam=1)
    assert not run([*logs, drive(DAY_1, mcc=242, **where)]).complaint_supported
    assert run([*logs, drive(DAY_1, mcc=240, **where)]).complaint_supported


def test_a_station_too_far_to_be_the_source_is_not_accused(run):
    def supported(inside_m):
        stations = [station(inside_m=inside_m, pci=NORWEGIAN_PCI)]
        return run(two_days(pci=NORWEGIAN_PCI, field=85), stations=stations).complaint_supported

    assert not supported(-95_000)  # 52 dB(µV/m) in free space
    assert supported(-2000)


def test_of_two_stations_alike_the_coordinated_one_gets_the_doubt(run):
    def supported(inside_m):
        stations = [station(), station(id="S2", inside_m=inside_m, coordination="coordinated")]
        return run(two_days(), stations=stations).complaint_supported

    assert not supported(-2100)
    assert supported(-8000)


def test_coordinated_days_do_not_swell_the_margin(run):
    logs = [*two_days(field=62), drive(DAY_3, field=33), drive("2026-05-10T08:00:00Z", field=33)]
    record = station(coordination="arrangement", valid_until="2026-05-07")
    findings = run(logs, stations=[record])
    assert findings.complaint_supported
    assert findings.findings["margin_db"].max() == pytest.approx(1, abs=0.02)
    assert findings.comparisons[0].reduction_db == pytest.approx(1, abs=0.02)


def test_a_stated_noise_floor_holds_for_power_with_a_pci_too(run):
    logs = [as_quantity(log, "power_dbm", -100, bandwidth_mhz=5) for log in two_days()]
    assert not run(logs, equipment={"noise_floor_dbm": -100}).complaint_supported
    assert run(logs, equipment={"noise_floor_dbm": -120}).complaint_supported


@pytest.mark.parametrize(("frequency_mhz", "supported"), [(3750, False), (3620, True)])
def test_a_declared_source_must_be_on_the_channel(run, frequency_mhz, supported):
    logs = [as_quantity(x, "power_dbm", -60, bandwidth_mhz=5, pci=None) for x in two_days()]
    equipment = {"noise_floor_dbm": -100, "source": "S1"}
    findings = run(logs, equipment=equipment, stations=[station(frequency_mhz=frequency_mhz)])
    assert findings.complaint_supported == supported
