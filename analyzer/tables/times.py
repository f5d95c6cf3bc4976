"""A column of times in any spelling, as microseconds of UTC. A zone is never assumed."""

import datetime
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import PurePath

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from analyzer.errors import InputError
from analyzer.tables.dates import (
    SERIAL_ORIGIN,
    SERIAL_RANGE,
    DateOrder,
    UnclearDateError,
    date_in,
    parse_dates,
)
from analyzer.tables.numbers import as_strings, distinct, number_and_unit, to_floats
from analyzer.tables.questions import question, quoted
from analyzer.tables.zones import (
    DAY_US,
    HOUR_US,
    NO_TIME,
    SECOND_US,
    UnclearTimeError,
    find_zone,
    offset_name,
    offsets_of,
    to_utc,
    zones_near,
)

_EPOCH = datetime.date(1970, 1, 1)
_LONGEST_STEP_DAYS = 0.005
_TIME = (
    r"^'?(?:(?P<date>.*?)(?:[Tt_]|[ ,]+))??(?P<hour>\d{1,2})[:.](?P<minute>\d\d)"
    r"(?:[:.](?P<second>\d\d)(?:[.,:](?P<fraction>\d{1,6})\d*)?)?"
    r" ?(?P<half>[AaPp]\.?[Mm]\.?)? ?(?P<zone>(?:[A-Za-z(+−-].*)?)$"
)
_RESPELLINGS = (
    (r"[\s\p{Zs}]+", " "),
    (r"\p{Cf}", ""),
    (r"^(\d{8}|\d{4}-\d\d-\d\d)[T_ -]?(\d\d)-?(\d\d)-?(\d\d)($|[.,Z+-])", r"\1T\2:\3:\4\5"),
    (r"^(\w{3} \w{3} \d{1,2}) ([\d:.]+(?: \S+)?) (\d{4})$", r"\1 \3 \2"),  # as C and Java print
)


Near = Callable[[], tuple[float, float] | None]
"""Gives a latitude and longitude of the drive, if one is known."""


@dataclass
class Clock:
    """What is known of a file's times, beyond their text."""

    name: str
    zone: datetime.tzinfo | None = None
    date: datetime.date | None = None
    """Of the first row, where the times have none."""
    date_order: DateOrder | None = None
    zone_setting: str = "timezone"
    warnings: list[str] = field(default_factory=list)
    usual_order: DateOrder | None = None
    """The one that this logger writes, unless a spreadsheet has had the file."""
    near: Near | None = None
    given: set[str] = field(default_factory=set)
    """Which of "zone" and "date" are the user's word, and not the file's."""
    used: set[str] = field(default_factory=set)
    """Gains the name of each option that the times turn out to need."""


def read_times(
    values: pa.ChunkedArray, lines: np.ndarray, clock: Clock, dates: pa.ChunkedArray | None = None
) -> np.ndarray:
    """Each row's time, or NO_TIME. `dates` is a column that holds the date apart."""
    if pa.types.is_timestamp(values.type):
        nanoseconds = values.cast(pa.int64()).fill_null(NO_TIME).to_numpy()
        microseconds = nanoseconds // 1000
        if values.null_count:
            microseconds[nanoseconds == NO_TIME] = NO_TIME
        return microseconds if values.type.tz else _localise(microseconds, lines, clock)
    numbers = _as_numbers(values)
    if numbers is not None and not 1.9e13 < np.nanmedian(numbers) < 2.2e13:  # yyyymmddhhmmss
        return _from_numbers(numbers, lines, clock, dates)
    if pa.types.is_floating(values.type):
        values = pa.chunked_array([[f"{n:.3f}" for n in values.to_numpy()]], pa.string())
    return _from_text(as_strings(values), lines, clock, dates)


def iso(time_us: int) -> str:
    """For messages: to the second."""
    return f"{np.datetime64(int(time_us), 'us').astype('datetime64[s]')}Z"


def _as_numbers(values: pa.ChunkedArray) -> np.ndarray | None:
    if not pa.types.is_floating(values.type):
        texts = as_strings(values)
        sample = texts.filter(pc.not_equal(texts, ""))[:50].to_pylist()
        if 2 * sum(np.isfinite(number_and_unit(text)[0]) for text in sample) <= len(sample):
            return None
    numbers = to_floats(values, lambda text: number_and_unit(text)[0])
    return numbers if np.isfinite(numbers).any() else None


def _from_numbers(
    numbers: np.ndarray, lines: np.ndarray, clock: Clock, dates: pa.ChunkedArray | None
) -> np.ndarray:
    """Seconds, milliseconds and so on since 1970, or a spreadsheet's days."""
    typical = np.nanmedian(numbers)
    for per_second in (1, 1e3, 1e6, 1e9):
        if 3e8 < typical / per_second < 4.2e9:
            known = (numbers >= 0) & (numbers < 7e9 * per_second)
            times = np.rint(np.where(known, numbers, 0) * (SECOND_US / per_second))
            return np.where(known, times.astype(np.int64), NO_TIME)
    is_serial = SERIAL_RANGE[0] < typical < SERIAL_RANGE[1]
    # Seconds since midnight are as large as day numbers, but take far longer steps.
    steps = np.diff(np.unique(numbers[np.isfinite(numbers)]))
    if is_serial and (not steps.size or np.median(steps) < _LONGEST_STEP_DAYS):
        known = (numbers > SERIAL_RANGE[0]) & (numbers < SERIAL_RANGE[1])
        if (numbers[known] % 1).any():
            days = np.where(known, numbers, 0) - (_EPOCH - SERIAL_ORIGIN).days
            local = np.rint(days * 86_400_000).astype(np.int64) * 1000
            return _localise(np.where(known, local, NO_TIME), lines, clock)
    known = (numbers >= 0) & (numbers < 1)
    if dates is not None and known.sum() == np.isfinite(numbers).sum():
        of_day = np.rint(np.where(known, numbers, 0) * 86_400_000).astype(np.int64) * 1000
        day = _days(dates, lines, clock)
        return _localise(np.where(known & (day != NO_TIME), day + of_day, NO_TIME), lines, clock)
    return np.full(len(numbers), NO_TIME)


def _from_text(
    texts: pa.ChunkedArray, lines: np.ndarray, clock: Clock, dates: pa.ChunkedArray | None
) -> np.ndarray:
    encoded = texts.dictionary_encode().combine_chunks()  # the cells of a scan share their time
    spellings = pa.chunked_array([encoded.dictionary])
    for pattern, replacement in _RESPELLINGS:
        spellings = pc.replace_substring_regex(spellings, pattern, replacement)
    parts = pc.extract_regex(spellings, _TIME).take(encoded.indices)
    known = parts.is_valid().to_numpy()

    def part(name: str) -> pa.ChunkedArray:
        return pc.struct_field(parts, name).fill_null("")

    def integers(digits: pa.ChunkedArray) -> np.ndarray:
        return pc.utf8_lpad(digits, 1, "0").cast(pa.int64()).to_numpy()

    hour, minute, second = (integers(part(name)) for name in ("hour", "minute", "second"))
    half = pc.utf8_lower(pc.utf8_slice_codeunits(part("half"), 0, 1))
    hour = hour - 12 * (pc.equal(half, "a").to_numpy() & (hour == 12))
    hour = hour + 12 * (pc.equal(half, "p").to_numpy() & (hour < 12))
    known = known & (minute < 60) & (second <= 60) & (hour * 3600 + minute * 60 + second <= 86_400)
    local = (hour * 3600 + minute * 60 + second) * SECOND_US
    local += integers(pc.utf8_rpad(part("fraction"), 6, "0"))
    if not known.any():
        return np.full(len(known), NO_TIME)
    if not pc.any(pc.not_equal(part("second"), "")).as_py() and known.sum() > 1:
        clock.warnings.append(
            f"{clock.name}: the times have no seconds, as when a spreadsheet has saved the file. "
            "Readings may be taken for duplicates or misplaced: use the original export."
        )

    zones = part("zone")
    undated = pc.equal(part("date"), "").to_numpy()
    if 2 * (undated & known).sum() < known.sum():
        day = _days(part("date"), lines, clock)
    elif dates is not None:
        day = _days(dates, lines, clock)
    else:
        known &= undated
        day = _days_from_midnights(local, known, lines, clock)
        if clock.zone is not None:  # Nemo Handy marks local time with Z when it gives no date
            zones = pc.if_else(pc.equal(zones, "Z"), "", zones)
        elif pc.any(pc.equal(zones, "Z")).as_py():
            raise _no_zone(clock, "have no date, so their Z may well mark local time")
    local = np.where(known & (day != NO_TIME), day + local, NO_TIME)

    names, codes = distinct(zones)
    times = np.full(len(local), NO_TIME)
    for code, name in enumerate(names[:100]):
        rows = np.flatnonzero((codes == code) & (local != NO_TIME))
        zone = find_zone(name, in_a_time=True) if name else None
        if not name and clock.zone is None and 100 * len(rows) < len(local):
            continue  # a few damaged times among those with a zone
        if rows.size and (zone or not name):
            times[rows] = _localise(local[rows], lines[rows], clock, zone)
    return times


def _days(texts: pa.ChunkedArray, lines: np.ndarray, clock: Clock) -> np.ndarray:
    """The start of each row's day."""
    names, codes = distinct(texts)
    try:
        dates = parse_dates(names, clock.date_order, clock.date, clock.usual_order)
    except UnclearDateError as error:
        place = f"{clock.name}, line {lines[np.argmax(codes == error.index)]}"
        date = quoted(names[error.index])
        if len(error.orders) > 1 and clock.date_order is None:
            cause = f"{place}: the date {date} is ambiguous: it could be day first or month first."
            raise question(cause, "date_order", choices=error.orders) from None
        raise InputError(
            f"{place}: the date {date} is {error.orders[0]}, unlike "
            f"{'what date_order says' if clock.date_order else 'the dates above it'}. "
            "Correct the one that is wrong."
        ) from None
    if clock.date or clock.date_order:
        _note_what_settled(names, dates, clock)
    starts = [(date - _EPOCH).days * DAY_US if date else NO_TIME for date in dates]
    return np.array(starts, np.int64)[codes]


def _note_what_settled(names: list[str], dates: list[datetime.date | None], clock: Clock) -> None:
    try:
        is_needed = parse_dates(names, usual=clock.usual_order) != dates
    except UnclearDateError:
        is_needed = True
    if is_needed:
        clock.used.add("date_order" if clock.date_order else "date")


def _days_from_midnights(
    of_day_us: np.ndarray, known: np.ndarray, lines: np.ndarray, clock: Clock
) -> np.ndarray:
    """The start of each row's day, counted on from the stated date as the clock passes midnight."""
    if clock.date is None:
        cause = f"{clock.name}: the times have no date, so the day on which it starts is needed"
        if named := date_in(PurePath(clock.name).name):
            raise question(f"{cause}. Its name suggests {named}.", "date", str(named))
        raise question(f"{cause}.", "date", "YYYY-MM-DD")
    clock.used |= clock.given & {"date"}
    steps = np.diff(of_day_us[known], prepend=of_day_us[known][0])
    passed = np.cumsum((steps < -12 * HOUR_US).astype(int) - (steps > 23 * HOUR_US))
    passed -= passed.min()
    if passed.max() > 1:  # or the rows are out of order, which would invent occasions
        raise InputError(
            f"{clock.name}, line {lines[known][np.argmax(passed > 1)]}: the times have no date and "
            "pass midnight a second time. Export the log with dates, or each day by itself."
        )
    if (back := (steps >= -12 * HOUR_US) & (steps < -HOUR_US)).any():
        clock.warnings.append(
            f"{clock.name}, line {lines[known][np.argmax(back)]}: the time of day steps back by "
            "hours. It was taken as the same day; if it is not, export the log with dates."
        )
    days = np.full(len(known), NO_TIME)
    days[known] = ((clock.date - _EPOCH).days + passed) * DAY_US
    return days


def _localise(
    local_us: np.ndarray, lines: np.ndarray, clock: Clock, zone: datetime.tzinfo | None = None
) -> np.ndarray:
    if zone is None and "zone" in clock.given:
        clock.used.add(clock.zone_setting)
    zone = zone or clock.zone
    if zone is None:
        raise _no_zone(clock, "have no zone")
    known = local_us != NO_TIME
    times = local_us.copy()
    try:
        times[known] = to_utc(local_us[known], zone)
    except UnclearTimeError as error:
        place = f"{clock.name}, line {lines[known][error.row]}"
        if error.offsets:
            cause = f"{place}: this hour comes twice in {zone}, as summer time ends."
            raise question(cause, clock.zone_setting, choices=error.offsets) from None
        cause = f"{place}: this time does not exist in {zone}, so the clock kept another zone."
        minutes = [x // datetime.timedelta(minutes=1) for x in offsets_of(zone) if x is not None]
        choices = list(dict.fromkeys([*map(offset_name, [*minutes, 0])]))
        raise question(cause, clock.zone_setting, choices=choices) from None
    return times


def _no_zone(clock: Clock, cause: str) -> InputError:
    place = clock.near() if clock.near else None
    local = zones_near(*place) if place else []
    cause = f"{clock.name}: the times {cause}. Give that of the logger's clock"
    if len(local) == 1:
        cause += f": local time there is {local[0]}, but some loggers keep UTC."
        return question(cause, clock.zone_setting, local[0])
    return question(f"{cause}, such as {' or '.join([*local, 'UTC'])}.", clock.zone_setting)
