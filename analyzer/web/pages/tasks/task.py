"""One thing to do."""

import datetime
import enum
from dataclasses import dataclass

from analyzer.web.models import Case


class Urgency(enum.IntEnum):
    """In the order of the list. The page shows the name."""

    OVERDUE = enum.auto()
    DUE_SOON = enum.auto()
    FAILED = enum.auto()
    NOT_SENT = enum.auto()
    NOT_COUNTED = enum.auto()
    TO_ANSWER = enum.auto()
    TO_WRITE = enum.auto()
    TO_DRIVE = enum.auto()
    OPTIONAL = enum.auto()
    AWAITED = enum.auto()

    @property
    def words(self) -> str:
        return self.name.replace("_", " ").capitalize()


@dataclass(frozen=True)
class Task:
    urgency: Urgency
    title: str
    url: str
    """Where it is done."""
    detail: str
    case: Case | None
    day: datetime.date | None = None
    """When it falls due, or since when it has waited. The earlier goes first."""
    is_made_up: bool = False
    """Though its case, if it has one, may be real."""

    @property
    def is_practice(self) -> bool:
        return self.is_made_up or bool(self.case and self.case.settings.get("made_up"))
