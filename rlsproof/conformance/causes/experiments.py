"""Causes that show in how the implementation answers a slightly different problem."""

import math
from dataclasses import replace

import numpy as np

from rlsproof.algorithms import amplified
from rlsproof.conformance.causes.precision import SINGLE_PRECISION, widening
from rlsproof.conformance.compare import errors
from rlsproof.conformance.judging import judge
from rlsproof.conformance.model import Outcome, Run
from rlsproof.conformance.tolerances import expect
from rlsproof.core.problem import Output
from rlsproof.faults.fault import Cause
from rlsproof.faults.general import NO_GUARD, REMOVE_SAFEGUARD

# What a threshold may be, by what was scaled and whether it was large.
_THRESHOLDS = {
    ("signals", True): "a floor under P, jitter on it, or a clamp on the signals or the error",
    ("signals", False): "a cap on P or on the gain, or a dead zone on the signals or the error",
    ("errors", True): "a clamp on θ, on its step or on the error",
    ("errors", False): "a dead zone on the error, or θ rounded to a fixed step",
}
_ORDINARY = 10  # data within this power of two from 1 are at unit size already
_NUDGE = 1 + 1e-4  # changes every float32 rounding, and a wrong formula hardly at all
_LONGEST_NOISY = 200  # steps: later, double precision may have lost as much
_LEAST_NOISE, _MOST_NOISE = 1e-9, 1e-3  # of theta: on a short case, no other error is float32's


def threshold_cause(failure: Outcome, run: Run) -> Cause | None:
    """A fault that goes away when the same data are brought to unit size."""
    case, problem = failure.case, failure.case.problem
    if case.probe == "denominator":
        return Cause(
            "guarded-division",
            "its step is too short when λ + φPφᵀ is tiny, as with a guarded division or a "
            "floor under λ",
            NO_GUARD,
        )
    if case.probe == "condition":
        return Cause(
            "condition-limit",
            "it is far off once some signals are much stronger than others, as with a limit on the "
            "condition of P or on λ + φPφᵀ, or a truncated pseudo-inverse",
            REMOVE_SAFEGUARD,
        )
    signal = math.frexp(np.abs(problem.phi).max())[1]
    size = math.frexp(np.abs(problem.y).max())[1] - signal
    if max(abs(signal), abs(size)) < _ORDINARY:
        return None
    unit = amplified(problem, 2.0**-signal)
    unit = replace(unit, y=unit.y * 2.0**-size, theta0=unit.theta0 * 2.0**-size)
    if judge(replace(case, problem=unit, kind="must-pass"), run).status != "passed":
        return None
    what, exponent = ("signals", signal) if abs(signal) > abs(size) else ("errors", size)
    return Cause(
        "fixed-threshold",
        f"it is right on the same data at unit size and wrong with {what} of about "
        f"{2.0**exponent:.0e}, so it holds a fixed threshold: {_THRESHOLDS[what, exponent > 0]}",
        REMOVE_SAFEGUARD,
    )


def noise_cause(failure: Outcome, run: Run) -> Cause | None:
    """Single precision inside code that returns doubles.

    The error of a wrong formula barely moves when the data barely move. Rounding error is new.
    """
    case, output = failure.case, failure.output
    if case.precision != "float64" or output is None or case.problem.steps > _LONGEST_NOISY:
        return None
    if case.fixed or output.returns != "theta":
        return None  # nudged data would not give the same numbers
    expected = expect(case)
    if (errors(output.theta, expected.theta) > expected.theta_tol * widening("float64")).any():
        return None
    again = run(amplified(case.problem, _NUDGE))
    if not isinstance(again, Output):
        return None
    error, moved = (np.abs(output.theta - other).max() for other in (expected.theta, again.theta))
    is_noise = (
        moved > error / 10 and _LEAST_NOISE < error / np.abs(expected.theta).max() < _MOST_NOISE
    )
    return SINGLE_PRECISION if is_noise else None
