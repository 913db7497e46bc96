"""The loop of a form, compiled by Numba if it is installed (`pip install "rlsproof[fast]"`).

Numba compiles the very `step` that runs without it, and takes the array operations that it calls
from `loops.py`. There is no fast-math, so each operation is still rounded as written.
"""

import hashlib
import inspect
import logging
import os
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

from rlsproof.core.exact import Array
from rlsproof.estimators import linalg, loops
from rlsproof.estimators.linalg import assign

# A shorter run takes a few hundredths of a second in NumPy, so it does not wait for Numba to load.
# The choice never depends on earlier calls, so that the same call always gives the same bits.
FEWEST_STEPS = 2000

_OPTIONS: Any = {
    "error_model": "numpy",  # a division by zero gives infinity, as it does without Numba
    "forceinline": True,
}

Function = Callable[..., Any]


def is_chosen(worthwhile: bool) -> bool:
    """Whether to compile: RLSPROOF_COMPILE=never or always overrules the caller's opinion."""
    choice = os.environ.get("RLSPROOF_COMPILE")
    return choice == "always" or (worthwhile and choice != "never")


def advance(
    functions: tuple[Function, Function], theta: Array, carried: Any, *arguments: Any
) -> tuple[Array, Any] | None:
    """The state after the compiled loop of (step, covariance), or None if Numba cannot run it."""
    attempts = _attempts(*functions)
    while attempts:
        own = _copied((theta, carried))
        try:
            return _copied(attempts[0]()(*own, *arguments))  # the result may point into `own`
        except Exception as error:  # the loop itself raises nothing, so the fault is Numba's
            del attempts[:1]
            if not attempts:
                _say_not_compiled(error)
    return None


def _copied(state: Any) -> Any:
    return tuple(map(_copied, state)) if type(state) is tuple else state.copy()


@cache
def _attempts(step: Function, covariance: Function) -> list[Function]:
    """The ways to get the loop that have not failed yet, best first.

    Numba's cache on disk may have no folder that can be written, or may be damaged.
    """
    ways = (True, False) if _numba() else ()
    return [cache(lambda on_disk=way: _compiled(step, covariance, on_disk)) for way in ways]


@cache
def _numba() -> Any:
    """Numba, taught to compile each loop of `loops.py` in place of its namesake; or None."""
    try:
        import numba.extending

        for name, loop in inspect.getmembers(loops, inspect.isfunction):
            overload = numba.extending.overload(getattr(linalg, name), _OPTIONS, strict=False)
            overload(lambda *_, loop=loop: loop)
        numba.extending.overload(_borrowed, strict=False)(_borrowing)
        return None if vars(numba.config)["DISABLE_JIT"] else numba
    except Exception as error:  # a broken install can raise anything
        is_absent = isinstance(error, ModuleNotFoundError) and str(error.name).startswith("numba")
        if not is_absent:
            _say_not_compiled(error)
        return None


def _say_not_compiled(error: Exception) -> None:
    # Logged, because a warning can be set to raise an exception, and the run can go on.
    logging.getLogger("rlsproof").warning(
        "Numba failed, so rlsproof runs this estimator without it, more slowly (%s: %s). "
        "Reinstall Numba, or set RLSPROOF_COMPILE=never to stop trying.",
        type(error).__name__,
        str(error).strip().partition("\n")[0],
    )


@cache
def _jitable(function: Function) -> Any:
    return _numba().extending.register_jitable(**_OPTIONS)(function)


def _compiled(step: Function, covariance: Function, on_disk: bool) -> Any:
    for function in (step, covariance):
        _jitable(function)
    # Numba's cache is keyed on what the loop closes over, and sees no change in another file.
    sources = (inspect.getfile(f) for f in (step, covariance, loops, _compiled) if on_disk)
    version = hashlib.sha256(b"".join(Path(name).read_bytes() for name in sources)).hexdigest()

    def loop(
        theta: Array, carried: Any, phi: Array, y: Array, lam: Any, thetas: Array, Ps: Array
    ) -> tuple[Array, Any]:
        assert version
        theta, carried, phi, y = _borrowed(theta), _borrowed(carried), _borrowed(phi), _borrowed(y)
        thetas, Ps = _borrowed(thetas), _borrowed(Ps)
        for k in range(len(phi)):
            theta, carried = step(theta, carried, phi[k], y[k], lam)
            assign(thetas[k], theta)
            if len(Ps):
                covariance(carried, Ps[k])
        return theta, carried

    loop.__qualname__ = step.__module__.replace(".", "_")  # each form gets its own files
    return _numba().njit(cache=on_disk, nogil=True, **_OPTIONS)(loop)


def _borrowed(arrays: Any) -> Any:
    """An array, or a pair of them, that the caller keeps alive.

    Compiled, it is a view whose references are not counted. Counting would take a third of a step.
    """
    return arrays


def _borrowing(arrays: Any) -> Function:
    from numba import carray, extending, types

    if isinstance(arrays, types.BaseTuple):
        return lambda arrays: (_borrowed(arrays[0]), _borrowed(arrays[1]))
    pointer = types.CPointer(arrays.dtype)
    # Numba converts `.ctypes` to a pointer when a function asks for one. This one returns it.
    as_pointer: Any = extending.intrinsic(lambda _, x: (pointer(pointer), lambda *on: on[-1][0]))
    return lambda arrays: carray(as_pointer(arrays.ctypes), arrays.shape)
