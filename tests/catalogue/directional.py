"""Right and faulty directional implementations, written as users write them.

Each is a function of (phi, y, lam, theta0, P0, *parameters) that returns (theta, P) in phi's dtype.
They share no code with the package. `RIGHT[algorithm]` maps a name to a function, and
`FAULTY[algorithm]` maps a name to the function and the id of the cause that should be named. So do
`RARE`, `HIDDEN`, and `SLIGHT`, whose faults only float64 shows.
"""

from functools import partial

import numpy as np
import scipy.linalg as la

from tests.catalogue.directional_forms import (
    cao,
    column_norms,
    covariance,
    eigh_of_inverse,
    eigh_of_P,
    fragile,
    information,
    inverse_lambda,
    jacobi,
    joseph,
    kreisselmeier,
    main_text,
    normal_equations,
    random_basis,
    sidebar,
    svd_of_inverse,
    svd_of_P,
    vdf,
    with_gain,
)

ONE_IN_A_MILLION = 1 + 1e-6


def changing(function, position, change):
    """`function`, with one positional argument changed."""
    return lambda *given: function(
        *(change(x) if i == position else x for i, x in enumerate(given))
    )


def late(function):
    def run(phi, y, lam, theta0, P0, *parameters):
        theta, P = function(phi, y, lam, theta0, P0, *parameters)
        return np.r_[[theta0], theta[:-1]], np.r_[[P0], P[:-1]]

    return run


def dropping_first(function):
    def run(phi, y, lam, theta0, P0, *parameters):
        if len(phi) == 1:
            return theta0[None], P0[None]
        theta, P = function(phi[1:], y[1:], lam, theta0, P0, *parameters)
        return np.r_[[theta0], theta], np.r_[[P0], P]

    return run


def theta_only(function):
    return lambda *arguments: function(*arguments)[0]


def scalar_prior_only(function):
    """As code that takes a number delta for P0 = delta I."""

    def run(phi, y, lam, theta0, P0, *parameters):
        if (P0[0, 0] * np.eye(len(P0)) != P0).any():
            raise NotImplementedError
        return function(phi, y, lam, theta0, P0, *parameters)

    return run


def generic_faults(right):
    return {
        "inverse P0": (changing(right, 4, la.inv), "inverse-P0"),
        "theta0 ignored": (changing(right, 3, np.zeros_like), "theta0-ignored"),
        "no forgetting": (changing(right, 2, lambda _: 1.0), "forgetting-nowhere"),
        "sqrt lam": (changing(right, 2, lambda lam: lam**0.5), "sqrt-lam"),
        "late": (late(right), "late-estimate"),
        "first sample dropped": (dropping_first(right), "dropped-samples"),
        "P not carried": (partial(right, carry=False), "P-not-carried"),
        "old P": (partial(right, estimate=with_gain(lambda P, _: P)), "old-P"),
        "error sign": (partial(right, estimate=with_gain(lambda _, P: -P)), "error-sign"),
    }


def slight_faults(right):
    """Too slight for float32 to show."""
    return {
        "lam slightly off": (changing(right, 2, lambda lam: lam / ONE_IN_A_MILLION), "scaled"),
        "P0 slightly off": (changing(right, 4, lambda P0: P0 * ONE_IN_A_MILLION), "scaled"),
        "gain slightly off": (
            partial(right, estimate=with_gain(lambda _, P: ONE_IN_A_MILLION * P)),
            "scaled",
        ),
    }


def sized(size):
    return partial(vdf, size=size)


RIGHT = {
    "vdf": {
        "eigh of P": vdf,
        "svd of P": partial(vdf, basis=svd_of_P, update=joseph),
        "eigh of inverse": partial(vdf, basis=eigh_of_inverse, update=information),
        "svd of inverse": partial(vdf, basis=svd_of_inverse, estimate=normal_equations),
        "random basis": partial(vdf, basis=random_basis),
        "jacobi": partial(vdf, basis=jacobi),
        "not symmetrised": partial(vdf, basis=svd_of_P, update=fragile),
    },
    "vdf-cost": {
        "eigh of P": partial(vdf, estimate=sidebar),
        "random basis": partial(vdf, basis=random_basis, estimate=sidebar),
    },
    "cao": {"covariance": cao, "information": partial(cao, update=information)},
    "kreisselmeier": {
        "covariance": kreisselmeier,
        "information": partial(kreisselmeier, update=information),
    },
}

FAULTY = {
    "vdf": {
        "lam for sqrt lam": (partial(vdf, root=lambda lam: lam), "lam-for-sqrt-lam"),
        "transposed basis": (partial(vdf, basis=lambda P: svd_of_P(P).T), "transposed-basis"),
        "transposed in psi": (
            sized(lambda phi, U, P: column_norms(phi, U.T, P)),
            "transposed-basis",
        ),
        "transposed in Lambda": (
            partial(vdf, build=lambda U, roots: inverse_lambda(U.T, roots)),
            "transposed-basis",
        ),
        "squared content": (sized(lambda *a: column_norms(*a) ** 2), "squared-content"),
        "signed content": (sized(lambda phi, U, _: (phi @ U).sum(axis=0)), "signed-content"),
        "norm of phi": (sized(lambda phi, U, _: np.full(len(U), la.norm(phi))), "norm-of-phi"),
        "row norms": (
            sized(lambda phi, U, _: np.resize(np.linalg.norm(phi @ U, axis=1), len(U))),
            "norm-of-phi",
        ),
        "eigenvalue": (sized(lambda _, U, P: np.diag(U.T @ P @ U)), "eigenvalue-against-eps"),
        "everywhere": (changing(vdf, 5, lambda _: -1.0), "forgetting-everywhere"),
        "eps doubled": (changing(vdf, 5, lambda eps: 2 * eps), "high-threshold"),
        "sidebar": (partial(vdf, estimate=sidebar), "sidebar-update"),
        "Lambda not inverted": (
            partial(vdf, root=lambda lam: lam**-0.5),
            "lambda-for-its-inverse",
        ),
        **generic_faults(vdf),
    },
    "vdf-cost": {"main text": (vdf, "main-text-update")},
    "cao": {"P for its inverse": (partial(cao, metric=lambda P: P), "cao-with-P")}
    | generic_faults(cao),
    "kreisselmeier": {
        "no floor": (changing(kreisselmeier, 5, lambda _: 0.0), "forgetting-everywhere"),
        "inverse alpha": (changing(kreisselmeier, 5, lambda alpha: 1 / alpha), "inverse-alpha"),
        **generic_faults(kreisselmeier),
    },
}


def subtracting(product):
    def update(P, phi):
        g = P @ phi[0]
        return P - product(g, g) / (1 + phi[0] @ g)

    return partial(vdf, update=update)


def with_lam(build):
    return lambda phi, y, lam, *rest: build(lam)(phi, y, lam, *rest)


def error_after_update(theta, P, P_bar, P_next, phi, y, theta0):
    moved = main_text(theta, P, P_bar, P_next, phi, y, theta0)
    return theta + P_next @ phi.T @ (y - phi @ moved)


def giving_inverse(*arguments):
    theta, P = vdf(*arguments)
    return theta, np.linalg.inv(P)


def with_error(change):
    def estimate(theta, P, P_bar, P_next, phi, y, theta0):
        return theta + P_next @ phi.T @ change(y - phi @ theta)

    return partial(vdf, estimate=estimate)


def capped(P, phi):
    P = covariance(P, phi)
    return P * min(1, 1e12 / np.trace(P))


def skipping_idle_samples(phi, y, lam, theta, P, eps):
    states = []
    for k in range(len(phi)):
        if (column_norms(phi[k], eigh_of_P(P), P) > eps).any():
            (theta,), (P,) = vdf(phi[k : k + 1], y[k : k + 1], lam, theta, P, eps)
        states.append((theta, P))
    return tuple(map(np.array, zip(*states, strict=True)))


# Right on ordinary data: they need a repeated eigenvalue or an extreme scale to show.
HIDDEN = {
    "vdf": {
        "general eig": (partial(vdf, basis=lambda P: np.linalg.eig(P)[1].real), "basis-at-ties"),
        "P capped": (partial(vdf, update=capped), "safeguard"),
        "eps floored": (changing(vdf, 5, lambda eps: max(eps, 1e-6)), "safeguard"),
        "error clipped": (with_error(lambda e: e.clip(-1e4, 1e4)), "safeguard"),
        "error dead zone": (with_error(lambda e: e * (abs(e) > 1e-8)), "safeguard"),
    }
}

RARE = {
    "vdf": {
        "idle samples skipped": (skipping_idle_samples, "skipped-update"),
        "relative threshold": (
            sized(lambda phi, U, P: column_norms(phi, U, P) / max(la.norm(phi), 1e-30)),
            "relative-threshold",
        ),
        "no basis": (partial(vdf, basis=lambda P: np.eye(len(P))), "transposed-basis"),
        "opposite orders": (sized(lambda *a: column_norms(*a)[::-1]), "reversed-order"),
        "largest entry": (sized(lambda phi, U, _: abs(phi @ U).max(axis=0)), "other-norm"),
        "squared eps": (changing(vdf, 5, np.square), "squared-eps"),
        "eps halved": (changing(vdf, 5, lambda eps: eps / 2), "low-threshold"),
        "reversed test": (
            changing(sized(lambda *a: -column_norms(*a)), 5, np.negative),
            "reversed-test",
        ),
        "one minus lam": (changing(vdf, 2, lambda lam: 1 - lam), "one-minus-lam"),
        "divided by lam too": (
            with_lam(lambda lam: partial(vdf, update=lambda P, phi: covariance(P / lam, phi))),
            "forgetting-twice",
        ),
        "lam in the denominator": (
            with_lam(lambda lam: partial(vdf, update=lambda P, f: covariance(P, f / lam**0.5))),
            "lam-in-denominator",
        ),
        "P0 ignored": (changing(vdf, 4, lambda P0: np.eye(len(P0))), "P0-ignored"),
        "error after update": (partial(vdf, estimate=error_after_update), "error-after-update"),
        "inner product": (subtracting(np.dot), "inner-product"),
        "elementwise product": (subtracting(np.multiply), "elementwise-product"),
        "gives the inverse": (giving_inverse, "gives-inverse"),
        "first output only": (
            lambda phi, y, *rest: vdf(phi[:, :1], y[:, :1], *rest),
            "first-output-only",
        ),
    }
}

SLIGHT = {
    "vdf": slight_faults(vdf)
    | {"eps slightly off": (changing(vdf, 5, lambda e: e * ONE_IN_A_MILLION), "high-threshold")},
    "cao": slight_faults(cao),
    "kreisselmeier": slight_faults(kreisselmeier),
}
