"""The process in which a Python target is loaded and run.

It reads pickled requests on standard input and writes pickled results on standard output. Its
first message says that it is up. It then reads the target and the precision, and says why the
target did not load, or None.
"""

import gc
import importlib
import importlib.util
import os
import pickle
import sys
from collections.abc import Callable
from functools import reduce
from importlib.machinery import SourceFileLoader
from pathlib import Path
from types import ModuleType
from typing import Any

from rlsproof.conformance.runners.calls import Loaded
from rlsproof.core.errors import InputError
from rlsproof.core.sources import describe


def load(target: str) -> Callable[..., Any]:
    """The function or class that `file.py:name` or `package.module:name` names."""
    place, _, name = target.rpartition(":")
    if not place or not name:
        raise InputError("name the function or class too, as in file.py:name or module:name")
    sys.path.insert(0, os.getcwd())
    is_file = place.endswith(".py") or "/" in place or os.sep in place
    module = _load_file(Path(place)) if is_file else importlib.import_module(place)
    try:
        found: Any = reduce(getattr, name.split("."), module)
    except AttributeError:
        raise InputError(f"{place} has no {name!r}") from None
    if not callable(found):
        raise InputError(f"{name} is neither a function nor a class")
    return found


def _load_file(path: Path) -> ModuleType:
    if not path.is_file():
        raise InputError(f"there is no file {path}")
    sys.path.insert(0, str(path.resolve().parent))
    name = f"{path.stem}_under_test" if path.stem in sys.modules else path.stem
    loader = SourceFileLoader(name, str(path.resolve()))
    module = sys.modules[name] = ModuleType(name)
    module.__file__, module.__spec__ = loader.path, importlib.util.spec_from_loader(name, loader)
    # Not through cached bytecode, which misses an edit of the same size within the same second.
    exec(compile(path.read_bytes(), loader.path, "exec"), module.__dict__)
    return module


def serve() -> None:
    # Take the pipes for ourselves, so that the target may read and print as it likes.
    requests, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)

    def send(message: object) -> None:
        pickle.dump(message, replies)
        replies.flush()

    gc.freeze()  # so that the collector does not search our modules while the target runs
    send(None)
    target, precision = pickle.load(requests)
    sys.argv = [target]
    try:
        loaded = Loaded(load(target), precision, is_guest=False)
    except (Exception, SystemExit) as error:
        send(str(error) if isinstance(error, InputError) else describe(error))
        return
    send(None)
    while requests.peek(1):
        method, arguments = pickle.load(requests)
        send(getattr(loaded, method)(*arguments))
