"""Cells, places and figures, as every sentence names them."""

from typing import Any

_NUMBER_WORDS = ["no", "one", "two", "three", "four", "five", "six"]


def cell_name(row: Any) -> str:
    """For any row or object with a cell's three fields."""
    if row.pci < 0:
        return f"band power at {row.frequency_mhz:.7g} MHz"
    return f"{row.technology} PCI {row.pci} on {row.frequency_mhz:.7g} MHz".strip()


def line_name(line_km: float) -> str:
    return f"the {line_km:g} km line" if line_km else "the border"


def place(row: Any) -> str:
    return f"km {row.start_m / 1000:.3f} to {row.end_m / 1000:.3f} of {line_name(row.line_km)}"


def length(metres: float) -> str:
    return f"{metres:,.0f} m" if metres < 10_000 else f"{metres / 1000:,.1f} km"


def counted(number: int, noun: str) -> str:
    figure = _NUMBER_WORDS[number] if number < len(_NUMBER_WORDS) else f"{number:,}"
    return f"{figure} {noun}{'' if number == 1 else 's'}"


def decimals_for(margin_db: float) -> int:
    """One, or more where one would show a margin as none."""
    return next((n for n in range(1, 7) if round(margin_db, n)), 1)


def road_name(row: Any) -> str:
    """For any row with a finding's `depth_m`. A road is known by how far inside it runs."""
    if row.depth_m < 5:
        return "the road on the border"
    return f"the road {length(round(row.depth_m, -1))} from the border"


def corridor(line_km: float, width_m: float) -> str:
    """Readings on the border's side of an inner line do not count for it."""
    if not line_km:
        return f"at most {length(width_m)} from the border"
    return f"{length(line_km * 1000)} to {length(line_km * 1000 + width_m)} from the border"


def printable(text: str) -> str:
    """A stranger's text on one line. What a terminal would obey is spelt out, and not dropped."""
    return "".join(x if x.isprintable() else ascii(x)[1:-1] for x in text)


def one_line(text: str) -> str:
    """With a space for whatever cannot be printed."""
    return " ".join("".join(x if x.isprintable() else " " for x in text).split())
