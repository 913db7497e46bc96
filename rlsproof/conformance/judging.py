"""Judging one case of any algorithm."""

from dataclasses import replace

import numpy as np

from rlsproof.conformance.compare import digits_kept, first_mismatch, theta_mismatch
from rlsproof.conformance.eigenbasis.following import follow
from rlsproof.conformance.fragility import output_until_stop, weigh_failure
from rlsproof.conformance.model import Case, Mismatch, NoOutput, Outcome, Run
from rlsproof.conformance.tolerances import expect
from rlsproof.conformance.tolerances.expected import Expected, is_decoupled
from rlsproof.core.precisions import unit_roundoff
from rlsproof.core.problem import Output

# A probe fails only an error of this share of theta, which rounding cannot make there,
_GROSS = 0.1
# so long as the worst cancellation costs a right form no more than this share.
_WORST_CANCELLATION = 1 / 256


def judge(case: Case, run: Run) -> Outcome:
    result, stop = run(case.problem), None
    if not isinstance(result, NoOutput):
        output = result
    elif case.kind == "must-pass" or not result.may_be_breakdown:
        return Outcome.without_output(case, result)
    elif case.kind == "informational":
        return Outcome(case, "measured", result.message, digits=0.0)
    else:
        output, stop = output_until_stop(case.problem, run), result

    expected = expect(case)
    outcome = _compared(case, output, expected, run, stop)
    return replace(outcome, digits=digits_kept(output.theta, expected.theta, case.precision))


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
    has_choices = case.algorithm.eigenbasis and case.problem.lam < 1
    if has_choices and not is_long and expected.horizon < case.problem.steps:
        return follow(case, expected, output)
    return Outcome.judged_until(expected.horizon, expected.reason, case, output)


def _mark_of_safeguard(case: Case, output: Output, mismatch: Mismatch | None) -> Mismatch | None:
    """At the edge of the format, only a mismatch that overflow and rounding could not have made."""
    if case.probe == "denominator":
        # A guard shortens the step. A form that loses lam beside 1 lengthens it.
        expected, got = expect(case).theta[0], output.theta[0]
        size = float(np.abs(expected).max())
        short = np.abs(got).max() < (1 - _GROSS) * size
        return Mismatch(0, "theta", expected, got, _GROSS * size) if short else None
    if case.probe == "condition":
        return _gross_error(case, output)
    if case.probe is None or mismatch is None or not np.isfinite(mismatch.got).all():
        return None
    # An overflow gives inf or NaN, or else 0 where a huge determinant is divided by.
    divided_by_inf = case.problem.P0.max() < 1 and not mismatch.got.any()
    return None if divided_by_inf else mismatch


def _gross_error(case: Case, output: Output) -> Mismatch | None:
    problem, expected = case.problem, expect(case)
    if not is_decoupled(problem) or not np.isfinite(output.theta).all():
        return None
    variances = np.vstack([problem.P0.diagonal(), expected.P.diagonal(axis1=1, axis2=2)])
    cancellation = variances[:-1].max(axis=1) / variances[1:].min(axis=1) / float(problem.lam)
    if not cancellation.max() * unit_roundoff(case.precision) < _WORST_CANCELLATION:
        return None
    limit = np.full(problem.steps, np.abs(expected.theta).max() * _GROSS)
    return theta_mismatch(output, expected, limit)
