"""Whether a VDF step is one that some choice of eigenbasis gives.

Let F be the projector onto the forgotten directions. Then P^-1 loses (1 - lam) F P^-1, so F can be
read from two successive P. The step is admissible if F is an orthogonal projector that commutes
with P, and in each eigenspace the forgotten part has a basis with every content above eps, and the
kept part has one with none above. By the Schur-Horn theorem a basis can make the contents in a
subspace all equal, so only their root mean square has to be on the right side.
"""

from dataclasses import dataclass

import numpy as np

from rlsproof.algorithms.base import Step
from rlsproof.conformance.model import Case
from rlsproof.conformance.tolerances.rounding import SAFETY, Errors, norm
from rlsproof.core.directions import content, repeated
from rlsproof.core.exact import Array

# With F known no better than this, nothing is decided.
_MOST_BLUR = 0.05
# Without P, eigenvalues must be equal to rounding or this far apart, and contents as far from eps.
_EQUAL, _APART = 1e-15, 0.05


class Undecided(Exception):
    """Rounding hides what the step did."""


@dataclass(frozen=True)
class Objection:
    """Why a step is not admissible."""

    quantity: str
    reason: str


@np.errstate(all="ignore")
def objection(case: Case, at: Step, theta_next: Array, errors: Errors) -> Objection | None:
    """Judge the step from `at.P` to `at.P_next`, for lam < 1. `at.P_bar` only gives a scale."""
    algorithm, theta0 = case.algorithm, case.problem.theta0.astype(float)
    lam, eps = float(case.problem.lam), algorithm.values["eps"]
    variances, U = np.linalg.eigh(at.P)
    largest = 1 / variances[0] + norm(at.phi) ** 2
    spread = largest * variances[-1]
    # How well F can be known from two rounded P.
    blur = SAFETY * (errors.P * largest * spread + 4 * errors.tilt * spread**0.5) / (1 - lam)
    if not (variances[0] > 0 and blur < _MOST_BLUR):
        raise Undecided
    if not np.isfinite(at.P_next).all() or not np.linalg.eigvalsh(at.P_next)[0] > 0:
        return Objection("P", "P is not positive definite")
    S, S_bar = np.linalg.inv(at.P), np.linalg.inv(at.P_next) - at.phi.T @ at.phi
    root = (U * np.sqrt(variances)) @ U.T
    shares, basis = np.linalg.eigh(root @ (S - S_bar) @ root / (1 - lam))
    forgotten = shares > 0.5
    if abs(shares - forgotten).max() > blur:
        return Objection("P", "some direction was forgotten by a factor other than lam or 1")
    lost, kept = basis[:, forgotten], basis[:, ~forgotten]
    if abs(lost.T @ at.P @ kept).max(initial=0) > 2 * blur * variances[-1]:
        return Objection("P", "the directions forgotten are not eigenvectors of P")
    if any(size + slack <= eps for size, slack in _contents(at, lost, blur)):
        return Objection("P", "a direction whose content is at most eps was forgotten")
    if any(size - slack > eps for size, slack in _contents(at, kept, blur)):
        return Objection("P", "a direction whose content exceeds eps was not forgotten")
    tolerance = SAFETY * errors.theta
    if algorithm.anchored:
        tolerance += blur * variances[-1] / variances[0] * norm(theta0 - at.theta)
    expected = algorithm.estimate(at._replace(P_bar=np.linalg.inv(S_bar)), theta0)
    if not abs(theta_next - expected).max() <= tolerance:
        return Objection("theta", "theta does not follow from the implementation's own P")
    return None


def _contents(at: Step, space: Array, blur: float) -> list[tuple[float, float]]:
    """For each eigenspace of P within `space`, the root mean square content and its uncertainty.

    Eigenvalues too close to tell apart are taken together, which can only accept more.
    """
    if not space.size:
        return []
    variances, turn = np.linalg.eigh(space.T @ at.P @ space)
    gaps = np.diff(variances) / norm(at.P)
    apart = gaps > np.sqrt(blur)
    slack = 2 * norm(at.phi) * blur / gaps[apart].min(initial=1)
    groups = np.split(content(at.phi @ space @ turn), np.flatnonzero(apart) + 1)
    return [(np.sqrt(np.mean(group**2)), slack) for group in groups]


@np.errstate(all="ignore")
def first_step_objection(
    case: Case, at: Step, theta_next: Array, errors: Errors
) -> Objection | None:
    """Judge the first step by theta alone, where P0's only tie is a double eigenvalue.

    The change g of theta satisfies (P_bar^-1 + phi' phi) g = phi' (y - phi theta), which gives F g.
    In that plane F is 0, I, or the projector onto F g, so there are three steps to try.
    """
    lam, eps = float(case.problem.lam), case.algorithm.values["eps"]
    variances, U = np.linalg.eigh(at.P)
    ties = repeated(variances, _APART)
    if len(ties) != 1 or ties[0].stop - ties[0].start != 2:
        raise Undecided
    plane, single = U[:, ties[0]], np.delete(U, ties[0], axis=1)
    sizes = content(at.phi @ single)
    if not repeated(variances[ties[0]], _EQUAL) or (abs(sizes - eps) < eps * _APART).any():
        raise Undecided
    S, g = np.linalg.inv(at.P), theta_next - at.theta
    inside = plane @ plane.T
    lost = inside @ (g - at.P @ at.phi.T @ (at.y - at.phi @ theta_next)) / (1 - lam)
    kept = inside @ g - lost
    # The longer of the two parts fixes the line better.
    longer = max(lost, kept, key=norm)
    if not norm(longer):
        raise Undecided
    line = np.outer(longer, longer) / (longer @ longer)
    amplification = variances[-1] * (norm(S) + norm(at.phi) ** 2)
    theta_error = (errors.theta + 2 * errors.tilt * norm(g)) * amplification
    errors = Errors(theta_error, errors.P + theta_error * variances[0] / norm(longer), errors.tilt)
    outside = single[:, sizes > eps]
    for part in (0 * inside, inside, line if longer is lost else inside - line):
        F = outside @ outside.T + part
        P_next = np.linalg.inv(S - (1 - lam) * F @ S @ F + at.phi.T @ at.phi)
        if objection(case, at._replace(P_next=P_next), theta_next, errors) is None:
            return None
    return Objection("theta", "no eigenbasis of P0 gives this theta")
