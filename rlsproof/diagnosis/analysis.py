"""The whole diagnosis, on arrays."""

from collections.abc import Sequence
from dataclasses import replace
from numbers import Integral
from typing import Any

import numpy as np

from rlsproof.core.errors import InputError
from rlsproof.core.exact import Array, exact_array
from rlsproof.core.problem import Problem
from rlsproof.core.progress import Progress, silent
from rlsproof.diagnosis.arithmetic import accuracies, exact_estimates
from rlsproof.diagnosis.covariance import classify, closing, decades_per_step, memory
from rlsproof.diagnosis.excitation import Excitation, windows
from rlsproof.diagnosis.logged import Log
from rlsproof.diagnosis.measurements import Measurements
from rlsproof.diagnosis.remedies import Trials, prediction_error
from rlsproof.diagnosis.resolution import Resolution, resolution_of
from rlsproof.diagnosis.result import Diagnosis
from rlsproof.diagnosis.sizes import exact_sizes
from rlsproof.report.wording import printable
from rlsproof.tables.limits import require_problem_size

_ENGINES = ("flint", "mpmath")
# Growth of P in powers of ten. Past the first, float64 has long overflowed and the forms are not
# run further; past the second, the reference would need too many digits.
_PAST_FLOAT64 = 400
_MAX_GROWTH = 50_000
# P is measured at this many steps or more, and at least once in so many: enough to draw it and to
# see a rate. Steps that need thousands of digits are measured more sparingly.
_FEWEST_SAMPLES, _WIDEST_SPACING, _DEAR_SAMPLES = 200, 50, 20
_MEASURED_GAPS = 50  # the longest ones; P grows most in those


# Overflow and division by zero are among the things measured here.
@np.errstate(all="ignore")
def diagnose(
    phi: Any,
    y: Any,
    lam: Any,
    theta0: Any,
    P0: Any,
    *,
    names: Sequence[str] | None = None,
    estimates: Any = None,
    window: int | None = None,
    resolution: Any = None,
    engine: str = "flint",
    progress: Progress | None = None,
) -> Diagnosis:
    """Tell wind-up from rounding in the arithmetic and from rounding in the data.

    The first five arguments are those of `rlsproof.reference`. `names` labels the n columns.
    `estimates`, (K, n), is a filter's own theta after each sample. `window` is the number of
    samples for alpha and beta. `resolution` is the step to which phi was rounded, one number or
    one for each column, with 0 for none; by default it is inferred from the values.
    """
    problem = Problem(phi, y, lam, theta0, P0)
    require_problem_size(problem.steps * problem.p, problem.n)
    if engine not in _ENGINES:
        raise InputError(f"engine is {engine!r}; use one of {', '.join(_ENGINES)}")
    labels = _checked_names(names, problem.n)
    logged = None if estimates is None else _checked_estimates(estimates, problem)
    report = progress or silent
    floats, lam = _as_floats(problem)

    report("Excitation", 0, 1)
    data = Excitation(floats, _resolutions(floats, resolution))
    length = _window(window, data, lam)
    gaps = data.gaps()
    compared = problem.head(_horizon(gaps, problem.steps, lam))
    sizes, thetas = exact_sizes(problem, _samples(problem, gaps, compared), engine, report)
    if sizes.norm.max() < np.log10(np.finfo(float).max):
        compared = problem  # the data's rounding stopped the growth that the gaps allow
    behaviour = classify(problem, data, gaps, sizes)
    lacking, relations = (
        data.relations_in_gap(behaviour.stretch) if behaviour.stretch in gaps else (range(0), [])
    )

    reference = exact_estimates(compared, engine, report)
    forms = accuracies(compared, reference, report)
    if behaviour.cause == "healthy" and forms[0].lost_at is not None:
        behaviour = replace(behaviour, cause="arithmetic")
    trials = Trials(compared, data, behaviour, sizes, reference, engine, report)
    report("Comparing", 0, 1)
    comparison = None
    if logged is not None:
        rows = min(len(logged), compared.steps)
        errors = [replace(form, errors=form.errors[:rows]) for form in forms]
        comparison = Log(logged[:rows], compared.head(rows), reference[:rows], errors).compare()
    return Diagnosis(
        Measurements(
            problem=problem,
            names=labels,
            resolutions=data.resolutions,
            lacking=lacking,
            windows=windows(data, length, gaps),
            gaps=gaps,
            relations=relations,
            behaviour=behaviour,
            sizes=sizes,
            thetas=thetas,
            prediction=prediction_error(compared, reference),
            forms=forms,
            comparison=comparison,
            remedies=[]
            if behaviour.cause in ("healthy", "short")
            else trials.remedies(relations, labels),
        )
    )


def _as_floats(problem: Problem) -> tuple[Array, float]:
    try:
        phi, _, lam, _, _ = problem.arguments()
    except OverflowError:
        raise InputError("a number is beyond the range of float64; rescale the data") from None
    if lam == 0:
        raise InputError("lam is too small for float64")
    return phi, lam


def _checked_names(names: Sequence[str] | None, n: int) -> list[str]:
    if names is None:
        return [f"phi[{j}]" for j in range(n)]
    if isinstance(names, str) or not hasattr(names, "__len__") or len(names) != n:
        raise InputError(f"names must be a list of {n} names, one for each column of phi")
    return [printable(str(name)) for name in names]


def _checked_estimates(estimates: Any, problem: Problem) -> Array:
    try:
        logged = np.array(estimates, dtype=np.float64)
    except (OverflowError, TypeError, ValueError):
        raise InputError("estimates must be an array of real numbers") from None
    if logged.ndim == 1 and problem.n == 1:
        logged = logged[:, None]
    if logged.shape[1:] != (problem.n,) or not 0 < len(logged) <= problem.steps:
        raise InputError(
            f"estimates has shape {logged.shape}; it must be ({problem.steps}, {problem.n}), theta "
            "after each sample, or the first rows of that"
        )
    return logged


def _resolutions(phi: Array, given: Any) -> list[Resolution]:
    n = phi.shape[2]
    if given is None:
        return [resolution_of(column) for column in phi.reshape(-1, n).T]
    steps = exact_array("resolution", given).astype(float).ravel()
    if len(steps) not in (1, n) or (steps < 0).any():
        raise InputError(f"resolution must be one number, or {n} (one a regressor), none below 0")
    return [Resolution(float(step)) for step in np.broadcast_to(steps, n)]


def _window(given: int | None, data: Excitation, lam: float) -> int:
    if given is None:
        return max(data.shortest, min(memory(lam, data.steps), data.steps // 10))
    least = min(data.steps, -(-data.n // data.p))
    if not isinstance(given, Integral) or not least <= given <= data.steps:
        raise InputError(f"window is {given!r}; it must be from {least} to {data.steps} samples")
    return int(given)


def _horizon(gaps: list[range], steps: int, lam: float) -> int:
    """How many steps are worth running in floating point."""
    rate = decades_per_step(lam)
    for gap in gaps:
        if len(gap) * rate > _MAX_GROWTH:
            raise InputError(
                f"excitation is lacking from step {gap.start:,} to {gap[-1]:,}, where P can grow "
                f"by 1e{len(gap) * rate:.0f}; the limit is 1e{_MAX_GROWTH}, so give no more than "
                f"the first {gap.start + int(_MAX_GROWTH / rate):,} samples"
            )
    past = (
        gap.start + int(_PAST_FLOAT64 / rate) for gap in gaps if len(gap) * rate > _PAST_FLOAT64
    )
    return next(past, steps)


def _samples(problem: Problem, gaps: list[range], compared: Problem) -> Array:
    """The steps at which P is measured: an even spread, and the edges of the longest gaps."""
    spread = [
        np.linspace(0, p.steps - 1, max(_FEWEST_SAMPLES, p.steps // _WIDEST_SPACING))
        for p in (problem, compared)
    ]
    edges = [
        step
        for gap in sorted(gaps, key=len)[-_MEASURED_GAPS:] + gaps[-1:]
        for step in (
            gap.start,
            max(closing(gap, float(problem.lam)).start - 1, 0),
            gap[-1],
        )
    ]
    if compared.steps < problem.steps:  # these steps need thousands of digits
        spread[0] = np.linspace(0, problem.steps - 1, _DEAR_SAMPLES)
    return np.unique(np.concatenate([*spread, edges]).round().astype(int))
