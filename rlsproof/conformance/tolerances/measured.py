"""Tolerances for any algorithm, by experiment.

VDF's sensitivity to rounding turns on the gaps between eigenvalues at every earlier step, and no
useful bound on it is known to us. So a few float64 runs are disturbed at each step by as much as
rounding could, and the tolerance is a multiple of how far they stray.
"""

from contextlib import suppress

import numpy as np

from rlsproof.algorithms.base import Step, absorb
from rlsproof.conformance.model import Case
from rlsproof.conformance.tolerances import cycles
from rlsproof.conformance.tolerances.expected import TOO_SENSITIVE, Expected, is_decoupled
from rlsproof.conformance.tolerances.rounding import (
    LOOSEST,
    SAFETY,
    SLOWEST_FALL,
    Errors,
    Rounding,
    norm,
)
from rlsproof.core.directions import NEAR_EPS, Directions
from rlsproof.core.draws import Draws
from rlsproof.core.exact import Array
from rlsproof.core.varying import unweighted
from rlsproof.oracle import confirmed

# Far more than is lost wherever float64 code keeps any digits, and other steps are not judged.
_BITS = 128
_DISTURBED_RUNS = 4  # with SLOWEST_FALL, enough that not all are close by chance


def expect(case: Case) -> Expected:
    problem, steps, n = case.problem, case.problem.steps, case.problem.n
    theta, P = np.full((steps, n), np.nan), np.full((steps, n, n), np.nan)
    bounds, directions = np.full((steps, 2), np.inf), dict[int, Directions]()
    runs, reason = _DisturbedRuns(case), TOO_SENSITIVE
    budget = cycles.steps_allowed(case)
    with suppress(confirmed.TooFewBits):
        for k, state in enumerate(confirmed.states(problem, _BITS, "flint", range(steps))):
            if state.directions:
                directions[k] = state.directions
            doubt = cycles.UNSETTLED if k == budget else runs.doubt(k, directions)
            if doubt:
                reason = doubt
                break
            bound = SAFETY * runs.advance(k, state.theta, state.P)
            if not (SAFETY * runs.relative_error < LOOSEST and np.isfinite(bound).all()):
                break
            theta[k], P[k], bounds[k] = state.theta, state.P, bound
            if cycles.repeat_if_settled(k, case.period, theta, P, bounds):
                break
    # The skew part of P is in the bounds already, unless the case is there to expose it.
    exposed = case.kind == "stability" and not is_decoupled(problem)
    growth = np.full(steps, np.inf if exposed else 1.0)
    return Expected(theta, P, bounds[:, 0], bounds[:, 1], growth, growth == 1, reason, directions)


class _DisturbedRuns:
    def __init__(self, case: Case) -> None:
        phi, y, lam, self._theta0, P0 = case.problem.arguments()
        self._phi, self._y = unweighted(phi, y, case.problem.weights)
        self._lams = np.broadcast_to(lam, len(phi)).tolist()
        self._algorithm, self._draws = case.algorithm, Draws(0, "disturbance")
        self._rounding = Rounding(case, allows_skew=case.kind != "stability")
        self._exact = self._theta0, P0
        noise = self._rounding.noise
        self._states = [
            (self._theta0, self._disturbed(P0, noise * norm(P0))) for _ in range(_DISTURBED_RUNS)
        ]
        self.relative_error = 2 * noise
        self._strayed = np.zeros(2)

    def doubt(self, k: int, directions: dict[int, Directions]) -> str | None:
        """Why errors of the present size could make right code forget something else at step k."""
        if self._lams[k] == 1:
            return None
        if k in directions:
            return directions[k].ambiguity(SAFETY * self.relative_error)
        sides = (self._phi[k] * (1 + sign * self.relative_error) for sign in (1, -1))
        return NEAR_EPS if len(set(map(self._algorithm.forgets, sides))) > 1 else None

    @np.errstate(all="ignore")
    def advance(self, k: int, theta: Array, P: Array) -> Array:
        """Take step k, whose exact result is given. Return the errors to expect in theta and P."""
        try:
            step = self._algorithm.begin(*self._exact, self._phi[k], self._y[k], self._lams[k])
            errors = self._rounding.of_step(step)
            self._states = [self._step(k, *state, errors) for state in self._states]
        except np.linalg.LinAlgError:
            return np.full(2, np.inf)
        thetas, Ps = (np.array(rows) for rows in zip(*self._states, strict=True))
        strayed = np.array([abs(thetas - theta).max(), abs(Ps - P).max()])
        size = norm(P)
        fresh = np.array([errors.theta, max(errors.P, self._rounding.noise * size)])
        self._strayed = np.maximum.reduce([strayed, fresh, SLOWEST_FALL * self._strayed])
        self._exact, self.relative_error = (theta, P), self._strayed[1] / size
        return self._strayed

    def _step(self, k: int, theta: Array, P: Array, errors: Errors) -> tuple[Array, Array]:
        algorithm, phi, n = self._algorithm, self._phi[k], len(P)
        tilt = np.eye(n) + errors.tilt * self._draws.sizable(n, n)
        P_bar = tilt @ algorithm.inflate(P, phi, self._lams[k]) @ tilt.T
        P_next = self._disturbed(absorb(P_bar, phi), errors.P)
        theta = algorithm.estimate(Step(theta, P, P_bar, P_next, phi, self._y[k]), self._theta0)
        return theta + errors.theta * self._draws.sizable(n), algorithm.adjust(P_next)

    def _disturbed(self, P: Array, error: float) -> Array:
        """P with an absolute error, as code on P makes, and a relative one in P^-1."""
        n, noise = len(P), self._rounding.noise
        on_P, on_S = (np.triu(E) + np.triu(E, 1).T for E in self._draws.sizable(2, n, n))
        return P + error * on_P + noise * abs(np.linalg.inv(P)).max() * (P @ on_S @ P)
