"""The drives are on 4 and 6 May 2026, and measure 45 dB(µV/m) against a limit of 32."""

from datetime import date

import pytest

from analyzer.case.agreement import CoordinationRule
from analyzer.case.coordination import Coordination
from analyzer.web.exchange.standing import clock
from tests import cases

pytestmark = pytest.mark.usefixtures("answers_only", "first_of_june")

S1 = {"station": "S1", "party": "SE"}
ARRANGED = {"status": "arrangement", "valid_from": "2026-01-01"}


def test_each_measurement_meets_what_was_in_effect_on_its_date(desk):
    case = desk.supported_case([cases.station()])
    desk.do("/register/new/", **S1, status="refused")
    for entry, supported in [
        ({"status": "requested", "request_received": "2026-02-28"}, False),  # 65 days to 4 May
        ({"status": "requested", "request_received": "2026-03-03"}, True),  # and to 7 May
        ({"status": "refused", "request_received": "2026-01-01"}, True),
        (ARRANGED, False),
        (ARRANGED | {"agreed_dbuv_m": 40}, True),
        (ARRANGED | {"agreed_dbuv_m": 50}, False),
        (ARRANGED | {"station": "S2"}, True),
        (ARRANGED | {"valid_until": "2026-05-03"}, True),
        (ARRANGED | {"party": "NO"}, True),
        (ARRANGED | {"status": "coordinated"}, False),
    ]:
        desk.do("/register/1/", **S1 | entry)
        desk.work()
        assert desk.summary(case)["complaint_supported"] == supported, entry
    desk.do("/register/1/delete")
    desk.work()
    assert desk.summary(case)["complaint_supported"]


def test_an_entry_holds_in_a_case_made_later_and_a_stray_one_is_flagged(desk):
    desk.do("/register/new/", **S1, **ARRANGED)
    assert "No case lists this station" in desk.read("/register/")
    case = desk.supported_case([cases.station()])
    assert not desk.summary(case)["complaint_supported"]
    assert "No case lists this station" not in desk.read("/register/")


def test_an_entry_for_another_station_leaves_the_case_as_it_is(desk):
    case = desk.new_case([cases.station()])
    desk.do("/register/new/", **S1 | {"station": "S2"}, **ARRANGED)
    assert not desk.admin.get(f"/cases/{case.id}/status").json()["busy"]


@pytest.mark.parametrize(
    ("reminder", "today", "expected"),
    [
        (None, date(2026, 2, 15), "Reply due by 2026-02-15."),
        (None, date(2026, 2, 16), "Reply overdue since 2026-02-15. No reminder is recorded."),
        (date(2026, 2, 14), date(2026, 2, 16), "Reply due by 2026-03-06."),
        (date(2026, 2, 15), date(2026, 2, 16), "The reminder does not put that off."),
        (None, date(2026, 3, 6), "With no reply, coordinated from 2026-03-07, in 1 day."),
        (None, date(2026, 3, 7), "Coordinated by silence since 2026-03-07."),
    ],
)
def test_the_clock_of_a_request_received_on_new_years_day(reminder, today, expected):
    record = Coordination("requested", request_received=date(2026, 1, 1), reminder_sent=reminder)
    assert expected in clock(record, CoordinationRule(), today)


def test_a_request_that_ends_before_the_65th_day_is_promised_no_coordination():
    record = Coordination("requested", None, date(2026, 1, 1), valid_until=date(2026, 3, 6))
    assert clock(record, CoordinationRule(), date(2026, 1, 2)) == [
        "Reply due by 2026-02-15.",
        "It ends on 2026-03-06, before silence would count.",
    ]


@pytest.mark.parametrize(
    ("received", "reply", "warned"),
    [
        ("2026-01-01", {"status": "refused"}, True),
        ("2026-01-01", {"status": "coordinated", "valid_from": "2026-05-20"}, True),
        ("2026-01-01", {"status": "coordinated", "valid_from": "2026-03-07"}, False),
        ("2026-05-01", {"status": "refused"}, False),
    ],
)
def test_a_reply_that_undoes_coordination_by_silence_is_pointed_out(desk, received, reply, warned):
    desk.do("/register/new/", **S1, status="requested", request_received=received)
    desk.do("/register/1/", **S1, **reply, request_received=received)
    assert ("had counted as coordinated by silence since" in desk.read("/register/")) == warned


def test_a_new_note_leaves_the_case_as_it_is(desk):
    desk.do("/register/new/", **S1, **ARRANGED)
    desk.new_case([cases.station()])
    desk.do("/register/1/", **S1, **ARRANGED, note="Letter of 2 January")
    assert not desk.admin.get("/cases/1/status").json()["busy"]
    assert "Letter of 2 January" in desk.read("/audit/")


@pytest.mark.parametrize(
    "entry",
    [
        {"status": "requested"},
        {"status": "requested", "request_received": "9999-12-31"},
        {"status": "requested", "request_received": "2026-02-01", "reminder_sent": "2026-01-01"},
        {"status": "requested", "request_received": "2026-06-03"},
        {"status": "requested", "request_received": "2026-02-01", "reminder_sent": "2027-03-20"},
        {"status": "arrangement"},
        ARRANGED | {"valid_until": "2025-01-01"},
        ARRANGED | {"agreed_dbuv_m": "inf"},
        {"status": "requested", "request_received": "2026-02-01", "valid_until": "2026-01-01"},
    ],
)
def test_an_entry_whose_dates_cannot_be_right_is_refused(desk, entry):
    assert desk.admin.post("/register/new/", S1 | entry).status_code == 400
