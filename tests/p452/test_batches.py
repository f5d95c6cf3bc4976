"""However paths are put together in a call, each gives what it gives alone."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from tests.p452.paths import hills, loss, random_path, terms

ALONG = ("distance_km", "terrain_m", "clutter_m", "zone")


def test_one_profile_gives_plain_numbers():
    result = loss()
    assert (type(result.total_db), type(result.trans_horizon)) == (float, bool)


def test_the_defaults_are_bare_inland_ground_far_from_the_coast():
    distance_km, terrain_m = hills(1, 200)
    stated = {"clutter_m": np.zeros(200), "zone": 2, "polarisation": "vertical"}
    stated |= {"tx_gain_dbi": 0, "rx_gain_dbi": 0, "pressure_hpa": 1013, "temperature_c": 15}
    assert terms(loss(distance_km, terrain_m), 0) == terms(
        loss(distance_km, terrain_m, **stated), 0
    )


def test_zones_at_sea_imply_the_distances_to_the_coast_where_none_are_given():
    assert terms(loss(zone=3)) == terms(loss(zone=3, tx_coast_km=0, rx_coast_km=0))
    assert loss(zone=3).ducting_db < loss(zone=3, tx_coast_km=500, rx_coast_km=500).ducting_db - 10
    distance_km = np.array([0, 1, 2, 3, *range(10, 70, 10), 79, 80, 80.5])
    path = distance_km, np.zeros(len(distance_km))
    zone = np.where((distance_km > 1) & (distance_km < 80), 3, 1)
    both = loss(*path, zone=zone, tx_coast_km=1.5, rx_coast_km=1)
    assert terms(loss(*path, zone=zone)) == terms(both)
    assert terms(loss(*path, zone=zone, tx_coast_km=1.5)) == terms(both)
    assert loss(*path, zone=zone, rx_coast_km=500).ducting_db > both.ducting_db + 1


def test_padding_is_never_read_and_every_argument_may_differ_by_path():
    paths = [random_path(seed) for seed in range(60)]
    points = [len(path["distance_km"]) for path in paths]
    batch = {name: [path[name] for path in paths] for name in paths[0]}
    for name in ALONG:
        batch[name] = [np.append(row, np.full(210 - len(row), np.nan)) for row in batch[name]]
    together = loss(**batch, points=points)
    assert [terms(together, i) for i in range(60)] == [terms(loss(**path)) for path in paths]


@pytest.mark.parametrize(
    ("name", "values"),
    [("frequency_ghz", [2, 22]), ("pressure_hpa", [900, 1013]), ("temperature_c", [-20, 30])],
)
def test_the_last_paths_gases_are_not_reused_for_other_air(name, values):
    together = loss(**{name: values})
    assert terms(together, 1) == terms(loss(**{name: values[1]}))
    assert together.gases_db[0] != together.gases_db[1]


def test_the_last_paths_gases_are_not_reused_over_the_sea():
    assert terms(loss(zone=[[2], [3]]), 1) == terms(loss(zone=3))


def test_receivers_along_radials_equal_the_shortened_profiles():
    distance_km, terrain_m = hills(3, 80)
    row, points = [2, 2, 0, 1, 1], [4, 80, 33, 50, 17]
    together = loss(distance_km, terrain_m, clutter_m=10, row=row, points=points)
    for i, (r, n) in enumerate(zip(row, points, strict=True)):
        assert terms(together, i) == terms(loss(distance_km[:n], terrain_m[r, :n], clutter_m=10))


def test_a_column_of_percentages_gives_a_row_for_each():
    distance_km, terrain_m = hills(5, 80)
    both = loss(distance_km, terrain_m, time_percent=[[10], [50]])
    assert (both.total_db.shape, both.tx_horizon_mrad.shape) == ((2, 5), (5,))
    for k, percent in enumerate((10, 50)):
        assert (
            both.total_db[k] == loss(distance_km, terrain_m, time_percent=percent).total_db
        ).all()
    assert (both.diffraction_db[1] == both.median_diffraction_db).all()
    assert loss(time_percent=[[10], [50]]).total_db.shape == (2,)


def test_sharing_out_among_threads_changes_nothing():
    distance_km, terrain_m = hills(9000, 20)
    height_m, percent = np.linspace(5, 90, 9000), np.linspace([1, 50], [50, 2], 9000).T
    together = loss(distance_km, terrain_m, tx_height_m=height_m, time_percent=percent)
    for start in range(0, 9000, 500):
        part = slice(start, start + 500)
        alone = loss(
            distance_km, terrain_m[part], tx_height_m=height_m[part], time_percent=percent[:, part]
        )
        assert (together.total_db[:, part] == alone.total_db).all()


def test_no_paths_give_no_results():
    assert loss(terrain_m=np.empty((0, 4))).total_db.shape == (0,)
    assert loss(points=[]).total_db.shape == (0,)


@pytest.mark.parametrize(
    "kind",
    [
        lambda h: h.astype(np.int16),
        lambda h: h.astype(">f4"),
        lambda h: h.repeat(2, axis=1)[:, ::2],
        np.asfortranarray,
        np.ma.masked_invalid,
        np.ndarray.tolist,
        pd.DataFrame,
    ],
)
def test_any_kind_of_array_gives_the_same_loss(kind):
    distance_km, terrain_m = hills(3, 40)
    terrain_m = terrain_m.round()
    zone = 1.0 + terrain_m % 3
    expected = loss(distance_km, terrain_m, zone=zone.astype(np.int8)).total_db
    found = loss(np.broadcast_to(distance_km, (3, 40)), kind(terrain_m), zone=kind(zone)).total_db
    assert found == approx(expected, abs=1e-12)


def test_the_callers_arrays_are_left_as_they_were():
    path = random_path(3) | {"time_percent": np.array([1.0, 50.0])}
    path["clutter_m"] = np.full(len(path["zone"]), 15.0)
    arrays = {name: path[name].copy() for name in (*ALONG, "time_percent")}
    loss(**path)
    for name, before in arrays.items():
        assert (path[name] == before).all() and path[name].flags.writeable
