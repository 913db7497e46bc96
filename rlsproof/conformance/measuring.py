"""Measuring a compiled-in lam or P0 from what the code gives."""

from collections.abc import Callable, Collection, Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from rlsproof.conformance.cases import build
from rlsproof.conformance.cases.recipes import Recipe
from rlsproof.conformance.model import Case, NoOutput, Run
from rlsproof.conformance.settings import MIN_LAM, Settings
from rlsproof.conformance.views import shown, step_by_step
from rlsproof.core.errors import InputError
from rlsproof.core.exact import Array
from rlsproof.core.precisions import representable, unit_roundoff
from rlsproof.faults.acting import act_out

# The first signals suit this P0. They are weak, since strong ones would cost float32 every digit.
_FIRST_LAM, _FIRST_P0 = 0.95, 1e4
_RECIPE = Recipe("measure", "", steps=12, regressors="turning", noise=1, halvings=8, real=True)
_UNCHANGED = 1e-4  # threads may reorder sums, which moves even float32 less than this
_ROUNDS = 6  # in each, the signals are made to suit the P0 last found
_SUITED = 2  # powers of e within which they do
_REACH = 14  # powers of e: as far as one round can see
_WIDEST = 45  # powers of e: the range of P0 that the settings allow in float32
_LAM_STARTS = (0.5, 0.9, 1.0)
# lam shows best once the start has been forgotten this far, which may take this many steps.
_HALVINGS, _LONGEST = 4, 1500
_SAMPLED_ROWS = 16  # beyond the first few; with only the final theta, each costs a run
_SAME_FACTOR = 2**8  # roundoffs within which one factor serves every entry of P0
_CLEARLY_BETTER = 10  # more unknowns always fit a little better
_FAR = 1e3  # a misfit that stands for a run which broke down
_AS_GOOD = 4  # a shorter number is taken if its misfit is within this factor of the best
_REPRODUCED = 2**16  # roundoffs: a misfit beyond this is another formula
_NO_PRIOR = "if it has no prior, check it with --no-prior"

Misfit = Callable[[float, Array], Array]


def ignored(names: Collection[str], run: Run, settings: Settings) -> list[str]:
    """Those of "lam" and "p0" that the code ignores. One that it follows is checked as usual."""
    problem = build(_RECIPE, settings).problem
    changed = {"lam": replace(problem, lam=0.5), "p0": replace(problem, P0=4 * problem.P0)}

    def is_ignored(name: str) -> bool:
        one, other = run(problem), run(changed[name])
        if isinstance(one, NoOutput) or isinstance(other, NoOutput):
            return True  # it takes only some values, which measuring will report
        return np.allclose(one.theta, other.theta, rtol=_UNCHANGED, atol=0, equal_nan=True)

    return list(filter(is_ignored, names))


def measure(unknown: Collection[str], run: Run, settings: Settings) -> tuple[Settings, bool]:
    """The settings with "lam", "p0" or both as found, and whether they reproduce the output."""
    guess = {"lam": _FIRST_LAM, "p0": (_FIRST_P0,)}
    found = replace(settings, **{name: guess[name] for name in unknown})  # type: ignore[arg-type]
    recipe = _RECIPE
    for _ in range(_ROUNDS):
        case = build(recipe, found)
        lam, variances = _fit(unknown, case, _misfit(case, run))
        found = _with(unknown, settings, lam, variances)
        if abs(np.log(variances / case.problem.P0.diagonal())).max() < _SUITED:
            break
    if "p0" in unknown and variances.min() > np.exp(_WIDEST):
        raise InputError(f"it behaves as if P0 were infinite; {_NO_PRIOR}")
    if "lam" in unknown:
        long = replace(recipe, steps=_LONGEST, halvings=_HALVINGS, story="drift", regressors="axes")
        takes_it = not isinstance(run(build(long, found).problem), NoOutput)
        is_longer = long.steps_at(found.n or long.n, lam) > case.problem.steps
        recipe = long if takes_it and is_longer else recipe
    case = build(recipe, found)
    misfit = _misfit(case, run)
    lam, variances = _fit(unknown, case, misfit, search=False)
    unit = unit_roundoff(case.precision)
    best = abs(misfit(lam, variances)).max()

    def fits(lam: float, variances: Array) -> bool:
        return bool(abs(misfit(lam, variances)).max() <= _AS_GOOD * (best + unit))

    if "lam" in unknown:
        lam = next(
            x for x in short_forms(lam, lambda x: 1 - x) if 0 < x <= 1 and fits(x, variances)
        )
    for value in np.unique(variances) if "p0" in unknown else ():
        tries = (np.where(variances == value, x, variances) for x in short_forms(value))
        variances = next(x for x in tries if fits(lam, x))
    return _with(unknown, settings, lam, variances), best < _REPRODUCED * unit


def _with(unknown: Collection[str], settings: Settings, lam: float, variances: Array) -> Settings:
    variances = variances.clip(np.exp(-_WIDEST), np.exp(_WIDEST))
    values: dict[str, Any] = {"lam": lam, "p0": variances[: None if np.ptp(variances) else 1]}
    return replace(settings, **{name: values[name] for name in unknown})


def _misfit(case: Case, run: Run) -> Misfit:
    """A function of lam and P0's diagonal: how far that RLS is from the code, column by column."""
    problem = case.problem
    lengths = np.r_[1 : problem.n + 3, np.geomspace(1, problem.steps, _SAMPLED_ROWS)]
    lengths = np.unique(lengths.round().astype(int).clip(max=problem.steps))
    got = step_by_step(run, lengths[:-1].tolist())(problem)
    if isinstance(got, NoOutput):
        raise InputError(
            f"λ and P0 cannot be measured, because on the first case {got.message}. Give their "
            "values, and --n or --p if the code needs them"
        )
    rows = got.theta[lengths - 1]
    if not case.no_prior and np.isnan(rows[0]).all() and np.isfinite(rows[-1]).all():
        raise InputError(f"its first results are NaN, as in a batch start; {_NO_PRIOR}")
    if case.no_prior:
        rows[lengths <= problem.n + 1] = np.nan
    known = np.isfinite(rows)
    size = np.abs(np.where(known, rows, 0)).max(axis=0)

    def misfit(lam: float, variances: Array) -> Array:
        model = act_out(problem, {"lam": lambda _: lam, "P0": lambda _: np.diag(variances)})
        off = (shown(problem, model.theta, got.returns)[lengths - 1] - rows) / np.where(
            size, size, 1
        )
        return np.where(known, np.nan_to_num(off, nan=_FAR).clip(-_FAR, _FAR), 0).ravel()

    return misfit


@np.errstate(all="ignore")
def _fit(
    unknown: Collection[str], case: Case, misfit: Misfit, *, search: bool = True
) -> tuple[float, Array]:
    """One factor on P0 is tried first, and one for each parameter only if that does far better."""
    from scipy.optimize import least_squares

    lam, given = float(case.problem.lam), case.problem.P0.diagonal()
    free_lam, free_P0 = "lam" in unknown, "p0" in unknown

    def values(x: Array) -> tuple[float, Array]:
        factors = np.exp(x[1:].clip(-_REACH, _REACH)) if free_P0 else 1
        return (float(x[0]) if free_lam else lam), given * factors

    def size(x: Array) -> float:
        return float(np.linalg.norm(misfit(*values(x))))

    def refined(x: Array) -> Array:
        precise: dict[str, Any] = {"xtol": 1e-15, "ftol": 1e-12, "gtol": None, "max_nfev": 30}
        return least_squares(lambda x: misfit(*values(x)), x, **precise).x

    lams = _LAM_STARTS if search and free_lam else [lam]
    logs = range(-_REACH + 1, _REACH, 2) if search and free_P0 else [0]
    x = refined(min((np.array([a, b], float) for a in lams for b in logs), key=size))
    if free_P0 and size(x) > _SAME_FACTOR * unit_roundoff(case.precision):
        each = refined(np.r_[x[0], np.full(len(given), x[1])])
        x = each if size(each) < size(x) / _CLEARLY_BETTER else x
    lam, variances = values(x)
    if np.ptp(variances) < _SAME_FACTOR * unit_roundoff(case.precision) * variances.max():
        variances = np.full(len(given), variances.mean())
    return min(max(lam, 2 * MIN_LAM), 1.0), variances


def short_forms(value: float, turn: Callable[[float], float] = lambda x: x) -> Iterator[float]:
    """Numbers ever nearer to it that a person would write: 0.97, 0.97f, 1 - 1/256 or 1/3."""
    for digits in range(1, 17):
        short = float(f"{value:.{digits}g}")
        yield from (short, float(representable(short, "float32")))
        if turn(value):
            yield turn(1 / float(f"{1 / turn(value):.{digits}g}"))
    yield value
