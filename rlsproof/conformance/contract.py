"""What the code under test is given, and what it has to give back."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from rlsproof import algorithms
from rlsproof.core.exact import Array
from rlsproof.core.precisions import complex_format
from rlsproof.core.problem import Output, Problem

RETURNS = ("theta", "final", "prediction", "error")
# Code for y = w^H x holds the conjugates of both theta and P.
HERMITIAN = ("theta", "P")
_FACTOR_SIZES = 4  # from 1/2 to 4: with the signs, eight columns in a row all differ


@dataclass(frozen=True)
class Contract:
    """`returns` is one of RETURNS. With `outputs`, y and theta have a last axis of that length.

    Each of those columns is the problem's own times a power of two, so one reference serves all.
    Code that has the algorithm's parameters `compiled_in` is not given them.

    Code that `is_complex`, or takes what is `varying` at each step, gets every problem in that
    form: a plainer one has imaginary parts of 0, the same lam throughout, or weights of 1.
    `conjugated` names those of "theta" and "P" of which the code holds the conjugate.
    """

    returns: str = "theta"
    outputs: int | None = None
    compiled_in: bool = False
    is_complex: bool = False
    conjugated: tuple[str, ...] = ()
    varying: tuple[str, ...] = ()

    @property
    def gives_theta(self) -> bool:
        return self.returns in ("theta", "final")

    def factors(self, problem: Problem) -> Array:
        """What each column is multiplied by. They differ from case to case, and from each other."""
        turn = np.arange(self.outputs or 1) + problem.n + problem.p
        return (-1.0) ** turn * 2.0 ** (turn // 2 % _FACTOR_SIZES - 1)

    def arguments(self, problem: Problem, dtype: Any = np.float64) -> tuple[Any, ...]:
        """Fresh copies of (phi, y, lam, theta0, P0)."""
        phi, y, lam, theta0, P0 = problem.arguments(dtype)
        phi, y, theta0, P0 = (self._typed(a, dtype) for a in (phi, y, theta0, P0))
        if self.outputs:
            y, theta0 = (a[..., None] * self.factors(problem).astype(dtype) for a in (y, theta0))
        if "lam" in self.varying:
            lam = np.full(problem.steps, lam, dtype)
        return phi, y, lam, self._turned("theta", theta0), self._turned("P", P0)

    def weights(self, problem: Problem, dtype: Any = np.float64) -> Array | None:
        """A fresh (K, p, p), if the code takes weights."""
        if "weights" not in self.varying:
            return None
        ones = np.tile(np.eye(problem.p), (problem.steps, 1, 1))
        return self._typed(ones if problem.weights is None else problem.weights.copy(), dtype)

    def parameters(self, problem: Problem) -> dict[str, Any]:
        """Those of the algorithm that the code is given, by name and in order."""
        return {} if self.compiled_in else algorithms.of(problem.method).values

    def row_shape(self, problem: Problem) -> tuple[int, ...]:
        """The shape of what it gives for one step."""
        length = problem.n if self.gives_theta else problem.p
        return (length, self.outputs) if self.outputs else (length,)

    def rows(self, problem: Problem) -> int:
        """For how many steps it gives that."""
        return 1 if self.returns == "final" else problem.steps

    def output(self, problem: Problem, rows: Array, P: Array | None, **marks: Any) -> Output:
        """From `rows` of `row_shape`, and as many P. `marks` are further fields of the Output."""

        def padded(array: Array) -> Array:
            # Complex code gets real problems only to be measured, and is never judged on them.
            array = array.astype(complex) if problem.is_complex else array.real.astype(float)
            unseen = np.full((problem.steps - len(array), *array.shape[1:]), np.nan)
            return np.concatenate([unseen, array])

        rows = padded(self._turned("theta", rows) if self.gives_theta else rows)
        P = None if P is None else padded(self._turned("P", P))
        with np.errstate(invalid="ignore"):
            first, *others = (
                np.moveaxis(rows / self.factors(problem), -1, 0) if self.outputs else [rows]
            )
        return Output(first, P, returns=self.returns, other_columns=tuple(others), **marks)

    def _typed(self, array: Array, dtype: Any) -> Array:
        return array.astype(complex_format(dtype) if self.is_complex else dtype, copy=False)

    def _turned(self, name: str, array: Array) -> Array:
        return array.conj() + 0 if name in self.conjugated else array  # + 0 clears a -0


PLAIN = Contract()
