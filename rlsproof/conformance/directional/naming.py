"""Naming the fault behind the failures.

A model has to reproduce every run that passed, and every failure through its first bad step.
Mistakes that depend on the signs and order of another library's eigenvectors have no model, so they
are told by experiment.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

import numpy as np

from rlsproof.conformance.directional.expected import expect
from rlsproof.conformance.directional.faults import FAULTS, SCALED, Behaviour
from rlsproof.conformance.directional.judging import judge
from rlsproof.conformance.directional.models import VDF
from rlsproof.conformance.directional.observed import Observed
from rlsproof.conformance.directional.plans import SAFEGUARD
from rlsproof.conformance.model import Cause, Outcome, Output, Run
from rlsproof.core.directions import repeated
from rlsproof.core.draws import representable
from rlsproof.core.exact import Array

SIGNED = Cause(
    "signed-content",
    "changes when phi and y change sign, as if psi were compared with eps sign and all",
    "compare the 2-norm of each column of psi with eps; for p = 1 that is its absolute value",
)
TRANSPOSED = Cause(
    "transposed-basis",
    "is right only when the eigenvectors are the coordinate axes, as if U were transposed",
    "with eigenvectors in the columns of U, psi = phi U and Lambda = U diag(...) U'; "
    "an SVD routine may return V', not V",
)
BAD_BASIS = Cause(
    "basis-at-ties",
    "is wrong only where P has a repeated eigenvalue, as when U is not orthonormal there",
    "use a routine for symmetric matrices, such as eigh or svd; a general eig will not do",
)
SCALE_DEPENDENT = Cause(
    "safeguard",
    "is wrong only at some scales, as if a clamp, floor or dead zone acted",
    "look for a fixed constant beside P, eps, the error or a denominator",
)


@np.errstate(all="ignore")
def explain(outcomes: Sequence[Outcome], run: Run) -> Cause | None:
    """The known fault behind the mismatches among these outcomes, or None."""
    seen = [
        Observed(o.case, o.output, o.mismatch.step) for o in outcomes if o.output and o.mismatch
    ]
    seen = [failure for failure in seen if not failure.at_tie] or seen
    if not seen:
        return None
    passed = [
        Observed(o.case, o.output)
        for o in outcomes
        if o.output and o.status == "passed" and expect(o.case).horizon
    ]
    if passed and all(failure.case.catches == SAFEGUARD for failure in seen):
        return SCALE_DEPENDENT
    # At an extreme scale a faulty formula may cancel so badly that no model can follow it.
    seen = [failure for failure in seen if failure.case.catches != SAFEGUARD] or seen
    algorithm = seen[0].data.algorithm
    known = [(f.cause, b) for f in FAULTS if algorithm in f.algorithms for b in f.behaviours]
    cause = _best(known, seen, passed)
    # A mistake of shape often takes one form for p = 1 and any of several for p > 1.
    cause = cause or _best(known, _with_one_output(seen), _with_one_output(passed))
    cause = cause or _best(_fitted(seen), seen, passed)
    if cause is None and algorithm in VDF:
        if _signed(seen, run):
            return SIGNED
        if _only_at_ties(seen, passed):
            return BAD_BASIS
        if _transposed(seen, run):
            return TRANSPOSED
    return cause


def _only_at_ties(seen: list[Observed], passed: list[Observed]) -> bool:
    def tied(failure: Observed) -> bool:
        return failure.at_tie or bool(
            repeated(failure.expected.directions[failure.step].sigma, 1e-6)
        )

    return all(map(tied, seen)) and any(not is_scalar(run.data.P0) for run in passed)


def _with_one_output(runs: list[Observed]) -> list[Observed]:
    return [observed for observed in runs if observed.case.problem.p == 1]


def _best(
    candidates: Iterable[tuple[Cause, Behaviour]], seen: list[Observed], passed: list[Observed]
) -> Cause | None:
    """The cause whose model follows the failures furthest, and the first of several that do."""
    best, most = None, 0
    for cause, behaviour in candidates:
        counts = []
        for observed in seen + passed:
            if (count := observed.matched(behaviour)) is None:
                break
            counts.append(count)
        else:
            del counts[len(seen) :]
            if sum(counts) > most and 2 * np.count_nonzero(counts) >= len(seen):
                best, most = cause, sum(counts)
            if counts == [failure.rows for failure in seen]:
                break
    return best


def _fitted(seen: list[Observed]) -> Iterator[tuple[Cause, Behaviour]]:
    """Each mistake of degree, with its constant fitted to the first failure by Gauss-Newton."""
    first, nudge = seen[0], 1e-7
    for name, family in SCALED.items():
        c = 1.0
        for _ in range(8):
            here, there = (
                first.residual(family(x))[: first.step + 1].ravel() for x in (c, c * (1 + nudge))
            )
            slope = (there - here) / (c * nudge)
            c = max(c - float(slope @ here / (slope @ slope)), c / 4)
        if np.isfinite(c):
            factor = f"{c:.4g}" if abs(c - 1) > 0.01 else f"1 {'+-'[int(c < 1)]} {abs(c - 1):.2g}"
            description = f"behaves as if {name} were multiplied by {factor}"
            yield Cause("scaled", description, f"look for a stray constant in {name}"), family(c)


def _signed(seen: list[Observed], run: Run) -> bool:
    """Negating phi and y changes no bit of right code's result, nor that of most faults."""

    def differs(failure: Observed, sign: int) -> bool:
        problem = failure.case.problem
        again = run(replace(problem, phi=sign * problem.phi, y=sign * problem.y))
        return isinstance(again, Output) and abs(failure.residual(lambda _: again)).max() > 1

    return any(differs(failure, -1) and not differs(failure, 1) for failure in seen[:4])


def _transposed(seen: list[Observed], run: Run) -> bool:
    """Turn each problem so that U is symmetric at its bad step, and see if that cures it."""
    cured = 0
    for failure in seen:
        if failure.at_tie or failure.step not in failure.expected.directions:
            continue
        problem, precision = failure.case.problem.head(failure.step + 1), failure.case.precision
        phi, _, _, theta0, P0 = problem.arguments()
        U = failure.expected.directions[failure.step].U
        turned = replace(
            problem,
            phi=representable(phi @ U, precision),
            theta0=representable(theta0 @ U, precision),
            P0=P0
            if is_scalar(P0)
            else representable((U.T @ P0 @ U + (U.T @ P0 @ U).T) / 2, precision),
        )
        outcome = judge(replace(failure.case, problem=turned), run)
        if outcome.mismatch is not None and outcome.mismatch.step == failure.step:
            return False
        cured += outcome.status == "passed"
    return cured >= min(2, len(seen))


def is_scalar(P0: Array) -> bool:
    """Whether P0 is a multiple of I."""
    return bool((P0[0, 0] * np.eye(len(P0)) == P0).all())
