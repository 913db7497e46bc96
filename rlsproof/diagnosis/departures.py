"""The usual ways in which a filter differs from the one that its author meant to write."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from scipy.optimize import least_squares

from rlsproof import estimators
from rlsproof.core.exact import Array
from rlsproof.core.matrices import inverse
from rlsproof.core.problem import Problem
from rlsproof.diagnosis.arithmetic import first, norms

Runner = Callable[[Problem], Array]


@dataclass(frozen=True)
class Departure:
    """`simulate(run, problem)` is the log of a filter with this difference."""

    kind: str
    text: str
    simulate: Callable[[Runner, Problem], Array]


def departures(problem: Problem, logged: Array, reference: Array) -> Iterator[Departure]:
    """Candidates, the simplest first. Free settings are fitted to `logged`, a short, finite log."""
    yield Departure("lag", "each row is logged before its update, so it lags one step", _late)
    yield Departure("lead", "each row holds the estimate of the next step", _early)
    for count in range(1, min(problem.n + 3, problem.steps // 2)):
        text = f"the filter ignores the samples before step {count}"
        yield Departure("skipped-samples", text, _skipping(count))
    yield from _rearranged(logged, reference)

    lam, P0 = float(problem.lam), problem.P0.astype(float)
    for text, other in (("1", 1), ("λ²", lam**2), ("√λ", lam**0.5), ("1 − λ", 1 - lam)):
        if other not in (0, lam):
            yield _changed("lambda", f"the filter uses {text} in place of λ", lam=other)
    information = inverse(P0)
    if np.isfinite(information).all() and np.linalg.cond(information) < 1e14:
        text = "the filter starts from the inverse of P0"
        yield _changed("P0", text, P0=(information + information.T) / 2)
    if lam < 1:
        yield _changed("lambda-and-P0", "the filter does not divide P by λ", lam=1, P0=P0 / lam)
        yield _changed("P0", "the filter weights new data by 1 − λ", P0=P0 * (1 - lam))
    yield from _fitted_start(problem, logged, reference)
    yield from _fitted_settings(problem, logged)


def _changed(kind: str, text: str, **settings: Any) -> Departure:
    return Departure(kind, text, lambda run, problem: run(replace(problem, **settings)))


def _late(run: Runner, problem: Problem) -> Array:
    return _after_start(problem, 1, run(problem)[:-1])


def _skipping(count: int) -> Callable[[Runner, Problem], Array]:
    def simulate(run: Runner, problem: Problem) -> Array:
        rest = replace(problem, phi=problem.phi[count:], y=problem.y[count:])
        return _after_start(problem, count, run(rest))

    return simulate


def _after_start(problem: Problem, count: int, thetas: Array) -> Array:
    return np.vstack([*[problem.theta0.astype(float)] * count, thetas])


def _early(run: Runner, problem: Problem) -> Array:
    """One row short: the last would need a sample that the record lacks."""
    return run(problem)[1:]


def _rearranged(logged: Array, reference: Array) -> Iterator[Departure]:
    """Match each logged column with the nearest column of the reference, of either sign."""
    n = reference.shape[1]
    signed = np.hstack([reference, -reference]).T
    nearest = np.array([norms(signed - column).argmin() for column in logged.T])
    order, signs = nearest % n, np.where(nearest < n, 1, -1)
    if len(set(order)) == n and (nearest != np.arange(n)).any():
        held = ", ".join(str(column) for column in signs * (order + 1))
        text = f"the log's columns are the parameters {held}, in another order or sign"
        yield Departure("columns", text, lambda run, problem: run(problem)[:, order] * signs)


def _fitted_start(problem: Problem, logged: Array, reference: Array) -> Iterator[Departure]:
    """Changing theta0 by d changes theta_k by lam^(k+1) P_k P0^-1 d."""
    phi, y, lam, theta0, P0 = problem.arguments()
    _, P = estimators.Gain.run(phi, y, lam, theta0, P0)
    effect = lam ** np.arange(1.0, len(P) + 1)[:, None, None] * P @ inverse(P0)
    if np.isfinite(effect).all():
        shift = np.linalg.lstsq(effect.reshape(-1, problem.n), (logged - reference).ravel())[0]
        start = ", ".join(f"{x:.2g}" for x in np.round(theta0 + shift, 4) + 0.0)
        yield _changed(
            "theta0", f"the filter starts from about θ0 = ({start})", theta0=theta0 + shift
        )


def _short_lam(lam: float, places: int) -> float:
    return max(round(1 - float(f"{1 - lam:.{places}g}"), 12), 0.01)


def _fitted_settings(problem: Problem, logged: Array) -> Iterator[Departure]:
    """Another λ, another multiple of P0, or both, with as few digits as will do."""
    # Both show early, and a short run is quick and has not yet wound up.
    steps = (first(problem.phi.any(axis=(1, 2))) or 0) + 3 * problem.n + 30
    phi, y, lam, theta0, P0 = problem.head(steps).arguments()
    logged = logged[:steps]
    size = np.maximum(norms(logged), 1e-3 * norms(logged).max() + 1e-300)[:, None]

    def misfit(lam: float, power: float) -> Array:
        thetas = estimators.UD.run(phi, y, lam, theta0, P0 * 10.0**power)[0]
        return np.nan_to_num(np.clip((thetas - logged) / size, -10, 10), nan=10).ravel()

    def fit(residual: Callable[[Array], Array], start: list[float], *bounds: list[float]) -> Array:
        return least_squares(residual, start, bounds=bounds, max_nfev=25, gtol=1e-15).x

    power = min(range(-12, 13), key=lambda power: float(np.linalg.norm(misfit(lam, power))))
    fits: list[Any] = [
        (fit(lambda x: misfit(x[0], 0), [lam], [0], [1])[0], 0),
        (lam, fit(lambda x: misfit(lam, x[0]), [power], [-15], [15])[0]),
        fit(lambda x: misfit(*x), [lam, power], [0, -15], [1, 15]),
    ]
    rounded = (
        (lam if other == lam else _short_lam(other, places), float(f"{10.0**power:.{places}g}"))
        for other, power in fits
        for places in (1, 3, 6, 12)
    )
    for other, factor in dict.fromkeys(rounded):
        changes = {}
        if not math.isclose(other, lam, rel_tol=1e-9):
            changes["lambda"] = f"λ = {other:.6g}"
        if factor != 1:
            changes["P0"] = f"a P0 that is {factor:.4g} times the one given"
        if changes:
            text = f"the filter uses {' and '.join(changes.values())}"
            yield _changed("-and-".join(changes), text, lam=other, P0=P0 * factor)
