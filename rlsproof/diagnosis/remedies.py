"""Changes that might cure the filter, each run on the data in float64 and judged by its outcome."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from rlsproof import estimators, oracle
from rlsproof.core.exact import Array
from rlsproof.core.problem import Problem
from rlsproof.core.progress import Progress
from rlsproof.diagnosis.arithmetic import digits, first, relative, run
from rlsproof.diagnosis.covariance import (
    DIVERGING,
    LARGE_RISE,
    Behaviour,
    closing,
    decades_per_step,
)
from rlsproof.diagnosis.excitation import Excitation, Relation
from rlsproof.diagnosis.sizes import Sizes
from rlsproof.report.wording import figure, listed


@dataclass(frozen=True)
class Remedy:
    """`fault` says why it is no cure, and is empty if it is one.

    `log_P` is log10 |P| where the unchanged filter is worst. `digits` is the fewest kept against
    the changed filter's own reference. `prediction` is the rms of y - phi theta in the second half.
    """

    kind: str
    setting: float | None
    change: str
    fault: str
    sizes: Sizes
    log_P: float
    digits: float | None
    prediction: float


def prediction_error(problem: Problem, thetas: Array) -> float:
    half = problem.steps // 2
    before = np.vstack([problem.theta0.astype(float), thetas[:-1]])[half:]
    phi, y = problem.phi[half:].astype(float), problem.y[half:].astype(float)
    return _rms(y - np.einsum("kpn,kn->kp", phi, before))


@dataclass(frozen=True)
class Trials:
    """The unchanged filter, against which each remedy is judged."""

    problem: Problem
    data: Excitation
    behaviour: Behaviour
    sizes: Sizes
    reference: Array
    engine: str
    progress: Progress

    def remedies(self, relations: list[Relation], names: list[str]) -> list[Remedy]:
        """In the order in which they are worth trying."""
        remedies = [*self._directional(), self._longer_memory()] if self._wound_up else []
        start = self.behaviour.stretch.start
        lasting = self.behaviour.stretch.stop == self.data.steps and 10 * start < self.data.steps
        if lasting and 0 < len(relations) < self.problem.n:
            # Columns that never added anything are a fault of the model, to be mended first.
            place = len(remedies) if start else 0
            remedies.insert(place, self._fewer_columns([r.column for r in relations], names))
        square_root = self._judged(
            "square-root", None, "the square-root form", estimators.SquareRoot, self.problem
        )
        return [*remedies, square_root]

    @property
    def _wound_up(self) -> bool:
        return self.behaviour.cause in (*DIVERGING, "burst") or self.behaviour.rise >= LARGE_RISE

    @property
    def _stretch(self) -> range:
        """The bad stretch, as far as the forms are run."""
        stretch = self.behaviour.stretch
        return range(stretch.start, min(stretch.stop, self.problem.steps)) or range(
            self.problem.steps
        )

    def _fewer_columns(self, dropped: list[int], names: list[str]) -> Remedy:
        kept, old = [j for j in range(self.problem.n) if j not in dropped], self.problem
        new = replace(
            old, phi=old.phi[..., kept], theta0=old.theta0[kept], P0=old.P0[kept][:, kept]
        )
        change = f"leaving out {listed([names[j] for j in dropped])}"
        return self._judged("fewer-columns", None, change, estimators.Textbook, new)

    def _longer_memory(self) -> Remedy:
        """At least ten times the memory, and enough that P gains under 100-fold in the stretch."""
        needed = max(9.99 / (1 - float(self.problem.lam)), len(self._stretch) / math.log(100))
        lam = 1 - 10.0 ** -math.ceil(math.log10(needed))
        changed = replace(self.problem, lam=lam)
        return self._judged("lambda", lam, f"λ = {lam:.15g}", estimators.Textbook, changed)

    def _directional(self) -> Iterator[Remedy]:
        """ε starts at a tenth of the weakest excitation worth keeping, and rises until it works."""
        late = closing(self._stretch, float(self.problem.lam))
        overall, remaining = (self._spectrum(s) for s in (range(self.problem.steps), late))
        noise = float((self.data.noise(late) * self.data.scale).max())
        useful = [s for s in (*overall, *remaining) if s > max(1e-3 * overall[0], 30 * noise)]
        weakest = min(useful, default=overall[0] or 1.0)
        for size in (weakest / 10, weakest, max(10 * weakest, overall[-1] / 10)):
            eps = float(f"{size:.0e}")
            change = f"VDF with ε = {figure(eps)}"
            form = partial(estimators.FactoredVDF, eps=eps)
            remedy = self._judged("vdf", eps, change, form, self.problem)
            yield remedy
            if not remedy.fault:
                return

    def _spectrum(self, stretch: range) -> Array:
        rows = self.data.rows(stretch) * self.data.scale
        return np.linalg.svd(rows / math.sqrt(len(stretch)), compute_uv=False)

    def _judged(
        self,
        kind: str,
        setting: float | None,
        change: str,
        form: Callable[..., estimators.Estimator],
        problem: Problem,
    ) -> Remedy:
        at = self.sizes.steps[self.sizes.steps < problem.steps]
        report = partial(self.progress, f"Remedy: {kind}")
        thetas, sizes = run(form, problem, at=at, progress=report)
        kept = None if kind == "vdf" else self._digits(problem, thetas, at)
        prediction = prediction_error(problem, thetas)
        worst = sizes.index(self._stretch[-1])
        tolerated = 2 * prediction_error(self.problem, self.reference)
        if (broken := first(~np.isfinite(thetas).all(axis=1))) is not None:
            fault = f"overflows at step {broken:,}"
        elif self._wound_up and self._winds_up(problem, sizes, worst):
            fault = "P still winds up" + (", more slowly" if kind == "lambda" else "")
        elif kept is not None and kept < 1:
            fault = "loses every digit"
        elif prediction > tolerated + 0.01 * _rms(problem.y.astype(float)):
            fault = "predicts worse"
        else:
            fault = ""
        log_P = float(sizes.norm[worst])
        return Remedy(kind, setting, change, fault, sizes, log_P, kept, prediction)

    def _digits(self, problem: Problem, thetas: Array, at: Array) -> float:
        reference = self.reference
        if problem is not self.problem:
            at = at[:: -max(1, len(at) // 50)][::-1]
            states = oracle.stream(problem, engine=self.engine, at=at.tolist(), covariance=False)
            reference, thetas = np.array([state.theta for state in states]), thetas[at]
        return float(digits(relative(thetas - reference, reference).max()))

    def _winds_up(self, problem: Problem, sizes: Sizes, worst: int) -> bool:
        """P must lose half its rise, in powers of ten, and stop growing if the original did not."""
        stretch, lam = self._stretch, float(problem.lam)
        rise = self.sizes.rise(stretch.start, stretch[-1])
        if problem.n == self.problem.n:
            gained = (self.sizes.diagonal[worst] - sizes.diagonal[worst]).max()
            if gained <= max(rise / 2, 1e-6):
                return True
        late = stretch[len(stretch) // 2 :]
        growing = sizes.slope(late.start, late[-1]) > decades_per_step(lam) / 2
        return self.behaviour.cause != "burst" and growing


def _rms(values: Array) -> float:
    return float(np.hypot.reduce(np.abs(values).ravel()) / math.sqrt(values.size))
