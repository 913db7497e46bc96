"""One quick pass of RLS over a long log, for the detectors, which need dozens of them.

The log is cut into segments. A QR decomposition gives the state at the start of each, and Potter's
square-root update then takes a step in all segments at once. So NumPy is called about sqrt(rows)
times, and the pass needs no compiler. The tests hold it to the reference.
"""

import math
from typing import NamedTuple

import numpy as np

from rlsproof.core.exact import Array

# Each segment starts with at least this much of the root of the information in every direction,
# for columns of size 1. It keeps P finite under wind-up, and is too small to matter otherwise.
FLOOR = 1e-12
_LONGEST_SEGMENT = 256  # at lam = 0.5 the root of P can grow 1e38-fold in one, which float64 holds


class Sweep(NamedTuple):
    """For each row: y - phi theta and phi P phi' / lam before it, and theta and trace P after."""

    errors: Array
    leverage: Array
    theta: Array
    trace: Array

    @property
    def residuals(self) -> Array:
        """The recursive residuals: the errors, scaled to have the variance of the noise."""
        return self.errors / np.sqrt(1 + self.leverage)

    @property
    def determined(self) -> Array:
        """Whether the data, and not the floor, set theta in every direction."""
        return self.trace < (0.01 / FLOOR) ** 2


def sweep(phi: Array, y: Array, lams: Array, used: Array, root: Array, path: bool = True) -> Sweep:
    """RLS from theta = 0 and P^-1 = root' root. phi is (rows, n), with a lam for each row.

    A row that is not `used` gets its error and leverage, and changes nothing. Without `path`, theta
    and the trace are left empty, which saves a third of the time.
    """
    rows, n = phi.shape
    length = min(math.isqrt(rows) + 1, _LONGEST_SEGMENT)

    def segments(values: Array) -> Array:
        padded = np.zeros((-(-rows // length) * length, *values.shape[1:]), values.dtype)
        padded[:rows] = values
        return padded.reshape(-1, length, *values.shape[1:])

    data, used = segments(np.column_stack([phi, y])), segments(used)
    lams = np.where(used, segments(lams), 1.0)
    theta, W = _starts(data, lams, used, root)
    data = np.ascontiguousarray(data.transpose(1, 2, 0))
    errors, leverage = np.empty((2, length, len(lams)))
    thetas, trace = np.empty((path * length, n, len(lams))), np.empty((path * length, len(lams)))
    growth = np.ones(len(lams))  # P is growth W W', which saves dividing W at every step
    for k, (row, lam, use) in enumerate(zip(data, lams.T, used.T, strict=True)):
        growth /= lam
        f = np.einsum("ijs,is->js", W, row[:n])
        leverage[k] = growth * np.einsum("js,js->s", f, f)
        errors[k] = row[n] - np.einsum("is,is->s", row[:n], theta)
        spread = 1 + leverage[k]
        gain = np.einsum("ijs,js->is", W, f) * (use * growth / spread)
        theta = theta + gain * errors[k]
        W -= gain[:, None] * (f / (1 + spread**-0.5))
        if path:
            thetas[k], trace[k] = theta, growth * np.einsum("ijs,ijs->s", W, W)
    errors, leverage, trace = (values.T.ravel()[:rows] for values in (errors, leverage, trace))
    return Sweep(errors, leverage, thetas.transpose(2, 0, 1).reshape(-1, n)[:rows], trace)


def _triangle(rows: Array) -> Array:
    return np.asarray(np.linalg.qr(rows, mode="r"))


def _starts(data: Array, lams: Array, used: Array, root: Array) -> tuple[Array, Array]:
    """theta (n, segments) and a root of P (n, n, segments) before each segment."""
    n = len(root)
    left = np.sqrt(np.cumprod(lams[:, ::-1], axis=1)[:, ::-1])  # of what came before each row
    weighted = data * (used * left / np.sqrt(lams))[..., None]
    states = [np.column_stack([root, np.zeros(n)])]
    for block, kept in zip(_triangle(weighted[:-1]), left[:-1, 0], strict=True):
        states.append(_triangle(np.vstack([kept * states[-1], block]))[:n])
    floor = np.broadcast_to(FLOOR * np.eye(n, n + 1), (len(states), n, n + 1))
    R = _triangle(np.concatenate([np.array(states), floor], axis=1))
    W = np.linalg.inv(R[:, :n, :n])
    return np.einsum("sij,sj->is", W, R[:, :n, n]), np.ascontiguousarray(W.transpose(1, 2, 0))
