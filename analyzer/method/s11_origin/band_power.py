"""Band power names no cell, so its origin is the `source` that its drives declare."""

import numpy as np
import pandas as pd

from analyzer.arrays import Flags, Floats
from analyzer.case.case import Case
from analyzer.errors import InputError
from analyzer.logs.readings import NONE
from analyzer.method.ledger import Notes, column

ACCOUNTS_DB = 6.0
"""A cell this near to the band power, or above it, may be all that the meter heard."""
_SAME_PLACE_M = 100.0
_WIDEST_CHANNEL_MHZ = 100.0


def declared_sources(
    steps: pd.DataFrame, case: Case, notes: Notes
) -> dict[int, tuple[str, str | None]]:
    """The party and station id of each segment of band power whose drives declare one source."""
    declared = [drive.source or "" for drive in case.settings.drives]
    for index, source in enumerate(declared):
        if source and source not in case.agreement.parties and not case.station(source):
            raise InputError(
                f"{case.drive_place(index)}.source: {source!r} is neither a station nor a party. "
                f"Give an id from the station list, or {' or '.join(case.agreement.parties)}.",
                setting="source",
                choices=list(case.agreement.parties),
            )
    if not any(declared):
        return {}
    counted = steps.groupby("segment")["counts"].transform("any")
    band = steps[(steps["technology"] == "") & (steps["counts"] | ~counted)]
    key = ["segment", "frequency_mhz"]
    drives = band.melt(key, ["drive", "last_drive"]).drop_duplicates([*key, "value"])
    named = drives.assign(source=drives["value"].map(declared.__getitem__)).groupby(key)["source"]

    sources: dict[int, tuple[str, str | None]] = {}
    for (segment, frequency_mhz), source in named.first()[named.nunique() == 1].items():
        station = case.station(source)
        if station and abs(frequency_mhz - station.frequency_mhz) > station.bandwidth_mhz / 2:
            notes.warnings.append(
                f"Band power at {frequency_mhz:g} MHz is not ascribed to its declared source "
                f"{source}, whose channel is at {station.frequency_mhz:g} MHz."
            )
        elif source:
            sources[segment] = (station.country, station.id) if station else (source, None)
            notes.assumptions.append(
                f"Band power is ascribed to {source} as the case declares. It holds every other "
                "transmitter in its band too, domestic ones included."
            )
    return sources


def is_domestic_power(
    findings: pd.DataFrame, level: Floats, is_domestic: Flags, readings: pd.DataFrame
) -> Flags:
    """The findings of band power for which a scanner shows a domestic cell that accounts for it."""
    accounted = np.zeros(len(findings), dtype=bool)
    is_band = column(findings, "pci") == NONE
    if not is_band.any() or not (is_domestic & ~is_band).any():
        return accounted
    widths = readings.groupby("frequency_mhz")["bandwidth_mhz"].max()
    width_mhz = widths.reindex(findings["frequency_mhz"]).fillna(_WIDEST_CHANNEL_MHZ).to_numpy()
    table = findings[["line_km", "frequency_mhz", "start_m", "end_m", "depth_m"]]
    table = table.assign(level=level, width_mhz=width_mhz)
    cells = table[is_domestic & ~is_band]
    line_km, mhz, start_m, end_m, depth_m, cell_level, cell_mhz = cells.to_numpy().T
    for band in table[is_band].itertuples():
        is_here = (line_km == band.line_km) & (start_m < band.end_m) & (end_m > band.start_m)
        is_here &= np.abs(depth_m - band.depth_m) <= _SAME_PLACE_M
        # The logged frequency may be an SSB's, anywhere in its channel.
        overlaps = np.abs(mhz - band.frequency_mhz) < (cell_mhz + band.width_mhz) / 2
        accounted[band.Index] = (
            is_here & overlaps & (cell_level >= band.level - ACCOUNTS_DB)
        ).any()
    return accounted
