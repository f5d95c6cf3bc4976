"""Write the made-up logs, track, roads and terrain of sample_drives/.

    python scripts/make_sample.py [FOLDER]

The border and the coast are real. The roads, the hills and every level are invented here; the
case file and the station list beside them are not generated.
"""

import json
import sys
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd
import pyproj
import rasterio
import shapely
from scipy.interpolate import CubicSpline
from scipy.ndimage import gaussian_filter, gaussian_filter1d

from analyzer.arrays import Floats
from analyzer.case.sea.bundled import sketch
from analyzer.resources import SAMPLE_CASE

SEED = 3600
UTM = pyproj.Proj("EPSG:25833")

# From inland down to the east shore of Iddefjord, and south along it.
ROAD = np.array(
    [
        (59.0345, 11.4490),
        (59.0322, 11.4436),
        (59.0291, 11.4432),
        (59.0266, 11.4455),
        (59.0240, 11.4475),
        (59.0212, 11.4456),
        (59.0181, 11.4458),
        (59.0162, 11.4484),
        (59.0148, 11.4534),
    ]
)
SPEED_M_S = 6.0

# Other made-up roads, each with its tags. One that starts where another has a corner joins it.
OTHER_ROADS = [
    (
        {"highway": "tertiary", "name": "Sample Shore Road"},
        [(59.0148, 11.4534), (59.0128, 11.4572), (59.0092, 11.4582), (59.0058, 11.4622),
         (59.0018, 11.4690), (58.9965, 11.4728), (58.9912, 11.4722), (58.9868, 11.4840)],
    ),
    (
        {"highway": "secondary", "name": "Sample Inland Road"},
        [(59.0660, 11.4440), (59.0540, 11.4400), (59.0440, 11.4430), (59.0345, 11.4490),
         (59.0250, 11.4660), (59.0120, 11.4740), (58.9980, 11.4880), (58.9868, 11.4840),
         (58.9780, 11.4830), (58.9660, 11.4720), (58.9560, 11.4700)],
    ),
    (
        {"highway": "unclassified", "name": "Sample Headland Road"},
        [(59.0322, 11.4436), (59.0345, 11.4392), (59.0385, 11.4355), (59.0412, 11.4262),
         (59.0460, 11.4245), (59.0490, 11.4300), (59.0540, 11.4400)],
    ),
    (
        {"highway": "unclassified", "name": "Sample Cross Lane"},
        [(59.0092, 11.4582), (59.0110, 11.4655), (59.0120, 11.4740)],
    ),
    (
        {"highway": "service", "name": "Sample Private Drive", "access": "private"},
        [(59.0058, 11.4622), (59.0062, 11.4668), (59.0040, 11.4705)],
    ),
    (
        {"highway": "path", "name": "Sample Ridge Path"},
        [(59.0266, 11.4455), (59.0250, 11.4515), (59.0195, 11.4528), (59.0148, 11.4534)],
    ),
    (
        {"highway": "tertiary", "name": "Sample Swedish Road"},
        [(59.0400, 11.3920), (59.0290, 11.3950), (59.0200, 11.4150), (59.0080, 11.4300),
         (58.9960, 11.4390), (58.9850, 11.4420)],
    ),
]  # fmt: skip

SS_RSRP_TO_FIELD_DB = 148.34 + 22.14 - 5.0 + 2.0
"""At 3600 MHz, per 5 MHz, with the case's antenna gain and cable loss."""
WEAKEST_DBM = -148.0
MASKING_DB = 18.0
"""The scanner misses a cell that is this far under the strongest of the same scan."""


@dataclass(frozen=True)
class Cell:
    pci: int
    mcc: int | None
    """None for a cell that is never decoded."""
    field_dbuv_m: tuple[float, ...]
    """The median at even steps along the road."""
    second_day_db: float = 0.0


CELLS = (
    Cell(200, 240, (27, 27, 26, 26, 27, 30, 40, 45, 47, 48, 46), -1.0),  # Swedish, too strong
    Cell(120, 240, (35, 35, 36, 35, 29, 27, 26, 26, 25, 24, 22), -5.0),  # Swedish, Norwegian PCI
    Cell(42, 242, (36, 38, 40, 41, 40, 44, 48, 52, 54, 50, 46)),  # domestic
    Cell(430, None, (19, 19, 17, 12, 5, 5, 5, 5, 5, 5, 5)),  # unlisted, and seldom detected
)


def curve_through(lat_lon: Floats) -> CubicSpline:
    """East and north, by the distance along the corners."""
    corners = np.column_stack(UTM(lat_lon[:, 1], lat_lon[:, 0]))
    along_m = np.append(0, np.cumsum(np.hypot(*np.diff(corners, axis=0).T)))
    return CubicSpline(along_m, corners, bc_type="natural")


class Road:
    def __init__(self, random: np.random.Generator) -> None:
        self._curve = curve_through(ROAD)
        self.length_m = self._curve.x[-1]
        # Shadowing belongs to the place, so every drive meets the same.
        shadows = gaussian_filter1d(random.normal(size=(len(CELLS), 250)), 3)
        self._shadow_db = 1.5 * shadows / shadows.std()

    def positions(self, along_m: Floats, random: np.random.Generator) -> tuple[Floats, Floats]:
        """Latitude and longitude, as a GPS receiver gives them."""
        error_m = gaussian_filter1d(random.normal(0, 3, (len(along_m), 2)), 4, axis=0)
        east_m, north_m = (self._curve(along_m) + error_m).T
        lon, lat = UTM(east_m, north_m, inverse=True)
        return lat.round(6), lon.round(6)

    def field_dbuv_m(self, cell: int, along_m: Floats) -> Floats:
        median, shadow = (
            np.interp(along_m, np.linspace(0, self.length_m, len(levels)), levels)
            for levels in (CELLS[cell].field_dbuv_m, self._shadow_db[cell])
        )
        return median + shadow


def journey(start_m: float, end_m: float, stop_at_m: float | None = None) -> Floats:
    """The car's place on the road each second. A stop lasts a minute and a half."""
    along_m = np.linspace(start_m, end_m, int(abs(end_m - start_m) / SPEED_M_S))
    if stop_at_m is None:
        return along_m
    stop = int(np.argmin(abs(along_m - stop_at_m)))
    return np.insert(along_m, stop, np.full(90, along_m[stop]))


def scan(
    road: Road,
    along_m: Floats,
    random: np.random.Generator,
    *,
    second_day: bool,
    loss_db: float = 0,
) -> pd.DataFrame:
    """A row for each second and cell detected, under Rayleigh fading on two paths."""
    tables = []
    for index, cell in enumerate(CELLS):
        fading_db = 10 * np.log10(random.gamma(2, size=len(along_m)) / 1.678)  # median 0 dB
        field = road.field_dbuv_m(index, along_m) + fading_db + cell.second_day_db * second_day
        decoded = (random.random(len(along_m)) < 0.1) & (cell.mcc is not None)
        table = {
            "second": np.arange(len(along_m)),
            "frequency_mhz": 3600,
            "bandwidth_mhz": 100,
            "pci": cell.pci,
            "mcc": np.where(decoded, str(cell.mcc), ""),
            "ss_rsrp_dbm": (field - SS_RSRP_TO_FIELD_DB - loss_db).round(1),
        }
        tables.append(pd.DataFrame(table))
    scans = pd.concat(tables).sort_values("second", kind="stable")
    masked_dbm = scans.groupby("second")["ss_rsrp_dbm"].transform("max") - MASKING_DB
    return scans[scans["ss_rsrp_dbm"] >= masked_dbm.clip(lower=WEAKEST_DBM)]


def times(start: str, seconds: np.ndarray, layout: str = "%Y-%m-%dT%H:%M:%SZ") -> pd.Index:
    return (pd.Timestamp(start) + pd.to_timedelta(seconds, unit="s")).strftime(layout)


def write_log(path: Path, scans: pd.DataFrame, **first_columns: object) -> None:
    table = scans.assign(**first_columns)[[*first_columns, *scans.columns.drop("second")]]
    table.to_csv(path, index=False, lineterminator="\n")


def write_track(path: Path, start: str, lat: Floats, lon: Floats) -> None:
    points = [
        f'<trkpt lat="{lat[i]:.6f}" lon="{lon[i]:.6f}"><time>{time}</time></trkpt>'
        for i, time in enumerate(times(start, np.arange(len(lat))))
        if i % 2 == 0 or i == len(lat) - 1
    ]
    lines = [
        '<?xml version="1.0" encoding="UTF-8"?>',
        '<gpx version="1.1" creator="Borderfield" xmlns="http://www.topografix.com/GPX/1/1">',
        "<trk><name>Made-up track</name><trkseg>",
        *points,
        "</trkseg></trk></gpx>\n",
    ]
    path.write_bytes("\n".join(lines).encode())


def write_drives(folder: Path, random: np.random.Generator) -> None:
    road = Road(random)
    for name, start, along_m, loss_db in (
        ("may04.csv", "2026-05-04 08:10", journey(0, road.length_m, stop_at_m=1100), 0),
        ("may05.csv", "2026-05-05 07:30", journey(700, 1100), 14),  # a loose connector
    ):
        scans = scan(road, along_m, random, second_day=False, loss_db=loss_db)
        second = scans["second"].to_numpy()
        lat, lon = road.positions(along_m, random)
        write_log(folder / name, scans, time=times(start, second), lat=lat[second], lon=lon[second])

    # The other way and not as far, with levels in local time and the positions in a track.
    along_m = journey(road.length_m - 170, 0)
    scans = scan(road, along_m, random, second_day=True)
    local = times("2026-05-06 14:40", scans["second"].to_numpy(), "%Y-%m-%d %H:%M:%S")
    write_log(folder / "may06-levels.csv", scans, time=local)
    write_track(folder / "may06.gpx", "2026-05-06 12:40", *road.positions(along_m, random))


def write_roads(path: Path) -> None:
    """With OpenStreetMap's tags, but a credit of their own."""
    features = []
    for tags, corners in [(OTHER_ROADS[0][0], ROAD), *OTHER_ROADS]:
        curve = curve_through(np.array(corners))
        along_m = np.union1d(curve.x, np.arange(0, curve.x[-1], 40))
        lon_lat = np.column_stack(UTM(*curve(along_m).T, inverse=True)).round(6)
        line = {"type": "LineString", "coordinates": lon_lat.tolist()}
        properties = tags | {"credit": "made up for the sample"}
        feature = {"type": "Feature", "properties": properties, "geometry": line}
        features.append(json.dumps(feature, separators=(",", ":")))
    lines = ['{"type":"FeatureCollection","features":[', ",\n".join(features), "]}\n"]
    path.write_bytes("\n".join(lines).encode())


def write_terrain(path: Path, random: np.random.Generator) -> None:
    """Hills that rise from the real shore, 21 km square."""
    step_m, size = 75, 280
    middle = np.round(UTM(11.42, 59.015), -2)
    west, north = middle + np.array([-1, 1]) * step_m * size / 2
    offsets_m = (np.arange(size) + 0.5) * step_m
    x, y = np.meshgrid(west + offsets_m, north - offsets_m)
    sea = sketch(11.1, 58.85, 11.7, 59.2)
    sea = shapely.transform(sea, lambda lon_lat: np.column_stack(UTM(*lon_lat.T)))
    inland_m = shapely.distance(sea, shapely.points(x, y))

    hills = sum(
        height_m * (noise := gaussian_filter(random.normal(size=x.shape), cells)) / noise.std()
        for cells, height_m in ((14, 16), (4, 11))
    )
    terrain_m = (1 - np.exp(-inland_m / 650)) * (135 + hills)
    place = rasterio.Affine(step_m, 0, west, 0, -step_m, north)
    layout = {"width": size, "height": size, "count": 1, "dtype": "int16", "nodata": -9999}
    with rasterio.open(
        path,
        "w",
        "GTiff",
        crs="EPSG:25833",
        transform=place,
        compress="deflate",
        predictor=2,
        **layout,
    ) as file:
        file.update_tags(TIFFTAG_IMAGEDESCRIPTION="Made-up terrain")
        file.write(terrain_m.round().astype(np.int16), 1)


def main(folder: Path) -> None:
    for name in ("logs", "terrain"):
        (folder / name).mkdir(parents=True, exist_ok=True)
    write_drives(folder / "logs", np.random.default_rng(SEED))
    write_roads(folder / "roads.geojson")
    write_terrain(folder / "terrain" / "iddefjord.tif", np.random.default_rng(SEED + 1))


if __name__ == "__main__":
    main(Path(sys.argv[1]) if sys.argv[1:] else SAMPLE_CASE)
