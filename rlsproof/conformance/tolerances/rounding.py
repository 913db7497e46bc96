"""How much rounding error one step of right code may make, whichever form it takes."""

from typing import NamedTuple

import numpy as np

from rlsproof.algorithms.base import Step
from rlsproof.conformance.model import Case
from rlsproof.core.exact import Array

# Relative noise on each entry at each step. float64 has digits to spare, so it also leaves room for
# a hand-written eigenvalue routine that stops at 1e-12.
NOISE = {"float32": 2.0**-23, "float64": 2.0**-42}
# How far computed eigenvectors are from orthogonal. LAPACK's syevr, which is SciPy's default, loses
# some hundreds of roundings where eigenvalues are close.
_TILT = {"float32": 2.0**-17, "float64": 2.0**-42}
# Tolerances are this many times the effect of that noise.
SAFETY = 8
SLOWEST_FALL = 0.8  # of a measured error from one step to the next
LOOSEST = 0.02  # a step whose tolerance is above this share of the state is not judged


def norm(A: Array) -> float:
    """The spectral norm, or a vector's length. It is inf for anything that is not finite."""
    return float(np.linalg.norm(A, 2)) if np.isfinite(A).all() else np.inf


class Errors(NamedTuple):
    """Bounds on the entries of the errors in theta and in P, and of E in (I + E) P (I + E)'."""

    theta: float
    P: float
    tilt: float


class Rounding:
    """The size of each step's fresh errors in one run. Call `of_step` once for each, in order."""

    def __init__(self, case: Case, *, allows_skew: bool) -> None:
        algorithm, self.noise = case.algorithm, NOISE[case.precision]
        self._tilt = _TILT[case.precision] if algorithm.eigenbasis and case.problem.n > 1 else 0.0
        self._squares_condition, self.allows_skew = algorithm.squares_condition, allows_skew
        self._skew = 0.0
        # Code for a ridge may divide P by lam as RLS does, and only then subtract the ridge's part.
        is_added = any(parameter.neutral is not None for parameter in algorithm.parameters)
        self._lam = float(case.problem.lam) if is_added else None
        # It may also take the ridge as n more rows of phi, which make the denominator worse.
        self._adds_rows = is_added and algorithm.directional
        # From a compiled-in P0, a case may take P far down along the axes, where it has no skew.
        self._travels = is_added and "P0" in case.fixed

    def of_step(self, at: Step) -> Errors:
        largest = at.P / self._lam if self._lam else at.P_bar
        before, after = np.linalg.eigvalsh(largest), np.linalg.eigvalsh(at.P_next)
        # The covariance form subtracts from that, through the inverse of I + phi largest phi'.
        spread = 1 + np.linalg.eigvalsh(at.phi @ largest @ at.phi.T)
        if self._adds_rows:
            spread = np.sort(np.r_[1, abs(np.linalg.eigvals(np.linalg.solve(at.P_next, largest)))])
        fresh = self.noise * before[-1] * np.sqrt(abs(spread[-1] / spread[0]))
        if self._squares_condition:
            variances = np.linalg.eigvalsh(at.P)
            fresh += self.noise * variances[-1] * (after[-1] / variances[0]) ** 2 / 4
        # If P is never symmetrised, its skew part may keep growing as forgetting inflates it. That
        # is fragile and not wrong, so it is allowed for.
        is_diagonal = self._travels and np.count_nonzero(at.P_next) == len(after)
        if self.allows_skew and len(before) > 1 and not is_diagonal:
            growth = np.sort(abs(np.linalg.eigvals(np.linalg.solve(at.P, at.P_bar))))
            self._skew *= np.sqrt(growth[-1] * growth[-2])
            self._skew = max(self._skew, fresh)
        P_error = max(fresh, self._skew)
        # The information form inverts, and may solve for the whole of theta.
        inverting = self.noise * abs(after[-1] / after[0])
        phi, theta = norm(at.phi), norm(at.theta)
        residual = norm(at.y - at.phi @ at.theta)
        theta_error = (
            inverting * theta
            + (P_error + inverting * after[-1]) * phi * residual
            + self.noise * after[-1] * phi * (phi * theta + norm(at.y))
        )
        return Errors(theta_error, P_error, self._tilt)
