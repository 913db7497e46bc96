"""The prediction error by lam, the noise that the best fit leaves, and what it does to theta."""

from dataclasses import dataclass

import numpy as np
from scipy.fft import next_fast_len
from scipy.linalg import solve_toeplitz
from scipy.ndimage import correlate1d
from scipy.special import chdtrc

from rlsproof.core.exact import Array
from rlsproof.diagnosis.fitting.record import Record
from rlsproof.diagnosis.fitting.sweep import FLOOR

# Memories about a factor of two apart. The error is flat near its least, so that is fine enough.
_LAMS = (0.5, 0.7, 0.8, 0.9, 0.95, 0.98, 0.99, 0.995, 0.998, 0.999, 0.9995, 0.9998, 0.9999, 0.99999)
_FEWEST_JUDGED = 0.25  # the share of rows that the curve rests on at least
_NOISE_FREE = 1e-4  # times the negligible error: what rounding leaves in the first rows
_TIE = 1e-3  # errors within this share of the least are equal, and the longest memory wins
_NEARBY_ROWS = 51  # for the noise near a row: enough for its size to within 10%
_ORDER = 4  # of the autoregression that describes the noise: two resonances, or a slow wander
_TESTED_LAGS, _COLOURED = 10, 0.01  # noise counts as white unless these lags say otherwise, at 1%
_ROWS_FOR_AN_ORDER = 30
_FORGOTTEN = 1e-20  # rows with less weight are left out of a standard error


@dataclass(frozen=True)
class Curve:
    """The root mean square of the one-step prediction error, in the units of y, for each lam.

    Errors below `rounding` are equal: without noise, no lam is better than another.
    """

    lams: Array
    errors: Array
    rounding: float

    def best(self, lowest: float = 0.0) -> float:
        errors = np.where(self.lams >= lowest, np.maximum(self.errors, self.rounding), np.inf)
        return float(self.lams[errors <= (1 + _TIE) * errors.min()].max())

    def at(self, lam: float) -> float:
        return float(self.errors[self.lams == lam][0])


def prediction_curve(record: Record, idle: range = range(0)) -> Curve:
    """In the steps `idle` a filter predicts best by fitting noise, so they do not count."""
    steps = record.rows / record.p
    useful = [lam for lam in _LAMS if record.n / record.p <= 1 / (1 - lam) <= steps / 2]
    lams = np.unique([*useful, record.lam, 1.0])
    # Rows that even the longest memory cannot yet predict, as at the start, would drown the rest.
    leverage = np.where(record.used, record.fit(1.0).leverage, np.inf)
    judged = leverage <= max(1, np.quantile(leverage[record.used], _FEWEST_JUDGED))
    judged[record.p * idle.start : record.p * idle.stop] = False
    if not judged.any():
        judged = record.used
    fits = (record.fit(lam) if lam in (1, record.lam) else record.run(lam) for lam in lams)
    errors = np.array([np.sqrt(np.mean(fit.errors[judged] ** 2)) for fit in fits])
    errors = np.where(np.isnan(errors), np.inf, errors) * record.y_scale
    return Curve(lams, errors, _NOISE_FREE * record.negligible * record.y_scale)


@dataclass(frozen=True)
class Noise:
    """The residuals of a good fit, 0 where they are not `known`, with their variance near each row.

    `whitener` is the filter that would make them white noise of variance 1, were their variance 1.
    """

    residuals: Array
    known: Array
    variance: Array
    whitener: Array

    @classmethod
    def of(cls, record: Record, lam: float) -> "Noise":
        fit = record.fit(lam)
        known = record.used & (fit.leverage < 1e-4 / FLOOR**2) & np.isfinite(fit.errors)
        return cls.in_residuals(fit.residuals, known)

    @classmethod
    def in_residuals(cls, residuals: Array, known: Array) -> "Noise":
        values, variance = residuals[known], np.zeros(len(known))
        if len(values):
            width = min(_NEARBY_ROWS, len(values))
            nearby = correlate1d(values**2, np.full(width, 1 / width))  # a running sum would cancel
            variance = np.interp(np.arange(len(known)), np.flatnonzero(known), nearby)
        even = _evened(values, variance[known])
        order = min(_ORDER, len(values) // _ROWS_FOR_AN_ORDER)
        whitener = np.ones(1)
        if order and ljung_box(even) < _COLOURED:
            lagged = np.array([even[lag:] @ even[: len(even) - lag] for lag in range(order + 1)])
            whitener = np.r_[1, -solve_toeplitz(lagged[:-1], lagged[1:])]
            whitener /= np.sqrt(whitener @ lagged / lagged[0])
        return cls(np.where(known, residuals, 0), known, variance, whitener)

    @property
    def even(self) -> Array:
        """The residuals at an even size, so that no loud stretch decides a test alone."""
        return _evened(self.residuals, self.variance)

    def spread(self, weights: Array) -> Array:
        """The standard deviation of the sum of this noise, at size 1, by each column of weights."""
        size = next_fast_len(2 * len(weights) + _NEARBY_ROWS, real=True)
        gains = abs(np.fft.rfft(weights, size, axis=0).T / np.fft.rfft(self.whitener, size)) ** 2
        gains[:, 1 : (size + 1) // 2] *= 2  # these frequencies have a negative twin
        return np.sqrt(gains.sum(axis=1) / size)


def ljung_box(residuals: Array) -> float:
    """The chance that white noise is as correlated as this, at the first few lags."""
    count, centred = len(residuals), residuals - residuals.mean()
    lags = np.arange(1, min(_TESTED_LAGS, count // 4) + 1)
    correlations = np.array([centred[lag:] @ centred[:-lag] for lag in lags]) / (centred @ centred)
    return float(chdtrc(len(lags), count * (count + 2) * np.sum(correlations**2 / (count - lags))))


def _evened(residuals: Array, variance: Array) -> Array:
    return residuals / np.sqrt(np.maximum(variance, np.finfo(float).tiny))


def standard_errors(record: Record, lam: float, noise: Noise | None = None) -> Array:
    """Of each parameter at the end, if theta is constant and the noise is unrelated to phi.

    The estimate is a weighted sum of the outputs, so its error is that sum of the noise. P is not
    its covariance: forgetting makes P about twice too large, and coloured noise any amount off.
    By default the noise is what the fit at this lam leaves.
    """
    noise = noise or Noise.of(record, lam)
    rows = np.flatnonzero(record.used)
    weights = lam ** ((len(rows) - 1 - np.arange(len(rows))) // record.p)
    rows, roots = rows[weights > _FORGOTTEN], np.sqrt(weights[weights > _FORGOTTEN, None])
    Q, R = np.linalg.qr(np.vstack([roots * record.x[rows], FLOOR * np.eye(record.n)]))
    influence = (roots * Q[: len(rows)]) @ np.linalg.inv(R).T
    steady = influence * np.sqrt(noise.variance[rows, None])
    # The noise may be larger in the very rows that count most, which an average would miss.
    own, usual = (
        np.linalg.norm(a, axis=0) for a in (influence * noise.residuals[rows, None], steady)
    )
    return noise.spread(steady) * np.fmax(own / usual, 1) * record.unit
