"""By how much the neighbour is predicted over the limit: on the lines, and where a car can go."""

import numpy as np
import pandas as pd

from analyzer.arrays import Floats, changes
from analyzer.case.case import Case
from analyzer.case.limits import Emission, limit_at
from analyzer.case.station import Station
from analyzer.coordination.area import area_of
from analyzer.coordination.survey import Survey
from analyzer.geometry.earth import bearing_deg, length_m, to_points
from analyzer.method.ledger import column
from analyzer.plan.can_count import Countable
from analyzer.progress import Progress, silent
from analyzer.propagation.model import Model, ended_terrain
from predict.terrain.ground import MissingTerrain

LINE_STEP_M = 100.0
_ROAD_STEP_M = 40.0
NO_FIELD_DB = -500.0
"""The excess where no station reaches."""


class Forecast:
    """At the agreement's height and time percentage, within each station's search range."""

    def __init__(self, case: Case, progress: Progress = silent) -> None:
        self._case, self._model, self._progress = case, Model(case), progress
        self._missing_tiles: set[str] = set()
        self._hole = ""
        self._has_predicted = False
        self._unpredicted: tuple[Station, Floats, Floats] | None = None

    def at(self, places: pd.DataFrame) -> pd.DataFrame:
        """For each `lat`, `lon` and `line_km`: the highest `excess_db`, and its `station`.

        The limit is the one that a reading there would be held to today, so a station that is
        coordinated with no level is left out. The excess is NaN where none is known to be over,
        but one could be whose path lacks terrain.
        """
        case = self._case
        lat, lon, line_km = (column(places, name) for name in ("lat", "lon", "line_km"))
        points, is_open = to_points(lat, lon), np.zeros(len(lat), dtype=bool)
        excess_db, source = np.full(len(lat), NO_FIELD_DB), np.full(len(lat), "", dtype=object)
        stations = [station for station in case.stations if station.country == case.neighbour]
        for done, station in enumerate(stations):
            self._progress("Predicting where to drive", done, len(stations))
            away_m = length_m(points - to_points(station.lat, station.lon))
            for km in np.unique(line_km).tolist():
                limit, area = limit_at(case, Emission.of(station), km), area_of(case, station, km)
                if not (limit and area) or np.isinf(limit.allowed_dbuv_m):
                    continue
                rows = np.flatnonzero((line_km == km) & (away_m <= area.reach_m))
                over_db = self._over_db(
                    station, lat[rows], lon[rows], away_m[rows], limit.allowed_dbuv_m
                )
                is_open[rows] |= np.isnan(over_db)
                is_worse = over_db > excess_db[rows]
                excess_db[rows[is_worse]], source[rows[is_worse]] = over_db[is_worse], station.id
        excess_db[is_open & (excess_db <= 0)] = np.nan
        return places.assign(excess_db=excess_db, station=source)

    def _over_db(
        self, station: Station, lat: Floats, lon: Floats, away_m: Floats, limit_dbuv_m: float
    ) -> Floats:
        """A hole in the terrain costs only the places behind it."""
        with self._model.naming(station):
            survey = Survey(self._model.source(station))
            field_dbuv_m = survey.at(lat, lon, self._model.settings.profile_step_m)
            try:
                self._missing_tiles.update(survey.missing_tiles(limit_dbuv_m))
            except MissingTerrain as hole:
                self._hole = self._hole or str(hole)
        cut = np.flatnonzero(np.isnan(field_dbuv_m))
        self._has_predicted |= len(cut) < len(lat)
        if len(cut):
            self._unpredicted = self._unpredicted or (station, lat[cut], lon[cut])
            azimuth_deg = bearing_deg(station.lat, station.lon, lat[cut], lon[cut])
            is_under = survey.source.ceiling_dbuv_m(azimuth_deg, away_m[cut]) <= limit_dbuv_m
            field_dbuv_m[cut[is_under]] = limit_dbuv_m + NO_FIELD_DB
        return field_dbuv_m - limit_dbuv_m

    def along_lines(self) -> pd.DataFrame:
        """As `at`, for each step of each line, with its `chainage_m`. Some must have terrain."""
        case, parts = self._case, [pd.DataFrame(columns=["line_km", "chainage_m", "lat", "lon"])]
        for km in case.corridors_m:
            line = case.border.line_at(case.complainant, km)
            assert line, "it has a corridor"
            at_m = np.concatenate([np.arange(a, b, LINE_STEP_M) for a, b in line.part_ranges_m])
            lat, lon = line.position(at_m)
            parts.append(pd.DataFrame({"line_km": km, "chainage_m": at_m, "lat": lat, "lon": lon}))
        found = self.at(pd.concat(parts, ignore_index=True).astype(float))
        if self._unpredicted and not self._has_predicted:
            station, lat, lon = self._unpredicted
            nearest = [length_m(to_points(lat, lon) - to_points(station.lat, station.lon)).argmin()]
            with self._model.naming(station):
                survey, step_m = (
                    Survey(self._model.source(station)),
                    self._model.settings.profile_step_m,
                )
                survey.at(lat[nearest], lon[nearest], step_m, required=True)
        return found

    def over_pieces(self, roads: Countable) -> pd.DataFrame:
        """The pieces, each with its median `excess_db`, and the `station` at its middle."""
        fixes, pieces = roads
        if pieces.empty:
            return pieces.assign(excess_db=np.nan, station="")
        is_covered = roads.covered(pieces)
        is_edge = changes(column(fixes, "leg"), is_covered)
        is_step = changes(column(fixes, "road_m") // _ROAD_STEP_M)
        sampled = np.flatnonzero((is_edge | np.roll(is_edge, -1) | is_step) & is_covered)
        found = self.at(fixes.iloc[sampled])
        excess_db = np.interp(np.arange(len(fixes)), sampled, found["excess_db"])
        along = np.linspace(pieces["first"], pieces["last"], 7).round().astype(np.int64)
        return pieces.assign(
            excess_db=np.median(excess_db[along], axis=0),
            station=found["station"].to_numpy()[np.searchsorted(sampled, along[3])],
        )

    def assumptions(self) -> list[str]:
        return list(self._model.assumptions())

    def warnings(self) -> list[str]:
        said = [f"Part of the border is not predicted: {self._hole}"] * bool(self._hole)
        if self._missing_tiles:
            said.append(
                f"Part of the border is not predicted. {ended_terrain(self._missing_tiles)}"
            )
        return [*said, *self._model.warnings()]
