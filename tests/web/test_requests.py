"""Coordination between two desks. Today is 1 June 2026."""

import re

import pytest

from analyzer.web.models import Letter, RegisterEntry
from tests import cases
from tests.web.desk import ADDRESSES, words
from tests.web.exchange import MARKUP, SWEDEN, attachments, mail_of, take_in
from tests.web.running import named

pytestmark = pytest.mark.usefixtures("answers_only", "first_of_june", "checks_here")

STATIONS = [cases.station(), cases.station(id="QUIET", pci=201, eirp_dbm=-20)]
QUICK = {"search_range_km": 3, "search_depth_km": 0.5}


def asked(desk, stations=STATIONS):
    """The attachments of Sweden's request, which is recorded as sent."""
    desk.new_case(stations, **SWEDEN, **QUICK)
    desk.do("/cases/1/letters/request/", reference="PTS-9", **ADDRESSES)
    desk.work()
    desk.do("/letters/1/", sent="2026-06-01")
    return [named(*x) for x in attachments(desk.get("/letters/1/files/request.eml")).items()]


def events(desk):
    """Read without the library that wrote them."""
    text = desk.get("/register/deadlines.ics").decode().replace("\r\n ", "")
    assert text.startswith("BEGIN:VCALENDAR\r\nVERSION:2.0\r\n")
    found = [
        dict(re.findall(r"^([^:]+):(.*)\r$", x, re.M)) for x in text.split("BEGIN:VEVENT\r\n")[1:]
    ]
    return [(x["DTSTART;VALUE=DATE"], x["SUMMARY"], x["UID"]) for x in found]


def test_a_request_is_recomputed_agreed_and_holds_in_later_complaints(new_desk, tmp_path):
    sweden = new_desk(tmp_path / "se")
    files = asked(sweden)
    (entry,) = RegisterEntry.objects.all()
    assert (entry.station, entry.direction, entry.status) == ("S1", "sent", "requested")
    assert entry.agreed_dbuv_m == pytest.approx(47 + 104.8 - 66, abs=1)  # free space at 2 km

    norway = new_desk(tmp_path / "no")
    case = norway.supported_case(**QUICK, delta_n=39, n0=319)
    page = take_in(norway, *files, received="2026-05-01")
    assert "the two agree within 1 dB" in norway.read(page)
    assert "QUIET" not in norway.read(page)
    assert "They asked" in norway.read("/register/")
    assert "Write the reminder" not in norway.read("/register/")
    assert norway.admin.get("/register/1/reminder.eml").status_code == 404
    assert [x[:2] for x in events(norway)] == [
        ("20260615", "Our reply is due: S1 (SE)"),
        ("20260705", "Coordinated by silence from today: S1 (SE)"),
    ]

    refusal = {"stations": 1, "status": "refused", **ADDRESSES}
    assert "Say why" in words(norway.admin.post(f"{page}decide/", refusal))
    norway.do(f"{page}decide/", **refusal | {"status": "coordinated", "agreed_dbuv_m": 90})
    assert (
        "at most 90 dB"
        in mail_of(norway.get("/letters/1/files/answer.eml")).get_body().get_content()
    )
    assert RegisterEntry.objects.get().status == "requested"  # until it is sent
    norway.do("/letters/1/", sent="2026-06-01")
    assert "Reply 2026-06-01 Agreed level 90" in norway.read("/register/")
    assert events(norway) == []

    norway.do(
        "/register/1/", station="S1", party="SE", status="coordinated", valid_from="2026-05-01"
    )
    norway.work()
    assert "This case does not list S1" in norway.read(page)
    assert norway.summary(case)["complaint_supported"]
    norway.do(f"{page}list")
    norway.work()
    assert not norway.summary(case)["complaint_supported"]
    assert "does not list" not in norway.read(page)


def test_a_reminder_moves_the_deadline_and_a_reply_ends_it(desk):
    asked(desk)
    body = mail_of(desk.get("/register/1/reminder.eml"))
    assert body["To"] == ADDRESSES["recipient"]
    for expected in ("PTS-9", "S1", "16 July 2026", "5 August 2026"):
        assert expected in body.get_body().get_content()
    due, silence = events(desk)
    assert (due[0], silence[0]) == ("20260716", "20260805")

    RegisterEntry.objects.update(request_received="2026-04-10")
    desk.do("/letters/1/follow-up/", event="reminded", date="2026-06-01", stations=1)
    assert events(desk)[1] == ("20260621", *due[1:])
    desk.do("/letters/1/follow-up/", event="refused", date="2026-06-01", stations=1)
    assert (
        "Request, refused We asked Received 2026-04-10 , reminder 2026-06-01 Reply 2026-06-01"
        in desk.read("/register/")
    )
    assert events(desk) == []


def test_a_pending_request_is_not_made_again(desk):
    asked(desk)
    desk.do("/cases/1/letters/request/", **ADDRESSES)
    desk.work(may_fail=True)
    assert "as a request is pending: S1" in desk.read("/cases/1/letters/")
    assert Letter.objects.count() == 1


@pytest.mark.parametrize(("replied", "supported"), [("2026-03-06", True), ("2026-03-07", False)])
def test_a_refusal_on_the_65th_day_comes_too_late(desk, replied, supported):
    case = desk.supported_case([cases.station()])
    desk.do(
        "/register/new/",
        station="S1",
        party="SE",
        status="refused",
        request_received="2026-01-01",
        replied=replied,
    )
    desk.work()
    assert desk.summary(case)["complaint_supported"] == supported
    assert ("The reply came too late" in desk.read("/register/")) != supported
    assert "They asked" in desk.read("/register/")


def test_a_strangers_list_stays_text_and_in_its_folder(desk):
    desk.new_case(**QUICK, delta_n=39, n0=319)

    def listed(**keys):
        row = cases.station(**keys)
        return named(
            "stations.csv", f"{','.join(row)}\n{','.join(str(x or '') for x in row.values())}\n"
        )

    page = take_in(desk, listed(id=f"{MARKUP};END:VEVENT"))
    assert MARKUP in desk.read(page)
    for path in (page, f"{page}decide/", "/register/", "/register/1/", "/cases/1/letters/"):
        assert MARKUP not in desk.admin.get(path).content.decode(), path
    assert events(desk)[0][1].endswith("\\;END:VEVENT (SE)")

    page = take_in(desk, listed(pattern_file="../../../secret.key"), may_fail=True)
    assert "lies outside" in desk.read(page)
    assert str(desk.data.root) not in desk.read(page)
    assert RegisterEntry.objects.count() == 1
