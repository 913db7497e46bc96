"""Telling the user's code from ours and from the libraries under it."""

import sys
import sysconfig
import traceback
from functools import cache
from pathlib import Path
from types import FrameType

_STANDARD = Path(sysconfig.get_path("stdlib"))
_INSTALLED = ("site-packages", "dist-packages")
# An error inside one of these is the fault of the line that called it.
_LIBRARIES = ("rlsproof", "numpy", "scipy", "mpmath", "pandas", "numba", "torch", "jax")
_LONGEST = 400  # characters of a message


def package_of(target: object) -> str:
    return str(getattr(target, "__module__", "")).partition(".")[0]


def installed_folder(target: object) -> str | None:
    """A pattern for the files of the installed package that holds the target, if one does."""
    module = sys.modules.get(package_of(target))
    file = getattr(module, "__file__", None) or next(iter(getattr(module, "__path__", ())), "")
    parts = Path(file).parts
    index = max((i for i, part in enumerate(parts) if part in _INSTALLED), default=None)
    return None if index is None else str(Path(*parts[: index + 2]))


def users_frame() -> FrameType | None:
    """The innermost call of the user's own code that is under way."""
    frame: FrameType | None = sys._getframe(1)
    while frame and not _is_users(frame):
        frame = frame.f_back
    return frame


def _is_users(frame: FrameType) -> bool:
    return _is_users_file(frame.f_code.co_filename, str(frame.f_globals.get("__name__")))


@cache
def _is_users_file(file: str, module: str) -> bool:
    path = Path(file)
    is_standard = path.is_relative_to(_STANDARD) and not set(path.parts) & set(_INSTALLED)
    package = module.partition(".")[0]
    # The methods that Python writes, as for a dataclass, are in "<string>".
    is_made = path.name == "<string>" or path.name.startswith("<frozen")
    return not (is_standard or is_made or package in _LIBRARIES)


def describe(error: BaseException) -> str:
    """The exception, and the last line of the user's code that led to it."""
    text = " ".join("".join(traceback.format_exception_only(error)).split())[:_LONGEST]
    for frame, line in reversed(list(traceback.walk_tb(error.__traceback__))):
        if _is_users(frame):
            return f"{text} ({Path(frame.f_code.co_filename).name}, line {line})"
    return text
