"""Specs as engineers write them, each with ports in several forms that share no code with it.

`port(name, form, **constants)` is a function of (phi, y, lam, theta0, P0) that computes in phi's
dtype. With the constants in SPECS it is right, and with any others it is wrong.
"""

from collections import deque
from typing import NamedTuple

import numpy as np

from tests.catalogue.right import eye, gain, inv


def textbook(theta, P, phi, y, lam):
    K = P @ phi.T @ np.linalg.inv(lam * np.eye(len(y)) + phi @ P @ phi.T)
    return theta + K @ (y - phi @ theta), (P - K @ phi @ P) / lam


def capped(theta, P, phi, y, lam):
    P = np.linalg.inv(lam * np.linalg.inv(P) + phi.T @ phi)
    theta = theta + P @ phi.T @ (y - phi @ theta)
    if np.trace(P) > 7.5:
        P *= 7.5 / np.trace(P)
    return theta, P


def dead_zone(theta, P, phi, y, lam):
    x = phi[0]
    error = y[0] - x @ theta
    if abs(error) < 0.05:
        return theta, P
    k = P @ x / (lam + x @ P @ x)
    return theta + k * error, (P - np.outer(k, x @ P)) / lam


def huber(theta, P, phi, y, lam):
    K = np.linalg.solve(lam * np.eye(len(y)) + phi @ P @ phi.T, phi @ P).T
    closed = np.eye(len(theta)) - K @ phi
    theta += K @ np.clip(y - phi @ theta, -0.7, 1.5)
    return theta, closed @ P @ closed.T / lam + K @ K.T


def bounded(theta, P, phi, y, lam):
    theta, P = textbook(theta, P, phi, y, lam)
    values, U = np.linalg.eigh((P + P.T) / 2)
    return theta, U @ np.diag(np.clip(values, 0.002, 5.0)) @ U.T


def projected(theta, P, phi, y, lam):
    theta, P = textbook(theta, P, phi, y, lam)
    return theta * min(1, 2.5 / np.linalg.norm(theta)), P + 0.01 * np.diag(np.diag(P))


class Resetting:
    def __init__(self, lam, theta0, P0):
        self.lam, self.theta, self.P, self.P0, self.count = lam, theta0, P0.copy(), P0, 0
        self.power = 0.0

    def update(self, phi, y):
        error = y - phi @ self.theta
        self.power = 0.8 * self.power + np.mean(error**2)
        lam = self.lam * (1 - 0.1 * self.power / (1 + self.power))
        self.theta, self.P = textbook(self.theta, self.P, phi, y, lam)
        self.count += 1
        if self.count % 40 == 0:
            self.P = self.P0.copy()
        return self.theta, self.P


def covariance(theta, P, f, e, lam):
    K = gain(P, f, lam)
    return theta + K @ e, (P - K @ (f @ P)) / lam


def reused_product(theta, P, f, e, lam):
    K = gain(P, f, lam)
    return theta + K @ e, (P - K @ (P @ f.T).T) * (1 / lam)


def symmetrised(theta, P, f, e, lam):
    P = covariance(theta, P, f, e, lam)[1]
    P = (P + P.T) / 2
    return theta + P @ (f.T @ e), P


def joseph(theta, P, f, e, lam):
    K = gain(P, f, lam)
    closed = eye(P) - K @ f
    P = closed @ P @ closed.T / lam + K @ K.T
    return theta + K @ e, (P + P.T) / 2


def information(theta, P, f, e, lam):
    S = lam * inv(P)
    P = inv(S + f.T @ f)
    P = (P + P.T) / 2
    return P @ (S @ theta + f.T @ (e + f @ theta)), P


def row_by_row(theta, P, f, e, lam):
    P, move = P / lam, 0 * theta
    for row, error in zip(f, e, strict=True):
        g = P @ row
        d = 1 + row @ g
        move, P = move + g * ((error - row @ move) / d), P - np.outer(g, g) / d
    return theta + move, P


FORMS = (covariance, reused_product, symmetrised, joseph, information, row_by_row)
UNSYMMETRIC = (covariance, reused_product)  # a long run may find these fragile


def _textbook(form, s, f, e, c):
    s.theta, s.P = form(s.theta, s.P, f, e, s.lam * c.get("forgetting", 1))


def _capped(form, s, f, e, c):
    _textbook(form, s, f, e, c)
    s.P = s.P * min(1, c["cap"] / s.P.trace())


def _dead_zone(form, s, f, e, c):
    if e[0] >= c["zone"] or e[0] <= -c["zone"]:
        _textbook(form, s, f, e, c)


def _huber(form, s, f, e, c):
    _textbook(form, s, f, np.minimum(np.maximum(e, -c["low"]), c["high"]), c)


def _bounded(form, s, f, e, c):
    _textbook(form, s, f, e, c)
    values, U = np.linalg.eigh((s.P + s.P.T) / 2)
    s.P = (U * np.minimum(np.maximum(values, c["floor"]), c["ceiling"])) @ U.T


def _projected(form, s, f, e, c):
    _textbook(form, s, f, e, c)
    if (length := np.sqrt(s.theta @ s.theta)) > c["radius"]:
        s.theta = s.theta / length * c["radius"]
    s.P = s.P * (1 + c["inflation"] * eye(s.P))


def _resetting(form, s, f, e, c):
    s.power = c["smoothing"] * s.power + e @ e / len(e)
    share = 1 - 1 / (1 + s.power) if s.power > 1 else s.power / (1 + s.power)
    s.theta, s.P = form(s.theta, s.P, f, e, s.lam - s.lam * c["speed"] * share)
    s.P = s.P0 if s.k % 40 == 39 else s.P


class Entry(NamedTuple):
    spec: object
    update: object
    constants: dict


SPECS = {
    "textbook": Entry(textbook, _textbook, {"forgetting": 1}),
    "capped": Entry(capped, _capped, {"cap": 7.5}),
    "dead_zone": Entry(dead_zone, _dead_zone, {"zone": 0.05}),
    "huber": Entry(huber, _huber, {"low": 0.7, "high": 1.5}),
    "bounded": Entry(bounded, _bounded, {"floor": 0.002, "ceiling": 5.0}),
    "projected": Entry(projected, _projected, {"radius": 2.5, "inflation": 0.01}),
    "resetting": Entry(Resetting, _resetting, {"smoothing": 0.8, "speed": 0.1}),
}


class _State:
    power = 0


def port(name, form=symmetrised, longest=None, **changed):
    entry = SPECS[name]

    def run(phi, y, lam, theta0, P0):
        if longest and len(phi) > longest:
            raise NotImplementedError("long runs are left out")
        s, rows = _State(), []
        s.lam, s.theta, s.P, s.P0 = phi.dtype.type(lam), theta0, P0, P0
        for s.k, f in enumerate(phi):
            entry.update(form, s, f, y[s.k] - f @ s.theta, entry.constants | changed)
            rows.append((s.theta, s.P))
        return tuple(np.array(column) for column in zip(*rows, strict=True))

    return run


def _collected(steps):
    def run(phi, y, lam, theta0, P0, window):
        states = steps(zip(phi, y, strict=True), phi.dtype.type(lam), theta0, P0, window)
        return tuple(np.array(column) for column in zip(*states, strict=True))

    return run


@_collected
def window_by_sums(data, lam, theta0, P0, window):
    """The normal equations, formed afresh at each step."""
    kept, prior = deque(maxlen=window), inv(P0)
    for sample in data:
        kept.appendleft(sample)
        prior = lam * prior
        S = prior + sum(lam**age * f.T @ f for age, (f, _) in enumerate(kept))
        b = prior @ theta0 + sum(lam**age * f.T @ y for age, (f, y) in enumerate(kept))
        yield inv(S) @ b, inv(S)


@_collected
def window_by_information(data, lam, theta, P, window):
    kept, S = deque(), inv(P)
    b = S @ theta
    for f, y in data:
        kept.append((f, y))
        S, b = lam * S + f.T @ f, lam * b + f.T @ y
        if len(kept) > window:
            f, y = kept.popleft()
            S, b = S - lam**window * (f.T @ f), b - lam**window * (f.T @ y)
        yield inv(S) @ b, inv(S)


@_collected
def window_by_downdating(data, lam, theta, P, window):
    kept = deque()
    for f, y in data:
        kept.append((f, y))
        theta, P = row_by_row(theta, P, f, y - f @ theta, lam)
        if len(kept) > window:
            weight = lam**window
            for row, output in zip(*kept.popleft(), strict=True):
                g = P @ row
                d = weight / (1 - weight * (row @ g))
                theta, P = theta - g * (d * (output - row @ theta)), P + d * np.outer(g, g)
        yield theta, P


WINDOWS = (window_by_sums, window_by_information, window_by_downdating)
