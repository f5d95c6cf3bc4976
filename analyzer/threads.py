"""Array work on two cores. NumPy lets other threads run while it computes."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextvars import copy_context
from typing import TypeVar

T = TypeVar("T")
R = TypeVar("R")

_THREADS = 2
_MOST_ROWS = 1_000_000


def side_by_side(function: Callable[[T], R], items: Iterable[T], *, rows: int = 0) -> Iterator[R]:
    """As `map`, in the same order, and never far ahead of its caller.

    Items of very many `rows` are taken one at a time, as two would take too much memory.
    """
    if rows > _MOST_ROWS:
        yield from map(function, items)
        return
    with ThreadPoolExecutor(_THREADS) as pool:
        waiting: deque[Future[R]] = deque()
        for item in items:
            waiting.append(pool.submit(copy_context().run, function, item))
            if len(waiting) > _THREADS:
                yield waiting.popleft().result()
        while waiting:
            yield waiting.popleft().result()
