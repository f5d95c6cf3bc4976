"""Ending a command that takes more time or memory than it was given."""

import os
import re
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from analyzer.scratch import remove_scratch

_LOOK_S = 0.05


@contextmanager
def watched(
    most_s: float, most_bytes: float, refusal: Callable[[str], Exception]
) -> Iterator[None]:
    """Past either limit, print the refusal and exit with status 2. The time is the processor's."""
    start_s, start_bytes, done = time.process_time(), _peak_bytes(), threading.Event()

    def watch() -> None:
        while not done.wait(_LOOK_S):
            if time.process_time() - start_s > most_s:
                _end(refusal(f"it takes over {most_s:,.0f} s"))
            if _peak_bytes() - start_bytes > most_bytes:
                _end(refusal(f"it takes over {most_bytes / 1e9:,.1f} GB of memory"))

    threading.Thread(target=watch, daemon=True).start()
    try:
        yield
    finally:
        done.set()


def _end(error: Exception) -> None:
    print(error, file=sys.stderr, flush=True)
    remove_scratch()
    os._exit(2)  # the work may be deep in a library, where no exception reaches it


def _peak_bytes() -> int:
    if sys.platform == "win32":
        return 0
    with suppress(OSError):  # on Linux, ru_maxrss starts at that of the program that started this
        if peak_kb := re.search(rb"VmHWM:\s*(\d+)", Path("/proc/self/status").read_bytes()):
            return int(peak_kb[1]) * 1024
    import resource

    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return peak if sys.platform == "darwin" else peak * 1024
