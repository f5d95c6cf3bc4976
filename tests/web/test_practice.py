"""A practice case cannot be taken for a real one, and no real one rests on it."""

import pytest

from analyzer.web.models import Case
from analyzer.web.storage import sample
from analyzer.web.storage.snapshot import take_snapshot
from tests import cases
from tests.reply.world import sector
from tests.web.desk import ADDRESSES, log_file, pdf_text
from tests.web.exchange import SWEDEN, attachments, evidence, mail_of, take_in
from tests.web.running import named

pytestmark = pytest.mark.usefixtures("answers_only", "first_of_june", "checks_here")

QUICK = {"search_range_km": 3, "search_depth_km": 0.5}


def for_practice(case):
    case.refresh_from_db()
    case.settings["made_up"] = True
    case.save()
    return case


def is_stamped(mail):
    message = mail_of(mail)
    texts = message["Subject"], message.get_body().get_content()
    return all(text.startswith("MADE-UP DATA") for text in texts)


def test_practice_filings_have_a_series_of_their_own_and_are_stamped(desk):
    case = for_practice(desk.supported_case())
    first = desk.file(case)
    assert (first.reference, first.practice) == ("PRACTICE-1", True)
    assert is_stamped(desk.filed(first, "letter.eml"))
    assert "MADE-UP DATA" in pdf_text(desk.filed(first, "report.pdf"))
    for path in ("/filings/", "/filings/1/", "/filings/1/attach/", "/cases/1/report/"):
        assert "made-up data" in desk.read(path).lower(), path

    real = desk.file(desk.supported_case(title="Real"))
    assert (real.reference, real.practice) == ("NO-2026-0001", False)
    assert "made-up" not in desk.read("/filings/2/").lower()
    assert b"MADE-UP" not in desk.filed(real, "letter.eml")

    desk.upload(case, log_file("day3.csv", cases.drive(cases.DAY_3)))
    assert desk.file(case).reference == "PRACTICE-1-R2"


def test_a_practice_request_runs_its_clock_and_reaches_no_real_case(desk):
    for_practice(desk.new_case([cases.station()], **SWEDEN, **QUICK))
    desk.do("/cases/1/letters/request/", **ADDRESSES)
    desk.work()
    desk.do("/letters/1/", sent="2026-06-01")
    request = desk.get("/letters/1/files/request.eml")
    assert is_stamped(request)
    assert is_stamped(desk.get("/register/1/reminder.eml"))
    assert b"SUMMARY:MADE-UP DATA: Their reply is due" in desk.get("/register/deadlines.ics")
    desk.do("/letters/1/follow-up/", event="coordinated", date="2026-06-01", stations=1)

    # Taken into a real case, it is still made up: its data file says so.
    real = desk.new_case([cases.station()], title="Real", **QUICK)
    page = take_in(desk, *(named(*x) for x in attachments(request).items()), case=real.id)
    desk.do(f"{page}decide/", stations=2, status="coordinated", **ADDRESSES)
    desk.do("/letters/2/", sent="2026-06-01")
    assert is_stamped(desk.get("/letters/2/files/answer.eml"))
    assert desk.read("/register/").count("S1 (SE) Made-up data Request, agreed") == 2
    assert "Made-up data" in desk.read("/register/2/")
    assert take_snapshot(real.id).register == []

    desk.do("/register/new/", station="S1", party="SE", status="refused")
    assert [entry["status"] for entry in take_snapshot(real.id).register] == ["refused"]


def test_a_practice_reply_to_a_real_complaint_is_stamped(desk):
    for_practice(desk.new_case([sector()], **SWEDEN))
    page = take_in(desk, named("evidence.zip", evidence()))
    desk.do(f"{page}reply/", change_date="2026-06-15", **ADDRESSES)
    desk.work()
    assert is_stamped(desk.get("/letters/1/files/reply.eml"))
    assert "MADE-UP DATA" in pdf_text(desk.get("/letters/1/files/reply.pdf"))


def test_a_practice_case_is_not_taken_for_the_sample(desk):
    for_practice(desk.new_case())
    sample.load_sample()
    Case.objects.filter(title=sample.TITLE).update(title="Renamed")
    sample.load_sample()
    assert sorted(Case.objects.values_list("title", flat=True)) == ["Renamed", "Straight"]
