"""Whether the cases that were passed are enough to say "correct" and "stable"."""

import math
from collections.abc import Callable, Iterator, Sequence

import numpy as np

from rlsproof.conformance.calling.guesses import differ
from rlsproof.conformance.cases.recipes import halvings_per_step
from rlsproof.conformance.cases.varying import asked_for
from rlsproof.conformance.judging import judge
from rlsproof.conformance.model import Outcome
from rlsproof.conformance.settings import Settings
from rlsproof.conformance.tolerances.expected import is_decoupled
from rlsproof.conformance.views import shown
from rlsproof.core.directions import is_scalar
from rlsproof.core.problem import Output, Problem
from rlsproof.core.varying import has_zero_weight, weight_form
from rlsproof.faults.acting import act_out
from rlsproof.faults.catalogue import faults
from rlsproof.faults.fault import Fault

# Code that takes only p = 1, theta0 = 0, P0 = delta I and lam = 1 still takes this many.
_LEAST_CASES, _LEAST_SHARE = 10, 1 / 4
_LEAST_STEPS = 100  # past the start, in which a filter only fills up

_FEATURES: dict[str, Callable[[Problem], bool | np.bool]] = {
    "forgetting (λ < 1)": lambda problem: problem.lam < 1,
    "λ = 1": lambda problem: problem.lam == 1,
    "p > 1": lambda problem: problem.p > 1,
    "n > 16": lambda problem: problem.n > 16,
    "nonzero θ0": lambda problem: problem.theta0.any(),
    "dense P0": lambda problem: np.count_nonzero(problem.P0) > problem.n,
    "zero rows": lambda problem: not problem.phi.any(axis=(1, 2)).all(),
    "very large P0": lambda problem: abs(problem.P0).max() > 1e6,
    "very small P0": lambda problem: abs(problem.P0).max() < 1e-6,
    "runs of thousands of steps": lambda problem: problem.steps > 2000,
    "weights of 0": lambda problem: has_zero_weight(problem.weights),
    "a weight for each row": lambda problem: weight_form(problem.weights) == "diagonal",
    "dense weights": lambda problem: weight_form(problem.weights) == "dense",
}


def _taken(outcomes: Sequence[Outcome]) -> list[Problem]:
    return [o.case.problem for o in outcomes if o.status in ("passed", "fragile")]


def gaps(outcomes: Sequence[Outcome], settings: Settings) -> Iterator[str]:
    """Why these outcomes, of which none failed, are too little to say "correct"."""
    if settings.algorithm.eigenbasis and _ties_are_hidden(outcomes):
        yield (
            "The code takes only P0 = δI. From there the result depends on which eigenbasis it "
            "chooses, and only P shows that choice. Return (theta, P), or accept any P0."
        )
    ran = [o.case.problem for o in outcomes if o.output]
    if declined := [data.words for data in asked_for(settings) if not any(map(data.has, ran))]:
        yield (
            f"It took no case with {' or '.join(declined)}, so there is no verdict. If it is not "
            "meant for such data, check it without the option that asks for them."
        )
        return
    needed = [o for o in outcomes if o.case.kind == "must-pass"]
    passed, taken = len(_taken(needed)), _taken(outcomes)
    least = min(max(_LEAST_CASES, math.ceil(len(needed) * _LEAST_SHARE)), len(needed))
    if passed < max(least, 1):
        yield (
            f"Too many cases were skipped: it passed {passed} of the {len(needed)} main cases, and "
            f"a verdict needs {least}. If the code works for only one n, one λ or a delay line, "
            "give --n, --lam or --delay-line."
        )
        return
    if settings.n is None and len({problem.n for problem in taken}) < 2:
        yield f"it ran only with n = {taken[0].n}; give --n {taken[0].n} to make every case fit"
    # A run that it took and we could not judge is not held against it.
    offered = [o for o in outcomes if o.status != "skipped" or o.output is None]
    longest = max(o.case.problem.steps for o in offered if o.case.kind != "informational")
    if max(problem.steps for problem in taken) < min(_LEAST_STEPS, longest):
        yield f"no run of {min(_LEAST_STEPS, longest)} steps was judged, and a verdict needs one"
    if fault := _unseen_fault(outcomes, settings):
        yield (
            f"Code that {fault.description} would have passed the same cases. Return P as well, "
            "skip fewer cases, or check in float64 or at a smaller λ."
        )


def open_guesses(outcomes: Sequence[Outcome], unproven: dict[str, str]) -> list[str]:
    """A note on each guess at an argument that neither the search nor the cases bore out."""
    spelled = {"lam": "λ", "theta0": "θ0"}
    return [
        f"The argument {argument} was taken for {spelled.get(name, name)}, but it gave the right "
        "numbers for only one value. It may be something else, which that value switches off. "
        "Write an adapter that passes what you mean."
        for name, argument in unproven.items()
        if not differ(_taken(outcomes), name)
    ]


def _ties_are_hidden(outcomes: Sequence[Outcome]) -> bool:
    ran = [(o.case.problem, o.output) for o in outcomes if o.output is not None]
    return any(problem.n > 1 and problem.lam < 1 for problem, _ in ran) and all(
        output.P is None and is_scalar(problem.P0) for problem, output in ran
    )


def _unseen_fault(outcomes: Sequence[Outcome], settings: Settings) -> Fault | None:
    """A plain mistake that no case would have shown.

    That one test covers skipped cases, a lam too near 1 for the precision, and parameters whose
    effect is too slight to see.
    """
    algorithm = settings.algorithm
    if algorithm.directional and settings.lam == 1:
        return None
    passed = [o for o in outcomes if o.status == "passed" and o.case.kind == "must-pass"]
    for fault in faults(algorithm, *(o.case.problem for o in outcomes)):
        applies = fault.essential and (settings.n or math.inf) >= fault.least_n
        if applies and not any(_would_fail(outcome, fault) for outcome in passed):
            return fault
    return None


def _would_fail(outcome: Outcome, fault: Fault) -> bool:
    """Whether the fault would have failed this case, giving only as much as the code gave."""
    gave_P = outcome.output is not None and outcome.output.P is not None
    returns = outcome.output.returns if outcome.output else "theta"

    def run(problem: Problem) -> Output:
        model = act_out(problem, next(fault.ways()))
        return Output(
            shown(problem, model.theta, returns), model.P if gave_P else None, returns=returns
        )

    return judge(outcome.case, run).status == "failed"


def untested(outcomes: Sequence[Outcome]) -> list[str]:
    """What the suite offers only in cases that were skipped."""
    skipped, taken = [o.case.problem for o in outcomes if o.status == "skipped"], _taken(outcomes)
    return [
        name for name, has in _FEATURES.items() if any(map(has, skipped)) > any(map(has, taken))
    ]


def stability(outcomes: Sequence[Outcome], settings: Settings) -> str | None:
    """To be stable takes a dense run in which lam^-k overflows, unless lam is fixed at 1."""
    if any(o.status == "fragile" for o in outcomes):
        return "fragile"
    for outcome in outcomes:
        case, problem = outcome.case, outcome.case.problem
        if case.kind == "stability" and outcome.status == "passed":
            halvings = outcome.judged * halvings_per_step(float(problem.lam))
            long_enough = settings.lam == 1 or halvings > np.finfo(case.precision).maxexp
            if long_enough and (settings.n == 1 or not is_decoupled(problem)):
                return "stable"
    return None


def weigh(
    outcomes: Sequence[Outcome], settings: Settings, partial: bool
) -> tuple[str, str | None, list[str]]:
    """The verdict, the stability and the notes."""
    failures = [o for o in outcomes if o.status == "failed"]
    if any(not o.stop or o.stop.kind != "timeout" for o in failures):
        return "wrong", None, []
    steady = stability(outcomes, settings)
    if failures:
        lacking = ["a case timed out, and the check cannot tell whether the code is slow or stuck"]
    elif partial:
        lacking = ["only the whole suite can show that code is correct"]
    else:
        lacking = [*(o.message for o in outcomes if o.in_doubt), *gaps(outcomes, settings)]
    if lacking:
        return "inconclusive", steady if steady == "fragile" else None, lacking
    notes = []
    if features := untested(outcomes):
        notes.append(f"not tested: {', '.join(features)}")
    if steady is None and any(o.case.kind == "stability" for o in outcomes):
        notes.append(
            "Stability was not tested. That needs a run in which λ⁻ᵏ overflows, and no run that "
            "long could be judged."
        )
    return "correct", steady, notes
