"""Telling a wrong formula that starts late in a long run from rounding that has grown."""

from dataclasses import replace

import numpy as np

from rlsproof.algorithms import amplified
from rlsproof.conformance.cases.recipes import halvings_per_step
from rlsproof.conformance.compare import excess, theta_mismatch
from rlsproof.conformance.model import Case, NoOutput, Outcome, Run
from rlsproof.conformance.tolerances import expect
from rlsproof.core.precisions import unit_roundoff
from rlsproof.core.problem import Output, Problem

# Rounding error compounds by a modest factor a step. A change of formula arrives at once.
_JUMP = 1000
# Halvings before and after the end of a format's range in which a carried power of lam leaves it,
# since code multiplies that power by numbers of its own.
_BEFORE_END, _AFTER_END = 8, 2
_LEAST_GAIN = 8  # a power of two that brings an overflow forward by many steps


def weigh_failure(failure: Outcome, run: Run, stop: NoOutput | None) -> Outcome | None:
    """A mismatch in a stability case, as failed or fragile. None if it did no harm."""
    case, output, mismatch = failure.case, failure.output, failure.mismatch
    assert output is not None and mismatch is not None
    expected, k, lam = expect(case), mismatch.step, float(case.problem.lam)
    ratios = excess(output, expected)
    if k and ratios[k] <= min(expected.growth[k], _JUMP / lam**3 * ratios[:k].max()):
        # Growth is harmless until half of the digits are gone.
        half = np.nanmax(np.abs(expected.theta)) * unit_roundoff(case.precision) ** 0.5
        mismatch = theta_mismatch(output, expected, np.maximum(expected.theta_tol, half))
        if mismatch is None:
            return None
        reason = "rounding error that grows at every step has taken half of the digits of θ"
    elif _leaves_range(case, output, k, run, stopped=stop is not None):
        reason = f"a power of λ that it carries leaves the range of {case.precision}"
    elif stop and np.isnan(output.theta[k:]).all():
        return Outcome.without_output(case, replace(stop, message=f"at step {k}, {stop.message}"))
    else:
        return failure
    message = f"{reason}; {stop.message}" if stop else reason
    return replace(failure, status="fragile", message=message, mismatch=mismatch)


def _leaves_range(case: Case, output: Output, k: int, run: Run, *, stopped: bool) -> bool:
    """Whether the failure at step k comes from lam^k or lam^-k overflowing or underflowing."""
    problem = case.problem
    rate = halvings_per_step(float(problem.lam))
    limit = np.finfo(case.precision).maxexp

    if stopped or not np.isfinite(output.theta[k]).all() or not output.theta[k].any():
        # The power itself, or its square root, has just become inf or 0 in this format or float64.
        for format in map(np.finfo, {case.precision, "float64"}):
            for end in (format.maxexp, format.nmant - format.minexp):
                low, high = end - _BEFORE_END, end + _AFTER_END + rate
                if any(low <= (k + 1) * rate / root <= high for root in (1, 2)):
                    return True
        # Weights counted back from the last step fail at the start, and only in a long run.
        far_from_end = (problem.steps - k) * rate >= limit
        if far_from_end and _onset(case, k + 1, 1, run) > k:
            return True
    if k * rate < limit / 4:
        return False

    # Stronger signals change no digit of theta. Each time they bring an overflow further forward.
    # A fault that counts steps stays where it was, or comes forward once, to the step it starts at.
    gain = 2.0 ** max(_LEAST_GAIN, np.ceil(2 * rate))
    earlier = _onset(case, k, gain, run) if k else 0
    if problem.method.parameters and earlier * rate < limit / 8:
        return False  # too soon for an overflow: the code keeps to a parameter of its own
    if earlier in (0, k):
        return earlier < k
    return _onset(case, earlier, gain**2, run) < earlier


def _onset(case: Case, steps: int, gain: float, run: Run) -> int:
    """The first bad one of so many steps when the signals are multiplied by the gain."""
    scaled = amplified(case.problem.head(steps), gain)
    result = run(scaled)
    if isinstance(result, NoOutput):
        if not result.may_be_breakdown:
            return steps
        result = output_until_stop(scaled, run)
    with np.errstate(over="ignore"):
        output = Output(result.theta, None if result.P is None else result.P * gain**2)
    return int(np.argmax(np.append(excess(output, expect(case)) > 1, True)))


def output_until_stop(problem: Problem, run: Run) -> Output:
    """The output of the longest start of the problem that runs, followed by NaN."""
    theta = np.full((problem.steps, problem.n), np.nan)
    P = None
    good, bad = 0, problem.steps
    while bad - good > 1:
        middle = (good + bad) // 2
        result = run(problem.head(middle))
        if isinstance(result, Output):
            good, theta[:middle], P = middle, result.theta, result.P
        elif result.may_be_breakdown:
            bad = middle
        else:
            break
    if P is not None:
        P = np.concatenate([P, np.full((problem.steps - good, *P.shape[1:]), np.nan)])
    return Output(theta, P)
