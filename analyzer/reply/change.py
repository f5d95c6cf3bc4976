"""What can be changed at a station, and a change in words."""

from dataclasses import replace
from typing import NamedTuple

from analyzer.case.station import Station
from predict.antenna import Antenna


class Setup(NamedTuple):
    """Under the names of the station list."""

    eirp_dbm: float
    azimuth_deg: float | None
    mechanical_tilt_deg: float
    electrical_tilt_deg: float
    pci: int | None

    @classmethod
    def of(cls, station: Station) -> "Setup":
        return cls(*(getattr(station, name) for name in cls._fields))

    def put_on(self, station: Station) -> Station:
        return replace(station, **self._asdict())

    def aim(self, antenna: Antenna) -> Antenna:
        return replace(
            antenna,
            azimuth_deg=self.azimuth_deg,
            mechanical_tilt_deg=self.mechanical_tilt_deg,
            electrical_tilt_deg=self.electrical_tilt_deg,
        )


SETTINGS = {
    "eirp_dbm": ("power", "e.i.r.p.", " dBm"),
    "azimuth_deg": ("azimuth", "azimuth", "°"),
    "mechanical_tilt_deg": ("tilt", "mechanical downtilt", "°"),
    "electrical_tilt_deg": ("tilt", "electrical downtilt", "°"),
    "pci": ("pci", "PCI", ""),
}
"""The kind, name and unit of each."""


def changed(now: Setup, new: Setup) -> list[str]:
    return [name for name in Setup._fields if getattr(now, name) != getattr(new, name)]


def kind_of(now: Setup, new: Setup) -> str:
    """power, tilt, azimuth, pci or mixed; empty for no change."""
    kinds = {SETTINGS[name][0] for name in changed(now, new)}
    return "mixed" if len(kinds) > 1 else "".join(kinds)


def figure(setup: Setup, name: str) -> str:
    value = getattr(setup, name)
    return "none" if value is None else f"{round(value, 2):g}{SETTINGS[name][2]}"


def describe(now: Setup, new: Setup) -> str:
    """Such as "e.i.r.p. from 62 dBm to 46 dBm"."""
    parts = [
        f"{SETTINGS[name][1]} from {figure(now, name)} to {figure(new, name)}"
        for name in changed(now, new)
    ]
    return ", ".join(parts) or "no change"
