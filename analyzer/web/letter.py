"""The e-mail that goes with a filing, ready to be opened and sent. The desk sends nothing."""

from collections.abc import Mapping
from email.header import Header
from email.message import EmailMessage
from email.policy import SMTP
from email.utils import format_datetime
from pathlib import Path
from typing import Any

from django.template import Context, Engine

from analyzer.resources import TEMPLATES

MAX_EXTRA_BYTES = 10_000_000
"""Attached beside the report. Mail servers commonly refuse a message of about twice this."""


def write_letter(facts: Mapping[str, Any], report: Path, table: Path | None, bundle: Path) -> bytes:
    """`facts` are the templates' variables, among them `sender`, `recipient` and `reference`.

    `table` is the CSV that a summarised report refers to. It and the bundle go along if they fit.
    """
    attached, room = [(report, ".pdf", "application/pdf")], MAX_EXTRA_BYTES
    if table and table.stat().st_size <= room:
        attached.append((table, "-findings.csv", "text/csv"))
        room -= table.stat().st_size
    if bundle_attached := bundle.stat().st_size <= room:
        attached.append((bundle, "-evidence.zip", "application/zip"))

    engine = Engine(dirs=[TEMPLATES / "letters"])
    context = Context({**facts, "bundle_attached": bundle_attached}, autoescape=False)
    subject, body = (engine.get_template(f"{x}.txt").render(context) for x in ("subject", "body"))

    message = EmailMessage(SMTP)
    message["From"], message["To"] = facts["sender"], facts["recipient"]
    _set_subject(message, _one_line(subject))
    message["Date"] = format_datetime(facts["filed"])
    message["X-Unsent"] = "1"  # mail programs open it as a draft
    message.set_content(body, cte="quoted-printable")
    for path, ending, media_type in attached:
        name = facts["reference"] + ending
        message.add_attachment(path.read_bytes(), *media_type.split("/"), filename=name)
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
