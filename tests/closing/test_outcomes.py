"""No cure is declared that was not measured, and no excess that a complaint could not rest on."""

import datetime

import numpy as np
import pandas as pd
import pytest

import analyzer
from analyzer.closing import close_case, closing_document
from tests.cases import (
    DAY_3,
    NORWEGIAN_PCI,
    as_quantity,
    every,
    live_days,
    one_receiver,
    station,
)
from tests.closing.scenes import (
    LOUD,
    QUIET,
    REPLY,
    case_with,
    causes,
    closed,
    complaint,
    floor_at,
    later,
    scanner,
)


def test_two_later_occasions_within_the_limit_are_a_cure(tmp_path):
    closing = closed(tmp_path, later(QUIET, QUIET))
    assert closing.sentences[0] == "The interference is cured."
    (cell,) = closing_document(closing)["cells"]
    assert len(cell["segments"]) == 3
    for segment in cell["segments"]:
        assert segment["before_dbuv_m"] == pytest.approx([LOUD, LOUD], abs=1)
        assert [x["median_dbuv_m"] for x in segment["after"]] == pytest.approx([QUIET] * 2, abs=1)


@pytest.mark.parametrize(
    ("fields", "outcome", "lacking"),
    [
        ([QUIET, QUIET, LOUD], "not_shown", 2),
        ([LOUD, QUIET, QUIET], "cured", 0),
        ([LOUD, LOUD, QUIET, QUIET], "not_shown", 0),
    ],
)
def test_a_cure_must_follow_the_last_excess(tmp_path, fields, outcome, lacking):
    closing = closed(tmp_path, later(*fields))
    assert closing.outcome == outcome
    assert {x.verdict.lacking for x in closing.cells[0].segments} == {lacking}
    is_disclosed = any("as late as 2026-06-03" in x for x in closing.sentences)
    assert is_disclosed == (outcome == "cured")


@pytest.mark.parametrize(("field", "firm"), [(LOUD, True), (33.0, False)])
def test_not_cured_says_whether_it_is_firm(tmp_path, field, firm):
    document = closing_document(closed(tmp_path, later(field, field)))
    assert (document["outcome"], document["cured"]) == ("not_cured", False)
    assert (document["later_complaint_supported"], document["later_complaint_firm"]) == (True, firm)
    assert ("not firm" in document["sentences"][0]) != firm


def test_the_day_of_the_change_counts_for_neither(tmp_path):
    days = ["2026-06-01T00:00:00Z", "2026-06-01T23:58:00Z", "2026-06-02T07:00:00Z"]
    closing = closed(tmp_path, live_days(field=QUIET, days=days, seed=5))
    segment = closing.cells[0].segments[0]
    assert (closing.outcome, len(segment.before), len(segment.after)) == ("not_shown", 2, 1)
    assert "leaves out 202 readings" in closing.sentences[-1]


def test_the_agreement_says_how_many_occasions(tmp_path, cli):
    cli("agreement", "--out", tmp_path / "own.toml")
    text = (tmp_path / "own.toml").read_text().replace("min_occasions = 2", "min_occasions = 3")
    (tmp_path / "own.toml").write_text(text)
    before = [*complaint(), *complaint(days=[DAY_3], seed=9)]
    for count, outcome in ((2, "not_shown"), (3, "cured")):
        after = later(*[QUIET] * count)
        assert closed(tmp_path, after, before, agreement="own.toml").outcome == outcome


@pytest.mark.parametrize(
    ("keys", "outcomes"),
    [
        ({"along_m": every(4, 900, 1260)}, ["cured", "cured", "not_shown"]),
        ({"along_m": every(4, 1050, 1500)}, ["not_shown", "cured", "cured"]),
        (
            {"along_m": np.r_[every(4, 900, 1120), every(4, 1190, 1500)]},
            ["cured", "not_shown", "cured"],
        ),
        ({"inside_m": 150}, ["not_shown"] * 3),
        ({"inside_m": 75, "along_m": every(9, 1003, 1400)[::-1]}, ["cured"] * 3),
        ({"along_m": every(22, 800, 1600)}, ["cured"] * 3),
    ],
    ids=["stops short", "starts late", "hole", "other road", "other lane, back", "fast"],
)
def test_only_the_accused_road_shows_a_cure(tmp_path, keys, outcomes):
    (cell,) = closed(tmp_path, later(QUIET, QUIET, **keys)).cells
    assert [x.verdict.outcome for x in cell.segments] == outcomes


def test_a_fast_drive_does_not_thin_out_a_short_excess(tmp_path):
    along_m = every(30, 700, 1500)
    field = np.where((along_m > 1000) & (along_m < 1110), LOUD, QUIET)
    closing = closed(
        tmp_path, later(field, field, along_m=along_m), complaint(every(4, 1000, 1108))
    )
    assert (closing.outcome, causes(closing)) == ("not_shown", {"too few scans"})


def test_a_cell_that_is_gone_is_cured_where_its_channel_was_scanned(tmp_path):
    closing = closed(tmp_path, scanner(), equipment=floor_at(15))
    assert closing.outcome == "cured"
    level = closing_document(closing)["cells"][0]["segments"][0]["after"][0]
    assert (level["median_dbuv_m"], level["upper_dbuv_m"]) == (None, pytest.approx(15, abs=0.02))


def _domestic(*fields, **keys):
    cells = [later(x, x, pci=NORWEGIAN_PCI + n, seed=3 + n, **keys) for n, x in enumerate(fields)]
    return one_receiver(*cells)


@pytest.mark.parametrize(
    ("after", "equipment", "cause"),
    [
        (_domestic(20, 20, frequency_mhz=3700.0), floor_at(15), "channel not scanned"),
        (_domestic(45, 45), floor_at(36), "floor above the limit"),
        (_domestic(20), floor_at(15), "serving cell only"),
        (_domestic(70, 60), floor_at(15), "masked"),
    ],
)
def test_silence_proves_nothing_where_an_excess_could_not_be_heard(
    tmp_path, after, equipment, cause
):
    closing = closed(tmp_path, after, equipment=equipment)
    assert (closing.outcome, causes(closing)) == ("not_shown", {cause})


@pytest.mark.parametrize("name", [{"pci": 201}, {"frequency_mhz": 3700.0}, {"pci": 9, "mcc": 240}])
def test_a_station_that_is_back_under_another_name_is_not_cured(tmp_path, name):
    closing = closed(tmp_path, scanner(later(LOUD, LOUD, **name)), equipment=floor_at(15))
    assert closing.outcome == "not_cured"
    assert {x.verdict.outcome for x in closing.cells[0].segments} == {"not_cured"}
    assert "may be the same station" in closing.sentences[1]


def test_a_new_cell_of_unknown_origin_holds_the_cure_back(tmp_path):
    after = scanner(later(LOUD, LOUD, pci=201, mcc=244))
    closing = closed(tmp_path, after, equipment=floor_at(15))
    assert closing.outcome == "not_shown"
    assert "PCI 201 on 3600 MHz was above the limit, but is not shown" in closing.lacking[0]


def test_a_new_cell_on_a_domestic_pci_is_named(tmp_path):
    closing = closed(tmp_path, scanner(later(LOUD, LOUD, pci=9)), equipment=floor_at(15))
    assert closing.outcome == "cured"
    assert any("by the PCI alone: NR PCI 9 on 3600 MHz" in x for x in closing.sentences)


def test_another_masts_excess_is_another_complaint(tmp_path):
    stations = [station(), station(5000, id="S2", pci=210)]
    after = one_receiver(later(QUIET, QUIET), later(40, 40, pci=210, seed=2))
    closing = closed(tmp_path, after, stations=stations)
    assert closing.outcome == "cured"
    assert any("support one against NR PCI 210" in x for x in closing.sentences)


def test_each_cell_has_its_own_outcome(tmp_path):
    before = one_receiver(complaint(), complaint(pci=210, field=40, seed=3))
    after = one_receiver(later(QUIET, QUIET), later(40, 40, pci=210, seed=2))
    closing = closed(tmp_path, after, before)
    assert [cell.outcome for cell in closing.cells] == ["cured", "not_cured"]
    assert closing.outcome == "not_cured"


@pytest.mark.parametrize(("times", "outcome"), [(1, "not_shown"), (2, "not_cured")])
def test_an_excess_that_moved_to_another_road_is_no_cure(tmp_path, times, outcome):
    moved = later(*[LOUD] * times, first=2, inside_m=400, along_m=every(4, 3000, 3200))
    (cell,) = closed(tmp_path, [*later(QUIET, QUIET), *moved]).cells
    assert {x.verdict.outcome for x in cell.having("accused")} == {"cured"}
    assert cell.outcome == outcome


def test_a_strong_drive_over_part_of_a_segment_reopens_it(tmp_path):
    part = later(LOUD, first=2, along_m=every(4, 1010, 1090))
    assert closed(tmp_path, [*later(QUIET, QUIET), *part]).outcome == "not_shown"


def test_drives_at_another_height_do_not_count(tmp_path):
    drives = [
        {"files": [f"logs/[{files}].csv"], "antenna_height_m": height_m, "antenna_gain_dbi": 0.0}
        for files, height_m in (("01", 3.0), ("23", 1.5))
    ]
    closing = closed(tmp_path, later(QUIET, QUIET), drives=drives)
    assert closing.outcome == "not_shown"
    assert any("antenna not at the required height (202)" in x for x in closing.sentences)


def _moved(log, days):
    return log.assign(time=pd.to_datetime(log["time"]) + pd.Timedelta(days=days))


def test_a_copy_of_a_later_drive_is_no_second_occasion(tmp_path):
    (once,) = later(QUIET, spread_db=None)
    closing = closed(tmp_path, [once, _moved(once, 2)])
    assert (closing.outcome, causes(closing)) == ("not_shown", {"too few occasions"})


@pytest.mark.parametrize("decimals", [2, 0])
def test_a_copy_of_the_complaints_drives_is_no_later_excess(tmp_path, decimals):
    logs = complaint(spread_db=None)
    before = [log.round({"ss_rsrp_dbm": decimals}) for log in logs]
    closing = closed(tmp_path, [_moved(log, 40) for log in logs], before)
    assert (closing.outcome, causes(closing)) == ("not_shown", {"not driven"})


@pytest.mark.parametrize("level", [{}, {"agreed_dbuv_m": 50}])
def test_a_coordination_since_is_neither_cure_nor_excess(tmp_path, level):
    listed = station(coordination="coordinated", valid_from="2026-06-01", **level)
    closing = closed(tmp_path, later(LOUD, LOUD), stations=[listed])
    assert (closing.outcome, causes(closing)) == ("not_shown", {"coordinated"})


def test_band_power_is_closed_by_band_power(tmp_path):
    logs = [
        as_quantity(log, "field_dbuv_m", log["ss_rsrp_dbm"] + 170.48, bandwidth_mhz=5).drop(
            columns=["pci", "mcc"], errors="ignore"
        )
        for log in [*complaint(), *later(QUIET, QUIET)]
    ]
    equipment = {"antenna_gain_dbi": None, "source": "SE", "noise_floor_dbuv_m": 10}
    assert closed(tmp_path, logs[2:], logs[:2], equipment=equipment).outcome == "cured"


def test_what_was_accused_is_what_the_earlier_readings_alone_support(tmp_path):
    before = live_days(every(7, 1000, 2500), field=32.5, spread_db=None)
    alone = analyzer.analyze(case_with(tmp_path / "alone", [], before)).findings
    after = later(LOUD, LOUD, along_m=every(3, 500, 4000), inside_m=60, mcc=242)
    findings = analyzer.analyze(case_with(tmp_path / "all", after, before))
    closing = close_case(findings.case, findings)
    accused = [(x.finding.start_m, x.finding.margin_db) for x in closing.cells[0].having("accused")]
    supported = alone[alone["supports_complaint"]]
    assert 0 < len(supported) < len(alone)
    assert accused == list(zip(supported["start_m"], supported["margin_db"], strict=True))
    assert closing.outcome == "not_shown"  # the cell now decodes as domestic


@pytest.mark.parametrize(
    ("reply", "cure"),
    [
        (None, "Add a [reply] table"),
        ({"received": REPLY["received"]}, "add it under [reply]: changed ="),
        (REPLY | {"changed": datetime.date(2026, 5, 6)}, "must be later than the drives"),
        ({"changed": REPLY["changed"]}, "reply.received is missing. Give the day"),
        (REPLY | {"changed": "1 June"}, "reply.changed: 1 June is not a day"),
        (REPLY | {"changed": 20260601}, "reply.changed: 20260601 is not a day"),
        (REPLY | {"changed": datetime.date(9999, 12, 31)}, "Check the year"),
        (REPLY | {"measures": "x"}, "Did you mean measure?"),
    ],
)
def test_a_close_that_cannot_be_made_is_refused_with_its_cure(tmp_path, cli, reply, cure):
    run = cli("close", case_with(tmp_path, [], reply=reply), "--out", tmp_path / "out")
    assert (run.status, run.out) == (2, "")
    assert "case.toml" in run.err
    assert cure in run.err
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize(("day", "named"), [(DAY_3, False), ("2026-06-20T08:00:00Z", True)])
def test_an_excess_beyond_the_corridor_is_a_blind_spot_of_its_own_period(tmp_path, day, named):
    deep = live_days(inside_m=3000, field=LOUD, days=[day], seed=9, mcc=240)
    closing = closed(tmp_path, [*deep, *later(QUIET, QUIET)])
    assert any("Outside the corridor" in text for text in closing.remarks) == named
