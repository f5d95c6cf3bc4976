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
_files: ContextVar[dict[tuple[Path, int, int], bytes]] = ContextVar("files")
"""The hash of each file, for as long as one `remembering` lasts."""


@contextmanager
def remembering(memory: Memory | None) -> Iterator[None]:
    """For this thread, and for the work that it shares out with `side_by_side`."""
    token, files_token = _memory.set(memory), _files.set({})
    try:
        yield
    finally:
        _memory.reset(token)
        _files.reset(files_token)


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
        whole.update(_of_file(source) if isinstance(source, Path) else _of_value(source))
    return whole.hexdigest()


def _of_file(path: Path) -> bytes:
    known, status = _files.get({}), path.stat()
    if (stamp := (path, status.st_size, status.st_mtime_ns)) not in known:
        with path.open("rb") as file:
            known[stamp] = hashlib.file_digest(file, "sha256").digest()
    return known[stamp]


def _of_value(value: np.ndarray | str) -> bytes:
    if isinstance(value, str):
        return hashlib.sha256(value.encode(errors="surrogatepass")).digest()
    bits = np.ascontiguousarray(value).view(f"u{value.itemsize}").ravel()
    hashed = hashlib.sha256(f"{value.dtype}{value.shape}".encode())
    hashed.update((bits[:1] if (bits == bits[:1]).all() else bits).data)  # a constant is quick
    return hashed.digest()
