"""Tokens and the upload interface, in the test's own process."""

import errno
import itertools
from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta
from threading import Barrier

import pytest
from django.db import connection
from django.utils import timezone
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from analyzer.web.models import AuditEntry, Case, Drive, Equipment, KeptFile, Transfer, Upload, User
from analyzer.web.storage import transfers
from tests import cases
from tests.web.sending import bearing, begin, deliver, piece, send_all, sha256, token_for

pytestmark = pytest.mark.usefixtures("answers_only")

LOG = b"0123456789"
GPX = b'<gpx><trk><trkseg><trkpt lat="59" lon="11"><time>2026-05-04T08:00:00Z</time></trkpt>'
GPX += b"</trkseg></trk></gpx>"


@pytest.fixture
def car(desk):
    Case.objects.create(title="Never analysed")
    return bearing(desk, token_for(desk.field))


def refused(response):
    return response.status_code, response.json()["error"]


def audited():
    return [f"{x.who} {x.action}: {x.detail}" for x in AuditEntry.objects.order_by("id")]


def test_a_token_is_shown_once_and_stored_only_as_its_hash(desk):
    token = token_for(desk.field, "Blue van")
    Case.objects.create(title="Any")
    assert "Never" in desk.read("/tokens/", desk.field)
    deliver(bearing(desk, token), a=LOG)
    page = desk.read("/tokens/", desk.field)
    assert "Blue van" in page
    assert token not in page
    assert "Never" not in page
    stored = b"".join(path.read_bytes() for path in desk.data.root.rglob("*") if path.is_file())
    assert sha256(token.encode()).encode() in stored
    assert token.encode() not in stored
    made, used = audited()[-2:]
    assert made == "field made an upload token: token 1, “Blue van”, of field"
    assert used.startswith("field uploaded") and used.endswith("(by token 1, “Blue van”)")


def test_loading_the_page_again_makes_no_second_token(desk):
    form = {"label": "Car", "csrfmiddlewaretoken": "as the page had it"}
    assert b"bfu_" in desk.field.post("/tokens/", form).content
    assert b"bfu_" not in desk.field.post("/tokens/", form, follow=True).content
    assert User.objects.get(username="field").tokens.count() == 1


def test_an_unfinished_upload_is_on_its_users_home_page(desk, car):
    begin(car, a=LOG)
    assert "Finish the upload of “a" in desk.read("/", desk.field)
    assert "Finish the upload" not in desk.read("/")


def test_a_token_is_revoked_by_its_user_or_an_administrator_and_by_no_other(desk, car):
    other, second = desk.user("other", User.Role.FIELD), bearing(desk, token_for(desk.field))
    assert "Car" not in desk.read("/tokens/", other).replace("such as Car 1", "")
    assert other.post("/tokens/1/revoke").status_code == 404
    (file,) = begin(car, a=LOG).json()["files"]
    desk.do("/tokens/1/revoke", desk.field)
    assert refused(piece(car, file, 0, LOG)) == (401, "unauthorised")
    assert piece(second, file, 0, LOG).status_code == 204
    assert b"/tokens/2/revoke" in desk.admin.get("/tokens/").content
    desk.do("/tokens/2/revoke")
    assert begin(second, a=LOG).status_code == 401
    assert audited()[-1] == "admin revoked an upload token: token 2, “Car”, of field"


def test_the_tokens_of_a_user_who_may_not_sign_in_stop_working_for_good(desk, car):
    User.objects.filter(username="field").update(is_active=False)
    assert begin(car, a=LOG).status_code == 401
    desk.do("/users/2/", role="field")
    desk.do("/users/2/", role="field", is_active="on")
    assert begin(car, a=LOG).status_code == 401


def test_a_wrong_token_is_not_saved_by_a_session(desk, car):
    wrong = bearing(desk, "wrong")
    wrong.cookies = desk.admin.cookies
    assert begin(wrong, a=LOG).status_code == 401


def test_an_administrators_token_cannot_take_a_drive_out_of_its_case(desk):
    desk.new_case()
    car = bearing(desk, token_for(desk.admin))
    log = cases.drive(cases.DAY_1).to_csv(index=False).encode()
    upload = deliver(car, a=log)
    late = send_all(car, {"drive": 1}, b=b"junk")
    desk.work()
    drive = {"id": 1, "url": "/drives/1/", "state": "ready", "problem": "", "assumed": []}
    assert car.get(upload["url"]).json()["drive"] == drive
    assert refused(car.post(late["url"])) == (403, "forbidden")
    assert refused(begin(car, {"drive": 1}, c=b"more junk")) == (403, "forbidden")
    assert deliver(desk.admin, {"drive": 1}, b=b"junk")["drive"]["state"] == "reading"


def test_a_file_arrives_whole_however_its_pieces_are_cut_lost_or_repeated(car):
    numbers = itertools.count()

    @settings(max_examples=10, suppress_health_check=list(HealthCheck), deadline=None)
    @given(st.binary(min_size=1), st.lists(st.tuples(st.integers(-3, 3), st.integers(1, 9))))
    def check(content, tries):
        content, at = b"%d:%s" % (next(numbers), content), 0
        (file,) = begin(car, a=content).json()["files"]
        for slip, size in tries[:6]:
            start = max(0, at + slip)
            part = content[start : start + size]
            assert piece(car, file, start, part).status_code == (204 if start == at else 409)
            at += len(part) * (start == at)
            assert car.head(file["url"])["Upload-Offset"] == str(at)
        assert begin(car, a=content).json()["files"][0]["offset"] == at
        deliver(car, a=content)
        assert Upload.objects.latest("id").file.path.read_bytes() == content

    check()


def test_a_request_that_is_repeated_makes_no_second_drive(desk, car):
    first = begin(car, a=LOG, b=GPX)
    again = begin(car, {"name": "Monday"}, b=GPX, a=LOG)
    assert (first.status_code, again.status_code) == (201, 200)
    assert first["Location"] == again["Location"]
    upload = send_all(car, {"name": "Monday"}, a=LOG, b=GPX)
    assert car.post(upload["url"]).json() == car.post(upload["url"]).json()
    assert not any(desk.data.transfers.iterdir())

    anew = begin(car, a=LOG, b=GPX).json()
    assert [file["offset"] for file in anew["files"]] == [len(LOG), len(GPX)]
    assert "already uploaded" in car.post(anew["url"]).json()["notices"][0]
    assert deliver(car, b=GPX)["drive"]["id"] == 1
    assert [(x.name, x.uploads.count()) for x in Drive.objects.all()] == [("Monday", 2)]
    assert Upload.objects.get(is_track=False).file.path.read_bytes() == LOG


def test_a_kept_copy_that_is_damaged_is_asked_for_again(car):
    deliver(car, a=LOG)
    KeptFile.objects.get().path.write_bytes(LOG[::-1])
    deliver(car, a=LOG)
    assert KeptFile.objects.get().path.read_bytes() == LOG


def test_requests_at_the_same_time_make_one_drive(desk, car):
    tokens = [token_for(desk.field), token_for(desk.admin)] * 2
    together = Barrier(len(tokens), timeout=60)

    def drive(token):
        client = bearing(desk, token)
        together.wait()
        upload = begin(client, a=LOG).json()
        together.wait()
        status = piece(client, upload["files"][0], 0, LOG).status_code
        together.wait()
        made = client.post(upload["url"]).json()["drive"]["id"]
        connection.close()
        return status, made

    with ThreadPoolExecutor(len(tokens)) as pool:
        assert sorted(pool.map(drive, tokens)) == [(204, 1), (204, 1), (409, 1), (409, 1)]
    assert Upload.objects.count() == 1


def test_only_what_is_whole_and_has_its_checksum_is_kept(car):
    upload = begin(car, a=LOG, b=GPX).json()
    log, track = upload["files"]
    piece(car, track, 0, GPX)
    assert refused(piece(car, log, 0, LOG + b"!")) == (413, "too_large")
    assert refused(piece(car, log, "-1", LOG)) == (400, "invalid")
    assert refused(car.post(upload["url"])) == (409, "incomplete")
    piece(car, log, 0, LOG[::-1])
    assert refused(car.post(upload["url"])) == (422, "wrong_checksum")
    assert not KeptFile.objects.exists()
    assert [file["offset"] for file in car.get(upload["url"]).json()["files"]] == [0, len(GPX)]
    assert deliver(car, a=LOG, b=GPX)["finished"]


def test_one_user_cannot_touch_the_upload_of_another(desk, car):
    upload = begin(car, a=LOG).json()
    (file,) = upload["files"]
    piece(car, file, 0, LOG[:4])
    for other in (desk.admin, bearing(desk, token_for(desk.admin))):
        for method in (other.get, other.post, other.delete):
            assert refused(method(upload["url"])) == (404, "not_found")
        assert refused(piece(other, file, 4, b"xxxxxx")) == (404, "not_found")
        assert begin(other, a=LOG).json()["files"][0]["offset"] == 0
    desk.do(f"/unfinished/{upload['id']}/discard")
    assert car.head(file["url"])["Upload-Offset"] == "4"


def test_bad_orders_are_refused_with_the_place_and_leave_nothing(desk, car):
    desk.add_equipment(name="Old", retired="on")
    file = {"name": "a.csv", "size": 10, "sha256": sha256(LOG)}
    for to, status, words in [
        ({"case": 2}, 404, "no case 2"),
        ({"case": 10**30}, 400, "case:"),
        ({"case": None}, 400, "Give case"),
        ({"equipment": "Car 2"}, 404, "Choose from: “Car 1”."),
        ({"equipment": "Old"}, 409, "no longer in use. Choose from: “Car 1”."),
        ({"timezone": "Europe/Olso"}, 400, "such as Europe/Oslo"),
        ({"zone": "UTC"}, 400, "zone:"),
        ({"drive": 9}, 404, "no drive 9"),
        ({"drive": 9, "case": 1}, 400, "only drive and files"),
        ({"files": []}, 400, "files:"),
        ({"files": [file] * 501}, 400, "at most 500"),
        ({"files": [file | {"size": 0}]}, 400, "a.csv is empty"),
        ({"files": [file | {"sha256": "../a"}]}, 400, "files.0.sha256:"),
        ({"files": [file, file | {"size": 3}]}, 400, "another size"),
        ({"files": [file | {"size": 250_000_001}] * 2}, 413, "may hold 500 MB"),
    ]:
        response = begin(car, to, a=LOG)
        assert (response.status_code, words in response.json()["message"]) == (status, True), to
    for body in (b"", b"[]", b"\xff", b"[" * 10_000, b'{"name": "\\ud800"}', b" " * 2_000_001):
        assert refused(car.post("/api/uploads", body, "application/json")) == (400, "invalid")
    assert refused(desk.field.post("/api/uploads", {"case": 1})) == (400, "invalid")
    assert refused(car.get("/api/uploads")) == (405, "wrong_method")
    assert refused(car.post("/api/uploads/")) == (404, "not_found")
    assert not Transfer.objects.exists()
    assert not any(desk.data.transfers.iterdir())


def test_a_case_that_closes_or_equipment_that_retires_on_the_way_costs_no_byte(desk, car):
    upload = send_all(car, a=LOG)
    Case.objects.update(closed=True)
    assert refused(car.post(upload["url"])) == (409, "case_closed")
    assert refused(begin(car, b=GPX)) == (409, "case_closed")
    Case.objects.update(closed=False)
    Equipment.objects.update(retired=True)
    assert refused(car.post(upload["url"])) == (409, "equipment_retired")
    desk.add_equipment(name="Car 2")
    assert car.post(begin(car, {"equipment": "car 2"}, a=LOG)["Location"]).json()["finished"]
    assert Drive.objects.get().equipment_name == "Car 2"


def test_a_case_that_closes_while_the_files_are_stored_gets_no_drive(car, monkeypatch):
    upload = send_all(car, a=LOG)
    monkeypatch.setattr(
        "analyzer.web.storage.drives.is_track", lambda *_: not Case.objects.update(closed=True)
    )
    assert refused(car.post(upload["url"])) == (409, "case_closed")


def test_a_piece_that_meets_a_full_disk_is_not_acknowledged(desk, car, monkeypatch):
    def no_room(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    (file,) = begin(car, a=LOG).json()["files"]
    piece(car, file, 0, LOG[:4])
    car.raise_request_exception = False
    with monkeypatch.context() as full:
        full.setattr("os.fsync", no_room)
        assert refused(piece(car, file, 4, b"junk")) == (507, "disk_full")
        usage = transfers.shutil.disk_usage(".")._replace(free=100)
        full.setattr("shutil.disk_usage", lambda _: usage)
        assert refused(begin(car, b=GPX)) == (507, "disk_full")
    assert car.head(file["url"])["Upload-Offset"] == "4"
    assert deliver(car, a=LOG)["finished"]


def test_an_upload_whose_pieces_are_gone_as_after_a_restore_begins_again(desk, car):
    upload = send_all(car, a=LOG)
    transfers.shutil.rmtree(desk.data.transfers / upload["id"])
    assert refused(car.post(upload["url"])) == (409, "incomplete")
    assert piece(car, upload["files"][0], 0, LOG).status_code == 204
    assert car.post(upload["url"]).json()["finished"]


def test_an_upload_expires_a_week_after_its_last_piece(desk, car):
    old, young = send_all(car, a=LOG), send_all(car, b=GPX)
    for upload, hours in ((old, 169), (young, 167)):
        then = timezone.now() - timedelta(hours=hours)
        Transfer.objects.filter(pk=upload["id"]).update(touched=then)
    assert refused(car.post(old["url"])) == (404, "not_found")
    (desk.data.transfers / "left-by-a-kill").mkdir()
    transfers.tidy()
    assert [folder.name for folder in desk.data.transfers.iterdir()] == [young["id"]]
    assert audited()[-1] == "desk discarded an unfinished upload: a.csv, from field, at 100 %"


def test_a_user_has_twenty_unfinished_uploads_at_most_and_can_discard_one(desk, car):
    uploads = [begin(car, a=b"%d" % number).json() for number in range(20)]
    assert refused(begin(car, a=LOG)) == (429, "too_many")
    assert begin(car, a=b"7").status_code == 200
    assert begin(desk.admin, a=LOG).status_code == 201
    assert desk.read("/tokens/", desk.field).count("0 % has arrived") == 20
    desk.do(f"/unfinished/{uploads[0]['id']}/discard", desk.field)
    assert car.delete(uploads[1]["url"]).status_code == 204
    assert begin(car, a=LOG).status_code == begin(car, b=GPX).status_code == 201
