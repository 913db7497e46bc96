"""Whether the cases that passed are enough to say "correct".

They are if the plainest mistakes would have failed them. That one test covers skipped cases, a lam
too near 1 for the precision, and parameters that make the forgetting too slight to see.
"""

from collections.abc import Sequence
from dataclasses import replace

from rlsproof.conformance.directional import faults
from rlsproof.conformance.directional.judging import judge
from rlsproof.conformance.directional.models import VDF, Data
from rlsproof.conformance.directional.naming import is_scalar
from rlsproof.conformance.model import Outcome, Output, Settings
from rlsproof.core.problem import Problem

_FEWEST_CASES = 3


def gaps(outcomes: Sequence[Outcome], settings: Settings) -> list[str]:
    """Why these outcomes, of which none failed, are too little to say "correct"."""
    passed = [outcome for outcome in outcomes if outcome.status == "passed"]
    problems = [outcome.case.problem for outcome in passed]
    found = []
    if _ties_hidden(outcomes, settings):
        found.append(
            "The code takes only P0 = delta I, where VDF depends on the choice of eigenbasis, and "
            "it gives no P to follow that choice by. Return (theta, P), or accept any P0."
        )
    if len(passed) < _FEWEST_CASES:
        found.append(f"Only {len(passed)} of {len(outcomes)} cases passed; the rest were skipped.")
    elif settings.n is None and all(problem.n == 1 for problem in problems):
        found.append("Only cases with n = 1 passed. If n is fixed in the code, give --n.")
    elif settings.lam is None and all(problem.lam == 1 for problem in problems):
        found.append("Only cases with lam = 1 passed. If lam is fixed in the code, give --lam.")
    else:
        unseen = [f for f in _plainest(settings) if not any(_refutes(o, f) for o in passed)]
        if unseen:
            found.append(
                f"Code that {unseen[0].cause.description} would have passed the same cases. Return "
                "P as well, skip fewer cases, or check in float64 or at a smaller lam."
            )
    return found


def _plainest(settings: Settings) -> list[faults.Fault]:
    """The faults that have to be ruled out, of those that are faults at these settings."""
    if settings.lam == 1:
        return []
    method = settings.method
    plain = [faults.NOWHERE, faults.EVERYWHERE, faults.LAM_FOR_ROOT, faults.SIDEBAR]
    plain += [faults.MAIN_TEXT]
    plain += [faults.WHOLE_NORM] if settings.n != 1 else []
    plain += [faults.NO_DEAD_ZONE] if method.eps else []
    return [fault for fault in plain if method.algorithm in fault.algorithms]


def _refutes(outcome: Outcome, fault: faults.Fault) -> bool:
    """Whether the fault would have failed this case, giving only as much as the code gave."""
    gave_P = outcome.output is not None and outcome.output.P is not None

    def run(problem: Problem) -> Output:
        output = fault.behaviours[0](Data.of(problem))
        return output if gave_P else replace(output, P=None)

    return judge(outcome.case, run).status == "failed"


def _ties_hidden(outcomes: Sequence[Outcome], settings: Settings) -> bool:
    ran = [(o.case.problem, o.output) for o in outcomes if o.output is not None]
    return (
        settings.method.algorithm in VDF
        and any(problem.n > 1 and problem.lam < 1 for problem, _ in ran)
        and all(output.P is None and is_scalar(problem.P0) for problem, output in ran)
    )
