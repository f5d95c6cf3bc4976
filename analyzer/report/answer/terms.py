"""The words for a verdict, an origin, a level and a place."""

from typing import Any

from analyzer.words import decimals_for, road_name

VERDICT_WORDS = {
    "exceeded": "Exceeded",
    "exceeded_once": "Exceeded once",
    "within": "Within the limit",
    "insufficient": "Insufficient",
}
BASIS_WORDS = {
    "mcc": "decoded MCC",
    "station": "station list",
    "pci": "PCI set alone",
    "declared": "declared in the case",
    "unknown": "unknown",
}


def decibels(value: float) -> str:
    return f"{value:.{decimals_for(value)}f} dB"


def road_label(row: Any) -> str:
    """A finding's `road_name`, as a sentence has it: a bare number is "road 22"."""
    is_number = any(map(str.isdigit, row.road_name)) and not any(map(str.islower, row.road_name))
    return f"road {row.road_name}" if is_number else row.road_name


def on_the_ground(row: Any, line: str) -> str:
    """For a finding or a stretch: "Iddeveien, 630 m from the border, 11 km south of Halden"."""
    road = road_name(row, line)
    if row.road_name:
        road = f"{road_label(row)}, {road.removeprefix('the road ')}"
    return f"{road}, {row.near}" if row.near else road
