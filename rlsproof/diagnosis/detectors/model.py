"""Faults of the model that bias theta: no intercept, and correlated errors in an ARX model."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from scipy.special import chdtrc, stdtrit

from rlsproof.core.exact import Array
from rlsproof.diagnosis.finding import FALSE_ALARM, HARMFUL, Finding, percent, severity
from rlsproof.diagnosis.fitting.evidence import Evidence
from rlsproof.diagnosis.fitting.noise import Noise, ljung_box, standard_errors
from rlsproof.diagnosis.fitting.record import Record
from rlsproof.diagnosis.fitting.shift import Shift

_CONSTANT = 1e-6  # columns that leave less than this of a constant already hold one
_LONG_ORDER = 20  # lags of each signal in the long model whose residuals stand in for the noise
_ROWS_EACH = 8  # rows for each of its parameters
TESTED_ROWS = 10_000  # the latest; enough to measure a bias of 1%
_EXTRA_NOISE_LAGS = 3  # beyond the lags of y, which is what noise on the sensor alone needs


def holds_constant(record: Record) -> bool:
    x = record.x[record.used]
    left = 1 - x @ np.linalg.lstsq(x, np.ones(len(x)))[0]
    return bool(left.std() + abs(left.mean()) < _CONSTANT)


def missing_intercept(record: Record) -> tuple[Record, list[Finding]]:
    """The record with any offset taken from y, and the finding."""
    count = int(record.used.sum())
    if count < 2 * (record.n + 2) or holds_constant(record):
        return record, []
    wider = replace(
        record,
        phi=np.column_stack([record.phi, np.ones(record.rows)]),
        theta0=np.r_[record.theta0, 0],
    )
    offset = wider.fit(1.0).theta[-1, -1]
    error = standard_errors(wider, 1.0)[-1]
    by_chance = -stdtrit(count - wider.n, FALSE_ALARM / 10) * error
    if not abs(offset) > max(by_chance, record.least_offset):
        return record, []
    mended = replace(record, y=record.y - offset)
    moved = Shift.between(record, mended).size
    # A local fit must gain too, since a theta that drifts can look like an offset to a global one.
    gain = 1 - _rms_residual(mended) / _rms_residual(record)
    beyond_doubt = (
        gain > HARMFUL and abs(offset) > 2 * by_chance
    )  # even with slow noise in few rows
    if not (beyond_doubt or (gain > 0 and moved > HARMFUL)):
        return record, []
    text = (
        f"The model lacks an intercept: y has an offset of about {offset:.3g} that the regressors "
        f"do not explain. Taking it out moves the final θ by {percent(moved)}."
    )
    change = "add a constant regressor (--intercept), or subtract the offsets from the signals."
    return mended, [Finding("offset", 0, record.last, severity(moved, gain), text, change)]


def _rms_residual(record: Record) -> float:
    return record.y_scale * float(np.linalg.norm(Noise.of(record, record.local_lam).residuals))


def correlated_errors(evidence: Evidence, earlier: list[Finding]) -> Iterator[Finding]:
    """Past outputs among the regressors carry past noise, so noise that is not white biases theta.

    The bias is measured as Hannan and Rissanen fit an ARMAX model: a long ARX model gives the
    noise, and its lags then join the regressors.
    """
    record, noise = evidence.record, evidence.noise
    outputs = [j for j in record.lags if record.source(j) == -1]
    rows = np.flatnonzero(noise.known)[-TESTED_ROWS:]
    signals = [j for j in (-1, *range(record.n)) if j not in record.lags.values()]
    order = min(_LONG_ORDER, (len(rows) // _ROWS_EACH - record.n) // max(len(signals), 1))
    if not outputs or order < 1 or np.median(noise.variance[rows]) < (record.negligible / 100) ** 2:
        return
    x, errors = record.x[rows], noise.residuals[rows]
    weights = np.maximum(noise.variance[rows], np.median(noise.variance[rows]))[:, None] ** -0.5

    def regressed(*columns: Array) -> tuple[Array, Array]:
        regressors = np.column_stack([x, *columns])
        fit = np.linalg.lstsq((weights * regressors)[order:], (weights[:, 0] * errors)[order:])[0]
        return fit[: record.n] * record.unit, errors - regressors @ fit

    plain, before = regressed()
    _, innovations = regressed(*_lagged(x[:, [j for j in signals if j >= 0]], order))
    count = len(outputs) + _EXTRA_NOISE_LAGS
    mended, after = regressed(*_lagged(innovations, count))
    squares = [np.sum((weights[:, 0] * left)[order:] ** 2) for left in (before, after)]
    gain = (len(rows) - order - record.n - count) * np.log(squares[0] / squares[1])
    if not min(ljung_box(noise.even[rows]), chdtrc(count, gain)) < FALSE_ALARM:
        return
    theta = record.fit(evidence.steady_lam).theta[-1]
    bias = float(record.share(mended - plain, theta + mended - plain))
    text = (
        "The prediction errors are correlated, and the regressors hold past outputs, so θ is "
        f"biased. Allowing for the correlation moves it by about {percent(bias)}."
    )
    change = (
        "raise the orders of the model. If the cause is noise on the sensor of y, use "
        "instrumental variables or extended least squares."
    )
    rank = severity(bias) if bias > HARMFUL else 0
    yield Finding("correlated-errors", 0, record.last, rank, text, change if rank else "")


def _lagged(values: Array, count: int) -> list[Array]:
    padded = np.concatenate([np.zeros_like(values, shape=(count, *values.shape[1:])), values])
    return [padded[count - lag : -lag] for lag in range(1, count + 1)]
