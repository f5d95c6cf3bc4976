"""What every letter has: who writes to whom, and a place to sign."""

import datetime

from reportlab.lib.units import mm
from reportlab.platypus import HRFlowable, Spacer, Table

from analyzer.report.pdf import phrases, style
from analyzer.report.pdf.style import LABEL, Story
from analyzer.report.pdf.tables import Cell, in_two_columns, table
from analyzer.report.wording import Wording

_NARROW_TEXT = 200


def addresses(
    words: Wording,
    reference: str,
    date: datetime.date,
    contact: str,
    *,
    is_reply: bool = False,
    to: str = "To",
    referring: str = "Reference",
) -> Table:
    """In two columns, or in one where the second is long. `to` and `referring` are labels."""
    absent = (words("page.not_provided"), style.ABSENT)
    sender, recipient = ("neighbour", "complainant") if is_reply else ("complainant", "neighbour")
    entries: dict[str, Cell] = {
        "From": words.common[sender],
        to: words.common[recipient],
        "Under": words.common["agreement"],
        referring: reference or absent,
        "Date": phrases.long_date(date),
        "Contact": contact or absent,
    }
    rows: list[list[Cell]] = [[(label, LABEL), value] for label, value in entries.items()]
    second = [value for _, value in rows[(len(rows) + 1) // 2 :] if isinstance(value, str)]
    if len("".join(second)) > _NARROW_TEXT:
        return table([("", 18), ("", 152)], rows)
    return table([("", 18), ("", 82), ("", 17), ("", 53)], in_two_columns(rows), padding=3)


def signature(on_behalf: str, signatory: str) -> Story:
    return [
        style.text(on_behalf),
        Spacer(0, 9 * mm),
        HRFlowable(75 * mm, 0.5, color=style.INK, hAlign="LEFT", spaceAfter=3),
        style.text(signatory or "Name and title", LABEL),
    ]
