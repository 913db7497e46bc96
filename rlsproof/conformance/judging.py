"""Judging one case of any algorithm."""

from dataclasses import replace

import numpy as np

from rlsproof.conformance.compare import digits_kept, first_mismatch, theta_mismatch
from rlsproof.conformance.eigenbasis.following import follow
from rlsproof.conformance.fragility import weigh_failure
from rlsproof.conformance.model import Case, Mismatch, NoOutput, Outcome, Run
from rlsproof.conformance.tolerances import expect
from rlsproof.conformance.tolerances.expected import Expected, is_decoupled
from rlsproof.conformance.views import expected_of, observe, shown
from rlsproof.core.precisions import unit_roundoff
from rlsproof.core.problem import Output

# A probe fails only an error of this share of theta, which rounding cannot make there,
_GROSS = 0.1
# so long as the worst cancellation costs a right form no more than this share.
_WORST_CANCELLATION = 1 / 256


def judge(case: Case, run: Run) -> Outcome:
    is_long = case.kind == "stability"
    output, stop = observe(case, run, case.problem.steps, locating=is_long)
    # What the code does on data that its spec cannot take says nothing.
    is_declined = stop and stop.kind == "skipped"
    if case.algorithm.has_own_step and not is_declined and not expect(case).horizon:
        return Outcome(case, "skipped", expect(case).reason)
    if output is None:
        assert stop is not None
        if stop.may_be_breakdown and case.kind == "informational":
            return Outcome(case, "measured", stop.message, digits=0.0)
        # Right code may refuse to go on where rounding has left it no digits.
        safe = expect(case).for_any_form().horizon if stop.may_be_breakdown else 0
        if 0 < safe < case.problem.steps:
            outcome = judge(replace(case, problem=case.problem.head(safe)), run)
            if outcome.status == "passed":
                return Outcome(
                    case, "skipped", f"it stopped where {expect(case).reason}", outcome.output
                )
        return Outcome.without_output(case, stop)
    expected = expected_of(case, output.returns)
    outcome = _compared(case, output, expected, run, stop)
    digits = digits_kept(
        output.theta[output.unseen :], expected.theta[output.unseen :], case.precision
    )
    return replace(outcome, digits=digits)


def _compared(
    case: Case, output: Output, expected: Expected, run: Run, stop: NoOutput | None
) -> Outcome:
    is_long = case.kind == "stability"
    mismatch = first_mismatch(output, expected if is_long else expected.for_any_form())
    if case.kind == "informational":
        mismatch = _mark_of_safeguard(case, output, mismatch)
        return Outcome(case, "failed" if mismatch else "measured", "", output, mismatch=mismatch)
    if mismatch:
        failure = Outcome(case, "failed", output=output, mismatch=mismatch)
        if outcome := weigh_failure(failure, run, stop) if is_long else failure:
            return outcome
    has_choices = case.algorithm.eigenbasis and case.problem.lam < 1 and output.returns == "theta"
    if has_choices and not is_long and expected.horizon < case.problem.steps:
        return follow(case, expected, output)
    return Outcome.judged_until(expected.horizon, expected.reason, case, output)


def _mark_of_safeguard(case: Case, output: Output, mismatch: Mismatch | None) -> Mismatch | None:
    """At the edge of the format, only a mismatch that overflow and rounding could not have made."""
    if case.probe == "denominator" and output.returns in ("theta", "final"):
        # A guard shortens the step. A form that loses lam beside 1 lengthens it.
        expected, got = expect(case).theta[0], output.theta[0]
        size = float(np.abs(expected).max())
        short = np.abs(got).max() < (1 - _GROSS) * size
        return Mismatch(0, "theta", expected, got, _GROSS * size) if short else None
    if case.probe == "condition":
        return _gross_error(case, output)
    if case.probe != "range" or mismatch is None or not np.isfinite(mismatch.got).all():
        return None
    # An overflow gives inf or NaN, or else 0 where a huge determinant is divided by.
    at_zero = shown(case.problem, 0 * expect(case).theta, output.returns)[mismatch.step]
    is_zero = np.array_equal(mismatch.got, at_zero) or not mismatch.got.any()
    divided_by_inf = abs(case.problem.P0).max() < 1 and is_zero
    return None if divided_by_inf else mismatch


def _gross_error(case: Case, output: Output) -> Mismatch | None:
    problem, expected = case.problem, expected_of(case, output.returns)
    if not is_decoupled(problem) or not np.isfinite(output.theta).all():
        return None
    variances = np.vstack([problem.P0.diagonal(), expected.P.diagonal(axis1=1, axis2=2)]).real
    variances = variances[expect(case).start + case.no_prior :] * expect(case).scales ** 2
    cancellation = variances[:-1].max(axis=1) / variances[1:].min(axis=1) / float(problem.lam)
    if not cancellation.max() * unit_roundoff(case.precision) < _WORST_CANCELLATION:
        return None
    limit = np.full(problem.steps, np.abs(expected.theta * expected.scales).max() * _GROSS)
    return theta_mismatch(output, expected, limit)
