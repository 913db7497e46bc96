"""Each recursion, written once, over any arithmetic.

The proofs call these functions on symbols and the reference calls them on numbers, so the formula
that is proved is the formula that runs. They use only `+`, `-`, `@`, `.T`, scalar factors and the
helpers of `core.matrices`.

Shapes: phi is p x n, y is p x 1 and W is p x p; theta and b are n x 1; P, S = P^-1, U and Lam are
n x n.
"""

from typing import Any

from rlsproof.core.matrices import Matrix, identity, inverse, power

Scalar = Any


def denominator(P: Matrix, phi: Matrix, lam: Scalar) -> Matrix:
    """lam I + phi P phi'."""
    spread = phi @ P @ phi.T
    return lam * identity(spread) + spread


def gain_from(P: Matrix, phi: Matrix, D: Matrix) -> Matrix:
    """P phi' D^-1, for the denominator D."""
    return P @ phi.T @ inverse(D)


def gain(P: Matrix, phi: Matrix, lam: Scalar) -> Matrix:
    """P phi' (lam I + phi P phi')^-1."""
    return gain_from(P, phi, denominator(P, phi, lam))


def covariance_from(P: Matrix, phi: Matrix, K: Matrix, lam: Scalar) -> Matrix:
    """The next P, for the gain K."""
    return (P - K @ (phi @ P)) / lam


def covariance_update(P: Matrix, phi: Matrix, lam: Scalar) -> Matrix:
    """The next P, in Theorems 1 and 2."""
    return covariance_from(P, phi, gain(P, phi, lam), lam)


def estimate_update(theta: Matrix, P_next: Matrix, phi: Matrix, y: Matrix) -> Matrix:
    """The next theta from the next P: Theorem 1, and also VDF, Cao and Kreisselmeier."""
    return theta + P_next @ (phi.T @ (y - phi @ theta))


def estimate_update_by_gain(
    theta: Matrix, P: Matrix, phi: Matrix, y: Matrix, lam: Scalar
) -> Matrix:
    """The next theta from the present P: Theorem 2."""
    return theta + gain(P, phi, lam) @ (y - phi @ theta)


def information_update(S: Matrix, phi: Matrix, lam: Scalar) -> Matrix:
    """The next S = P^-1."""
    return lam * S + phi.T @ phi


def information_vector_update(b: Matrix, phi: Matrix, y: Matrix, lam: Scalar) -> Matrix:
    """The next b = S theta."""
    return lam * b + phi.T @ y


def joseph_update(P: Matrix, phi: Matrix, lam: Scalar) -> Matrix:
    """The next P as a sum of two positive semidefinite terms."""
    K = gain(P, phi, lam)
    closed_loop = identity(P) - K @ phi
    return closed_loop @ P @ closed_loop.T / lam + K @ K.T


def weighted_information_update(S: Matrix, phi: Matrix, W: Matrix, lam: Scalar) -> Matrix:
    """The next S, for a sample with the weight W."""
    return lam * S + phi.T @ (W @ phi)


def weighted_estimate_update(
    theta: Matrix, P_next: Matrix, phi: Matrix, y: Matrix, W: Matrix
) -> Matrix:
    """The next theta from the next P, for a sample with the weight W."""
    return theta + P_next @ (phi.T @ (W @ (y - phi @ theta)))


def window_information_update(
    S: Matrix, phi: Matrix, old_phi: Matrix, lam: Scalar, old_weight: Scalar
) -> Matrix:
    """The next S in a sliding window. The sample that leaves has old_weight = lam^window.

    Until the window is full no sample leaves, and old_phi is zero.
    """
    return information_update(S, phi, lam) - old_weight * (old_phi.T @ old_phi)


def window_estimate_update(
    theta: Matrix,
    P_next: Matrix,
    phi: Matrix,
    y: Matrix,
    old_phi: Matrix,
    old_y: Matrix,
    old_weight: Scalar,
) -> Matrix:
    """The next theta in a sliding window: the new sample pulls, and the old one lets go."""
    leaving = old_weight * (old_phi.T @ (old_y - old_phi @ theta))
    return theta + P_next @ (phi.T @ (y - phi @ theta) - leaving)


def ridge_forgetting(S: Matrix, lam: Scalar, ridge: Scalar) -> Matrix:
    """S after forgetting towards ridge I, where RLS forgets towards zero."""
    return lam * S + (1 - lam) * ridge * identity(S)


def ridge_information_update(S: Matrix, phi: Matrix, lam: Scalar, ridge: Scalar) -> Matrix:
    """The next S with a ridge."""
    return ridge_forgetting(S, lam, ridge) + phi.T @ phi


def scaled_to_cap(P: Matrix, trace: Scalar, cap: Scalar) -> Matrix:
    """P, whose trace is given, scaled to the trace `cap`. Use it only when trace > cap."""
    return (cap / trace) * P


def forgetting_matrix(U: Matrix, roots: Matrix) -> Matrix:
    """VDF's Lam. U holds eigenvectors of P; `roots` is diagonal, with entries sqrt(lam) or 1."""
    return U @ roots @ U.T


def vdf_information_update(S: Matrix, phi: Matrix, Lam: Matrix) -> Matrix:
    """The next S under variable-direction forgetting."""
    return Lam @ S @ Lam + phi.T @ phi


def vdf_covariance_update(P: Matrix, phi: Matrix, Lam: Matrix) -> Matrix:
    """The next P under variable-direction forgetting: inflate, then update without forgetting."""
    inflate = inverse(Lam)
    return covariance_update(inflate @ P @ inflate, phi, 1)


def vdf_cost_estimate_update(
    theta: Matrix, P_next: Matrix, phi: Matrix, y: Matrix, theta0: Matrix, S: Matrix, Lam: Matrix
) -> Matrix:
    """The next theta in the cost-function sidebar. It is not the main text's, and can diverge."""
    pull = prior_pull(theta, P_next, theta0, Lam @ S @ Lam - S)
    return estimate_update(theta, P_next, phi, y) + pull


def prior_pull(theta: Matrix, P_next: Matrix, theta0: Matrix, change: Matrix) -> Matrix:
    """What the sidebar adds to theta, for the `change` that forgetting made to S."""
    return P_next @ (change @ (theta0 - theta))


def kreisselmeier_first_update(
    S: Matrix, phi: Matrix, lam: Scalar, alpha: Scalar, order: Scalar
) -> Matrix:
    """The next S, with M = -(1 - lam) (I - alpha P)^order S."""
    excess = identity(S) - alpha * inverse(S)
    return S - (1 - lam) * (power(excess, order) @ S) + phi.T @ phi


def kreisselmeier_second_update(
    S: Matrix, phi: Matrix, lam: Scalar, alpha: Scalar, beta: Scalar, order: Scalar
) -> Matrix:
    """The next S, with M = -(1 - lam) (S - alpha I)^order (S + beta I)^-order S."""
    I = identity(S)
    excess = power(S - alpha * I, order) @ power(inverse(S + beta * I), order)
    return S - (1 - lam) * (excess @ S) + phi.T @ phi


def cao_forgetting(S: Matrix, phi: Matrix, lam: Scalar) -> Matrix:
    """S after Cao's scheme has forgotten the part that phi != 0 sees."""
    excited = S @ phi.T @ inverse(phi @ S @ phi.T) @ phi @ S
    return S - (1 - lam) * excited


def cao_information_update(S: Matrix, phi: Matrix, lam: Scalar) -> Matrix:
    """The next S in Cao's scheme, for phi != 0. In the dead zone use `information_update` at 1."""
    return cao_forgetting(S, phi, lam) + phi.T @ phi


def cao_covariance_update(P: Matrix, phi: Matrix, lam: Scalar) -> Matrix:
    """The next P in Cao's scheme, for phi != 0."""
    inflation = phi.T @ inverse(phi @ inverse(P) @ phi.T) @ phi
    return covariance_update(P + (1 - lam) * inflation / lam, phi, 1)
