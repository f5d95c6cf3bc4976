"""All that a request consists of: the letter, the data file, the patterns and the e-mail."""

import datetime

from analyzer.errors import InputError
from analyzer.propagation.model import listed
from analyzer.report.mail import stamped, write_mail
from analyzer.report.wording import Wording, load_wording, own_wording
from analyzer.request.data_file import DATA_FILE, write_data_file
from analyzer.request.letter import asking, clock, enclosures, render_letter
from analyzer.request.prepare import Request

LETTER, MAIL = "request.pdf", "request.eml"


def request_files(
    request: Request,
    *,
    date: datetime.date,
    reference: str = "",
    sender: str = "",
    recipient: str = "",
) -> dict[str, bytes]:
    """By name. `sender` and `recipient` are e-mail addresses."""
    if not request.checks:
        raise InputError(" ".join(request.sentences))
    words = load_wording(request.case, own_wording())
    pattern_names = {station: file.name for station, file in request.patterns.items()}
    files = {
        LETTER: render_letter(request, words, date, reference),
        DATA_FILE: write_data_file(request.case, request.checks, pattern_names),
        **dict(request.patterns.values()),
    }
    stations = listed((station.id for station in request.stations), most=2)
    subject = words("request_mail.subject", reference=reference, stations=stations[:200])
    mail = write_mail(
        stamped(subject.replace(" :", ":"), request.case.settings.made_up),
        _body(request, words, reference),
        files,
        date=date,
        sender=sender,
        recipient=recipient,
    )
    return {**files, MAIL: mail}


def _body(request: Request, words: Wording, reference: str) -> str:
    settings = request.case.settings
    closing = [settings.report.signatory, words.common["complainant"], settings.report.contact]
    paragraphs = [
        words("request_mail.made_up") * settings.made_up,
        words("request_mail.opening"),
        reference and words("request_mail.reference", reference=reference),
        asking(request, words),
        words("request_mail.attached"),
        enclosures(request, words),
        clock(request, words),
        words("request_mail.closing"),
        "\n".join(filter(None, closing)),
    ]
    return "\n\n".join(filter(None, paragraphs)) + "\n"
