"""Comparing the objects of two revisions of a PDF by what they hold, wherever they are stored."""

from typing import Any

from pyhanko.pdf_utils.generic import IndirectObject, StreamObject

from analyzer.signing.objects import entry, inherited, resolved

_FREE_KEYS = {
    "/Catalog": {"/AcroForm", "/DSS", "/Extensions", "/Metadata", "/Perms", "/Version"},
    "/Page": {"/Annots", "/Tabs"},
}
"""What signing changes, and is not compared. Forms and annotations have rules of their own."""


class Comparison:
    def __init__(self, deleted: set[int]) -> None:
        """`deleted` has the numbers of the objects that the later revision frees."""
        self._deleted = deleted
        self._same: dict[tuple[int, int], tuple[Any, Any]] = {}
        """By identity. It keeps the objects, so that no identity is used again."""

    def take_as_same(self, old: list[Any], new: list[Any]) -> None:
        self._same |= {(id(x), id(y)): (x, y) for x, y in zip(old, new, strict=True)}

    def same(self, old: Any, new: Any) -> bool:
        return self._all_same([(old, new)])

    def same_entries(self, old: Any, new: Any) -> bool:
        return self._all_same(_pairs(old, new))

    def added(self, old: list[Any], new: list[Any]) -> list[Any] | None:
        """What the new list holds beyond the old; None if one of the old is changed or gone.

        An empty signature field may be filled in, and then counts as added.
        """
        rest = list(new)
        for item in old:
            twin = next((n for n, other in enumerate(rest) if self.same(item, other)), None)
            if twin is not None:
                del rest[twin]
            elif not any(_fills_in(other, item) for other in rest):
                return None
        return rest

    def _all_same(self, waiting: list[tuple[Any, Any]]) -> bool:
        seen: dict[tuple[int, int], tuple[Any, Any]] = {}
        while waiting:
            old, new = waiting.pop()
            if isinstance(new, IndirectObject) and new.idnum in self._deleted:
                return False
            old, new = resolved(old), resolved(new)
            if (pair := (id(old), id(new))) in self._same or pair in seen:
                continue
            if isinstance(old, dict) and isinstance(new, dict):
                if _data(old) != _data(new):
                    return False
                seen[pair] = old, new
                waiting += _pairs(old, new)
            elif isinstance(old, list) and isinstance(new, list) and len(old) == len(new):
                seen[pair] = old, new
                waiting += zip(list.__iter__(old), list.__iter__(new), strict=True)
            elif isinstance(old, dict | list) or _plain(old) != _plain(new):
                return False
        self._same |= seen
        return True


def _pairs(old: dict[str, Any], new: dict[str, Any]) -> list[tuple[Any, Any]]:
    keys = {*old, *new} - _FREE_KEYS.get(str(entry(old, "/Type")), set())
    return [(dict.get(old, key), dict.get(new, key)) for key in keys]


def _fills_in(new: Any, old: Any) -> bool:
    was_empty = inherited(old, "/FT") == "/Sig" and inherited(old, "/V") is None
    return was_empty and inherited(new, "/T") == inherited(old, "/T")


def _data(table: Any) -> bytes | None:
    return table.encoded_data if isinstance(table, StreamObject) else None


def _plain(value: Any) -> Any:
    """A name is not the string of the same letters."""
    return type(value).__name__ if isinstance(value, str) else "", value
