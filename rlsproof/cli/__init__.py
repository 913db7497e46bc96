"""The command line: parse, call the library, print.

Each command has a module here, which imports the library inside its function so that `--help`
stays quick.
"""

import gc
import io
import os
import sys
from collections.abc import Callable
from functools import wraps
from importlib import import_module
from typing import Annotated, Any

import typer

from rlsproof import __version__
from rlsproof.core.errors import InputError

COMMANDS = ("check", "diagnose", "prove", "explain", "example", "vectors", "init", "book")

app = typer.Typer(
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


def _surviving_closed_pipe(command: Callable[..., None]) -> Callable[..., None]:
    """Typer would exit with 1 when the reader leaves, as `head` does, and 1 means "wrong"."""

    @wraps(command)
    def run(**options: Any) -> None:
        try:
            try:
                command(**options)
            finally:
                sys.stdout.flush()
        except BrokenPipeError:
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            raise typer.Exit(141) from None  # what a shell reports for SIGPIPE

    return run


for _name in COMMANDS:
    app.command(_name)(_surviving_closed_pipe(import_module(f"rlsproof.cli.{_name}").command))


def main() -> None:
    # Proofs and references build millions of lasting objects, which the collector would keep
    # rescanning at its default pace.
    gc.set_threshold(100_000, 50, 100)
    for stream in (sys.stdout, sys.stderr):
        # Reports use Greek letters; a console that lacks them should still get the report.
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    try:
        app(prog_name="rlsproof")
    except InputError as error:
        print(f"rlsproof: {error}", file=sys.stderr)
        sys.exit(2)
