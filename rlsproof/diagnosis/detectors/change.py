"""Parameters that jump or drift faster than the filter follows.

At a dozen steps the filter's theta is put to the rows just before it, in windows of many lengths.
It is behind if a window rejects it, by as much as the least change that the window would accept.
"""

from collections.abc import Iterator

import numpy as np
from scipy.special import chdtri, fdtrc

from rlsproof.core.exact import Array
from rlsproof.diagnosis.finding import (
    FALSE_ALARM,
    HARMFUL,
    HARMFUL_ON_THE_WAY,
    MUCH_OF_THE_RECORD,
    Finding,
    percent,
    severity,
)
from rlsproof.diagnosis.fitting.evidence import Evidence
from rlsproof.diagnosis.fitting.noise import standard_errors
from rlsproof.diagnosis.fitting.quiet import QUIET
from rlsproof.diagnosis.fitting.record import Record
from rlsproof.diagnosis.fitting.shift import Shift
from rlsproof.report.wording import figure

_CHECKS = 12
_SHORTEST_WINDOW = 4  # rows; the detector of outliers sees a change that is later still
_BORROWED_ROWS = 10  # the weight, in a window's noise, of what the whole log says of the noise
_UNSEEN = 1e-7  # a direction this much weaker than the strongest is not tested
_BETTER, _FAR_BETTER = 1.05, 1.3  # ratios of prediction errors: worth a look, and beyond chance
_ONE_JUMP = 1.2  # two constant fits explain a log if their squared errors are within this factor
_SLACK = 2  # the CUSUM gains once squared residuals are this many times the noise


def changes(evidence: Evidence, earlier: list[Finding]) -> Iterator[Finding]:
    record, curve = evidence.record, evidence.curve
    checks = np.unique(np.linspace(0, record.rows, _CHECKS + 1).astype(int))[1:]
    ends = [end for end in checks if record.step(end - 1) not in evidence.idle]
    if not ends:
        return
    lags = np.array([_lag(evidence, record.lam, end) for end in ends])
    final = max(lags[-1], _behind_the_best(evidence)) if ends[-1] == record.rows else 0.0
    often = np.quantile(lags, 1 - MUCH_OF_THE_RECORD, method="lower")
    behind = final > HARMFUL or often > HARMFUL_ON_THE_WAY
    if not behind and (
        curve.at(1) < _BETTER * curve.errors.min()
        or not any(_lag(evidence, 1.0, end) > HARMFUL for end in ends[::-1])
    ):
        return
    kind, step = _onset(evidence)
    what = (
        f"jump at {record.at(step)}"
        if kind == "jump"
        else f"keep changing from {record.at(step)} on"
    )
    if not behind:
        text = f"The parameters {what}, but by the end θ shows no clear lag behind them."
        yield Finding(kind, step, step if kind == "jump" else record.last, 0, text)
        return
    if final > HARMFUL:
        harm = f"the final θ is off by {percent(final)} or more, judged by the latest rows"
    else:
        harm = f"for a third of the log θ is off by {percent(often)} or more"
    text = f"The parameters {what}, and λ = {record.lam:.15g} is too slow to follow: {harm}."
    if ordered := _ordered_column(record):
        text += (
            f" The rows are sorted by {ordered}, so a term that the model lacks would look the "
            "same."
        )
    yield Finding(kind, step, record.last, severity(final, often), text, _change(evidence, kind))


def _ordered_column(record: Record) -> str:
    moves = np.diff(record.phi, axis=0)
    ordered = moves.any(axis=0) & ((moves >= 0).all(axis=0) | (moves <= 0).all(axis=0))
    return record.names[ordered.argmax()] if ordered.any() else ""


def _change(evidence: Evidence, kind: str) -> str:
    curve, lam = evidence.curve, evidence.record.lam
    best = curve.best()
    if best < lam:
        return (
            f"lower λ to {best:.15g}, which cuts the rms prediction error from "
            f"{curve.at(lam):.3g} to {curve.at(best):.3g}."
        )
    cure = (
        "reset P when the error jumps"
        if kind == "jump"
        else "add the cause of the drift to the model"
    )
    return (
        f"{cure}. No lower λ reduces the rms prediction error over the whole log, which is "
        f"{figure(curve.at(lam))}."
    )


def _behind_the_best(evidence: Evidence) -> float:
    """How far the final theta is from that of a shorter memory that predicts far better.

    This sees a steady drift in a short log, where no one window has the rows to reject theta.
    """
    record, curve = evidence.record, evidence.curve
    best = curve.best()
    if best >= record.lam or curve.at(record.lam) < _FAR_BETTER * curve.at(best):
        return 0.0
    own, other = (record.fit(lam).theta[-1] for lam in (record.lam, best))
    return Shift(record, own - other, other).beyond_noise(standard_errors(record, best))


def _lag(evidence: Evidence, lam: float, end: int) -> float:
    """How far theta, after the rows up to `end`, is from what the last of them say."""
    record, fit = evidence.record, evidence.record.fit(lam)
    theta, worst = fit.theta[end - 1], 0.0
    rows = np.flatnonzero(record.used[:end])
    # A window that is longer than the memory lags more than the filter does.
    longest = len(rows) / 2 if lam == 1 else min(len(rows) / 2, 2 * record.p / (1 - lam))
    length = _SHORTEST_WINDOW
    while length <= longest and np.isfinite(theta).all():
        window = rows[-length:]
        change = _least_change(evidence, window, record.errors(theta, window))
        worst = max(worst, float(record.share(change, theta + change)) if change.any() else 0)
        length *= 2
    return worst


def _least_change(evidence: Evidence, window: Array, errors: Array) -> Array:
    """The least change of theta that leaves only noise in a window; 0 if the errors are noise."""
    record, noise = evidence.record, evidence.calm_noise
    U, strengths, directions = np.linalg.svd(record.x[window], full_matrices=False)
    seen = strengths > _UNSEEN * strengths[0]
    U, strengths, directions = U[:, seen], strengths[seen], directions[seen]
    parts, spare = U.T @ errors, len(window) - len(strengths)
    own = np.sum((errors - U @ parts) ** 2)
    variance = (own + _BORROWED_ROWS * evidence.usual_variance) / (spare + _BORROWED_ROWS)

    # Where a regressor rests, it shows only its sensor's noise, and y does not follow that. Such
    # rows would say that theta is 0.
    usual = np.sum(directions @ record.moments * directions, axis=1)
    weak = strengths**2 < QUIET**2 * len(window) * usual
    responses = U.T @ record.outputs(window)
    seen = ~weak | (responses**2 > variance * chdtri(1, FALSE_ALARM))
    U, strengths, directions, parts = U[:, seen], strengths[seen], directions[seen], parts[seen]

    def rejects(scores: Array) -> bool:
        return bool(fdtrc(len(parts), spare + _BORROWED_ROWS, np.mean(scores**2)) < FALSE_ALARM)

    # One large error is no change, so the window must reject theta without it.
    calmer = np.where(np.arange(len(errors)) == abs(errors).argmax(), 0, errors)
    if not seen.any() or not rejects(U.T @ calmer / np.sqrt(variance)):
        return np.zeros(record.n)
    deviations = np.sqrt(variance) * noise.spread(U)
    if not rejects(parts / deviations):
        return np.zeros(record.n)
    # Ridge regression, with the largest penalty that leaves no more than noise usually does.
    penalties = strengths[0] ** 2 * np.logspace(2, -16, 73)[:, None]
    left = penalties / (penalties + strengths**2)
    accepted = np.sum((left * parts / deviations) ** 2, axis=1) <= chdtri(len(parts), 0.5)
    taken = 1 - left[accepted.argmax() if accepted.any() else -1]
    return (taken * parts / strengths) @ directions * record.unit


def _onset(evidence: Evidence) -> tuple[str, int]:
    """Whether the change is one jump or a drift, and the step at which it starts.

    The squared recursive residuals add up to the squared errors of a constant fit. From both ends
    they give the best place for one jump (Quandt). Otherwise their CUSUM shows where they grow.
    """
    record = evidence.record
    forward, backward = (_squares(record, backward) for backward in (False, True))
    split = np.cumsum(forward) - forward + np.cumsum(backward[::-1])[::-1]
    tracked = np.sum(evidence.noise.residuals**2)
    if split.min() < min(tracked, _ONE_JUMP * record.used.sum() * evidence.usual_variance):
        # With little noise several places fit alike; the jump shows only at the last of them.
        tied = split <= split.min() + evidence.usual_variance
        return "jump", record.step(np.flatnonzero(tied)[-1])
    level = _SLACK * evidence.usual_variance
    cusum = np.cumsum(np.minimum(forward / level, 10 * _SLACK) - record.used)
    climb = cusum - np.minimum.accumulate(cusum)
    return "drift", record.step(cusum[: climb.argmax() + 1].argmin())


def _squares(record: Record, backward: bool) -> Array:
    return record.used * np.nan_to_num(record.run(1.0, backward=backward).residuals ** 2)
