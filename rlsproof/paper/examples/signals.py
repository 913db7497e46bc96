"""The inputs and systems of the examples, to any precision.

Rounding a regressor adds a little of every direction to it, so data that lack excitation stop
lacking it once they are stored as float64. These arrays hold Fractions within a few units of
2^-bits of the true values; `.astype(float)` gives what a logger would have stored.

Every system starts from rest: u_k = y_k = 0 for k < 0.
"""

import math
from collections.abc import Sequence
from fractions import Fraction
from operator import mul

import mpmath
import numpy as np

from rlsproof.core.exact import Array

_GUARD_BITS = 20  # so that rounding a sine to an integer is its only visible error

HARMONICS = (17, 23, 53)  # the periods of the paper's input
THREE_SINES = "u_k = sin(2πk/17) + sin(2πk/23) + sin(2πk/53)"

# The coefficients of u_{k-1} ... u_{k-5}, then of y_{k-1} ... y_{k-5}. The latter are the
# denominator's coefficients negated.
FIFTH_ORDER = tuple(Fraction(c, 100) for c in (68, -16, -12, -18, 9, 100, -41, 17, 3, -1))


def sines(periods: Sequence[int], steps: int, bits: int) -> Array:
    """u_k, the sum of sin(2 pi k / period) over the periods."""
    return _unscaled(_scaled_sines(periods, steps, bits), bits)


def delay_line(signal: Array, delays: Sequence[int]) -> Array:
    """The array whose row k holds signal[k - d] for each delay d."""
    padded = np.concatenate([np.zeros(max(delays), dtype=signal.dtype), signal])
    return padded[np.arange(len(signal))[:, None] + max(delays) - np.array(delays)]


def fifth_order(steps: int, bits: int = 128) -> tuple[Array, Array]:
    """phi (steps, 10) and y (steps,) of the fifth-order system under three harmonics.

    phi_k = [u_{k-1} ... u_{k-5} y_{k-1} ... y_{k-5}] and y_k = phi_k FIFTH_ORDER. The rounding of
    the data stays out of sight of RLS while lam^steps is far above 2^(-2 bits).
    """
    return arx(_scaled_sines(HARMONICS, steps, bits), FIFTH_ORDER, bits)


def arx(scaled_input: Sequence[int], theta: Sequence[Fraction], bits: int) -> tuple[Array, Array]:
    """phi and y of y_k = [u_{k-1} ... u_{k-m} y_{k-1} ... y_{k-m}] theta, given u_k 2^bits."""
    m, denominator = len(theta) // 2, math.lcm(*(c.denominator for c in theta))
    numerators = [int(c * denominator) for c in reversed(theta)]
    u, y = [0] * m + list(scaled_input), [0] * m
    for k in range(len(scaled_input)):
        y.append(sum(map(mul, numerators, y[k : k + m] + u[k : k + m])) // denominator)
    inputs, outputs = _unscaled(u[m:], bits), _unscaled(y[m:], bits)
    return np.hstack([delay_line(s, range(1, m + 1)) for s in (inputs, outputs)]), outputs


def _scaled_sines(periods: Sequence[int], steps: int, bits: int) -> list[int]:
    """u_k 2^bits as integers, whose arithmetic is much quicker than that of Fraction or mpf."""
    with mpmath.workprec(bits + _GUARD_BITS):
        cycles = [
            [int(mpmath.nint(mpmath.sinpi(mpmath.mpf(2 * k) / T) * 2**bits)) for k in range(T)]
            for T in periods
        ]
    return [sum(cycle[k % len(cycle)] for cycle in cycles) for k in range(steps)]


def _unscaled(integers: Sequence[int], bits: int) -> Array:
    return np.array([Fraction(x, 1 << bits) for x in integers], dtype=object)
