import re
from datetime import timedelta

import pytest
from django.utils import timezone

from analyzer.web.models import AuditEntry, Invitation, SignInAttempt, User
from analyzer.web.storage import accounts
from tests.web.desk import words
from tests.web.running import PASSWORD

NEW = {"password": "another made-up phrase", "again": "another made-up phrase"}


def sign_in(desk, username="field", password=PASSWORD, address="127.0.0.1", path="/sign-in/"):
    form = {"username": username, "password": password}
    return desk.stranger(REMOTE_ADDR=address).post(path, form)


def link_in(response):
    return re.search(r"/welcome/[\w-]+/", words(response))[0]


def test_the_first_administrator_is_made_once_through_the_link(desk):
    assert accounts.first_link() is None
    User.objects.all().delete()
    earlier, link = accounts.first_link(), accounts.first_link()
    assert desk.stranger().post(earlier, {"username": "a", **NEW}).url.startswith("/sign-in/")
    assert desk.stranger().post(link, {"username": "Chief", **NEW}).url == "/"
    assert desk.stranger().post(link, {"username": "b", **NEW}).url.startswith("/sign-in/")
    assert list(User.objects.values_list("username", "role")) == [("chief", "administrator")]


def test_a_new_user_has_no_password_until_they_choose_one(desk):
    form = {"username": "car2", "role": "field", "is_active": "on"}
    link = link_in(desk.admin.post("/users/new/", form))
    assert not User.objects.get(username="car2").has_usable_password()
    assert link.split("/")[2] not in Invitation.objects.get().token_sha256
    desk.do(link, desk.stranger(), **NEW)
    assert sign_in(desk, "Car2", NEW["password"]).url == "/"


def test_an_old_link_is_dead(desk):
    link = link_in(desk.admin.post("/users/2/link"))
    Invitation.objects.update(expires=timezone.now() - timedelta(seconds=1))
    assert desk.stranger().post(link, NEW).url.startswith("/sign-in/")
    assert sign_in(desk).url == "/"


@pytest.mark.parametrize("password", ["short one", "123456789012345", "password1234"])
def test_a_weak_password_is_refused(desk, password):
    link = link_in(desk.admin.post("/users/2/link"))
    assert desk.stranger().post(link, {"password": password, "again": password}).status_code == 400


def test_a_new_password_ends_the_other_sessions(desk):
    desk.do(link_in(desk.admin.post("/users/2/link")), desk.stranger(), **NEW)
    assert desk.field.get("/").url.startswith("/sign-in/")


def test_changing_a_password_takes_the_old_one(desk):
    assert desk.field.post("/password/", {"old": "wrong", **NEW}).status_code == 400
    desk.do("/password/", desk.field, old=PASSWORD, **NEW)
    assert desk.field.get("/").status_code == 200
    assert sign_in(desk).status_code == 400


def test_after_five_wrong_passwords_even_the_right_one_waits(desk):
    assert [sign_in(desk, password="wrong").status_code for _ in range(6)] == [400] * 5 + [429]
    assert sign_in(desk, "FIELD").status_code == 429
    assert sign_in(desk, "admin").status_code == 302
    SignInAttempt.objects.update(time=timezone.now() - timedelta(minutes=15, seconds=1))
    assert sign_in(desk).status_code == 302


def test_guesses_from_one_address_do_not_lock_the_user_out_elsewhere(desk):
    for _ in range(40):
        sign_in(desk, password="wrong", address="127.0.0.2")
    assert sign_in(desk).status_code == 302


def test_guesses_spread_over_names_or_addresses_are_limited_too(desk):
    for number in range(30):
        assert sign_in(desk, f"name{number}", address="127.0.0.2").status_code == 400
        assert sign_in(desk, "admin", "wrong", f"127.0.1.{number}").status_code == 400
    assert sign_in(desk, address="127.0.0.2").status_code == 429
    assert sign_in(desk, "admin").status_code == 429


def test_signing_in_leads_only_to_our_own_pages(desk):
    assert sign_in(desk, path="/sign-in/?next=/password/").url == "/password/"
    for target in ("https://example.org/", "//example.org/", "no-such-route"):
        assert sign_in(desk, path=f"/sign-in/?next={target}").url == "/"


def test_a_user_who_may_not_sign_in_is_out_at_once(desk):
    desk.do("/users/2/", role="field")
    assert desk.field.get("/").url.startswith("/sign-in/")
    assert sign_in(desk).status_code == 400


@pytest.mark.parametrize("form", [{"role": "field", "is_active": "on"}, {"role": "administrator"}])
def test_the_last_administrator_stays(desk, form):
    assert "needs an administrator" in words(desk.admin.post("/users/1/", form))
    desk.do("/users/2/", role="administrator", is_active="on")
    desk.do("/users/1/", **form)


def test_the_audit_log_says_who_did_what(desk):
    case = desk.supported_case()
    desk.do("/drives/1/exclude/", reason="Loose cable")
    sign_in(desk, password="wrong")
    sign_in(desk, "my secret phrase")
    assert list(AuditEntry.objects.order_by("id").values_list("who", "action", "case")) == [
        ("admin", "saved equipment", None),
        ("admin", "created a case", case.id),
        ("field", "uploaded", case.id),
        ("field", "uploaded", case.id),
        ("admin", "excluded a drive", case.id),
        ("field", "failed to sign in", None),
        ("unknown name", "failed to sign in", None),
    ]
    page = desk.read("/audit/?q=admin+loose")
    assert "Loose cable" in page
    assert "Uploaded" not in page
    with pytest.raises(TypeError):
        AuditEntry.objects.first().save()
