"""The closing report, and the e-mail that carries it."""

import datetime

from analyzer.closing.close import Closing
from analyzer.report.mail import stamped, write_mail
from analyzer.report.wording import load_wording, own_wording

PDF, MAIL = "closing.pdf", "closing.eml"


def closing_files(
    closing: Closing,
    *,
    date: datetime.date,
    reference: str = "",
    sender: str = "",
    recipient: str = "",
) -> dict[str, bytes]:
    """By file name. `reference` is the complaint's; `sender` and `recipient` are addresses."""
    from analyzer.closing.pdf import render_closing

    case = closing.case
    words = load_wording(case, own_wording())
    reference = reference or case.settings.report.reference
    pdf = render_closing(closing, words, date, reference)
    made_up = words("page.made_up") if case.settings.made_up else ""
    subject = ", ".join(filter(None, [words("closing.title"), reference[:100]]))
    subject = stamped(subject, case.settings.made_up)
    paragraphs = [
        made_up,
        words("closing.mail_opening"),
        *closing.finding,
        words(f"closing.action_{closing.outcome}"),
        words("complaint.signature"),
        case.settings.report.signatory,
    ]
    body = "\n\n".join(filter(None, paragraphs)) + "\n"
    mail = write_mail(subject, body, {PDF: pdf}, date=date, sender=sender, recipient=recipient)
    return {PDF: pdf, MAIL: mail}
