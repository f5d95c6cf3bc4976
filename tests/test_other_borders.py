"""Two real borders from `init` to a verified bundle. The agreement and the radio are made up."""

import json
import zipfile

import numpy as np
import pandas as pd
import pyogrio
import pytest
import shapely

import predict
from analyzer.evidence.report_check import text_lines
from tests.cases import DAY_1, DAY_2, GEOD, init_case
from tests.prediction.world import distance_m, free_space_dbuv_m

RSRP_TO_FIELD_DB = 20 * np.log10(806) + 77.22 + 24.77
CELL = {"technology": "LTE", "frequency_mhz": 806, "bandwidth_mhz": 10}
EIRP_DBM = 58
PER_5_MHZ_DBM = EIRP_DBM - 3.01


def start_case(cli, folder, border, complainant, stations, road, fields, **keys):
    """`road` is a line in degrees, and `fields` has the level of each station's cell on it."""
    init_case(cli, folder, border, complainant, **{"stations": "stations.csv"} | keys)
    table = pd.DataFrame(stations, columns=["id", "lat", "lon", "height_m", "pci"])
    table.assign(**CELL, eirp_dbm=EIRP_DBM).to_csv(folder / "stations.csv", index=False)

    shares = np.linspace(0, 1, int(GEOD.geometry_length(road) / 4))
    lon, lat = shapely.get_coordinates(road.interpolate(shares, normalized=True)).T
    random = np.random.default_rng(1)
    for day in (DAY_1, DAY_2):
        scans = pd.DataFrame({"time": pd.date_range(day, periods=len(lat), freq="s")})
        cells = [
            scans.assign(lat=lat, lon=lon, **CELL, pci=pci).assign(
                rsrp_dbm=random.normal(field - RSRP_TO_FIELD_DB, 2, len(lat)).round(1)
            )
            for pci, field in zip(table["pci"], fields, strict=True)
        ]
        log = pd.concat(cells).sort_values("time", kind="stable")
        log.to_csv(folder / "logs" / f"{day[:10]}.csv", index=False)
    return json.loads(cli("analyze", folder, "--json").out)


def filed_text(cli, folder):
    assert cli("report", folder, "--out", folder / "report.pdf").status == 0
    assert cli("bundle", folder, "--out", folder / "evidence.zip").status == 0
    assert cli("verify", folder / "evidence.zip").status == 0
    return " ".join(text_lines((folder / "report.pdf").read_bytes()))


def obstruction_m(heights, station, lat, lon):
    """How far the nearest SRTM pixels rise above the straight ray. Negative if it is clear."""
    _, from_lat, from_lon, mast_m, _ = station
    lats, lons = np.linspace((from_lat, from_lon), (lat, lon), 200).T
    ground_m = heights[
        np.round((43 - lats) * 1200).astype(int), np.round((lons - 1) * 1200).astype(int)
    ]
    return (ground_m - np.linspace(ground_m[0] + mast_m, ground_m[-1] + 3, 200))[10:-20].max()


def test_andorra_complains_of_france_on_real_roads_and_terrain(cli, shared, tmp_path):
    ground = shared / "ground" / "andorra"
    ways = pyogrio.raw.read(ground / "andorra.osm.pbf", layer="lines", where="osm_id = '6181357'")
    road = shapely.from_wkb(ways[2][0])  # Carrer Solana, in Pas de la Casa
    in_sight, hidden = (
        ("FR-SLOPE", 42.5400, 1.7480, 30, 300),
        ("FR-VALLEY", 42.5480, 1.8300, 30, 301),
    )
    stations = [in_sight, hidden, ("AD-TOWN", 42.5450, 1.7250, 20, 10)]
    keys = {"terrain": [str(ground / "N42E001.hgt.zip")]}
    result = start_case(cli, tmp_path, "ad-fr", "AD", stations, road, (80, 65, 78), **keys)

    assert result["complaint_firm"]
    outcome = {(x["station"], x["origin"], x["supports_complaint"]) for x in result["findings"]}
    assert {("FR-SLOPE", "FR", True), ("AD-TOWN", "AD", False)} <= outcome
    assert ("AD-TOWN", "AD", True) not in outcome

    with zipfile.ZipFile(ground / "N42E001.hgt.zip") as packed:
        heights = np.frombuffer(packed.read("N42E001.hgt"), ">i2").reshape(1201, 1201)
    compared = {x["station"]: x for x in result["comparisons"]}
    middle = road.interpolate(0.5, normalized=True)
    loss_db = {
        name: free_space_dbuv_m(PER_5_MHZ_DBM, distance_m(lat, lon, middle.y, middle.x))
        - compared[name]["predicted_50_dbuv_m"]
        for name, lat, lon, _, _ in (in_sight, hidden)
    }
    assert obstruction_m(heights, in_sight, middle.y, middle.x) < 0
    assert loss_db["FR-SLOPE"] == pytest.approx(0, abs=2)
    assert obstruction_m(heights, hidden, middle.y, middle.x) > 100
    assert loss_db["FR-VALLEY"] > 30
    assert compared["FR-VALLEY"]["meaning"] == "data_in_doubt"
    assert compared["FR-SLOPE"]["local_check"]["stations"] == ["AD-TOWN"]

    text = filed_text(cli, tmp_path)
    assert "France" in text and "default for Europe" in text and "ynchronis" not in text
    assert "Norwegian" not in text and "Swedish" not in text


def test_denmark_complains_of_sweden_from_a_shore_far_across_the_oresund(cli, tmp_path):
    road = shapely.LineString([(12.5935, 55.7905), (12.5895, 55.7965)])  # at Taarbæk
    mast = ("SE-LANDSKRONA", 55.8720, 12.8130, 40, 300)
    keys = {"method": {"corridor_m": 5000}}
    result = start_case(cli, tmp_path, "dk-se", "DK", [mast], road, [60], **keys)

    supporting = [x for x in result["findings"] if x["supports_complaint"]]
    assert supporting and result["complaint_firm"]
    for finding in supporting:
        assert (finding["origin"], finding["line_km"], finding["limit_dbuv_m"]) == ("SE", 6, 41)
        assert finding["margin_db"] == pytest.approx(19, abs=1.5)

    (compared,) = result["comparisons"]
    terms = {term["symbol"]: term["value"] for term in compared["terms"]}
    assert terms["ω"] > 90
    km = np.linspace(0, distance_m(*mast[1:3], road.centroid.y, road.centroid.x) / 1000, 500)
    link = {"frequency_ghz": 0.806, "time_percent": 10, "tx_height_m": 40, "rx_height_m": 3}
    link |= {"latitude_deg": 55.8, "delta_n": 45, "n0": 325, "tx_coast_km": 0, "rx_coast_km": 0}
    at_sea = predict.basic_loss(km, 0 * km, zone=3, **link)
    assert terms["Lb"] == pytest.approx(at_sea.total_db, abs=1)

    (checked,) = json.loads(cli("predict", tmp_path, "--json").out)["stations"]
    assert checked["country"] == "SE" and checked["needs_coordination"]
    text = filed_text(cli, tmp_path)
    assert "Sweden" in text and "Coastline: © OpenStreetMap contributors" in text
