"""The information form in python-flint: in balls of a given precision, or in exact rationals.

    S = lam^k P0^-1 + sum of lam^(k-1-i) phi_i' phi_i
    r =               sum of lam^(k-1-i) phi_i' (y_i - phi_i theta0)

give P = S^-1 and theta = theta0 + S^-1 r after k samples. No result feeds back into a sum, so the
balls stay narrow however long the run, and many samples can be added with one matrix product.
Measuring from theta0 keeps an entry that the data never move exact.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
from flint import arb, arb_mat, fmpq, fmpq_mat

from rlsproof.core.exact import Array, Number
from rlsproof.core.problem import Problem
from rlsproof.oracle.arithmetic import precision

Matrix = Any  # arb_mat or fmpq_mat

_BLOCK_ROWS = 32  # added with one product; more only enlarge the diagonal matrix of weights


def ball(x: Number) -> arb:
    """x, enclosed at the current precision. A float is held exactly."""
    return arb(x) if isinstance(x, float) else arb(x.numerator) / x.denominator


def balls(array: Array) -> arb_mat:
    if array.dtype != object:
        return arb_mat(array.tolist())
    # The rows of a delay line share their entries, and a long fraction is slow to convert.
    entries = array.ravel().tolist()
    distinct = {id(x): x for x in entries}
    converted = {key: ball(x) for key, x in distinct.items()}
    return arb_mat(len(array), array.shape[1], [converted[id(x)] for x in entries])


def _rational(x: Number) -> fmpq:
    return fmpq(*x.as_integer_ratio())


def _rationals(array: Array) -> fmpq_mat:
    return fmpq_mat([[_rational(x) for x in row] for row in array])


class Constants:
    """A problem's constants in balls of `bits` bits, or in rationals if `bits` is None."""

    def __init__(self, problem: Problem, bits: int | None) -> None:
        self.problem, self.bits = problem, bits
        self.matrix = balls if bits else _rationals
        self.block = max(_BLOCK_ROWS // problem.p, 1)
        self._weights: dict[int, Matrix] = {}
        with precision(bits):
            lam: Any = ball(problem.lam) if bits else _rational(problem.lam)
            self.powers = [lam**i for i in range(self.block + 1)]
            self.theta0 = self.matrix(problem.theta0[:, None])
            self.identity = self.matrix(np.eye(problem.n))

    def prior(self) -> "Sums":
        """The sums before the first sample."""
        S = _rationals(self.problem.P0).inv()
        with precision(self.bits):
            return Sums(self, 0, arb_mat(S) if self.bits else S, self.theta0 * 0)

    def weights(self, samples: int) -> Matrix:
        """The diagonal matrix of lam^age for the rows of a block of samples."""
        if samples not in self._weights:
            p = self.problem.p
            weights = type(self.identity)(samples * p, samples * p)
            for row in range(samples * p):
                weights[row, row] = self.powers[samples - 1 - row // p]
            self._weights[samples] = weights
        return self._weights[samples]


@dataclass(frozen=True)
class Sums:
    """S and r after `samples` samples."""

    constants: Constants
    samples: int
    S: Matrix
    r: Matrix

    def through(self, step: int) -> "Sums":
        """The sums after sample `step`, which must not lie before the last one added."""
        a, S, r = self.constants, self.S, self.r
        problem = a.problem
        with precision(a.bits):
            for start in range(self.samples, step + 1, a.block):
                size = min(a.block, step + 1 - start)
                phi = a.matrix(problem.phi[start : start + size].reshape(-1, problem.n))
                y = a.matrix(problem.y[start : start + size].reshape(-1, 1))
                weighted = phi.transpose() if size == 1 else phi.transpose() * a.weights(size)
                S = S * a.powers[size] + weighted * phi
                r = r * a.powers[size] + weighted * (y - phi * a.theta0)
        return Sums(a, step + 1, S, r)

    def theta(self, *, enclose: bool = True) -> Matrix:
        # Not P r, which would cancel twice as many bits under wind-up.
        return self.constants.theta0 + self._solve(self.r, enclose)

    def P(self, *, enclose: bool = True) -> Matrix:
        return self._solve(self.constants.identity, enclose)

    def _solve(self, right: Matrix, enclose: bool) -> Matrix:
        """S^-1 right at the current precision. Raises ZeroDivisionError if S may be singular.

        Without `enclose`, balls are treated as plain floating-point numbers.
        """
        if not self.constants.bits:
            return self.S.solve(right)
        # Unlike the default for large n, "lu" keeps the zeros of a block-diagonal S exact.
        return self.S.solve(right, algorithm="lu" if enclose else "approx")
