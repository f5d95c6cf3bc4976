"""A case's border: a built-in one by its name, or any GIS file."""

import difflib
import json
import re
from collections.abc import Collection, Mapping
from functools import lru_cache
from pathlib import Path

import numpy as np
import shapely

from analyzer import cures
from analyzer.arrays import Floats
from analyzer.case import gis
from analyzer.case.built_in_borders import built_in_borders
from analyzer.case.countries import Parties, iso_code
from analyzer.case.folder import CaseFolder
from analyzer.case.surroundings import with_surroundings
from analyzer.case.tracing.choosing import trace_border
from analyzer.case.tracing.comparing import closely_m, runs_against
from analyzer.case.tracing.lines import FROM_THE_CASE
from analyzer.case.tracing.trace import Trace, TracingError, as_line, position
from analyzer.errors import InputError
from analyzer.geometry.border import Border

FROM_BUILT_IN = "the built-in border"
_ASTRAY_M = 10_000
_ON_THE_BORDER_M = 50_000


def find_border(name: str, folder: CaseFolder, place: str) -> Path:
    """A file, else a built-in border: by its name, or as a built-in agreement names it."""
    try:
        return folder.file(name, place)
    except InputError as error:
        built_in = built_in_borders()
        stem = name.removeprefix("../borders/").removesuffix(".geojson")
        if stem in built_in and name == f"../borders/{stem}.geojson":
            return built_in[stem]
        words = re.split("[-_–]", name.lower())
        key = "-".join(sorted((iso_code(word) or word).lower() for word in words))
        if key in built_in:
            return built_in[key]
        if re.search(r"[./\\]", name) or not name.isprintable():
            raise
        sharing = [x for x in built_in if set(x.split("-")) & set(key.split("-"))]
        nearest = difflib.get_close_matches(key[:20], sharing or built_in, n=4, cutoff=0)
        raise InputError(
            f"{place}: {name!r:.100} is no file and no built-in border. The nearest names are "
            f"{', '.join(nearest)}; `borderfield borders` lists them all."
        ) from error


def read_border(
    path: Path,
    parties: Collection[str],
    *,
    left: str | None = None,
    names: Mapping[str, str] | None = None,
) -> Border:
    """`left` is the case's `border_left`, and `names` are those of the parties' countries."""
    both = Parties(parties, names)
    trace = _trace(path, both, left)
    if (own := built_in_borders().get(both.border_name)) and own.resolve() == path.resolve():
        trace = trace._replace(sides_from=f"{FROM_BUILT_IN} {path.stem}")
        return with_surroundings(_as_border(trace), path)
    border = with_surroundings(_as_border(trace), path)
    if _has_latitude_first(border, both):
        raise InputError(
            f"{path}: lies far from {both}, but on their border if latitude and longitude change "
            "places. Write each vertex as [longitude, latitude]."
        )
    if where := against_built_in(border, both, closely_m(border.line)):
        raise InputError(
            f"{path}: its sides are swapped: {where}. They were told from {border.sides_from}. "
            "Left and right are as seen along the line, from its first point to its last."
        )
    if trace.sides_from == FROM_THE_CASE and (where := along_a_third_country(border, both)):
        raise InputError(f"{path}: {where}. Export the border of {both} alone.")
    return border


def plain_border(
    path: Path, parties: Collection[str], *, left: str | None, names: Mapping[str, str]
) -> bytes:
    """GeoJSON that gives the very same border as that file, with nothing left to work out."""
    trace = _trace(path, Parties(parties, names), left)
    feature = {
        "type": "Feature",
        "properties": {"left": trace.left, "right": trace.right, "credit": trace.credit},
        "geometry": {"type": "MultiLineString", "coordinates": [x.tolist() for x in trace.parts]},
    }
    return json.dumps(feature, separators=(",", ":")).encode() + b"\n"


def built_in_between(parties: Parties) -> Border | None:
    path = built_in_borders().get(parties.border_name)
    return _read_built_in(path, tuple(sorted(parties.iso.items()))) if path else None


@lru_cache(maxsize=4)
def _read_built_in(path: Path, iso_by_party: tuple[tuple[str, str], ...]) -> Border:
    """A user's border is held against it several times."""
    iso = dict(iso_by_party)
    return with_surroundings(_as_border(_trace(path, Parties(iso, iso), None)), path)


def against_built_in(border: Border, parties: Parties, near_m: Floats) -> str | None:
    """Where it follows the parties' built-in border with the sides the other way, in words."""
    if not (built_in := built_in_between(parties)):
        return None
    where = runs_against(border.line, built_in.line, border.left == built_in.left, near_m)
    if where is None:
        return None
    return (
        f"near {position(*where)} it puts {border.left} where the built-in border "
        f"{parties.border_name} has {border.right}"
    )


def along_a_third_country(border: Border, parties: Parties) -> str | None:
    """Where it leaves the parties' built-in border to run on along another country's, in words."""
    built_in = built_in_between(parties)
    if not built_in or not (neither := built_in.line.surroundings.neither):
        return None
    lat, lon = border.line.lat, border.line.lon
    off_m = np.abs(built_in.line.locate(lat, lon).left_m)
    strays = (off_m > _ASTRAY_M) & (neither.locate(lat, lon).left_m > -_ASTRAY_M / 10)
    if off_m.min() > _ASTRAY_M / 10 or not strays.any():
        return None
    at = int(np.argmax(strays))
    return (
        f"near {position(lon[at], lat[at])} it has left the built-in border "
        f"{parties.border_name}, and runs along a third country"
    )


def _has_latitude_first(border: Border, parties: Parties) -> bool:
    lat, lon = border.line.lat[0], border.line.lon[0]
    if abs(lon) > 90 or lat > lon or not (built_in := built_in_between(parties)):
        return False  # on every built-in border, the latitude is the greater
    return bool(abs(built_in.line.locate(lon, lat).left_m[0]) < _ON_THE_BORDER_M)


def _trace(path: Path, parties: Parties, left: str | None) -> Trace:
    border_left = None if left is None else parties.meant_by(left)
    if left is not None and border_left is None:
        raise InputError(
            f"{path}: {cures.STATED_LEFT()} = {left!r:.60} is no party to the agreement. "
            f"Use {' or '.join(parties.codes)}."
        )
    try:
        return trace_border(gis.read_features(path), parties, border_left)
    except TracingError as error:
        raise InputError(f"{path}: {error}") from error
    except (shapely.errors.ShapelyError, RecursionError) as error:
        raise InputError(f"{path}: its shapes are not valid. Repair them in a GIS.") from error


def _as_border(trace: Trace) -> Border:
    return Border(as_line(trace.parts), trace.left, trace.right, trace.credit, trace.sides_from)
