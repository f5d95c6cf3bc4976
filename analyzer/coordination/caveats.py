"""What the check of some stations did not cover, or could have wrong."""

from collections.abc import Sequence

import numpy as np

from analyzer import cures
from analyzer.arrays import Floats
from analyzer.coordination.checks import StationCheck
from analyzer.geometry.earth import METRES_PER_DEGREE
from analyzer.propagation.fields import fields_at
from analyzer.propagation.model import Model, ended_terrain, listed
from predict.terrain.ground import SEA
from predict.terrain.profiles import towards

_SURE_SIDE_M = 20.0
_SEARCH_ERROR_DB = 1.0
_GRID_DEG = 0.02


def caveats(model: Model, checks: Sequence[StationCheck]) -> list[str]:
    checks = [check for check in checks if check.limits]
    kinds = (
        _cut_short,
        _on_the_sides,
        _ground_left_out,
        _without_coast,
        _narrowly_cleared,
        _turned_by_climate,
    )
    return [warning for kind in kinds for warning in kind(model, checks)] if checks else []


def _cut_short(model: Model, checks: Sequence[StationCheck]) -> list[str]:
    cut = [check for check in checks if not check.search_complete]
    tiles = {tile for check in cut for tile in check.missing_tiles}
    return [
        f"The search stopped short for {listed(check.station.id for check in cut)}, "
        f"whose field may be higher than shown. {ended_terrain(tiles)}"
    ] * bool(cut)


def _on_the_sides(model: Model, checks: Sequence[StationCheck]) -> list[str]:
    frontier, warnings = model.case.frontier, []
    names = np.array([check.station.id for check in checks], dtype=object)
    lat, lon = np.array([(check.station.lat, check.station.lon) for check in checks]).T
    places, is_neithers = frontier.line.locate(lat, lon), frontier.is_neithers(lat, lon)
    if is_neithers.any():
        warnings.append(
            "The agreement does not bind a station in a third country, though it is checked here "
            f"as a party's. This concerns {listed(names[is_neithers])}."
        )
    if past := list(names[places.beyond_end & ~is_neithers]):
        warnings.append(
            f"Nothing past the ends of the border was searched, and {listed(past)} "
            f"{'stand' if len(past) > 1 else 'stands'} past one, perhaps in another country. "
            "If the border goes on, give more of it."
        )
    if close := list(names[np.abs(places.left_m) < _SURE_SIDE_M]):
        warnings.append(
            f"Within {_SURE_SIDE_M:g} m of the border, a small error in a position gives the "
            f"wrong country. Check the side of {listed(close)}."
        )
    return warnings


def _ground_left_out(model: Model, checks: Sequence[StationCheck]) -> list[str]:
    """The other party's land that the line does not reach, as dk-se does not reach Bornholm.

    Only a line that knows its surroundings can tell such land from a third country's.
    """
    case, range_m = model.case, model.settings.search_range_km * 1000
    cleared = [check for check in checks if not check.needs_coordination]
    if not (cleared and any(case.frontier.line.surroundings)):
        return []
    lat, lon = _grid_around(np.array([(x.station.lat, x.station.lon) for x in cleared]), range_m)
    found = case.frontier.line.locate(lat, lon)
    lat, lon, left_m = (x[found.beyond_end] for x in (lat, lon, found.left_m))
    is_land = (model.ground.coast_zone(lat, lon) != SEA) & ~case.frontier.is_neithers(lat, lon)
    exposed = {}
    for check in cleared:
        station = check.station
        abroad = is_land & (case.frontier.sign(station.country) * left_m < 0)
        azimuth_deg, distance_m = towards(station.lat, station.lon, lat[abroad], lon[abroad])
        most_dbuv_m = model.source(station).ceiling_dbuv_m(azimuth_deg, distance_m)
        allowed_dbuv_m = min(x.clearing_dbuv_m for x in check.limits)
        if (is_lit := (distance_m <= range_m) & (most_dbuv_m > allowed_dbuv_m)).any():
            exposed[station.id] = lat[abroad][is_lit][0], lon[abroad][is_lit][0]
    if not exposed:
        return []
    return [
        "The other party has land past the ends of the line, as near {:.2f}, {:.2f}, which was not "
        "searched. ".format(*exposed[min(exposed)])
        + f"Do not clear {listed(exposed)} until a border of your own that reaches there does."
    ]


def _grid_around(positions: Floats, range_m: float) -> tuple[Floats, Floats]:
    """Positions about 2 km apart, in a box that reaches that far past these."""
    margin_deg = range_m / METRES_PER_DEGREE / np.cos(np.radians([0, abs(positions[:, 0]).max()]))
    low, high = (
        (positions.min(axis=0) - margin_deg) // _GRID_DEG,
        (positions.max(axis=0) + margin_deg) // _GRID_DEG,
    )
    lat, lon = np.mgrid[low[0] : high[0] + 1, low[1] : high[1] + 1].reshape(2, -1) * _GRID_DEG
    return lat, lon


def _narrowly_cleared(model: Model, checks: Sequence[StationCheck]) -> list[str]:
    narrow = [
        check.station.id
        for check in checks
        if check.needs_coordination is False
        and any(x.max_dbuv_m + _SEARCH_ERROR_DB > x.clearing_dbuv_m for x in check.limits)
    ]
    return [
        f"The search can miss a peak by about {_SEARCH_ERROR_DB:g} dB, which is more than clears "
        f"{listed(narrow)}. Halve search_step_m {cures.IN_PROPAGATION()} to check."
    ] * bool(narrow)


def _turned_by_climate(model: Model, checks: Sequence[StationCheck]) -> list[str]:
    """Try each worst place at the extremes of a default refractivity."""
    turned = set()
    for check in checks:
        if not model.climate.extremes(check.station):
            continue
        lat, lon = np.array([(x.lat, x.lon) for x in check.limits]).T
        fields = fields_at(model, check.station, lat, lon)
        model.climate.note_swing(fields.by_climate_dbuv_m[:, 0] - fields.dbuv_m[0])
        allowed_dbuv_m = [x.clearing_dbuv_m for x in check.limits]
        is_above = (fields.by_climate_dbuv_m[:, 0] > allowed_dbuv_m).any(axis=1)
        if (is_above != bool(check.needs_coordination)).any():
            turned.add(check.station.id)
    text = (
        f"The answer for {listed(turned)} turns within the plausible range of refractivity. "
        + cures.GIVE_REFRACTIVITY()
    )
    return [text] if turned else []


def _without_coast(model: Model, checks: Sequence[StationCheck]) -> list[str]:
    """Sea taken as land could clear a station wrongly, so it gets a warning."""
    worst = [(check.station.id, limit) for check in checks for limit in check.limits]
    lat, lon = np.array([x.lat for _, x in worst]), np.array([x.lon for _, x in worst])
    names = {worst[index][0] for index in np.flatnonzero(model.ground.coast_zone(lat, lon) == 0)}
    text = (
        "No coast is known here, so any sea is taken as land. Across sea the field can be tens of "
        f"dB higher than shown: if a path crosses it, give {cures.THE_SEA()}. This concerns "
    )
    return [f"{text}{listed(names)}."] if names else []
