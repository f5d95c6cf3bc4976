"""The places and roads by which findings are named. A map of those findings labels them first."""

from dataclasses import replace

import numpy as np
import pandas as pd
import shapely

from analyzer.findings import Findings
from analyzer.ground import naming, places
from analyzer.maps import symbols
from analyzer.maps.bearings import road_credits
from analyzer.maps.extent import holds, runs_within
from analyzer.maps.layer import Bounds, Feature, Layer

_GROUND = (symbols.PLACE, symbols.ROAD, symbols.MAIN_ROAD)


class Named:
    """Of these rows of `findings.findings`, the gravest first."""

    def __init__(self, findings: Findings, rows: pd.DataFrame) -> None:
        self._case, table = findings.case, findings.findings
        self._places = list(dict.fromkeys(places.told_from(self._case, *naming.positions(rows))))
        self._roads = []
        for name, own in rows[rows["road_name"] != ""].groupby("road_name", sort=False):
            on_it = table[table["stretch"].isin(own["stretch"]) & (table["road_name"] == name)]
            paths = shapely.multilinestrings(list(map(shapely.linestrings, findings.paths(on_it))))
            parts = shapely.get_parts(shapely.line_merge(paths))
            self._roads += [Feature(shapely.get_coordinates(x), str(name)) for x in parts]

    def over(self, ground: list[Layer], bounds: Bounds, metres_per_point: float) -> list[Layer]:
        """The layers of the ground, with these names taken from them into layers of their own."""
        spots = [Feature(np.array([[x.lon, x.lat]]), x.name, bearing_deg=90) for x in self._places]
        spots = [x for x in spots if holds(bounds, x.lon_lat)[0]]
        runs = runs_within([x.lon_lat for x in self._roads], bounds, metres_per_point)
        roads = [replace(self._roads[index], lon_lat=run) for index, run in runs]

        def without(layer: Layer) -> Layer:
            taken = {x.label for x in (spots if layer.symbol == symbols.PLACE else roads)}
            features = [replace(x, label="") if x.label in taken else x for x in layer.features]
            return replace(layer, features=features)

        return [
            *(without(layer) if layer.symbol in _GROUND else layer for layer in ground),
            Layer(symbols.NAMED_PLACE, spots, tuple(places.credits(self._case, bounds))),
            Layer(symbols.NAMED_ROAD, roads, road_credits(self._case)),
        ]
