"""Stage 7: the road that each scan was taken on. A median belongs to one road.

`passes` follows each receiver on the ground. `course` says which way the border runs as seen from
there, `legs` parts the passes where they turn back or cross, and `network` makes one road of the
legs that lie together. No level is looked at here.
"""

import numpy as np

from analyzer.arrays import runs
from analyzer.case.case import Case
from analyzer.geometry.roads import Roads
from analyzer.method.ledger import column, with_columns
from analyzer.method.s06_scans import Scanned
from analyzer.method.s07_roads.legs import part_into_legs
from analyzer.method.s07_roads.network import join_into_roads
from analyzer.method.s07_roads.passes import follow_receivers


def trace_roads(scanned: Scanned, case: Case) -> tuple[Scanned, Roads]:
    """The scans with their `road`, `road_m` and `along_m`, and the roads."""
    scans, receivers = scanned.scans, scanned.receivers
    log = column(receivers, "log").astype(np.int32)[column(scans, "receiver")]
    logs = [slice(first, first + count) for first, count in zip(*runs(log), strict=True)]
    del log
    edges, edge, share = follow_receivers(scanned, logs)
    legs = part_into_legs(edges, case)
    roads, placed = join_into_roads(edges, legs, case)

    # A scan at a corner belongs to the street, and not to the one that crosses it.
    turns_off = (share == 0) & legs.crosses[edge] & ~legs.crosses[edge - 1]
    turns_off &= edges.number[edge] == edges.number[edge - 1]
    edge[turns_off] -= 1
    share[turns_off] = 1
    scans = with_columns(
        scans,
        road=placed.road[edge],
        road_m=placed.start_m[edge] + share * placed.gain_m[edge],
        along_m=placed.along_m[edge] + share * placed.along_gain_m[edge],
    )
    return scanned._replace(scans=scans), roads
