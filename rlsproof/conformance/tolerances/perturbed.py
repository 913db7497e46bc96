"""Tolerances for a record that is plain NumPy code, from running it with its roundings perturbed.

That shows what the code's own form loses. A port may use another form, so after each step the
copies also get the errors that any form of the RLS step would make there.
"""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from rlsproof.algorithms.base import Step, absorb
from rlsproof.conformance.model import Case
from rlsproof.conformance.tolerances import cycles, derived
from rlsproof.conformance.tolerances.expected import TOO_SENSITIVE, Expected, Side, Taken
from rlsproof.conformance.tolerances.rounding import (
    LOOSEST,
    NOISE,
    SAFETY,
    SLOWEST_FALL,
    Rounding,
)
from rlsproof.core.exact import Array
from rlsproof.core.problem import Method
from rlsproof.oracle.arithmetic import precision
from rlsproof.oracle.tracing.array import Traced
from rlsproof.oracle.tracing.running import Stopped, TracedRun
from rlsproof.oracle.tracing.tracer import Tracer

BITS = 128  # the copies lose their digits long before this does, and then nothing is judged
_SYMMETRIC = 2.0**-60  # of P: a smaller skew part is the reference's own rounding
# Operations on arrays in one case, which take a few seconds. A factorisation counts as many.
_MOST_WORK = 150_000
_TOO_SLOW = "the spec takes too long at high precision"


def expect(case: Case) -> Expected:
    steps, n = case.problem.steps, case.problem.n
    theta, P = np.full((steps, n), np.nan), np.full((steps, n, n), np.nan)
    bounds, sides = np.full((steps, 2), np.inf), dict[Side, Taken]()
    tracer, reason = Tracer(case.precision, NOISE[case.precision], SAFETY), cycles.UNSETTLED
    period, has_P = case.period if case.algorithm.settles else None, True
    try:
        run = _Run(case, tracer)
        for k in range(min(steps, cycles.steps_allowed(case))):
            bound = run.advance(k)
            if tracer.doubt:
                reason = f"the comparison at {tracer.doubt} is too close to call"
                break
            if bound is None or tracer.work > _MOST_WORK:
                reason = TOO_SENSITIVE if bound is None else _TOO_SLOW
                break
            theta[k], P[k], bounds[k], has_P = run.theta, run.P, bound, run.has_P
            _note(sides, tracer, k)
            if cycles.repeat_if_settled(k, period, theta, P, bounds):
                break
    except Stopped as stop:
        reason = str(stop)
    if not has_P:
        bounds[:, 0] = np.maximum(bounds[:, 0], _plain_bounds(case))
        bounds[np.isinf(bounds[:, 0])] = np.inf
    # The skew part of P is in the bounds already, unless the case is there to expose it.
    is_dense = np.count_nonzero(np.nan_to_num(P).any(axis=0)) > n or not has_P
    growth = np.full(steps, np.inf if case.kind == "stability" and is_dense and n > 1 else 1.0)
    return Expected(
        theta, P, bounds[:, 0], bounds[:, 1], growth, growth == 1, reason, sides=sides, has_P=has_P
    )


def _plain_bounds(case: Case) -> Array:
    """Without a P, what other forms lose can only be taken from plain RLS on the same data."""
    plain = derived.expect(replace(case, problem=replace(case.problem, method=Method())))
    return (plain if case.kind == "stability" else plain.for_any_form()).theta_tol


def _note(sides: dict[Side, Taken], tracer: Tracer, k: int) -> None:
    for site, answers, margins in tracer.decisions:
        for answer in set(answers.ravel().tolist()):
            side, margin = (site, answer), np.fmin.reduce(margins[answers == answer])
            first, least = sides.get(side, (k, np.nan))
            sides[side] = Taken(first, np.fmin(margin, least))


class _Run:
    """`theta` and `P` are the exact state after the last step. P is 0 if the code gives none."""

    def __init__(self, case: Case, tracer: Tracer) -> None:
        self._phi, self._y, self._lam, self.theta, self.P = case.problem.arguments()
        self._tracer, self._run = tracer, TracedRun(case.problem, tracer, BITS)
        self._allows_skew = case.kind != "stability"
        self._rounding = Rounding(case, allows_skew=self._allows_skew)
        self._strayed, self._reach = np.zeros(2), abs(self.theta).max()
        self.has_P = True

    @np.errstate(all="ignore")
    def advance(self, k: int) -> Array | None:
        """The bounds for theta and P after step k, or None if they are too wide to say anything."""
        before = self.theta, self.P
        theta, P = self._run.advance()
        self.theta, self.has_P = theta.floats(), P is not None
        self.P = np.zeros_like(self.P) if P is None else P.floats()
        if P is not None:
            with suppress(np.linalg.LinAlgError):
                self._add_other_forms(k, *before, theta, P)
        strayed = np.array([_spread(theta, self.theta), 0 if P is None else _spread(P, self.P)])
        sizes = np.array([abs(self.theta).max(), abs(self.P).max()])
        self._reach = max(self._reach, sizes[0])
        # The last estimate of the error still counts, in case this one is small by chance.
        shrinkage = min(1, sizes[1] / abs(before[1]).max()) if self.has_P else 1
        earlier = SLOWEST_FALL * self._strayed * [1, shrinkage]
        self._strayed = np.maximum.reduce([strayed, self._tracer.noise * sizes, earlier])
        bound = SAFETY * self._strayed
        return bound if (bound <= LOOSEST * np.array([self._reach, sizes[1]])).all() else None

    def _add_other_forms(
        self, k: int, old_theta: Array, old_P: Array, theta: Traced, P: Traced
    ) -> None:
        """Disturb the copies in place. Nothing is known of a P that is no covariance."""
        with precision(BITS):
            if abs(P.exact - P.exact.T).max() > _SYMMETRIC * abs(self.P).max():
                return
            # Whether the spec keeps P symmetric is a matter of form too.
            P.exact[...] = (P.exact + P.exact.T) / 2
        if not self._allows_skew:
            P.copies[...] = P.copies / 2 + P.copies.swapaxes(0, 1) / 2
        np.linalg.cholesky(np.array([old_P, self.P]))
        phi, y, n = self._phi[k], self._y[k], len(old_P)
        is_dense = np.count_nonzero(old_P) + np.count_nonzero(self.P) > 2 * n
        # A P that is exactly diagonal stays so in any form, and each parameter is on its own.
        used = np.flatnonzero(phi.any(axis=0) | is_dense)
        if not len(used):
            return
        block, m = np.ix_(used, used), len(used)
        phi, old_theta, old_P, new_P = phi[:, used], old_theta[used], old_P[block], self.P[block]
        plain = absorb(old_P / self._lam, phi)
        self._rounding.allows_skew = self._allows_skew and bool(is_dense)
        errors = self._rounding.of_step(Step(old_theta, old_P, old_P / self._lam, plain, phi, y))
        self._reach = max(self._reach, abs(plain @ phi.T @ (y - phi @ old_theta)).max())

        draws, noise = self._tracer.draws, self._tracer.noise
        mask = np.tri(m) if is_dense else np.eye(m)
        on_P, on_S = (
            E + np.triu(E.swapaxes(1, 2), 1) for E in draws(2, m, m).transpose(0, 3, 1, 2) * mask
        )
        # A cap that scales P down scales its errors too.
        absolute = errors.P * min(1, abs(new_P).max() / abs(plain).max())
        # Code on the inverse of P errs by a share of that inverse.
        root = new_P * np.sqrt(noise * abs(np.linalg.inv(new_P)).max())
        P.copies[block] += (absolute * on_P + root @ on_S @ root).T
        theta.copies[used] += errors.theta * draws(m)


def _spread(array: Traced, value: Array) -> float:
    return float(abs(array.copies - value[..., None]).max())
