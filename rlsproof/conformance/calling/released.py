"""The released conventions: f(phi, y, lam, theta0, P0), and C(lam, theta0, P0).update(phi, y).

Weights come last in both. A lam for each step is an array for f, and follows y in `update`.
"""

import inspect
from collections.abc import Callable
from typing import Any, cast

import numpy as np

from rlsproof.conformance.calling.driving import FOR_COMPLEX, BadOutput, Watch
from rlsproof.conformance.calling.given import Given
from rlsproof.conformance.contract import Contract
from rlsproof.core.exact import Array


def drive(
    target: Callable[..., Any], contract: Contract, given: Given, watch: Watch
) -> tuple[Array, Array | None]:
    """A row for each step that the contract asks for, and as many P if they came."""
    others = (given.theta0, given.P0, *given.values.values())
    is_final = contract.returns == "final"
    if not inspect.isclass(target):
        weights = () if given.weights is None else (given.weights,)
        with watch():
            result = target(given.phi, given.y, given.lam, *others, *weights)
        rows, P = _vetting(contract, given, () if is_final else (len(given.phi),))(result)
        return (rows[None], None if P is None else P[None]) if is_final else (rows, P)
    estimator = cast(Any, target)(given.first_lam, *others)
    samples = zip(*given.each_step.values(), strict=True)
    vetted = _vetting(contract, given, ())
    with watch():
        states = [vetted(estimator.update(*sample)) for sample in samples]
    thetas, Ps = zip(*states[-1 if is_final else 0 :], strict=True)
    return np.array(thetas), None if any(P is None for P in Ps) else np.array(Ps)


def _vetting(
    contract: Contract, given: Given, steps: tuple[int, ...]
) -> Callable[[Any], tuple[Array, Array | None]]:
    """Copies theta and P from a result, so that it is safe for `update` to return its own state."""
    row = given.theta0.shape if contract.gives_theta else given.y.shape[1:]
    shape, P_shape, is_complex = (*steps, *row), (*steps, given.n, given.n), given.is_complex
    # A prediction or an error for p = 1 needs no axis for p.
    least = (*steps, *row[1:]) if row[0] == 1 and not contract.gives_theta else shape
    name = "theta" if contract.gives_theta else f"the {contract.returns}"

    def vetted(result: Any) -> tuple[Array, Array | None]:
        rows, P = result if _is_pair(result, shape) else (result, None)
        rows = _array(name, rows, is_complex, shape, least)
        return rows, None if P is None else _array("P", P, is_complex, P_shape)

    return vetted


def _is_pair(result: Any, shape: tuple[int, ...]) -> bool:
    """Tell (theta, P) from a theta that is a sequence of two rows or two numbers."""
    if not isinstance(result, (tuple, list)) or len(result) != 2:
        return False
    try:
        return np.ndim(result[0]) >= len(shape)
    except ValueError:
        return True


def _array(
    name: str, value: Any, is_complex: bool, shape: tuple[int, ...], *also: tuple[int, ...]
) -> Array:
    if type(value) is np.ndarray and value.shape == shape and value.dtype.kind == "f":
        return value.copy()  # the usual result, kept short: the rest takes a third of a step
    try:
        array = np.array(value)
        if array.dtype == object and array.ndim:
            array = array.astype(complex if is_complex else float)
    except (TypeError, ValueError, OverflowError):
        array = None
    if array is None or array.dtype.kind not in "fiu" + "c" * is_complex:
        shown = f"{value.dtype} values" if isinstance(value, np.ndarray) else f"{value!r:.80}"
        kind = "numbers" if is_complex else "real numbers"
        hint = FOR_COMPLEX * (array is not None and array.dtype.kind == "c")
        raise BadOutput(f"it returned {shown} for {name}, not an array of {kind}{hint}")
    if array.shape not in (shape, *also):
        extra_row = len(shape) > 1 and array.shape == (shape[0] + 1, *shape[1:])
        hint = ", without a row for the prior" if extra_row else ""
        raise BadOutput(f"it returned {name} with shape {array.shape}; it must be {shape}{hint}")
    return array.reshape(shape)
