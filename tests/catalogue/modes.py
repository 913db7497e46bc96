"""Any catalogued implementation, as code that takes or gives something else.

MODES maps a name to the options of the check, and to a function that makes such code of another.
"""

import numpy as np


def unchanged(function):
    return function


def compiled(lam=None, p0=None, theta0=None):
    """It ignores the arguments for which it has values of its own."""

    def make(function):
        def run(phi, y, given_lam, given_theta0, P0):
            ones = np.ones(phi.shape[2], phi.dtype)
            P0 = P0 if p0 is None else np.diag(ones * np.asarray(p0, phi.dtype))
            start = given_theta0 if theta0 is None else ones * np.asarray(theta0, phi.dtype)
            return function(phi, y, given_lam if lam is None else lam, start, P0)

        return run

    return make


def final(function):
    return lambda *arguments: function(*arguments)[0][-1]


@np.errstate(all="ignore")
def _predictions(function, phi, y, lam, theta0, P0):
    before = np.vstack([theta0, function(phi, y, lam, theta0, P0)[0][:-1]])
    return (phi @ before[:, :, None])[:, :, 0]


def predictions(function):
    return lambda *arguments: _predictions(function, *arguments)


def errors(function):
    return lambda phi, y, *others: y - _predictions(function, phi, y, *others)


def batch_start(function):
    """Least squares on the first n + 1 samples, which the function then takes as its prior."""

    @np.errstate(all="ignore")
    def run(phi, y, lam, theta0, P0):
        steps, p, n = phi.shape
        rows = np.full((steps, n), np.nan, phi.dtype)
        if steps > n:
            weights = np.repeat(lam ** (np.arange(n, -1, -1) / 2), p)[:, None]
            A, b = weights * phi[: n + 1].reshape(-1, n), weights * y[: n + 1].reshape(-1, 1)
            root = np.linalg.pinv(A)
            rows[n], P = (root @ b)[:, 0], (root @ root.T).astype(phi.dtype)
        if steps > n + 1:
            rows[n + 1 :] = function(phi[n + 1 :], y[n + 1 :], lam, rows[n], (P + P.T) / 2)[0]
        return rows

    return run


def arx(function):
    """It reads u and y, and builds the regressors for two lags of y and one of u."""

    def run(phi, y, *others):
        u, past = np.r_[phi[1:, 0, 0], 0], np.r_[0, 0, y[:, 0]]
        rows = np.column_stack([np.r_[0, u[:-1]], past[1:-1], past[:-2]]).astype(phi.dtype)
        return function(rows[:, None], y, *others)

    return run


def clock_rows(rng, steps):
    return np.column_stack([np.cos(np.cumsum(rng.uniform(0.5, 1.5, steps))), np.ones(steps)])


def with_intercept(function):
    """It reads one signal, and puts the 1 beside it itself."""

    def run(phi, *others):
        return function(np.stack([phi[:, :, 0], np.ones_like(phi[:, :, 0])], axis=2), *others)

    return run


def columns(function):
    def run(phi, y, lam, theta0, P0):
        runs = [function(phi, y[:, :, j], lam, theta0[:, j], P0) for j in range(y.shape[2])]
        return np.stack([theta for theta, _ in runs], axis=2), runs[0][1]

    return run


MODES = {
    "p": ({"p": 2}, unchanged),
    "prior": ({"p0": 1e4, "theta0": 0.5}, compiled(p0=1e4, theta0=0.5)),
    "mixed prior": ({"p0": (1, 1e10)}, compiled(p0=(1, 1e10))),
    "measured": ({"lam": "auto", "p0": "auto", "theta0": 0}, compiled(0.875, 10, 0)),
    "final": ({"returns": "final"}, final),
    "prediction": ({"returns": "prediction"}, predictions),
    "error": ({"returns": "error"}, errors),
    "batch start": ({"no_prior": True}, batch_start),
    "arx": ({"arx": (2, 1)}, arx),
    "regressors": ({"regressors": clock_rows}, with_intercept),
    "outputs": ({"outputs": 2}, columns),
}
