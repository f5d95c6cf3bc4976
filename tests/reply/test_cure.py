"""Cures, against closed forms and against drives that are simulated afresh."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import analyzer
from analyzer.reply.change import Setup
from analyzer.reply.output import answer_document
from analyzer.reply.study_file import load_study, save_study
from tests import cases
from tests.prediction import world as ground
from tests.reply.world import (
    LIMIT,
    MIDDLE_M,
    ROAD_M,
    SHORT_BORDER,
    answered,
    by_kind,
    cells,
    clutter_for,
    complaint,
    drives,
    field,
    sector,
)

ONE_SEGMENT_M = cases.every(4, MIDDLE_M - 60, MIDDLE_M + 60)
TILTING = {"vertical_beamwidth_deg": 7, "electrical_tilt_deg": 2}
STEPS = {"eirp_dbm": 0.1, "azimuth_deg": 1, "electrical_tilt_deg": 0.5}


def far_cell(folder, level, **keys):
    """10 km from a short border, so that the road and all else lie on boresight."""
    station = sector(inside_m=-10_000, **keys)
    return cells(folder, drives(level, ONE_SEGMENT_M), [station], corners=SHORT_BORDER)[0]


def test_16_db_takes_16_db_of_power_or_a_turn_of_75_degrees(tmp_path):
    cell = far_cell(tmp_path, 45)
    options = by_kind(cell)
    assert cell["reduction_db"] == pytest.approx(13, abs=0.02)
    assert options["power"]["eirp_dbm"] == 44
    assert abs(options["azimuth"]["azimuth_deg"] - 270) == 75  # 12 (75 / 65)² = 16.0
    assert options["azimuth"]["eirp_dbm"] == 60
    assert "tilt" not in options
    assert "No tilt was tried" in " ".join(cell["remarks"])


def test_16_db_takes_a_tilt_of_8_5_degrees_for_a_beam_7_degrees_high(tmp_path):
    # 7 √(16 / 12) = 8.08° under the ray, which itself falls by 0.19°
    assert (
        by_kind(far_cell(tmp_path, 45, vertical_beamwidth_deg=7))["tilt"]["electrical_tilt_deg"]
        == 8.5
    )


def test_an_antenna_is_credited_with_no_more_than_20_db(tmp_path):
    options = by_kind(far_cell(tmp_path, 54, **TILTING))  # 25 dB, of a pattern that goes to 30
    assert set(options) == {"power", "mixed"}
    assert options["mixed"]["eirp_dbm"] <= 55
    assert options["power"]["eirp_dbm"] == 35


def test_the_cure_starts_from_the_measured_level_wherever_the_prediction_lies(tmp_path):
    for eirp_dbm in (30, 70):
        assert (
            by_kind(far_cell(tmp_path, 45, eirp_dbm=eirp_dbm))["power"]["eirp_dbm"] == eirp_dbm - 16
        )


def highest_median(folder, station, clutter_db):
    logs = drives(field(station, clutter_db=clutter_db), seed=7)
    medians = analyzer.analyze(complaint(folder, logs, corners=SHORT_BORDER)).medians
    return medians["median_dbuv_m"][medians["counts"]].max()


@pytest.mark.parametrize(
    ("station", "excess_db", "margin_db"),
    [
        (sector(inside_m=-4000, **TILTING), 9, 3),
        (sector(inside_m=-3000, azimuth_deg=250, height_m=45, **TILTING), 14, 0),
        (sector(inside_m=-3000, azimuth_deg=None, **TILTING), 6, 6),
    ],
)
def test_each_cure_simulated_afresh_meets_the_limit_and_a_step_less_does_not(
    tmp_path, station, excess_db, margin_db
):
    clutter_db, target = clutter_for(station, excess_db), LIMIT - margin_db
    logs = drives(field(station, clutter_db=clutter_db))
    (cell,) = cells(
        tmp_path, logs, [station], options={"margin_db": margin_db}, corners=SHORT_BORDER
    )
    assert {"power", "tilt"} <= set(by_kind(cell))
    assert sum(option["recommended"] for option in cell["options"]) == 1
    for option in cell["options"]:
        cured = station | {key: option[key] for key in STEPS}
        level = highest_median(tmp_path, cured, clutter_db)
        assert level <= target + 0.1, option  # the drives' own noise, and the rounding
        for key, step in STEPS.items():
            if cured[key] != station[key]:
                less = cured | {key: cured[key] + step * np.sign(station[key] - cured[key])}
                assert highest_median(tmp_path, less, clutter_db) > max(target - 0.03, level), (
                    option,
                    key,
                )


def test_a_turn_that_only_moves_the_excess_along_the_border_is_no_cure(tmp_path):
    station = sector(10_000)
    road_m, border_m = ROAD_M - 5000, cases.every(50, 0, 19_900)
    clutter_db = clutter_for(station, 13, road_m)
    (cell,) = cells(tmp_path, drives(field(station, road_m, 50, clutter_db), road_m), [station])
    assert "is no cure. It would move the excess to about km" in " ".join(cell["remarks"])

    def moved_db(changed):
        before, after = (field(x, border_m, 0, clutter_db) for x in (station, station | changed))
        return (after - np.maximum(before, LIMIT)).max()

    assert moved_db({"azimuth_deg": 270 + 80}) > 2
    assert "azimuth" in by_kind(cell)
    for option in cell["options"]:
        assert moved_db({key: option[key] for key in ("eirp_dbm", "azimuth_deg")}) <= 0.1, option


def test_a_segment_that_was_within_the_limit_stays_there(tmp_path):
    """Roads lie on both sides of the beam, so a turn to either side would light one."""
    station, road_m = sector(inside_m=-1000), cases.every(8, MIDDLE_M - 2400, MIDDLE_M + 2400)
    clutter_db = clutter_for(station, 4, road_m)
    (cell,) = cells(tmp_path, drives(field(station, road_m, 50, clutter_db), road_m), [station])
    for option in cell["options"]:
        cured = station | {key: option[key] for key in ("eirp_dbm", "azimuth_deg")}
        assert field(cured, road_m, 50, clutter_db).max() <= LIMIT - 3 + 0.3, option


def test_the_recommended_cure_keeps_most_coverage_and_power_costs_as_free_space_says(tmp_path):
    """6 dB halves the range in free space, and so keeps a quarter of the ground."""
    cell = far_cell(tmp_path, 35, eirp_dbm=50, **TILTING)
    assert by_kind(cell)["power"]["eirp_dbm"] == 44
    assert by_kind(cell)["power"]["coverage_kept"] == pytest.approx(0.25, abs=0.07)
    best = max(option["coverage_kept"] for option in cell["options"])
    assert [x["coverage_kept"] for x in cell["options"] if x["recommended"]] == [
        pytest.approx(best, abs=0.011)
    ]


@pytest.mark.parametrize(("clutter_db", "still"), [(20, True), (-3, False)])
def test_clause_2_goes_by_the_prediction_for_the_changed_station(tmp_path, clutter_db, still):
    station = sector(eirp_dbm=30)
    (cell,) = cells(
        tmp_path, drives(field(station, clutter_db=clutter_db)), [station], corners=SHORT_BORDER
    )
    assert by_kind(cell)["power"]["needs_coordination"] is still


@pytest.mark.parametrize(
    ("record", "reduction_db", "says"),
    [
        ({"coordination": "coordinated"}, 0, "is coordinated, and is allowed any level"),
        ({"coordination": "coordinated", "agreed_dbuv_m": 40}, 5, "is allowed 40 dB"),
        ({"synchronised": "yes"}, 0, "is synchronised, and is allowed 67"),
        ({"coordination": "coordinated", "valid_until": "2026-01-01"}, 13, ""),
        ({"coordination": "coordinated", "valid_until": "2026-05-31"}, 13, "was coordinated"),
    ],
)
def test_no_station_is_cut_for_what_our_records_allow(tmp_path, record, reduction_db, says):
    (cell,) = cells(tmp_path, drives(45), [sector(**record)], corners=SHORT_BORDER)
    assert cell["reduction_db"] == pytest.approx(reduction_db, abs=0.05)
    assert bool(cell["options"]) == bool(reduction_db)
    assert says in cell["own_limit"]
    assert bool(says) == bool(cell["own_limit"])


SWEDISH = [*range(168, 252), *range(336, 504), *range(672, 756), *range(840, 1008)]


def test_a_pci_of_the_wrong_set_is_offered_the_one_of_ours_that_is_free(tmp_path):
    neighbours = [sector(inside_m=-9000, id=f"N{pci}", pci=pci) for pci in SWEDISH if pci != 700]
    logs = drives(25, pci=100, mcc=240)
    (cell,) = cells(tmp_path, logs, [sector(pci=100), *neighbours], corners=SHORT_BORDER)
    assert [(x["kind"], x["pci"], x["eirp_dbm"], x["recommended"]) for x in cell["options"]] == [
        ("pci", 700, 60, True)
    ]
    neighbours.append(sector(inside_m=-9000, id="last", pci=700))
    (cell,) = cells(tmp_path, logs, [sector(pci=100), *neighbours], corners=SHORT_BORDER)
    assert cell["options"] == []
    assert "Its neighbours have all of ours." in cell["remarks"]


def test_a_station_listed_with_no_pci_is_offered_one_for_that_which_was_heard(tmp_path):
    (cell,) = cells(
        tmp_path, drives(25, pci=100, mcc=240), [sector(pci=None)], corners=SHORT_BORDER
    )
    assert by_kind(cell)["pci"]["change"].startswith("PCI from 100 to ")


def test_two_stations_get_two_pcis_and_a_level_is_cured_with_its_pci(tmp_path):
    logs = cases.one_receiver(drives(45, pci=100, mcc=240), drives(30, pci=103, mcc=240, seed=1))
    found = cells(
        tmp_path, logs, [sector(pci=100), sector(id="SE-2", pci=103)], corners=SHORT_BORDER
    )
    loud, quiet = ([x for x in cell["options"] if x["recommended"]] for cell in found)
    assert [x["kind"] for x in loud + quiet] == ["mixed", "pci"]
    assert loud[0]["spare_db"] >= 2.95
    assert {loud[0]["pci"], quiet[0]["pci"]} <= set(SWEDISH)
    assert loud[0]["pci"] % 3 != quiet[0]["pci"] % 3  # they share a mast


def test_a_mast_on_a_hill_needs_more_tilt_and_terrain_that_falls_short_is_said(tmp_path):
    station, logs = sector(vertical_beamwidth_deg=7), drives(40)
    hill = ground.summed(ground.flat, ground.hill(MIDDLE_M, -2000, 70, 400))
    whole = ground.write_geotiff(tmp_path / "whole.tif", hill, (11.3, 59.05, 11.7, 59.22))
    part = ground.write_geotiff(tmp_path / "part.tif", hill, (11.52, 59.05, 11.7, 59.22))
    flat, high, short = (
        answer_document(answered(tmp_path, logs, [station], terrain=x, corners=SHORT_BORDER))
        for x in ([], [whole], [part])
    )
    tilts = [by_kind(x["cells"][0])["tilt"]["electrical_tilt_deg"] for x in (flat, high, short)]
    # The ray falls by 0.75° or 2.7°, and the beam must end 7 √(11 / 12 + (fall / 7)²) under it.
    assert tilts == [7.5, 10, 7.5]
    assert "does not reach from SE-1" in " ".join(short["warnings"])


@pytest.fixture(scope="module")
def studies(tmp_path_factory):
    """One with a measured pattern, and the same from its file."""
    folder = tmp_path_factory.mktemp("study")
    across, down = (
        np.minimum(12 * (((np.arange(360) - x + 180) % 360 - 180) / w) ** 2, 30)
        for x, w in ((0, 65), (4, 7))
    )
    cuts = [
        f"{name} 360\n" + "".join(f"{n} {x:.2f}\n" for n, x in enumerate(cut))
        for name, cut in (("HORIZONTAL", across), ("VERTICAL", down))
    ]
    (folder / "sector.msi").write_text("NAME made-up\n" + "".join(cuts))
    answer = answered(folder, drives(40), [sector(pattern_file="sector.msi")], corners=SHORT_BORDER)
    remedy = answer.remedies["SE-1"]
    save_study(remedy.study, folder / "study.npz")
    return remedy, load_study(folder / "study.npz")


def test_a_patterns_own_tilt_is_where_tilting_starts(studies):
    # 2.6 dB at 3.25° above the beam, and 11 dB more at 7.45° above it
    assert {x.kind: x.setup for x in studies[0].options}["tilt"].electrical_tilt_deg == 8.5


@given(cut_db=st.floats(0, 30), azimuth_deg=st.floats(0, 359), tilt_deg=st.floats(1, 12))
def test_any_change_gains_its_power_and_at_most_20_db_more(studies, cut_db, azimuth_deg, tilt_deg):
    study, stored = studies[0].study, studies[1]
    setup = Setup(60 - cut_db, azimuth_deg, 0, tilt_deg, 200)
    effect, at_full_power = study.effect(setup), study.effect(setup._replace(eirp_dbm=60))
    assert effect.after_dbuv_m == pytest.approx(at_full_power.after_dbuv_m - cut_db)
    assert (at_full_power.after_dbuv_m >= study.measured.dbuv_m - 20 - 1e-9).all()
    assert 0 <= effect.coverage_kept <= at_full_power.coverage_kept + 1e-12 <= 1 + 1e-9
    assert stored.effect(setup)[1:] == effect[1:]
