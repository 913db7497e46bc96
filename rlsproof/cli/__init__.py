"""The command line: parse, call the library, print.

Each command has a module here, which imports the library inside its function so that `--help`
stays quick.
"""

import atexit
import gc
import io
import os
import sys
from contextlib import AbstractContextManager, nullcontext
from importlib import import_module
from typing import Annotated

import typer

from rlsproof import __version__
from rlsproof.cli.exits import Commands, exit_on

COMMANDS = ("check", "diagnose", "prove", "explain", "example", "vectors", "init", "book")
# Proofs and references build millions of lasting objects, which the garbage collector would keep
# rescanning at its default pace.
GC_THRESHOLDS = (100_000, 50, 100)

app = typer.Typer(
    cls=Commands,
    help="Check, prove and diagnose recursive least squares (RLS) with forgetting.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)


def _print_version(asked: bool) -> None:
    if asked:
        print(f"rlsproof {__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool,
        typer.Option(
            "--version", help="Print the version.", callback=_print_version, is_eager=True
        ),
    ] = False,
) -> None:
    """Options that come before the command."""


for _name in COMMANDS:
    app.command(_name)(import_module(f"rlsproof.cli.{_name}").command)


def _let_streams_print_greek() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # Windows would give a file or a pipe its ANSI code page, which has no θ.
            keep = stream.isatty() or os.environ.get("PYTHONIOENCODING")
            # A terminal that lacks a letter should still get the report.
            stream.reconfigure(encoding=None if keep else "utf-8", errors="backslashreplace")


def _head_start(arguments: list[str]) -> AbstractContextManager[None]:
    """For `check TARGET`, let the target's process load while the options are still being read."""
    match arguments:
        case ["check", target, *rest] if not target.startswith("-") and "--help" not in rest:
            from rlsproof.conformance.runners.hosts import early_start

            return early_start()
    return nullcontext()


def main() -> None:
    gc.set_threshold(*GC_THRESHOLDS)
    atexit.register(gc.freeze)  # or Python would search them all for garbage as it exits
    with exit_on(Exception, KeyboardInterrupt), _head_start(sys.argv[1:]):
        _let_streams_print_greek()
        app(prog_name="rlsproof")
