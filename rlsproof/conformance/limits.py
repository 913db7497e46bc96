"""Limits are not faults: what code declines as a whole, or gets wrong only where no one works."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import cache
from typing import Any, NamedTuple

import numpy as np

from rlsproof import algorithms
from rlsproof.conformance.cases import build
from rlsproof.conformance.cases.recipes import Recipe
from rlsproof.conformance.cases.uniform import MEMORIES, tiny_denominator
from rlsproof.conformance.cases.varying import Data, asked_for
from rlsproof.conformance.judging import judge
from rlsproof.conformance.model import NoOutput, Outcome, Run
from rlsproof.conformance.noise import is_only_rounding
from rlsproof.conformance.settings import Settings
from rlsproof.core.directions import is_scalar
from rlsproof.core.problem import Problem
from rlsproof.core.varying import WEIGHT_FORMS, has_zero_weight, weight_form
from rlsproof.report.wording import listed

# No one forgets faster than this, or has numbers beyond these sizes.
_LEAST_LAM, _LARGEST_SIZE = 0.01, 1e30


class _Kind(NamedTuple):
    """A problem apart from its data. Each field is ordered, so a limit is a bound on one."""

    n: int
    p: int
    lam: float
    prior: int  # 0 for delta I, 1 for another diagonal, 2 for a dense P0
    start: int  # 1 for a theta0 other than 0
    window: int  # 0 for an algorithm that has none
    weights: int  # the place of their form in WEIGHT_FORMS
    zero_weights: int

    @classmethod
    def of(cls, problem: Problem) -> "_Kind":
        prior = 0 if is_scalar(problem.P0) else 1 + (np.count_nonzero(problem.P0) > problem.n)
        # Code that refuses lam = 1 stops at any one step that has it.
        lam = 1 if problem.lams is not None and 1 in problem.lams else float(problem.lam)
        weights = WEIGHT_FORMS.index(weight_form(problem.weights)), has_zero_weight(problem.weights)
        start, window = int(problem.theta0.any()), algorithms.of(problem.method).memory
        return cls(problem.n, problem.p, lam, int(prior), start, window, *weights)


def excused(outcomes: Sequence[Outcome], run: Run, settings: Settings) -> list[Outcome]:
    """The outcomes, with each failure that is only a limit turned into one."""
    stopped = [o for o in outcomes if o.status == "failed" and o.stop and o.stop.kind == "raised"]
    limits = _declined(stopped, outcomes, run, settings) if stopped else {}
    limits |= _declined_data(stopped, outcomes, run, settings) if stopped else {}
    # A remote departure is a limit only if there is no other: wrong code is wrong there too.
    left = [o for o in outcomes if o.status == "failed" and o not in limits]
    passed = sum(o.status == "passed" for o in outcomes)
    if all(map(_is_remote, left)):
        limits |= {o: replace(o, status="measured", limit=_remote(o, run, settings)) for o in left}
    elif settings.algorithm.has_own_step and is_only_rounding(left, passed, run, settings):
        words = (
            f"It loses more digits than the usual forms in {listed([o.case.id for o in left], 4)}. "
            "That is rounding, since the error changes with the last digits of the data."
        )
        limits |= {o: replace(o, status="measured", limit=words) for o in left}
    return [limits.get(outcome, outcome) for outcome in outcomes]


def _declined(
    stopped: Sequence[Outcome], outcomes: Sequence[Outcome], run: Run, settings: Settings
) -> dict[Outcome, Outcome]:
    """A stop is a limit if harmless data of its kind stop the code too, and no such case ran."""

    @cache
    def raises(kind: _Kind) -> bool | None:
        result = run(_harmless(kind, settings))
        return result.kind == "raised" or None if isinstance(result, NoOutput) else False

    taken = [_Kind.of(o.case.problem) for o in outcomes if o.output and not o.stop]
    usual = _Kind.of(build(Recipe("usual", ""), settings).problem)
    base = next((kind for kind in (*taken[:1], usual) if raises(kind) is False), None)
    if base is None:
        return {}
    bounds: dict[tuple[str, bool], list[Outcome]] = {}
    for outcome in stopped:
        for name, value in _Kind.of(outcome.case.problem)._asdict().items():
            known = [getattr(kind, name) for kind in (base, *taken)]
            is_beyond = not min(known) <= value <= max(known)
            if is_beyond and raises(base._replace(**{name: value})):
                bounds.setdefault((name, value > max(known)), []).append(outcome)
                break
    limits: dict[Outcome, Outcome] = {}
    for (name, is_upper), group in bounds.items():
        nearest: Callable[..., Outcome] = min if is_upper else max
        edge = nearest(group, key=lambda o: getattr(_Kind.of(o.case.problem), name))
        words = _words(name, getattr(_Kind.of(edge.case.problem), name), is_upper)
        limit = f"It raises an error for {words}, so that is not checked: {edge.message}."
        message = f"it raises an error for {words}"
        limits |= {o: replace(o, status="skipped", message=message, limit=limit) for o in group}
    return limits


def _declined_data(
    stopped: Sequence[Outcome], outcomes: Sequence[Outcome], run: Run, settings: Settings
) -> dict[Outcome, Outcome]:
    """Code that raises on all the complex or varying data that were asked for has given no wrong
    number. That leaves no verdict: see `evidence.gaps`.
    """
    if not (asked := asked_for(settings)):
        return {}
    # Such code gets every case in that form, so it may have taken none at all.
    everything = Data(" or ".join(data.words for data in asked), lambda problem: True, {})
    taken = [o.case.problem for o in outcomes if o.output]
    limits: dict[Outcome, Outcome] = {}
    for words, has, changes in (*asked, everything):
        group = [o for o in stopped if has(o.case.problem)]
        if not group or any(map(has, taken)):
            continue
        result = run(build(Recipe("limit", "", regressors="turning", **changes), settings).problem)
        if isinstance(result, NoOutput) and result.kind == "raised":
            limit = f"On every case with {words}, {group[0].message}."
            message = f"it raises an error for {words}"
            limits |= {o: replace(o, status="skipped", message=message, limit=limit) for o in group}
    return limits


def _harmless(kind: _Kind, settings: Settings) -> Problem:
    recipe = Recipe("limit", "", kind.n, 2 * kind.n + 8, kind.lam, kind.p, "turning", halvings=20)
    recipe = replace(recipe, dense_prior=kind.prior > 0, start=bool(kind.start), memory=kind.window)
    form: Any = WEIGHT_FORMS[max(kind.weights, kind.zero_weights)]
    p = max(kind.p, 2) if form in ("diagonal", "dense") else kind.p
    recipe = replace(recipe, p=p, weights=form, zero_weights=bool(kind.zero_weights))
    problem = build(recipe, settings).problem
    return replace(problem, P0=np.diag(problem.P0.diagonal())) if kind.prior == 1 else problem


def _words(name: str, value: float, is_upper: bool) -> str:
    plain: dict[tuple[str, float], str] = {
        ("p", 2): "p > 1",
        ("n", 1): "n = 1",
        ("lam", 1): "λ = 1",
        ("prior", 1): "a P0 other than δI",
        ("prior", 2): "a dense P0",
        ("start", 1): "a θ0 other than 0",
        ("weights", 1): "weights other than 1",
        ("weights", 2): "weights that differ between the rows of a step",
        ("weights", 3): "a dense matrix of weights",
        ("zero_weights", 1): "a weight of 0",
    }
    bound = f"{name.replace('lam', 'λ')} = {value:.6g} and {'above' if is_upper else 'below'}"
    return plain.get((name, value), bound)


def _is_remote(failure: Outcome) -> bool:
    """The suite has a case just inside each bound, which a nearer departure fails."""
    phi, y, lam, _, P0 = failure.case.problem.arguments()
    if failure.mismatch and failure.case.probe == "range":
        sizes = np.abs(np.log10([np.abs(array).max() for array in (phi, y, P0)]))
        return bool(sizes.max() > math.log10(_LARGEST_SIZE))
    return bool(failure.mismatch and failure.case.probe == "denominator" and lam < _LEAST_LAM)


def _remote(failure: Outcome, run: Run, settings: Settings) -> str:
    if failure.case.probe == "range":
        return (
            "It departs from RLS only where P or θ is beyond 1e±30 in size. A clamp, a floor or a "
            "dead zone at such a size would do that."
        )
    least = _guard(float(failure.case.problem.lam), run, settings)
    return (
        f"It follows another formula for λ below about {least:.0e}, as when a division is guarded."
    )


def _guard(lam: float, run: Run, settings: Settings) -> float:
    """The least power of ten for lam at which a step has its full length, by bisection."""
    right, wrong = 1, round(-math.log2(lam))
    while wrong - right > 1:
        depth = (right + wrong) // 2
        fails = judge(build(tiny_denominator(depth), settings), run).status != "measured"
        right, wrong = (right, depth) if fails else (depth, wrong)
    return 10.0 ** math.ceil(math.log10(2.0**-right))


def blind_spots(settings: Settings) -> Iterator[str]:
    """What the options keep the check from seeing."""
    if settings.returns == "final":
        yield (
            "Only the final θ of each run was seen. A fault whose effect is forgotten before the "
            "run ends would be missed."
        )
    elif settings.returns != "theta":
        yield (
            f"Only the {settings.returns}s were seen. They say nothing of θ along directions that "
            "later regressors leave out, or after the last sample."
        )
    if settings.algorithm.memory and settings.free_parameters:
        yield f"No window longer than {max(MEMORIES)} was tried; give yours with --set."
    if settings.no_prior:
        yield "With no prior, the steps before the data determine θ are not judged."
    if settings.p0:
        yield "P0 is compiled in, so the cases may not reach a cap or floor on P far from P0."
    if settings.arx or settings.regressors:
        yield (
            "The code builds its own regressors, so zero rows, silence and surges were not "
            "tried. If it is fragile too, that may hide a fault that starts late."
        )
    if settings.outputs:
        yield "Unrelated outputs were not tried: the columns of y were multiples of each other."
