"""Turning the description of a case into numbers, at the user's n, lam and precision."""

import math
from dataclasses import dataclass, replace
from decimal import Context, Decimal
from functools import lru_cache
from typing import Literal

import numpy as np

from rlsproof.conformance.model import Case, Kind, Probe
from rlsproof.conformance.settings import Settings
from rlsproof.core.draws import ComplexDraws, Draws, delay_line, measure
from rlsproof.core.exact import Array
from rlsproof.core.precisions import representable
from rlsproof.core.problem import Problem

MAX_STEPS = 80_000  # a few seconds of a filter in Python
_MAX_ENTRIES = 20_000_000  # of P over a run, to bound memory
_PERIOD = 250  # steps: longer than the memory of most cases
FORGOTTEN = 70  # halvings after which the start is far below the last digit of a float64

Regressors = Literal[
    "white",
    "axes",
    "turning",
    "constant",
    "collinear",
    "sparse",
    "one-hot",
    "repeated column",
    "whole",
]


@dataclass(frozen=True)
class Recipe:
    """A case before n, lam and the precision are known. Exponents are powers of two.

    regressors: "white" is dense noise. "axes" excites one parameter a step, in turn, so that P
        stays exactly diagonal. "turning" is "axes" plus a little noise: dense, and well conditioned
        whatever the seed. "constant" repeats one row and "collinear" nearly does. "sparse" and
        "one-hot" follow two dense rows, so that P is not diagonal. "whole" has whole-number data.
    prior, signal, size: exponents of phi P0 phi', of phi, and of theta.
    rise: the exponent by which the signals grow over the run.
    surge: the exponent by which each step's first row leaps, after a turn through the parameters.
    story: what happens along the way; see `_envelope` and `_outputs`.
    halvings: the run ends before lam^k falls below 2^-halvings.
    memory: the length of a window, unless the user has fixed it.
    full_start: the first n rows determine theta, whatever the rest are.
    real: the values are real even for complex code.
    weights, zero_weights, lams: for code that takes them; see `varying`. `weight` is the exponent
        by which the signals are weaker, and the roots of the weights larger.
    ramp: lam or the weight glides to its last value, and closes this share of the gap at each step.
    """

    id: str
    catches: str
    n: int = 2
    steps: int = 10
    lam: float = 0.95
    p: int = 1
    regressors: Regressors = "white"
    noise: float = 0.25
    dense_prior: bool = False
    start: bool = False
    full_start: bool = False
    memory: int | None = None
    prior: int = 0
    signal: int = 0
    size: int = 0
    rise: int = 0
    surge: int = 0
    story: Literal["", "zero rows", "silence", "blackout", "zero errors", "jump", "drift"] = ""
    halvings: float = math.inf
    kind: Kind = "must-pass"
    probe: Probe | None = None
    real: bool = False
    weights: Literal["", "scalar", "diagonal", "dense"] = ""
    zero_weights: bool = False
    weight: int = 0
    lams: Literal["", "drawn", "ones", "drop"] = ""
    ramp: float = 0

    def steps_at(self, n: int, lam: float) -> int:
        steps = self.steps + (max(n - self.n, 0) if self.steps > 1 else 0)
        return min(steps, max(steps_within(self.halvings, lam), 2), _MAX_ENTRIES // n**2)


@lru_cache
def halvings_per_step(lam: float) -> float:
    """log2(1 / lam). Decimal's logarithm is correctly rounded, so it is the same everywhere."""
    context = Context(prec=30)
    return abs(float(context.divide(context.ln(Decimal(lam)), context.ln(Decimal(2)))))


def steps_within(halvings: float, lam: float) -> int:
    """How many steps lam^k stays above 2^-halvings, up to MAX_STEPS."""
    rate = halvings_per_step(lam)
    return MAX_STEPS if rate * MAX_STEPS <= halvings else int(halvings / rate)


def draws_for(settings: Settings, label: str, real: bool = False) -> Draws:
    return (ComplexDraws if settings.is_complex and not real else Draws)(settings.seed, label)


def build(recipe: Recipe, settings: Settings) -> Case:
    precision = settings.precision
    n = settings.n or recipe.n
    lam = float(representable(settings.lam or recipe.lam, precision))
    steps = recipe.steps_at(n, lam)

    # Data that repeat let the reference stop once the start is forgotten.
    period = n * -(-_PERIOD // n)
    repeats = recipe.story == "drift" and steps_within(FORGOTTEN, lam) + 2 * period < steps
    fresh = period if repeats else steps
    rows = np.arange(steps) % fresh

    draws = draws_for(settings, recipe.id, recipe.real)
    level, present = _envelope(recipe, steps, n, lam)
    level = np.tile(level[:, None], recipe.p)
    level[n:, 0] *= 2.0**recipe.surge
    pattern = regressors(recipe, draws, fresh, n)
    if recipe.full_start and recipe.regressors != "axes":
        pattern[:n] = regressors(replace(recipe, regressors="turning"), draws, fresh, n)[:n]
    present[:n] |= recipe.full_start
    phi = pattern[rows] * (level * present[:, None])[:, :, None]
    if settings.delay_line:
        # The first column's delay line has the same character: an impulse every n steps is "axes".
        phi = delay_line(phi[:, 0, 0], n)
    phi = representable(phi, precision)
    y = _outputs(recipe, draws, phi, level, rows)
    theta0 = draws.sizable(n) if recipe.start else np.zeros(n)
    shape = draws.covariance(n) if recipe.dense_prior else np.eye(n) * draws.positive(1)
    problem = Problem(
        representable(phi * 2.0**recipe.signal, precision),
        representable(y * 2.0 ** (recipe.signal + recipe.size), precision),
        lam,
        representable(theta0 * 2.0**recipe.size, precision),
        representable(shape * 2.0 ** (recipe.prior - 2 * recipe.signal), precision),
    )
    return Case(
        recipe.id,
        recipe.catches,
        recipe.kind,
        problem,
        precision,
        period if repeats else None,
        recipe.probe,
    )


def _envelope(recipe: Recipe, steps: int, n: int, lam: float) -> tuple[Array, Array]:
    """The size of the signals at each step, a power of two, and whether the regressor is there."""
    k = np.arange(steps)
    present = np.ones(steps, dtype=bool)
    faded = np.zeros(steps)
    if recipe.story in ("silence", "blackout"):
        back = min(n + 2, steps // 4)
        present[back : steps - back] = False
        # Come back as much weaker as P has grown, so that the return costs no digits.
        if recipe.story == "silence":
            faded = np.cumsum(~present) * halvings_per_step(lam)
    elif recipe.kind == "must-pass" and recipe.regressors not in ("axes", "whole", "one-hot"):
        # Signals that fade as fast as they are forgotten are as well conditioned as lam = 1.
        faded = np.maximum(k * halvings_per_step(lam) - 1, 0)
    if recipe.story == "zero rows":
        present[0] = False
        present[3 : 4 + n] = False
    exponents = recipe.rise * k // steps - (faded / 2).astype(int)
    return np.ldexp(1.0, exponents), present


def regressors(recipe: Recipe, draws: Draws, steps: int, n: int) -> Array:
    noise = draws.uniform(steps, recipe.p, n)
    if recipe.regressors == "whole":
        return np.round(3 * noise)
    if recipe.regressors in ("white", "sparse", "one-hot", "repeated column"):
        return _patterned(recipe.regressors, noise * (1.5 / math.sqrt(n)), draws)
    if recipe.regressors in ("constant", "collinear"):
        spread = 2.0**-14 if recipe.regressors == "collinear" else 0
        return (draws.sizable(n) + noise * spread) / math.sqrt(n)
    turn = (np.arange(steps * recipe.p) % n).reshape(steps, recipe.p)
    axes = np.eye(n)[turn] * draws.on_axes(steps, recipe.p, 1)
    return axes if recipe.regressors == "axes" else axes + noise * (0.4 / math.sqrt(n))


def _patterned(kind: Regressors, rows: Array, draws: Draws) -> Array:
    later, n = rows[2:], rows.shape[2]
    if kind == "repeated column":
        rows[:, :, -1] = rows[:, :, 0]
    elif kind != "white":
        ranks = np.argsort(draws.uniform(*later.shape), kind="stable")
        later[:] = (ranks == 0) if kind == "one-hot" else later * (ranks < max(n // 2, 1))
    return rows


def _outputs(recipe: Recipe, draws: Draws, phi: Array, level: Array, rows: Array) -> Array:
    steps, p, n = phi.shape
    fresh = int(rows.max()) + 1
    theta = np.tile(draws.sizable(n), (steps, 1))
    if recipe.story == "drift":
        # Parameters that move make the estimate depend strongly on how the past is weighted.
        signs = np.array([1, -1] * 4)[:, None]
        direction = theta[0] if np.iscomplexobj(theta) else np.sign(theta[0])
        theta = (draws.positive(8, n) * signs * direction)[8 * rows // fresh]
    elif recipe.story == "jump":
        theta[2 * steps // 3 :] *= -64
    if recipe.surge:
        theta[n:] *= -1
    y = measure(phi, theta) + draws.uniform(fresh, p)[rows] * recipe.noise * level
    if recipe.story == "zero errors":
        y[: steps // 3] = 0
    return np.round(y) if recipe.regressors == "whole" else y
