"""Stages 1 to 4: conversion to field strength, and what is set aside."""

import numpy as np
import pytest

from analyzer import InputError
from analyzer.case.agreement import built_in_agreements
from tests.cases import DAY_1, as_quantity, drive, every, two_days


def field(findings):
    return findings.medians["median_dbuv_m"].iloc[0]


@pytest.mark.parametrize(
    ("name", "columns", "equipment", "expected"),
    [
        ("ss_rsrp_dbm", {}, {}, 48.34 + 22.14),
        ("rsrp_dbm", {}, {}, 48.34 + 24.77),
        ("rsrp_dbm", {"bandwidth_mhz": 10}, {}, 48.34 + 24.77),
        ("ss_rsrp_dbm", {"bandwidth_mhz": 20}, {}, 48.34 + 21.85),  # 612 subcarriers in 4 blocks
        ("ss_rsrp_dbm", {}, {"bandwidth_mhz": 20, "subcarrier_spacing_khz": 15}, 48.34 + 25.02),
        ("ss_rsrp_dbm", {}, {"antenna_gain_dbi": 5, "cable_loss_db": 2}, 48.34 + 22.14 - 3),
        ("ss_rsrp_dbm", {}, {"preamplifier_gain_db": 20}, 48.34 + 22.14 - 20),
        ("ss_rsrp_dbm", {}, {"antenna_gain_dbi": None, "antenna_factor_db_m": 40}, 46.99 + 22.14),
        ("power_dbm", {"bandwidth_mhz": 50}, {}, 48.34 - 10),
    ],
)
def test_minus_100_dbm_as_field_strength(run, name, columns, equipment, expected):
    log = as_quantity(drive(DAY_1), name, -100, **columns)
    assert field(run([log], equipment=equipment)) == pytest.approx(expected, abs=0.015)


def test_logged_field_strength_gets_no_antenna_correction(run):
    log = as_quantity(drive(DAY_1), "field_dbuv_m", 50, bandwidth_mhz=50)
    findings = run([log], equipment={"antenna_gain_dbi": 9, "cable_loss_db": 2})
    assert field(findings) == pytest.approx(40)
    assert "not applied" in findings.warnings[-1]


def test_load_tdd_and_beam_gain_are_added(run):
    method = {"load_db": -3, "tdd_db": -1.29, "beam_gain_db": 6}
    assert field(run([drive(DAY_1)], method=method)) == pytest.approx(46.71, abs=0.015)


def test_a_calibration_table_is_interpolated(run, tmp_path):
    (tmp_path / "gain.csv").write_text("frequency_mhz,antenna_gain_dbi\n3400,2\n3800,6\n")
    findings = run([drive(DAY_1)], equipment={"antenna_gain_dbi": "../gain.csv"})
    assert field(findings) == pytest.approx(41, abs=0.015)
    assert "calibration" in {source.role for source in findings.inputs}


def test_dbm_needs_an_antenna_and_band_power_a_bandwidth(run):
    with pytest.raises(InputError, match=r"drives\[1\].*antenna_gain_dbi"):
        run([drive(DAY_1)], equipment={"antenna_gain_dbi": None})
    with pytest.raises(InputError, match="bandwidth_mhz"):
        run([as_quantity(drive(DAY_1), "power_dbm", -80)])


@pytest.mark.parametrize(
    ("frequency_mhz", "logged", "stated", "subcarriers", "source"),
    [
        (3600, {"scs_khz": 15}, 30, 2592, "15 kHz, as logged"),
        (3600, {}, 15, 2592, "15 kHz, as stated"),
        (3600, {}, None, 1272, "30 kHz, as is usual"),
        (2140, {}, None, 2592, "15 kHz, as is usual"),
    ],
)
def test_the_spacing_is_the_logs_else_the_drives_else_the_bands(
    run, tmp_path, frequency_mhz, logged, stated, subcarriers, source
):
    text = built_in_agreements()["no-se-3600-2018"].read_text().replace("[3400,", "[700,")
    (tmp_path / "wide.toml").write_text(text)
    log = as_quantity(
        drive(DAY_1), "ss_rsrp_dbm", -100, bandwidth_mhz=40, frequency_mhz=frequency_mhz, **logged
    )
    findings = run([log], agreement="../wide.toml", equipment={"subcarrier_spacing_khz": stated})
    expected = 48.34 + 20 * np.log10(frequency_mhz / 3600) + 10 * np.log10(subcarriers / 8)
    assert field(findings) == pytest.approx(expected, abs=0.015)
    assert source in " ".join(findings.assumptions)


def test_each_reading_is_used_or_set_aside_for_one_reason(run):
    logs = [
        drive(DAY_1, accuracy_m=30),
        drive(DAY_1, every(4, 1000, 1004), frequency_mhz=2600),
        drive(DAY_1, every(4, 1000, 1008), accuracy_m=31, pci=201),
        drive(DAY_1, every(4, 1000, 1012), inside_m=1001),
        drive(DAY_1, every(4, -100, -84)),
        drive(DAY_1, every(4, 1000, 1024), inside_m=-500_000),
        drive(DAY_1, every(4, 1000, 1020), pci=None),
        as_quantity(drive(DAY_1), "power_dbm", -60, pci=None, frequency_mhz=3790, bandwidth_mhz=40),
    ]
    assert run(logs).set_aside == {
        "outside the band": 2 + 101,
        "far from the border": 7,
        "RSRP without a PCI": 6,
        "poor position fix": 3,
        "outside the corridor": 4,
        "beyond the end of the border": 5,
    }


@pytest.mark.parametrize("faulty", [[0], [0, 1, 2], [50], [50, 52], [100], range(40, 60)])
def test_an_impossible_jump_is_set_aside(run, faulty):
    along_m = every(4)
    along_m[list(faulty)] += 3000
    readings = run([drive(DAY_1, along_m)]).readings
    jumped = set(np.flatnonzero(readings["set_aside"] == "impossible jump in position"))
    assert set(faulty) <= jumped <= set(range(min(faulty), max(faulty) + 1))


def test_two_receivers_far_apart_are_no_jumps(run):
    assert run([drive(DAY_1), drive(DAY_1, every(4, 9000, 9400))]).set_aside == {}


def test_the_synchronised_regime_has_two_lines(run):
    logs = [*two_days(field=60), *two_days(inside_m=6200, field=50), *two_days(inside_m=5990)]
    findings = run(logs, synchronised=True)
    outcomes = findings.findings[["line_km", "limit_dbuv_m", "verdict"]].drop_duplicates()
    assert outcomes.to_numpy().tolist() == [[0, 67, "within"], [6, 49, "exceeded"]]
    assert findings.set_aside == {"outside the corridor": 202}
    assert findings.segments.query("line_km == 6")["start_m"].min() == pytest.approx(1000, abs=10)
