"""What the options say about a file's times."""

import datetime
import difflib
import zoneinfo

from analyzer.logs.options import LogOptions
from analyzer.tables.decoding import Text
from analyzer.tables.questions import question, quoted
from analyzer.tables.times import Clock, Near
from analyzer.tables.zones import DAY_US, find_zone, offsets_of

GPS_ROLLOVER_US = 1024 * 7 * DAY_US
"""GPS counts weeks in ten bits, so an old receiver may give a date 19.6 years early."""


def clock_for(
    text: Text, options: LogOptions, zone_setting: str = "timezone", near: Near | None = None
) -> Clock:
    return Clock(
        text.name,
        _zone(text, getattr(options, zone_setting), zone_setting),
        options.date,
        options.date_order,
        zone_setting,
        text.warnings,
        near=near,
        given={"zone", "date"},
        used=text.used,
    )


def adopt_zone(clock: Clock, stated: str) -> None:
    """Use the zone that the file itself states, if it is a known one."""
    zone = find_zone(stated)
    if zone is None:
        return
    if clock.zone is not None and set(enumerate(offsets_of(zone))).isdisjoint(
        enumerate(offsets_of(clock.zone))
    ):
        clock.warnings.append(
            f"{clock.name}: states its own zone, {stated}, which was used instead of {clock.zone}. "
            "If its clock was wrong, give clock_offset_s."
        )
        clock.used.add(clock.zone_setting)  # it has been spoken of
    clock.zone = zone
    clock.given.discard("zone")


def adopt_date(clock: Clock, stated: datetime.date | None) -> None:
    if stated:
        clock.date = stated
        clock.given.discard("date")


def _zone(text: Text, name: str | None, setting: str) -> datetime.tzinfo | None:
    zone = find_zone(name) if name else None
    if name and zone is None:
        alike = difflib.get_close_matches(name, sorted(zoneinfo.available_timezones()), 1, 0.85)
        cause = f"{text.name}: {quoted(name)} is not a time zone, as Europe/Oslo and UTC are."
        raise question(cause, setting, choices=alike)
    return zone
