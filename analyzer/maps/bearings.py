"""Something to find one's way by: roads and places."""

from analyzer.case.case import Case
from analyzer.maps.layer import Bounds, Layer


def bearings(case: Case, bounds: Bounds, metres_per_point: float) -> list[Layer]:
    return []
