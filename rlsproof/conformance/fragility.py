"""Telling a wrong formula that starts late in a long run from rounding that has grown."""

from dataclasses import replace

import numpy as np

from rlsproof.algorithms import amplified
from rlsproof.conformance.cases.recipes import halvings_per_step, steps_within
from rlsproof.conformance.compare import excess, theta_mismatch
from rlsproof.conformance.model import Case, NoOutput, Outcome, Run
from rlsproof.conformance.views import expected_of, observe, shown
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
    expected, k, lam = expected_of(case, output.returns), mismatch.step, float(case.problem.lam)
    ratios = excess(output, expected)
    if k and ratios[k] <= min(expected.growth[k], _JUMP / lam**3 * ratios[:k].max()):
        # Growth is harmless until half of the digits are gone.
        half = (
            np.nanmax(np.abs(expected.theta * expected.scales)[expected.start :])
            * unit_roundoff(case.precision) ** 0.5
        )
        mismatch = theta_mismatch(output, expected, np.maximum(expected.theta_tol, half))
        if mismatch is None:
            return None
        reason = "θ has lost half of its digits to a rounding error that grows at every step"
    elif (overflows := _leaves_range(case, output, k, run, stopped=stop is not None)) is None:
        message = f"the case {case.id} goes wrong at step {k}. That may be a late fault or an "
        message += "overflow of λ⁻ᵏ, and these options rule out the runs that would tell which"
        return replace(failure, status="skipped", message=message, in_doubt=True)
    elif overflows:
        reason = f"it stores a power of λ, which leaves the range of {case.precision}"
    elif stop and np.isnan(output.theta[k:]).all():
        return Outcome.without_output(case, replace(stop, message=f"at step {k}, {stop.message}"))
    else:
        return failure
    message = f"{reason}; {stop.message}" if stop else reason
    return replace(failure, status="fragile", message=message, mismatch=mismatch)


def _leaves_range(case: Case, output: Output, k: int, run: Run, *, stopped: bool) -> bool | None:
    """Whether the failure at step k is a power of lam leaving the format, or None if unknown."""
    problem = case.problem
    rate = halvings_per_step(float(problem.lam))
    limit = np.finfo(case.precision).maxexp

    at_zero = shown(problem, np.zeros((k + 1, problem.n)), output.returns)[k]
    if stopped or not np.isfinite(output.theta[k]).all() or (output.theta[k] == at_zero).all():
        # The power itself, or its square root, has just become inf or 0 in this format or float64.
        for format in map(np.finfo, {case.precision, "float64"}):
            for end in (format.maxexp, format.nmant - format.minexp):
                low, high = end - _BEFORE_END, end + _AFTER_END + rate
                if any(low <= (k + 1) * rate / root <= high for root in (1, 2)):
                    return True
        # Weights counted back from the last step fail at the start, and only in a long run.
        far_from_end = (problem.steps - k) * rate >= limit
        onset = _onset(case, k + 1, 1, run) if far_from_end else k
        if onset is None and k * rate < limit / 4:
            return None
        if onset is not None and onset > k:
            return True
    if k * rate < limit / 4:
        return False

    # Stronger signals change no digit of theta. Each time they bring an overflow further forward.
    # A fault that counts steps stays where it was, or comes forward once, to the step it starts at.
    earlier = _onset(case, k, _gain(case), run)
    if earlier is None or earlier == k:
        return None if earlier is None else False
    if not case.algorithm.scales:
        return None  # those were other data to it, and may have met another fault
    if problem.method.parameters and earlier * rate < limit / 8:
        return False  # too soon for an overflow: the code keeps to a parameter of its own
    if earlier == 0:
        return True
    earliest = _onset(case, earlier, _gain(case) ** 2, run)
    return None if earliest is None else earliest < earlier


def stronger_twin(case: Case) -> Problem | None:
    """The first experiment on a long run, if it can ever be needed."""
    halvings = case.problem.steps * halvings_per_step(float(case.problem.lam))
    is_needed = case.kind == "stability" and halvings >= np.finfo(case.precision).maxexp / 4
    return _stronger(case, case.problem, _gain(case)) if is_needed else None


def _gain(case: Case) -> float:
    return float(2.0 ** max(_LEAST_GAIN, np.ceil(2 * halvings_per_step(float(case.problem.lam)))))


def _stronger(case: Case, problem: Problem, gain: float) -> Problem | None:
    if "phi" in case.fixed and gain != 1:
        return None
    scaled = amplified(problem, gain)
    return replace(scaled, P0=problem.P0) if "P0" in case.fixed else scaled


@np.errstate(over="ignore")
def _onset(case: Case, steps: int, gain: float, run: Run) -> int | None:
    """The first bad one of these steps with signals `gain` times as strong, if that can be run."""
    if (
        gain != 1
        and not case.algorithm.scales
        and (stronger := _stronger(case, case.problem, gain))
    ):
        own = replace(case, problem=stronger)
        return _onset(own, steps, 1, run) if expected_of(own, "theta").horizon >= steps else None

    def rescaled(problem: Problem) -> Output | NoOutput:
        scaled = _stronger(case, problem, gain)
        result = run(scaled) if scaled else NoOutput("skipped", "")
        if isinstance(result, NoOutput):
            return result
        factor = 1 if result.returns in ("theta", "final") else gain
        theta, *others = (column / factor for column in (result.theta, *result.other_columns))
        P = None if result.P is None else result.P * gain**2
        return replace(result, theta=theta, P=P, other_columns=tuple(others))

    output, stop = observe(case, rescaled, steps, locating=True)
    if output is None:
        return None if stop and stop.kind == "skipped" else steps
    bad = excess(output, expected_of(case, output.returns)) > 1
    if "P0" in case.fixed and gain != 1:
        # Beside stronger signals that P0 is another prior, so wait until it is forgotten.
        forgotten = steps_within(np.finfo(case.precision).maxexp / 5, float(case.problem.lam))
        if bad[forgotten : forgotten + 1].any():
            return None
        bad[:forgotten] = False
    return int(np.argmax(np.append(bad, True)))
