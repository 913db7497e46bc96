"""Telling the user's code from ours and from the libraries under it."""

import linecache
import sys
import sysconfig
import traceback
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stdout
from functools import cache, lru_cache
from itertools import islice
from pathlib import Path
from types import CodeType, FrameType
from typing import NamedTuple

import numpy as np

_STANDARD = Path(sysconfig.get_path("stdlib"))
_INSTALLED = ("site-packages", "dist-packages")
# An error inside one of these is the fault of the line that called it.
_LIBRARIES = ("rlsproof", "numpy", "scipy", "mpmath", "pandas", "numba", "torch", "jax")
_LONGEST = 400  # characters of a message


class Site(NamedTuple):
    """An operation in the user's code. `columns` tell two on one line apart.

    A clip has two bounds in one place, so `kind` says what is meant.
    """

    file: str
    line: int
    columns: tuple[int, int]
    kind: str = "comparison"

    @classmethod
    def here(cls) -> "Site":
        """In the innermost call of the user's own code that is under way."""
        frame: FrameType | None = sys._getframe(1)
        while frame and not _is_users(frame):
            frame = frame.f_back
        if frame is None:
            return _NOWHERE
        return cls(frame.f_code.co_filename, frame.f_lineno, _columns(frame.f_code, frame.f_lasti))

    @property
    def whole_line(self) -> str:
        return self._read().strip()

    @property
    def described(self) -> str:
        text = self._read().encode()[slice(*self.columns)].decode(errors="replace").strip()
        return f"{self.kind} `{text}` ({self})" if text else f"{self.kind} ({self})"

    @property
    def verbs(self) -> tuple[str, str]:
        """For the answers false and true."""
        return ("fails", "holds") if self.kind == "comparison" else ("does not act", "acts")

    def _read(self) -> str:
        linecache.checkcache(self.file)
        return linecache.getline(self.file, self.line)

    def __str__(self) -> str:
        return f"{Path(self.file).name}, line {self.line}"


@lru_cache(maxsize=1024)
def _columns(code: CodeType, offset: int) -> tuple[int, int]:
    """Of the expression that this instruction belongs to, as far as its first line."""
    line, last_line, start, end = next(islice(code.co_positions(), offset // 2, None))
    return start or 0, end if end and line == last_line else _LONGEST


_NOWHERE = Site("", 0, (0, 0))


@contextmanager
def quietly() -> Iterator[None]:
    """For the user's code: some cases overflow on purpose, and stdout is for the report."""
    ignoring = warnings.catch_warnings(action="ignore")
    with np.errstate(all="ignore"), ignoring, redirect_stdout(sys.stderr):
        yield


def name_of(target: object) -> str:
    return target if isinstance(target, str) else getattr(target, "__name__", type(target).__name__)


def package_of(target: object) -> str:
    return str(getattr(target, "__module__", "")).partition(".")[0]


def installed_folder(target: object) -> str | None:
    """A pattern for the files of the installed package that holds the target, if one does."""
    module = sys.modules.get(package_of(target))
    file = getattr(module, "__file__", None) or next(iter(getattr(module, "__path__", ())), "")
    parts = Path(file).parts
    index = max((i for i, part in enumerate(parts) if part in _INSTALLED), default=None)
    return None if index is None else str(Path(*parts[: index + 2]))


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
