"""The directional algorithms as users write them, in parts that the catalogue swaps."""

import numpy as np
import scipy.linalg as la


def eigh_of_P(P):
    return la.eigh(P, check_finite=False)[1]


def svd_of_P(P):
    # LAPACK's SVD may never return from a matrix that holds an infinity.
    return la.svd(P)[0] if np.isfinite(P).all() else np.full_like(P, np.nan)


def eigh_of_inverse(P):
    return eigh_of_P(la.inv(P))


def svd_of_inverse(P):
    return svd_of_P(la.inv(P))


def random_basis(P, rng=np.random.default_rng(0)):  # noqa: B008
    """Random signs and order, and a random rotation inside each repeated eigenspace."""
    values, U = la.eigh(P)
    cuts = np.flatnonzero(np.diff(values) > 8 * np.finfo(P.dtype).eps * values[-1]) + 1
    parts = [V @ la.qr(rng.normal(size=(V.shape[1],) * 2))[0] for V in np.split(U, cuts, axis=1)]
    return rng.permutation(np.hstack(parts), axis=1).astype(P.dtype)


def jacobi(P):
    """As a port in C has it: unsorted, and stopped at a tolerance."""
    A, U = (P + P.T) / 2, np.eye(len(P), dtype=P.dtype)
    tolerance = max(1e-12, np.finfo(P.dtype).eps) * np.trace(A) / len(A)
    for _ in range(20):
        for i, j in zip(*np.nonzero(abs(np.triu(A, 1)) > tolerance), strict=True):
            angle = np.arctan2(2 * A[i, j], A[i, i] - A[j, j]) / 2
            G = np.eye(len(P), dtype=P.dtype)
            G[i, i] = G[j, j] = np.cos(angle)
            G[j, i], G[i, j] = np.sin(angle), -np.sin(angle)
            A, U = G.T @ A @ G, U @ G
        if abs(np.triu(A, 1)).max() <= tolerance:
            break
    return U


def column_norms(phi, U, P):
    return np.linalg.norm(phi @ U, axis=0)


def inverse_lambda(U, roots):
    return (U / roots) @ U.T


def gain(P, phi):
    return P @ phi.T @ la.inv(np.eye(len(phi), dtype=P.dtype) + phi @ P @ phi.T, check_finite=False)


def covariance(P, phi):
    return P - gain(P, phi) @ phi @ P


def fragile(P, phi):
    return P - gain(P, phi) @ (P @ phi.T).T


def joseph(P, phi):
    K = gain(P, phi)
    A = np.eye(len(P), dtype=P.dtype) - K @ phi
    return A @ P @ A.T + K @ K.T


def information(P, phi):
    return la.inv(la.inv(P) + phi.T @ phi)


def main_text(theta, P, P_bar, P_next, phi, y, theta0):
    return theta + P_next @ phi.T @ (y - phi @ theta)


def normal_equations(theta, P, P_bar, P_next, phi, y, theta0):
    return P_next @ (la.solve(P_bar, theta) + phi.T @ y)


def sidebar(theta, P, P_bar, P_next, phi, y, theta0):
    extra = P_next @ (la.inv(P_bar) - la.inv(P)) @ (theta0 - theta)
    return main_text(theta, P, P_bar, P_next, phi, y, theta0) + extra


def with_gain(of):
    def estimate(theta, P, P_bar, P_next, phi, y, theta0):
        return theta + of(P, P_next) @ phi.T @ (y - phi @ theta)

    return estimate


def loop(phi, y, theta0, P0, inflate, update=covariance, estimate=main_text, carry=True):
    theta, P, thetas, Ps = theta0, P0, [], []
    for phi_k, y_k in zip(phi, y, strict=True):
        P_bar = inflate(P, phi_k)
        P_next = update(P_bar, phi_k)
        theta = estimate(theta, P, P_bar, P_next, phi_k, y_k, theta0)
        thetas.append(theta)
        Ps.append(P_next)
        P = P_next if carry else P
    return np.array(thetas, phi.dtype), np.array(Ps, phi.dtype)


def vdf(phi, y, lam, theta0, P0, eps, *, basis=eigh_of_P, size=column_norms, root=np.sqrt,
        build=inverse_lambda, **rest):  # fmt: skip
    def inflate(P, phi_k):
        U = basis(P)
        L = build(U, np.where(size(phi_k, U, P) > eps, root(lam), 1).astype(P.dtype))
        return L @ P @ L

    return loop(phi, y, theta0, P0, inflate, **rest)


def cao(phi, y, lam, theta0, P0, eps, *, metric=la.inv, size=np.linalg.norm, **rest):
    def inflate(P, phi_k):
        if not phi_k.any() or size(phi_k) < eps:
            return P
        return P + (1 - lam) / lam * (phi_k.T @ phi_k) / (phi_k @ metric(P) @ phi_k.T)

    return loop(phi, y, theta0, P0, inflate, **rest)


def kreisselmeier(phi, y, lam, theta0, P0, alpha, beta, order, **rest):
    def inflate(P, _):
        S, I, power = la.inv(P), np.eye(len(P), dtype=P.dtype), np.linalg.matrix_power
        if beta is None:
            M = -(1 - lam) * power(I - alpha * P, order) @ S
        else:
            M = -(1 - lam) * power(S - alpha * I, order) @ power(la.inv(S + beta * I), order) @ S
        return la.inv((I + M @ P) @ S)

    return loop(phi, y, theta0, P0, inflate, **rest)
