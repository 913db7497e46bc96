"""Calling a Python function or class, and vetting what comes back."""

import inspect
import traceback
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

from rlsproof import algorithms
from rlsproof.algorithms.base import Algorithm
from rlsproof.conformance.contract import Contract
from rlsproof.conformance.model import NoOutput
from rlsproof.core.errors import InputError
from rlsproof.core.exact import Array
from rlsproof.core.problem import Output, Problem

_ARGUMENTS = ("phi", "y", "lam", "theta0", "P0")


class _BadOutput(Exception):
    pass


def call(
    target: Callable[..., Any], problem: Problem, dtype: str, contract: Contract
) -> Output | NoOutput:
    """Run the target on its own copy of the problem."""
    arguments: tuple[Any, ...] = contract.arguments(problem, dtype)
    algorithm = algorithms.of(problem.method)
    _require_signature(target, algorithm)
    drive = _call_class if inspect.isclass(target) else _call_function
    try:
        # Some cases overflow on purpose.
        with np.errstate(all="ignore"), warnings.catch_warnings(action="ignore"):
            rows, P = drive(target, problem, contract, *arguments, *algorithm.values.values())
    except NotImplementedError as error:
        return NoOutput("skipped", str(error)[:300] or "NotImplementedError")
    except _BadOutput as error:
        return NoOutput("bad-output", str(error))
    except (Exception, SystemExit) as error:
        return NoOutput("raised", f"it raised {describe(error)}")
    originals: tuple[Any, ...] = contract.arguments(problem, dtype)
    pairs = zip(_ARGUMENTS, arguments, originals, strict=True)
    if changed := [
        name for name, now, before in pairs if not np.array_equal(now, before, equal_nan=True)
    ]:
        return NoOutput("changed-inputs", f"it changed its input {' and '.join(changed)} in place")
    single = rows.dtype == np.float32 or (P is not None and P.dtype == np.float32)
    return contract.output(
        problem,
        rows.astype(np.float64),
        None if P is None else P.astype(np.float64),
        precision="float32" if single else "float64",
    )


def describe(error: BaseException) -> str:
    """The exception, and the line of the user's code that led to it."""
    text = "".join(traceback.format_exception_only(error)).strip()
    frames = [
        frame
        for frame in traceback.extract_tb(error.__traceback__)
        if Path(frame.filename).parent != Path(__file__).parent
        and not any(mark in frame.filename for mark in ("importlib", "site-packages"))
    ]
    place = f" ({Path(frames[-1].filename).name}, line {frames[-1].lineno})" if frames else ""
    return " ".join(text.split())[:400] + place


def _require_signature(target: Callable[..., Any], algorithm: Algorithm) -> None:
    """Code that cannot be called this way is bad usage, and no evidence about its formulas."""
    names = ["lam", "theta0", "P0"] if inspect.isclass(target) else list(_ARGUMENTS)
    names += algorithm.values
    try:
        signature = inspect.signature(target, follow_wrapped=False)
    except (TypeError, ValueError):  # compiled code may have none
        return
    try:
        signature.bind(*names)
    except TypeError as error:
        raise InputError(
            f"with --algorithm {algorithm.name} the target is called with ({', '.join(names)}), "
            f"but it takes ({', '.join(signature.parameters)}): {error}"
        ) from None


def _call_function(
    function: Callable[..., Any], problem: Problem, contract: Contract, *arguments: Any
) -> tuple[Array, Array | None]:
    result = function(*arguments)
    if contract.returns != "final":
        return _vetted(result, problem, contract, (problem.steps,))
    row, P = _vetted(result, problem, contract, ())
    return row[None], None if P is None else P[None]


def _call_class(
    cls: Callable[..., Any],
    problem: Problem,
    contract: Contract,
    phi: Array,
    y: Array,
    *others: Any,
) -> tuple[Array, Array | None]:
    estimator = cls(*others)
    states = [
        _vetted(estimator.update(phi_k, y_k), problem, contract, ())
        for phi_k, y_k in zip(phi, y, strict=True)
    ]
    rows, Ps = zip(*states[-contract.rows(problem) :], strict=True)
    return np.array(rows), None if any(P is None for P in Ps) else np.array(Ps)


def _vetted(
    result: Any, problem: Problem, contract: Contract, steps: tuple[int, ...]
) -> tuple[Array, Array | None]:
    """Copies of theta and P. Copying at once makes it safe for `update` to return its own state."""
    shape = (*steps, *contract.row_shape(problem))
    short = (*steps, *shape[len(steps) + 1 :])
    may_be_short = not contract.gives_theta and problem.p == 1
    rows, P = result if _is_pair(result, shape) else (result, None)
    if may_be_short and np.shape(rows) == short:
        rows = np.reshape(rows, shape)
    name = "theta" if contract.gives_theta else f"the {contract.returns}"
    rows = _array(name, rows, shape)
    return rows, None if P is None else _array("P", P, (*steps, problem.n, problem.n))


def _is_pair(result: Any, shape: tuple[int, ...]) -> bool:
    """Tell (theta, P) from a theta that is a sequence of two rows or two numbers."""
    if not isinstance(result, tuple | list) or len(result) != 2:
        return False
    try:
        return np.ndim(result[0]) >= len(shape)
    except ValueError:
        return True


def _array(name: str, value: Any, shape: tuple[int, ...]) -> Array:
    try:
        array = np.array(value)
        if array.dtype == object and array.ndim:
            array = array.astype(np.float64)
    except (TypeError, ValueError, OverflowError):
        array = None
    if array is None or array.dtype.kind not in "fiu":
        shown = f"{value.dtype} values" if isinstance(value, np.ndarray) else f"{value!r:.80}"
        raise _BadOutput(f"it returned {shown} for {name}, not an array of real numbers")
    if array.shape != shape:
        extra_row = len(shape) > 1 and array.shape == (shape[0] + 1, *shape[1:])
        hint = ", without a row for the prior" if extra_row else ""
        raise _BadOutput(f"it returned {name} with shape {array.shape}; it must be {shape}{hint}")
    return array
