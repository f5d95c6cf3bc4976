"""Base maps and relief."""

import gzip
import sqlite3
from contextlib import closing

import numpy as np
import pytest
import rasterio

from analyzer.case.case import load_case
from analyzer.ground.map_files import map_warnings
from analyzer.maps.backdrop import backdrop
from analyzer.maps.backdrop_excerpt import write_backdrops
from analyzer.maps.drawn import recording
from tests import scenery
from tests.cases import write_case

VIEW = 11.46, 58.99, 11.54, 59.03
"""Its middle is `scenery.MIDDLE`."""
PALE_RED, PALE_BLUE = (214, 64, 64, 255), (64, 64, 214, 255)


def case_with(folder, **keys):
    return load_case(write_case(folder, [], **keys))


def drawn(folder, view=VIEW, size=80, **keys):
    return backdrop(case_with(folder, **keys), "EPSG:4326", view, size, size)


def about_the_middle(rgba):
    """North-west, north-east, south-west and south-east of it, some 150 m off."""
    return rgba[[37, 37, 42, 42], [36, 43, 36, 43]].astype(int)


@pytest.mark.parametrize(
    ("make", "options"),
    [
        (scenery.base_map, {}),
        (scenery.base_map, {"kind": "palette"}),
        (scenery.base_map, {"crs": "EPSG:4326", "step": 0.0004}),
        (scenery.base_map, {"crs": "EPSG:3006", "compress": "jpeg", "photometric": "ycbcr"}),
        (scenery.mbtiles, {}),
        (scenery.mbtiles, {"form": "JPEG"}),
        (scenery.mbtiles, {"form": "WEBP"}),
    ],
)
def test_a_base_map_lies_where_its_file_says(make, options, tmp_path):
    make(tmp_path / "map", **options)
    found = about_the_middle(drawn(tmp_path, base_map="map").rgba)
    assert abs(found - [PALE_RED, PALE_BLUE, PALE_BLUE, PALE_BLUE]).max() < 30


def test_grey_stays_grey_and_what_is_clear_stays_clear(tmp_path):
    scenery.base_map(tmp_path / "grey.tif", "grey")
    scenery.base_map(tmp_path / "clear.tif", "rgba")
    grey = about_the_middle(drawn(tmp_path, base_map="grey.tif").rgba)
    assert grey[:2].tolist() == [[214, 214, 214, 255], [64, 64, 64, 255]]
    clear = drawn(tmp_path, base_map="clear.tif").rgba
    assert about_the_middle(clear)[:, 3].tolist() == [255, 0, 0, 0]
    assert clear[clear[..., 3] > 60][:, 0].min() > 200, "no dark fringe"


def test_a_coarser_zoom_fills_in_where_a_finer_has_no_tile(tmp_path):
    scenery.mbtiles(tmp_path / "map", zooms=(11, 15))
    assert drawn(tmp_path, size=2000, base_map="map").rgba[..., 3].min() == 255


def test_a_files_attribution_is_its_credit_as_plain_text(tmp_path):
    scenery.mbtiles(tmp_path / "a", attribution='<a href="x">&copy; Made\nup</a>\x1b')
    scenery.base_map(tmp_path / "b", tags={"TIFFTAG_COPYRIGHT": "© Made up"})
    for name in "ab":
        assert drawn(tmp_path, base_map=name).credits == ("Base map: © Made up",)
        assert drawn(tmp_path, (12.5, 58, 12.6, 58.1), base_map=name) is None


def endless(path):
    with closing(sqlite3.connect(path)) as file, file:
        file.execute("CREATE TABLE n (n)")
        file.executemany("INSERT INTO n VALUES (?)", [[n] for n in range(1000)])
        file.execute(
            "CREATE VIEW tiles AS SELECT a.n zoom_level, 0 tile_column, 0 tile_row, '' tile_data "
            "FROM n a, n b, n c, n d WHERE a.n + b.n + c.n + d.n < 0"
        )


def cut_short(path):
    path.write_bytes(scenery.base_map(path).read_bytes()[:40])


def far_off(path):
    place = rasterio.Affine(0.1, 0, 2, 0, -0.1, 43)
    scenery.write_tiff(path, np.ones((3, 9, 9), np.uint8), "EPSG:4326", place)


@pytest.mark.parametrize(
    ("make", "said"),
    [
        (lambda x: scenery.mbtiles(x, format="pbf"), "vector tiles, which are not drawn. Make"),
        (lambda x: scenery.mbtiles(x, content=gzip.compress(b"x")), "vector tiles"),
        (lambda x: scenery.mbtiles(x, content=b"GIF89a"), "no square PNG, JPEG or WebP"),
        (lambda x: scenery.mbtiles(x, zooms=()), "holds no tiles"),
        (lambda x: x.write_text("<VRTDataset/>"), "neither a GeoTIFF nor an MBTiles file"),
        (lambda x: scenery.terrain(x, np.ones((9, 9))), "give it as terrain"),
        (endless, "is damaged"),
        (cut_short, "damaged or cut short"),
        (far_off, "shows nothing near the border"),
        (lambda _: None, "does not exist"),
    ],
)
def test_a_faulty_base_map_is_a_warning_and_no_picture(make, said, tmp_path):
    make(tmp_path / "map")
    (warning,) = map_warnings(case_with(tmp_path, base_map="map"))
    assert said in warning
    assert drawn(tmp_path, base_map="map") is None


@pytest.mark.parametrize("named_inside", [False, True])
def test_overviews_in_another_file_are_never_read(named_inside, tmp_path):
    path, other = scenery.base_map(tmp_path / "map.tif"), tmp_path / "map.tif.ovr"
    if named_inside:
        other = tmp_path / "other.tif"
        with rasterio.open(path, "r+") as file:
            file.update_tags(ns="OVERVIEWS", OVERVIEW_FILE=str(other))
    white = np.full((3, 100, 100), 255, np.uint8)
    scenery.write_tiff(other, white, "EPSG:4326", rasterio.Affine.scale(2))
    with rasterio.open(path) as file:
        assert file.read(2, out_shape=(20, 20)).min() == 255, "as GDAL would have it"
    rgba = drawn(tmp_path, (11.3, 58.9, 11.7, 59.1), 20, base_map="map.tif").rgba
    assert rgba[5, 5].tolist() == list(PALE_RED)


def test_a_huge_file_is_read_by_window_and_never_whole(tmp_path):
    place = {"crs": "EPSG:4326", "transform": rasterio.Affine(1e-5, 0, 11, 0, -1e-5, 59.5)}
    shape = {"width": 100_000, "height": 100_000, "count": 3, "dtype": "uint8"}
    with rasterio.open(
        tmp_path / "map.tif", "w", "GTiff", tiled=True, sparse_ok=True, **place, **shape
    ) as file:
        file.write(
            np.full((3, 400, 400), 200, np.uint8), window=((48_800, 49_200), (49_800, 50_200))
        )
    assert drawn(tmp_path, (11.499, 59.009, 11.501, 59.011), base_map="map.tif").rgba.min() == 214
    assert drawn(tmp_path, (11, 58.5, 12, 59.5), base_map="map.tif") is None
    assert "overviews" in map_warnings(case_with(tmp_path, base_map="map.tif"))[0]


def hill():
    rows, columns = np.mgrid[:100, :200]
    return 50 + 600 * np.exp(-(((rows - 49.5) / 10) ** 2) - ((columns - 99.5) / 20) ** 2)


def test_a_hill_is_lit_from_the_north_west_and_never_hides_a_symbol(tmp_path):
    scenery.terrain(tmp_path / "hill.tif", hill())
    rgba = drawn(tmp_path, terrain="hill.tif").rgba
    assert (rgba[30, 30, 0], rgba[50, 50, 0]) == (255, 0)
    assert min(rgba[30, 30, 3], rgba[50, 50, 3]) > 25
    assert rgba[..., 3].max() < 255 * 0.4


@pytest.mark.parametrize("void", [np.nan, -32768, 0])
def test_a_plateau_has_no_cliff_at_a_void_a_seam_or_its_end(void, tmp_path):
    heights_m = np.full((40, 30), 800.0)
    heights_m[10:20, 10:20] = void
    scenery.terrain(tmp_path / "a.tif", heights_m, west=11.47, north=59.025)
    scenery.terrain(tmp_path / "b.tif", np.full((30, 30), 830.0), 11.4995, 59.025, step=0.0007)
    assert drawn(tmp_path, terrain=["a.tif", "b.tif"]).rgba[..., 3].max() == 0


def test_neighbouring_views_and_files_join_without_a_seam(tmp_path):
    scenery.terrain(tmp_path / "whole.tif", hill())
    scenery.terrain(tmp_path / "a.tif", hill()[:, :90])
    scenery.terrain(tmp_path / "b.tif", hill()[:, 90:], west=11.49)
    whole = drawn(tmp_path, terrain="whole.tif").rgba[..., 3].astype(int)
    case = case_with(tmp_path, terrain=["a.tif", "b.tif"])
    halves = [(11.46, 58.99, 11.5, 59.03), (11.5, 58.99, 11.54, 59.03)]
    joined = np.hstack([backdrop(case, "EPSG:4326", x, 40, 80).rgba[..., 3] for x in halves])
    assert abs(joined - whole).max() <= 1


def test_a_model_too_fine_for_the_view_is_not_read(tmp_path, monkeypatch):
    scenery.terrain(tmp_path / "hill.tif", hill())
    wide = 3, 54.5, 20, 63.5  # 1,000 km
    assert drawn(tmp_path, wide, 600, terrain="hill.tif").has_relief
    monkeypatch.setattr("analyzer.maps.backdrop_relief.MOST_HEIGHTS", 10_000)
    assert drawn(tmp_path, wide, 600, terrain="hill.tif") is None
    assert drawn(tmp_path, terrain="hill.tif").has_relief


def test_an_excerpt_gives_its_own_views_exactly_and_others_from_them(tmp_path):
    scenery.base_map(tmp_path / "map.tif", tags={"TIFFTAG_COPYRIGHT": "Made up"})
    scenery.terrain(tmp_path / "hill.tif", hill())
    views = [(11.49, 59.005, 11.51, 59.015), VIEW]
    with recording() as recorded:
        own = [drawn(tmp_path, x, base_map="map.tif", terrain="hill.tif") for x in views]
    assert write_backdrops(recorded.backdrops, tmp_path / "part.tif") == ["Base map: Made up"]
    for view, expected in zip(views, own, strict=True):
        again = drawn(tmp_path, view, base_map="part.tif", terrain="hill.tif")
        assert (again.rgba == expected.rgba).all()
        assert again.credits == expected.credits
    wider = drawn(tmp_path, (11.42, 58.97, 11.58, 59.05), 160, base_map="part.tif").rgba
    assert np.median(abs(wider[40:120, 40:120].astype(int) - own[1].rgba)) <= 1
    assert wider[:38, :, 3].max() == 0
