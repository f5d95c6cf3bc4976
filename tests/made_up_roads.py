"""Made-up extracts beside the border of `tests.cases`. Positions are (along_m, inside_m)."""

import json
import struct
import zlib
from itertools import pairwise
from xml.sax.saxutils import quoteattr

import numpy as np

from tests.cases import position


def way(*corners, highway="tertiary", **tags):
    lat, lon = position(*np.array(corners, dtype=float).T)
    return np.column_stack([lon, lat]).round(7).tolist(), {"highway": highway, **tags}


def place(along_m, inside_m, **tags):
    lat, lon = position(along_m, inside_m)
    return [[round(float(lon), 7), round(float(lat), 7)]], tags


def as_geojson(*things):
    features = [
        {
            "type": "Feature",
            "properties": tags,
            "geometry": {"type": "LineString", "coordinates": vertices}
            if len(vertices) > 1
            else {"type": "Point", "coordinates": vertices[0]},
        }
        for vertices, tags in things
    ]
    return json.dumps({"type": "FeatureCollection", "features": features}).encode()


def _nodes_and_ways(things):
    nodes = {tuple(x): {} for vertices, _ in things for x in vertices}
    nodes |= {tuple(vertices[0]): tags for vertices, tags in things if len(vertices) == 1}
    ids = {node: number for number, node in enumerate(nodes, 1)}
    return nodes, [([ids[tuple(x)] for x in xy], tags) for xy, tags in things if len(xy) > 1]


def as_osm(*things):
    def tagged(tags):
        return "".join(f"<tag k={quoteattr(k)} v={quoteattr(v)}/>" for k, v in tags.items())

    nodes, ways = _nodes_and_ways(things)
    lines = ['<?xml version="1.0" encoding="UTF-8"?>', '<osm version="0.6">']
    for n, ((lon, lat), tags) in enumerate(nodes.items(), 1):
        lines.append(f'<node id="{n}" lat="{lat}" lon="{lon}">{tagged(tags)}</node>')
    for n, (ids, tags) in enumerate(ways, 1):
        refs = "".join(f'<nd ref="{x}"/>' for x in ids)
        lines.append(f'<way id="{n}">{refs}{tagged(tags)}</way>')
    return "\n".join([*lines, "</osm>"]).encode()


def as_pbf(*things):
    def number(n):
        return bytes([n]) if n < 128 else bytes([n & 127 | 128]) + number(n >> 7)

    def signed(n):
        return number(2 * n if n >= 0 else -2 * n - 1)

    def text(key, content):
        return bytes([key << 3 | 2]) + number(len(content)) + content

    def block(kind, content):
        blob = b"\x10" + number(len(content)) + text(3, zlib.compress(content))
        header = text(1, kind) + b"\x18" + number(len(blob))
        return struct.pack(">I", len(header)) + header + blob

    def tagged(tags):
        keys, values = (b"".join(number(words.index(x)) for x in y) for y in (tags, tags.values()))
        return text(2, keys) + text(3, values) if tags else b""

    nodes, ways = _nodes_and_ways(things)
    words = ["", *dict.fromkeys(x for _, tags in things for pair in tags.items() for x in pair)]
    table = text(1, b"".join(text(1, x.encode()) for x in words))
    of_nodes = of_ways = b""
    for n, ((lon, lat), tags) in enumerate(nodes.items(), 1):
        where = b"\x40" + signed(round(lat * 1e7)) + b"\x48" + signed(round(lon * 1e7))
        of_nodes += text(1, b"\x08" + signed(n) + tagged(tags) + where)
    for n, (ids, tags) in enumerate(ways, 1):
        refs = b"".join(signed(b - a) for a, b in pairwise([0, *ids]))
        of_ways += text(3, b"\x08" + number(n) + tagged(tags) + text(8, refs))
    groups = (block(b"OSMData", table + text(2, x)) for x in (of_nodes, of_ways))
    return block(b"OSMHeader", text(4, b"OsmSchema-V0.6")) + b"".join(groups)
