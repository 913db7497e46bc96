"""Shrinking a failing case until it can be worked by hand."""

import time
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from rlsproof.conformance.cases.conforming import kept_to
from rlsproof.conformance.judging import judge
from rlsproof.conformance.model import Case, Outcome, Run
from rlsproof.conformance.settings import MIN_LAM, Settings
from rlsproof.core.complexes import as_pairs, from_pairs
from rlsproof.core.exact import Array
from rlsproof.core.problem import Problem
from rlsproof.core.varying import weight_form

# The first limit keeps the result repeatable. The second is for programs that start slowly.
_BUDGET_STEPS = 30_000
_BUDGET_SECONDS = 10
_STEPS_PER_TRY = 150  # what starting a run costs
_THINNED_STEPS = 100  # a longer case is only halved, since each try is slow
_HALVED_STEPS = 20  # at lam = 1/2 a longer case would need too many digits
_LEAST_RATIO = 1e-6  # of the eigenvalues of a rounded P0, to keep it clearly definite


def shrink(failure: Outcome, run: Run, settings: Settings) -> Outcome | None:
    """The failure of the smallest case found, within the user's options."""
    deadline, budget = time.monotonic() + _BUDGET_SECONDS, _BUDGET_STEPS
    seen: set[tuple[object, ...]] = set()
    settings = replace(settings, precision=failure.case.precision)
    original = replace(failure.case, id=f"{failure.case.id}-shrunk")

    def attempt(case: Case, problem: Problem) -> Outcome | None:
        nonlocal budget
        problem = kept_to(problem, settings)
        key = _key(problem)
        if key in seen or budget < 0 or time.monotonic() > deadline:
            return None
        seen.add(key)
        budget -= _STEPS_PER_TRY + problem.steps
        period = case.period if _starts_alike(problem, case.problem) else None
        outcome = judge(replace(case, problem=problem, period=period), run)
        if outcome.status != "failed" or outcome.mismatch is None:
            return None
        return attempt(outcome.case, problem.head(outcome.mismatch.step + 1)) or outcome

    plain = replace(original, kind="must-pass", probe=None)
    starts = [(plain, problem) for problem in _by_hand(original.problem, settings)]
    steps = failure.mismatch.step + 1 if failure.mismatch else original.problem.steps
    starts += [(original, original.problem.head(steps)), (original, original.problem)]
    best = next(filter(None, (attempt(*start) for start in starts)), None)
    while best:
        tries = (attempt(best.case, problem) for problem in _simpler(best.case.problem, settings))
        if (better := next(filter(None, tries), None)) is None:
            break
        best = better
    return best


def _starts_alike(problem: Problem, longer: Problem) -> bool:
    return _key(problem) == _key(longer.head(problem.steps))


def _key(problem: Problem) -> tuple[object, ...]:
    arrays = (*problem.arguments(), () if problem.weights is None else problem.weights)
    return (problem.phi.shape, *(np.asarray(a).tobytes() for a in arrays))


def _by_hand(problem: Problem, settings: Settings) -> Iterator[Problem]:
    """Small whole numbers, on which most wrong formulas already show."""
    if settings.regressors or (settings.p or 1) > 1:
        return
    rows = np.array([[1.0, 1], [1, 0], [2, 1]])
    rows = rows * [[1j], [1], [1 + 1j]] if problem.is_complex else rows
    each_step: dict[str, Any] = {
        "weights": None if problem.weights is None else np.array([4.0, 0.25, 0]),
        "lams": None if problem.lams is None else np.array([0.5, 0.25, 1]),
    }
    P0 = abs(problem.P0).max() if settings.no_prior else 2
    # Only the failing case's lam is known to be one that the implementation takes.
    for lam in (problem.lam,) if settings.lam else (0.5, 1, problem.lam):
        for n in (settings.n,) if settings.n else (1, 2):
            phi = np.pad(rows, ((0, 0), (0, n)))[:, :n]
            if lam > MIN_LAM:
                yield Problem(
                    phi,
                    np.array([1.0, 2, 1]),
                    lam,
                    np.zeros(n),
                    P0 * np.eye(n),
                    problem.method,
                    **each_step,
                )


def _simpler(problem: Problem, settings: Settings) -> Iterator[Problem]:
    """Problems that are smaller or rounder, the boldest first."""
    phi, y, _, theta0, P0 = problem.arguments()
    steps, p, n = phi.shape
    if settings.n is None and n > 1:
        kept = [np.arange(size) for size in sorted({1, min(2, n - 1), n // 2, n - 1})]
        for c in [*kept, np.arange(1, n)]:
            yield replace(problem, phi=phi[:, :, c], theta0=theta0[c], P0=P0[np.ix_(c, c)])
    if p > 1 and settings.p is None:
        fewer = None if problem.weights is None else problem.weights[:, :-1, :-1]
        yield replace(problem, phi=phi[:, :-1], y=y[:, :-1], weights=fewer)
    size = 0 if settings.regressors else steps // 2  # the user's rows stay as they were drawn
    while size:
        for start in range(0, steps - size, size)[:4]:
            yield problem.at(np.r_[:start, start + size : steps])
        size = size // 2 if steps <= _THINNED_STEPS else 0

    yield replace(problem, theta0=np.zeros(n))
    yield replace(problem, P0=P0[0, 0] * np.eye(n))
    yield from _steadier(problem)
    if settings.lam is None and problem.lams is None and problem.lam not in (0.5, 1):
        yield replace(problem, lam=1)
        if steps <= _HALVED_STEPS:
            yield replace(problem, lam=0.5)
    for digits in (0, 1, 2):
        if not settings.regressors:
            yield replace(problem, phi=_rounded(phi, digits))
        yield replace(problem, y=_rounded(y, digits))
        yield replace(problem, theta0=_rounded(theta0, digits))
        if _is_definite(rounded := _rounded(P0, digits)):
            yield replace(problem, P0=rounded)


def _steadier(problem: Problem) -> Iterator[Problem]:
    """Without the weights or the changes of lam, or with rounder ones."""
    if problem.lams is not None:
        yield replace(problem, lams=None)
        yield from (replace(problem, lams=_rounded(problem.lams, digits)) for digits in (1, 2))
    if (weights := problem.weights) is not None:
        yield replace(problem, weights=None)
        yield replace(problem, weights=weights * np.eye(problem.p))
        for rounded in (_rounded(weights, digits) for digits in (1, 2)):
            if weight_form(rounded) != "dense" or all(map(_is_definite, rounded)):
                yield replace(problem, weights=rounded)


def _is_definite(matrix: Array) -> bool:
    return bool(np.linalg.eigvalsh(matrix)[0] > _LEAST_RATIO * abs(matrix).max())


def _rounded(array: Array, digits: int) -> Array:
    """To this many significant digits; with 0, every entry becomes 0 or the same power of ten."""
    if np.iscomplexobj(array):
        return from_pairs(_rounded(as_pairs(array), digits))
    if not digits and array.any():
        return np.sign(array) * float(f"1e{round(np.log10(np.abs(array).max()))}")
    return np.array([float(f"{x:.{digits}g}") for x in array.flat]).reshape(array.shape)
