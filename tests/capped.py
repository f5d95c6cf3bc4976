"""The command as a process of its own, under caps on its memory and its processor time."""

import resource
import subprocess
import sys
from pathlib import Path

COMMAND = [sys.executable, "-c", "from analyzer.cli.main import run; run()"]
ROOT = Path(__file__).resolve().parents[1]


def _cap():
    resource.setrlimit(resource.RLIMIT_DATA, (3_000_000_000,) * 2)
    resource.setrlimit(resource.RLIMIT_CPU, (120,) * 2)


def start(*arguments, command=COMMAND, **options):
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    return subprocess.Popen(
        [*command, *map(str, arguments)], cwd=ROOT, preexec_fn=_cap, **pipes, **options
    )


def run(*arguments, **options):
    """The exit status, and all that it printed."""
    process = start(*arguments, **options)
    printed = "".join(process.communicate())
    return process.returncode, printed
