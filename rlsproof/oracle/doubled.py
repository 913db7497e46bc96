"""The states of a complex problem, from those of the real problem that stands for it.

The parts of theta and P are entries of the real ones, so they are as well rounded as those.
"""

from collections.abc import Callable
from fractions import Fraction
from functools import partial
from typing import Any

import numpy as np

from rlsproof.core.complexes import from_parts, matrix_parts, vector_parts
from rlsproof.core.exact import Array
from rlsproof.core.problem import State, Trajectory
from rlsproof.oracle.arithmetic import mp


def complex_state(state: State) -> State:
    P = None if state.P is None else from_parts(*matrix_parts(state.P))
    theta = from_parts(*vector_parts(state.theta))
    return State(state.step, theta, P, state.bits, partial(_full, state.full))


def complex_trajectory(real: Trajectory) -> Trajectory:
    def full(k: int) -> tuple[Array, Array]:
        return real.full_theta[k], real.full_P[k]

    rows = enumerate(zip(real.theta, real.P, strict=True))
    states = (State(k, theta, P, real.bits, partial(full, k)) for k, (theta, P) in rows)
    return Trajectory.of(map(complex_state, states))


def _full(real: Callable[[], tuple[Array, Array]]) -> tuple[Array, Array]:
    theta, P = real()
    return _joined(*vector_parts(theta)), _joined(*matrix_parts(P))


def _joined(real: Array, imaginary: Array) -> Array:
    """mpmath's complex numbers, with no rounding. Fractions have no such type, and stay pairs."""
    if isinstance(real.flat[0], Fraction):
        return np.stack([real, imaginary], axis=-1)

    def number(a: Any, b: Any) -> Any:
        return mp.make_mpc((a._mpf_, b._mpf_))

    return np.frompyfunc(number, 2, 1)(real, imaginary)
