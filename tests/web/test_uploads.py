import gzip
import hashlib
import re
from pathlib import PurePosixPath, PureWindowsPath

import pytest
from django.test import override_settings
from hypothesis import example, given
from hypothesis import strategies as st

from analyzer.evidence.verify import verify_bundle
from analyzer.web.models import Drive, KeptFile, Upload
from analyzer.web.serving.hosting import Hosting
from analyzer.web.storage.files import safe_name
from analyzer.web.work import jobs, worker
from tests import cases
from tests.cases import DAY_1, DAY_2
from tests.web.desk import content, log_file, pdf_text, terrain_of_elsewhere, words
from tests.web.running import named

pytestmark = pytest.mark.usefixtures("answers_only")


def zoneless(start):
    return cases.drive(start).assign(time=lambda log: log["time"].str.rstrip("Z"))


def gpx_of(log):
    points = "".join(
        f'<trkpt lat="{x.lat}" lon="{x.lon}"><time>{x.time}</time></trkpt>'
        for x in log.itertuples()
    )
    return f'<?xml version="1.0"?><gpx version="1.1"><trk><trkseg>{points}</trkseg></trk></gpx>'


def answer(desk, drive, **fields):
    page = desk.field.get(f"/drives/{drive.id}/")
    response = desk.field.post(
        f"/drives/{drive.id}/", {"question": page.context["question"], **fields}
    )
    desk.work()
    drive.refresh_from_db()
    return response


def test_an_upload_is_kept_byte_for_byte_under_its_hash(desk):
    raw = cases.drive(DAY_1).to_csv(index=False, lineterminator="\r\n").encode("utf-16")
    drive = desk.upload(desk.new_case(), named("Måling 1.csv", raw))
    sha256 = hashlib.sha256(raw).hexdigest()
    assert (desk.data.root / "files" / sha256[:2] / sha256).read_bytes() == raw
    response = desk.field.get("/uploads/1/file")
    assert response["Content-Disposition"].startswith("attachment")
    assert content(response) == raw
    assert drive.state == "ready"


def test_the_same_file_twice_is_noticed(desk):
    case, log = desk.new_case(), cases.drive(DAY_1)
    desk.upload(case, log_file("a.csv", log), log_file("copy.csv", log))
    assert "copy.csv is the same file as a.csv" in desk.read("/drives/1/", desk.field)
    assert desk.send(case, log_file("b.csv", log)).url == "/drives/1/"
    assert "b.csv was already uploaded, as a.csv" in desk.read("/drives/1/", desk.field)
    assert (Drive.objects.count(), Upload.objects.count()) == (1, 1)


def test_two_files_of_one_name_are_both_kept(desk):
    case = desk.new_case()
    desk.upload(
        case,
        *(log_file(x, log) for x, log in zip(["a.csv", "A.csv"], cases.two_days(), strict=True)),
    )
    assert desk.summary(case)["complaint_supported"]


def test_the_page_says_what_was_understood_and_whether_it_counts(desk):
    case = desk.new_case()
    desk.upload(case, log_file("a.csv", cases.drive(DAY_1)))
    page = desk.read("/drives/1/", desk.field)
    assert "101 readings, from 2026-05-04 08:00 UTC to 2026-05-04 08:01 UTC" in page
    assert "NR PCI 200 on 3600 MHz" in page
    assert re.search("First occasion on 40[05] m", page)  # in whole steps of 5 m
    assert "one more occasion" in page
    desk.upload(
        case, named("b.csv.gz", gzip.compress(cases.drive(DAY_2).to_csv(index=False).encode()))
    )
    assert re.search("Second occasion on 40[05] m", desk.read("/drives/2/", desk.field))
    dots = desk.field.get("/cases/1/map").json()["drives"]["2"]
    assert dots["used"][0] == pytest.approx(cases.drive(DAY_2)[["lat", "lon"]].iloc[0].tolist())


def test_a_drive_on_the_wrong_side_is_told_so(desk):
    desk.upload(desk.new_case(), log_file("a.csv", cases.drive(DAY_1, inside_m=-200)))
    assert "on the other side of the border" in desk.read("/drives/1/", desk.field)


def test_an_ambiguous_log_is_asked_about_and_kept(desk):
    case = desk.new_case()
    drive = desk.upload(
        case, log_file("a.csv", zoneless(DAY_1)), log_file("b.csv", zoneless(DAY_2))
    )
    page = desk.read("/drives/1/", desk.field)
    assert "Time zone of the logger's clock" in page
    assert "case.toml" not in page
    assert "not in the findings yet: a.csv" in desk.read("/cases/1/")

    assert answer(desk, drive, timezone="").status_code == 400
    answer(desk, drive, timezone="Nowhere/Land", for_all="on")
    assert drive.state == "question"
    answer(desk, drive, timezone="Europe/Oslo", for_all="on")
    assert drive.state == "ready"
    assert desk.summary(case)["occasions"][0]["start"].startswith("2026-05-04 06:00")


def test_an_answer_for_one_log_is_not_taken_for_another(desk):
    case = desk.new_case()
    drive = desk.upload(
        case, log_file("a.csv", zoneless(DAY_1)), log_file("b.csv", zoneless(DAY_2))
    )
    stale = desk.field.get("/drives/1/").context["question"]
    answer(desk, drive, timezone="UTC")
    assert drive.problem["message"].startswith("b.csv")
    desk.do("/drives/1/", desk.field, question=stale, timezone="UTC")
    assert Upload.objects.get(original_name="b.csv").settings == {}
    answer(desk, drive, timezone="Europe/Oslo")
    starts = [one["start"][:16] for one in desk.summary(case)["occasions"]]
    assert starts == ["2026-05-04 08:00", "2026-05-06 06:00"]


def test_of_two_level_columns_the_user_picks_one(desk):
    log = cases.drive(DAY_1)
    log = cases.as_quantity(
        log, "SS-RSRP", log["ss_rsrp_dbm"], **{"NR RSRP": log["ss_rsrp_dbm"] - 9}
    )
    drive = desk.upload(desk.new_case(), log_file("a.csv", log))
    assert set(drive.problem["choices"]) == {"SS-RSRP", "NR RSRP"}
    assert answer(desk, drive, columns="another").status_code == 400
    answer(desk, drive, columns="NR RSRP")
    assert drive.uploads.get().understood["cells"][0]["max"] == pytest.approx(45 - 170.48 - 9)


def test_what_the_analysis_lacks_is_asked_too(desk):
    power = cases.as_quantity(cases.drive(DAY_1).drop(columns="pci"), "power_dbm", -70.0)
    drive = desk.upload(desk.new_case(), log_file("a.csv", power))
    assert "Bandwidth that was measured, MHz" in desk.read("/drives/1/", desk.field)
    assert answer(desk, drive, bandwidth_mhz=-5).status_code == 400
    answer(desk, drive, bandwidth_mhz=100)
    assert drive.state == "ready"


def test_a_forgotten_track_can_be_added_and_can_serve_two_receivers(desk):
    case, log = desk.new_case(), cases.drive(DAY_1)
    levels = log.drop(columns=["lat", "lon"])
    drive = desk.upload(case, log_file("levels.csv", levels))
    assert "no position" in drive.problem["message"]
    desk.do("/drives/1/add/", desk.field, files=named("car.gpx", gpx_of(log)))
    desk.upload(case, log_file("other.csv", levels.assign(pci=201)), named("car.gpx", gpx_of(log)))
    assert desk.summary(case)["used"] == 2 * len(log)


def test_a_log_sent_again_with_its_track_gets_that_track(desk):
    case, log = desk.new_case(), cases.drive(DAY_1)
    levels = log.drop(columns=["lat", "lon"])
    desk.upload(case, log_file("levels.csv", levels))
    drive = desk.upload(case, log_file("levels.csv", levels), named("car.gpx", gpx_of(log)))
    assert (drive.id, drive.state) == (1, "ready")
    desk.upload(case, log_file("levels.csv", levels), named("other.gpx", gpx_of(log[:50])))
    assert "other.gpx was not added" in desk.read("/drives/1/", desk.field)


@pytest.mark.parametrize("may_be_a_log", [False, True])
def test_a_table_of_positions_is_a_track_or_can_be_named_as_one(desk, may_be_a_log):
    case, log = desk.new_case(), cases.drive(DAY_1)
    track = log[["time", "lat", "lon"]].assign(**{"styrke" if may_be_a_log else "hdop": 1.5})
    levels = log_file("levels.csv", log.drop(columns=["lat", "lon"]))
    assert (desk.upload(case, log_file("gps.csv", track), levels).state != "ready") == may_be_a_log
    if may_be_a_log:
        desk.do("/uploads/1/", desk.field, is_track="on")
        desk.work()
    assert desk.summary(case)["used"] == len(log)


def test_an_unreadable_upload_harms_no_case_and_shows_no_path(desk):
    case = desk.supported_case()
    for raw in (b"junk", bytes(range(256)) * 9, b"PK\x03\x04 cut", b"<gpx></gpx>"):
        drive = desk.upload(case, named("bad.csv", raw))
        assert drive.state in ("unreadable", "question")
        assert "fault of its own" not in drive.problem["message"]
        assert str(desk.folder) not in desk.read(f"/drives/{drive.id}/", desk.field)
        assert desk.summary(case)["complaint_supported"]


def test_a_drive_that_the_desk_failed_on_is_read_when_it_is_sent_again(desk):
    case, log = desk.new_case(), cases.drive(DAY_1)
    desk.send(case, log_file("a.csv", log))
    Upload.objects.get().file.path.unlink()
    desk.work()
    assert "Upload the same file again" in desk.read("/drives/1/", desk.field)
    assert desk.upload(case, log_file("a.csv", log)).state == "ready"


def test_a_prediction_that_fails_takes_neither_the_verdict_nor_the_filing(desk):
    case = desk.supported_case([cases.station()], terrain=terrain_of_elsewhere())
    page = desk.read("/drives/2/", desk.field)
    assert re.search("Second occasion on 40[05] m", page)
    findings = desk.read("/cases/1/")
    assert "Supports the complaint" in findings
    assert re.search("The prediction cannot be made.* Upload the tiles under Set-up", findings)
    assert "The report will have no prediction" in desk.read("/cases/1/report/")
    filing = desk.file(case)
    assert "The prediction is missing" in pdf_text(desk.filed(filing, "report.pdf"))
    assert "The prediction is missing" in desk.read(f"/filings/{filing.id}/")
    assert verify_bundle(filing.bundle.path).report_confirmed


def test_band_power_of_a_named_station_is_taken_though_the_prediction_fails(desk):
    log = cases.as_quantity(cases.drive(DAY_1).drop(columns="pci"), "power_dbm", -70.0)
    case = desk.new_case([cases.station()], terrain=terrain_of_elsewhere())
    desk.send(case, log_file("a.csv", log))
    desk.do("/uploads/1/", source="S1", bandwidth_mhz=100)
    desk.work()
    assert Drive.objects.get().state == "ready"


def test_a_drive_that_changes_while_it_is_read_is_read_again(desk, monkeypatch):
    from analyzer.web.work import reading

    desk.send(desk.new_case(), log_file("a.csv", cases.drive(DAY_1)))
    real = reading.measure

    def meanwhile(*arguments, **options):
        desk.do("/drives/1/add/", desk.field, files=named("bad.csv", "junk"))
        return real(*arguments, **options)

    with monkeypatch.context() as patch:
        patch.setattr(reading, "measure", meanwhile)
        worker.run_next(jobs.LANES[0])
    assert Drive.objects.get().state == "reading"
    desk.work()
    assert Drive.objects.get().problem["message"].startswith("bad.csv")


def test_the_size_limit_is_stated_and_kept(desk):
    case, kept = desk.new_case(), KeptFile.objects.count()
    with override_settings(HOSTING=Hosting(max_upload_mb=1)):
        assert "may hold 1 MB" in desk.read("/cases/1/drives/", desk.field)
        response = desk.send(case, named("big.csv", b"x" * 1_300_000))
    assert response.status_code == 413
    assert "may hold 1 MB" in words(response)
    assert KeptFile.objects.count() == kept


def test_an_empty_file_and_a_closed_case_are_refused_with_the_cause(desk):
    case = desk.new_case()
    desk.upload(case, named("junk.csv", "junk"))
    assert "nil.csv is empty" in words(desk.send(case, named("nil.csv", b"")))
    desk.do(
        "/cases/1/setup/",
        title="x",
        direction="no-se-3600-2018 NO",
        regime="unsynchronised",
        closed="on",
    )
    assert "closed" in words(desk.send(case, log_file("a.csv", cases.drive(DAY_1))))
    assert "closed" in words(desk.field.post("/drives/1/add/", {"files": named("b.csv", "b")}))
    assert (Drive.objects.count(), Upload.objects.count()) == (1, 1)


@pytest.mark.parametrize(
    "name", ["../../up.csv", "..\\..\\up.csv", "*.csv", "case.toml", "å" * 250]
)
def test_no_uploaded_name_reaches_out_of_its_drive(desk, name):
    case = desk.new_case()
    drive = desk.upload(case, log_file(name, cases.drive(DAY_1)))
    assert PurePosixPath(drive.uploads.get().name).parent == PurePosixPath("drives/1")
    assert desk.summary(case)["used"] == 101
    assert not list(desk.folder.rglob("up.csv"))


@given(st.text())
@example("C:\\x\\..")
@example("nul.txt")
@example("https://example.org/a.csv")
def test_a_safe_name_is_one_plain_file_everywhere(name):
    safe = safe_name(name)
    assert PureWindowsPath(safe).parts == PurePosixPath(safe).parts == (safe,)
    assert safe.isprintable()
    assert not set(safe) & set('*?[]<>:"|')
    assert safe[0] not in ".-+= "
    assert safe.split(".")[0].upper() not in ("NUL", "CON", "COM1")
    assert len(safe.encode()) < 130


def test_a_drive_keeps_the_equipment_that_it_had(desk):
    case = desk.supported_case()
    desk.do("/equipment/1/", name="Car 1", antenna_height_m=3, antenna_gain_dbi=20)
    desk.do("/cases/1/analyse")
    desk.work()
    assert "13.0 dB over 32" in desk.summary(case)["headline"][2]
    desk.do("/drives/1/equipment/", equipment=1)
    desk.work()
    assert not desk.summary(case)["complaint_supported"]


@pytest.mark.parametrize("figure", [{"antenna_gain_dbi": 10}, {"antenna_factor_db_m": 31.34}])
def test_corrected_equipment_replaces_a_gain_that_was_answered(desk, figure):
    desk.equipment = desk.add_equipment(name="No gain", antenna_gain_dbi="")
    case = desk.new_case()
    logs = (log_file(f"{day}.csv", log) for day, log in enumerate(cases.two_days()))
    answer(desk, desk.upload(case, *logs), antenna_gain_dbi=0)
    assert "13.0 dB over 32" in desk.summary(case)["headline"][2]
    corrected = desk.add_equipment(**{"name": "Corrected", "antenna_gain_dbi": ""} | figure)
    desk.do("/drives/1/equipment/", equipment=corrected.id)
    desk.work()
    assert " 3.0 dB over 32" in desk.summary(case)["headline"][2]


def test_a_calibration_table_is_checked_and_applied(desk):
    form = {"name": "Sheet", "antenna_height_m": 3}
    page = words(
        desk.admin.post(
            "/equipment/new/", form | {"table_antenna_gain_dbi": named("g.csv", "a,b\n1,2\n")}
        )
    )
    assert "g.csv" in page
    assert str(desk.folder) not in page
    sheet = named("g.csv", "frequency_mhz,antenna_gain_dbi\n3400,2\n3800,4\n")
    desk.equipment = desk.add_equipment(**form, antenna_gain_dbi="", table_antenna_gain_dbi=sheet)
    assert "10.0 dB over 32" in desk.summary(desk.supported_case())["headline"][2]


@pytest.mark.parametrize(
    "fields",
    [
        {"antenna_gain_dbi": "../../secret.key"},
        {"antenna_factor_db_m": 40},
        {"antenna_height_m": "nan"},
        {"antenna_height_m": ""},
        {"cable_loss_db": -2},
        {"name": "Car 1"},
    ],
)
def test_equipment_that_the_case_file_would_refuse_is_refused(desk, fields):
    form = {"name": "Other", "antenna_height_m": 3, "antenna_gain_dbi": 0} | fields
    assert desk.admin.post("/equipment/new/", form).status_code == 400
