"""What commands say beside their results: progress, warnings, and the files that they wrote."""

import os
import sys
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path

from analyzer.errors import InputError
from analyzer.output import write_whole
from analyzer.progress import Progress, silent


def warn(warnings: Iterable[str]) -> None:
    for warning in warnings:
        print(f"Warning: {warning}", file=sys.stderr)


def wrote(path: Path, *, aside: bool = False) -> None:
    """Said `aside`, on standard error, where standard output is for a program to read."""
    print(f"Wrote {path}", file=sys.stderr if aside else sys.stdout, flush=True)


def write_folder(
    folder: Path, files: Mapping[str, bytes], inputs: Iterable[Path], *, aside: bool = False
) -> None:
    """Nothing is written if one of the `inputs` would be replaced."""
    kept = {os.path.realpath(path) for path in inputs}
    for name in files:
        if os.path.realpath(folder / name) in kept:
            raise InputError(
                f"{folder / name}: is one of the inputs, and would be overwritten. "
                "Name another folder with --out."
            )
    for name, content in files.items():
        write_whole(folder / name, content)
        wrote(folder / name, aside=aside)


def print_or_write(text: str, path: Path | None) -> None:
    """For a file that is meant to be edited, and so is never overwritten."""
    if path is None:
        print(text, end="")
        return
    if os.path.lexists(path):
        raise InputError(f"{path}: exists already and is left as it is. Name a new file.")
    write_whole(path, text.encode())
    wrote(path)


@contextmanager
def progress_bar() -> Iterator[Progress]:
    """A bar that follows each stage in turn, where standard error is a terminal."""
    if not sys.stderr.isatty():
        yield silent
        return
    import rich.console
    import rich.markup
    import rich.progress

    console = rich.console.Console(stderr=True)
    with rich.progress.Progress(console=console, transient=True, redirect_stdout=False) as bar:
        task = bar.add_task("Starting", total=None)

        def show(stage: str, done: int, total: int) -> None:
            bar.update(task, description=rich.markup.escape(stage), completed=done, total=total)

        yield show
