"""Stages 11 and 12: whose cell it is, and what the medians mean."""

import numpy as np
import pytest

from analyzer.report.answer import missing, wrong_pcis
from tests.cases import (
    DAY_1,
    DAY_2,
    DAY_3,
    NORWEGIAN_PCI,
    as_quantity,
    drive,
    every,
    station,
    two_days,
)

ONE_SEGMENT = every(5, 1000, 1100)  # 21 votes


def exact(day, level, along_m=ONE_SEGMENT):
    return as_quantity(drive(day, along_m), "field_dbuv_m", level, bandwidth_mhz=5, technology="NR")


def only(findings):
    (finding,) = findings.findings.itertuples()
    return finding


@pytest.mark.parametrize(
    ("levels", "verdict", "margin_db"),
    [
        ([40, 35], "exceeded", 3),
        ([32.01, 32.01], "exceeded", 0.01),
        ([32, 32], "within", 0),
        ([40, 30], "exceeded_once", -2),
        ([40, 20, 36], "exceeded", 4),
        ([20, 25, 30], "within", -7),
        ([40], "exceeded_once", np.nan),
        ([30], "insufficient", np.nan),
    ],
)
def test_the_verdict_follows_each_occasions_median(run, levels, verdict, margin_db):
    finding = only(run(list(map(exact, [DAY_1, DAY_2, DAY_3], levels))))
    assert finding.verdict == verdict
    assert finding.margin_db == pytest.approx(margin_db, nan_ok=True)


@pytest.mark.parametrize(("uncertainty_db", "beyond"), [(3.9, True), (4.1, False)])
def test_uncertainty_informs_and_does_not_change_the_verdict(run, uncertainty_db, beyond):
    # Of 21 votes the sign test's 95 % interval starts at the 6th: here 3 dB under the median.
    levels = 37 + 0.6 * (np.arange(21) - 10)
    logs = [exact(DAY_1, levels), exact(DAY_2, levels)]
    finding = only(run(logs, equipment={"uncertainty_db": uncertainty_db}))
    assert (finding.verdict, finding.beyond_uncertainty) == ("exceeded", beyond)


def test_the_mcc_outranks_the_station_list_and_the_list_the_pci(run):
    def origin(**keys):
        finding = only(run(two_days(ONE_SEGMENT, **keys), stations=[station(inside_m=2000)]))
        return finding.origin, finding.origin_basis

    assert origin(pci=201) == ("SE", "pci")
    assert origin() == ("NO", "station")
    assert origin(mcc=240) == ("SE", "mcc")


def test_a_third_countrys_cell_is_not_the_neighbours(run):
    findings = run(two_days(mcc=244))
    assert not findings.complaint_supported
    assert "country is not known" in missing(findings)[0]
    assert "MCC is of neither party" in findings.blind_spots["text"][0]


def test_an_mcc_holds_nearby_and_not_where_the_pci_may_be_reused(run):
    decoded = drive(DAY_1, every(4, 100, 120), pci=NORWEGIAN_PCI, mcc=240)
    assert run([decoded, *two_days(pci=NORWEGIAN_PCI)]).complaint_supported
    far = two_days(every(4, 15_000, 15_400), pci=NORWEGIAN_PCI)
    assert not run([decoded, *far]).complaint_supported


def test_a_foreign_cell_on_our_pci_is_a_finding_of_its_own(run):
    findings = run(two_days(pci=NORWEGIAN_PCI, field=20), stations=[station(pci=NORWEGIAN_PCI)])
    assert "PCI 100" in wrong_pcis(findings)[0]
    assert wrong_pcis(run(two_days(), stations=[station()])) == []


@pytest.mark.parametrize(("norwegian_m", "origin"), [(9000, "SE"), (500, "NO"), (2200, "unknown")])
def test_a_reused_pci_goes_to_the_likeliest_station(run, norwegian_m, origin):
    stations = [station(), station(inside_m=norwegian_m, id="N1")]
    findings = run(two_days(ONE_SEGMENT), stations=stations)
    assert findings.findings["origin"].fillna("unknown").tolist() == [origin]
    assert any("both sides" in warning for warning in findings.warnings)


@pytest.mark.parametrize(
    ("keys", "matched"),
    [
        ({"frequency_mhz": 3640}, True),
        ({"frequency_mhz": 3700}, False),
        ({"inside_m": -150_000}, False),
    ],
)
def test_a_station_matches_by_channel_and_within_range(run, keys, matched):
    findings = run(two_days(pci=NORWEGIAN_PCI), stations=[station(pci=NORWEGIAN_PCI, **keys)])
    assert findings.complaint_supported == matched


@pytest.mark.parametrize(
    ("record", "verdict", "supported"),
    [
        ({"coordination": "coordinated"}, "exceeded", False),
        ({"coordination": "coordinated", "agreed_dbuv_m": 50}, "within", False),
        ({"coordination": "arrangement", "agreed_dbuv_m": 40}, "exceeded", True),
        ({"coordination": "arrangement", "valid_from": "2026-05-05"}, "exceeded", False),
        ({"coordination": "arrangement", "valid_from": "2026-05-07"}, "exceeded", True),
        ({"coordination": "arrangement", "valid_until": "2026-05-03"}, "exceeded", True),
        ({"coordination": "refused"}, "exceeded", True),
        # 2 March and 65 days is 6 May, the day of the second drive.
        ({"coordination": "requested", "request_received": "2026-03-02"}, "exceeded", False),
        ({"coordination": "requested", "request_received": "2026-03-03"}, "exceeded", True),
    ],
)
def test_coordination_applies_by_the_date_of_each_measurement(run, record, verdict, supported):
    findings = run(two_days(ONE_SEGMENT), stations=[station(**record)])
    assert (only(findings).verdict, findings.complaint_supported) == (verdict, supported)


@pytest.mark.parametrize(
    ("level_dbm", "equipment", "reason", "supported"),
    [
        (-80, {"noise_floor_dbm": -100, "source": "SE"}, "", True),
        (-98, {"noise_floor_dbm": -100, "source": "SE"}, "near the noise", False),
        (-80, {"source": "SE"}, "no noise floor given", False),
        (-80, {"noise_floor_dbm": -100}, "", False),
    ],
)
def test_band_power_needs_a_noise_floor_and_a_source(run, level_dbm, equipment, reason, supported):
    logs = [as_quantity(x, "power_dbm", level_dbm, bandwidth_mhz=5) for x in two_days(ONE_SEGMENT)]
    findings = run([log.drop(columns="pci") for log in logs], equipment=equipment)
    assert (only(findings).reason, findings.complaint_supported) == (reason, supported)


def failed_choices(findings):
    return set(findings.robustness.query("not holds")["choice"])


@pytest.mark.parametrize("end_m", [1110, 1180, 1260, 1400])
def test_a_clear_finding_holds_under_every_choice(run, end_m):
    findings = run(two_days(every(4, 1000, end_m)), robustness=True)
    assert findings.robustness["choice"].nunique() == 6
    assert failed_choices(findings) == set()


def test_robustness_names_the_choice_that_a_finding_hangs_on(run):
    deep = run(two_days(inside_m=700), robustness=True)
    assert failed_choices(deep) == {"Corridor halved to 500 m"}

    same_day = run([drive(DAY_1), drive("2026-05-04T18:00:00Z")], robustness=True)
    assert failed_choices(same_day) == {"24 h between occasions"}

    along_m = np.sort(np.append(ONE_SEGMENT, np.full(100, 1051.0)))
    parked = run(two_days(along_m, field=np.where(along_m == 1051, 20, 45)), robustness=True)
    assert failed_choices(parked) == {"Plain median of all readings"}

    along_m = every(5, 1000, 1600)
    hot_spot = np.where((along_m > 1230) & (along_m < 1295), 45, 20)
    spot = run(two_days(along_m, field=hot_spot), robustness=True)
    assert "Segment starts shifted 50 m" in failed_choices(spot)
