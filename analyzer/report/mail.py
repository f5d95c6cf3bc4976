"""An e-mail as a file, ready to be opened and sent. Borderfield sends nothing."""

import datetime
import hashlib
import mimetypes
from collections.abc import Mapping
from email.header import Header
from email.message import EmailMessage
from email.parser import BytesParser
from email.policy import SMTP
from email.utils import format_datetime
from typing import Any

from analyzer.words import one_line


def stamped(subject: str, made_up: bool) -> str:
    """The stamp comes first, where a list of subjects does not cut it off."""
    return f"MADE-UP DATA: {subject}" if made_up else subject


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
            message[header] = _for_a_header(address)
    _set_subject(message, _for_a_header(subject))
    if not isinstance(date, datetime.datetime):
        date = datetime.datetime.combine(date, datetime.time(12), datetime.UTC)
    message["Date"] = format_datetime(date)
    message["X-Unsent"] = "1"  # mail programs open it as a draft
    message.set_content(body, cte="quoted-printable")
    known = mimetypes.MimeTypes()  # Python's own table, whatever the machine has
    for name, content in attachments.items():
        media_type = known.guess_type(name)[0] or "application/octet-stream"
        message.add_attachment(content, *media_type.split("/"), filename=_for_a_header(name))
    return message.as_bytes()


def with_other_files(mail: bytes, others: Mapping[str, bytes]) -> bytes:
    """The same e-mail with some attachments exchanged. `others` goes by the SHA-256 of the old
    one, and where the text states that hash, it gives the new."""
    message = BytesParser(EmailMessage, policy=SMTP).parsebytes(mail)
    body = message.get_body(("plain",))
    assert body
    text = body.get_content()
    for old, content in others.items():
        text = text.replace(old, hashlib.sha256(content).hexdigest())
    body.set_content(text, cte="quoted-printable")
    for part in message.iter_attachments():
        attached: Any = part.get_payload(decode=True)
        if other := others.get(hashlib.sha256(attached).hexdigest()):
            kind = part.get_content_maintype(), part.get_content_subtype()
            part.set_content(other, *kind, filename=part.get_filename())
    return message.as_bytes()


def _set_subject(message: EmailMessage, subject: str) -> None:
    """Python 3.11 folds between encoded words, where the space that parted them is then lost."""
    charset = "us-ascii" if subject.isascii() else "utf-8"
    message.set_raw("Subject", Header(subject, charset, 76, "Subject").encode())


def _for_a_header(text: str) -> str:
    """`=?` would start an encoded word, which can hide a line break."""
    return one_line(text).replace("=?", "= ?")
