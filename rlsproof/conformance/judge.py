"""Judging one case of uniform forgetting, and telling a late wrong formula from rounding."""

from dataclasses import replace

import numpy as np

from rlsproof.conformance.compare import digits_kept, excess, first_mismatch
from rlsproof.conformance.model import Case, Mismatch, NoOutput, Outcome, Output, Run
from rlsproof.conformance.recipes import halvings_per_step
from rlsproof.conformance.tolerances import Expected, expect, is_decoupled, unit_roundoff
from rlsproof.core.exact import Array
from rlsproof.core.problem import Problem

# Rounding error compounds by a modest factor a step. A change of formula arrives at once.
_JUMP = 1000
# These can be a right form's answer to a breakdown, such as a Cholesky factorisation that refuses.
_BREAKDOWNS = ("raised", "bad-output")


def judge(case: Case, run: Run) -> Outcome:
    result = run(case.problem)
    if isinstance(result, NoOutput):
        if case.kind == "must-pass" or result.kind not in _BREAKDOWNS:
            return Outcome.of_trouble(case, result)
        if case.kind == "informational":
            return Outcome(case, "measured", result.message, digits=0.0)
        return _judge_long_run(case, _output_until_stop(case.problem, run), run, result)
    if case.kind == "stability":
        return _judge_long_run(case, result, run)

    expected = expect(case)
    mismatch = first_mismatch(result, expected.theta, expected.P, *expected.for_any_form())
    if case.kind == "must-pass":
        return _outcome(case, result, mismatch)
    outcome = _outcome(case, result, _mark_of_safeguard(case, result, mismatch))
    return outcome if outcome.mismatch else replace(outcome, status="measured", message="")


def _outcome(case: Case, output: Output, mismatch: Mismatch | None) -> Outcome:
    expected = expect(case)
    digits = digits_kept(output.theta, expected.theta, case.precision)
    if mismatch:
        return Outcome(case, "failed", output=output, mismatch=mismatch, digits=digits)
    if np.isinf(expected.relative[-1]):
        message = f"too ill-conditioned to judge in {case.precision} at this n and λ"
        return Outcome(case, "skipped", message, output, digits=digits)
    return Outcome(case, "passed", output=output, digits=digits)


def _mark_of_safeguard(case: Case, output: Output, mismatch: Mismatch | None) -> Mismatch | None:
    """At the edge of the format, only a mismatch that overflow and rounding could not have made."""
    if case.probe == "denominator":
        # A guard shortens the step. A form that loses lam beside 1 lengthens it.
        expected, got = expect(case).theta[0], output.theta[0]
        size = float(np.abs(expected).max())
        short = np.abs(got).max() < 0.9 * size
        return Mismatch(0, "theta", expected, got, 0.1 * size) if short else None
    if case.probe == "condition":
        return _gross_error(case, output)
    if case.probe is None or mismatch is None or not np.isfinite(mismatch.got).all():
        return None
    # An overflow gives inf or NaN, or else 0 where a huge determinant is divided by.
    divided_by_inf = case.problem.P0.max() < 1 and not mismatch.got.any()
    return None if divided_by_inf else mismatch


def _gross_error(case: Case, output: Output) -> Mismatch | None:
    """An error of a tenth in theta, on data where the worst cancellation is far smaller."""
    problem, expected = case.problem, expect(case)
    if not is_decoupled(problem) or not np.isfinite(output.theta).all():
        return None
    variances = np.vstack([problem.P0.diagonal(), expected.P.diagonal(axis1=1, axis2=2)])
    cancellation = variances[:-1].max(axis=1) / variances[1:].min(axis=1) / float(problem.lam)
    if not cancellation.max() * unit_roundoff(case.precision) < 1 / 256:
        return None
    limit = np.full(problem.steps, np.abs(expected.theta).max() / 10)
    return first_mismatch(Output(output.theta), expected.theta, expected.P, limit, limit)


def _judge_long_run(case: Case, output: Output, run: Run, stop: NoOutput | None = None) -> Outcome:
    expected = expect(case)
    ratios = _excess(output, expected)
    mismatch = first_mismatch(
        output, expected.theta, expected.P, expected.theta_tol, expected.P_tol
    )
    outcome = _outcome(case, output, mismatch)
    if mismatch is None:
        return outcome
    k, lam = mismatch.step, float(case.problem.lam)

    if k and ratios[k] <= min(expected.growth[k], _JUMP / lam**3 * ratios[:k].max()):
        # Growth is harmless until half of the digits are gone.
        half = np.abs(expected.theta).max() * unit_roundoff(case.precision) ** 0.5
        limit = np.maximum(expected.theta_tol, half)
        mismatch = first_mismatch(Output(output.theta), expected.theta, expected.P, limit, limit)
        if mismatch is None:
            return _outcome(case, output, None)
        reason = "rounding error that grows at every step has taken half of the digits of θ"
    elif _leaves_range(case, output, k, run, stopped=stop is not None):
        reason = f"a power of λ that it carries leaves the range of {case.precision}"
    elif stop and np.isnan(output.theta[k:]).all():
        return Outcome.of_trouble(case, replace(stop, message=f"at step {k}, {stop.message}"))
    else:
        return outcome
    message = f"{reason}; {stop.message}" if stop else reason
    return replace(outcome, status="fragile", message=message, mismatch=mismatch)


def _excess(output: Output, expected: Expected) -> Array:
    steps = len(output.theta)
    arrays = (expected.theta, expected.P, expected.theta_tol, expected.P_tol)
    return excess(output, *(array[:steps] for array in arrays))


def _leaves_range(case: Case, output: Output, k: int, run: Run, *, stopped: bool) -> bool:
    """Whether the failure at step k comes from lam^k or lam^-k overflowing or underflowing."""
    problem, expected = case.problem, expect(case)
    rate = halvings_per_step(float(problem.lam))
    limit = np.finfo(case.precision).maxexp

    if stopped or not np.isfinite(output.theta[k]).all() or not output.theta[k].any():
        # The power itself, or its square root, has just become inf or 0 in this format or float64.
        for format in map(np.finfo, {case.precision, "float64"}):
            for end in (format.maxexp, format.nmant - format.minexp):
                if any(end - 8 <= (k + 1) * rate / root <= end + 2 + rate for root in (1, 2)):
                    return True
        # Weights counted back from the last step fail at the start, and only in a long run.
        far_from_end = (problem.steps - k) * rate >= limit
        if far_from_end and _onset(problem.head(k + 1), 1, expected, run) > k:
            return True
    if k * rate < limit / 4:
        return False

    # Stronger signals change no digit of theta. Each time they bring an overflow further forward.
    # A fault that counts steps stays where it was, or comes forward once, to the step it starts at.
    gain = 2.0 ** max(8, np.ceil(2 * rate))
    earlier = _onset(problem.head(k), gain, expected, run) if k else 0
    if earlier in (0, k):
        return earlier < k
    return _onset(problem.head(earlier), gain**2, expected, run) < earlier


def _onset(problem: Problem, gain: float, expected: Expected, run: Run) -> int:
    """The first bad step when the signals are multiplied by the gain; K if there is none."""
    scaled = replace(problem, phi=problem.phi * gain, y=problem.y * gain, P0=problem.P0 / gain**2)
    result = run(scaled)
    if isinstance(result, NoOutput):
        if result.kind not in _BREAKDOWNS:
            return problem.steps
        result = _output_until_stop(scaled, run)
    with np.errstate(over="ignore"):
        output = Output(result.theta, None if result.P is None else result.P * gain**2)
    return int(np.argmax(np.append(_excess(output, expected) > 1, True)))


def _output_until_stop(problem: Problem, run: Run) -> Output:
    """The output of the longest start of the problem that runs, followed by NaN."""
    theta = np.full((problem.steps, problem.n), np.nan)
    P = None
    good, bad = 0, problem.steps
    while bad - good > 1:
        middle = (good + bad) // 2
        result = run(problem.head(middle))
        if isinstance(result, Output):
            good, theta[:middle], P = middle, result.theta, result.P
        elif result.kind in _BREAKDOWNS:
            bad = middle
        else:
            break
    if P is not None:
        P = np.concatenate([P, np.full((problem.steps - good, *P.shape[1:]), np.nan)])
    return Output(theta, P)
