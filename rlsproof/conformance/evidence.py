"""Whether the cases that were passed are enough to say "correct" and "stable"."""

from collections.abc import Callable, Sequence

import numpy as np

from rlsproof.conformance.model import Outcome, Settings
from rlsproof.conformance.recipes import halvings_per_step
from rlsproof.conformance.tolerances import is_decoupled
from rlsproof.core.problem import Problem

_LEAST_CASES = 10
_LEAST_SHARE = 1 / 4
_LEAST_STEPS = 100

_FEATURES: dict[str, Callable[[Problem], bool | np.bool]] = {
    "forgetting (λ < 1)": lambda problem: problem.lam < 1,
    "λ = 1": lambda problem: problem.lam == 1,
    "p > 1": lambda problem: problem.p > 1,
    "n > 16": lambda problem: problem.n > 16,
    "nonzero θ0": lambda problem: problem.theta0.any(),
    "dense P0": lambda problem: np.count_nonzero(problem.P0) > problem.n,
    "zero rows": lambda problem: not problem.phi.any(axis=(1, 2)).all(),
    "very large P0": lambda problem: problem.P0.max() > 1e6,
    "very small P0": lambda problem: problem.P0.max() < 1e-6,
    "runs of thousands of steps": lambda problem: problem.steps > 2000,
}


def _taken(outcomes: Sequence[Outcome]) -> list[Problem]:
    return [o.case.problem for o in outcomes if o.status in ("passed", "fragile")]


def gaps(outcomes: Sequence[Outcome], settings: Settings) -> list[str]:
    """Why these outcomes, of which none failed, are too little to say "correct"."""
    needed = [o for o in outcomes if o.case.kind == "must-pass"]
    passed, taken = len(_taken(needed)), _taken(outcomes)
    least = min(max(_LEAST_CASES, int(np.ceil(len(needed) * _LEAST_SHARE))), len(needed))
    advice = "if it takes only one n, one λ or a delay line, give --n, --lam or --delay-line"
    if passed < max(least, 1):
        return [f"it took {passed} of {len(needed)} must-pass cases and needs {least}; {advice}"]
    found = []
    if settings.n is None and len({problem.n for problem in taken}) < 2:
        found.append(f"it took only n = {taken[0].n}; give --n {taken[0].n} for a whole suite")
    longest = max(o.case.problem.steps for o in outcomes if o.case.kind != "informational")
    if max(problem.steps for problem in taken) < min(_LEAST_STEPS, longest):
        found.append(f"no run of {min(_LEAST_STEPS, longest)} steps or more was judged")
    return found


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
            halvings = problem.steps * halvings_per_step(float(problem.lam))
            long_enough = settings.lam == 1 or halvings > np.finfo(case.precision).maxexp
            if long_enough and (settings.n == 1 or not is_decoupled(problem)):
                return "stable"
    return None
