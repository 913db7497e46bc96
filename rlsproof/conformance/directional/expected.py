"""What right code must give, and for how many steps that is one thing.

VDF's sensitivity to rounding turns on the gaps between eigenvalues at every earlier step, and no
useful bound on it is known to us. It is measured: a few float64 runs are disturbed at each step by
as much as rounding could, and the tolerance is a multiple of how far they stray.
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from rlsproof.conformance.directional import models
from rlsproof.conformance.directional.models import Data, Sample
from rlsproof.conformance.directional.rounding import NOISE, SAFETY, Errors, Rounding, norm
from rlsproof.conformance.model import Case
from rlsproof.core.directions import NEAR_EPS, Directions, content
from rlsproof.core.draws import Draws
from rlsproof.core.errors import InputError
from rlsproof.core.exact import Array
from rlsproof.oracle import directional

# Far more than is lost wherever float64 code keeps any digits, and other steps are not judged.
_BITS = 128
_DISTURBED_RUNS = 4
# A step whose tolerance is above this share of P is not judged.
_LOOSEST = 0.02
TOO_SENSITIVE = "rounding leaves too few digits"


@dataclass(frozen=True, eq=False)
class Expected:
    """The reference, with a bound on the error of each entry at each step.

    From step `horizon` on, right implementations may differ, for `reason`, and the bounds are inf.
    """

    theta: Array
    P: Array
    theta_tol: Array
    P_tol: Array
    horizon: int
    reason: str | None
    directions: dict[int, Directions]


@lru_cache(maxsize=256)
def expect(case: Case) -> Expected:
    data, steps = Data.of(case.problem), case.problem.steps
    try:
        reference = directional.solve(case.problem, bits=_BITS)
    except InputError:  # singular even at this precision
        nothing, loose = models.Model()(data), np.full(steps, np.inf)
        return Expected(nothing.theta, np.array(nothing.P), loose, loose, 0, TOO_SENSITIVE, {})
    theta_tol, P_tol = np.full(steps, np.inf), np.full(steps, np.inf)
    horizon, reason = steps, None
    runs = _DisturbedRuns(data, case.precision)
    for k in range(steps):
        reason = _ambiguity(data, k, reference.directions.get(k), runs.relative_error)
        if reason is None:
            bounds = SAFETY * runs.advance(k, reference.theta[k], reference.P[k])
            if not (SAFETY * runs.relative_error < _LOOSEST and np.isfinite(bounds).all()):
                reason = TOO_SENSITIVE
        if reason:
            horizon = k
            break
        theta_tol[k], P_tol[k] = bounds
    return Expected(
        reference.theta, reference.P, theta_tol, P_tol, horizon, reason, reference.directions
    )


def _ambiguity(data: Data, k: int, seen: Directions | None, error: float) -> str | None:
    if data.lam == 1:
        return None
    if seen is not None:
        return seen.ambiguity(SAFETY * error)
    at_the_edge = abs(content(data.phi[k].T.ravel()[:, None])[0] - data.eps) < error * data.eps
    return NEAR_EPS if at_the_edge else None


class _DisturbedRuns:
    def __init__(self, data: Data, precision: str) -> None:
        self._data, self._draws = data, Draws(0, "disturbance")
        self._rounding = Rounding(data, precision)
        self._exact = data.theta0, data.P0
        noise = NOISE[precision]
        self._states = [
            (data.theta0, self._disturbed(data.P0, noise * norm(data.P0)))
            for _ in range(_DISTURBED_RUNS)
        ]
        self.relative_error = 2 * noise
        self._strayed = np.zeros(2)

    @np.errstate(all="ignore")
    def advance(self, k: int, theta: Array, P: Array) -> Array:
        """Take step k, whose exact result is given. Return the errors to expect in theta and P."""
        phi, y = self._data.phi[k], self._data.y[k]
        try:
            P_bar = models.forget(self._data, self._exact[1], phi)
            errors = self._rounding.of_step(Sample(*self._exact, P_bar, P, phi, y))
            self._states = [self._step(k, *state, errors) for state in self._states]
        except np.linalg.LinAlgError:
            return np.full(2, np.inf)
        thetas, Ps = (np.array(rows) for rows in zip(*self._states, strict=True))
        strayed = np.array([abs(thetas - theta).max(), abs(Ps - P).max()])
        # So few runs may all be close by chance, so the estimate is only let fall slowly.
        self._strayed = np.maximum.reduce([strayed, np.array(errors[:2]), 0.8 * self._strayed])
        self._exact, self.relative_error = (theta, P), self._strayed[1] / norm(P)
        return self._strayed

    def _step(self, k: int, theta: Array, P: Array, errors: Errors) -> tuple[Array, Array]:
        data, n = self._data, len(P)
        tilt = np.eye(n) + errors.tilt * self._draws.sizable(n, n)
        P_bar = tilt @ models.forget(data, P, data.phi[k]) @ tilt.T
        P_next = self._disturbed(models.absorb(data, P_bar, data.phi[k]), errors.P)
        at = Sample(theta, P, P_bar, P_next, data.phi[k], data.y[k])
        return models.estimate(data, at) + errors.theta * self._draws.sizable(n), P_next

    def _disturbed(self, P: Array, error: float) -> Array:
        """P with an absolute error, as code on P makes, and a relative one in P^-1."""
        n, noise = len(P), self._rounding.noise
        on_P, on_S = (np.triu(E) + np.triu(E, 1).T for E in self._draws.sizable(2, n, n))
        return P + error * on_P + noise * abs(np.linalg.inv(P)).max() * (P @ on_S @ P)
