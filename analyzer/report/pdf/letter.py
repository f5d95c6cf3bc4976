"""What every letter has: who writes to whom, and a place to sign."""

from collections.abc import Mapping

from reportlab.lib.units import mm
from reportlab.platypus import HRFlowable, Spacer, Table

from analyzer.report.pdf import style
from analyzer.report.pdf.style import LABEL, Story
from analyzer.report.pdf.tables import Cell, in_two_columns, table

_NARROW_TEXT = 200


def addresses(entries: Mapping[str, Cell]) -> Table:
    """Labels and values in two columns, or in one where those of the second are long."""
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
