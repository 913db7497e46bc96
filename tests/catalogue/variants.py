"""Right code for kalman, ridge and trace-cap, in the forms in which people write them.

`RIGHT[algorithm]` maps a name to a function of (phi, y, lam, theta0, P0, parameter) that returns
(theta, P) in phi's dtype. None shares code with the package.
"""

from functools import partial

import numpy as np
from numpy.linalg import inv

PARAMETER = {"kalman": "q", "ridge": "ridge", "trace-cap": "cap"}


def eye(A):
    return np.eye(len(A), dtype=A.dtype)


def textbook(P, f, lam):
    K = P @ f.T @ inv(lam * eye(f) + f @ P @ f.T)
    return K, (P - K @ f @ P) / lam


def joseph(P, f, lam):
    K, _ = textbook(P, f, lam)
    A = eye(P) - K @ f
    return K, A @ P @ A.T / lam + K @ K.T


def inverting(P, f, lam):
    P = inv(lam * inv(P) + f.T @ f)
    return P @ f.T, P


def symmetrised(P, f, lam):
    _, P = textbook(P, f, lam)
    P = (P + P.T) / 2
    return P @ f.T, P


@np.errstate(all="ignore")
def run(step, phi, y, lam, theta, P, x):
    """`step(P, f, lam, x)` gives the gain and the new P."""
    states = []
    for f, out in zip(phi, y, strict=True):
        K, P = step(P, f, lam, x)
        theta = theta + K @ (out - f @ theta)
        states.append((theta, P))
    return tuple(map(np.array, zip(*states, strict=True)))


def after(update, change):
    """The RLS step, and then a change to P that the gain does not see."""

    def step(P, f, lam, x):
        K, P = update(P, f, lam)
        return K, change(P, x)

    return partial(run, step)


def with_noise(P, q):
    return P + q * eye(P)


def capped(P, cap):
    return P * (cap / np.trace(P)) if np.trace(P) > cap else P


def always_scaled(P, cap):
    return P / max(1, np.trace(P) / cap)


@np.errstate(all="ignore")
def information(forget, change, phi, y, lam, theta, P, x):
    """It keeps S, and solves the normal equations for the whole of theta."""
    S, states = inv(P), []
    for f, out in zip(phi, y, strict=True):
        kept = forget(S, lam, x)
        S = kept + f.T @ f
        theta = np.linalg.solve(S, kept @ theta + f.T @ out)
        S = change(S, x)
        states.append((theta, inv(S)))
    return tuple(map(np.array, zip(*states, strict=True)))


def uniformly(S, lam, _):
    return lam * S


def to_ridge(S, lam, ridge):
    return lam * S + (1 - lam) * ridge * eye(S)


def rank_one_updates(P, added):
    """(P^-1 + added I)^-1, with one update for each parameter."""
    for i in range(len(P)):
        P = P - added * np.outer(P[:, i], P[i]) / (1 + added * P[i, i])
    return P


def solved(P, added):
    return np.linalg.solve(eye(P) + added * P, P)


def ridge_last(add):
    def step(P, f, lam, ridge):
        P = add(textbook(P, f, lam)[1], (1 - lam) * ridge)
        return P @ f.T, P

    return partial(run, step)


def ridge_first(add):
    return partial(run, lambda P, f, lam, ridge: textbook(add(P / lam, (1 - lam) * ridge), f, 1))


def extra_rows(P, f, lam, ridge):
    """The ridge as n more measurements, which have no error."""
    K, P = textbook(P, np.vstack([f, ((1 - lam) * ridge) ** 0.5 * eye(P)]), lam)
    return K[:, : len(f)], P


UPDATES = (textbook, joseph, inverting, symmetrised)
RIGHT = {
    "kalman": {
        **{update.__name__: after(update, with_noise) for update in UPDATES},
        "information": partial(information, uniformly, lambda S, q: solved(S, q)),
    },
    "ridge": {
        "information": partial(information, to_ridge, lambda S, _: S),
        "rank-one updates last": ridge_last(rank_one_updates),
        "rank-one updates first": ridge_first(rank_one_updates),
        "solved last": ridge_last(solved),
        "solved first": ridge_first(solved),
        "extra rows": partial(run, extra_rows),
    },
    "trace-cap": {
        **{update.__name__: after(update, capped) for update in UPDATES},
        "always scaled": after(textbook, always_scaled),
        "information": partial(
            information, uniformly, lambda S, cap: S * max(1, np.trace(inv(S)) / cap)
        ),
    },
}


def compiled_in(function, value):
    """The function with its parameter fixed, and no argument for it."""
    return lambda phi, y, lam, theta0, P0: function(phi, y, lam, theta0, P0, value)


# Values that firmware might have, each with what else is compiled in. Most are far from P0.
SETUPS = {
    "kalman": (
        (1e-8, {"p0": 1e4, "lam": 1, "n": 2}),
        (1e-3, {"p0": 1000, "lam": 0.99, "delay_line": True}),
        (1e-5, {"p": 2}),
        (0.1, {"p0": 0.01, "n": 6}),
    ),
    "ridge": (
        (1e-3, {"p0": 1000, "lam": 0.99}),
        (1e-6, {"p0": 1, "lam": 0.95, "n": 4, "delay_line": True}),
        (1, {"p0": 1000}),
        (100, {"n": 1}),
    ),
    "trace-cap": (
        (1e6, {"p0": 100, "lam": 0.95, "n": 4}),
        (1e5, {"p0": 10, "delay_line": True}),
        (100, {"p0": (10, 1000), "lam": 0.98}),
        (1e3, {"n": 6, "lam": 0.999}),
    ),
}
CROSSING_STEPS = 1000  # enough for the case that takes P from there to the parameter's level


def fixed(algorithm, value, options):
    """The options of a check of code that has this value compiled in."""
    return {"algorithm": algorithm, PARAMETER[algorithm]: value, "compiled_in": True, **options}


def checks(seed, algorithm):
    """Every form, for scripts/check_seeds.py. The seed chooses the precision and the setup."""
    setups = (None, *SETUPS[algorithm])
    precision, setup = ("float64", "float32")[seed % 2], setups[seed // 2 % len(setups)]
    options = fixed(algorithm, *setup) if setup else {"algorithm": algorithm}
    for name, form in RIGHT[algorithm].items():
        code = compiled_in(form, setup[0]) if setup else form
        yield f"{name}, {setup}", code, options | {"precision": precision}, False
