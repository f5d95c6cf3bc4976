"""How functions are compiled and spread over threads. Importing this module loads numba."""

import inspect
import pickle
import shutil
import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import wraps
from itertools import pairwise
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.extending import register_jitable

from predict.cache import cache_folder

F = TypeVar("F", bound=Callable[..., Any])

# No check for division by zero and no counting of references to arrays: either would keep a loop
# from using vector instructions. So compiled code allocates nothing, and is handed its arrays.
_OPTIONS: Any = {"error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True}

_thread_count = 0
_SETTING = threading.Lock()
"""numba has one cache folder for all threads, and two may each be importing a module."""


def formula(function: F) -> F:
    """A function that compiled code may call, with its arithmetic done exactly as written.

    Called from Python, it runs as plain Python.
    """
    return cast(F, register_jitable(fastmath=False, **_OPTIONS)(function))


def vector_loop(function: F) -> F:
    """A `formula` whose sums may be reordered, so that it takes several points at a time."""
    return cast(F, register_jitable(fastmath={"reassoc", "contract"}, **_OPTIONS)(function))


def compiled(function: F) -> F:
    """A function that Python calls: compiled on first use, cached, and run without the GIL.

    The formulas that it calls must be in its own folder or below, which is what the cache watches.
    """
    uncached = numba.njit(nogil=True, **_OPTIONS)(function)
    folder = cache_folder(Path(inspect.getfile(function)).parent)
    if folder is None:
        return cast(F, uncached)
    settings: Any = numba.config
    with _SETTING:
        usual, settings.CACHE_DIR = settings.CACHE_DIR, str(folder)
        try:
            current = numba.njit(nogil=True, cache=True, **_OPTIONS)(function)
        finally:
            settings.CACHE_DIR = usual

    @wraps(function)
    def call(*arguments: Any) -> Any:
        nonlocal current
        try:
            return current(*arguments)
        except (OSError, EOFError, pickle.UnpicklingError):  # a full disk or a damaged cache
            shutil.rmtree(folder, ignore_errors=True)
            current = uncached
            return current(*arguments)

    return cast(F, call)


def thread_count() -> int:
    """`NUMBA_NUM_THREADS`, or else the number of cores that this process may use."""
    return _thread_count or int(cast(Any, numba.config).NUMBA_NUM_THREADS)


def set_thread_count(count: int) -> None:
    """For a process that shares the cores with others."""
    global _thread_count
    _thread_count = count


def in_threads(work: Callable[[int, int], None], count: int, grain: int) -> None:
    """Call `work(start, stop)` over `range(count)`, in shares of about `grain` or more.

    The threads last for this call only, so callers share nothing and a fork inherits nothing.
    Of several errors, the one from the earliest share is raised.
    """
    shares = max(1, min(count // grain, 8 * thread_count()))
    edges = [count * share // shares for share in range(shares + 1)]
    if shares == 1 or thread_count() == 1:
        for start, stop in pairwise(edges):
            work(start, stop)
        return
    with ThreadPoolExecutor(thread_count()) as pool:
        list(pool.map(work, edges[:-1], edges[1:]))
