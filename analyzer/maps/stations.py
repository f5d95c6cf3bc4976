"""Stations and their sectors."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import replace

import numpy as np

from analyzer.arrays import Floats
from analyzer.case.station import Station
from analyzer.findings import Findings
from analyzer.geometry.earth import length_m, to_degrees, to_points
from analyzer.lists import and_more
from analyzer.maps import symbols
from analyzer.maps.extent import holds
from analyzer.maps.layer import Bounds, Feature, Layer, Symbol, in_order

_MOST_TOLD = 12
_CROWD = 16  # masts


def accused_stations(findings: Findings) -> list[str]:
    """The ids of those against which the complaint is supported, the gravest first."""
    stretches = findings.stretches
    return list(stretches["station"][stretches["supports_complaint"]].dropna().unique())


def station_layers(
    stations: Iterable[Station], accused: Collection[str] = (), bounds: Bounds | None = None
) -> list[Layer]:
    """A marker for each mast, and a wedge for each sector. Only an accused sector is red.

    With `bounds`, those in that box: if they are a crowd, smaller, and only the accused are named.
    """
    if bounds:
        stations = [x for x in stations if holds(bounds, np.array([[x.lon, x.lat]]))[0]]
    masts = _masts(sorted(stations, key=lambda x: (x.id not in accused, x.id)))
    listed = [station for mast in masts for station in mast]
    guilty = [mast for mast in masts if mast[0].id in accused]
    others = [mast for mast in masts if mast[0].id not in accused]
    is_crowd = bounds is not None and len(others) > _CROWD
    return in_order(
        [
            _sectors(_in_a(is_crowd, symbols.SECTOR), [x for x in listed if x.id not in accused]),
            _sectors(symbols.ACCUSED_SECTOR, [x for x in listed if x.id in accused]),
            Layer(
                _in_a(is_crowd, symbols.STATION),
                [_marker(x, x[0].id + and_more(len(x) - 1)) for x in others],
            ),
            Layer(
                symbols.ACCUSED,
                [
                    _marker(x, x[0].id + and_more(sum(y.id in accused for y in x) - 1))
                    for x in guilty
                ],
            ),
        ]
    )


def asked_for_layers(stations: Iterable[Station], labels: Mapping[str, str]) -> list[Layer]:
    """A request's stations. The sectors of a mast share a label."""
    masts = _masts(stations)
    markers = [_marker(mast, ", ".join(labels[x.id] for x in mast)) for mast in masts]
    is_crowd = len(masts) > _CROWD
    sectors = _sectors(_in_a(is_crowd, symbols.SECTOR), [x for mast in masts for x in mast])
    return in_order([sectors, Layer(_in_a(is_crowd, symbols.ASKED_FOR), markers)])


def bearing_layer(lon_lat: Floats, station: Station | None) -> Layer:
    """From a position to a station that may be out of view, with its name and distance."""
    if not station:
        return Layer(symbols.BEARING, [])
    ends = to_points([lon_lat[1], station.lat], [lon_lat[0], station.lon])
    lat, lon = to_degrees(np.linspace(ends[:, 0], ends[:, 1], 40).T)
    label = f"{length_m(np.diff(ends))[0] / 1000:.1f} km to {station.id}"
    return Layer(symbols.BEARING, [Feature(np.column_stack([lon, lat]), label)])


def _in_a(is_crowd: bool, symbol: Symbol) -> Symbol:
    return replace(symbol, size=0.55 * symbol.size, label_size=0) if is_crowd else symbol


def _masts(stations: Iterable[Station]) -> list[list[Station]]:
    """Those within about ten metres are one."""
    masts: dict[tuple[float, float], list[Station]] = {}
    for station in stations:
        masts.setdefault((round(station.lon, 4), round(station.lat, 4)), []).append(station)
    return list(masts.values())


def _marker(mast: list[Station], label: str) -> Feature:
    """Its label stands behind the first sector."""
    first = mast[0]
    about = label, *map(_about, mast[:_MOST_TOLD])
    behind_deg = ((first.azimuth_deg or 0) + 180) % 360
    return Feature(np.array([[first.lon, first.lat]]), label, about, bearing_deg=behind_deg)


def _about(station: Station) -> str:
    pci = "" if station.pci is None else f" PCI {station.pci}"
    aim = "omnidirectional"
    if station.azimuth_deg is not None:
        aim = f"azimuth {station.azimuth_deg:g}°, {station.horizontal_beamwidth_deg:g}° wide"
    return f"{station.id}: {station.technology}{pci} on {station.frequency_mhz:.7g} MHz, {aim}"


def _sectors(symbol: Symbol, stations: list[Station]) -> Layer:
    """An omnidirectional antenna has none."""
    wedges = dict.fromkeys(
        (x.lon, x.lat, x.azimuth_deg, x.horizontal_beamwidth_deg)
        for x in stations
        if x.azimuth_deg is not None
    )
    return Layer(
        symbol,
        [
            Feature(np.array([[lon, lat]]), bearing_deg=azimuth_deg, spread_deg=width_deg)
            for lon, lat, azimuth_deg, width_deg in wedges
        ],
    )
