"""Running an implementation on a problem, whatever it does in return."""

import math
from collections.abc import Callable
from contextlib import AbstractContextManager, closing, nullcontext
from functools import partial
from typing import Any

from rlsproof.conformance.contract import PLAIN, Contract
from rlsproof.conformance.model import Run
from rlsproof.conformance.runners.program import Program
from rlsproof.conformance.runners.python import Worker, run_here
from rlsproof.core.errors import InputError

Target = Callable[..., Any] | str
DEFAULT_TIMEOUT = 60.0


def open_runner(
    target: Target | None,
    command: str | None = None,
    *,
    timeout: float = DEFAULT_TIMEOUT,
    precision: str | None = None,
    contract: Contract = PLAIN,
) -> AbstractContextManager[Run]:
    """A function that runs one problem. Python code gets arrays of `precision`, or of float64."""
    if (target is None) == (command is None):
        raise InputError('give either a target such as file.py:name, or --exec "COMMAND"')
    if not isinstance(timeout, int | float) or not 0 < timeout < math.inf:
        raise InputError(f"timeout is {timeout!r}; it must be a positive number of seconds")
    timeout = min(timeout, 1e6)  # the system's timers take no more
    dtype = precision or "float64"
    if command is not None:
        return nullcontext(Program(command, timeout, contract))
    if isinstance(target, str):
        return closing(Worker(target, dtype, timeout, contract))
    if not callable(target):
        raise InputError(f"target is {target!r}; give a function, a class or 'file.py:name'")
    return nullcontext(partial(run_here, target, dtype=dtype, timeout=timeout, contract=contract))
