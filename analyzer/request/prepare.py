"""Which of the complainant's own stations a request asks for, and why not the others."""

import datetime
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from analyzer.case.case import Case
from analyzer.case.limits import today
from analyzer.case.station import Station
from analyzer.coordination.checks import StationCheck
from analyzer.coordination.network import check_stations, chosen_stations
from analyzer.errors import InputError
from analyzer.ground.map_files import map_warnings
from analyzer.progress import Progress, silent
from analyzer.propagation.model import Model, listed
from analyzer.request.patterns import PatternFile, pattern_to_send
from analyzer.request.recheck import MOST_STATIONS
from analyzer.words import counted

_OUTCOMES = {
    "pending": "Not asked for again unless named, as a request is pending",
    "undecided": "Not asked for unless named, but not cleared either, as the terrain ends short "
    "of places that could be above a limit",
    "coordinated": "Already coordinated, or under an operators' arrangement",
    "outside": "The agreement sets no limit for",
    "within": "Within the limits",
}


@dataclass(frozen=True)
class Basis:
    """What the predictions rest on, in words that name no file."""

    terrain: str = ""
    clutter: str = ""
    refractivity: Mapping[str, tuple[float, float]] = field(default_factory=dict)
    """ΔN and N0, by station id."""
    assumptions: tuple[str, ...] = ()
    credits: tuple[str, ...] = ()


@dataclass(frozen=True, eq=False)
class Request:
    case: Case
    day: datetime.date
    """On which the coordination records were read."""
    checks: tuple[StationCheck, ...]
    """Of the stations asked for, in the order of the station list."""
    sentences: tuple[str, ...]
    warnings: tuple[str, ...]
    """These and the sentences are for the sender alone."""
    left_out: Mapping[str, str] = field(default_factory=dict)
    """By station id: pending, undecided, coordinated, outside or within."""
    patterns: Mapping[str, PatternFile] = field(default_factory=dict)
    """By station id."""
    basis: Basis = Basis()

    @property
    def stations(self) -> tuple[Station, ...]:
        return tuple(check.station for check in self.checks)


def prepare_request(
    case: Case,
    *,
    only: Sequence[str] = (),
    day: datetime.date | None = None,
    progress: Progress = silent,
) -> Request:
    """Predict the complainant's stations, or `only` those ids, and keep those to be asked for.

    A station that is named is asked for though a request is pending or the terrain ends.
    """
    day, country = day or today(), case.agreement.country(case.complainant)
    model, out_of_force = Model(case), case.agreement.not_in_force(day)
    if not (own := _own_stations(case, only)):
        sentence = f"No request is needed: no listed station stands in {country}."
        return Request(case, day, (), (sentence,), (*case.warnings, *out_of_force))
    network = check_stations(case, only=own, day=day, progress=progress)
    reasons = {
        check.station.id: _reason_to_leave_out(case, check, day, is_named=bool(only))
        for check in network.stations
    }
    asked = tuple(check for check in network.stations if not reasons[check.station.id])
    left_out = {name: reason for name, reason in reasons.items() if reason}
    stations = [check.station for check in asked]
    paths = {station.pattern_file for station in stations}
    patterns = {path: pattern_to_send(path) for path in paths if path}
    return Request(
        case,
        day,
        asked,
        (
            *_sentences(case, stations, left_out),
            *[network.ground] * ("within" in left_out.values()),
        ),
        tuple(
            dict.fromkeys(
                [
                    *out_of_force,
                    *network.warnings,
                    *_warnings(case, asked, day),
                    *map_warnings(case),
                ]
            )
        ),
        left_out,
        {x.id: patterns[x.pattern_file] for x in stations if x.pattern_file},
        Basis(
            model.terrain_words,
            model.clutter_words,
            {station.id: model.climate.of(station) for station in stations},
            network.assumptions,
            network.credits,
        ),
    )


def _own_stations(case: Case, only: Sequence[str]) -> list[str]:
    stations, country = chosen_stations(case, only), case.agreement.country
    if only and (foreign := [x.id for x in stations if x.country != case.complainant]):
        raise InputError(
            f"{case.stations_path}: a request is for stations in {country(case.complainant)}, "
            f"and {listed(foreign)} {'stand' if len(foreign) > 1 else 'stands'} in "
            f"{country(case.neighbour)}. Name your own stations, or correct the position."
        )
    return [station.id for station in stations if station.country == case.complainant]


def _reason_to_leave_out(
    case: Case, check: StationCheck, day: datetime.date, *, is_named: bool
) -> str:
    if not check.limits:
        return "outside"
    if check.needs_coordination is False:
        return "within" if check.above_limit is False else "coordinated"
    if is_named:
        return ""
    if _is_pending(case, check.station, day):
        return "pending"
    return "" if check.needs_coordination else "undecided"


def _is_pending(case: Case, station: Station, day: datetime.date) -> bool:
    """Whether a request has had no reply, and silence has not yet settled it."""
    return any(
        record.status == "requested"
        and day < (record.in_effect_from(case.agreement.coordination) or datetime.date.max)
        and day <= (record.valid_until or datetime.date.max)
        for record in station.coordination
    )


def _sentences(
    case: Case, asked: Sequence[Station], left_out: Mapping[str, str]
) -> tuple[str, ...]:
    names = defaultdict(list)
    for name, reason in left_out.items():
        names[reason].append(name)
    if asked:
        first = (
            f"The request asks {case.agreement.country(case.neighbour)} to coordinate "
            f"{counted(len(asked), 'station')}: {listed(station.id for station in asked)}."
        )
    elif "pending" in names or "undecided" in names:
        first = "No station is asked for, so there is no request."
    else:
        first = "No station that was checked needs coordination, so there is no request."
    return first, *(f"{text}: {listed(names[x])}." for x, text in _OUTCOMES.items() if x in names)


def _warnings(case: Case, asked: Sequence[StationCheck], day: datetime.date) -> list[str]:
    """What to see to before the request is sent."""
    stations, agreement = [check.station for check in asked], case.agreement
    by_station = {
        f"The PCI is outside {agreement.country(case.complainant)}'s set, and the letter says so": [
            check.station.id for check in asked if check.wrong_pci
        ],
        "Asked for again, though a request is pending": [
            x.id for x in stations if _is_pending(case, x, day)
        ],
        "Asked for again, though an earlier request was refused": [
            x.id for x in stations if any(record.status == "refused" for record in x.coordination)
        ],
        "Coordinated before, but now above the agreed level": [
            check.station.id for check in asked if check.coordination and check.needs_coordination
        ],
    }
    warnings = [f"{text}: {listed(ids)}." for text, ids in by_station.items() if ids]
    if len(asked) > MOST_STATIONS:
        warnings.append(
            f"A desk takes in at most {MOST_STATIONS} stations at a time. If the other side uses "
            "one, send several requests."
        )
    if asked and not agreement.has_coordination_rule:
        warnings.append(
            f"{case.agreement_path}: has no [coordination], so the letter only asks for a reply, "
            "and claims nothing of silence. If the agreement sets such days, add them."
        )
    return warnings + [agreement.note] * bool(agreement.note)
