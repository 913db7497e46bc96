"""Run the floating-point forms beside the reference, and count the digits that they keep."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from scipy.ndimage import maximum_filter1d

from rlsproof import estimators, oracle
from rlsproof.core.errors import InputError
from rlsproof.core.exact import Array
from rlsproof.core.problem import Problem
from rlsproof.core.progress import Progress
from rlsproof.diagnosis.sizes import Sizes, log_size

FORMS: dict[str, type[estimators.Estimator]] = {
    "textbook": estimators.Textbook,
    "covariance": estimators.Covariance,
    "gain": estimators.Gain,
    "Joseph": estimators.Joseph,
    "information": estimators.Information,
    "UD": estimators.UD,
    "square-root": estimators.SquareRoot,
}
PRECISIONS = ("float64", "float32")
NO_DIGIT = 0.1  # a relative error above this leaves not even the first digit right

_REPORT_EVERY = 500  # steps between calls of the progress function
# Near a passage through zero, theta counts as at least this share of its size at nearby steps.
_LEAST_SHARE, _NEARBY_STEPS = 1e-3, 21


@dataclass(frozen=True)
class Accuracy:
    """`errors` is the relative error of a form's theta after each step; infinite if not finite."""

    form: str
    precision: str
    errors: Array

    @property
    def lost_at(self) -> int | None:
        return first(self.errors > NO_DIGIT)

    @property
    def overflow_at(self) -> int | None:
        return first(np.isinf(self.errors))

    @property
    def fewest_digits(self) -> float:
        return float(digits(self.errors.max()))

    @property
    def final_digits(self) -> float:
        return float(digits(self.errors[-1]))


def first(flags: Any) -> int | None:
    return int(flags.argmax()) if flags.any() else None


def digits(errors: Any) -> Array:
    return np.clip(-np.log10(np.maximum(errors, 1e-300)), 0, 16) + 0.0


def norms(rows: Array) -> Array:
    """The 2-norm of each row, without overflow."""
    return np.hypot.reduce(np.abs(rows), axis=1)


def relative(differences: Array, reference: Array) -> Array:
    """Each row's norm over that of the reference, which a passage through zero does not shrink."""
    size = norms(reference)
    size = np.maximum(size, _LEAST_SHARE * maximum_filter1d(size, _NEARBY_STEPS))
    errors = norms(differences) / np.maximum(size, np.finfo(float).tiny)
    return np.where(np.isfinite(differences).all(axis=1), np.fmin(errors, 1e300), np.inf)


def exact_estimates(problem: Problem, engine: str, progress: Progress) -> Array:
    thetas = np.empty((problem.steps, problem.n))
    for state in oracle.stream(problem, engine=engine, covariance=False):
        thetas[state.step] = state.theta
        if state.step % _REPORT_EVERY == 0:
            progress("Exact estimates", state.step, problem.steps)
    return thetas


def run(
    form: Callable[..., estimators.Estimator],
    problem: Problem,
    precision: str = "float64",
    *,
    at: Array | None = None,
    progress: Callable[[int, int], None] = lambda done, total: None,
) -> tuple[Array, Sizes]:
    """theta after each step, NaN from a breakdown on, and the size of P after the steps `at`."""
    at = np.array([problem.steps - 1]) if at is None else at
    wanted = set(at.tolist())
    thetas = np.full((problem.steps, problem.n), np.nan)
    sizes = []
    for k, estimator in enumerate(_states(form, problem, precision)):
        thetas[k] = estimator.theta
        if k in wanted:
            sizes.append(log_size(estimator.P))
        if k % _REPORT_EVERY == 0:
            progress(k, problem.steps)
            if not np.isfinite(thetas[k]).all():
                break
    sizes += [(np.inf, np.full(problem.n, np.inf))] * (len(at) - len(sizes))
    return thetas, Sizes.of(at, sizes)


def _states(
    form: Callable[..., estimators.Estimator], problem: Problem, precision: str
) -> Iterator[estimators.Estimator]:
    phi, y = (a.astype(np.float64, copy=False).astype(precision) for a in (problem.phi, problem.y))
    try:
        estimator = form(problem.lam, problem.theta0, problem.P0, dtype=precision)
        for sample in zip(phi, y, strict=True):
            estimator.update(*sample)
            yield estimator
    except InputError:  # a number does not fit this precision, which is a breakdown too
        return


def accuracies(problem: Problem, reference: Array, progress: Progress) -> list[Accuracy]:
    runs = [(name, precision) for precision in PRECISIONS for name in FORMS]

    def report(index: int, done: int, total: int) -> None:
        progress("Floating-point forms", index * total + done, len(runs) * total)

    found = []
    for index, (name, precision) in enumerate(runs):
        thetas, _ = run(FORMS[name], problem, precision, progress=partial(report, index))
        found.append(Accuracy(name, precision, relative(thetas - reference, reference)))
    return found
