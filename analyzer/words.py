"""Cells, places and figures, as every sentence names them.

`line` is the agreement's: what its limits begin at, "border" or "coast".
"""

from typing import Any

_NUMBER_WORDS = ["no", "one", "two", "three", "four", "five", "six"]


def cell_name(row: Any) -> str:
    """For any row or object with a cell's three fields."""
    if row.pci < 0:
        return f"band power at {row.frequency_mhz:.7g} MHz"
    return f"{row.technology} PCI {row.pci} on {row.frequency_mhz:.7g} MHz".strip()


def line_name(line_km: float, line: str) -> str:
    return inner_line_name(line_km) if line_km else f"the {line}"


def inner_line_name(line_km: float) -> str:
    return f"the {line_km:g} km line"


def place(row: Any, line: str) -> str:
    ends = dict.fromkeys(f"{metres / 1000:.3f}" for metres in (row.start_m, row.end_m))
    return f"km {' to '.join(ends)} of {line_name(row.line_km, line)}"


def length(metres: float) -> str:
    return f"{metres:,.0f} m" if metres < 10_000 else f"{metres / 1000:,.1f} km"


def counted(number: int, noun: str) -> str:
    figure = _NUMBER_WORDS[number] if number < len(_NUMBER_WORDS) else f"{number:,}"
    return f"{figure} {noun}{'' if number == 1 else 's'}"


def decimals_for(margin_db: float) -> int:
    """One, or more where one would show a margin as none."""
    return next((n for n in range(1, 7) if round(margin_db, n)), 1)


def road_name(row: Any, line: str) -> str:
    """For any row with a finding's `depth_m`. A road is known by how far inside it runs."""
    if row.depth_m < 5:
        return f"the road on the {line}"
    return f"the road {length(round(row.depth_m, -1))} from the {line}"


def corridor(nearest_m: float, farthest_m: float, line: str) -> str:
    if not nearest_m:
        return f"at most {length(farthest_m)} from the {line}"
    return f"{length(nearest_m)} to {length(farthest_m)} from the {line}"


def capitalised(words: str) -> str:
    return words[:1].upper() + words[1:]


def printable(text: str) -> str:
    """A stranger's text on one line. What a terminal would obey is spelt out, and not dropped."""
    return "".join(x if x.isprintable() else ascii(x)[1:-1] for x in text)


def one_line(text: str) -> str:
    """With a space for whatever cannot be printed."""
    return " ".join("".join(x if x.isprintable() else " " for x in text).split())
