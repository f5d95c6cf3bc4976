"""What the home page lists, for whom, and when it goes. Today is 1 June 2026."""

import datetime

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.utils import timezone

from analyzer.web.models import Case, Filing, Incoming, Job, Letter, RegisterEntry, User
from analyzer.web.pages.tasks import digest
from analyzer.web.storage.files import keep
from tests import cases
from tests.web.desk import ADDRESSES, log_file
from tests.web.running import named

pytestmark = pytest.mark.usefixtures("first_of_june", "answers_only")
TODAY = datetime.date(2026, 6, 1)


def tasks(client):
    return list(client.get("/").context["tasks"].paginator.object_list)


def listed(client):
    return [(task.urgency.words, task.title) for task in tasks(client)]


def ago(days):
    return TODAY - datetime.timedelta(days)


def request(station, direction, days_ago, **more):
    own = {"party": "SE" if direction == "received" else "NO", "status": "requested"} | more
    return RegisterEntry.with_practice.create(
        station=station, direction=direction, request_received=ago(days_ago), **own
    )


def bare_case(title="Bare", **settings):
    return Case.objects.create(title=title, settings={"agreement": "no-se-3600-2018"} | settings)


def letter(case, kind, stations=(), **more):
    own = {"headline": [], "files": {}, "stations": [{"station": x} for x in stations]}
    by = User.objects.get(username="admin")
    return Letter.objects.create(case=case, kind=kind, written_by=by, **ADDRESSES, **own, **more)


def came_in(case, kind, days_ago):
    own = {"name": "theirs.zip", "files": {}, "basis": {}, "received": ago(days_ago)}
    by = User.objects.get(username="admin")
    return Incoming.objects.create(case=case, kind=kind, taken_by=by, **own)


def filing(case, revision, reference):
    files = dict.fromkeys(("report", "findings", "table", "bundle", "letter"), keep([b"made up"]))
    numbers = {"year": 2026, "number": 1, "revision": revision, "case_version": revision}
    own = {"complaint_supported": True, "headline": [], "inputs": {}, "filed": timezone.now()}
    own |= {"case": case, "reference": reference, "filed_by": User.objects.get(username="admin")}
    return Filing.objects.create(**files, **numbers, **own, **ADDRESSES)


def test_a_new_desk_says_what_to_do_first(desk):
    assert "Start here: Create a case" in desk.read("/")
    assert "An administrator creates them" in desk.read("/", desk.field)
    case = desk.new_case()
    assert [(x.title, x.url) for x in tasks(desk.field)] == [
        ("Make the first drive", "/cases/1/plan/")
    ]
    desk.upload(case, log_file("a.csv", cases.drive(cases.DAY_1, field=20)))
    assert "Nothing is waiting for you" in desk.read("/", desk.field)


def test_replies_fall_due_after_45_days_and_end_with_silence_after_65(desk):
    for days in (10, 37, 38, 45, 46, 64, 65):
        request(f"T{days}", "received", days)
    request("Ended", "received", 50, valid_until=ago(1))
    request("Refused", "received", 50, status="refused")
    assert [(urgency, title.split()[-2]) for urgency, title in listed(desk.admin)] == [
        ("Overdue", "T64"),
        ("Overdue", "T46"),
        ("Due soon", "T45"),
        ("Due soon", "T38"),
        ("To answer", "T37"),
        ("To answer", "T10"),
    ]
    assert "Reply due by 2026-06-01. With no reply, coordinated from 2026-06-21" in desk.read("/")
    assert not tasks(desk.field)


def test_a_late_reminder_does_not_hide_the_day_on_which_silence_counts(desk):
    request("T", "received", 62, reminder_sent=ago(1))
    assert listed(desk.admin) == [("Due soon", "Reply to the request for T (SE)")]


def test_a_reminder_is_owed_once_their_reply_is_late_and_until_it_is_sent(desk):
    request("C", "sent", 45)
    request("A", "sent", 46)
    request("B", "sent", 46)
    assert listed(desk.admin) == [
        ("Overdue", "Send a reminder of our request for A, B (NO)"),
        ("Awaited", "Record their reply to our request for C (NO)"),
    ]
    RegisterEntry.objects.update(reminder_sent=TODAY)
    assert {urgency for urgency, _ in listed(desk.admin)} == {"Awaited"}


def test_a_request_that_could_not_be_read_has_its_clock_all_the_same(desk):
    came_in(bare_case(), "request", 44)
    assert listed(desk.admin) == [("Due soon", "Get their request “theirs.zip” into the register")]


def test_a_complaint_waits_for_its_reply_and_then_for_that_to_be_sent(desk):
    case = bare_case()
    complaint = came_in(case, "complaint", 3)
    assert [x.url for x in tasks(desk.admin)] == ["/incoming/1/"]
    letter(case, "reply", incoming=complaint)
    second = letter(case, "reply", incoming=complaint)
    assert [x.url for x in tasks(desk.admin)] == ["/letters/2/"]
    Letter.objects.filter(pk=second.pk).update(sent=TODAY)
    assert not tasks(desk.admin)


def test_a_later_request_supersedes_only_one_whose_stations_it_covers(desk):
    case = bare_case()
    letter(case, "request", "A")
    letter(case, "request", "BC")
    letter(case, "request", "AB", sent=TODAY)
    assert [x.url for x in tasks(desk.admin)] == ["/letters/2/"]


def test_only_the_latest_revision_is_to_be_sent(desk):
    case = bare_case()
    filing(case, 1, "NO-2026-0001")
    assert listed(desk.admin) == [("Not sent", "Send NO-2026-0001")]
    filing(case, 2, "NO-2026-0001-R2")
    assert listed(desk.admin) == [("Not sent", "Send NO-2026-0001-R2")]
    assert not tasks(desk.field)
    desk.do("/filings/2/", step="sent", date=TODAY)
    assert listed(desk.admin) == [("Awaited", "Record their reply to NO-2026-0001-R2")]
    desk.do("/filings/2/", step="resolved", date=TODAY)
    assert not tasks(desk.admin)


def test_a_field_user_is_shown_only_the_uploads_that_they_can_settle(desk):
    case, other = desk.new_case(), desk.user("other", User.Role.FIELD)
    zoneless = cases.drive(cases.DAY_1).assign(time=lambda log: log["time"].str.rstrip("Z"))
    desk.upload(case, log_file("a.csv", zoneless), name="Monday")
    desk.upload(case, named("junk.csv", "junk"), name="Junk", client=other)
    assert listed(desk.field) == [("Not counted", "Answer the question on “Monday”")]
    assert listed(other) == [("Not counted", "Mend or withdraw “Junk”, which cannot be used")]
    assert [x.url for x in tasks(desk.admin)] == ["/drives/1/", "/drives/2/"]
    desk.do("/drives/2/withdraw", other)
    assert not tasks(other)
    Case.objects.update(closed=True)
    assert not tasks(desk.admin)


def test_an_exceedance_seen_once_asks_for_a_drive_until_it_is_confirmed(desk):
    case = desk.new_case([cases.station()])
    desk.upload(case, log_file("a.csv", cases.drive(cases.DAY_1)))
    assert listed(desk.field) == [("To drive", "Drive again to confirm an exceedance")]
    desk.upload(case, log_file("b.csv", cases.drive(cases.DAY_2)))
    assert not tasks(desk.field)
    assert listed(desk.admin) == [("To write", "File the complaint")]


@pytest.mark.parametrize(("stations", "is_listed"), [([cases.station()], True), ([], False)])
def test_a_doubt_is_listed_only_if_a_drive_would_make_the_finding_firm(desk, stations, is_listed):
    """The latest occasion is within the limit. With no list, the origin is in doubt as well."""
    case = desk.new_case(stations)
    logs = [*cases.two_days(), cases.drive(cases.DAY_3, field=28)]
    desk.upload(case, *(log_file(f"{n}.csv", log) for n, log in enumerate(logs)))
    assert "not firm" in desk.summary(case)["headline"][0]
    assert listed(desk.field) == [("To drive", "Drive again to lift a doubt")] * is_listed
    assert ("needs another occasion" in desk.read("/", desk.field)) == is_listed


def test_failed_work_is_listed_until_it_is_tried_again(desk):
    case = desk.new_case()
    Job.objects.create(kind="analyse", case=case, state="failed", error="Out of memory.")
    old = {"written": "2026-05-24T12:00:00+00:00"}
    Job.objects.create(kind="request", case=case, state="failed", error="None needs it.", order=old)
    assert [(x.url, x.detail) for x in tasks(desk.admin)][:-1] == [("/cases/1/", "Out of memory.")]
    assert "Out of memory" not in desk.read("/", desk.field)
    desk.do("/cases/1/analyse")
    assert listed(desk.admin) == [("To drive", "Make the first drive")]


def test_practice_is_marked_and_comes_last_however_urgent(desk):
    request("P", "received", 50, practice=True)
    letter(bare_case("Exercise", made_up=True), "closing")
    request("R", "sent", 1)
    assert [x.urgency.words for x in tasks(desk.admin)] == ["Awaited", "Overdue", "Not sent"]
    assert desk.read("/").count("Practice") == 3  # the two tasks, and the case


def test_more_cases_take_no_more_queries_and_no_results_are_read_twice(desk, monkeypatch):
    def queries():
        desk.read("/")  # which shows what the last form had to say
        with CaptureQueriesContext(connection) as asked:
            desk.read("/")
        return len(asked)

    def add_case():
        came_in(case := bare_case(), "complaint", 1)
        letter(case, "closing")

    add_case()
    few = queries()
    for _ in range(30):
        add_case()
    assert queries() == few
    monkeypatch.setattr(digest, "latest_results", None)
    desk.read("/")


def test_nobody_is_told_to_send_what_is_made_up(desk):
    letter(bare_case(made_up=True), "request")
    (task,) = [x for x in tasks(desk.admin) if x.urgency.words == "Not sent"]
    assert "do not send it" in task.detail
    assert not task.title.startswith("Send")
