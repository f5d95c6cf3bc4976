"""Work on one log that need not be done twice.

Nothing is kept unless the caller provides a `Memory`, as the desk does for its own jobs. What is
kept goes by a hash of all that it was made from, so it is what doing the work again would give.
"""

import hashlib
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path
from typing import Any, Protocol, TypeVar

import numpy as np

T = TypeVar("T")
Plain = Any
"""What JSON holds, and arrays of numbers with one axis. An array that comes back is read-only."""
Source = Path | np.ndarray | str
"""A path stands for the file's bytes."""


class Memory(Protocol):
    """It has room for one result of each stage of each log, and may forget any."""

    def get(self, log: str, stage: str, key: str) -> Plain | None: ...

    def put(self, log: str, stage: str, key: str, result: Plain) -> None: ...


_memory: ContextVar[Memory | None] = ContextVar("memory", default=None)


@contextmanager
def remembering(memory: Memory | None) -> Iterator[None]:
    """For this thread, and for the work that it shares out with `side_by_side`."""
    token = _memory.set(memory)
    try:
        yield
    finally:
        _memory.reset(token)


def once(
    log: str,
    stage: str,
    sources: Iterable[Source],
    work: Callable[[], T],
    restore: Callable[[Plain], T],
    plain: Callable[[T], Plain] = lambda result: result,
) -> T:
    """The result of `work`, which must depend on nothing but `sources` and the software.

    It is kept in its `plain` form, where a tuple is a list. `restore` undoes that.
    """
    if (memory := _memory.get()) is None:
        return work()
    try:
        key = digest(sources)
    except OSError:  # the work says it better
        return work()
    if (kept := memory.get(log, stage, key)) is not None:
        return restore(kept)
    result = work()
    memory.put(log, stage, key, plain(result))
    return result


def digest(sources: Iterable[Source]) -> str:
    whole = hashlib.sha256()
    for source in sources:
        if isinstance(source, Path):
            with source.open("rb") as file:
                part = hashlib.file_digest(file, "sha256")
        elif isinstance(source, str):
            part = hashlib.sha256(source.encode(errors="surrogatepass"))
        else:
            part = hashlib.sha256(f"{source.dtype}{source.shape}".encode())
            part.update(np.ascontiguousarray(source).data)
        whole.update(part.digest())
    return whole.hexdigest()
