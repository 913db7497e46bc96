"""The released cases for uniform forgetting.

A released case never changes under its id, so this list is apart from the checker's, which may be
tuned. To improve a case, add one with a new id and raise `suite` in `model.identity`.
"""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from rlsproof.conformance.cases.recipes import Recipe, build, steps_within
from rlsproof.conformance.model import Case
from rlsproof.conformance.settings import Settings
from rlsproof.core.problem import Problem

# A right form may carry lam^-k and square it. This keeps a must-pass case well inside float32.
_SAFE_HALVINGS = 28
# Enough for the square root of lam^-k to overflow float64.
_OVERFLOW_HALVINGS = 2 * (1024 + 64)
_MOST_STEPS = 40_000  # the C header counts steps in 16 bits
_MOST_ENTRIES = 4_000_000  # of P over a run, to bound time and memory

_PLAIN = Recipe("", "", steps=8, lam=15 / 16, halvings=_SAFE_HALVINGS)
_SCALED = replace(_PLAIN, steps=6, halvings=3)
# With P diagonal, rounding cannot make it unsymmetric, so these hold every form tightly.
_AXES = replace(_PLAIN, regressors="axes", steps=48)


def cases(n: int | None, lam: float | None, is_complex: bool = False) -> Iterator[Case]:
    """The cases, all at this n and lam if they are given."""
    single, double = (Settings(x, n, lam, is_complex=is_complex) for x in ("float32", "float64"))
    for recipe in (*_formulas(n, lam), *_safeguards(n), *_surges(n, lam, "", 7)):
        yield build(recipe, single)
    for recipe in (*_beyond_float32(), *_surges(n, lam, "double-", 22)):
        yield build(recipe, double)
    if lam is None and not is_complex:
        yield _tiny_denominator(n or 1)
    yield from _long_runs(single)


def _like(base: Recipe, id: str, catches: str, **changes: Any) -> Recipe:
    return replace(base, id=id, catches=catches, **changes)


def _formulas(n: int | None, lam: float | None) -> Iterator[Recipe]:
    yield _like(_PLAIN, "first-steps", "a wrong formula or convention", lam=63 / 64, prior=1)
    yield _like(_PLAIN, "scalar", "P not carried; the error taken after the update", n=1, prior=2)
    yield _like(_PLAIN, "no-forgetting", "an inner or elementwise product", n=3, lam=1, prior=-1)
    yield _like(_PLAIN, "one-step", "code that needs more samples than parameters", steps=1, lam=1)
    if lam is None:
        yield _like(_PLAIN, "fast-forgetting", "lam misplaced, or held above a floor", lam=1 / 2)
        yield _like(_PLAIN, "very-fast-forgetting", "lam held above a floor", steps=4, lam=1 / 32)
        yield _like(_PLAIN, "slow-forgetting", "lam near 1 taken as 1", steps=16, lam=1 - 2**-13)
    if n is None:
        yield _like(_PLAIN, "n8", "loops unrolled for small n", n=8, steps=12)
        yield _like(_PLAIN, "n17", "buffers of 16 entries", n=17, steps=20, lam=63 / 64)
    yield _like(_PLAIN, "start", "theta0 ignored", n=3, start=True)
    yield _like(_PLAIN, "dense-prior", "P0 taken as diagonal", n=3, dense_prior=True)
    general = replace(_PLAIN, dense_prior=True, start=True)
    yield _like(general, "general", "theta0 misweighted by P0", n=4)
    yield _like(_PLAIN, "two-outputs", "forgetting once a row; rows ignored", n=3, p=2, lam=7 / 8)
    yield _like(general, "three-outputs", "phi transposed", n=3, p=3, steps=5)
    yield _like(_PLAIN, "many-outputs", "code that needs p <= n", p=4, steps=4, lam=1, prior=-1)


def _safeguards(n: int | None) -> Iterator[Recipe]:
    yield _like(_PLAIN, "zero-rows", "zero rows skipped or divided by", steps=12, story="zero rows")
    yield _like(_PLAIN, "zero-errors", "P not updated when the error is 0", story="zero errors")
    yield _like(_SCALED, "repeated-rows", "forgetting only where excited", regressors="constant")
    yield _like(_SCALED, "repeated-samples", "repeats dropped", regressors="constant", noise=0)

    # Powers of two change no digit, so these are as well conditioned as the cases above.
    yield _like(_SCALED, "large-signals", "a floor under P; clipped signals; jitter", signal=13)
    yield _like(_SCALED, "small-signals", "a cap on P or the gain; a dead zone on phi", signal=-13)
    yield _like(_SCALED, "large-errors", "a clamp on theta or the error", size=50)
    yield _like(_SCALED, "small-errors", "a dead zone on the error; theta flushed to 0", size=-50)
    # Beyond n = 2, a right form that takes a determinant overflows float32 here.
    extreme = replace(_SCALED, n=1, lam=1, kind="must-pass" if (n or 1) <= 2 else "stability")
    yield _like(extreme, "huge-signals", "a distant floor under P", signal=26)
    yield _like(extreme, "tiny-signals", "a distant cap on P or the gain", signal=-26)

    yield _like(_AXES, "large-prior", "a limit on the condition of P", steps=6, prior=10)
    yield _like(_PLAIN, "small-prior", "small updates dropped", prior=-12)
    yield _like(_AXES, "exact-data", "leakage; a relative dead zone", lam=1 / 2, noise=0, prior=3)
    yield _like(_AXES, "jump", "a reset set off by the error", steps=96, noise=2**-10, story="jump")
    yield _like(_AXES, "rising-signals", "a reset when P has fallen far below P0", rise=14)
    yield _like(
        _AXES,
        "silence",
        "a cap on P relative to P0; a gain that silence breaks",
        lam=3 / 4,
        steps=1500,
        story="silence",
    )


def _surges(n: int | None, lam: float | None, prefix: str, leap: int) -> Iterator[Recipe]:
    """Signals that leap so far that the worst right form keeps just two digits."""
    n = n or 2
    if steps_within(1, lam or 1) < n:
        return  # forgetting would use up those digits
    surge = replace(_AXES, n=n, steps=3 * n + 2, lam=1, noise=1, surge=leap, probe="condition")
    yield _like(surge, f"{prefix}surge", "a limit on the condition of P or on the denominator")
    yield _like(surge, f"{prefix}surge-in-one-output", "a truncated inverse", p=2)


def _tiny_denominator(n: int) -> Case:
    """Only a tiny lam makes lam + phi P phi' tiny. A right form may lose that lam beside 1."""
    lam = 2.0**-52
    problem = Problem(np.eye(1, n), np.array([3.0]), lam, np.zeros(n), lam * np.eye(n))
    catches = "a guarded division"
    return Case("tiny-denominator", catches, "stability", problem, "float32", probe="denominator")


def _beyond_float32() -> Iterator[Recipe]:
    yield _like(_PLAIN, "double-digits", "inputs or state held in float32", n=3, start=True)
    yield _like(_SCALED, "double-large-signals", "a floor under P at 1e-30", signal=60)
    yield _like(_SCALED, "double-small-signals", "a cap on P at 1e30", signal=-60)
    yield _like(_SCALED, "double-large-errors", "a distant clamp on theta", size=300)
    yield _like(_SCALED, "double-small-errors", "a distant dead zone on the error", size=-300)
    yield _like(_AXES, "double-large-prior", "a distant limit on cond(P)", steps=6, prior=26)


def _long_runs(settings: Settings) -> Iterator[Case]:
    long = Recipe("", "", regressors="axes", story="drift")
    if settings.lam is None:
        recipe = _like(long, "long-no-forgetting", "a late fault at lam = 1", lam=1)
        yield _repeated(recipe, settings, 2200)

    # The default memory outlasts the gap between checkpoints, so no fault can come and go unseen.
    lam, steps = settings.lam or 1 - 2**-10, 12_000
    kind = "must-pass" if steps_within(_SAFE_HALVINGS, lam) >= steps else "stability"
    catches = "a periodic reset; a fault that starts after thousands of steps"
    yield _repeated(_like(long, "late-faults", catches, lam=lam, kind=kind), settings, steps)

    # A memory of at least n steps keeps the data well conditioned.
    n = settings.n or 3
    lam = settings.lam or 1 - 1 / 2 ** max((n - 1).bit_length(), 1)
    steps = 4000 if lam == 1 else min(max(steps_within(_OVERFLOW_HALVINGS, lam), 300), _MOST_STEPS)
    catches = "asymmetry of P that grows; lam^-k that overflows"
    recipe = _like(long, "stability", catches, n=n, lam=lam, regressors="turning", kind="stability")
    yield _repeated(recipe, settings, steps)


def _repeated(recipe: Recipe, settings: Settings, steps: int) -> Case:
    """A few samples over and over, so that the C header need hold them only once."""
    n = settings.n or recipe.n
    period = n * -(-31 // n)
    case = build(replace(recipe, n=n, steps=period), settings)
    rows = np.arange(min(steps, _MOST_ENTRIES // n**2)) % period
    problem = case.problem.at(rows)
    return replace(case, problem=problem, period=period)
