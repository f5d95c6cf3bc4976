"""The e-mails that follow a request: the reminder, and the answer (clause 4.1)."""

import datetime
from collections.abc import Sequence
from typing import Any

from analyzer.case.agreement import CoordinationRule
from analyzer.case.coordination import Coordination
from analyzer.report.mail import stamped, write_mail
from analyzer.report.pdf.phrases import exact, long_date
from analyzer.words import one_line

_MADE_UP = "MADE-UP DATA. This letter is an example and must not be sent."


def reminder_mail(
    *,
    stations: Sequence[str],
    received: datetime.date,
    rule: CoordinationRule,
    today: datetime.date,
    reference: str = "",
    **parties: Any,
) -> bytes:
    """A reminder, sent `today`, of a request that the other side `received` on that day."""
    first_due = Coordination("requested", request_received=received).reply_due(rule)
    reminded = Coordination("requested", request_received=received, reminder_sent=today)
    due, settled = reminded.reply_due(rule), reminded.in_effect_from(rule)
    assert first_due and due and settled
    clock = [
        f"A reply {'was' if today > first_due else 'is'} due by {long_date(first_due)}, "
        f"{rule.reply_days} days after receipt."
    ]
    silence = f"{long_date(settled)}, {rule.silence_days} days after receipt"
    if today >= settled:
        clock.append(f"As none came, each station has counted as coordinated since {silence}.")
        clock.append(f"Please confirm this by {long_date(due)}.")
    else:
        if due > first_due:
            clock.append(
                f"Please reply by {long_date(due)}, {rule.reminder_days} days after this reminder."
            )
        clock.append(
            f"Without a reply, each station {'nevertheless ' * (settled < due)}counts as "
            f"coordinated from {silence}."
        )
    paragraphs = [
        f"We have had no reply to our {_request(reference)}, which you received on "
        f"{long_date(received)}. It concerns:",
        _one_a_line(stations),
        " ".join(clock),
    ]
    subject = f"Reminder: {_request(reference)}"
    return _mail(subject, paragraphs, today, **parties)


def decision_mail(
    *,
    stations: Sequence[str],
    agreed: bool,
    agreed_dbuv_m: float | None,
    unit: str,
    grounds: str,
    received: datetime.date,
    today: datetime.date,
    reference: str = "",
    line: str = "border",
    **parties: Any,
) -> bytes:
    """The answer to a request. `agreed_dbuv_m` is a condition of agreeing, and no part of a no."""
    decision = "We agree" if agreed else "We do not agree"
    paragraphs = [
        f"This is our reply to your {_request(reference)}, which we received on "
        f"{long_date(received)}.",
        f"{decision} to the coordination of:",
        _one_a_line(stations),
    ]
    if agreed and agreed_dbuv_m is not None:
        paragraphs.append(
            "Our agreement holds while the predicted field strength of each station, at the "
            f"{line} and beyond it, is at most {exact(agreed_dbuv_m)} {unit}."
        )
    elif agreed:
        paragraphs.append("Our agreement is to the particulars that your request states.")
    if grounds.strip():
        paragraphs.append(f"{'Remarks' if agreed else 'Our grounds'}:\n{grounds.strip()}")
    subject = f"{'Agreed' if agreed else 'Not agreed'}: {_request(reference)}"
    return _mail(subject, paragraphs, today, **parties)


def _request(reference: str) -> str:
    return one_line(f"request for coordination {reference}")


def _one_a_line(stations: Sequence[str]) -> str:
    return "\n".join(f"  - {one_line(name)}" for name in stations)


def _mail(
    subject: str,
    paragraphs: Sequence[str],
    today: datetime.date,
    *,
    from_administration: str = "",
    to_administration: str = "",
    agreement: str = "",
    sender: str = "",
    recipient: str = "",
    made_up: bool = False,
) -> bytes:
    """Its keywords are the `parties` of either e-mail."""
    parts = [
        _MADE_UP * made_up,
        to_administration and f"To: {to_administration}",
        "Dear colleagues,",
        *paragraphs,
        agreement and f"The request is made under: {agreement}.",
        "Yours faithfully,",
        from_administration,
    ]
    body = "\n\n".join(filter(None, parts)) + "\n"
    subject = stamped(subject, made_up)
    return write_mail(subject, body, {}, date=today, sender=sender, recipient=recipient)
