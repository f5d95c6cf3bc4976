"""What the form of Appendix 10 says of a listed station. It says no more than the list does."""

import difflib
from collections.abc import Iterable
from typing import Any, NamedTuple

from analyzer.case.case import Case
from analyzer.case.details import ReportDetails
from analyzer.case.station import Station
from analyzer.errors import InputError
from analyzer.report.pdf import phrases
from analyzer.report.wording import Wording
from analyzer.words import length
from predict.terrain.profiles import GEOD


class Candidate(NamedTuple):
    """A station of the complainant's that a user may name as the one interfered with."""

    station: Station
    is_co_channel: bool
    distance_m: float | None
    """To the nearest place where the limit is exceeded, if there is one."""

    def __str__(self) -> str:
        facts = [f"{self.station.frequency_mhz:.10g} MHz"]
        if self.distance_m is not None:
            facts.append("co-channel" if self.is_co_channel else "another channel")
            facts.append(f"{length(self.distance_m)} away")
        return f"{self.station.id}: {', '.join(facts)}"


def emission_bandwidth(bandwidth_mhz: float) -> str:
    """As in an emission designator: three digits, with the unit's letter for the point."""
    value, letter = float(f"{bandwidth_mhz:.3g}"), "M"
    if not 1 <= value < 1000:
        value, letter = (value * 1000, "K") if value < 1 else (value / 1000, "G")
    return f"{value:#.3g}".replace(".", letter)


def bandwidth(station: Station) -> str:
    return f"{station.bandwidth_mhz:g} MHz (estimated: as listed)"


def location(case: Case, party: str, station: Station) -> str:
    position = phrases.position(station.lat, station.lon)
    return f"{phrases.country(case, party)}, {position} (from the station list)"


def victim_items(case: Case, station: Station, words: Wording) -> dict[str, str]:
    """Items j, k, m, n and o, by their keys. What was measured or suffered is in no list."""
    cell = station.technology + f" PCI {station.pci}" * (station.pci is not None)
    emission = emission_bandwidth(station.bandwidth_mhz) + words("form.emission_class")
    return {
        "victim_name": f"{station.id}, {cell}" + f" ({station.operator})" * bool(station.operator),
        "victim_frequency_assigned": f"{station.frequency_mhz:.10g} MHz (the channel's centre)",
        "victim_emission_class": words("form.assumed", value=emission),
        "victim_bandwidth": bandwidth(station),
        "victim_location": location(case, station.country, station),
    }


def details_of(case: Case, words: Wording) -> ReportDetails:
    """The `[report]` table, filled in from its `victim_station`. An item that is stated wins."""
    details = case.settings.report
    if not details.victim_station:
        return details
    items = victim_items(case, _victim(case, details.victim_station), words)
    return details.model_copy(update={k: x for k, x in items.items() if not getattr(details, k)})


def candidates(case: Case, supporting: Iterable[Any]) -> list[Candidate]:
    """Those on an interfering cell's channel first, then the nearest to a supporting finding."""
    places = list(supporting)
    lons, lats = [x.road_lon for x in places], [x.road_lat for x in places]
    channels = {(x.frequency_mhz, case.station(x.station)) for x in _one_a_cell(places)}
    found = []
    for own in (x for x in case.stations if x.country == case.complainant):
        is_co_channel = any(_overlaps(own, *channel) for channel in channels)
        distances_m = GEOD.inv(lons, lats, [own.lon] * len(places), [own.lat] * len(places))[2]
        found.append(Candidate(own, is_co_channel, min(distances_m, default=None)))
    return sorted(found, key=lambda x: (not x.is_co_channel, x.distance_m or 0, x.station.id))


def _one_a_cell(findings: list[Any]) -> Iterable[Any]:
    return {(x.frequency_mhz, str(x.station)): x for x in findings}.values()


def _overlaps(own: Station, logged_mhz: float, source: Station | None) -> bool:
    """Of a cell that is not listed, only the logged frequency is known."""
    if source is None:
        return own.carries(logged_mhz)
    apart_mhz = abs(own.frequency_mhz - source.frequency_mhz)
    return apart_mhz < (own.bandwidth_mhz + source.bandwidth_mhz) / 2


def _victim(case: Case, name: str) -> Station:
    own = {x.id: x for x in case.stations if x.country == case.complainant}
    if name in own:
        return own[name]
    home = case.agreement.country(case.complainant)
    fault = f"stands outside {home}" if case.station(name) else "is not in the station list"
    nearest = difflib.get_close_matches(name, own, n=1, cutoff=0)
    cure = f'Name one in {home}, such as "{nearest[0]}"' if nearest else f"List one in {home}"
    raise InputError(
        f"{case.path}: report.victim_station: {name!r} {fault}. {cure}, or remove the key."
    )
