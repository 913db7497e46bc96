"""A case's answers, with tolerances that are the same on every platform.

The checker's tolerances pass through LAPACK and libm, whose last digits vary. Rounding them up to
powers of two removes those digits, and a test shows that none in the released suite lies near a
boundary.
"""

from dataclasses import replace

import numpy as np

from rlsproof.conformance.model import Case
from rlsproof.conformance.tolerances import expect
from rlsproof.conformance.tolerances.derived import bounds
from rlsproof.core.complexes import real_matrices, real_vectors
from rlsproof.core.exact import Array
from rlsproof.core.problem import Trajectory
from rlsproof.oracle import solve
from rlsproof.vectors.model import Tolerance, Vector

# A run of more steps stores answers only at so many checkpoints, to keep the files small.
_LONG_RUN, _CHECKPOINTS = 200, 24
# Round data give round tolerances. This factor, pi / 3, moves them off the boundaries.
_OFFSET = 1.0471975511965976
# Of the largest entry, where there is no reproducible estimate of the rounding error.
_SHARE = {"float32": 2.0**-12, "float64": 2.0**-28}
_SURGE_SHARE = 2.0**-4  # the worst right form keeps two digits there


def answered(case: Case) -> Vector:
    """The vector, with no tolerance for a precision in which right code may lose its digits."""
    reference = solve(case.problem)
    estimate = _derived if case.algorithm.plain else _measured
    steps = case.problem.steps
    kept = _checkpoints(steps) if steps > _LONG_RUN else np.arange(steps)
    tolerance = {}
    for precision in ("float64", "float32") if case.precision == "float32" else ("float64",):
        bound = estimate(replace(case, precision=precision), reference)
        if bound and np.isfinite(bound).all():
            tolerance[precision] = Tolerance(*(rounded_up(part[kept]) for part in bound))
    return Vector(case, kept, reference.theta[kept] + 0.0, reference.P[kept] + 0.0, tolerance)


def rounded_up(bounds: Array) -> Array:
    """Powers of two, from 1.05 to 2.1 times the bounds."""
    return np.where(bounds > 0, np.ldexp(1.0, np.frexp(bounds * _OFFSET)[1]), 0.0)


def _checkpoints(steps: int) -> Array:
    """Steps 0, 3, 15, 63 and so on, and evenly spaced ones that end with the last."""
    even = np.arange(1, _CHECKPOINTS + 1) * steps // _CHECKPOINTS
    early = [4**i for i in range(8) if 4**i < even[0]]
    return np.array([*early, *even]) - 1


def _derived(case: Case, reference: Trajectory) -> Tolerance:
    if case.probe == "denominator":
        # The general bound allows for a form that subtracts (1 - lam) P^-1, and so is infinite.
        return _share_of_size(reference, _SHARE[case.precision])
    if case.probe == "condition":
        # The general bound squares the cancellation, which a diagonal P suffers only once.
        return _share_of_size(reference, _SURGE_SHARE)
    problem, theta, P = case.problem, reference.theta, reference.P
    if problem.is_complex:
        problem, theta, P = problem.as_real(), real_vectors(theta), real_matrices(P)
    expected = bounds(problem, theta, P, case.precision)
    expected = expected if case.kind == "stability" else expected.for_any_form()
    return Tolerance(expected.theta_tol, expected.P_tol)


def _measured(case: Case, reference: Trajectory) -> Tolerance | None:
    """The measured bounds are infinite from a step that depends on the eigenbasis, or nearly."""
    expected = expect(case)
    measured = Tolerance(expected.theta_tol, expected.P_tol)
    if case.precision == "float32":
        return measured
    # For float64 they vary by platform in the third digit, so they only vouch for a plain bound.
    plain = _share_of_size(reference, _SHARE["float64"])
    if case.problem.method.spec:
        return Tolerance(*np.maximum(measured, plain))  # no released bytes depend on it
    return plain if np.less_equal(measured, plain).all() else None


def _share_of_size(reference: Trajectory, share: float) -> Tolerance:
    theta = np.full(len(reference.theta), np.abs(reference.theta).max())
    return Tolerance(share * theta, share * np.abs(reference.P).max(axis=(1, 2)))
