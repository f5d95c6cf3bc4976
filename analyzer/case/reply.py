"""The `[reply]` table: what the other administration answered to the complaint."""

import datetime
from typing import Any

from pydantic import ConfigDict, Field, field_validator

from analyzer.case.details import MAX_TEXT
from analyzer.schema import Settings

_YEARS = range(2000, 2200)


class Reply(Settings):
    """Its texts are the other side's. No finding depends on it."""

    model_config = ConfigDict(coerce_numbers_to_str=True, str_strip_whitespace=True)

    received: datetime.date = Field(
        title="Received", description="Give the day that the reply came: received = 2026-06-01"
    )
    changed: datetime.date | None = Field(
        None,
        title="Date of the change",
        description="The day on which they say it was or will be made, if they name one.",
    )
    reference: str = Field(
        "", title="Their reference", description="Their number for the reply.", max_length=MAX_TEXT
    )
    measure: str = Field(
        "",
        title="The measure",
        description="What they changed, or their grounds for disputing.",
        max_length=MAX_TEXT,
    )

    @field_validator("received", "changed", mode="before")
    @classmethod
    def _is_a_day(cls, value: Any) -> Any:
        if value is None:
            return None
        try:
            day = datetime.date.fromisoformat(value) if isinstance(value, str) else value
        except ValueError:
            day = None
        if type(day) is not datetime.date:
            raise ValueError(f"{value!s:.40} is not a day. Write one as 2026-06-01, with no time.")
        if day.year not in _YEARS:
            raise ValueError(f"{day} cannot be meant. Check the year.")
        return day
