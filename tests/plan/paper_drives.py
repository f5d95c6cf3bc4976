"""Made-up drives along planned routes, put through the analysis."""

import numpy as np
import pandas as pd
import pyproj
import shapely
from scipy.ndimage import gaussian_filter1d

import analyzer
from tests.cases import DAY_1, DAY_2


def drive_routes(plan, cell, seed=0):
    """Each route on two days, at the plan's speed, with fixes that wander by 2 m.

    Gives the findings, and for each route the segments on it that count on both days.
    """
    lat, lon = plan.routes[0]
    plane = pyproj.Proj(proj="tmerc", lat_0=lat[0], lon_0=lon[0], ellps="WGS84")
    lines = [shapely.linestrings(*plane(lon, lat)) for lat, lon in plan.routes]
    random, step_m = np.random.default_rng(seed), plan.max_speed_km_h / 3.6 * plan.interval_s
    for day in (DAY_1, DAY_2):
        logs, start = [], pd.Timestamp(day)
        for line in lines:
            along_m = np.arange(random.uniform(0, step_m), line.length, step_m)
            wander = gaussian_filter1d(random.normal(0, 7.5, (len(along_m), 2)), 4, axis=0)
            xy = shapely.get_coordinates(line.interpolate(along_m)) + wander
            lon, lat = plane(*xy.T, inverse=True)
            time = pd.date_range(
                start, periods=len(lat), freq=pd.Timedelta(seconds=plan.interval_s)
            )
            level = random.normal(-80, 2, len(lat)).round(1)
            logs.append(pd.DataFrame({"time": time, "lat": lat, "lon": lon, "rsrp_dbm": level}))
            start = time[-1] + pd.Timedelta(minutes=15)
        log = pd.concat(logs).assign(**cell)
        log.to_csv(plan.case.path.parent / "logs" / f"{day[:10]}.csv", index=False)
    findings = analyzer.analyze(plan.case.path)
    counting = findings.segments[findings.segments["occasions"] == 2]
    middles = shapely.points(*plane(counting["road_lon"], counting["road_lat"]))
    return findings, [counting[shapely.dwithin(middles, line, 20)] for line in lines]
