"""Fitting a case to what the code has compiled in, or builds for itself."""

import hashlib
from dataclasses import replace
from typing import Any

import numpy as np

from rlsproof.algorithms import amplified
from rlsproof.conformance.cases.recipes import Recipe
from rlsproof.conformance.model import Case
from rlsproof.conformance.settings import Settings
from rlsproof.core.draws import Draws, delay_line, measure
from rlsproof.core.errors import InputError
from rlsproof.core.exact import Array
from rlsproof.core.precisions import representable
from rlsproof.core.problem import Problem, checked_data

# phi P0 phi' where there is no prior: so large that a model run from it in float64 is within 1e-6
# of plain least squares, and small enough that it keeps as many digits.
_VAGUE = 2.0**30
_ORDINARY_PRIOR = 4  # a recipe with a larger exponent is about its prior
_DENSE_HALVINGS = 6  # after these, a form that lets P become unsymmetric has 2^18 times the error
_DRIFT_STEPS = 30  # the true parameters of a long run change sign this often


def suits(recipe: Recipe, settings: Settings) -> bool:
    """False if the options would take away what the recipe is for."""
    has_own_rows = settings.arx or settings.regressors
    is_single = settings.delay_line or has_own_rows or settings.algorithm.single_output
    only_p = settings.p or (1 if is_single else recipe.p)
    needs_prior = recipe.dense_prior or recipe.probe == "denominator"
    is_about_prior = needs_prior or recipe.start or abs(recipe.prior) > _ORDINARY_PRIOR
    lacks_rank = recipe.regressors in ("constant", "repeated column")
    is_shaped = recipe.regressors not in ("white", "axes") or recipe.probe == "condition"
    has_silence = recipe.story in ("zero rows", "silence", "blackout")
    return not (
        (recipe.p > 1 and only_p == 1)
        or (settings.p0 and (recipe.dense_prior or recipe.signal))
        or (settings.theta0 and recipe.start and not recipe.dense_prior)
        or (settings.no_prior and (is_about_prior or lacks_rank or recipe.zero_weights))
        or (has_own_rows and (is_shaped or has_silence or recipe.rise))
        or (settings.arx and recipe.size)
        or (
            settings.regressors
            and (recipe.signal or recipe.weight or recipe.probe == "denominator")
        )
    )


def conformed_recipe(recipe: Recipe, settings: Settings) -> Recipe:
    recipe = replace(recipe, p=settings.p or recipe.p)
    if settings.no_prior:
        recipe = replace(recipe, full_start=True, steps=recipe.steps + (settings.n or recipe.n))
    if settings.arx or settings.regressors:
        # The rows will be dense, so only a short run holds every form.
        is_long = recipe.story == "drift"
        kind = "stability" if is_long else recipe.kind
        halvings = recipe.halvings if is_long else min(recipe.halvings, _DENSE_HALVINGS)
        recipe = replace(recipe, regressors="white", kind=kind, halvings=halvings)
    return recipe


def conformed(case: Case, settings: Settings) -> Case:
    problem, period = case.problem, case.period
    if settings.draw:
        problem, period = _with_drawn_rows(case, settings), None
    if settings.p0 and not settings.regressors:
        problem = _signals_for(problem, np.broadcast_to(settings.p0, problem.n), settings)
    if settings.no_prior:
        size = np.abs(problem.phi[: problem.n + 1]).max() or 1.0
        P0 = np.eye(problem.n) * _VAGUE * _power_of_two(size) ** -2
        problem = replace(problem, theta0=0 * problem.theta0, P0=P0)
    return marked(replace(case, problem=kept_to(problem, settings), period=period), settings)


def marked(case: Case, settings: Settings) -> Case:
    """The case with what its judge has to know of the options."""
    fixed = {"P0": settings.p0, "phi": settings.regressors, "method": settings.compiled_in}
    names = frozenset(name for name, value in fixed.items() if value)
    return replace(case, fixed=names, no_prior=settings.no_prior)


def kept_to(problem: Problem, settings: Settings) -> Problem:
    """The problem with the fixed prior and the built regressors put in, in the precision."""
    phi, y, _, theta0, P0 = problem.arguments()
    n = problem.n
    if settings.delay_line:
        phi = delay_line(phi[:, 0, 0], n)
    if settings.arx:
        # Any input and output will do: RLS is defined whether or not the model holds.
        signals = np.r_[0, phi[1:, 0, 0]], np.r_[0, y[:-1, 0]]
        lagged = map(delay_line, signals, [n] * 2)
        parts = (rows[:, :, :lags] for rows, lags in zip(lagged, settings.arx[::-1], strict=True))
        phi = np.concatenate(list(parts), axis=2)
    theta0 = np.broadcast_to(settings.theta0 or theta0, n)
    P0 = np.diag(np.broadcast_to(settings.p0, n)) if settings.p0 else P0
    phi, y, theta0, P0 = (representable(a, settings.precision) for a in (phi, y, theta0, P0))
    steps = {"weights": problem.weights, "lams": problem.lams}
    own: dict[str, Any] = {
        x: representable(a, settings.precision) for x, a in steps.items() if a is not None
    }
    return replace(problem, phi=phi, y=y, theta0=theta0, P0=P0, **own)


def _signals_for(problem: Problem, variances: Array, settings: Settings) -> Problem:
    """Signals that stand to this P0 as the problem's own do to its P0."""
    gains = _power_of_two(np.sqrt(problem.P0.diagonal().real / variances))
    scaled = amplified(problem, float(gains.min()))
    scaled = scaled if settings.free_parameters else replace(scaled, method=problem.method)
    if settings.delay_line or settings.arx:
        return scaled
    return replace(scaled, phi=problem.phi * gains)


def _power_of_two(size: Array | float) -> Array:
    return np.ldexp(1.0, np.frexp(size)[1] - 1)


def own_rows(settings: Settings, label: str, steps: int) -> Array:
    """phi from the user's function, as (K, p, n)."""
    assert settings.draw is not None
    seed = hashlib.sha256(f"{settings.seed}:{label}".encode()).digest()
    place = f"{settings.regressors}(rng, {steps})"
    try:
        rows = settings.draw(np.random.default_rng(list(seed)), steps)
        phi, _ = checked_data(rows, np.zeros(np.shape(rows)[:-1]))
    except Exception as error:
        raise InputError(f"{place} failed with {type(error).__name__}: {error}") from None
    shape = steps, settings.p or phi.shape[1], settings.n or phi.shape[2]
    if phi.shape != shape:
        raise InputError(f"{place} gave the shape {np.shape(rows)}; it must be {shape}")
    return phi.astype(float)


def _with_drawn_rows(case: Case, settings: Settings) -> Problem:
    """The case's P0 and the size of its y, made to suit the user's rows."""
    problem, draws = case.problem, Draws(settings.seed, f"{case.id}/own")
    phi = own_rows(settings, case.id, problem.steps)
    size = _power_of_two(np.linalg.norm(phi[: problem.n + 1], axis=2).max() or 1.0)
    columns = np.maximum(np.abs(phi).max(axis=(0, 1)), np.finfo("float32").tiny)
    signs = (-1.0) ** (np.arange(problem.steps) // _DRIFT_STEPS)[:, None]
    theta = signs * draws.sizable(problem.n) / columns * np.abs(problem.y).max()
    y = np.where(problem.y == 0, 0, measure(phi, theta) + problem.y)
    return replace(problem, phi=phi, y=y, P0=problem.P0 / size**2)
