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


def their_list(**keys):
    """S1, which asks for about 86 dB(µV/m). The drives measure 45 from it on 4 and 6 May."""
    row = cases.station(**keys)
    return named(
        "stations.csv", f"{','.join(row)}\n{','.join(str(x or '') for x in row.values())}\n"
    )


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
    assert entry.asked_dbuv_m == pytest.approx(47 + 104.8 - 66, abs=1)  # free space at 2 km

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
    assert re.search(
        r"Reply 2026-06-01 Asked for 8\S+ \S+ Agreed level 90", norway.read("/register/")
    )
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
    page = take_in(desk, their_list(id=f"{MARKUP};END:VEVENT"))
    assert MARKUP in desk.read(page)
    for path in (page, f"{page}decide/", "/register/", "/register/1/", "/cases/1/letters/"):
        assert MARKUP not in desk.admin.get(path).content.decode(), path
    assert events(desk)[0][1].endswith("\\;END:VEVENT (SE)")

    page = take_in(desk, their_list(pattern_file="../../../secret.key"), may_fail=True)
    assert "lies outside" in desk.read(page)
    assert str(desk.data.root) not in desk.read(page)
    assert RegisterEntry.objects.count() == 1


def answer(desk, page, day, status, level=""):
    (station,) = desk.admin.get(f"{page}decide/").context["form"].fields["stations"].choices
    desk.do(
        f"{page}decide/",
        stations=station[0],
        status=status,
        agreed_dbuv_m=level,
        grounds="Because.",
        **ADDRESSES,
    )
    Letter.objects.update(written="2026-01-01T00:00Z")
    desk.do(f"/letters/{Letter.objects.first().id}/", sent=day)
    desk.work()


@pytest.mark.parametrize(
    ("replies", "supported"),
    [
        ([("2026-06-01", "coordinated", 35)], False),  # silence had granted what was asked
        ([("2026-02-01", "coordinated", 35)], True),
        ([("2026-02-01", "coordinated", 35), ("2026-02-01", "coordinated")], False),
        ([("2026-02-01", "coordinated", 35), ("2026-04-01", "coordinated")], False),
        ([("2026-02-01", "coordinated"), ("2026-06-01", "coordinated", 35)], False),
        ([("2026-02-01", "coordinated"), ("2026-06-01", "refused")], False),
        ([("2026-02-01", "coordinated"), ("2026-04-01", "refused")], True),
        ([("2026-02-01", "refused"), ("2026-06-01", "coordinated")], True),
    ],
)
def test_no_reply_changes_what_held_before_it(desk, replies, supported):
    case = desk.supported_case([cases.station()], **QUICK)
    page = take_in(desk, their_list(), received="2026-01-05")
    for reply in replies:
        answer(desk, page, *reply)
    assert desk.summary(case)["complaint_supported"] == supported


def test_correcting_a_replys_date_does_not_bring_back_its_terms(desk):
    desk.new_case([cases.station()], **QUICK)
    page = take_in(desk, their_list(), received="2026-01-05")
    answer(desk, page, "2026-02-01", "refused")
    answer(desk, page, "2026-04-01", "coordinated")
    desk.do("/letters/1/", sent="2026-02-03")
    entry = RegisterEntry.objects.get()
    assert (entry.status, str(entry.replied), str(entry.valid_from)) == (
        "coordinated",
        "2026-02-03",
        "2026-04-01",
    )


def test_one_request_has_one_clock_however_often_it_is_taken_in(desk):
    desk.new_case([cases.station()], **QUICK)
    desk.new_case([cases.station(pci=201)], title="Another", **QUICK)
    first = take_in(desk, their_list(), received="2026-01-05")
    second = take_in(desk, their_list(), case=2, received="2026-05-01")
    assert "has this request as received on 2026-01-05" in desk.read(second)
    desk.do(first, received="2026-05-01")
    desk.work()
    assert [x[0] for x in events(desk)] == ["20260615", "20260705"]
    assert "does not list" not in desk.read(first)
    assert "does not list S1 with the request's PCI" in desk.read(second)
    desk.do(f"{second}list")
    desk.work()
    assert "does not list" not in desk.read(second)

    desk.do("/register/1/delete")
    desk.do(second)
    desk.work()
    answer(desk, second, "2026-05-10", "refused")
    take_in(desk, their_list(), received="2026-05-20")  # after a refusal, it is a new request
    assert list(RegisterEntry.objects.values_list("status", flat=True)) == ["requested", "refused"]


def test_a_request_never_takes_the_place_of_a_station_of_ours(desk):
    case = desk.new_case([cases.station(inside_m=3000)], **QUICK)
    page = take_in(desk, their_list())
    desk.do(f"{page}list")
    assert "One of your own stations has the id S1" in desk.read(page)
    assert desk.summary(case)["stations"] == [["NO", "S1"]]


def test_a_request_that_cannot_be_read_says_that_its_clock_runs(desk, tmp_path):
    desk.new_case(**QUICK, delta_n=39, n0=319)
    keys = {"pattern_file": "Panel 742 (2°).msi", "azimuth_deg": 270}
    page = take_in(desk, their_list(**keys), received="2026-05-01", may_fail=True)
    assert "our reply is due by 2026-06-15" in desk.read(page)
    assert "Its clock runs all the same" in desk.read("/register/")
    cuts = "".join(
        f"{x} 360\n" + "".join(f"{n} 0\n" for n in range(360)) for x in ("HORIZONTAL", "VERTICAL")
    )
    take_in(
        desk,
        their_list(**keys),
        named(keys["pattern_file"], cuts),
        received="2026-05-01",
        may_fail=True,
    )
    assert "Its clock runs" not in desk.read("/register/")
    assert RegisterEntry.objects.count() == 1
