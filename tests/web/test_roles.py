"""Every route, for every role and for a token."""

import re

import pytest
from django.apps import apps
from django.db import connection
from django.utils import timezone

from analyzer.web.models import Drive, User
from analyzer.web.serving.urls import urlpatterns
from tests import cases
from tests.reply.world import sector
from tests.signing.keys import make_key
from tests.web.desk import ADDRESSES, log_file
from tests.web.exchange import SWEDEN, evidence, take_in
from tests.web.rights import cases as case_rights
from tests.web.rights import desk as desk_rights
from tests.web.rights import drives, filing, maps
from tests.web.running import named
from tests.web.sending import bearing, begin, sha256, token_for

GROUPS = (case_rights, desk_rights, drives, filing, maps)
OPEN = desk_rights.OPEN
FIELD = {name for group in GROUPS for name in group.FIELD}
"""Written out, so that a new route is for administrators until its list says otherwise."""
TOKEN = drives.TOKEN
METHODS = ("get", "post", "head", "put", "patch", "delete")
NAMES = {"filing-file": "report.pdf", "incoming-file": "evidence.zip", "letter-file": "request.pdf"}
IDS = {"decide": {"incoming_id": 2}, "reminder": {"entry_id": 2}}
IDS |= {name: values for group in GROUPS for name, values in group.VALUES.items()}


def path_of(pattern, version=1, **more):
    """Ids are 1, but for the third drive and its file, which wait for an answer."""
    values = {"name": NAMES.get(pattern.name), "token": "x", "version": version, "segment": 0}
    values |= {"drive_id": 3, "upload_id": 3, "number": 0} | more | IDS.get(pattern.name, {})
    return "/" + re.sub(r"<\w+:(\w+)>", lambda m: str(values.get(m[1], 1)), str(pattern.pattern))


def everything_kept():
    tables = [model._meta.db_table for model in apps.get_app_config("web").get_models()]
    with connection.cursor() as cursor:
        return [cursor.execute(f"SELECT * FROM {table}").fetchall() for table in tables]


@pytest.fixture
def full_desk(desk, checks_here, tmp_path):
    """Something stands behind every route."""
    case = desk.supported_case(delta_n=39, n0=319, search_range_km=3)
    zoneless = cases.drive(cases.DAY_3).assign(time=lambda log: log["time"].str.rstrip("Z"))
    desk.upload(case, log_file("zoneless.csv", zoneless))
    desk.do("/register/new/", station="S1", party="SE", status="refused")
    desk.do("/cases/1/report/preview")
    desk.file(case)
    desk.new_case([sector()], title="Sweden's", **SWEDEN)
    take_in(desk, named("evidence.zip", evidence()), case=2)
    desk.do("/cases/2/letters/request/", **ADDRESSES)
    desk.work()
    desk.do("/letters/1/", sent=timezone.now().date())
    take_in(desk, named("stations.csv", desk.get("/letters/1/files/stations.csv")))
    desk.do("/letters/1/attach/", kind="returned", file=named("note.txt", "Agreed."))
    desk.do("/certificates/", party="SE", file=named("a.pem", make_key(tmp_path)[1].read_bytes()))
    return desk, case.version


def test_each_route_opens_for_its_roles_and_no_others(full_desk):
    desk, version = full_desk
    outsiders = {
        "revoked": bearing(desk, token_for(desk.admin)),
        "wrong": bearing(desk, "bfu_" + "a" * 43),
        "administrator's token": bearing(desk, token_for(desk.admin)),
        "field team's token": bearing(desk, token_for(desk.field)),
        "stranger": desk.stranger(),
    }
    desk.do("/tokens/1/revoke")
    before = everything_kept()
    assert {pattern.name for pattern in urlpatterns} > OPEN | FIELD
    for pattern in urlpatterns:
        path = path_of(pattern, version)
        for method in METHODS:
            for who, client in outsiders.items():
                if pattern.name in TOKEN and who in ("stranger", "revoked", "wrong"):
                    assert getattr(client, method)(path).status_code == 401, (who, method, path)
                elif pattern.name not in OPEN | TOKEN:
                    response = getattr(client, method)(path)
                    assert response.status_code == 302, (who, method, path)
                    assert response.url.startswith("/sign-in/")
            if pattern.name not in OPEN | FIELD:
                assert getattr(desk.field, method)(path).status_code == 403, (method, path)
    assert everything_kept() == before

    tokens = [(client, TOKEN) for who, client in outsiders.items() if "token" in who]
    for client, names in [(desk.field, FIELD), (desk.admin, None), *tokens]:
        own = {"transfer_id": begin(client, a=b"log").json()["id"], "sha256": sha256(b"log")}
        for pattern in urlpatterns:
            if pattern.name != "welcome" and (names is None or pattern.name in names):
                response = client.get(path_of(pattern, version, **own))
                only_posts = response.status_code == 405 and response["Allow"] == "POST"
                assert response.status_code == 200 or only_posts, pattern.name
                response.close()


def test_no_form_is_taken_without_its_csrf_token(desk):
    client = desk.stranger(enforce_csrf_checks=True)
    client.force_login(User.objects.get(username="admin"))
    for pattern in urlpatterns:
        assert client.post(path_of(pattern)).status_code == 403, pattern.name
        if pattern.name in TOKEN:
            assert client.patch(path_of(pattern)).json()["error"] == "forbidden"
            assert client.delete(path_of(pattern)).json()["error"] == "forbidden"


def test_a_stranger_learns_nothing_from_an_unknown_address_or_a_wrong_link(desk):
    for path in ("/nothing/", "/welcome/guess/", "/assets/map.js", "/files/", "/desk.sqlite3"):
        assert desk.stranger().get(path).url.startswith("/sign-in/")


def test_a_field_user_cannot_take_a_drive_out_by_changing_it(desk):
    case = desk.new_case()
    drive = desk.upload(case, log_file("a.csv", cases.drive(cases.DAY_1)))
    low = desk.add_equipment(name="Low", antenna_height_m=1.5)
    before = everything_kept()
    for path, form in {
        "/drives/1/withdraw": {},
        "/uploads/1/withdraw": {},
        "/drives/1/equipment/": {"equipment": low.id},
        "/uploads/1/": {"clock_offset_s": 1e9},
        "/drives/1/add/": {"files": named("junk.csv", "junk")},
        "/drives/1/exclude/": {"reason": "none"},
    }.items():
        assert desk.field.post(path, form).status_code == 403, path
    assert everything_kept() == before
    assert drive.state == Drive.State.READY


def test_not_even_an_administrator_removes_what_entered_a_case(desk):
    desk.upload(desk.new_case(), log_file("a.csv", cases.drive(cases.DAY_1)))
    assert desk.admin.post("/drives/1/withdraw").status_code == 403
    assert desk.admin.post("/uploads/1/withdraw").status_code == 403


def test_a_field_user_withdraws_only_their_own_failed_upload(desk):
    desk.upload(desk.new_case(), named("junk.csv", "junk"))
    assert desk.user("other", User.Role.FIELD).post("/drives/1/withdraw").status_code == 403
    desk.do("/drives/1/withdraw", desk.field)
    assert not Drive.objects.exists()


def test_pages_may_load_nothing_from_elsewhere(desk):
    policy = desk.admin.get("/")["Content-Security-Policy"]
    assert "default-src 'self'" in policy
    assert "unsafe" not in policy
