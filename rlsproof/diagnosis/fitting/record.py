"""A log as the detectors see it: rows in float64, some perhaps left out, and fits to them."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from rlsproof.core.exact import Array
from rlsproof.core.problem import Problem
from rlsproof.diagnosis.arithmetic import norms
from rlsproof.diagnosis.fitting.sweep import Sweep, sweep

# The local fit remembers this many rows, and this many for each parameter: its residuals are then
# within 3% of the noise, and it soon forgets a change.
_LOCAL_ROWS, _LOCAL_ROWS_EACH = 50, 10
_USUAL = 0.99  # the quantile that gives a column's size, which a few wild values do not set
_LARGEST_ROW = 1e4  # times that size
_WILDEST = 1e60  # an error that is larger would overflow when it is squared twice
_NEGLIGIBLE = 1e-3  # an error of this share of the spread of y is no sign of anything
_VISIBLE = 0.01  # an offset must be this share of it to matter
_COARSEST = 0.02  # coarser steps in y may be exact, as when the inputs are switches
_ROUNDING = 1e-9  # of the size of y: the least error that counts, if y has no spread
_LESS_KNOWN = 10  # times the variance of a prediction
_COPY = 0.75  # the share of rows in which a lag must match, since lags break at gaps in a log


@dataclass(frozen=True, eq=False)
class Record:
    """phi is (rows, n), with `p` rows a step. `at(step)` names a step for the reader."""

    phi: Array
    y: Array
    used: Array
    p: int
    lam: float
    theta0: Array
    P0: Array
    names: list[str]
    at: Callable[[int], str]
    _fits: dict[tuple[float, bool], Sweep] = field(default_factory=dict, init=False)

    @classmethod
    def of(cls, problem: Problem, names: list[str], at: Callable[[int], str]) -> "Record":
        phi, y, lam, theta0, P0 = problem.arguments()
        used = np.ones(y.size, bool)
        return cls(phi.reshape(y.size, -1), y.ravel(), used, problem.p, lam, theta0, P0, names, at)

    @property
    def rows(self) -> int:
        return len(self.y)

    @property
    def n(self) -> int:
        return len(self.theta0)

    @property
    def last(self) -> int:
        """The last step."""
        return self.step(self.rows - 1)

    def step(self, row: int | np.integer) -> int:
        return int(row) // self.p

    def without(self, rows: Array) -> "Record":
        """The same log, for a filter that skips the rows marked True."""
        return replace(self, used=self.used & ~rows) if (rows & self.used).any() else self

    @cached_property
    def scale(self) -> Array:
        """The size of each column."""
        return np.array([_size(column[self.used]) for column in self.phi.T])

    @cached_property
    def y_scale(self) -> float:
        return _size(self.y[self.used])

    @cached_property
    def _weights(self) -> Array:
        """1 for each row, but less for a spike that would drown the others in rounding."""
        return 1 / np.maximum(abs(self.phi / self.scale).max(axis=1) / _LARGEST_ROW, 1)

    @cached_property
    def x(self) -> Array:
        """phi with its columns at size 1."""
        return self.phi * self._weights[:, None] / self.scale

    @cached_property
    def moments(self) -> Array:
        """The mean of x'x over the rows that are used."""
        x = self.x[self.used]
        return x.T @ x / max(len(x), 1)

    @property
    def unit(self) -> Array:
        """What turns coefficients of `x`, for y at size 1, into theta."""
        return self.y_scale / self.scale

    @cached_property
    def _spread(self) -> float:
        y = self.y[self.used] / self.y_scale
        return _size(y - np.median(y), otherwise=0)

    @cached_property
    def y_step(self) -> float:
        """The least difference between two values of y. Errors too are shares of `y_scale`."""
        return float(np.diff(np.unique(self.y[self.used] / self.y_scale)).min(initial=1))

    @property
    def negligible(self) -> float:
        """An error that is too small to be evidence, beside y or beside its resolution."""
        rounding = min(self.y_step / 12**0.5, _COARSEST * self._spread)
        return max(_NEGLIGIBLE * self._spread, rounding, _ROUNDING)

    @property
    def least_offset(self) -> float:
        """The least constant in y that matters, in its own units."""
        return max(_VISIBLE * self._spread, _ROUNDING) * self.y_scale

    @cached_property
    def _constants(self) -> Array:
        """The value of each column that never changes, and NaN for the others."""
        return np.where(np.ptp(self.phi, axis=0) == 0, self.phi[0], np.nan)

    def errors(self, theta: Array, rows: Array | slice = slice(None)) -> Array:
        y = self.y[rows] * self._weights[rows] / self.y_scale
        errors = y - self.x[rows] @ (theta / self.unit)
        return np.clip(np.nan_to_num(errors), -_WILDEST, _WILDEST)

    def outputs(self, rows: Array) -> Array:
        """y in these rows, on the scale of `errors`."""
        return self.errors(np.zeros(self.n), rows)

    def run(self, lam: float, *, backward: bool = False) -> Sweep:
        """The errors of RLS with no prior on the rows that are used, without the path of theta."""
        order, no_prior = slice(None, None, -1 if backward else 1), np.zeros((self.n, self.n))
        rows = self.x[order], self._targets[order], self._lams(lam), self.used[order]
        return Sweep(*(values[order] for values in sweep(*rows, no_prior, path=False)))

    def fit(self, lam: float, *, prior: bool = False) -> Sweep:
        """The same with theta, from the user's P0 if `prior`. The result is remembered."""
        if (lam, prior) not in self._fits:
            root = self._prior_root() if prior else np.zeros((self.n, self.n))
            fit = sweep(self.x, self._targets, self._lams(lam), self.used, root)
            self._fits[lam, prior] = fit._replace(theta=self.theta0 + fit.theta * self.unit)
        return self._fits[lam, prior]

    @cached_property
    def _targets(self) -> Array:
        return self.errors(self.theta0)

    def _lams(self, lam: float) -> Array:
        return np.where(np.arange(self.rows) % self.p, 1.0, lam)

    def _prior_root(self) -> Array:
        sizes = np.sqrt(self.P0.diagonal())
        values, vectors = np.linalg.eigh(self.P0 / sizes / sizes[:, None])
        root = (vectors / np.sqrt(np.maximum(values, np.finfo(float).eps))).T
        return np.clip(np.nan_to_num(root / sizes / self.scale), -_WILDEST, _WILDEST)

    @property
    def local_lam(self) -> float:
        """The lam of a fit that is good enough anywhere in the log, whatever the user's lam is."""
        rows = max(_LOCAL_ROWS, _LOCAL_ROWS_EACH * self.n)
        return 1.0 if rows >= self.rows else float((1 - 1 / rows) ** self.p)

    @cached_property
    def sides(self) -> Array:
        """(2, rows): each row's residual from the rows before it, and from those after it.

        A change of theta leaves each row near one side, and a bad value is far from both. A side
        that knows far less than the other, as at an end of the log, is no witness, and has NaN.
        """
        fits = self.fit(self.local_lam), self.run(self.local_lam, backward=True)
        most = _LESS_KNOWN * (1 + np.fmin(fits[0].leverage, fits[1].leverage))
        return np.array([np.where(fit.leverage < most, fit.residuals, np.nan) for fit in fits])

    @property
    def misfits(self) -> Array:
        """How far each row is from the nearer side."""
        return np.nan_to_num(np.fmin(*abs(self.sides)))

    def share(self, change: Array, theta: Array) -> Array:
        """The size of a change over that of theta, for one vector or for each row.

        That is in the user's units, unless it is twice as much with the columns at equal size:
        units can hide a parameter that matters although it is small as a number. They can also
        make much of an intercept whose error is nothing beside y, so that does not count.
        """
        change = np.where(abs(change * self._constants) < self.least_offset, 0, change)
        plain, even = (
            norms(change * weights) / np.maximum(norms(theta * weights), np.finfo(float).tiny)
            for weights in (1, self.scale)
        )
        return np.nan_to_num(np.where(even > 2 * plain, even, plain), nan=np.inf, posinf=np.inf)

    @cached_property
    def lags(self) -> dict[int, int]:
        """{column: source} for each column that is another one delayed. y is the source -1."""
        signals = np.column_stack([self.phi, self.y])[: 2000 * self.p]  # plenty to tell by
        found: dict[int, int] = {}
        for source in (-1, *range(self.n)):
            for delay in range(self.p, 4 * self.p if source < 0 else 2 * self.p, self.p):
                earlier, later = signals[:-delay, source], signals[delay:]
                moves = np.flatnonzero(np.diff(earlier)) + 1
                if len(moves) > 2:
                    same = (later[moves, : self.n] == earlier[moves, None]).mean(axis=0)
                    found = dict.fromkeys(np.flatnonzero(same > _COPY).tolist(), source) | found
        return found

    def source(self, column: int) -> int:
        """The signal of which a column is a lag, or else the column itself."""
        for _ in range(self.n):
            column = self.lags.get(column, column)
        return column

    def signal(self, column: int) -> Array:
        return self.y if column < 0 else self.phi[:, column]

    def name(self, column: int) -> str:
        return "y" if column < 0 else self.names[column]


def _size(values: Array, otherwise: float = 1.0) -> float:
    sizes = np.abs(values[values != 0])
    return float(np.quantile(sizes, _USUAL, method="lower")) if len(sizes) else otherwise
