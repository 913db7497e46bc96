"""Tolerances for plain RLS, from the first-order analysis in docs/how-it-checks.md."""

from dataclasses import replace

import numpy as np

from rlsproof.conformance.cases.recipes import FORGOTTEN, steps_within
from rlsproof.conformance.model import Case
from rlsproof.conformance.tolerances.expected import Expected, is_decoupled
from rlsproof.core.exact import Array, fractions
from rlsproof.core.precisions import unit_roundoff
from rlsproof.core.problem import Problem
from rlsproof.core.varying import forgotten_sums, unweighted
from rlsproof.oracle import solve

SAFETY = 16  # on roundings that add up at random
BIAS = 8  # on those that are the same at every step, as in a stored 1 / lam
# A first-order bound says nothing once the relative error may be this large.
LINEAR_RANGE = 1 / 8
_SINGULAR = 2.0**-48  # below this ratio float64 does not know P's least eigenvalue
_NO_PRIOR = 2**100  # on a P0 that is vague already, so that it changes no float64 digit
_DETERMINED = 2.0**-20  # the least ratio of P's eigenvalues at which theta counts as determined
_UNDETERMINED = "the data do not determine θ"


def expect(case: Case) -> Expected:
    problem = case.problem
    if "P0" in case.fixed:
        return _in_balanced_units(case)
    rows = np.arange(problem.steps)
    if case.period:
        # Periodic data are run only until the start is forgotten.
        settled = steps_within(FORGOTTEN, float(problem.lam)) + problem.n
        rows = np.where(rows < settled, rows, settled + (rows - settled) % case.period)
    head = problem.head(int(rows.max()) + 1)
    if case.no_prior:
        return _without_prior(head, case.precision, rows)
    reference = solve(head)
    return bounds(head, reference.theta, reference.P, case.precision, rows)


def _in_balanced_units(case: Case) -> Expected:
    """A compiled-in P0 may mix sizes. Scaling parameters by powers of two changes no digit."""
    phi, _, _, theta0, P0 = case.problem.arguments()
    scales = np.ldexp(1.0, np.frexp(np.sqrt(P0.max() / P0.diagonal()))[1] - 1)
    both = np.outer(scales, scales)
    balanced = replace(case.problem, phi=phi / scales, theta0=theta0 * scales, P0=P0 * both)
    found = expect(replace(case, problem=balanced, fixed=frozenset()))
    return replace(found, theta=found.theta / scales, P=found.P / both, scales=scales)


def _without_prior(problem: Problem, precision: str, rows: Array) -> Expected:
    """From the first step at which the data determine theta, that state serves as the prior."""
    P0 = fractions(problem.P0) * _NO_PRIOR
    reference = solve(replace(problem, theta0=0 * problem.theta0, P0=P0))
    theta, P = reference.theta, reference.P
    spectra = np.linalg.eigvalsh(np.nan_to_num(P[:-1]))
    least, largest = spectra[:, 0], spectra[:, -1]
    determined = np.flatnonzero((least > largest * _DETERMINED) & (largest < problem.P0.max()))
    if not len(determined):
        nothing = np.full(len(rows), np.inf)
        return Expected(theta[rows], P[rows], nothing, nothing, nothing, nothing < 0, _UNDETERMINED)
    k = int(determined[0])
    rest = replace(problem.at(slice(k + 1, None)), theta0=theta[k], P0=P[k])
    later = bounds(rest, theta[k + 1 :], P[k + 1 :], precision, rows[k + 1 :] - (k + 1))
    parts = later.theta_tol, later.P_tol, later.growth, later.holds_any_form
    theta_tol, P_tol, growth, holds = (np.r_[np.repeat(part[0], k + 1), part] for part in parts)
    # That first estimate may be far larger than the next, and so may its error.
    theta_tol[k] *= max(1, np.abs(P[k]).max() / np.abs(P[k + 1]).max())
    P_tol[k] *= max(1, np.abs(P[k]).max() / np.abs(P[k + 1]).max())
    return Expected(theta[rows], P[rows], theta_tol, P_tol, growth, holds, start=k)


@np.errstate(all="ignore")
def bounds(
    problem: Problem, theta: Array, P: Array, precision: str, rows: Array | None = None
) -> Expected:
    """Tolerances for a reference trajectory. `rows` extends a periodic one by repeating rows."""
    phi, y, lam, theta0, P0 = problem.arguments()
    phi, y = unweighted(phi, y, problem.weights)
    n, p = problem.n, problem.p
    rows = np.arange(problem.steps) if rows is None else rows

    # Index 0 of these is the prior. Overflowed or numerically singular steps are not judged.
    every_P = np.concatenate([P0[None], P])
    usable = np.isfinite(every_P).all(axis=(1, 2))
    spectra = np.linalg.eigvalsh(np.where(usable[:, None, None], every_P, np.eye(n)))
    usable &= spectra[:, 0] > spectra[:, -1] * _SINGULAR
    every_P[~usable], spectra[~usable] = np.eye(n), 1
    norm_P, norm_S = spectra[:, -1], 1 / spectra[:, 0]
    before, after = every_P[:-1], every_P[1:]

    phi_T = phi.transpose(0, 2, 1)
    spread = np.nan_to_num(phi @ before @ phi_T, posinf=0, neginf=0)
    denominator = lam + np.maximum(np.linalg.eigvalsh(spread)[:, 0], 0)
    cancellation = norm_P[:-1] * (phi**2).sum(axis=(1, 2)) / p / denominator
    local = norm_P[:-1] * norm_S[1:] / lam * (1 + cancellation) + norm_S[:-1] * norm_P[1:]

    S = np.linalg.inv(after)
    squares = forgotten_sums(local[:, None, None] ** 2 * S, lam)
    random = np.sqrt(np.einsum("kij,kij->k", after, squares))
    memory = np.einsum("kij,kij->k", after, forgotten_sums(S, lam)) / n
    relative = unit_roundoff(precision) * (SAFETY * random + BIAS * memory)
    judged = np.logical_and.accumulate(usable[0] & usable[1:] & (relative < LINEAR_RANGE))

    energy = (y**2).sum(axis=1)
    energy[0] += np.ravel(lam)[0] * theta0 @ np.linalg.solve(every_P[0], theta0)
    path = np.maximum.accumulate(np.maximum(np.abs(theta).max(axis=1), np.abs(theta0).max()))
    size = path + np.sqrt(forgotten_sums(energy, lam) / norm_S[1:])

    growth = np.ones(len(rows))
    if not is_decoupled(problem):
        leverage = np.einsum("kij,kji->k", phi @ after, phi_T)
        skew = _asymmetry(norm_P[:-1][rows], norm_S[1:][rows], leverage[rows], lam, n)
        growth += skew * unit_roundoff(precision) * SAFETY / relative[rows]
    theta_tol, P_tol, relative = (
        np.where(judged, relative * scale, np.inf)[rows] for scale in (size, norm_P[1:], 1)
    )
    holds = np.logical_and.accumulate(relative * growth < LINEAR_RANGE)
    return Expected(theta[rows], P[rows], theta_tol, P_tol, growth, holds)


def _asymmetry(norm_P: Array, norm_S: Array, leverage: Array, lam: float | Array, n: int) -> Array:
    """The skew part of P as a share of P, in roundoffs. It overflows to infinity in a long run."""
    decay = np.cumsum(np.log(lam)) if np.ndim(lam) else np.arange(len(norm_P)) * np.log(lam)
    carried = np.logaddexp.accumulate(np.log(norm_P / lam) + decay) - decay
    return np.exp(carried + np.log(norm_S) + 2 / n * np.cumsum(leverage))
