"""Judging one case: by the reference while the result is unique, and by admissibility after."""

from contextlib import suppress

import numpy as np

from rlsproof.conformance.compare import first_mismatch
from rlsproof.conformance.directional import admissible, models
from rlsproof.conformance.directional.expected import TOO_SENSITIVE, Expected, expect
from rlsproof.conformance.directional.models import Data, Sample
from rlsproof.conformance.directional.rounding import SAFETY, Errors, Rounding
from rlsproof.conformance.model import Case, Mismatch, NoOutput, Outcome, Output, Run

_WELL_CONDITIONED = 1e4


def judge(case: Case, run: Run) -> Outcome:
    """A case passes if no step is wrong and at least half of them could be judged."""
    output = run(case.problem)
    if isinstance(output, NoOutput):
        return Outcome.of_trouble(case, output)
    expected = expect(case)
    mismatch = first_mismatch(
        output, expected.theta, expected.P, expected.theta_tol, expected.P_tol
    )
    if mismatch is not None:
        return Outcome(case, "failed", output=output, mismatch=mismatch)
    judged, steps, reason = expected.horizon, case.problem.steps, expected.reason
    if judged < steps and expected.directions and case.problem.lam < 1:
        if (failure := _breakdown(case, expected, output)) is not None:
            return failure
        judged, failure = _follow(case, expected, output)
        if failure is not None:
            return failure
        if output.P is not None:
            reason = TOO_SENSITIVE
        elif reason != TOO_SENSITIVE:
            reason = f"{reason}, and without P there is no telling which basis was taken"
    message = f"not judged from step {judged}: {reason}" if judged < steps else ""
    return Outcome(case, "passed" if 2 * judged >= steps else "skipped", message, output)


def _breakdown(case: Case, expected: Expected, output: Output) -> Outcome | None:
    """Whatever basis is taken at a tie, the step from a well-conditioned P is finite."""
    k = expected.horizon
    if expected.reason == TOO_SENSITIVE or np.isfinite(output.theta[k]).all():
        return None
    if np.linalg.cond(expected.P[k]) > _WELL_CONDITIONED:
        return None
    mismatch = Mismatch(k, "theta", expected.theta[k], output.theta[k], np.inf)
    return Outcome(case, "failed", f"theta is not finite at step {k}", output, mismatch=mismatch)


@np.errstate(all="ignore")
def _follow(case: Case, expected: Expected, output: Output) -> tuple[int, Outcome | None]:
    """Judge each step past the horizon from the implementation's own state before it.

    Return the first step that is not known to be admissible, and the failure if it is known not to.
    """
    data = Data.of(case.problem)
    rounding = Rounding(data, case.precision)
    theta, P, k = data.theta0, data.P0, 0
    with suppress(admissible.Undecided, np.linalg.LinAlgError):
        for k, (phi, y) in enumerate(zip(data.phi, data.y, strict=True)):
            if output.P is None and k > 0:
                return max(k, expected.horizon), None
            # Forgetting every direction makes the most of each error.
            P_bar = P / data.lam
            at = Sample(theta, P, P_bar, models.absorb(data, P_bar, phi), phi, y)
            errors = rounding.of_step(at)
            theta = output.theta[k]
            if output.P is not None:
                P = (output.P[k] + output.P[k].T) / 2
            if k < expected.horizon:
                continue
            if output.P is None:
                found = admissible.first_step_objection(data, at, theta, errors)
            else:
                found = admissible.objection(data, at._replace(P_next=P), theta, errors)
                if found is None and abs(output.P[k] - P).max() > SAFETY * errors.P:
                    found = admissible.Objection("P", "P is not symmetric")
            if found is not None:
                return k, _failure(case, output, k, at, found, errors)
        return case.problem.steps, None
    return max(k, expected.horizon), None


def _failure(
    case: Case,
    output: Output,
    k: int,
    at: Sample,
    found: admissible.Objection,
    errors: Errors,
) -> Outcome:
    """The mismatch sets the step beside one that is admissible."""
    data = Data.of(case.problem)
    at = at._replace(P_bar=models.forget(data, at.P, at.phi))
    at = at._replace(P_next=models.absorb(data, at.P_bar, at.phi))
    if found.quantity == "P" and output.P is not None:
        mismatch = Mismatch(k, "P", at.P_next, output.P[k], SAFETY * errors.P)
    else:
        if output.P is not None:
            S_bar = np.linalg.inv(output.P[k]) - at.phi.T @ at.phi
            at = at._replace(P_bar=np.linalg.inv(S_bar), P_next=output.P[k])
        theta = models.estimate(data, at)
        mismatch = Mismatch(k, "theta", theta, output.theta[k], SAFETY * errors.theta)
    message = f"no choice of eigenbasis gives step {k}: {found.reason}"
    return Outcome(case, "failed", message, output, mismatch=mismatch)
