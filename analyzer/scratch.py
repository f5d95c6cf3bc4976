"""Temporary folders that are removed however the process ends."""

import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

_SWEEPER = "import shutil, sys; sys.stdin.read(); shutil.rmtree(sys.argv[1], ignore_errors=True)"
_in_use: set[Path] = set()


@contextmanager
def scratch_folder() -> Iterator[Path]:
    """A killed process can remove nothing, so a small one of its own waits for this one to end."""
    folder, sweeper = Path(tempfile.mkdtemp(prefix="borderfield-")), None
    _in_use.add(folder)
    try:
        with suppress(OSError):
            sweeper = subprocess.Popen(
                [sys.executable, "-I", "-S", "-c", _SWEEPER, folder],
                stdin=subprocess.PIPE,
                stdout=subprocess.DEVNULL,
                stderr=subprocess.DEVNULL,
                start_new_session=True,
            )
        yield folder
    finally:
        shutil.rmtree(folder, ignore_errors=True)
        _in_use.discard(folder)
        if sweeper:
            sweeper.communicate()


def remove_scratch() -> None:
    """Before an abrupt end."""
    for folder in list(_in_use):
        shutil.rmtree(folder, ignore_errors=True)
