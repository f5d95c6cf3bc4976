"""Which of a file's shapes are the border, and what tells its sides."""

from collections.abc import Iterable

from analyzer import cures
from analyzer.case.countries import Parties, english_name, iso_code
from analyzer.case.gis import Feature
from analyzer.case.tracing import comparing, lines, polygons
from analyzer.case.tracing.shapes import attribute, lines_of, polygons_of
from analyzer.case.tracing.thinning import thinned
from analyzer.case.tracing.trace import Trace, TracingError, along_m, as_line, position
from analyzer.lists import first_few

MAX_BORDER_KM = 20_000
MAX_LINES = 20_000
CHOSEN_LAYER = "border"


def trace_border(features: list[Feature], parties: Parties, border_left: str | None) -> Trace:
    """Lines that name their sides, else the two countries' polygons, else any lines."""
    features = [x for x in features if x.layer.lower() == CHOSEN_LAYER] or features
    with_lines = [x for x in features if lines_of(x)]
    if sum(len(lines_of(x)) for x in with_lines) > MAX_LINES:
        raise TracingError(f"has over {MAX_LINES:,} lines. Export the border alone.")
    sided = [x for x in with_lines if set(lines.sides_of(x, parties)) == set(parties.codes)]
    if len(features) == 1 and with_lines and _is_plain(features[0]):
        trace, used = _as_it_is(features[0], parties, border_left), features
    elif sided:
        _refuse_unsided([x for x in with_lines if x.layer == sided[0].layer], parties)
        trace, used = lines.from_attributes(_one_layer(sided), parties, border_left), sided
        _check_by_polygons(_bounded(trace), features, parties)
    elif found := _from_polygons(features, parties):
        trace, used = found
        trace = trace.turned() if border_left == trace.right else trace
    elif with_lines:
        left = _needed(border_left, _one_layer(with_lines), parties)
        trace, used = lines.from_the_case(with_lines, parties, left), with_lines
    else:
        raise _no_border(features, parties)
    credits = dict.fromkeys(str(credit) for x in used if (credit := attribute(x, "credit")))
    return _bounded(trace)._replace(credit="; ".join(list(credits)[:5]))


def _is_plain(feature: Feature) -> bool:
    """Our own form, in which the built-in borders and a bundle's are: nothing is left to merge."""
    return not feature.layer and {"left", "right", "credit"} <= set(feature.properties)


def _as_it_is(feature: Feature, parties: Parties, border_left: str | None) -> Trace:
    left, right = lines.sides_of(feature, parties)
    if left and right and left != right:
        lines.check_border_left(left, border_left)
        return Trace(lines_of(feature), left, right, lines.FROM_ATTRIBUTES)
    left = _needed(border_left, [feature], parties)
    return Trace(lines_of(feature), left, parties.other(left), lines.FROM_THE_CASE)


def _needed(border_left: str | None, features: list[Feature], parties: Parties) -> str:
    """The case's word, for lines whose attributes do not name both parties, if they allow it."""
    first = features[0]
    stated = {(str(attribute(x, "left")), str(attribute(x, "right"))) for x in features}
    left, right = (f"{attribute(first, key) or 'nothing'!s:.40}" for key in ("left", "right"))
    has = f"has {left!r} on its left and {right!r} on its right"
    strangers = {iso_code(x) for pair in stated for x in pair if not parties.meant_by(x)} - {None}
    if strangers and all(parties.iso.values()):
        raise TracingError(
            f"is a border of {english_name(min(map(str, strangers)))}: it {has}, but the "
            f"agreement's parties are {parties}. {cures.NAME_THEIR_BORDER()}"
        )
    if len(stated) > 1:
        raise TracingError(
            f'its lines differ in "left" and "right", and none names the parties {parties}: the '
            f"first {has}. Write the parties' codes there."
        )
    if border_left is None:
        line = lines_of(first)[0]
        said = f"It {has}, but the parties are {parties}. " * (stated != {("None", "None")})
        raise TracingError(
            f"does not tell which side is whose. {said}Going along its first line, from "
            f"{position(*line[0])} to {position(*line[-1])}, who is on the left? "
            f"{cures.STATE_THE_LEFT(one=parties.codes[0], other=parties.codes[1])} or give the "
            'line the attributes "left" and "right".'
        )
    on_left, on_right = lines.sides_of(first, parties)
    lines.check_border_left(on_left or border_left, border_left)
    lines.check_border_left(parties.other(on_right) if on_right else border_left, border_left)
    return border_left


def _refuse_unsided(features: list[Feature], parties: Parties) -> None:
    """Other countries' borders are left out, but never what may be a piece of this one."""
    for feature in features:
        values = [attribute(feature, key) for key in ("left", "right")]
        is_anothers = any(iso_code(x) and not parties.meant_by(x) for x in values)
        if not is_anothers and set(lines.sides_of(feature, parties)) != set(parties.codes):
            raise TracingError(
                f"the line that starts at {position(*lines_of(feature)[0][0])} does not have "
                f'{parties} as its "left" and "right", as others do. Fill them in, or remove it.'
            )


def _from_polygons(features: list[Feature], parties: Parties) -> tuple[Trace, list[Feature]] | None:
    countries = polygons.countries_in(features, parties)
    if len(countries) < 2:
        return None
    trace = polygons.from_polygons({party: _one_layer(x) for party, x in countries.items()})
    return (trace, [x for own in countries.values() for x in own]) if trace else None


def _check_by_polygons(trace: Trace, features: list[Feature], parties: Parties) -> None:
    try:
        found = _from_polygons(features, parties)
    except TracingError:  # they are only a backdrop to the line
        return
    if found:
        line, edge = as_line(trace.parts), as_line(_bounded(found[0]).parts)
        same_left = trace.left == found[0].left
        where = comparing.runs_against(line, edge, same_left, comparing.roughly_m(line))
        if where is not None:
            raise TracingError(
                f'its "left" and "right" contradict its polygons near {position(*where)}. '
                "Correct the one that is wrong."
            )


def _one_layer(features: list[Feature]) -> list[Feature]:
    if len(layers := dict.fromkeys(x.layer for x in features)) > 1:
        raise TracingError(
            f"several layers could be the border: {_listed(layers)}. "
            f'Name the right one "{CHOSEN_LAYER}", or export it alone.'
        )
    return features


def _bounded(trace: Trace) -> Trace:
    parts = [part for part in trace.parts if along_m(part) > 0.001]
    km = sum(map(along_m, parts)) / 1000
    if not 0.001 < km < MAX_BORDER_KM:
        raise TracingError(
            f"the line is {km:,.0f} km long. "
            f"Give one of at least two different vertices, under {MAX_BORDER_KM:,} km."
        )
    return trace._replace(parts=thinned(parts))


def _no_border(features: list[Feature], parties: Parties) -> TracingError:
    areas = [x for x in features if polygons_of(x.geometry)]
    if not areas:
        return TracingError(
            "holds no line and no polygon. Give the border as a line of at least two different "
            "vertices, or as the two countries' polygons."
        )
    missing = [x for x in parties.codes if x not in polygons.countries_in(features, parties)]
    if not missing:
        return TracingError(
            f"the polygons of {parties} share no edge, even to within {polygons.SLIVER_M:g} m. "
            "Give polygons that include their waters, or the border as a line."
        )
    values = dict.fromkeys(x for one in areas for x in one.properties.values() if type(x) is str)
    return TracingError(
        f"no polygon is marked as {' or '.join(missing)}. Put each country's code or English name "
        f"in an attribute. Its attributes hold: {_listed(values) or 'no text'}."
    )


def _listed(names: Iterable[str]) -> str:
    return first_few([repr(name[:40]) for name in names], 8)
