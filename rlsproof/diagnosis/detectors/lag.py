"""A y that follows the regressors late. A short memory would predict better, with a worse theta."""

from dataclasses import replace

import numpy as np
from scipy.linalg import solve_banded

from rlsproof.core.exact import Array
from rlsproof.diagnosis.finding import HARMFUL, Finding, percent, severity
from rlsproof.diagnosis.fitting.evidence import Evidence
from rlsproof.diagnosis.fitting.noise import standard_errors
from rlsproof.diagnosis.fitting.record import Record
from rlsproof.diagnosis.fitting.shift import Shift
from rlsproof.report.wording import counted

# (delay, pole): pure delays, and first-order lags whose time constants are about 30% apart.
_POLES = (0.3, 0.4, 0.5, 0.6, 0.7, 0.75, 0.8, 0.85, 0.88, 0.9, 0.92, 0.94, 0.95, 0.96, 0.97, 0.98)
_LAGS = (*((delay, 0.0) for delay in (1, 2, 3)), *((0, pole) for pole in _POLES))
_SETTLING = 4  # time constants, after which the unknown start of a lag no longer matters
_SEARCHED_STEPS = 2000  # the latest; enough to choose among the lags
_SPARE_ROWS = 30  # beyond twice the parameters, so that no lag wins by chance
_BETTER = 0.7  # a lag must leave less than this share of the errors without it, at any lam


def lagging_output(record: Record) -> tuple[Record, list[Finding]]:
    """The record with its inputs as late as y, and the finding."""
    rows = np.flatnonzero(np.repeat(record.used.reshape(-1, record.p).all(axis=1), record.p))
    latest = rows[-_SEARCHED_STEPS * record.p :]
    ratio, left, delay, pole = min((*_errors(record, latest, *lag), *lag) for lag in _LAGS)
    if not (ratio < _BETTER and left < _BETTER * Evidence(record).curve.errors.min()):
        return record, []
    phi, used = record.phi.copy(), np.zeros(record.rows, bool)
    phi[rows] = _late(record, phi[rows], delay, pole)
    used[rows[_start(record, delay, pole) :]] = True
    mended = replace(record, phi=phi, used=used)
    shift = Shift.between(record, mended)
    if not shift.beyond_noise(standard_errors(mended, mended.lam)) > HARMFUL:
        return record, []
    if delay:
        how = f"by {counted(delay, 'step')}"
        change = f"delay the inputs {how} before they enter the filter."
    else:
        how = f"with a time constant of about {-1 / np.log(pole):.2g} steps"
        change = (
            f"replace each input x by the lagged signal f[k] = {pole} f[k-1] + "
            f"{1 - pole:.2g} x[k], or add past values to the model (--arx)."
        )
    text = (
        f"y lags behind the inputs {how}. Allowing for that moves the final θ by "
        f"{percent(shift.size)}, and predicts y better than any λ does."
    )
    return mended, [Finding("lag", 0, record.last, severity(shift.size), text, change)]


def _late(record: Record, x: Array, delay: int, pole: float) -> Array:
    """These rows of regressors after the lag. Past outputs have been through it already."""
    steps = np.roll(x.reshape(-1, record.p * record.n), delay, axis=0)
    bands = np.outer([1, -pole], np.ones(len(steps)))
    late = solve_banded((1, 0), bands, (1 - pole) * steps, check_finite=False).reshape(x.shape)
    return np.where([record.source(j) < 0 for j in range(record.n)], x, late)


def _start(record: Record, delay: int, pole: float) -> int:
    """The first row that does not depend on what came before the log."""
    return record.p * (delay + int(_SETTLING * pole / (1 - pole)))


def _errors(record: Record, rows: Array, delay: int, pole: float) -> tuple[float, float]:
    """What a fixed theta and an offset leave of y after this lag: beside no lag, and as noise."""
    start = _start(record, delay, pole)
    if len(rows) - start < max(2 * record.n + _SPARE_ROWS, 2 * start):
        return np.inf, np.inf
    x, y = record.x[rows], record.outputs(rows[start:])
    models = (np.c_[a[start:], np.ones(len(y))] for a in (_late(record, x, delay, pole), x))
    late, prompt = (np.linalg.norm(y - a @ np.linalg.lstsq(a, y)[0]) for a in models)
    root = (len(y) - record.n) ** 0.5
    ratio = late / prompt if prompt > record.negligible else np.inf
    return float(ratio), float(late / root * record.y_scale)
