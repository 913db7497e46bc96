"""Fresh runs of the code, on which a model of it can be tried in float64.

The suite's failures are poor data for a fit: a cap that is exceeded a million times over leaves no
trace of its value. So P is also led slowly down and slowly up, and each run is cut where the code
first leaves RLS by a wide margin.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from rlsproof.conformance.cases import build
from rlsproof.conformance.cases.recipes import Recipe, halvings_per_step, steps_within
from rlsproof.conformance.model import Case, NoOutput, Run
from rlsproof.conformance.settings import Settings
from rlsproof.conformance.views import shown, step_by_step
from rlsproof.core.exact import Array
from rlsproof.core.precisions import unit_roundoff
from rlsproof.core.problem import Method, Problem
from rlsproof.faults.acting import Parts, act_out

_ORDINARY = Recipe("variant", "", steps=12, regressors="turning", noise=1, halvings=8)
_LAM = 0.8  # of the probes, if the code takes it
_REACH = 56  # halvings by which P is led down and up, which float32 still has room for
_STEPS_PER_HALVING = 2  # at least, so that P follows the signals
_LONGEST = 3000  # steps
_MOST_RERUNS = 60  # of code that gives only its final theta
WIDE = 0.05  # a share of theta
_AFTER = 6  # steps that are kept after a wide departure, besides a turn through the parameters
_NOISE = 2**10  # roundoffs that right code may lose on these data
_CLEAR = 10  # a departure of this many times the noise can be fitted
_UNEXPLAINED = 1e-3  # the share of a departure that a model may leave
_FAR = 1e3  # a misfit that stands for a run which broke down


class Model(NamedTuple):
    """An algorithm with its first parameter at `value`, and perhaps its own lam and P0 = p0 I."""

    method: Method
    value: float | None = None
    lam: float | None = None
    p0: float | None = None

    def changed(self, numbers: dict[str, Any]) -> "Model":
        return self._replace(**numbers)


@dataclass(frozen=True, eq=False)
class Probe:
    """`rows` is what the code showed at each step, and NaN where that was not asked."""

    case: Case
    rows: Array
    returns: str

    @classmethod
    def of(cls, case: Case, run: Run) -> "Probe | None":
        steps, n = case.problem.steps, case.problem.n
        lengths = {*range(1, min(n + _AFTER, steps)), *range(1, steps, -(-steps // _MOST_RERUNS))}
        got = step_by_step(run, sorted(lengths))(case.problem)
        if isinstance(got, NoOutput):
            return None
        whole = cls(case, got.theta, got.returns)
        wide = np.flatnonzero(whole.departures > WIDE)
        return whole.head(int(wide[0]) + n + _AFTER) if len(wide) else whole

    def head(self, steps: int) -> "Probe":
        case = replace(self.case, problem=self.case.problem.head(steps))
        return Probe(case, self.rows[:steps], self.returns)

    @cached_property
    def noise(self) -> float:
        return _NOISE * unit_roundoff(self.case.precision)

    @cached_property
    def departures(self) -> Array:
        """How far each row is from plain RLS."""
        return np.abs(self.misfit(Model(Method()))).max(axis=1)

    @property
    def departs(self) -> bool:
        return bool(self.departures.max() > _CLEAR * self.noise)

    def traces(self, departure: float) -> Array:
        """The trace of P in plain RLS, at each step before the code first departs by this much."""
        onset = int(np.argmax(self.departures > min(departure, self.departures.max() / 2)))
        P = act_out(self.case.problem, {}, steps=range(max(onset, 1))).P
        assert P is not None
        return np.trace(P, axis1=1, axis2=2).real

    def is_explained_by(self, model: Model) -> bool:
        allowed = max(_UNEXPLAINED * self.departures.max(), self.noise)
        return bool(np.abs(self.misfit(model)).max() <= allowed)

    @np.errstate(all="ignore")
    def misfit(self, model: Model) -> Array:
        """The model's rows less the code's, as shares of their size."""
        problem = self._under(model.method)
        thetas = act_out(problem, _parts(model, problem.n)).theta
        known = np.isfinite(self.rows)
        off = (shown(problem, thetas, self.returns) - self.rows) / self._sizes
        off = np.hstack([off.real, off.imag]) if np.iscomplexobj(off) else off
        is_shown = np.all(known, axis=1, keepdims=True)
        return np.where(is_shown, np.nan_to_num(off, nan=_FAR).clip(-_FAR, _FAR), 0)

    @cached_property
    def _sizes(self) -> Array:
        """One for theta at every step. A prediction or an error rises and fades with phi."""
        levels = np.abs(self.case.problem.arguments()[0]).max(axis=(1, 2))[:, None]
        levels = np.where((levels > 0) & (self.returns != "theta"), levels, levels.max() or 1)
        shares = np.abs(self.rows / levels)
        return levels * (shares[np.isfinite(shares)].max(initial=0) or 1)

    def _under(self, method: Method) -> Problem:
        """Kept, because to make a problem costs more than to run it."""
        if method not in self._problems:
            self._problems[method] = replace(self.case.problem, method=method)
        return self._problems[method]

    @cached_property
    def _problems(self) -> dict[Method, Problem]:
        return {}


def _parts(model: Model, n: int) -> Parts:
    parts: Parts = {
        "values": lambda s: s.values | {next(iter(s.values)): model.value},
        "lam": lambda s: model.lam,
        "P0": lambda s: np.diag(np.full(n, model.p0)),
    }
    return {name: parts[name] for name, x in zip(parts, model[1:], strict=True) if x is not None}


def probes(run: Run, settings: Settings, known_lam: float) -> Iterator[Probe]:
    """An ordinary run, one whose signals rise, and one whose signals fade. The code has been seen
    to take `known_lam`.
    """
    for lam in (settings.lam,) if settings.lam else (_LAM, known_lam):
        if ordinary := Probe.of(build(replace(_ORDINARY, lam=lam), settings), run):
            break
    else:
        return
    yield ordinary
    n = ordinary.case.problem.n
    steps = _REACH * max(_STEPS_PER_HALVING, n // 2)
    axes = Recipe("variant-rising", "", n, steps, lam, regressors="axes", noise=1, rise=_REACH // 2)
    recipes = [axes]
    if lam < 1:
        steps = min(max(steps_within(_REACH, lam), steps), _LONGEST)
        fall = min(int(steps * halvings_per_step(lam)), _REACH) // 2
        recipes.append(replace(axes, id="variant-fading", steps=steps, rise=-fall))
    yield from filter(None, (Probe.of(build(recipe, settings), run) for recipe in recipes))
