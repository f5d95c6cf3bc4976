"""An e-mail as a file, ready to be opened and sent. Borderfield sends nothing."""

import datetime
import mimetypes
from collections.abc import Mapping
from email.header import Header
from email.message import EmailMessage
from email.policy import SMTP
from email.utils import format_datetime


def write_mail(
    subject: str,
    body: str,
    attachments: Mapping[str, bytes],
    *,
    date: datetime.date,
    sender: str = "",
    recipient: str = "",
) -> bytes:
    """A draft. An address that is left empty is for the mail program to ask for."""
    message = EmailMessage(SMTP)
    for header, address in (("From", sender), ("To", recipient)):
        if address:
            message[header] = _one_line(address)
    _set_subject(message, _one_line(subject))
    if not isinstance(date, datetime.datetime):
        date = datetime.datetime.combine(date, datetime.time(12), datetime.UTC)
    message["Date"] = format_datetime(date)
    message["X-Unsent"] = "1"  # mail programs open it as a draft
    message.set_content(body, cte="quoted-printable")
    known = mimetypes.MimeTypes()  # Python's own table, whatever the machine has
    for name, content in attachments.items():
        media_type = known.guess_type(name)[0] or "application/octet-stream"
        message.add_attachment(content, *media_type.split("/"), filename=_one_line(name))
    return message.as_bytes()


def _set_subject(message: EmailMessage, subject: str) -> None:
    """Python 3.11 folds between encoded words, where the space that parted them is then lost."""
    if subject.isascii():
        message["Subject"] = subject
    else:
        message.set_raw("Subject", Header(subject, "utf-8", 76, "Subject").encode())


def _one_line(text: str) -> str:
    """Header text. `=?` would start an encoded word, which can hide a line break."""
    printable = "".join(c if c.isprintable() else " " for c in text)
    return " ".join(printable.split()).replace("=?", "= ?")
