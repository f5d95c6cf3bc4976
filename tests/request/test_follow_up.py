"""The reminder and the answer. The dates are counted by hand from receipt on 1 May."""

from datetime import date

import pytest

from analyzer.case.agreement import CoordinationRule
from analyzer.request import decision_mail, reminder_mail
from tests.request.sides import mail_of

RECEIVED = date(2026, 5, 1)


@pytest.mark.parametrize(
    ("today", "said", "unsaid"),
    [
        (date(2026, 5, 10), ["is due by 15 June 2026", "from 5 July 2026"], "30 May"),
        (date(2026, 6, 15), ["is due by 15 June 2026", "reply by 5 July 2026"], "nevertheless"),
        (date(2026, 6, 20), ["was due by 15 June", "by 10 July 2026", "nevertheless"], "since"),
        (date(2026, 7, 5), ["coordinated since 5 July 2026"], "Without a reply"),
    ],
)
def test_a_reminder_gives_the_dates_of_clause_4_1(today, said, unsaid):
    mail = reminder_mail(stations=["A"], received=RECEIVED, rule=CoordinationRule(), today=today)
    body = mail_of(mail)[1]
    assert [words for words in said if words not in body] == []
    assert unsaid not in body


def decision(**keys):
    common = {
        "stations": ["A", "B"],
        "unit": "dB(µV/m)/5 MHz",
        "grounds": "",
        "agreed_dbuv_m": 45.5,
    }
    return mail_of(decision_mail(received=RECEIVED, today=date(2026, 5, 20), **(common | keys)))


def test_an_agreement_states_its_level():
    _, body = decision(agreed=True)
    assert "We agree to the coordination of: - A - B" in body
    assert "at most 45.5 dB(µV/m)/5 MHz" in body


def test_a_refusal_states_its_grounds_and_no_level():
    _, body = decision(agreed=False, grounds="It would drown a cell of ours.")
    assert "We do not agree" in body
    assert "drown a cell" in body
    assert "45.5" not in body


def test_the_other_sides_reference_adds_no_header():
    message, _ = decision(agreed=True, reference="7\r\nBcc: x@example.org")
    assert message["Bcc"] is None
    assert message["Subject"] == "Agreed: request for coordination 7 Bcc: x@example.org"
