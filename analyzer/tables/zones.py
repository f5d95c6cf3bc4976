"""Time zones by any of their names, and from a local clock to UTC."""

import datetime
import math
import re
import zoneinfo
from importlib import resources

import numpy as np
import pandas as pd

from analyzer.tables.numbers import plain_text

NO_TIME = np.iinfo(np.int64).min
"""In microseconds since 1970: NaT."""
SECOND_US = 1_000_000
HOUR_US = 3600 * SECOND_US
DAY_US = 24 * HOUR_US

_OFFSET = re.compile(
    r"\(?(?:UTC|GMT|Z)? ?(?:([-+]) ?(\d{1,2})(?::?(\d\d))?(?::00)?)?\)?(?: ?[\[(A-Z].*)?"
)
_CITY = re.compile(r"^\w\w\t([-+]\d{4})\d*([-+]\d{5})\d*\t(\S+)", re.MULTILINE)
_SUMMER_HOURS = {"WEST": 1, "BST": 1, "CEST": 2, "MESZ": 2, "EEST": 3, "EDT": -4, "PDT": -7}
_WINTER_HOURS = {"WET": 0, "CET": 1, "MEZ": 1, "EET": 2, "EST": -5, "PST": -8}


def find_zone(name: str, *, in_a_time: bool = False) -> datetime.tzinfo | None:
    """The zone for `Europe/Oslo`, `W. Europe Standard Time`, `UTC+2`, `+02:00` or `CEST`.

    `CET` as a zone has summer time; written `in_a_time` it is the winter offset.
    """
    name = plain_text(name)
    upper = name.upper()
    hours = (_SUMMER_HOURS | _WINTER_HOURS if in_a_time else _SUMMER_HOURS).get(upper)
    if hours is not None:
        return datetime.timezone(datetime.timedelta(hours=hours))
    if upper in ("Z", "UTC", "GMT", "(UTC)"):
        return datetime.UTC
    offset = _OFFSET.fullmatch(upper)
    # "(UTC+01:00) Amsterdam, Berlin" names the winter offset of a zone with summer time.
    if offset and offset[1] and (in_a_time or upper.rstrip(")")[-1].isdigit()):
        shift = datetime.timedelta(hours=int(offset[2]), minutes=int(offset[3] or 0))
        fits = shift <= datetime.timedelta(hours=14)
        return datetime.timezone(-shift if offset[1] == "-" else shift) if fits else None
    if offset and offset[1] and name.startswith("("):
        return _by_other_name(*re.split(r" *, *", name.partition(")")[2].strip()))
    if not re.fullmatch(r"[A-Za-z][\w .()/+-]{1,60}", name, re.ASCII):
        return None
    try:
        return zoneinfo.ZoneInfo(name)
    except (KeyError, ValueError, OSError):
        return _by_other_name(name)


def _by_other_name(*spellings: str) -> datetime.tzinfo | None:
    """By Windows' name for it, in another letter case, or by its city in Europe."""
    from tzlocal.windows_tz import tz_win, win_tz

    names = {key.lower(): iana for iana in tz_win for key in (iana, iana.removeprefix("Europe/"))}
    names |= {windows.lower(): iana for windows, iana in win_tz.items()}
    keys = (re.sub(r"(daylight|summer) time", "standard time", s.lower()) for s in spellings)
    return next((zoneinfo.ZoneInfo(names[key]) for key in keys if key in names), None)


def zones_near(lat: float, lon: float) -> list[str]:
    """The zones that a place may keep, by the cities that they are named for: one for each offset.

    The nearest city alone would mislead where the cities are far off and keep different times.
    """
    table = resources.files("tzdata.zoneinfo").joinpath("zone.tab").read_text(encoding="utf-8")
    apart_km = {}
    for north, east, name in _CITY.findall(table):
        north, east = (int(x[:-2]) + int(x[0] + x[-2:]) / 60 for x in (north, east))
        east_deg = ((east - lon + 180) % 360 - 180) * math.cos(math.radians((lat + north) / 2))
        apart_km[name] = 111 * math.hypot(north - lat, east_deg)
    reach_km = 1.25 * min(apart_km.values()) + 50
    by_offsets: dict[object, str] = {}
    for name in sorted((x for x in apart_km if apart_km[x] <= reach_km), key=apart_km.__getitem__):
        if zone := find_zone(name):
            by_offsets.setdefault(offsets_of(zone), name)
    return list(by_offsets.values())


def offsets_of(zone: datetime.tzinfo) -> tuple[datetime.timedelta | None, ...]:
    """In January and in July."""
    return tuple(zone.utcoffset(datetime.datetime(2026, month, 15)) for month in (1, 7))


def offset_name(minutes: int) -> str:
    return f"{'-' if minutes < 0 else '+'}{abs(minutes) // 60:02}:{abs(minutes) % 60:02}"


class UnclearTimeError(ValueError):
    """A local time that its zone skips or repeats, with the offsets that it might have."""

    def __init__(self, row: int, offsets: list[str]) -> None:
        self.row, self.offsets = row, offsets


def to_utc(local_us: np.ndarray, zone: datetime.tzinfo) -> np.ndarray:
    """Local clock times, in the order logged, as UTC. That order settles autumn's repeated hour."""
    local = pd.DatetimeIndex(local_us.view("datetime64[us]"))
    one, other = (
        local.tz_localize(zone, ambiguous=np.full(len(local), summer), nonexistent="NaT").asi8
        for summer in (True, False)
    )
    first, second = np.minimum(one, other), np.maximum(one, other)
    if (first == NO_TIME).any():
        raise UnclearTimeError(int(np.argmax(first == NO_TIME)), [])
    repeated = np.flatnonzero(first != second)
    if not repeated.size:
        return first
    steps = np.diff(local_us)
    if (steps < 0).sum() > (steps > 0).sum():  # newest first
        return to_utc(local_us[::-1].copy(), zone)[::-1]
    start, stop = repeated[0], repeated[-1] + 1
    back = np.flatnonzero(steps[start : stop - 1] < -60 * SECOND_US)
    runs_in = start > 0 and 0 <= steps[start - 1] < HOUR_US // 4
    runs_out = stop < len(local_us) and 0 <= steps[stop - 1] < HOUR_US // 4
    if len(back) == 1:
        change = start + back[0] + 1
    elif len(back) == 0 and runs_in != runs_out:
        change = stop if runs_in else start
    else:
        minutes = [(local_us[start] - utc[start]) // (60 * SECOND_US) for utc in (first, second)]
        raise UnclearTimeError(int(start), [offset_name(m) for m in minutes])
    return np.concatenate([first[:change], second[change:]])
