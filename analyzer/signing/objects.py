"""Reading a PDF's objects, as pyHanko gives them."""

from collections.abc import Iterator
from typing import Any

from pyhanko.pdf_utils.generic import IndirectObject, NullObject


def leaves(*nodes: Any) -> Iterator[Any]:
    """The pages of a page tree, or the fields of a form, in their order."""
    waiting, seen = list(reversed(nodes)), set()
    while waiting:
        node = waiting.pop()
        if id(node) in seen:
            raise ValueError("a node is listed twice")
        seen.add(id(node))
        if "/Kids" in node:
            waiting += reversed(items(node, "/Kids"))
        else:
            yield node


def lineage(field: Any) -> Iterator[Any]:
    for _ in range(20):
        yield field
        if (field := entry(field, "/Parent")) is None:
            return
    raise ValueError("a field is its own parent")


def inherited(field: Any, key: str) -> Any:
    return next((entry(x, key) for x in lineage(field) if key in x), None)


def items(table: Any, key: str) -> list[Any]:
    return [resolved(x) for x in entry(table, key, [])]


def entry(table: Any, key: str, default: Any = None) -> Any:
    value = resolved(dict.get(table, key))
    return default if value is None else value


def resolved(value: Any) -> Any:
    value = value.get_object() if isinstance(value, IndirectObject) else value
    return None if isinstance(value, NullObject) else value
