"""Which logged frequencies are one channel."""

from collections import defaultdict
from itertools import pairwise

import numpy as np
import pandas as pd

from analyzer.arrays import fingerprint
from analyzer.case.case import Case
from analyzer.logs.readings import NONE
from analyzer.method import ledger
from analyzer.method.ledger import Notes, column

ROUNDING_MHZ = 0.1
SAME_CHANNEL_MHZ = 50.0
"""An SSB lies at most this far from its channel's centre."""


def join_channels(readings: pd.DataFrame, case: Case, notes: Notes) -> pd.DataFrame:
    """Give one frequency to those that differ by rounding, and to a station's SSB and centre.

    Readings that are set aside take it too, as they may tell a cell's country.
    """
    logged_mhz = column(readings, "frequency_mhz")
    channel_mhz = _by_rounding(np.unique(pd.unique(logged_mhz[ledger.usable(readings)])))
    if case.stations and len(set(channel_mhz.values())) > 1:
        ssb_mhz = _by_station(readings, channel_mhz, case)
        channel_mhz = {mhz: ssb_mhz.get(own, own) for mhz, own in channel_mhz.items()}
    notes.assumptions += [
        f"{mhz:.7g} MHz and {own:.7g} MHz are taken as one channel."
        for mhz, own in channel_mhz.items()
        if mhz != own
    ]

    renamed = {}
    for mhz in pd.unique(logged_mhz).tolist():
        nearest = min(channel_mhz, key=lambda used: abs(used - mhz), default=mhz)
        if abs(nearest - mhz) <= ROUNDING_MHZ and channel_mhz.get(nearest, mhz) != mhz:
            renamed[mhz] = channel_mhz[nearest]
    return (
        readings.assign(frequency_mhz=readings["frequency_mhz"].replace(renamed))
        if renamed
        else readings
    )


def _by_rounding(frequencies_mhz: np.ndarray) -> dict[float, float]:
    """For each frequency, the one with most digits among those that it may be a rounding of."""
    groups: list[list[float]] = []
    for mhz in frequencies_mhz.tolist():
        if not groups or round(mhz - groups[-1][0], 6) > ROUNDING_MHZ:
            groups.append([])
        groups[-1].append(mhz)
    return {mhz: max(group, key=lambda x: len(f"{x:.10g}")) for group in groups for mhz in group}


def _by_station(
    readings: pd.DataFrame, channel_mhz: dict[float, float], case: Case
) -> dict[float, float]:
    """The SSB's frequency for each centre, where logs give a listed station's PCI under both.

    A log that has the PCI on both frequencies shows that they are two carriers.
    """
    rows = np.flatnonzero(ledger.usable(readings) & (column(readings, "pci") != NONE))
    names = ["file", "technology", "pci", "frequency_mhz"]
    is_repeat = pd.Index(fingerprint(*(column(readings, x)[rows] for x in names))).duplicated()
    files: dict[tuple[str, int], dict[float, set[str]]] = defaultdict(lambda: defaultdict(set))
    for file, technology, pci, mhz in readings[names].iloc[rows[~is_repeat]].to_numpy():
        files[technology, pci][channel_mhz[mhz]].add(file)

    ssb_mhz = {}
    for station in case.stations:
        heard = files.get((station.technology, NONE if station.pci is None else station.pci), {})
        carried = [mhz for mhz in heard if station.carries(mhz)]
        carried.sort(key=lambda mhz: abs(mhz - station.frequency_mhz))
        for centre, ssb in pairwise(carried[:2]):
            is_centre = abs(centre - station.frequency_mhz) <= ROUNDING_MHZ
            if station.technology == "NR" and is_centre and not heard[centre] & heard[ssb]:
                ssb_mhz[centre] = ssb
    return ssb_mhz
