"""A PCI of our own preferential set for a station that has one of the other side's (Annex 1)."""

import math
from collections.abc import Collection, Sequence

from analyzer.case.agreement import Agreement
from analyzer.case.station import Station
from analyzer.geometry.earth import length_m, to_points

NEIGHBOUR_M = 30_000.0
"""A listed station this near, on an overlapping channel, is a neighbour."""
SAME_MAST_M = 100.0
_PCIS = {"LTE": 504, "NR": 1008}


def has_their_pci(station: Station, agreement: Agreement) -> bool:
    if station.pci is None:
        return False
    return agreement.pci_party(station.technology, station.pci) == agreement.other(station.country)


def own_pcis(station: Station, agreement: Agreement) -> list[int]:
    """Its party's set, or all where the agreement divides none."""
    every = range(_PCIS[station.technology])
    own = [x for x in every if agreement.pci_party(station.technology, x) == station.country]
    return own or [x for x in every if not agreement.pci_party(station.technology, x)]


def collisions(station: Station, listed: Sequence[Station], heard: Collection[int]) -> set[int]:
    """The PCIs of its neighbours, and those that the complaint's drives heard."""
    near = {pci for pci, m in _others(station, listed, on_its_channel=True) if m <= NEIGHBOUR_M}
    return near | set(heard)


def free_pci(
    station: Station, agreement: Agreement, listed: Sequence[Station], heard: Collection[int]
) -> int | None:
    """The one that is reused farthest away, if at all. None if the neighbours have them all.

    Among equals it differs modulo 3 from the mast's other sectors, so that their synchronisation
    and reference signals differ, and else keeps the remainder that the station was planned with.
    """
    taken = collisions(station, listed, heard)
    free = [pci for pci in own_pcis(station, agreement) if pci not in taken]
    reused_m: dict[int, float] = {}
    for pci, distance_m in _others(station, listed, on_its_channel=False):
        reused_m[pci] = min(distance_m, reused_m.get(pci, math.inf))
    sectors = {x % 3 for x, m in _others(station, listed, on_its_channel=True) if m <= SAME_MAST_M}

    def merit(pci: int) -> tuple[float, bool, bool]:
        return (
            reused_m.get(pci, math.inf),
            pci % 3 not in sectors,
            pci % 3 == (station.pci or 0) % 3,
        )

    return max(free, key=merit, default=None)


def _others(
    station: Station, listed: Sequence[Station], *, on_its_channel: bool
) -> list[tuple[int, float]]:
    """The PCI of each other station, and its distance."""
    others = [x for x in listed if (x.id, x.country) != (station.id, station.country)]
    if on_its_channel:
        others = [
            x
            for x in others
            if abs(x.frequency_mhz - station.frequency_mhz)
            < (x.bandwidth_mhz + station.bandwidth_mhz) / 2
        ]
    points = to_points([x.lat for x in others], [x.lon for x in others])
    distances_m = length_m(points - to_points(station.lat, station.lon))
    return [
        (x.pci, float(m)) for x, m in zip(others, distances_m, strict=True) if x.pci is not None
    ]
