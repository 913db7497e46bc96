"""How a command ends when it has no result. Status 1 means "wrong", so none of these may use it."""

import os
import sys
import traceback
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any, NoReturn

import typer
from typer.core import TyperGroup

from rlsproof.core.errors import InputError

BAD_INPUT = 2  # as for Typer's own usage errors
UNEXPECTED_ERROR = 70  # EX_SOFTWARE in sysexits.h
INTERRUPTED = 130  # what a shell reports for Ctrl-C
READER_LEFT = 141  # what a shell reports for SIGPIPE, as after `| head`


@contextmanager
def exit_on(*errors: type[BaseException]) -> Iterator[None]:
    """Turn these errors into an exit status, even if they come only when the output is flushed."""
    try:
        try:
            yield
        finally:
            if sys.stdout:
                sys.stdout.flush()
    except errors as error:
        _exit(error)


class Commands(TyperGroup):
    """Handles the errors that Typer would catch itself, and answer with status 1."""

    _ERRORS = (BrokenPipeError, EOFError, KeyboardInterrupt, typer.Abort)

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        with exit_on(*self._ERRORS):  # --help and --version print here
            return super().parse_args(ctx, args)

    def invoke(self, ctx: Any) -> Any:
        with exit_on(*self._ERRORS):
            return super().invoke(ctx)


def _exit(error: BaseException) -> NoReturn:
    status, message = _status_and_message(error)
    with suppress(OSError):
        if message and sys.stderr:
            print(message, file=sys.stderr)
    for stream in filter(None, (sys.stdout, sys.stderr)):
        try:
            stream.flush()
        except OSError:
            # Python would try again as it exits, complain, and replace our status.
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
    sys.exit(status)


def _status_and_message(error: BaseException) -> tuple[int, str]:
    if isinstance(error, InputError):
        return BAD_INPUT, f"rlsproof: {error}"
    if isinstance(error, KeyboardInterrupt | typer.Abort):
        return INTERRUPTED, ""
    if isinstance(error, BrokenPipeError):
        return READER_LEFT, ""
    cause = " ".join(f"{type(error).__name__}: {error}".split()).removesuffix(":")
    line = f"rlsproof: stopped by an unexpected error, which is not a verdict ({cause})."
    if os.environ.get("RLSPROOF_TRACEBACK") == "1":
        return UNEXPECTED_ERROR, "".join(traceback.format_exception(error)) + line
    return UNEXPECTED_ERROR, f"{line} Set RLSPROOF_TRACEBACK=1 to see where."
