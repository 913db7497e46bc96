"""Sensors that distort without repeating a value: a zero that moves, and a response that bends.

Each detector fits theta again to a part of the data that the fault spares. If the model is right,
the two fits differ only by noise.
"""

from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np
from scipy.ndimage import median_filter, uniform_filter1d
from scipy.special import stdtrit

from rlsproof.core.exact import Array
from rlsproof.diagnosis.detectors.model import TESTED_ROWS, holds_constant
from rlsproof.diagnosis.finding import FALSE_ALARM, HARMFUL, Finding, percent, severity
from rlsproof.diagnosis.fitting.evidence import Evidence
from rlsproof.diagnosis.fitting.noise import standard_errors
from rlsproof.diagnosis.fitting.record import Record
from rlsproof.diagnosis.fitting.shift import Shift

_SLOW = 21  # steps in a running mean: it follows a zero, and takes only 5% of white noise
_BETTER = 0.8  # a moving zero must leave less than this share of the errors of the best lam
_UNEXPLAINED = 1 / 3  # the least share of a moving zero that the regressors cannot imitate
_RANGE = 0.01, 0.99  # the quantiles that give a signal's range
_FILLED = 0.07  # of the range: half the spread of rows that fill its middle half evenly
_SPARE_ROWS = 15  # beyond twice the parameters, for a fit whose standard errors mean something
_VISIBLE = 0.05  # a bend must change the predictions by this share of their spread
_UNSEEN = 1e-12  # a direction with less of the information is not tested


def moving_offset(record: Record, evidence: Evidence) -> tuple[Record, list[Finding]]:
    """The record with any slow offset taken from y, and the finding.

    Theta is fitted to the signals less their running means, which a slow offset does not reach.
    `evidence` is the rival account, in which any offset is fixed.
    """
    used = record.used
    if used.sum() < 2 * (_SLOW * record.p + record.n) or holds_constant(record):
        return record, []  # an intercept that moves is a change of the parameters
    phi, y = (v - _running(uniform_filter1d, record, v) for v in (record.phi, record.y))
    fast = replace(record, phi=phi, y=y)
    errors = record.y - record.phi @ fast.fit(1.0).theta[-1]
    offset = _running(median_filter, record, errors)  # a median keeps the edge of a step
    x, slow = record.x[used], offset[used]
    if not np.std((errors - offset)[used]) < _BETTER * evidence.curve.errors.min():
        return record, []
    # Noise on a slow regressor shrinks the fast fit, and leaves an "offset" that is the regressor.
    if not np.linalg.norm(slow - x @ np.linalg.lstsq(x, slow)[0]) > _UNEXPLAINED * np.linalg.norm(
        slow
    ):
        return record, []
    mended = replace(record, y=record.y - offset)
    shift, rival = (Shift.between(faulty, mended) for faulty in (record, evidence.record))
    unsure = standard_errors(fast, 1.0)
    if not all(s.beyond_noise(unsure) > HARMFUL for s in (shift, rival)):
        return record, []
    first = record.step(np.argmax(abs(offset) > abs(offset).max() / 4))
    text = (
        f"y has an offset that moves between {slow.min():.2g} and {slow.max():.2g}, first seen at "
        f"{record.at(first)}. Either a sensor's zero drifts, or the model lacks a slow term. "
        f"Taking the offset out moves the final θ by {percent(shift.size)}."
    )
    change = (
        "check the sensors' zeros. To fit θ in spite of an offset, subtract from y and "
        f"from each regressor its running mean over {_SLOW} steps."
    )
    rank = severity(shift.size)
    return mended, [Finding("moving-offset", first, record.last, rank, text, change)]


def _running(smooth: Callable[..., Array], record: Record, values: Array) -> Array:
    """Each column smoothed over the rows in use, for each output by itself."""
    smoothed = np.zeros_like(values)
    for output in range(record.p):
        rows = record.used & (np.arange(record.rows) % record.p == output)
        smoothed[rows] = np.apply_along_axis(smooth, 0, values[rows], _SLOW)
    return smoothed


def nonlinearity(evidence: Evidence, earlier: list[Finding]) -> Iterator[Finding]:
    """Whether theta is another in the middle of the range of the prediction, or of a regressor.

    That is the idea of Utts's rainbow test. Rows are never chosen by y, which would bias the fit.
    """
    record = evidence.record
    known = evidence.noise.known.copy()
    known[record.p * evidence.idle.start : record.p * evidence.idle.stop] = False
    rows = np.flatnonzero(known)[-TESTED_ROWS:]
    theta = record.fit(evidence.steady_lam).theta[-1]
    if len(rows) < 2 * record.n + _SPARE_ROWS or not np.isfinite(theta).all():
        return
    found = []
    for column in (-1, *(j for j in range(record.n) if record.source(j) == j)):
        signal = record.phi[rows] @ theta if column < 0 else record.phi[rows, column]
        low, high = np.quantile(signal, _RANGE)
        middle = abs(signal - (low + high) / 2) < (high - low) / 4
        # A signal that only rests in the middle shows nothing there but the noise of its sensor.
        if middle.sum() >= 2 * record.n + _SPARE_ROWS and signal[middle].std() > _FILLED * (
            high - low
        ):
            found.append((*_bend(evidence, rows, middle, theta), column))
    clarity, moved, column = max(found, default=(0, 0, 0))
    if clarity:
        name = "the prediction" if column < 0 else record.names[column]
        text = (
            "y is not linear in the regressors, as when a sensor saturates or has a dead zone. "
            f"Fitting only the rows where {name} is in the middle half of its range moves θ by "
            f"{percent(moved)}."
        )
        change = (
            f"plot the prediction errors against {name}. Keep "
            "the sensors in their linear range, or add the missing term to the model."
        )
        yield Finding("nonlinear", 0, record.last, severity(moved), text, change)


def _bend(evidence: Evidence, rows: Array, middle: Array, theta: Array) -> tuple[float, float]:
    """How far the middle rows move theta: in standard errors and as a share. 0 if it is no harm."""
    record, noise = evidence.record, evidence.noise
    x, errors = record.x[rows], noise.residuals[rows]
    inner, whole = (np.linalg.pinv(a.T @ a, _UNSEEN, hermitian=True) for a in (x[middle], x))
    errors = errors - x @ (whole @ (errors @ x))
    bend = inner @ (errors[middle] @ x[middle])
    change, gained = bend * record.unit, middle * (x @ bend)
    shift = Shift(record, change, theta + change)
    visible = gained[middle].std() > _VISIBLE * np.std(x[middle] @ (theta / record.unit))
    if not (visible and shift.size > HARMFUL):
        return 0, 0
    # The shift is a weighted sum of the noise, which may be uneven and coloured.
    weights = middle[:, None] * x @ inner - x @ whole
    sizes = np.hypot(errors - gained, record.negligible)[:, None]
    colour = np.fmax(noise.spread(weights) / np.linalg.norm(weights, axis=0), 1)
    spare = middle.sum() - record.n
    unsure = colour * np.linalg.norm(weights * sizes, axis=0) * (middle.sum() / spare) ** 0.5
    clarity = float(np.nan_to_num(abs(bend) / unsure).max())
    harm = shift.beyond_noise(unsure * record.unit)
    if clarity > -stdtrit(spare, FALSE_ALARM / record.n) and harm > HARMFUL:
        return clarity, shift.size
    return 0, 0
