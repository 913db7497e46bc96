"""Setting the outcomes of a check before the matcher of known faults."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cache, partial

import numpy as np

from rlsproof.conformance.cases.recipes import Recipe
from rlsproof.conformance.causes.fresh import Fresh
from rlsproof.conformance.model import Outcome
from rlsproof.conformance.views import expected_of, shown
from rlsproof.core.exact import Array
from rlsproof.core.problem import Output
from rlsproof.faults.fault import Cause
from rlsproof.faults.matching import Match, Witness, matches

# Steps compared from the first bad one. Where a faulty P is no covariance, code and model may
# part after a few.
_WINDOWS = (12, 3)
_FIRST_CASES = 4  # failures that a fault has to explain if none explains them all
_ANY = 1e300  # the tolerance of a row that the code did not show
# The exponent of P0 and the lam of each fresh case. No simple expression in either lam is round.
_CONFIRMING = ((2, 0.83), (-1, 0.67))
_CONFIRMING_HALVINGS = 8  # of lam^k, which leave even float32 most of its digits


def known_fault(
    failures: Sequence[Outcome], passes: Sequence[Outcome], fresh: Fresh
) -> Cause | None:
    for window in _WINDOWS:
        failed, passed = ([witness(o, window) for o in group] for group in (failures, passes))
        # All the evidence first, then parts of it. A mistake of shape often takes one form for
        # p = 1 and any of several for p > 1, and code may have a second fault that shows later.
        single = [w for w in failed if w.problem.p == 1], [w for w in passed if w.problem.p == 1]
        trials = (failed, passed), single, (failed[:_FIRST_CASES], passed)
        unused = cache(partial(_fresh_witnesses, failures[0], fresh, window))
        for match in matches(*trials, fresh=unused, thorough=window == _WINDOWS[0]):
            others = sum(bool(w.bad_steps and w.agrees(match)) for w in failed) - 1
            is_tested = others > 0 or not match.is_tailored or unused()
            if is_tested and _counts_alike(match, failures[0], others, fresh):
                pairs = zip(failures, failed, strict=True)
                left = tuple(o.case.id for o, seen in pairs if seen.contradicts(match))
                return replace(match.cause(float(failures[0].case.problem.lam)), unexplained=left)
        if all(w.furthest < min(w.steps, (w.first_bad or 0) + _WINDOWS[-1]) for w in failed):
            break  # nothing came near, so a shorter window cannot help
    return None


def witness(outcome: Outcome, window: int) -> Witness:
    case, got = outcome.case, outcome.output
    assert got is not None
    expected = expected_of(case, got.returns)
    scales, is_seen = expected.scales, np.arange(case.problem.steps) >= got.unseen

    @np.errstate(invalid="ignore")  # a complex infinity times a scale
    def balanced(theta: Array, P: Array | None) -> Output:
        return Output(theta * scales, None if P is None else P * np.outer(scales, scales))

    def seen(model: Output) -> Output:
        return balanced(shown(case.problem, model.theta, got.returns), model.P)

    outputs = balanced(got.theta, got.P), balanced(expected.theta, expected.P)
    theta_tol, P_tol = (np.where(is_seen, x, _ANY) for x in (expected.theta_tol, expected.P_tol))
    first_bad = outcome.mismatch.step if outcome.mismatch else None
    return Witness(
        case.problem, *outputs, (theta_tol, P_tol), first_bad, window, case.precision, seen
    )


def _fresh_witnesses(failure: Outcome, fresh: Fresh, window: int) -> list[Witness]:
    """Other data, and other values of lam unless the options fix it."""
    problem = failure.case.problem
    recipe = Recipe("confirm", "", max(problem.n, 2), p=problem.p, halvings=_CONFIRMING_HALVINGS)
    recipes = (replace(recipe, id=f"confirm-{lam}", lam=lam, prior=k) for k, lam in _CONFIRMING)
    judged = (o for o in map(fresh.outcome, recipes) if o.status == "passed" or o.mismatch)
    return [witness(outcome, window) for outcome in judged if outcome.output]


def _counts_alike(match: Match, failure: Outcome, others: int, fresh: Fresh) -> bool:
    """A fault that counts steps must meet other data at the same step, or the data set it off.

    Where the code cannot be run again, `others` counts the further failures that it reproduces.
    """
    counting = next((m for m in (match, match.beside) if m and m.fault.counts_steps), None)
    if counting is None:
        return True
    control = fresh.control(failure, int(counting.x))
    if control.status == "skipped" and control.output is None:
        return others > 0
    if control.status != "failed" or control.output is None:
        return False
    return bool(witness(control, _WINDOWS[-1]).agrees(match))
