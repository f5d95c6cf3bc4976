"""What the desk's analysis publishes, and that what it keeps between jobs changes no result."""

import json
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from analyzer.case.case import load_case
from analyzer.case.drive_files import drive_files
from analyzer.chain import analyze, measure
from analyzer.errors import InputError
from analyzer.logs import reader
from analyzer.logs.options import LogOptions
from analyzer.memo import remembering
from analyzer.resources import SAMPLE_CASE
from analyzer.web.models import Case, Job
from analyzer.web.storage.log_cache import LogCache
from analyzer.web.storage.results import latest_results, logs_folder
from analyzer.web.storage.snapshot import opened, take_snapshot
from analyzer.web.work import analysis, jobs, worker
from analyzer.web.work.summary import about_drive
from tests import cases
from tests.web.desk import EQUIPMENT, log_file

pytestmark = pytest.mark.usefixtures("answers_only")


def fresh(case, **options):
    """As on the command line: outside any job, nothing is taken from the cache."""
    with opened(take_snapshot(case.id)) as loaded:
        return analyze(loaded.path, **options)


def test_the_robustness_follows_the_answer_and_is_that_of_the_report(desk):
    case = desk.supported_case()
    assert desk.summary(case)["robustness"] is True
    published = latest_results(case.id).table("robustness")
    assert len(published)
    pd.testing.assert_frame_equal(published, fresh(case, robustness=True).robustness)


def test_an_answer_whose_map_cannot_be_written_is_taken_back(desk, monkeypatch):
    case, seen = desk.new_case(), []

    def fail(*_):
        seen.append(latest_results(case.id).version)
        raise InputError("no map")

    before = latest_results(case.id).version
    monkeypatch.setattr(analysis, "write_map", fail)
    jobs.case_changed(case.id)
    desk.work(may_fail=True)
    assert (seen, latest_results(case.id).version) == ([before + 1], before)


@pytest.fixture
def parsed(monkeypatch):
    """The name of each file as it is parsed."""
    names, real = [], reader._parse

    def counted(text, *arguments):
        names.append(text.name.rpartition("/")[2])
        return real(text, *arguments)

    monkeypatch.setattr(reader, "_parse", counted)
    return names


def cached(desk, stage="*"):
    return sorted(desk.data.cache.glob(f"*/logs/*/{stage}.arrow"))


def test_a_log_is_parsed_once_for_all_the_jobs_of_its_case(desk, parsed):
    case = desk.supported_case()
    desk.upload(case, log_file("day3.csv", cases.drive(cases.DAY_3)))
    desk.file(case)
    assert parsed == ["day1.csv", "day2.csv", "day3.csv"]


def test_a_log_is_parsed_again_for_a_key_of_reading_and_for_no_other(desk, parsed):
    case = desk.supported_case()
    for key, names in (("cable_loss_db", []), ("clock_offset_s", ["day1.csv"])):
        parsed.clear()
        drive = case.drives.first()
        drive.settings[key] = 2.0
        jobs.read_again(drive)
        desk.work()
        assert parsed == names


def test_the_name_of_a_log_or_a_track_does_not_stand_for_its_bytes(desk, tmp_path):
    log, track = tmp_path / "log.csv", tmp_path / "track.csv"
    for field, inside_m in ((45, 50), (50, 50), (50, 150)):
        drive = cases.drive(cases.DAY_1, field=field, inside_m=inside_m)
        drive.drop(columns=["lat", "lon"]).to_csv(log, index=False)
        drive[["time", "lat", "lon"]].to_csv(track, index=False)
        for _ in ("cold", "warm"):
            with remembering(LogCache()):
                readings = reader.read_log(log, LogOptions(), tracks=[track]).readings
            assert list(readings["level"]) == pytest.approx(drive["ss_rsrp_dbm"])
            assert list(readings["lon"]) == pytest.approx(drive["lon"], abs=1e-7)


def test_each_sample_log_comes_back_as_it_was_parsed(desk, parsed):
    case = load_case(SAMPLE_CASE)
    for index, drive in enumerate(case.settings.drives):
        files = drive_files(case, index)
        for path in files.logs:
            with remembering(LogCache()):
                cold, warm = (reader.read_log(path, drive, tracks=files.tracks) for _ in range(2))
            pd.testing.assert_frame_equal(warm.readings, cold.readings, check_exact=True)
            assert replace(warm, readings=None) == replace(cold, readings=None)
            assert parsed.count(path.name) == 1


@pytest.mark.parametrize(
    "harm",
    [
        lambda content: b"",
        lambda content: content[: len(content) // 2],
        lambda content: content[:-99] + bytes([content[-99] ^ 1]) + content[-98:],
    ],
    ids=["emptied", "cut", "one bit"],
)
def test_a_damaged_cache_is_made_again(desk, parsed, harm):
    case = desk.supported_case()
    before = {path: path.read_bytes() for path in cached(desk)}
    for path, content in before.items():
        path.write_bytes(harm(content))
    jobs.case_changed(case.id)
    desk.work()
    assert parsed == ["day1.csv", "day2.csv"] * 2
    assert {path: path.read_bytes() for path in cached(desk)} == before


def test_the_cache_cannot_stand_in_for_a_damaged_upload(desk):
    case = desk.supported_case()
    desk.filing_page(case)
    case.drives.first().uploads.get().file.path.write_text("damaged")
    desk.ask_to_file(case)
    desk.work(may_fail=True)
    assert "missing or damaged" in jobs.failure(case.id, Job.Kind.FILE)
    assert not case.filings.exists()


def test_a_cache_that_cannot_be_written_stops_nothing(desk):
    logs_folder().parent.mkdir()
    logs_folder().write_text("in the way")
    assert desk.summary(desk.supported_case())["complaint_supported"]


def test_what_no_open_case_uses_is_dropped(desk):
    case = desk.supported_case()
    assert len(cached(desk, "parsed")) == 2
    case.drives.first().delete()
    jobs.case_changed(case.id)
    desk.work()
    assert len(cached(desk, "parsed")) == 1
    Case.objects.update(closed=True)
    worker.resume()
    assert not cached(desk)


def test_a_strangers_log_never_touches_the_cache(desk, monkeypatch):
    cases.drive(cases.DAY_1).to_csv(log := desk.folder / "theirs.csv", index=False)

    def read(job, progress):
        reader.read_log(log, LogOptions())
        jobs.settle(job)

    case = desk.new_case()
    for kind, files in (("check", 0), ("examine", 0), ("reply", 0), ("close", 1)):
        monkeypatch.setitem(worker._WORK, kind, read)
        jobs.enqueue(kind, case.id)
        desk.work()
        assert len(cached(desk)) == files


def _logs():
    """Of one road and the next, with a stop, a copy, a second cell and a log that skips scans."""
    along_m = np.concatenate([cases.every(4, 1000, 1200), [1202] * 40, cases.every(4, 1204, 1400)])
    two_cells = cases.one_receiver(cases.live_days(seed=1), cases.live_days(seed=2, pci=100))
    (stop,) = cases.live_days(along_m, days=[cases.DAY_3], spread_db=None)
    (thin,) = cases.live_days(cases.every(2), 300, 30, days=[cases.DAY_3], spread_db=None)
    thin = thin[thin["ss_rsrp_dbm"] > thin["ss_rsrp_dbm"].quantile(0.3)]
    copy = two_cells[0].assign(time=two_cells[0]["time"].str.replace("05-04", "05-20"))
    return [*two_cells, stop, thin.assign(frequency_mhz=3600.04), copy]


_CHANGES = st.one_of(
    st.tuples(st.just("add"), st.integers(0, 4), st.none()),
    st.tuples(st.just("exclude"), st.integers(0, 4), st.sampled_from(["", "A loose cable"])),
    st.tuples(st.just("drive"), st.integers(0, 4), st.sampled_from([
        {"cable_loss_db": 3.0}, {"noise_floor_dbm": -140.0}, {"antenna_height_m": 1.5},
        {"clock_offset_s": 40_000.0},
    ])),
    st.tuples(st.just("method"), st.none(), st.sampled_from([
        {"corridor_m": 100.0}, {"masking_db": 3.0}, {"max_accuracy_m": 1.0}, {},
    ])),
    st.tuples(st.just("stations"), st.none(), st.sampled_from([-2000, 2000])),
    st.tuples(st.just("border"), st.none(), st.sampled_from([0, 30, 100])),
)  # fmt: skip


@given(st.permutations(range(5)), st.lists(_CHANGES, min_size=3, max_size=4))
@settings(max_examples=3, deadline=None, suppress_health_check=list(HealthCheck), derandomize=True)
def test_after_any_changes_the_findings_are_those_of_a_fresh_analysis(
    desk, tmp_path, order, changes
):
    logs, present = _logs(), list(order[:3])
    drives = [{"files": [f"logs/{n}.csv"], **EQUIPMENT} for n in range(5)]
    keys = {}
    for what, number, value in [("add", order[3], None), *changes]:
        if what == "add":
            present = [number, *(x for x in present if x != number)]
        elif what == "exclude":
            drives[number] = {k: v for k, v in (drives[number] | {what: value}).items() if v != ""}
        elif what == "drive":
            drives[number] |= value
        elif what == "stations":
            keys[what] = [cases.station(inside_m=value)]
        elif what == "border":
            keys["corners"] = [(0, value), (20_000, value)]
        else:
            keys[what] = value
        own = [drives[n] for n in present]
        case = load_case(cases.write_case(tmp_path / "case", logs, drives=own, **keys))
        with remembering(LogCache()):
            kept = measure(case)
        assert_identical(kept, measure(case))


def assert_identical(one, other):
    for name, value in vars(one).items():
        if isinstance(value, pd.DataFrame):
            pd.testing.assert_frame_equal(value, getattr(other, name), check_exact=True, obj=name)
        elif name == "roads":
            pd.testing.assert_frame_equal(value.vertices, other.roads.vertices, check_exact=True)
        else:
            assert value == getattr(other, name)


def test_the_desk_publishes_from_a_warm_cache_what_the_command_line_finds(desk):
    case = desk.new_case()
    for number, log in enumerate(_logs()):
        desk.send(case, log_file(f"{number}.csv", log))
    desk.work()
    published, found = latest_results(case.id), fresh(case)
    assert published.summary["set_aside"] == [list(x) for x in found.set_aside.items()]
    for index, drive in enumerate(case.drives.all()):
        about = json.loads(json.dumps(about_drive(found, [index])))
        assert published.summary["drives"][str(drive.id)] == about
    for name in ("medians", "findings"):
        table = published.table(name).drop(columns=["finding"] * (name == "findings"))
        expected = getattr(found, name).reset_index(drop=True)
        pd.testing.assert_frame_equal(table, expected, check_exact=True, check_dtype=False)
