"""A stranger's file is opened in a process of its own, which is ended past its limits."""

import json
import os
import subprocess
import sys
import time
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import psutil
from django.conf import settings

from analyzer.errors import InputError
from analyzer.evidence import work
from analyzer.progress import Progress
from analyzer.web.exchange import tasks

LONGEST_S = 1800.0
SHARE_OF_MEMORY = 0.5
"""However large the file."""
_SLOWER_WHEN_BUSY = 3
"""The allowance is of the processor's time. On the clock, so many times that may pass."""
_LOOK_S = 0.05
_COMMAND = (sys.executable, "-P", "-m", tasks.__name__)  # -P: no module from the working folder


@contextmanager
def isolated(
    task: str, files: Mapping[str, str], order: Mapping[str, Any], progress: Progress
) -> Iterator[Path]:
    """Do one of `tasks`, and give the folder of its results. `files` are kept ones, by name.

    The process gets those files and the order. It is told nothing of the database.
    """
    with settings.DATA.workspace() as folder:
        for name, sha256 in files.items():
            settings.DATA.store.place(sha256, folder / tasks.IN / name)
        for name in (tasks.OUT, tasks.TEMPORARY):
            (folder / name).mkdir()
        limits = _limits([folder / tasks.IN / name for name in files])
        given = {**order, "task": task, "desk": str(settings.DATA.root), "most_bytes": limits[1]}
        (folder / tasks.ORDER).write_text(json.dumps(given), encoding="utf-8")
        _run(folder, *limits, progress)
        if (refusal := folder / tasks.REFUSAL).exists():
            raise InputError(refusal.read_text(encoding="utf-8").replace(f"{tasks.IN}{os.sep}", ""))
        yield folder / tasks.OUT


def _limits(paths: list[Path]) -> tuple[float, float]:
    most_s, most_bytes = max(map(work.allowance, paths))
    return min(most_s, LONGEST_S), min(most_bytes, SHARE_OF_MEMORY * psutil.virtual_memory().total)


def _run(folder: Path, most_s: float, most_bytes: float, progress: Progress) -> None:
    own = dict.fromkeys(("TMPDIR", "TEMP", "TMP"), str(folder.absolute() / tasks.TEMPORARY))
    own |= dict.fromkeys(("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS"), "1")
    with (
        (folder / "log").open("w+b") as log,
        # It ends itself when its standard input closes, as it does if the desk is killed.
        psutil.Popen(
            _COMMAND,
            cwd=folder,
            env=os.environ | own,
            stdin=subprocess.PIPE,
            stdout=log,
            stderr=log,
        ) as process,
    ):
        try:
            excess = _watch(process, folder, most_s, most_bytes, progress)
        finally:
            with suppress(psutil.Error):
                process.kill()
        if excess:
            raise InputError(
                f"Its check was ended, as it took over {excess}. Ask the sender for a smaller "
                "file, or have it checked on the command line."
            )
        if process.returncode:
            log.seek(max(log.seek(0, os.SEEK_END) - 4000, 0))
            raise OSError(f"The check ended with status {process.returncode}: {log.read()!r}")


def _watch(
    process: psutil.Popen, folder: Path, most_s: float, most_bytes: float, progress: Progress
) -> str:
    """Until it ends, or passes a limit, which is then given in words."""
    deadline = time.monotonic() + _SLOWER_WHEN_BUSY * most_s
    progress("Checking the file", 0, 0)
    while process.poll() is None:
        with suppress(psutil.Error):  # it has just ended
            if sum(process.cpu_times()[:2]) > most_s or time.monotonic() > deadline:
                return f"{most_s:,.0f} s"
            if process.memory_info().rss > most_bytes:
                return f"{most_bytes / 1e9:,.1f} GB of memory"
        with suppress(OSError, ValueError):
            progress(*json.loads((folder / tasks.STAGE).read_bytes()))
        time.sleep(_LOOK_S)
    return ""
