"""Setting the outcomes of a check before the matcher of known faults."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from rlsproof.conformance.cases import build
from rlsproof.conformance.cases.recipes import Recipe
from rlsproof.conformance.judging import judge
from rlsproof.conformance.model import Case, Outcome, Run
from rlsproof.conformance.settings import Settings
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
_CONTROL_MARGIN = 10  # steps after a fault's own, besides two turns through the parameters


def known_fault(
    failures: Sequence[Outcome], passes: Sequence[Outcome], run: Run, settings: Settings
) -> Cause | None:
    case = failures[0].case
    for window in _WINDOWS:
        failed, passed = ([witness(o, window) for o in group] for group in (failures, passes))
        # All the evidence first, then parts of it. A mistake of shape often takes one form for
        # p = 1 and any of several for p > 1, and code may have a second fault that shows later.
        single = [w for w in failed if w.problem.p == 1], [w for w in passed if w.problem.p == 1]
        for match in matches((failed, passed), single, (failed[:_FIRST_CASES], passed)):
            if not match.fault.counts_steps or _counts_steps(match, case, run, settings):
                return match.cause(float(case.problem.lam))
    return None


def witness(outcome: Outcome, window: int) -> Witness:
    case, got = outcome.case, outcome.output
    assert got is not None
    expected = expected_of(case, got.returns)
    scales, is_seen = expected.scales, np.arange(case.problem.steps) >= got.unseen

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


def _counts_steps(match: Match, case: Case, run: Run, settings: Settings) -> bool:
    """Whether other data meet the fault at the same step. If not, the data set it off."""
    n, lam = case.problem.n, float(case.problem.lam)
    steps = int(match.x) + 2 * n + _CONTROL_MARGIN
    recipe = Recipe("control", "", n, steps, lam, regressors="axes", kind="stability")
    control = judge(build(recipe, replace(settings, precision=case.precision)), run)
    if control.status != "failed" or control.output is None:
        return False
    return bool(witness(control, _WINDOWS[-1]).agrees(match))
