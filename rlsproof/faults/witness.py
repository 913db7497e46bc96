"""One output of an implementation, against which a fault is tried."""

from collections.abc import Callable
from functools import cached_property
from typing import Any

import numpy as np

from rlsproof import algorithms
from rlsproof.core.complexes import as_pairs
from rlsproof.core.exact import Array
from rlsproof.core.problem import Output, Problem
from rlsproof.faults.acting import act_out
from rlsproof.faults.fault import Match

FEWEST_STEPS = 3  # from the first bad one: fewer numbers would fit anything
_AGREEMENT = 1e-3  # the share of the error so far that a fault may leave unexplained
_EXACTLY = (
    1e-8  # that share if several numbers were fitted, since they come near to almost anything
)
_EARLY = 200  # steps from the first data; only a fault that counts steps can first show later
_AHEAD = 20  # steps past the last one compared, on which a fault in what is reported may draw
_LATE = 1600  # a failure after this step is acted out from just before it, to save time
_LEAD_IN = 20  # steps before such a failure, besides two turns through the parameters
_GLANCES = (2, 16)  # steps run before the whole, since most faults are ruled out at once
_TIE_SHAKES = 4  # one random eigenbasis may give the same step as another by chance
_FAR = 1e100  # a distance that stands for NaN, and whose square is still finite
_RUN_COST = 3  # what starting a run and comparing it cost, in steps


class Witness:
    """An output up to `window` steps past its first bad one, or from the start if it has none.

    `tolerances` bound the error of a right theta and P at each step, in `precision`. Where the code
    shows less than theta at every step, `seen` says what it would show of a model's run.
    `spent` counts the steps that were acted out for it, so that a search can keep to a budget, and
    `furthest` is the most steps that any fault has reproduced.
    """

    @np.errstate(all="ignore")
    def __init__(
        self,
        problem: Problem,
        got: Output,
        right: Output,
        tolerances: tuple[Array, Array],
        first_bad: int | None,
        window: int,
        precision: str,
        seen: Callable[[Output], Output] = lambda output: output,
    ) -> None:
        self.problem, self.got, self.right, self.first_bad = problem, got, right, first_bad
        self._tolerances, self._precision, self._seen = tolerances, precision, seen
        self._has_ties = algorithms.of(problem.method).eigenbasis
        self._answers: dict[Match, bool | None] = {}
        self.spent = self.furthest = 0
        # Past the last tolerance nothing is known, and past an overflow nothing can be followed.
        usable = np.isfinite(tolerances[0]) & np.isfinite(got.theta).all(axis=1)
        usable = np.logical_and.accumulate(usable)
        self.steps = min((first_bad or 0) + window, int(usable.sum()))
        self.errors = self._errors(got, right)
        self.deviation = self.errors.max(initial=0)
        self._limits = self._limit(_AGREEMENT), self._limit(_EXACTLY)

    @property
    def bad_steps(self) -> int:
        """How many steps it has to show, from the first bad one."""
        return 0 if self.first_bad is None or self.deviation <= 1 else self.steps - self.first_bad

    @property
    def onset(self) -> int:
        """How many steps were seen to be right, from the first with a regressor."""
        start = int(self.problem.phi.any(axis=(1, 2)).argmax())
        return int((self._tolerances[0][start : self.first_bad or 0] < _FAR).sum())

    @property
    def is_early(self) -> bool:
        return self.onset < _EARLY

    def residual(self, match: Match, steps: int | None = None) -> Array:
        """What the fault leaves unexplained, in tolerances and a step to a row."""
        steps = min(steps or self.steps, self.steps)
        return self._distance(self.got, self._acted(match, steps))[:steps]

    def follows(self, match: Match) -> int:
        """For how many steps the fault reproduces the output."""
        return self._followed(match)[0]

    def agrees(self, match: Match) -> bool | None:
        """None if rounding changes the fault's own run too much to tell, as a tie or chaos does."""
        if match not in self._answers:
            self._answers[match] = self._agrees(match)
        return self._answers[match]

    def contradicts(self, match: Match) -> bool:
        """Also if the code's first bad step is not finite, and the fault's is."""
        if self.agrees(match) is False:
            return True
        k = self.first_bad
        if k is None or np.isfinite(self.got.theta[k]).all():
            return False
        return bool(np.isfinite(self._acted(match, k + 1).theta[k]).all())

    def _limit(self, share: float) -> Array:
        if self.first_bad is None:
            return np.full(self.steps, 2 * max(self.deviation, 1))
        allowed = np.maximum(1, share * np.maximum.accumulate(self.errors))
        return np.minimum(allowed, self.deviation / 4)

    def _allowed(self, match: Match) -> Array:
        """The error that it may leave at each step, in tolerances."""
        return self._limits[match.fault.changes > 1]

    def _agrees(self, match: Match) -> bool | None:
        followed, model = self._followed(match)
        if followed == self.steps:
            return True
        steps = followed + 1
        for seed in range(_TIE_SHAKES if self._has_ties else 1):
            shaken = self._errors(model, self._acted(match, steps, self._precision, seed))
            if (shaken[:steps] > self._allowed(match)[:steps] / 4).any():
                return True if steps > (self.first_bad or 0) + FEWEST_STEPS else None
        return False

    def _followed(self, match: Match) -> tuple[int, Output]:
        is_cut = not self._start(match) and "output" not in match.all_parts
        for steps in (*(k for k in _GLANCES if is_cut and 2 * k < self.steps), self.steps):
            model = self._acted(match, steps)
            misses = self._errors(self.got, model)[:steps] > self._allowed(match)[:steps]
            if misses.any():
                steps = int(misses.argmax())
                break
        self.furthest = max(self.furthest, steps)
        return steps, model

    def _start(self, match: Match) -> int:
        """The step from which it is acted out. Until then it is taken to have changed nothing."""
        start = max((self.first_bad or 0) - 2 * self.problem.n - _LEAD_IN, 0)
        is_idle = match.fault.counts_steps and match.x > start + 1 and not match.beside
        return start if is_idle or self.steps > _LATE else 0

    @cached_property
    def _before(self) -> Output:
        """A right run. `right` is one only if it holds the whole state, as it is."""
        right = self.right
        is_whole = right.P is not None and right.theta.shape[1] == self.problem.n
        if is_whole and np.array_equal(self._seen(right).theta, right.theta, equal_nan=True):
            return right
        return act_out(self.problem, {}, steps=range(self.first_bad or 0))

    def _acted(self, match: Match, steps: int, shaken: str = "", seed: int = 0) -> Output:
        stop = min(steps + _AHEAD, self.problem.steps) if "output" in match.all_parts else steps
        start = self._start(match)
        options: dict[str, Any] = {
            "steps": range(min(start, stop), stop),
            "before": start and self._before,
        }
        self.spent += max(stop - start, 0) + _RUN_COST
        try:
            model = match.act_out(self.problem, self.got, shaken, seed, **options)
        except (ArithmeticError, ValueError):  # it cannot be acted out on these data
            n, nan = self.problem.n, np.array(np.nan, self.right.theta.dtype)
            model = Output(np.full((stop, n), nan), np.full((stop, n, n), nan))
        return self._seen(model)

    def _errors(self, one: Output, other: Output) -> Array:
        return np.abs(self._distance(one, other)).max(axis=1, initial=0)

    @np.errstate(all="ignore")
    def _distance(self, one: Output, other: Output) -> Array:
        """The difference of each entry in tolerances, a step to a row."""
        parts, steps = [], min(self.steps, len(one.theta), len(other.theta))
        for name, tolerance in zip(("theta", "P"), self._tolerances, strict=True):
            if getattr(self.got, name) is not None:
                a, b = (as_pairs(getattr(output, name)[:steps]) for output in (one, other))
                a, b = (x.reshape(steps, x.size // max(steps, 1)) for x in (a, b))
                same = (a == b) | ~(np.isfinite(a) | np.isfinite(b))
                parts.append(np.where(same, 0, (a - b) / tolerance[:steps, None]))
        return np.fmax(np.fmin(np.concatenate(parts, axis=1), _FAR), -_FAR)
