"""The `borderfield` command."""

import atexit
import gc
import importlib
import pkgutil
import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Annotated

import typer

from analyzer import shadowing
from analyzer.cli import commands
from analyzer.errors import InputError
from analyzer.version import __version__

BAD_INPUT = 2


def _print_version(asked: bool) -> None:
    if asked:
        print(f"borderfield {__version__}")
        raise typer.Exit


def _root(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, help="Print the version.")
    ] = False,
) -> None:
    """From drive-test logs to a cross-border interference complaint.

    New here? Try: borderfield demo
    """


def build_app() -> typer.Typer:
    # Plain help: loading rich to draw boxes would double the time of --help.
    app = typer.Typer(
        callback=_root,
        add_completion=False,
        no_args_is_help=True,
        rich_markup_mode=None,
        pretty_exceptions_enable=False,
    )
    for module in pkgutil.iter_modules(commands.__path__):
        command = importlib.import_module(f"{commands.__name__}.{module.name}").command
        if isinstance(command, typer.Typer):
            app.add_typer(command, name=module.name)
        else:
            app.command(module.name)(command)
    return app


def run() -> None:
    """The installed command: `main`, in a process of its own."""
    # Importing pandas makes many objects and no garbage. Looking for it less often, and not at
    # all on the way out, saves a tenth of a short run.
    gc.set_threshold(100_000)
    atexit.register(gc.freeze)
    main()


def main(arguments: list[str] | None = None) -> None:
    """Run one command. Bad input ends in its message and exit status 2."""
    if hasattr(sys.stdout, "reconfigure"):
        sys.stdout.reconfigure(errors="backslashreplace")  # µ on a console without it
    try:
        with _tidy_when_stopped(), shadowing.explained():
            build_app()(arguments, prog_name="borderfield")
    except InputError as error:
        print(error, file=sys.stderr)
        sys.exit(BAD_INPUT)


@contextmanager
def _tidy_when_stopped() -> Iterator[None]:
    """A stop unwinds as Ctrl-C does, so that no half-written file or folder is left."""
    is_main = threading.current_thread() is threading.main_thread()
    stops = [getattr(signal, x) for x in ("SIGTERM", "SIGHUP") if is_main and hasattr(signal, x)]
    stops = [stop for stop in stops if signal.getsignal(stop) is signal.SIG_DFL]  # as under nohup
    for stop in stops:
        signal.signal(stop, lambda number, _: sys.exit(128 + number))
    try:
        yield
    finally:
        for stop in stops:
            signal.signal(stop, signal.SIG_DFL)
