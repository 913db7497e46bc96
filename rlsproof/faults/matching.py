"""Finding the known fault that reproduces an output, where it is wrong and where it is right."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from types import SimpleNamespace
from typing import Any

import numpy as np

from rlsproof import algorithms
from rlsproof.core.draws import Draws
from rlsproof.core.exact import Array
from rlsproof.core.precisions import unit_roundoff
from rlsproof.core.problem import Output, Problem
from rlsproof.faults.acting import Parts, act_out, step_from_new_P
from rlsproof.faults.catalogue import faults
from rlsproof.faults.fault import Cause, Fault

_AGREEMENT = 1e-3  # the share of the error so far that a fault may leave unexplained
_FEWEST_STEPS = 3  # from the first bad one: fewer numbers would fit anything
_EARLY = 200  # steps from the first data; only a fault that counts steps can first show later
_LATE = 1600  # a failure after this step is acted out from just before it, to save time
_LEAD_IN = 20  # steps before such a failure, besides two turns through the parameters
_JITTER = 16  # roundoffs by which P0 is shaken, to see whether a faulty run is chaotic
_TIE_SHAKES = 4  # one random eigenbasis may give the same step as another by chance
_STARTS_REFINED = 2  # the best of a fault's starts from which it is fitted
_MOST_RUNS = 40  # in one fit; a fault that is there is found in a dozen
_FAR = 1e100  # a distance that stands for NaN, and whose square is still finite


@dataclass(frozen=True)
class Match:
    """A fault, made in one way and with its numbers."""

    fault: Fault
    parts: Parts
    x: Any = 0

    def act_out(
        self, problem: Problem, got: Output, shaken: str = "", seed: int = 0, **options: Any
    ) -> Output:
        """`shaken` names a precision in which to run it from a slightly different P0."""
        if shaken:
            noise = Draws(seed, "jitter").uniform(problem.n, problem.n)
            P0 = problem.P0.astype(float)
            scales = np.sqrt(P0.diagonal()) * (_JITTER * unit_roundoff(shaken)) ** 0.5
            P0 += (noise + noise.T) * np.outer(scales, scales)
            problem, options = replace(problem, P0=P0), options | {"precision": shaken}
        return act_out(problem, self.parts, self.x, got=got, **options)

    def cause(self, given: float) -> Cause:
        """`given` is the λ of the case that is shown with it."""
        lam = given
        if "{lam}" in self.fault.description:
            lam = self.parts["lam"](SimpleNamespace(lam=given, x=self.x))
        digits = 7 if float(np.float32(given)) == given else 12
        numbers = [f"{number:.15g}" for number in np.ravel(self.x)]
        description = self.fault.description.format(
            *numbers, x=", ".join(numbers), given=f"{given:.{digits}g}", lam=f"{lam:.{digits}g}"
        ).replace("first 1 samples", "first sample")
        return Cause(self.fault.id, f"it {description}", self.fault.remedy)


class Witness:
    """An output up to `window` steps past its first bad one, or from the start if it has none.

    `tolerances` bound the error of a right theta and P at each step, in `precision`. Where the code
    shows less than theta at every step, `seen` says what it would show of a model's run.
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
        # Past the last tolerance nothing is known, and past an overflow nothing can be followed.
        usable = np.isfinite(tolerances[0]) & np.isfinite(got.theta).all(axis=1)
        usable = np.logical_and.accumulate(usable)
        self.steps = min((first_bad or 0) + window, int(usable.sum()))
        errors = self._errors(got, right)
        self.deviation = errors.max(initial=0)
        if first_bad is None:
            self._allowed = np.full(self.steps, 2 * max(self.deviation, 1))
        else:
            allowed = np.maximum(1, _AGREEMENT * np.maximum.accumulate(errors))
            self._allowed = np.minimum(allowed, self.deviation / 4)

    @property
    def bad_steps(self) -> int:
        """How many steps it has to show, from the first bad one."""
        return 0 if self.first_bad is None or self.deviation <= 1 else self.steps - self.first_bad

    def residual(self, match: Match) -> Array:
        return self._distance(self.got, self._acted(match, self.steps)).ravel()

    def agrees(self, match: Match) -> bool | None:
        """None if rounding changes the fault's own run too much to tell, as a tie or chaos does."""
        model = self._acted(match, self.steps)
        misses = np.flatnonzero(self._errors(self.got, model) > self._allowed)
        if not len(misses):
            return True
        steps = int(misses[0]) + 1
        for seed in range(_TIE_SHAKES if self._has_ties else 1):
            shaken = self._errors(model, self._acted(match, steps, self._precision, seed))
            if (shaken[:steps] > self._allowed[:steps] / 4).any():
                return True if steps > (self.first_bad or 0) + _FEWEST_STEPS else None
        return False

    def _acted(self, match: Match, steps: int, shaken: str = "", seed: int = 0) -> Output:
        # A fault in what is reported may draw on later steps.
        stop = min(self.steps + _EARLY, self.problem.steps) if "output" in match.parts else steps
        start = (self.first_bad or 0) - 2 * self.problem.n - _LEAD_IN if self.steps > _LATE else 0
        options: dict[str, Any] = {"steps": range(start, stop), "before": self.right}
        return self._seen(match.act_out(self.problem, self.got, shaken, seed, **options))

    def _errors(self, one: Output, other: Output) -> Array:
        return np.abs(self._distance(one, other)).max(axis=1, initial=0)

    @np.errstate(all="ignore")
    def _distance(self, one: Output, other: Output) -> Array:
        """The difference of each entry in tolerances, a step to a row."""
        parts, steps = [], min(self.steps, len(other.theta))
        for name, tolerance in zip(("theta", "P"), self._tolerances, strict=True):
            if getattr(self.got, name) is not None:
                a, b = (getattr(output, name)[:steps] for output in (one, other))
                a, b = (np.reshape(x, (len(x), x.size // max(len(x), 1))) for x in (a, b))
                same = (a == b) | ~(np.isfinite(a) | np.isfinite(b))
                parts.append(np.where(same, 0, (a - b) / tolerance[:steps, None]))
        return np.nan_to_num(np.hstack(parts), nan=_FAR).clip(-_FAR, _FAR)


def matches(*trials: tuple[Sequence[Witness], Sequence[Witness]]) -> Iterator[Match]:
    """The faults that hold in the first trial, then those that hold in the second, and so on.

    A trial is some failures and some passes. A fault holds if none of them contradicts it and it
    reproduces at least half of the failures.
    """
    plausible: dict[Witness, list[list[Match]]] = {}
    for failures, passes in trials:
        failed = [witness for witness in failures if witness.bad_steps > 0]
        lead = next((witness for witness in failed if witness.bad_steps >= _FEWEST_STEPS), None)
        if lead is None:
            continue
        holds = partial(_holds, failed, passes)
        is_new, known = lead not in plausible, plausible.setdefault(lead, [])
        for candidates in _plausible(lead) if is_new else known:
            known += [candidates] if is_new else []
            if found := next(filter(holds, candidates), None):
                yield next(filter(holds, _roundings(found)), found) if found.fault.fit else found


def _holds(failed: Sequence[Witness], passed: Sequence[Witness], match: Match) -> bool:
    agreeing = 0
    with suppress(ArithmeticError, ValueError), np.errstate(all="ignore"):
        for witness in (*failed, *passed):
            if (answer := witness.agrees(match)) is False:
                return False
            agreeing += bool(answer and witness.bad_steps)
        return 2 * agreeing >= len(failed)
    return False  # it cannot be acted out on these data


def _plausible(lead: Witness) -> Iterator[list[Match]]:
    """For each way of making each fault, the numbers that the first failure does not rule out."""
    start = int(lead.problem.phi.any(axis=(1, 2)).argmax())
    is_early = (lead.first_bad or 0) - start < _EARLY
    for fault in faults(algorithms.of(lead.problem.method)):
        for parts in _ways(fault) if is_early or fault.counts_steps else ():
            found = []
            with suppress(ArithmeticError, ValueError), np.errstate(all="ignore"):
                tried = _candidates(Match(fault, parts), lead)
                found = [match for match in tried if lead.agrees(match) is not False]
            yield found


def _ways(fault: Fault) -> Iterator[Parts]:
    """Code takes theta from the gain or from the new P, and a fault in either tells them apart."""
    for parts in fault.ways():
        yield parts
        if parts.keys() & {"D", "K", "P"} and not parts.keys() & {"step", "theta"}:
            yield {**parts, "step": step_from_new_P}


def _candidates(match: Match, lead: Witness) -> Iterator[Match]:
    fault = match.fault
    if fault.choices:
        yield from (replace(match, x=x) for x in fault.choices(lead.first_bad or 0, lead.problem.n))
    elif not fault.fit:
        yield match
    else:
        from scipy.optimize import least_squares

        def at(x: Any) -> Match:
            return replace(match, x=np.squeeze(x)[()])

        starts = [np.array(x(lead) if callable(x) else x, float, ndmin=1) for x in fault.fit]
        starts.sort(key=lambda x: float(np.linalg.norm(lead.residual(at(x)))))
        for start in starts[:_STARTS_REFINED]:
            fit = least_squares(
                lambda x: lead.residual(at(x)), start, method="lm", xtol=1e-15, max_nfev=_MOST_RUNS
            )
            yield at(fit.x)


def _roundings(match: Match) -> Iterator[Match]:
    """The same with ever more digits of x."""
    for digits in range(1, 18):
        short = [float(f"{number:.{digits}g}") for number in np.ravel(match.x)]
        yield replace(match, x=np.reshape(short, np.shape(match.x))[()])
