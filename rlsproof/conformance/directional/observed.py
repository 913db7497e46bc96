"""An implementation's output on one case, as evidence for or against a model of a fault."""

from dataclasses import replace

import numpy as np

from rlsproof.conformance.directional.expected import expect
from rlsproof.conformance.directional.faults import Behaviour
from rlsproof.conformance.directional.models import Data
from rlsproof.conformance.model import Case, Output
from rlsproof.core.draws import Draws
from rlsproof.core.exact import Array

_LONGEST = 24


class Observed:
    """The first `rows` steps: as far as the result is unique, and at least to `bad_step`."""

    def __init__(self, case: Case, output: Output, bad_step: int = -1) -> None:
        self.case, self.step, self.expected = case, bad_step, expect(case)
        self.at_tie = bad_step >= self.expected.horizon
        self.rows = max(min(self.expected.horizon, _LONGEST), bad_step + 1)
        self.data = Data.of(case.problem.head(self.rows))
        self._gives_P = output.P is not None
        self._got = self._flat(output)
        n = case.problem.n
        off = abs(self._got - self._flat(Output(self.expected.theta, self.expected.P)))
        errors = np.transpose([off[:, :n].max(axis=1), off[:, n:].max(axis=1, initial=0)])
        bounds = np.transpose([self.expected.theta_tol, self.expected.P_tol])[: self.rows]
        # A faulty run has its own sensitivity, so explaining nearly all of its error is enough.
        allowed = np.nan_to_num(bounds, posinf=0) + errors / 1000 + np.finfo(float).tiny
        self._allowed = np.repeat(allowed, [n, n * n * self._gives_P], axis=1)

    def residual(self, behaviour: Behaviour, data: Data | None = None) -> Array:
        """The model's error in each entry, as a multiple of what is allowed, a step to a row."""
        try:
            return (self._flat(behaviour(data or self.data)) - self._got) / self._allowed
        except (ArithmeticError, ValueError):
            return np.full_like(self._got, np.nan)

    def matched(self, behaviour: Behaviour) -> int | None:
        """How many steps the model reproduces: None if too few, and 0 if this case cannot tell.

        Too few is not up to and including the bad step, or not all of a run that has none.
        """
        residual = self.residual(behaviour)
        needed = self.rows if self.step < 0 else self.step + 1
        count = int(np.logical_and.accumulate(abs(residual).max(axis=1) <= 1).sum())
        if count >= needed:
            return count
        if self.at_tie or not np.isfinite(self._got[:needed]).all():
            return 0
        # Where the fault's own run meets a tie that matters, code with that fault can do otherwise.
        noise = Draws(0, "jitter").uniform(*self.data.P0.shape) * 1e-14 * self.data.P0.max()
        jittered = self.residual(behaviour, replace(self.data, P0=self.data.P0 + noise + noise.T))
        return 0 if (abs(jittered - residual)[:needed] > 1).any() else None

    def _flat(self, output: Output) -> Array:
        theta = output.theta[: self.rows]
        if not self._gives_P or output.P is None:
            return theta
        return np.hstack([theta, output.P[: self.rows].reshape(self.rows, -1)])
