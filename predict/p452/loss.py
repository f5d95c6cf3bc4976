"""`basic_loss`: arrays in, every term out."""

import math

import numpy as np
from numpy.typing import ArrayLike

from predict.compiled import in_threads
from predict.p452.arguments import gather, refuse_profile
from predict.p452.chain import ALL_VALID, SCRATCH_ROWS, predict_paths
from predict.p452.gases import LINE_TABLE_SHAPE
from predict.p452.records import LOSSES, PATH
from predict.p452.result import BasicLoss

_POINTS_IN_A_SHARE = 1_000_000  # about a millisecond: worth starting a thread for
_POINTS_LIKE_ONE_PATH = 500  # the formulas of a path take as long as a pass over this many


def basic_loss(
    distance_km: ArrayLike,
    terrain_m: ArrayLike,
    *,
    frequency_ghz: ArrayLike,
    time_percent: ArrayLike,
    tx_height_m: ArrayLike,
    rx_height_m: ArrayLike,
    latitude_deg: ArrayLike,
    delta_n: ArrayLike,
    n0: ArrayLike,
    clutter_m: ArrayLike = 0.0,
    zone: ArrayLike = 2,
    polarisation: ArrayLike = "vertical",
    tx_coast_km: ArrayLike | None = None,
    rx_coast_km: ArrayLike | None = None,
    tx_gain_dbi: ArrayLike = 0.0,
    rx_gain_dbi: ArrayLike = 0.0,
    pressure_hpa: ArrayLike = 1013.0,
    temperature_c: ArrayLike = 15.0,
    points: ArrayLike | None = None,
    row: ArrayLike | None = None,
) -> BasicLoss:
    """The clear-air loss of ITU-R P.452-18 not exceeded for `time_percent` of an average year.

    `distance_km` (from 0 at the transmitter), `terrain_m` (above sea level), `clutter_m` (above
    the terrain) and `zone` (1 coastal land, 2 inland, 3 sea) run along the profile: each is one
    row for all paths, or (paths × points). Every other argument is one value, or one a path.
    Antenna heights are above the ground, `latitude_deg` is the path centre's, `pressure_hpa` is
    that of dry air, and the gains act on troposcatter only. A distance to the coast that is not
    given follows from the zones.

    `points` says how much of its row a path uses, and `row` which row that is: so profiles may be
    padded, and many receivers may share a radial. `time_percent=[[10], [50]]` gives both
    percentages for every path, from one pass over the terrain.

    Raises `PredictionError` for bad input. The caller's arrays are never changed.
    """
    along = {
        "distance_km": distance_km,
        "terrain_m": terrain_m,
        "clutter_m": clutter_m,
        "zone": zone,
    }
    numbers = {
        "frequency_ghz": frequency_ghz,
        "time_percent": time_percent,
        "tx_height_m": tx_height_m,
        "rx_height_m": rx_height_m,
        "latitude_deg": latitude_deg,
        "delta_n": delta_n,
        "n0": n0,
        "tx_coast_km": tx_coast_km,
        "rx_coast_km": rx_coast_km,
        "tx_gain_dbi": tx_gain_dbi,
        "rx_gain_dbi": rx_gain_dbi,
        "pressure_hpa": pressure_hpa,
        "temperature_c": temperature_c,
    }
    batch = gather(along, numbers, polarisation, points, row)
    profiles, percents = batch.profiles, batch.time_percents
    count, width = math.prod(batch.path_shape), profiles.distance_km.shape[1]
    paths, losses = np.empty(count, PATH), np.empty((len(percents), count), LOSSES)

    def work(start: int, stop: int) -> None:
        links = batch.links(start, stop)
        scratch, lines = np.empty((SCRATCH_ROWS, width)), np.empty(LINE_TABLE_SHAPE)
        refused = predict_paths(start, *profiles, links, percents, paths, losses, scratch, lines)
        if refused != ALL_VALID:
            raise refuse_profile(profiles, along, links[refused])

    in_threads(work, count, grain=1 + _POINTS_IN_A_SHARE // (width + _POINTS_LIKE_ONE_PATH))
    terms = {
        name: records[name] if records.ndim else records[name].item()
        for records in (paths.reshape(batch.path_shape), losses.reshape(batch.time_shape))
        for name in records.dtype.names or ()
    }
    return BasicLoss(**terms)
