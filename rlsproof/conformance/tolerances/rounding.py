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

    def of_step(self, at: Step) -> Errors:
        before, after = np.linalg.eigvalsh(at.P_bar), np.linalg.eigvalsh(at.P_next)
        # The covariance form subtracts from P_bar, through the inverse of I + phi P_bar phi'.
        spread = 1 + np.linalg.eigvalsh(at.phi @ at.P_bar @ at.phi.T)
        fresh = self.noise * before[-1] * np.sqrt(abs(spread[-1] / spread[0]))
        if self._squares_condition:
            variances = np.linalg.eigvalsh(at.P)
            fresh += self.noise * variances[-1] * (after[-1] / variances[0]) ** 2 / 4
        # If P is never symmetrised, its skew part may keep growing as forgetting inflates it. That
        # is fragile and not wrong, so it is allowed for.
        if self.allows_skew and len(before) > 1:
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
