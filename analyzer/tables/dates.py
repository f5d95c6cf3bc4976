"""Calendar dates in any order, without guessing which is the day."""

import datetime
import re
from collections.abc import Sequence
from typing import Literal

from analyzer.tables.numbers import plain_text

DateOrder = Literal["day-first", "month-first", "year-first"]

SERIAL_ORIGIN = datetime.date(1899, 12, 30)
SERIAL_RANGE = (29_000, 73_000)
"""Spreadsheet day numbers from about 1980 to 2100."""

_MONTHS = ("jan", "feb", "mar|mär", "apr", "may|mai|maj", "jun", "jul", "aug", "sep", "oct|okt")
_MONTHS_BY_NUMBER = dict(enumerate((*_MONTHS, "nov", "dec|des|dez"), 1))
_WEEKDAY = re.compile(r"^(mon|tue|wed|thu|fri|sat|sun)[a-z]*\W*")
_NUMERIC = re.compile(r"(\d{1,4})([-./_ ]) ?(\d{1,2})\2 ?(\d{1,4})\.?", re.ASCII)
_YEAR_FIRST = re.compile(r"(?<!\d)(20\d\d)[-./_]?(\d\d)[-./_]?(\d\d)(?!\d)")
_NAMED_MONTH = re.compile(r"(?<!\d)(\d\d)[-_ ]?([a-z]{3})[-_ ]?(\d{4}|\d\d)(?!\d)")
_MIDNIGHT = re.compile(r"[t ]0?0:00(:00(\.0+)?)?( am)?$")


class UnclearDateError(ValueError):
    """A date that fits several orders, or one that contradicts the order of the others."""

    def __init__(self, index: int, orders: Sequence[DateOrder]) -> None:
        self.index, self.orders = index, orders


def parse_dates(
    texts: Sequence[str],
    order: DateOrder | None = None,
    known: datetime.date | None = None,
    usual: DateOrder | None = None,
) -> list[datetime.date | None]:
    """The dates of one column, None for what is no date. They all share one order.

    That is `order`, else the only one that fits them all, else the one that gives the `known` day,
    else the `usual` one.
    """
    meanings = [_meanings(text) for text in texts]
    orders: list[DateOrder] = ["day-first", "month-first", "year-first"]
    unclear = [index for index, meaning in enumerate(meanings) if meaning and None not in meaning]
    for index in unclear:
        orders = [o for o in orders if o in meanings[index] and order in (None, o)]
        if not orders:
            raise UnclearDateError(index, [o for o in meanings[index] if o])
    if order is None and "day-first" in orders and all("." in texts[i] for i in unclear):
        orders = ["day-first"]  # nobody writes the month first with points
    orders = [o for o in orders if any(meanings[i][o] == known for i in unclear)] or orders
    orders = [o for o in orders if o == usual] or orders
    for index in unclear:
        if len({meanings[index][o] for o in orders}) > 1:
            raise UnclearDateError(index, orders)
    return [meaning.get(None) or meaning.get(orders[0]) for meaning in meanings]


def date_in(text: str) -> datetime.date | None:
    """The one date that a file's name or title spells beyond doubt, if there is one."""
    found = {_date(*match) for match in _YEAR_FIRST.findall(text)}
    for day, name, year in _NAMED_MONTH.findall(text.lower()):
        months = [n for n, names in _MONTHS_BY_NUMBER.items() if re.fullmatch(names, name)]
        # 24Jun23 may be either way round
        found |= {_date(year, str(n), day) for n in months if len(year) == 4 or day == year}
    found.discard(None)
    return found.pop() if len(found) == 1 else None


def _meanings(text: str) -> dict[DateOrder | None, datetime.date]:
    """The date under each order that gives one, or under None where the order is plain."""
    text = _MIDNIGHT.sub("", _WEEKDAY.sub("", plain_text(text[:60]).lower()))
    candidates: dict[DateOrder | None, Sequence[str]] = {}
    if re.fullmatch(r"\d{5}(\.0+)?", text) and SERIAL_RANGE[0] < float(text) < SERIAL_RANGE[1]:
        return {None: SERIAL_ORIGIN + datetime.timedelta(days=float(text))}
    if re.fullmatch(r"\d{8}", text):
        candidates[None] = text[:4], text[4:6], text[6:]
    elif match := _NUMERIC.fullmatch(text):
        first, separator, second, third = match.groups()
        if len(first) == 4:
            candidates[None] = first, second, third
        else:
            candidates = {
                "day-first": (third, second, first),
                "month-first": (third, first, second),
            }
            if len(first) == len(third) == 2 and separator in "-.":
                candidates["year-first"] = first, second, third
    elif len(numbers := re.findall(r"[0-9]+", text)) == 2:
        for month, names in _MONTHS_BY_NUMBER.items():
            if re.search(rf"(?<![a-z])({names})", text):
                day, year = numbers[::-1] if len(numbers[0]) == 4 else numbers
                candidates[None] = year, str(month), day
    dates = {order: _date(*parts) for order, parts in candidates.items()}
    return {order: date for order, date in dates.items() if date}


def _date(year: str, month: str, day: str) -> datetime.date | None:
    century = 0 if len(year) != 2 else 2000 if int(year) < 70 else 1900
    try:
        date = datetime.date(century + int(year), int(month), int(day))
    except (ValueError, OverflowError):
        return None
    return date if 1800 < date.year < 2200 else None
