"""Running an implementation on a problem, whatever it does in return."""

import math
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, closing, contextmanager, nullcontext
from typing import Any

from rlsproof.conformance.contract import PLAIN, Contract
from rlsproof.conformance.model import Run
from rlsproof.conformance.runners.hosts import Here, Worker
from rlsproof.conformance.runners.program import Program
from rlsproof.conformance.runners.python import PythonRunner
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
    timeout = checked_timeout(timeout)
    if command is not None:
        return nullcontext(Program(command, timeout, contract))
    if isinstance(target, str):
        return _in_worker(Worker(target, precision, timeout), contract, precision)
    if not callable(target):
        raise InputError(f"target is {target!r}; give a function, a class or 'file.py:name'")
    return nullcontext(PythonRunner(Here(target, precision, timeout), contract, precision))


def checked_timeout(timeout: float) -> float:
    if not isinstance(timeout, int | float) or not 0 < timeout < math.inf:
        raise InputError(f"timeout is {timeout!r}; it must be a positive number of seconds")
    return min(timeout, 1e6)  # the system's timers take no more


@contextmanager
def _in_worker(worker: Worker, contract: Contract, precision: str | None) -> Iterator[Run]:
    with closing(worker):
        yield PythonRunner(worker, contract, precision)
