"""RLS in the styles in which people write it. Each is right, unless `step` is given a fault."""

from dataclasses import dataclass
from functools import wraps
from types import SimpleNamespace

import numpy as np


def step(w, P, x, d, lam):
    g = P @ x
    s = lam + x @ g
    return w + g * (d - x @ w) / s, (P - np.outer(g, g) / s) / lam


def history(X, y, lam, w, P):
    rows = []
    for x, d in zip(X, y, strict=True):
        w, P = step(w, P, x, d, lam)
        rows.append(w)
    return np.array(rows)


def matrix_step(theta, P, phi, y, lam):
    K = np.linalg.solve(lam * np.eye(len(y), dtype=P.dtype) + phi @ P @ phi.T, phi @ P).T
    P = (P - K @ phi @ P) / lam
    return theta + K @ (y - phi @ theta), (P + P.T) / 2


class Plain:
    def __init__(self, n, forgetting=0.99, delta=100.0):
        self.lam, self.w, self.P = forgetting, np.zeros(n), delta * np.eye(n)

    def update(self, x, d):
        error = d - x @ self.w
        self.w, self.P = step(self.w, self.P, x, d, self.lam)
        return error


class InverseDelta(Plain):
    def __init__(self, n_features, lam, delta, verbose=False):
        super().__init__(n_features, lam, 1 / delta)


class DesiredFirst(Plain):
    def __init__(self, n, mu=0.99, eps=0.001):
        super().__init__(n, mu, 1 / eps)

    update = None

    def adapt(self, d, x):
        Plain.update(self, x, d)


class Columns:
    def __init__(self, num_vars, lam, delta):
        self.lam, self.A, self.w = lam, delta * np.eye(num_vars), np.zeros((num_vars, 1))

    def add_obs(self, x, t):
        self.gain = self.A @ x / (self.lam + (x.T @ self.A @ x)[0, 0])
        w, self.A = step(self.w[:, 0], self.A, x[:, 0], t, self.lam)
        self.w = w[:, None]


class Learner:
    """The rows of X are samples in turn."""

    def __init__(self, forgetting_factor=1.0, alpha=1.0):
        self.forgetting_factor, self.alpha = forgetting_factor, alpha

    def partial_fit(self, X, y, sample_weight=None):
        if not hasattr(self, "coef_"):
            self.coef_, self._P = np.zeros(X.shape[1]), np.eye(X.shape[1]) / self.alpha
        for x, d in zip(X, y, strict=True):
            self.coef_, self._P = step(self.coef_, self._P, x, d, self.forgetting_factor)
        return self


class Hidden:
    def __init__(self, P0, theta0, lambda_):
        self._state = SimpleNamespace(w=theta0.copy(), P=P0.copy(), lam=lambda_)

    def step(self, y, phi):
        s = self._state
        s.w, s.P = step(s.w, s.P, phi, y, s.lam)

    def get_weights(self):
        return self._state.w


@dataclass
class Record:
    dim: int
    discount: float = 0.98
    p0: float = 1e3

    def __post_init__(self):
        self.theta, self.cov = np.zeros(self.dim), self.p0 * np.eye(self.dim)

    def update(self, features, target):
        self.theta, self.cov = step(self.theta, self.cov, features, target, self.discount)


class Base:
    def __init__(self, n, w="random"):
        self.w = np.ones(n) if isinstance(w, str) else w.copy()


class Derived(Base):
    def __init__(self, n, lam=0.99, delta=1.0, **options):
        super().__init__(n, **options)
        self.lam, self.P = lam, delta * np.eye(n)

    update = Plain.update


class OwnDelayLine(Plain):
    def __init__(self, order, lam, delta):
        super().__init__(order + 1, lam, delta)
        self.line = np.zeros(order + 1)

    def update(self, x, d):
        self.line[1:], self.line[0] = self.line[:-1].copy(), x
        super().update(self.line, d)


class WholeRun:
    def __init__(self, lam=0.98, delta=0.01):
        self.lam, self.delta = lam, delta

    def fit(self, X, y):
        n = X.shape[1]
        self.theta_history = history(X, y, self.lam, np.zeros(n), np.eye(n) / self.delta).T


class CompiledIn(Plain):
    def __init__(self, n):
        super().__init__(n, 0.97, 10.0)


class OnlyDelta(Plain):
    def __init__(self, n, delta=1.0, leak=0.0):
        super().__init__(n, 1.0, 1 / delta)


def one_step(w, P, x, d, lam=0.99):
    new, P = step(w, P, x, d, lam)
    return P @ x, P, new


def in_place(x, y, theta, P, lam):
    theta[:], P[:] = step(theta, P, x, y, lam)


def kalman_names(x, P, H, z, forgetting):
    return step(x, P, H, z, forgetting)


def run(X, d, lam=0.99, delta=100.0):
    n = X.shape[1]
    return history(X, d, lam, np.zeros(n), delta * np.eye(n))


def released_order(X, y, lam, w0, P0):
    return history(X, y, lam, w0, P0)


def released_order_with_delta(phi, y, lam, theta0, delta):
    _, _, n = phi.shape
    return history(phi.squeeze(1), y.squeeze(1), lam, theta0, delta * np.eye(n))


def with_prior_row(y, X, P0, lam):
    start = np.zeros(X.shape[1])
    return {"theta": np.vstack([start, history(X, y, lam, start, P0)]), "steps": len(y)}


def final(X, y, lam, delta):
    return run(X, y, lam, delta)[-1]


def errors(X, y, lam, delta):
    before = np.vstack([np.zeros(X.shape[1]), run(X, y, lam, delta)[:-1]])
    return y - (X * before).sum(axis=1)


def predictions(X, y, lam, delta):
    return y - errors(X, y, lam, delta)


def generator(X, y, lam, p0):
    w, P = np.zeros(X.shape[1]), p0 * np.eye(X.shape[1])
    for x, d in zip(X, y, strict=True):
        w, P = step(w, P, x, d, lam)
        yield w, P


@wraps(run)
def decorated(*arguments):
    return run(*arguments)


# Names that say nothing, so that only right code can be called.


class Nameless:
    def __init__(self, foo, bar, baz=5.0):
        self._inner = Plain(bar, 1 - foo, baz**2)

    def update(self, one, two):
        self._inner.update(two, one)
        self.zork = self._inner.w


class Ridge(Plain):
    def __init__(self, d, lam=1.0, gamma=1.0):
        super().__init__(d, gamma, 1 / lam)
