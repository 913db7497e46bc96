"""What the code under test is given, and what it has to give back."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from rlsproof import algorithms
from rlsproof.core.exact import Array
from rlsproof.core.problem import Output, Problem

RETURNS = ("theta", "final", "prediction", "error")
_FACTOR_SIZES = 4  # from 1/2 to 4: with the signs, eight columns in a row all differ


@dataclass(frozen=True)
class Contract:
    """`returns` is one of RETURNS. With `outputs`, y and theta have a last axis of that length.

    Each of those columns is the problem's own times a power of two, so one reference serves all.
    Code that has the algorithm's parameters `compiled_in` is not given them.
    """

    returns: str = "theta"
    outputs: int | None = None
    compiled_in: bool = False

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
        if self.outputs:
            y, theta0 = (a[..., None] * self.factors(problem).astype(dtype) for a in (y, theta0))
        return phi, y, lam, theta0, P0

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
            unseen = np.full((problem.steps - len(array), *array.shape[1:]), np.nan)
            return np.concatenate([unseen, array])

        rows, P = padded(rows), None if P is None else padded(P)
        first, *others = (
            np.moveaxis(rows / self.factors(problem), -1, 0) if self.outputs else [rows]
        )
        return Output(first, P, returns=self.returns, other_columns=tuple(others), **marks)


PLAIN = Contract()
