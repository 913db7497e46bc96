"""The cases for weights and for a lam at each step, which follow the short ones of plain RLS.

In every other case such code gets weights of 1 and the same lam throughout. The golden vectors are
made from these too, so their numbers never change: to improve a case, add one under a new id.
The ramps are for the check alone.
"""

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from rlsproof.conformance.cases.recipes import Recipe, draws_for
from rlsproof.conformance.model import Case
from rlsproof.conformance.settings import Settings
from rlsproof.core.draws import Draws
from rlsproof.core.exact import Array
from rlsproof.core.precisions import representable
from rlsproof.core.problem import Problem

_SHORT = Recipe("", "", n=3, lam=0.875, halvings=8)
_GENERAL = replace(_SHORT, p=3, steps=6, dense_prior=True, start=True)
# Past a buffer of 1,024 values. With P diagonal, every form is held tightly to the end.
_LONG = Recipe("", "", steps=1100, lam=1 - 2**-7, regressors="axes", story="drift", halvings=28)
_FAR = 12  # signals 2^12 times as weak need weights 2^24 times as large
_DROP = 1 / 8  # the lam of one step that all but restarts the filter
# A value that is renewed only after a change of some size ends about that far off, if the gap is
# halved at each step. The glide is for code that wants many small changes before it goes stale.
_SETTLING = Recipe("", "", steps=40, lam=0.875, regressors="axes", halvings=16, ramp=1 / 2)
_GLIDING = replace(_SETTLING, steps=300, lam=1 - 2**-7, ramp=2**-7)
_LAST_WEIGHT = 2.5


class Data(NamedTuple):
    """A kind of data: whether a problem `has` it, and the `changes` that give a recipe it."""

    words: str
    has: Callable[[Problem], bool]
    changes: dict[str, Any]


_DATA = {
    "complex": Data("complex data", lambda problem: problem.is_complex, {}),
    "lam": Data("a λ for each step", lambda problem: problem.lams is not None, {"lams": "drawn"}),
    "weights": Data("weights", lambda problem: problem.weights is not None, {"weights": "scalar"}),
}


def asked_for(settings: Settings) -> list[Data]:
    """The kinds that the options add to a plain check."""
    return [_DATA[name] for name in ("complex",) * settings.is_complex + settings.varying]


def recipes(settings: Settings) -> list[Recipe]:
    """Another algorithm's parameters suit signals of one size, and its tolerances are slow."""
    every = _recipes(settings.varying)
    return [r for r in every if settings.algorithm.plain or not (r.story or r.weight)]


def ramps(settings: Settings) -> Iterator[Recipe]:
    """Slow changes, as a variable forgetting factor or an estimate of the noise makes them."""
    shapes = {"settling": _SETTLING} | ({"gliding": _GLIDING} if settings.algorithm.plain else {})
    for name, ramp in shapes.items():
        if "weights" in settings.varying:
            catches = "a weight that is renewed only when it changes much"
            yield replace(ramp, id=f"weights-{name}", catches=catches, weights="scalar")
        if "lam" in settings.varying:
            catches = "a lam that is renewed only when it changes much"
            yield replace(ramp, id=f"lams-{name}", catches=catches, lams="drawn")


def _recipes(varying: tuple[str, ...]) -> Iterator[Recipe]:
    def like(base: Recipe, id: str, catches: str, **changes: object) -> Recipe:
        return replace(base, id=id, catches=catches, **changes)  # type: ignore[arg-type]

    if "weights" in varying:
        one, zeros = replace(_SHORT, weights="scalar"), replace(_SHORT, zero_weights=True)
        yield like(one, "weights", "weights ignored, squared, rooted or inverted")
        yield like(one, "weights-scalar", "a weight left out of P or of the gain", n=1)
        yield like(one, "weights-no-forgetting", "the same faults at lam = 1", lam=1)
        yield like(one, "weights-two-outputs", "a weight applied to one row", p=2)
        yield like(one, "weights-large", "a cap on the weight", weight=_FAR)
        yield like(one, "weights-small", "a floor under the weight, or a dead zone", weight=-_FAR)
        yield like(zeros, "weights-zero", "no forgetting at a weight of 0", weights="scalar")
        yield like(_SHORT, "weights-diagonal", "one weight for all rows", p=2, weights="diagonal")
        yield like(zeros, "weights-zero-row", "a whole sample dropped", p=2, weights="diagonal")
        yield like(_SHORT, "weights-dense", "off-diagonal weights ignored", p=2, weights="dense")
        yield like(_GENERAL, "weights-general", "a root of W transposed", weights="dense")
        yield like(_LONG, "weights-long", "weights that run out or repeat", weights="scalar")
    if "lam" in varying:
        drawn, slow = replace(_SHORT, lams="drawn"), replace(_SHORT, lam=0.96875)
        yield like(drawn, "lams", "the lam of another step; the first lam kept")
        yield like(drawn, "lams-scalar", "a stored 1/lam that is not renewed", n=1)
        yield like(slow, "lams-ones", "a step with lam = 1 taken wrongly", lams="ones")
        yield like(slow, "lams-drop", "a limit on how fast lam may change", lams="drop")
        yield like(drawn, "lams-two-outputs", "lam taken for each row", p=2)
        yield like(_GENERAL, "lams-general", "a prior that decays at the first lam", lams="drawn")
        yield like(_LONG, "lams-long", "values of lam that run out or repeat", lams="drawn")
    if len(varying) > 1:
        both = replace(_SHORT, lams="drawn", weights="scalar")
        yield like(both, "lams-weights", "lam and the weight mixed up")
        yield like(both, "lams-weights-zero", "a lam lost at a weight of 0", zero_weights=True)
        yield like(_GENERAL, "lams-weights-general", "all at once", lams="drawn", weights="dense")


def varied(case: Case, recipe: Recipe, settings: Settings) -> Case:
    """The case with the recipe's weights and values of lam, if the code takes them."""
    problem, precision = case.problem, settings.precision
    if recipe.weights and "weights" in settings.varying:
        draws = draws_for(settings, f"{recipe.id}/weights")
        gain = 2.0**-recipe.weight
        weights = representable(_weights(recipe, draws, problem.steps, problem.p), precision)
        problem = replace(
            problem, phi=problem.phi * gain, y=problem.y * gain, weights=weights / gain**2
        )
    if recipe.lams and "lam" in settings.varying:
        lams = _lams(recipe, Draws(settings.seed, f"{recipe.id}/lams"), problem.steps)
        problem = replace(problem, lams=representable(lams, precision))
    return case if problem is case.problem else replace(case, problem=problem, period=None)


def _gaps(recipe: Recipe, steps: int) -> Array:
    """From 1 towards 0. Unlike a power, a running product is the same on every machine."""
    return np.cumprod(np.r_[1, np.full(steps - 1, 1 - recipe.ramp)])


def _weights(recipe: Recipe, draws: Draws, steps: int, p: int) -> Array:
    """From about 1/4 to 4, and never near 1. Each matrix is well conditioned, or has a row of 0."""
    if recipe.ramp:
        return (_LAST_WEIGHT - _gaps(recipe, steps))[:, None, None] * np.eye(p)
    k = np.arange(steps)
    sizes = np.array([2.5, 0.375, 0.625, 3.0, 0.25])[k % 5, None, None]
    if recipe.weights == "dense":
        weights = sizes * np.array([draws.covariance(p) for _ in k])
    else:
        entries = draws.positive(steps, 1 if recipe.weights == "scalar" else p, 1)
        weights = sizes * entries * np.eye(p)
    if recipe.zero_weights:
        # The first sample, one alone, and two in a row.
        rows = slice(None) if recipe.weights == "scalar" else 0
        weights[np.isin(k, (0, 3, 6, 7)), rows] = 0
    return weights


def _lams(recipe: Recipe, draws: Draws, steps: int) -> Array:
    """Above and below the recipe's lam in turn, so that neighbours differ, or rising from it."""
    if recipe.ramp:
        return 1 - (1 - recipe.lam) * (1 + 3 * _gaps(recipe, steps)) / 4
    k = np.arange(steps)
    room = min(recipe.lam, 1 - recipe.lam)
    lams = recipe.lam + room * 0.75 * draws.positive(steps) * (1 - 2 * (k % 2))
    if recipe.lams == "ones":
        lams[np.isin(k % 6, (0, 3, 4))] = 1
    if recipe.lams == "drop":
        lams[steps // 2] = _DROP
    return lams
