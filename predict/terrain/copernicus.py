"""How the Copernicus GLO-30 surface model names its tiles, and how it must be credited."""

import math

from predict.terrain.source import Source

PREFIX = "Copernicus_DSM"
CREDITS = (
    "Terrain: produced using Copernicus WorldDEM-30 © DLR e.V. 2010-2014 and © Airbus Defence and "
    "Space GmbH 2014-2018 provided under COPERNICUS by the European Union and ESA; all rights "
    "reserved",
    "The organisations in charge of the Copernicus programme by law or by delegation do not incur "
    "any liability for any use of the Copernicus WorldDEM-30",
)
"""Its licence prescribes these words; the second where an excerpt is passed on, as in a report."""


def corner_name(lat: float, lon: float) -> tuple[str, str]:
    """The south-west corner of the one-degree tile that holds a position: ("N59", "E011")."""
    south, west = math.floor(lat), math.floor(lon)
    return f"{'NS'[south < 0]}{abs(south):02d}", f"{'EW'[west < 0]}{abs(west):03d}"


def tile_name(lat: float, lon: float) -> str:
    north, east = corner_name(lat, lon)
    return f"{PREFIX}_COG_10_{north}_00_{east}_00_DEM"


def is_copernicus(source: Source) -> bool:
    return PREFIX.lower() in source.name.lower()
