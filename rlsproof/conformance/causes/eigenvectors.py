"""Mistakes with eigenvectors, told by experiment.

They depend on the signs and order that another library gives, so they cannot be acted out.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from rlsproof.conformance.judging import judge
from rlsproof.conformance.model import Outcome, Run
from rlsproof.conformance.tolerances import expect
from rlsproof.core.directions import is_scalar, repeated
from rlsproof.core.matrices import symmetric
from rlsproof.core.precisions import representable
from rlsproof.core.problem import Output
from rlsproof.faults.fault import Cause

_SIGNED = Cause(
    "signed-content",
    "it changes when φ and y change sign, as if ψ were compared with eps sign and all",
    "Compare the 2-norm of each column of ψ with eps. For p = 1 that is its absolute value.",
)
_TRANSPOSED = Cause(
    "transposed-basis",
    "it is right only when the eigenvectors are the coordinate axes, as if U were transposed",
    "With eigenvectors in the columns of U, ψ = φU and Λ = U diag(...) Uᵀ. An SVD routine may "
    "return Vᵀ, not V.",
)
_BAD_BASIS = Cause(
    "basis-at-ties",
    "it is wrong only where P has a repeated eigenvalue, as when U is not orthonormal there",
    "Use a routine for symmetric matrices, such as eigh or svd. A general eig will not do.",
)
_SIGN_TRIALS = 4  # failures that are run again with the other sign
_TIE_GAP = 1e-6  # a general eigenvalue routine loses orthogonality across a smaller relative gap


def eigenvector_cause(
    failures: Sequence[Outcome], passes: Sequence[Outcome], run: Run
) -> Cause | None:
    steps = {o: o.mismatch.step for o in failures if o.mismatch}
    clear = {o: k for o, k in steps.items() if k < expect(o.case).horizon}
    if any(
        _changes(o, -1, run) and not _changes(o, 1, run) for o in [*(clear or steps)][:_SIGN_TRIALS]
    ):
        return _SIGNED
    sigmas = (expect(o.case).directions.get(k) for o, k in clear.items())
    if all(seen and repeated(seen.sigma, _TIE_GAP) for seen in sigmas):
        return _BAD_BASIS if any(not is_scalar(o.case.problem.P0) for o in passes) else None
    return _TRANSPOSED if _is_transposed(clear, run) else None


@np.errstate(all="ignore")
def _changes(failure: Outcome, sign: int, run: Run) -> bool:
    """Negating phi and y changes no bit of right code's result, nor that of most faults."""
    problem, mismatch = failure.case.problem, failure.mismatch
    again = run(replace(problem, phi=sign * problem.phi, y=sign * problem.y))
    if not isinstance(again, Output) or failure.output is None or mismatch is None:
        return False
    return bool(
        (abs(again.theta - failure.output.theta).max(axis=1) > expect(failure.case).theta_tol).any()
    )


def _is_transposed(steps: dict[Outcome, int], run: Run) -> bool:
    """Turn each problem so that U is symmetric at its bad step, and see if that cures it."""
    cured = 0
    for failure, k in steps.items():
        case = failure.case
        if k not in expect(case).directions:
            continue
        problem, U = case.problem.head(k + 1), expect(case).directions[k].U
        phi, _, _, theta0, P0 = problem.arguments()
        turned = phi @ U, theta0 @ U, P0 if is_scalar(P0) else symmetric(U.T @ P0 @ U)
        phi, theta0, P0 = (representable(array, case.precision) for array in turned)
        outcome = judge(replace(case, problem=replace(problem, phi=phi, theta0=theta0, P0=P0)), run)
        if outcome.mismatch is not None and outcome.mismatch.step == k:
            return False
        cured += outcome.status == "passed"
    return cured >= min(2, len(steps))
