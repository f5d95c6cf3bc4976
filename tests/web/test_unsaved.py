"""In Chromium: typed text is not lost in silence, and terms explain themselves."""

import json
import threading
from wsgiref.simple_server import WSGIRequestHandler

import pytest
from django.core.handlers.wsgi import WSGIHandler
from django.core.servers.basehttp import ThreadedWSGIServer

from analyzer.web.models import Case, Equipment, Job, RegisterEntry
from tests.web.browser import chromium, find_chromium
from tests.web.desk import ADDRESSES
from tests.web.running import PASSWORD

EDIT = "/register/1/"
ENTRY = {"station": "Old", "party": "SE", "status": "refused"}
PUT_BACK = "What you typed here earlier has been put back"


class Quiet(WSGIRequestHandler):
    def log_message(self, *_):
        pass


@pytest.fixture(scope="module")
def browser():
    with pytest.MonkeyPatch.context() as patch, chromium(find_chromium()) as one:
        patch.setenv("DJANGO_ALLOW_ASYNC_UNSAFE", "1")  # playwright runs an event loop
        yield one


@pytest.fixture
def page(browser, desk):
    """The administrator's phone, on the desk of this process. It does no job by itself."""
    server = ThreadedWSGIServer(("127.0.0.1", 0), Quiet)
    server.set_app(WSGIHandler())
    threading.Thread(target=server.serve_forever, args=[0.02], daemon=True).start()
    url, size = f"http://127.0.0.1:{server.server_port}", {"width": 390, "height": 800}
    context = browser.new_context(base_url=url, viewport=size, has_touch=True)
    page, faults = context.new_page(), []
    page.set_default_timeout(60_000)
    page.on("pageerror", faults.append)
    page.asked = []
    page.on("dialog", lambda dialog: (page.asked.append(dialog.type), dialog.accept()))
    desk.do("/register/new/", **ENTRY)
    page.goto("/")
    sign_in(page)
    yield page
    context.close()
    server.shutdown()
    server.server_close()
    assert not faults


def press(page, name, role="button"):
    with page.expect_navigation():
        page.get_by_role(role, name=name, exact=True).click()


def sign_in(page, name="admin"):
    page.get_by_label("User name").fill(name)
    page.get_by_label("Password").fill(PASSWORD)
    press(page, "Sign in")


def stored(page):
    return json.dumps(page.evaluate("[{...sessionStorage}, {...localStorage}]"))


def name_field(page):
    return page.locator("[name=station], [name=name]")


def type_a_name(page, path=EDIT):
    page.goto(path)
    name_field(page).click()
    name_field(page).fill("Blå bil")


def text(page):
    return page.locator("main").inner_text()


def test_leaving_asks_first_and_back_brings_the_text_until_it_is_saved(page):
    type_a_name(page, "/register/new/")
    press(page, "Users", "link")
    assert page.asked == ["beforeunload"]
    page.go_back()
    assert PUT_BACK in text(page)
    assert name_field(page).input_value() == "Blå bil"

    page.locator("[name=party]").select_option("SE")
    page.locator("[name=status]").select_option("requested")
    press(page, "Save")  # which is refused for want of the day of receipt
    press(page, "Users", "link")
    assert len(page.asked) == 2
    page.goto("/register/new/")
    assert name_field(page).input_value() == "Blå bil"
    page.locator("[name=request_received]").fill("2026-05-04")
    press(page, "Save")
    assert "Blå bil is saved" in text(page)
    page.goto("/register/new/")
    assert name_field(page).input_value() == ""
    press(page, "Users", "link")
    assert len(page.asked) == 2


@pytest.mark.parametrize("cookie", ["borderfield_session", "borderfield_csrf"])
def test_the_text_outlasts_an_expired_sign_in_or_form(page, cookie):
    type_a_name(page)
    page.context.clear_cookies(name=cookie)
    press(page, "Save")
    if cookie == "borderfield_session":
        sign_in(page)
    assert RegisterEntry.objects.get().station == "Old"
    press(page, "Go back to it", "link")
    press(page, "Save")
    assert RegisterEntry.objects.get().station == "Blå bil"
    assert not page.asked


def test_the_text_of_a_form_with_files_outlasts_an_expired_sign_in(page):
    type_a_name(page, "/equipment/1/")
    page.context.clear_cookies(name="borderfield_session")
    page.get_by_role("button", name="Save").click()
    page.get_by_text("signed out").wait_for()
    press(page, "Home", "link")
    sign_in(page)
    press(page, "Go back to it", "link")
    press(page, "Save")
    assert Equipment.objects.get().name == "Blå bil"
    assert page.asked == ["beforeunload"]
    assert "bil" not in stored(page)


def test_text_that_is_put_back_does_not_undo_anothers_edit_unasked(page, desk):
    type_a_name(page)
    press(page, "Users", "link")
    desk.do(EDIT, **ENTRY | {"station": "Theirs", "note": "Their note"})
    page.goto(EDIT)
    press(page, "Save")
    assert "it is now “Theirs”" in text(page)
    assert name_field(page).input_value() == "Blå bil"
    press(page, "Save")
    saved = RegisterEntry.objects.get()
    assert (saved.station, saved.note) == ("Blå bil", "Their note")


def test_the_text_outlasts_a_change_to_what_its_page_showed(page, desk, answers_only):
    desk.new_case()
    page.goto("/cases/1/close/write/")
    for name, address in ADDRESSES.items():
        page.locator(f"[name={name}]").fill(address)
    Case.objects.update(version=99)
    press(page, "Write the report")
    assert "someone else has changed this" in text(page)
    press(page, "Go back to it", "link")
    assert page.locator("[name=recipient]").input_value() == "them@example.org"


def test_no_password_is_kept_and_no_draft_is_left_for_the_next_user(page, desk):
    page.goto("/password/")
    page.locator("[type=password]").first.fill("a secret")
    assert "secret" not in stored(page)
    type_a_name(page)
    page.context.clear_cookies(name="borderfield_session")
    press(page, "Save")
    desk.user("other", "administrator")
    sign_in(page, "other")
    page.goto(EDIT)
    assert name_field(page).input_value() == "Old"
    assert "bil" in stored(page)
    press(page, "Sign out")
    assert "bil" not in stored(page)


def test_finished_work_replaces_no_page_that_is_being_filled_in(page, desk, answers_only):
    desk.new_case()
    job = Job.objects.create(kind="analyse", case=Case.objects.get())
    page.goto("/cases/1/setup/")
    page.get_by_label("Title").fill("Half a tit")
    job.delete()
    page.get_by_text("There is a newer result").wait_for()
    assert PUT_BACK not in text(page)
    page.reload()
    press(page, "Discard it")
    assert page.get_by_label("Title").input_value() == "Straight"


def test_a_term_is_explained_at_its_first_use_by_touch_and_by_keyboard(page, desk, answers_only):
    page.goto("/glossary/")
    assert page.locator(".term").count() == 0
    desk.new_case()
    page.goto("/cases/1/agreement/")
    words = [
        x.lower().removeprefix("about “").rstrip("”s")
        for x in page.locator(".term:visible").all_inner_texts()
    ]
    assert len(words) == len(set(words)) > 2

    meaning, term = page.locator("#meaning"), page.locator(".term", has_text="occasion").first
    term.tap()
    assert "One visit to a road" in meaning.inner_text()
    page.wait_for_function("() => document.getElementById('meaning').style.left")
    box = meaning.bounding_box()
    assert 0 <= box["x"] < box["x"] + box["width"] <= 390
    term.tap()
    assert not meaning.is_visible()
    term.press("Enter")
    assert meaning.is_visible()
    page.keyboard.press("Escape")
    assert not meaning.is_visible()
