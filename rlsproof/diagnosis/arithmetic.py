"""Run the floating-point forms beside the reference, and count the digits that they keep."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.ndimage import maximum_filter1d

from rlsproof import estimators
from rlsproof.core.errors import InputError
from rlsproof.core.exact import Array
from rlsproof.core.problem import Problem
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

_TINY = 1e-150  # its square is still within the range of float64
_REPORT_EVERY = 500  # steps between calls of the progress function
# Near a passage through zero, theta counts as at least this share of its size at nearby steps.
_LEAST_SHARE, _NEARBY_STEPS = 1e-3, 21


@dataclass(frozen=True)
class Accuracy:
    """`errors` is the relative error of a form's theta after each step; infinite if not finite.

    It is 0 at steps that were not measured. The form ran for `steps_run` steps in all.
    """

    form: str
    precision: str
    errors: Array
    steps_run: int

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


def form_named(forms: list[Accuracy], name: str, precision: str) -> Accuracy:
    return next(f for f in forms if (f.form, f.precision) == (name, precision))


def first(flags: Any) -> int | None:
    return int(flags.argmax()) if flags.any() else None


def digits(errors: Any) -> Array:
    return np.clip(-np.log10(np.maximum(errors, 1e-300)), 0, 16) + 0.0


def norms(rows: Array) -> Array:
    """The 2-norm of each row, without overflow."""
    sizes = np.sqrt(np.einsum("...i,...i->...", rows, rows))
    if ((sizes > _TINY) & (sizes < 1 / _TINY)).all(where=rows.any(axis=-1)):
        return sizes
    return np.hypot.reduce(np.abs(rows), axis=-1)  # ten times slower


def relative(differences: Array, reference: Array) -> Array:
    """Each row's norm over that of the reference, which a passage through zero does not shrink."""
    size = norms(reference)
    size = np.maximum(size, _LEAST_SHARE * maximum_filter1d(size, _NEARBY_STEPS))
    errors = norms(differences) / np.maximum(size, np.finfo(float).tiny)
    return np.where(np.isfinite(differences).all(axis=1), np.fmin(errors, 1e300), np.inf)


def run(
    form: Callable[..., estimators.Estimator],
    problem: Problem,
    precision: str = "float64",
    *,
    at: Array | None = None,
    progress: Callable[[int, int], None] = lambda done, total: None,
    compiled: bool = False,
) -> tuple[Array, Sizes]:
    """theta after each step, NaN from a breakdown on, and the size of P after the steps `at`."""
    at = np.array([problem.steps - 1]) if at is None else at
    wanted = set((at + 1).tolist())
    stops = sorted({*wanted, *range(_REPORT_EVERY, problem.steps, _REPORT_EVERY), problem.steps})
    thetas, sizes = np.full((problem.steps, problem.n), np.nan), []
    phi, y = (a.astype(np.float64, copy=False).astype(precision) for a in (problem.phi, problem.y))
    with suppress(InputError):  # a number does not fit this precision, which is a breakdown too
        estimator = form(problem.lam, problem.theta0, problem.P0, dtype=precision)
        for stop, part in zip(stops, estimator._follow(phi, y, stops, compiled), strict=True):
            thetas[stop - len(part) : stop] = part
            if stop in wanted:
                sizes.append(log_size(estimator.P))
            progress(stop, problem.steps)
            if not np.isfinite(part[-1]).all():
                break
    sizes += [(np.inf, np.full(problem.n, np.inf))] * (len(at) - len(sizes))
    return thetas, Sizes.of(at, sizes)
