"""What is said under a map: its symbols, and whose data it shows."""

from collections.abc import Iterable

from analyzer.maps import symbols
from analyzer.maps.layer import Layer, Symbol, in_order


def legend(layers: Iterable[Layer]) -> list[Symbol]:
    """The symbols to be explained, from the top down in each group, and those of none last.

    The levels are a scale, so one of them brings them all.
    """
    shown = [layer.symbol for layer in in_order(layers) if layer.symbol.words]
    if set(shown) & set(symbols.LEVELS):
        shown += symbols.LEVELS
    once = {symbol.words: symbol for symbol in shown}.values()
    ranked = sorted(once, key=lambda symbol: -symbol.order)
    groups = [*dict.fromkeys(symbol.group for symbol in ranked if symbol.group), ""]
    return sorted(ranked, key=lambda symbol: groups.index(symbol.group))


def credits(layers: Iterable[Layer]) -> list[str]:
    return list(dict.fromkeys(credit for x in in_order(layers) for credit in x.credits if credit))


def credit_line(credited: Iterable[str]) -> str:
    """Each source once: "Border, coastline: © OpenStreetMap contributors"."""
    sources: dict[str, list[str]] = {}
    for credit in dict.fromkeys(credited):
        what, _, source = credit.partition(": ") if ": " in credit else ("", "", credit)
        fullest = next((x for x in sources if x.startswith(source) or source.startswith(x)), source)
        sources[max(fullest, source, key=len)] = [*sources.pop(fullest, []), *filter(None, [what])]
    return " · ".join(
        ", ".join([*what[:1], *(x.lower() for x in what[1:])]) + ": " * bool(what) + source
        for source, what in sources.items()
    )
