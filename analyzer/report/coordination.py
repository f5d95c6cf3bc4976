"""A network's check as a table and as JSON."""

import json
import math
import textwrap
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from analyzer import cures
from analyzer.case.limits import applied
from analyzer.compared import rounded
from analyzer.coordination.checks import LimitCheck, StationCheck
from analyzer.coordination.network import NetworkCheck
from analyzer.propagation.model import listed

FORMAT = 1

_HEADINGS = (
    "Station", "Side", "Line", "Highest", "Limit", "Margin", "Latitude", "Longitude", "Inside",
    "E.i.r.p.", "Max e.i.r.p.", "Needs coordination",
)  # fmt: skip
_FLUSH_LEFT = ("Station", "Side", "Line", "Needs coordination")
_STATED_AT = _HEADINGS.index("Highest") + 1


@dataclass(frozen=True)
class Stated:
    """What a list from the other side says of a station, to be shown beside our own figures."""

    dbuv_m: Mapping[float, float]
    """Its predicted field, by the line's distance in km."""
    remarks: tuple[str, ...]


def network_json(network: NetworkCheck, stated: Mapping[str, Stated] | None = None) -> str:
    """`stated` is by station id."""
    stations = [_station_json(check) for check in network.stations]
    if stated is not None:
        for station in stations:
            station["remarks"] = stated[station["id"]].remarks
            for limit in station["limits"]:
                limit["stated_dbuv_m"] = stated[station["id"]].dbuv_m.get(limit["line_km"])
    case, settings = network.case, network.case.settings.propagation
    document = {
        "format": FORMAT,
        "agreement": case.agreement.name,
        "note": case.agreement.note,
        "made_up": case.settings.made_up,
        "synchronised": case.settings.synchronised,
        "date": network.day.isoformat(),
        "time_percent": case.agreement.time_percent,
        "height_m": case.agreement.complaint.antenna_height_m,
        "reference_bandwidth_mhz": case.agreement.reference_bandwidth_mhz,
        "clutter": network.clutter,
        "search": {
            "step_m": settings.search_step_m,
            "depth_km": settings.search_depth_km,
            "range_km": settings.search_range_km,
            "profile_step_m": settings.profile_step_m,
        },
        "assumptions": network.assumptions,
        "warnings": network.warnings,
        "credits": network.credits,
        "stations": stations,
    }
    return json.dumps(document, indent=1, allow_nan=False)


def _station_json(check: StationCheck) -> dict[str, Any]:
    station = check.station
    return {
        "id": station.id,
        "country": station.country,
        "needs_coordination": bool(check.needs_coordination),
        "undecided": check.needs_coordination is None,
        "above_limit": bool(check.above_limit),
        "coordination": check.coordination or None,
        "eirp_dbm": station.eirp_dbm,
        "max_eirp_dbm": _rounded_down(check.max_eirp_dbm, 2),
        "safe_eirp_dbm": _rounded_down(check.safe_eirp_dbm, 2),
        "pci": station.pci,
        "wrong_pci": check.wrong_pci,
        "search_complete": check.search_complete,
        "limits": [
            {
                "line_km": limit.line_km,
                "limit_dbuv_m": limit.limit_dbuv_m,
                "clause": limit.clause,
                "agreed_dbuv_m": rounded(limit.allowed_dbuv_m) if check.coordination else None,
                "max_dbuv_m": rounded(limit.max_dbuv_m, 3),
                "ceiling_dbuv_m": rounded(limit.ceiling_dbuv_m, 3),
                "margin_db": rounded(limit.margin_db, 3),
                "lat": rounded(limit.lat, 6),
                "lon": rounded(limit.lon, 6),
                "distance_m": round(limit.distance_m),
                "inside_m": round(limit.inside_m),
                "step_m": rounded(limit.step_m, 1),
                "reach_m": round(limit.reach_m),
                "missing_tiles": limit.missing_tiles,
            }
            for limit in check.limits
        ],
    }


def network_text(network: NetworkCheck, stated: Mapping[str, Stated] | None = None) -> str:
    """`stated` is by station id."""
    case, checks = network.case, network.stations
    agreement, settings = case.agreement, case.settings.propagation
    answers = [check.needs_coordination for check in checks]
    needing, undecided = answers.count(True), answers.count(None)
    steps_m = [limit.step_m for check in checks for limit in check.limits]
    grown = max(steps_m, default=0) > settings.search_step_m
    wrong = [
        f"{c.station.id}: {c.station.technology} PCI {c.station.pci} is outside "
        f"{agreement.country(c.station.country)}'s set."
        for c in checks
        if c.wrong_pci
    ]
    if stated is not None:  # whose remarks speak of a wrong PCI too
        wrong = [_wrapped(f"{_name(c)}: {x}") for c in checks for x in stated[c.station.id].remarks]
    notes = [
        f"Fields are in dB(µV/m)/{agreement.reference_bandwidth_mhz:g} MHz, "
        f"{agreement.complaint.antenna_height_m:g} m above the ground, at "
        f"{agreement.time_percent:g} % of time, by ITU-R P.452-18. Max e.i.r.p. is the most, in "
        "dBm over the channel, that needs no coordination.",
        f"Searched every {settings.search_step_m:g} m"
        + (f" (up to {max(steps_m):.0f} m where the search reaches far)" if grown else "")
        + f", on each line and to {settings.search_depth_km:g} km behind it, within "
        f"{settings.search_range_km:g} km of the station or as far as that depth needs.",
        *network.assumptions,
        f"Applied: {applied(case)}. {agreement.note}",
        *network.credits,
        *(["The data of this case is made up."] if case.settings.made_up else []),
    ]
    sections = [
        f"{needing:,} of {len(checks):,} {'station' if len(checks) == 1 else 'stations'} "
        f"{'needs' if 1 in (needing, len(checks)) else 'need'} coordination"
        + (f", and {undecided:,} cannot be cleared without more terrain." if undecided else "."),
        _table(_cells(checks, stated, agreement.line)),
        "\n".join(wrong),
        "\n".join(map(_wrapped, _where_terrain_ends(checks))),
        "\n".join(map(_wrapped, notes)),
    ]
    return "\n\n".join(section for section in sections if section)


def _wrapped(note: str) -> str:
    return textwrap.fill(note, 100, subsequent_indent="  ")


def _where_terrain_ends(checks: Sequence[StationCheck]) -> list[str]:
    notes = [
        f"{_name(check)}: the terrain ends in {listed(check.missing_tiles)}. Whatever lies beyond, "
        f"{_rounded_down(check.safe_eirp_dbm, 1):.1f} dBm needs no coordination."
        for check in checks
        if not check.search_complete
    ]
    cure = (
        "Figures marked * hold for the terrain given: a hill beyond it could make them worse. Add "
        "terrain, or if none matters there, lower search_depth_km and search_range_km "
        f"{cures.IN_PROPAGATION()}."
    )
    return [cure, *notes] if notes else []


def _name(check: StationCheck) -> str:
    return "".join(c if c.isprintable() else " " for c in check.station.id)


def _cells(
    checks: Sequence[StationCheck], stated: Mapping[str, Stated] | None, line: str
) -> list[list[str]]:
    """The headings, and a row for each station and line."""
    rows = [list(_HEADINGS), *(row for check in checks for row in _rows(check, line))]
    if stated is not None:
        column = ["Stated"]
        for check in checks:
            levels = [stated[check.station.id].dbuv_m.get(x.line_km) for x in check.limits]
            column += ["" if level is None else f"{level:.1f}" for level in levels] or [""]
        for row, cell in zip(rows, column, strict=True):
            row.insert(_STATED_AT, cell)
    return rows


def _rows(check: StationCheck, line: str) -> list[list[str]]:
    station = check.station
    name = [_name(check), station.country]
    if not check.limits:
        return [[*name, *[""] * 7, f"{station.eirp_dbm:.1f}", "", "no limit applies"]]
    verdict = [
        f"{station.eirp_dbm:.1f}",
        f"{'' if check.search_complete else '*'}{_rounded_down(check.max_eirp_dbm, 1):.1f}",
        _answer(check),
    ]
    first, *others = (_limit_cells(limit, line) for limit in check.limits)
    return [[*name, *first, *verdict], *(["", "", *cells, "", "", ""] for cells in others)]


def _limit_cells(limit: LimitCheck, line: str) -> list[str]:
    return [
        f"{limit.line_km:g} km" if limit.line_km else line,
        f"{'*' if limit.missing_tiles else ''}{limit.max_dbuv_m:.1f}",
        f"{limit.limit_dbuv_m:.1f}",
        f"{limit.margin_db:+.1f}",
        f"{limit.lat:.5f}",
        f"{limit.lon:.5f}",
        f"{limit.inside_m / 1000:.1f} km",
    ]


def _answer(check: StationCheck) -> str:
    if check.needs_coordination is None:
        return "undecided: the terrain ends"
    if check.needs_coordination:
        return "yes: above its agreed level" if check.coordination else "yes"
    record = {"coordinated": "already coordinated", "arrangement": "operators' arrangement"}
    if any(limit.max_dbuv_m > limit.allowed_dbuv_m for limit in check.limits):
        return "no, but above its agreed level"
    if check.above_limit is not False:
        return f"no: {record[check.coordination]}"
    return "no"


def _table(rows: list[list[str]]) -> str:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return "\n".join(
        "  ".join(
            cell.ljust(width) if heading in _FLUSH_LEFT else cell.rjust(width)
            for heading, cell, width in zip(rows[0], row, widths, strict=True)
        ).rstrip()
        for row in rows
    )


def _rounded_down(value: float | None, digits: int) -> float | None:
    """So that the figure as printed needs no coordination either."""
    return None if value is None else math.floor(value * 10**digits) / 10**digits
