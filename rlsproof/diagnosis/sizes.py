"""The size of P along a run, in logarithms, since wind-up takes it past the range of float64."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass

import mpmath
import numpy as np

from rlsproof import oracle
from rlsproof.core.exact import Array
from rlsproof.core.problem import Problem, State
from rlsproof.core.progress import Progress


@dataclass(frozen=True)
class Sizes:
    """log10 of the 2-norm of P, and of its diagonal, after each of `steps`."""

    steps: Array
    norm: Array
    diagonal: Array

    @classmethod
    def of(cls, steps: Array, rows: Iterable[tuple[float, Array]]) -> "Sizes":
        norms, diagonals = zip(*rows, strict=True)
        return cls(steps, np.array(norms), np.array(diagonals))

    def index(self, step: int) -> int:
        """The last sample at or before `step`, or else the first."""
        return max(int(np.searchsorted(self.steps, step, side="right")) - 1, 0)

    def rise(self, first: int, last: int) -> float:
        """The largest growth of a diagonal entry between two steps, in powers of ten."""
        return float((self.diagonal[self.index(last)] - self.diagonal[self.index(first)]).max())

    def peak(self, first: int, last: int) -> float:
        """The largest norm that was measured between two steps."""
        return float(self.norm[self.index(first) : self.index(last) + 1].max())

    def slope(self, first: int, last: int) -> float:
        """`rise` for each step."""
        span = int(self.steps[self.index(last)] - self.steps[self.index(first)])
        return self.rise(first, last) / span if span else 0.0


def log_size(P: Array) -> tuple[float, Array]:
    """(norm, diagonal) of a floating-point P."""
    norm = np.linalg.norm(P, 2) if np.isfinite(P).all() else np.inf
    return float(np.log10(norm)), np.log10(np.abs(P.diagonal()))


def exact_sizes(
    problem: Problem, steps: Array, engine: str, progress: Progress, keep: Collection[int]
) -> tuple[Sizes, Array, dict[int, State]]:
    """The reference's sizes and its estimates at `steps`, and its state at those in `keep`."""
    rows, thetas, kept = [], [], {}
    for state in oracle.stream(problem, engine=engine, at=steps.tolist()):
        rows.append(_exact_log_size(state))
        thetas.append(state.theta)
        if state.step in keep:
            kept[state.step] = state
        progress("Exact covariance", state.step + 1, problem.steps)
    return Sizes.of(steps, rows), np.array(thetas), kept


def _exact_log_size(state: State) -> tuple[float, Array]:
    if np.abs(np.log10(state.P.diagonal())).max() < 300:
        return log_size(state.P)
    P = state.full()[1]
    diagonal = np.array([float(mpmath.log10(x)) for x in P.diagonal()])
    return diagonal.max() + log_size((P / P.diagonal().max()).astype(float))[0], diagonal
