"""Where a strong cell supports no complaint, the user is told why."""

import numpy as np
import pytest

from analyzer.report.answer import missing
from tests.cases import (
    DAY_1,
    DAY_2,
    DAY_3,
    NORWEGIAN_PCI,
    drive,
    every,
    live_days,
    one_receiver,
    station,
    two_days,
)
from tests.method.outcomes import blind_spots, verdicts


def test_a_strong_drive_too_thin_to_count_is_named(run):
    for second in (20, 45):
        findings = run(
            [drive(DAY_1, field=20), drive(DAY_2, field=second), drive(DAY_3, every(40))]
        )
        assert not findings.complaint_supported
        assert "was strong on an occasion" in " ".join(missing(findings))


def test_slow_weak_drives_do_not_undo_drives_at_70_km_h(run):
    fast = [drive(day, every(19.4, 1000, 2000)) for day in (DAY_3, "2026-05-10T08:00:00Z")]
    assert run([*two_days(every(4, 1000, 2000), field=20), *fast]).complaint_supported


def scanner(own=28.0, foreign=22.0, **keys):
    return one_receiver(
        live_days(field=own, pci=NORWEGIAN_PCI, seed=1, **keys), live_days(field=foreign, **keys)
    )


@pytest.mark.parametrize("seed", range(3))
def test_a_clean_compliant_drive_has_no_blind_spot(run, seed):
    along_m = every(6, 1000, 4000)
    lone = live_days(along_m, field=24, spread_db=None, seed=seed)
    own = live_days(along_m, field=30, spread_db=None, seed=seed + 10, pci=NORWEGIAN_PCI)
    for logs in (lone, one_receiver(lone, own)):
        findings = run(logs)
        assert not findings.complaint_supported
        assert blind_spots(findings) == set()


def test_a_supported_complaint_lists_no_blind_spot(run):
    assert run(live_days(), synchronised=False).blind_spots.empty


def test_a_strong_cell_outside_the_corridor_is_named(run):
    def spots(field, **keys):
        return run([*scanner(), *two_days(inside_m=1100, field=field, **keys)]).blind_spots["text"]

    assert "38.0 dB above the limit" in spots(70).item()
    assert spots(30).empty
    assert spots(70, pci=NORWEGIAN_PCI).empty


def test_a_receiver_that_logs_one_cell_at_a_time_is_recognised(run):
    in_turn = [log.assign(pci=200 + log.index % 3) for log in live_days(every(6), spread_db=None)]
    findings = run(in_turn)
    assert verdicts(findings) == {"insufficient"}
    assert "elusive" in blind_spots(findings)


def test_a_copy_that_would_clear_a_cell_does_not(run):
    findings = run(two_days(field=np.random.default_rng(1).normal(20, 3, 101)))
    assert set(findings.findings["reason"]) == {"one occasion"}


@pytest.mark.parametrize(
    ("floor_dbm", "expected"), [(-130, {"deaf"}), (None, {"floor unknown"}), (-145, set())]
)
def test_a_receiver_that_could_not_hear_the_limit_is_a_blind_spot(run, floor_dbm, expected):
    logs = one_receiver(*(live_days(field=46, pci=pci, seed=pci) for pci in (100, 101)))
    findings = run(logs, equipment={"noise_floor_dbm": floor_dbm})
    assert blind_spots(findings) == expected
    assert (
        floor_dbm != -130 or "its floor is 40.5 dB(µV/m)/5 MHz" in findings.blind_spots["text"][0]
    )


def test_a_strong_own_cell_masks_the_channel(run):
    logs = one_receiver(*(live_days(field=70, pci=pci, seed=pci) for pci in (100, 101)))
    assert blind_spots(run(logs, equipment={"noise_floor_dbm": -145})) == {"masked"}
    assert blind_spots(run(scanner(own=70))) == set()  # it is heard all the same


def test_a_log_of_serving_cells_says_nothing_of_others(run):
    assert blind_spots(run(live_days(field=25, pci=NORWEGIAN_PCI))) == {"serving"}
    assert blind_spots(run(live_days(field=25, serving="yes"))) == {"serving"}
    assert blind_spots(run([*live_days(field=25, pci=NORWEGIAN_PCI, seed=5), *scanner()])) == set()


def test_a_line_that_was_not_driven_is_a_blind_spot(run):
    (text,) = run(scanner(), synchronised=True).blind_spots["text"]
    assert "the 6 km line" in text
    assert run([*scanner(), *scanner(inside_m=6200)], synchronised=True).blind_spots.empty


def test_a_hot_spot_that_falls_across_two_segments_is_a_blind_spot(run):
    along_m = every(5, 1000, 1415)  # cut at 1,105, 1,210 and 1,315 m
    findings = run(live_days(along_m, field=np.where(abs(along_m - 1208) < 45, 45, 20)))
    assert verdicts(findings) == {"within"}
    assert blind_spots(findings) == {"cut"}


def test_a_hot_spot_that_a_fast_drive_thins_out_is_a_blind_spot(run):
    along_m = every(25, 1000, 1750)  # segments of ten scans or more, and four in the hot spot
    findings = run(live_days(along_m, field=np.where(abs(along_m - 1362) < 50, 45, 20)))
    assert verdicts(findings) == {"within"}
    assert blind_spots(findings) == {"cut"}


def test_sparse_strong_drives_beside_dense_weak_ones_are_a_blind_spot(run):
    fast = live_days(every(35, 1000, 2000), days=(DAY_3, "2026-05-10T08:00:00Z"))
    findings = run([*live_days(every(4, 1000, 2000), field=20), *fast])
    assert not findings.complaint_supported
    assert "cut" in blind_spots(findings)


def test_another_street_on_another_day_is_no_second_occasion_but_a_blind_spot(run):
    findings = run([*live_days(days=[DAY_1]), *live_days(inside_m=150, days=[DAY_2], seed=1)])
    assert verdicts(findings) == {"exceeded_once"}
    assert "once" in blind_spots(findings)


@pytest.mark.parametrize(
    ("pcis", "second_site_m", "expected"),
    [
        ((200, 201), None, {"sectors"}),
        ((200, 230), None, set()),
        ((200, 230), 1200, {"sectors"}),
        ((200, 201), 3000, set()),
    ],
)
def test_sectors_of_one_mast_that_exceed_together_are_a_blind_spot(
    run, pcis, second_site_m, expected
):
    logs = one_receiver(*(live_days(field=30, pci=pci, seed=pci, spread_db=0.3) for pci in pcis))
    stations = [station(), station(second_site_m, id="S2", pci=pcis[1])] if second_site_m else ()
    assert blind_spots(run(logs, stations=stations)) == expected
