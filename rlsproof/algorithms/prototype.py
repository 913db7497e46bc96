"""The user's own algorithm: a spec in plain NumPy, as a record like any other.

A spec is `step(theta, P, phi, y, lam)`, which returns (theta, P), or a class
`C(lam, theta0, P0)` whose `update(phi, y)` returns theta or (theta, P).
"""

import inspect
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from rlsproof.algorithms.base import Algorithm, Update
from rlsproof.core.draws import Draws
from rlsproof.core.errors import InputError
from rlsproof.core.exact import Array
from rlsproof.core.problem import Spec
from rlsproof.core.sources import describe, quietly

_SIZES = (3, 2, *range(4, 17))  # the first n that a spec takes is the one that it is probed at
_PROBE_STEPS, _PROBE_LAM = 4, 0.9
_DECLINING = ("AssertionError", "NotImplementedError", "ValueError", "IndexError")


class Prototype(Algorithm):
    name = "spec"
    has_own_step = True
    scales = False

    def __init__(self, spec: Spec) -> None:
        super().__init__({})
        self.code, self.single_output = spec.code, spec.single_output
        # A class may count its steps, and so do something new at any time.
        self.settles = not inspect.isclass(spec.code)

    def start(self, lam: Any, theta0: Array, P0: Array) -> Update:
        code, n = self.code, len(theta0)
        if inspect.isclass(code):
            estimator: Any = self.code(lam, theta0, P0)
            return lambda phi, y: _state(estimator.update(phi, y), n, needs_P=False)
        state: tuple[Any, Any] = theta0, P0

        def update(phi: Array, y: Array) -> tuple[Array, Array | None]:
            nonlocal state
            state = _state(code(*state, phi, y, lam), n, needs_P=True)
            return state

        return update


def _state(result: Any, n: int, *, needs_P: bool) -> tuple[Any, Any]:
    is_pair = isinstance(result, tuple | list) and len(result) == 2
    if needs_P and not is_pair:
        raise TypeError(f"it must return (theta, P), and it returned a {type(result).__name__}")
    theta: Any
    P: Any
    theta, P = result if is_pair else (result, None)
    if (getattr(theta, "shape", None), getattr(P, "shape", None)) == ((n,), (n, n)):
        return theta, P
    if np.size(theta) != n or theta is None or (P is not None and np.size(P) != n * n):
        raise ValueError(
            f"it must return theta of shape ({n},) and P of shape ({n}, {n}), and the shapes "
            f"were {np.shape(theta)} and {np.shape(P)}"
        )
    if needs_P and P is None:
        raise TypeError("it must return (theta, P), and P was None")
    return np.reshape(theta, n), None if P is None else np.reshape(P, (n, n))


def probed(code: Callable[..., Any], name: str, digest: str | None = None) -> Spec:
    """The spec, after a few steps in float64 have shown whether it takes several rows a step."""
    _require_signature(code, name)
    spec = Spec(name, code, digest=digest)
    errors = []
    for n in _SIZES:
        draws, p = Draws(0, "spec"), 3 if n == 2 else 2  # at p = n, wrong shapes would broadcast
        phi, y = draws.sizable(_PROBE_STEPS, p, n), draws.sizable(_PROBE_STEPS, p)
        if isinstance(first_rows := _run(spec, phi[:, :1], y[:, :1]), str):
            errors.append(first_rows)
            continue
        if not np.array_equal(first_rows, _run(spec, phi[:, :1], y[:, :1]), equal_nan=True):
            raise InputError(
                f"{name} gives different results for the same input. Keep its state in theta and "
                "P or in the attributes of a class, and draw no random numbers"
            )
        all_rows = _run(spec, phi, y)
        ignores_rows = np.any(first_rows) and np.array_equal(all_rows, first_rows)
        return replace(spec, single_output=bool(isinstance(all_rows, str) or ignores_rows))
    # It may be written for some other n, but then its errors would name the sizes.
    if len(set(errors)) == 1 and not errors[0].startswith(_DECLINING):
        raise InputError(f"the spec raised {errors[0]} at step 0")
    return spec


def _require_signature(code: Callable[..., Any], name: str) -> None:
    is_class = inspect.isclass(code)
    try:
        inspect.signature(code).bind(*range(3 if is_class else 5))
    except TypeError:
        pass
    except ValueError:
        return  # compiled code has no signature
    else:
        if not is_class or hasattr(code, "update"):
            return
    raise InputError(
        f"{name} cannot be a spec. Give a function step(theta, P, phi, y, lam) that returns "
        "(theta, P), or a class C(lam, theta0, P0) with a method update(phi, y)"
    )


def _run(spec: Spec, phi: Array, y: Array) -> Any:
    """Each theta, or the text of the error."""
    n = phi.shape[2]
    try:
        with quietly():
            update = Prototype(spec).start(_PROBE_LAM, np.zeros(n), np.eye(n))
            samples = zip(phi.copy(), y.copy(), strict=True)
            return np.array([np.array(update(*sample)[0], dtype=float) for sample in samples])
    except (Exception, SystemExit) as error:
        return describe(error)
