"""Changes that might cure a lack of excitation, each run on the data and judged by its theta."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np

from rlsproof import estimators, oracle
from rlsproof.core.exact import Array
from rlsproof.core.problem import Problem
from rlsproof.core.progress import Progress
from rlsproof.diagnosis.arithmetic import digits, first, relative, run
from rlsproof.diagnosis.covariance import DIVERGING, LARGE_RISE, Behaviour, decades_per_step, memory
from rlsproof.diagnosis.finding import HARMFUL, percent
from rlsproof.diagnosis.remedies.safeguards import Safeguard, safeguards
from rlsproof.diagnosis.remedies.starvation import Starvation
from rlsproof.diagnosis.sizes import Sizes
from rlsproof.report.wording import listed, power_of_ten

_CLOSE = 0.01  # a theta that drifts less than this share needs no stronger setting
# A setting is sought on an excerpt: so many memories before the stretch and in it, or these steps.
_MEMORIES_BEFORE, _MEMORIES_IN, _FEWEST_STEPS = 5, 20, 200
_TOLERATED_GROWTH = 100  # of P, with a longer memory
_CHECKED_STEPS = 50  # at which a changed filter is held to its own reference
_NEGLIGIBLE = 0.01  # a prediction error of this share of y


@dataclass(frozen=True)
class Remedy:
    """`fault` says why it is no cure, and is empty if it is one.

    `log_P` is log10 |P| where the unchanged filter is worst. `digits` is the fewest kept against
    the changed filter's own reference. `prediction` is the rms of y - phi theta in the second half.
    `drift` is how far theta strays where excitation is lacking, as a share of its size.
    """

    kind: str
    setting: float | None
    change: str
    fault: str
    sizes: Sizes
    log_P: float
    digits: float | None
    prediction: float
    drift: float | None


def prediction_errors(problem: Problem, thetas: Array) -> Array:
    """y - phi theta before each step, (K, p), from theta after each step."""
    before = np.vstack([problem.theta0.astype(float), thetas[:-1]])
    return problem.y.astype(float) - np.einsum("kpn,kn->kp", problem.phi.astype(float), before)


def _late_error(problem: Problem, thetas: Array) -> float:
    return _rms(prediction_errors(problem, thetas)[problem.steps // 2 :])


@dataclass(frozen=True)
class Trials:
    """The unchanged filter, against which each remedy is judged."""

    problem: Problem
    behaviour: Behaviour
    starvation: Starvation
    sizes: Sizes
    reference: Array
    engine: str
    progress: Progress

    @cached_property
    def unchanged(self) -> Remedy:
        log_P = float(self.sizes.norm[self.sizes.index(self.starvation.stretch[-1])])
        prediction = _late_error(self.problem, self.reference)
        drift = self.starvation.error(self.reference)
        return Remedy("none", None, "none", "", self.sizes, log_P, None, prediction, drift)

    @cached_property
    def remedies(self) -> list[Remedy]:
        """In the order in which they are worth trying."""
        remedies, stretch, relations = [], self.starvation.stretch, self.behaviour.relations
        if self.problem.lam < 1 and (self._wound_up or self.behaviour.cause == "idle"):
            remedies = [*map(self._tuned, safeguards(self.starvation)), self._longer_memory()]
        lasting = stretch.stop == self.problem.steps and 10 * stretch.start < self.problem.steps
        if lasting and 0 < len(relations) < self.problem.n:
            # Columns that never added anything are a fault of the model, to be mended first.
            place = len(remedies) if stretch.start else 0
            remedies.insert(place, self._fewer_columns([r.column for r in relations]))
        square_root = self._judged(
            "square-root", None, "the square-root form", estimators.SquareRoot, self.problem
        )
        return [*remedies, square_root]

    def advice(self, otherwise: str) -> str:
        """The first remedy that works, with what it does. The square-root form cures no data."""
        cure = next((r for r in self.remedies if not r.fault and r.kind != "square-root"), None)
        if cure is None:
            tried = " No change to the filter that was tried makes up for the data."
            return otherwise + tried * (len(self.remedies) > 1)
        change = cure.change.replace(
            "VDF", "variable-direction forgetting (VDF)", cure.kind == "vdf"
        )
        stretch = self.starvation.stretch
        peak = power_of_ten(cure.sizes.peak(stretch.start or len(stretch) // 2, stretch[-1]))
        text = f"try {change}. On this data P then stays below about {peak}"
        if cure.drift is not None and (before := self.unchanged.drift or 0) > max(
            cure.drift, _CLOSE
        ):
            text += f", and θ drifts by {percent(cure.drift)} in place of {percent(before)}"
        if cure.kind == "fewer-columns":
            return f"{text}."
        return f"{text}. To identify every parameter at all times takes a richer input."

    @property
    def _wound_up(self) -> bool:
        return self.behaviour.cause in (*DIVERGING, "burst") or self.behaviour.rise >= LARGE_RISE

    @cached_property
    def _drift_before(self) -> float:
        """How far the filter is from the anchor through noise, which no safeguard removes."""
        start, starvation = self.starvation.stretch.start, self.starvation
        before = self.reference[max(start - _FEWEST_STEPS // 10, start // 2) : start]
        shares = starvation.record.share(starvation.drift(before), starvation.anchor)
        return float(np.median(shares)) if start else 0.0

    def _fewer_columns(self, dropped: list[int]) -> Remedy:
        kept, old = [j for j in range(self.problem.n) if j not in dropped], self.problem
        new = replace(
            old, phi=old.phi[..., kept], theta0=old.theta0[kept], P0=old.P0[kept][:, kept]
        )
        change = f"leaving out {listed([self.starvation.record.names[j] for j in dropped])}"
        return self._judged("fewer-columns", None, change, estimators.Textbook, new)

    def _longer_memory(self) -> Remedy:
        """At least ten times the memory, and enough that P grows only a little in the stretch."""
        length = len(self.starvation.stretch)
        needed = max(9.99 / (1 - float(self.problem.lam)), length / math.log(_TOLERATED_GROWTH))
        lam = 1 - 10.0 ** -math.ceil(math.log10(needed))
        changed = replace(self.problem, lam=lam)
        return self._judged("lambda", lam, f"λ = {lam:.15g}", estimators.Textbook, changed)

    def _tuned(self, safeguard: Safeguard) -> Remedy:
        """The mildest setting that holds theta in an excerpt, or else the one that does best."""
        old, stretch, lam = self.problem, self.starvation.stretch, float(self.problem.lam)
        steps = memory(lam, old.steps)
        start = max(stretch.start - max(_MEMORIES_BEFORE * steps, _FEWEST_STEPS), 0)
        stop = min(stretch.start + max(_MEMORIES_IN * steps, _FEWEST_STEPS), stretch.stop)
        theta0 = self.reference[start - 1] if start else old.theta0
        theta0 = theta0 if start and np.isfinite(theta0).all() else old.theta0
        excerpt = replace(old, phi=old.phi[start:stop], y=old.y[start:stop], theta0=theta0)
        late = np.array([(stretch.start + stop - 1) // 2, stop - 1]) - start
        drifts = {}
        for setting in safeguard.settings:
            thetas, sizes = run(safeguard.with_setting(setting), excerpt, at=np.unique(late))
            bounded = sizes.slope(*late) <= decades_per_step(lam) / 2
            drifts[setting] = self.starvation.error(thetas, start) if bounded else np.inf
            if drifts[setting] <= _CLOSE + self._drift_before:
                break
        # A stronger setting forgets less, and so follows a change worse: it must earn its place.
        least = min(drifts.values())
        setting = next((s for s in drifts if drifts[s] < least + 2 * _CLOSE), setting)
        form = safeguard.with_setting(setting)
        return self._judged(safeguard.kind, setting, safeguard.change(setting), form, old, False)

    def _judged(
        self,
        kind: str,
        setting: float | None,
        change: str,
        form: Callable[..., estimators.Estimator],
        problem: Problem,
        is_rls: bool = True,
    ) -> Remedy:
        at = self.sizes.steps[self.sizes.steps < problem.steps]
        report = partial(self.progress, f"Remedy: {kind}")
        thetas, sizes = run(form, problem, at=at, progress=report)
        kept = self._digits(problem, thetas, at) if is_rls else None
        prediction = _late_error(problem, thetas)
        drift = self.starvation.error(thetas) if problem.n == self.problem.n else None
        worst = sizes.index(self.starvation.stretch[-1])
        if (broken := first(~np.isfinite(thetas).all(axis=1))) is not None:
            fault = f"overflows at step {broken:,}"
        elif self._wound_up and self._winds_up(problem, sizes, worst):
            fault = "P still winds up" + (", more slowly" if kind == "lambda" else "")
        elif kept is not None and kept < 1:
            fault = "loses every digit"
        elif drift is not None and drift > HARMFUL / 2 + 2 * self._drift_before:
            fault = "θ still drifts"
        elif prediction > self._tolerated_error:
            fault = "predicts worse"
        else:
            fault = ""
        log_P = float(sizes.norm[worst])
        return Remedy(kind, setting, change, fault, sizes, log_P, kept, prediction, drift)

    @cached_property
    def _tolerated_error(self) -> float:
        """A theta that fits the noise of idle inputs predicts better than the true one does."""
        held, stretch = self.reference.copy(), self.starvation.stretch
        held[stretch.start : stretch.stop] -= self.starvation.drift(
            held[stretch.start : stretch.stop]
        )
        error = max(self.unchanged.prediction, _late_error(self.problem, held))
        return 2 * error + _NEGLIGIBLE * _rms(self.problem.y.astype(float))

    def _digits(self, problem: Problem, thetas: Array, at: Array) -> float:
        reference = self.reference
        if problem is not self.problem:
            at = at[:: -max(1, len(at) // _CHECKED_STEPS)][::-1]
            states = oracle.stream(problem, engine=self.engine, at=at.tolist(), covariance=False)
            reference, thetas = np.array([state.theta for state in states]), thetas[at]
        return float(digits(relative(thetas - reference, reference).max()))

    def _winds_up(self, problem: Problem, sizes: Sizes, worst: int) -> bool:
        """P must lose half its rise, in powers of ten, and stop growing if the original did not."""
        stretch, lam = self.starvation.stretch, float(problem.lam)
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
