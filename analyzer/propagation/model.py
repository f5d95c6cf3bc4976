"""A case made ready for prediction: its ground and climate, and what was assumed of them."""

from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from analyzer import cures
from analyzer.case.case import Case
from analyzer.case.station import Station
from analyzer.errors import InputError
from analyzer.findings import Input
from analyzer.ground.coast import Coast
from analyzer.ground.errors import as_input_error
from analyzer.ground.files import open_tiles
from analyzer.lists import first_few
from analyzer.propagation.antenna import antenna_of
from analyzer.propagation.climate import Climate
from analyzer.propagation.cover import Cover
from analyzer.propagation.source import Source
from analyzer.radio import block_correction_db
from predict.site import Site
from predict.terrain import copernicus, ground
from predict.terrain.land_cover import UnknownClass
from predict.terrain.raster import Raster

_USUAL_TILT_DEG = (-1.5, 30.0)
_CLASS_HINT = (
    "If the map is not ESA WorldCover, give the height of each of its classes "
    f"{cures.GIVE_CLASS_HEIGHTS()} A map of heights belongs under clutter."
)


class Model:
    """Opens the case's files once, and keeps account of what the predictions made of them."""

    def __init__(self, case: Case, raster: type[Raster] = Raster) -> None:
        if not case.agreement.prescribes_p452:
            raise InputError(
                f"{case.agreement_path}: the agreement prescribes "
                f"{case.agreement.propagation_model}, so a prediction by ITU-R P.452 does not "
                "apply. Predict with a tool for that model. A complaint needs no prediction."
            )
        self.case, self.settings = case, case.settings.propagation
        self.climate, self.coast = Climate(case), Coast(case)
        self.unread: list[str] = []
        """Warnings on the files among the terrain that give no heights."""
        terrain = open_tiles(case, case.settings.terrain, "terrain", self.unread)
        self.cover = Cover(case, raster, self.unread)
        self._copernicus = [x.source for x in terrain if copernicus.is_copernicus(x.source)]
        surface = [source.name for source in self._copernicus]
        self.is_surface_model = bool(surface) or self.settings.surface_model
        if self.is_surface_model and self.cover.is_given:
            raise InputError(
                f"{case.path}: {surface[0] if surface else 'the terrain'} is a surface model, "
                f"which already holds trees and buildings. {cures.REMOVE_THE_COVER()} "
                "or give bare terrain."
            )
        self.ground = ground.Ground(
            terrain=raster(terrain) if terrain else None,
            coast=self.coast.raster(),
            clutter=self.cover.clutter,
            clutter_m=self.settings.clutter_m,
            land_cover=self.cover.land_cover,
        )
        self.tally: Counter[int] = Counter()
        """Profile points, as `Site.tally` counts them."""
        self._idle_tilts: set[str] = set()
        self._askew: set[str] = set()
        self._unpointed: set[str] = set()

    def source(self, station: Station) -> Source:
        agreement, antenna = self.case.agreement, antenna_of(station)
        is_tilted = station.mechanical_tilt_deg or station.electrical_tilt_deg
        if is_tilted and not antenna.shaped_in_elevation:
            self._idle_tilts.add(station.id)
        is_unpointed = antenna.pattern and station.azimuth_deg is None
        if is_unpointed and antenna.pattern and antenna.pattern.horizontal.loss_db.max() > 3:
            self._unpointed.add(station.id)
        if (
            antenna.pattern
            and not _USUAL_TILT_DEG[0] <= antenna.pattern.tilt_deg <= _USUAL_TILT_DEG[1]
        ):
            self._askew.add(station.id)
        delta_n, n0 = self.climate.of(station)
        site = Site(
            self.ground,
            station.lat,
            station.lon,
            station.height_m,
            station.frequency_mhz,
            rx_height_m=agreement.complaint.antenna_height_m,
            delta_n=delta_n,
            n0=n0,
            polarisation=station.polarisation,
            pressure_hpa=self.settings.pressure_hpa,
            temperature_c=self.settings.temperature_c,
            tally=self.tally,
        )
        width_db = block_correction_db(station.bandwidth_mhz, agreement.reference_bandwidth_mhz)
        eirp_dbm = station.eirp_dbm - float(width_db)
        return Source(station, site, antenna, eirp_dbm, agreement.time_percent)

    @contextmanager
    def naming(self, station: Station) -> Iterator[None]:
        """Errors inside are the user's to read, and name the station."""
        place = f"{self.case.path}: station {station.id}"
        with as_input_error(place):
            try:
                yield
            except ground.MissingTerrain as error:
                raise InputError(f"{place}: {error} {cures.ADD_TERRAIN()}") from error
            except UnknownClass as error:
                raise InputError(f"{place}: {error} {_CLASS_HINT}") from error

    @property
    def terrain_words(self) -> str:
        if self.ground.terrain is None:
            return "none: smooth earth"
        return "surface model" if self.is_surface_model else "bare ground"

    @property
    def clutter_words(self) -> str:
        return "in the surface model" if self.terrain_words == "surface model" else self.cover.words

    def inputs(self) -> tuple[Input, ...]:
        """The files that have been read."""
        paths = {
            "terrain": self.ground.terrain.files_read if self.ground.terrain else (),
            **self.cover.paths(),
            "refractivity": self.climate.map_paths,
            "sea": self.coast.paths,
        }
        name = self.case.folder.name
        return tuple(Input(role, name(p), p) for role in paths for p in sorted(paths[role]))

    def credits(self) -> tuple[str, ...]:
        has_coast = self.coast.credit and self.tally[ground.NO_COAST] < self.tally[0]
        credits = [self.coast.credit] if has_coast else []
        if {x.path for x in self._copernicus} & {file.path for file in self.inputs()}:
            credits += copernicus.CREDITS
        return (*credits, *self.cover.credits())

    def assumptions(self, *, of_cover: bool = True) -> tuple[str, ...]:
        """These name no file, so that they read the same on an excerpt of the terrain."""
        said = self.climate.assumptions()
        if self.ground.terrain is None:
            said.append("The case has no terrain, so the prediction is for a smooth earth.")
        if of_cover and self.cover.is_given:
            said.append(f"The clutter on the ground: {self.cover.words}.")
        elif of_cover and self.clutter_words == "none":
            said.append("The case has no clutter or land cover, so the ground is taken as bare.")
        if self.ground.terrain and self.is_surface_model:
            said.append("Antenna heights count from the surface model, trees and roofs included.")
        said += self.coast.assumptions(self.tally[ground.NO_COAST], self.tally[0])
        if self.tally[ground.NO_CLUTTER]:
            height_m = self.settings.clutter_m
            said.append(
                f"The files of clutter or land cover leave out {self._share(ground.NO_CLUTTER)}, "
                + (
                    f"where the clutter is taken as {height_m:g} m."
                    if height_m
                    else "where the ground is taken as bare."
                )
            )
        return tuple(said)

    def warnings(self) -> tuple[str, ...]:
        said = list(self.unread)
        if self.tally[ground.FILLED]:
            said.append(
                f"Small voids in the terrain were filled from the ground around them at "
                f"{self._share(ground.FILLED)}."
            )
        if self.tally[ground.BELOW_SEA]:
            said.append(
                f"The terrain is below sea level at {self._share(ground.BELOW_SEA)}, taken as dry "
                "land. If that is the sea bed, give files in which the sea is at 0 m."
            )
        if self.tally[ground.PADDING]:
            said.append(
                f"Land away from the shore is at or below 0 m at {self._share(ground.PADDING)}, "
                "and is taken as 0 m. If a file is padded there, declare its void value, as with "
                "gdal_translate -a_nodata 0."
            )
        by_station = {
            "The tilt has no effect without a vertical beamwidth or a pattern": self._idle_tilts,
            "A directional pattern with no azimuth is taken to point every way": self._unpointed,
            "The pattern's beam points up or steeply down; check that its vertical angles run "
            "downwards from the horizon": self._askew,
            "The paths lie over 100 km from the border that the refractivity table is for; give "
            "delta_n and n0, or the ITU's maps": self.climate.beyond_table,
            "The default refractivity is for Europe, and these stand elsewhere; give delta_n and "
            "n0, or the ITU's maps": self.climate.beyond_europe,
        }
        return (*said, *(f"{text}: {listed(ids)}." for text, ids in by_station.items() if ids))

    def _share(self, remark: int) -> str:
        return f"{self.tally[remark]:,} of {self.tally[0]:,} profile points"


def ended_terrain(tiles: Iterable[str]) -> str:
    return f"The terrain ends in {listed(tiles, most=30)}. {cures.ADD_TERRAIN()}"


def listed(names: Iterable[str], most: int = 8) -> str:
    return first_few(sorted(names), most)
