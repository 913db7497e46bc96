"""Past a tie no answer is the only right one, so each step is judged from the code's own P."""

from contextlib import suppress

import numpy as np

from rlsproof.algorithms.base import Step, absorb
from rlsproof.conformance.eigenbasis import admissible
from rlsproof.conformance.model import Case, Mismatch, Outcome
from rlsproof.conformance.tolerances.expected import TOO_SENSITIVE, Expected
from rlsproof.conformance.tolerances.rounding import SAFETY, Errors, Rounding
from rlsproof.core.matrices import symmetric
from rlsproof.core.problem import Output

_WELL_CONDITIONED = 1e4  # a step from such a P overflows in no form, even in float32


@np.errstate(all="ignore")
def follow(case: Case, expected: Expected, output: Output) -> Outcome:
    """A failure, or else the steps that are now `judged`, with why the rest are not."""
    _, _, lam, theta, P = case.problem.arguments()
    horizon, rounding, k = expected.horizon, Rounding(case, allows_skew=True), 0
    if failure := _breakdown(case, expected, output):
        return failure
    with suppress(admissible.Undecided, np.linalg.LinAlgError):
        for k, (phi, y) in enumerate(zip(*case.problem.arguments()[:2], strict=True)):
            if output.P is None and k > 0:
                break
            # Forgetting every direction makes the most of each error.
            at = Step(theta, P, P / lam, absorb(P / lam, phi), phi, y)
            errors = rounding.of_step(at)
            theta, P = output.theta[k], P if output.P is None else symmetric(output.P[k])
            if k < horizon:
                continue
            if output.P is None:
                found = admissible.first_step_objection(case, at, theta, errors)
            else:
                found = admissible.objection(case, at._replace(P_next=P), theta, errors)
                if found is None and abs(output.P[k] - P).max() > SAFETY * errors.P:
                    found = admissible.Objection("P", "P is not symmetric")
            if found is not None:
                message = f"no choice of eigenbasis gives step {k}: {found.reason}"
                mismatch = _mismatch(case, output, k, at, found, errors)
                return Outcome(case, "failed", message, output, mismatch=mismatch)
        else:
            k = case.problem.steps
    reason = TOO_SENSITIVE
    if output.P is None and expected.reason != TOO_SENSITIVE:
        reason = f"{expected.reason}, and without P there is no telling which basis was taken"
    return Outcome.judged_until(max(k, horizon), reason, case, output)


def _breakdown(case: Case, expected: Expected, output: Output) -> Outcome | None:
    """Whatever basis is taken at a tie, the step from a well-conditioned P is finite."""
    k, problem = expected.horizon, case.problem
    if expected.reason == TOO_SENSITIVE or np.isfinite(output.theta[k]).all():
        return None
    phi, y, lam, theta0, P0 = problem.arguments()
    theta, P = (expected.theta[k - 1], expected.P[k - 1]) if k else (theta0, P0)
    step = case.algorithm.begin(theta, P, phi[k], y[k], lam)
    if np.linalg.cond(step.P_next) > _WELL_CONDITIONED:
        return None
    mismatch = Mismatch(k, "theta", case.algorithm.estimate(step, theta0), output.theta[k], np.inf)
    return Outcome(case, "failed", f"theta is not finite at step {k}", output, mismatch=mismatch)


def _mismatch(
    case: Case, output: Output, k: int, at: Step, found: admissible.Objection, errors: Errors
) -> Mismatch:
    """The step beside one that is admissible."""
    _, _, lam, theta0, _ = case.problem.arguments()
    at = case.algorithm.begin(at.theta, at.P, at.phi, at.y, lam)
    if output.P is not None:
        if found.quantity == "P":
            return Mismatch(k, "P", at.P_next, output.P[k], SAFETY * errors.P)
        S_bar = np.linalg.inv(output.P[k]) - at.phi.T @ at.phi
        at = at._replace(P_bar=np.linalg.inv(S_bar), P_next=output.P[k])
    theta = case.algorithm.estimate(at, theta0)
    return Mismatch(k, "theta", theta, output.theta[k], SAFETY * errors.theta)
