"""Which column has which role: by the user's word, by its name, and by what it holds."""

import re
from collections.abc import Sequence

from analyzer.errors import InputError
from analyzer.logs.contents import Contents
from analyzer.logs.dialect import CELL_COLUMNS, EXTRAS, ROW_COLUMNS
from analyzer.logs.formats.plain import QUANTITY_NAMES
from analyzer.tables.decoding import Text
from analyzer.tables.header import Header
from analyzer.tables.names import Column, column, key_of, matching
from analyzer.tables.questions import listed, question, quoted

_ALIASES = {"latitude": "lat", "longitude": "lon", "frequency": "frequency_mhz", "x": "easting"}
_ALIASES |= {"bandwidth": "bandwidth_mhz", "accuracy": "accuracy_m", "y": "northing"}
_ROLES = ("level", *QUANTITY_NAMES, *ROW_COLUMNS, *CELL_COLUMNS)


class Finder:
    def __init__(self, text: Text, header: Header, stated: dict[str, str]) -> None:
        self.place = f"{text.name}, line {header.line}"
        self.columns = [c for c in header.columns if c.name]
        self.contents = Contents(text, header)
        self.stated = {self._role(role): self._named(role, name) for role, name in stated.items()}

    def find(
        self,
        patterns: dict[str, str],
        among: Sequence[Column] | None = None,
        *,
        tag: str = "",
        near: int = 0,
        falls_back: bool = True,
    ) -> dict[str, Column]:
        """The column for each role, of those that the user has not named for another.

        A column of placeholders gives way to its rivals and, if it `falls_back`, to less likely
        names.
        """
        taken = {c.index for c in self.stated.values()}
        among = self.columns if among is None else among
        found = {}
        for role, pattern in patterns.items():
            free = [c for c in among if c.index not in taken or role == "date"]
            tiers = [
                tier for one in pattern.replace("{}", tag).split() if (tier := matching(one, free))
            ]
            matches = self.likeliest(role, tiers if falls_back else tiers[:1])
            if len(matches) > 1 and role in EXTRAS:
                continue
            if len(matches) > 1 and role != "band":
                raise self.rivals(role, matches)
            if matches:  # where each technology has a band, it stands near its level
                found[role] = min(matches, key=lambda c: abs(c.index - near))
        return found

    def likeliest(self, role: str, tiers: Sequence[list[Column]]) -> list[Column]:
        """Those of the first tier that hold something. With no choice, they are not looked into."""
        if len({c.index for tier in tiers for c in tier}) > 1:
            for tier in tiers:
                if real := [c for c in tier if not self.contents.is_void(c, role)]:
                    return real
        return tiers[0] if tiers else []

    def missing(self, role: str, cause: str) -> InputError:
        choices = labels(self.columns, self.columns)
        return question(f"{self.place}: {cause}.", f"columns.{role}", "its name", choices)

    def rivals(self, role: str, columns: Sequence[Column]) -> InputError:
        cause = f"{self.place}: several columns could be the {role}."
        return question(cause, f"columns.{role}", choices=labels(columns, self.columns))

    def _role(self, role: str) -> str:
        if _ALIASES.get(role, role) not in _ROLES:
            raise InputError(
                f"{self.place}: columns has no key {quoted(role)}. Use {listed(_ROLES, 50)}."
            )
        return _ALIASES.get(role, role)

    def _named(self, role: str, name: str) -> Column:
        """The column of that name, or the nth for `#n`."""
        wanted = column(0, name)
        number = re.fullmatch(r"#([0-9]{1,5})(?: .*)?", wanted.name)
        for found in (
            [c for c in self.columns if c.name == wanted.name],
            [c for c in self.columns if number and c.index + 1 == int(number[1])],
            [c for c in self.columns if key_of(c.name) == key_of(name)],
            [c for c in self.columns if c.key == wanted.key and wanted.unit is None],
        ):
            if len(found) > 1:
                raise self.rivals(role, found)
            if found:
                return found[0]
        raise self.missing(role, f"no column is called {quoted(name)}")


def labels(columns: Sequence[Column], among: Sequence[Column]) -> list[str]:
    """What a user may call each column: its name, with its number where the name repeats."""
    names = [c.name for c in among]
    return [c.name if names.count(c.name) == 1 else f"#{c.index + 1} {c.name}" for c in columns]
