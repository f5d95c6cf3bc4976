"""Small made-up cases along a straight border, with positions given in metres.

The border runs 20 km north from 59° N 11.5° E, with Norway to the west. Positions come from
pyproj's geodesics, not from the product's geometry.
"""

import json
import tomllib

import numpy as np
import pandas as pd
import pyproj
import tomli_w

GEOD = pyproj.Geod(ellps="WGS84")
DAY_1, DAY_2, DAY_3 = "2026-05-04T08:00:00Z", "2026-05-06T08:00:00Z", "2026-05-08T08:00:00Z"
SWEDISH_PCI, NORWEGIAN_PCI = 200, 100
RSRP_TO_FIELD_DB = 148.34 + 22.14
"""SS-RSRP at 3600 MHz and 0 dBi to dB(µV/m) per 5 MHz, from the published check values."""


def position(along_m, inside_m):
    """Latitudes and longitudes so far along the border and so far inside Norway."""
    along_m, inside_m = (x.astype(float) for x in np.broadcast_arrays(along_m, inside_m))
    zero = np.zeros(along_m.shape)
    lon, lat, _ = GEOD.fwd(zero + 11.5, zero + 59, zero, along_m)
    lon, lat, _ = GEOD.fwd(lon, lat, zero + 270, inside_m)
    return lat, lon


def every(spacing_m, start_m=1000, end_m=1400):
    return np.arange(start_m, end_m + 1e-9, spacing_m) + 0.25


def drive(start, along_m=None, inside_m=50, field=45.0, pci=SWEDISH_PCI, interval_s=1.0, **more):
    """A plain log of SS-RSRP that stands for `field`, in dB(µV/m) per 5 MHz."""
    lat, lon = position(every(4) if along_m is None else along_m, inside_m)
    times = pd.Timestamp(start) + pd.to_timedelta(np.arange(len(lat)) * interval_s, unit="s")
    columns = {
        "time": times.strftime("%Y-%m-%dT%H:%M:%S.%fZ"),
        "lat": lat,
        "lon": lon,
        "frequency_mhz": 3600.0,
        "pci": pci,
        "ss_rsrp_dbm": np.asarray(field) - RSRP_TO_FIELD_DB,
    }
    return pd.DataFrame(columns | more)


def two_days(*arguments, **keys):
    return [drive(DAY_1, *arguments, **keys), drive(DAY_2, *arguments, **keys)]


def rayleigh_db(size, seed):
    """Fading with a median of 0 dB."""
    return 10 * np.log10(np.random.default_rng(seed).exponential(size=size) / np.log(2))


def live_days(
    along_m=None, inside_m=50, field=50.0, days=(DAY_1, DAY_2), seed=0, spread_db=1.0, **more
):
    """Drives whose levels vary, each day in its own way. A spread of None is Rayleigh fading."""
    along_m = every(4) if along_m is None else along_m
    logs = []
    for number, day in enumerate(days):
        own = [seed, number]
        noise_db = np.random.default_rng(own).normal(0, spread_db or 0, len(along_m))
        noise_db = rayleigh_db(len(along_m), own) if spread_db is None else noise_db
        logs.append(drive(day, along_m, inside_m, (field + noise_db).round(2), **more))
    return logs


def one_receiver(*cells):
    """Each argument has one cell's log for each day. Gives one log a day with them all."""
    return [pd.concat(logs).sort_values("time", kind="stable") for logs in zip(*cells, strict=True)]


def as_quantity(log, name, level, **more):
    """The same drive with another level column."""
    return log.drop(columns="ss_rsrp_dbm").assign(**{name: level}, **more)


def station(along_m=1200, inside_m=-2000, **keys):
    lat, lon = position(along_m, inside_m)
    return {
        "id": "S1",
        "lat": float(lat),
        "lon": float(lon),
        "height_m": 30,
        "technology": "NR",
        "pci": SWEDISH_PCI,
        "frequency_mhz": 3600,
        "bandwidth_mhz": 100,
        "eirp_dbm": 60,
        "azimuth_deg": None,
    } | keys


def write_case(folder, logs, *, equipment=None, stations=(), corners=None, **keys):
    """Write a case with one drive of these logs, and return its path.

    `equipment` and `keys` override the drive's and the case's keys; None removes one.
    `corners` gives another border, as (along_m, inside_m) of each vertex.
    """
    (folder / "logs").mkdir(parents=True, exist_ok=True)
    for number, log in enumerate(logs):
        log.to_csv(folder / "logs" / f"{number}.csv", index=False)
    lat, lon = position(*np.array(corners or [(0, 0), (20_000, 0)]).T)
    line = {"type": "LineString", "coordinates": np.column_stack([lon, lat]).tolist()}
    feature = {"type": "Feature", "properties": {"left": "NO", "right": "SE"}, "geometry": line}
    (folder / "line.geojson").write_text(json.dumps(feature))

    one = {"files": ["logs/*.csv"], "antenna_height_m": 3.0, "antenna_gain_dbi": 0.0}
    case = {
        "format": 1,
        "agreement": "no-se-3600-2018",
        "complainant": "NO",
        "synchronised": False,
        "border": "line.geojson",
        "drives": [_given(one | (equipment or {}))],
    }
    if not isinstance(stations, tuple | list):
        case["stations"] = stations
    elif stations:
        pd.DataFrame(stations).to_csv(folder / "stations.csv", index=False)
        case |= {"stations": "stations.csv", "propagation": {"delta_n": 39.0, "n0": 319.0}}
    (folder / "case.toml").write_text(tomli_w.dumps(_given(case | keys)), encoding="utf-8")
    return folder / "case.toml"


def init_case(cli, folder, border, complainant, **keys):
    """A made-up case on a built-in border, under a made-up agreement for 800 MHz."""
    assert cli("init", folder, "--border", border, "--complainant", complainant).status == 0
    agreement = tomllib.loads((folder / "agreement.toml").read_text("utf-8")) | {
        "name": "Made-up agreement",
        "in_force": "2020-01-01",
        "band_mhz": [791, 821],
        "reference_bandwidth_mhz": 5,
        "time_percent": 10,
        "complaint": {"antenna_height_m": 3, "min_occasions": 2, "min_range_m": 100},
        "limits": [{"distance_km": 0, "dbuv_m": 59}, {"distance_km": 6, "dbuv_m": 41}],
    }
    (folder / "agreement.toml").write_text(tomli_w.dumps(agreement), "utf-8")
    case = tomllib.loads((folder / "case.toml").read_text("utf-8")) | {"made_up": True} | keys
    (folder / "case.toml").write_text(tomli_w.dumps(case), "utf-8")


def _given(table):
    return {key: value for key, value in table.items() if value is not None}
