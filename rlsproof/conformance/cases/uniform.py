"""The cases for RLS and for specs, and the long runs, each with the fault that it is to catch.

Most libraries take only p = 1, theta0 = 0 and P0 = delta I, and some only lam = 1. So all but a few
cases keep to the first three, and each kind of safeguard is also provoked without forgetting.
"""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from rlsproof.conformance.cases.recipes import (
    MAX_STEPS,
    Recipe,
    Regressors,
    halvings_per_step,
    steps_within,
)
from rlsproof.conformance.settings import Settings

_LATE_STEPS = 12_000  # past the round numbers at which code resets: 1,000, 4,096, 10,000
MEMORIES = (1, 70, 300)  # lengths of a window: the least, and past buffers of 64 and of 256
_AFTER_FULL = 100  # samples that leave it
_PATTERNS: tuple[tuple[str, str, Regressors], ...] = (
    ("sparse", "parameters left alone where their regressor is 0", "sparse"),
    ("one-hot", "a short cut for regressors that are 0 or 1", "one-hot"),
    ("repeated-column", "equal columns merged or dropped", "repeated column"),
    ("whole-numbers", "integer arithmetic on whole-number data", "whole"),
)


def short_runs(settings: Settings) -> Iterator[Recipe]:
    recipes = (*_ordinary(settings), *_past_memory(settings))
    yield from (replace(r, halvings=min(r.halvings, _safe(settings))) for r in recipes)
    if settings.algorithm.plain:
        yield from _edges(settings)


def _safe(settings: Settings) -> int:
    """The halvings of lam^k in a case that must be passed.

    A right form may carry lam^-k in its state and square it, so this is well inside half the range.
    """
    return _by_precision(settings, 28, 100)


def _by_precision(settings: Settings, single: int, double: int) -> int:
    return single if settings.precision == "float32" else double


def _ordinary(settings: Settings) -> Iterator[Recipe]:
    yield Recipe("first-steps", "a wrong formula or convention", lam=0.99, prior=1)
    yield Recipe("scalar", "P not carried; the error taken after the update", n=1, lam=0.9, prior=2)
    yield Recipe("no-forgetting", "an inner or elementwise product", n=3, lam=1, prior=-1)
    yield Recipe("fast-forgetting", "lam misplaced, or held above a floor", lam=0.5)
    yield Recipe("slow-forgetting", "lam near 1 taken as 1", n=4, steps=16, lam=0.9999)
    yield Recipe("very-fast-forgetting", "lam held above a floor", steps=4, lam=0.02)
    yield Recipe("one-step", "code that needs more samples than parameters", steps=1, lam=1)
    yield Recipe("scalar-no-forgetting", "a wrong gain", n=1, lam=1)
    yield Recipe("n8", "loops unrolled for small n", n=8, steps=20)
    yield Recipe("n17", "buffers of 16 entries", n=17, steps=24, lam=1)
    yield Recipe("n20", "buffers of 16 entries; a loop's remainder", n=20, steps=30, lam=0.98)

    yield Recipe("start", "theta0 ignored", n=3, start=True)
    yield Recipe("dense-prior", "P0 taken as diagonal", n=3, dense_prior=True)
    general = Recipe("general", "theta0 misweighted by P0", n=4, dense_prior=True, start=True)
    yield general
    yield replace(general, id="general-no-forgetting", lam=1)
    yield Recipe("two-outputs", "forgetting once a row; rows ignored", n=3, p=2, lam=0.8)
    yield replace(general, id="three-outputs", catches="phi transposed", n=3, p=3, steps=6)
    yield Recipe("many-outputs", "code that needs p <= n", p=4, steps=6, lam=1, prior=-1)

    patterned = Recipe("", "", n=4, steps=12, halvings=4)
    for id, catches, regressors in _PATTERNS:
        yield replace(patterned, id=id, catches=catches, regressors=regressors)
        yield replace(
            patterned, id=f"{id}-no-forgetting", catches=catches, regressors=regressors, lam=1
        )

    for recipe in _safeguards(settings):
        yield recipe
        yield replace(recipe, id=f"{recipe.id}-no-forgetting", lam=1, steps=min(recipe.steps, 300))


def _past_memory(settings: Settings) -> Iterator[Recipe]:
    """Runs in which samples leave a window, however long it is."""
    if not (memory := settings.algorithm.memory):
        return

    def full(length: int, id: str, catches: str) -> Recipe:
        steps = length + min(length, _AFTER_FULL) + 12
        return Recipe(id, catches, 3, steps, 1, regressors="turning", memory=length)

    usual = full(memory, "full-window", "old samples kept, or the wrong ones dropped")
    yield usual
    yield replace(usual, id="full-window-forgetting", lam=1 - 1 / (2 * memory + 2))
    yield replace(usual, id="full-window-two-outputs", catches="a window that counts rows", p=2)
    for length in MEMORIES if settings.free_parameters else ():
        yield full(length, f"window-of-{length}", "a buffer of a fixed size; a least length")


def _safeguards(settings: Settings) -> Iterator[Recipe]:
    def exponent(single: int, double: int) -> int:
        return _by_precision(settings, single, double)

    yield Recipe("zero-rows", "zero rows skipped or divided by", steps=14, story="zero rows")
    yield Recipe("zero-errors", "P not updated when the error is 0", story="zero errors")
    yield Recipe("repeated-rows", "forgetting only where excited", regressors="constant", steps=6)
    yield Recipe("repeated-samples", "repeats dropped", regressors="constant", steps=6, noise=0)

    # Powers of two change no digit, so these are as well conditioned as the cases above.
    scaled = Recipe("", "", steps=6, halvings=3)
    # In float64 they reach to just within 1e±30; a departure beyond that is only a limit.
    signal, size = exponent(13, 49), exponent(50, 98)
    for id, catches, signal_, size_ in (
        ("large-signals", "a floor under P; clipped signals; jitter", signal, 0),
        ("small-signals", "a cap on P or the gain; a dead zone on phi", -signal, 0),
        ("large-errors", "a clamp on theta or the error", 0, size),
        ("small-errors", "a dead zone on the error; theta rounded or flushed", 0, -size),
    ):
        yield replace(scaled, id=id, catches=catches, signal=signal_, size=size_)

    yield Recipe(
        "large-prior",
        "a limit on the gain or on the condition of P",
        regressors="axes",
        prior=exponent(10, 26),
    )
    yield Recipe("small-prior", "small updates dropped", prior=-exponent(12, 30))

    # With P diagonal, rounding cannot make it unsymmetric, so these hold every form tightly.
    axes = Recipe("", "", regressors="axes", steps=120)
    yield replace(
        axes, id="exact-data", catches="leakage; a relative dead zone", lam=0.5, noise=0, prior=3
    )
    yield replace(axes, id="jump", catches="a reset set off by the error", noise=1e-3, story="jump")
    yield replace(
        axes,
        id="rising-signals",
        catches="a reset or floor when P has fallen far below P0",
        steps=max(48, 8 * (settings.n or 0)),
        rise=exponent(14, 24),
    )
    yield replace(
        axes,
        id="silence",
        catches="a cap on P relative to P0; a gain that silence breaks",
        lam=0.9,
        steps=1500,
        story="silence",
    )


def _edges(settings: Settings) -> Iterator[Recipe]:
    """Data on which a right form may break down."""
    measured = Recipe("", "", kind="informational")
    signal = _by_precision(settings, 26, 200)
    extreme = replace(measured, steps=6, lam=1, halvings=3, probe="range")
    yield replace(extreme, id="huge-signals", catches="a distant floor under P", signal=signal)
    yield replace(extreme, id="tiny-signals", catches="a distant cap on P", signal=-signal)
    # As large a leap as leaves every right form two digits. Forgetting uses up some of the room.
    n = settings.n or 2
    room = _by_precision(settings, 7, 22) - math.ceil(n * halvings_per_step(settings.lam or 1) / 2)
    surge = replace(extreme, regressors="axes", n=n, steps=4 * n + 4, noise=1, halvings=20)
    surge = replace(surge, surge=max(room, 1), probe="condition")
    yield replace(surge, id="surge", catches="a limit on the condition of P or on the denominator")
    yield replace(surge, id="surge-in-one-output", catches="a truncated inverse", p=2)
    if settings.lam is None:
        # Rescaling leaves lam + phi P phi' as it is. Only a tiny lam makes it tiny.
        yield tiny_denominator(_by_precision(settings, 60, 100))
        yield replace(tiny_denominator(7), id="small-denominator", lam=0.01)
    if settings.precision == "float64":
        yield replace(extreme, id="huge-errors", catches="a distant clamp on theta", size=300)
        yield replace(extreme, id="tiny-errors", catches="a distant dead zone", size=-300)
    yield replace(
        measured,
        id="wind-up",
        catches="digits lost when one direction is never excited",
        regressors="constant",
        lam=0.9,
        steps=_by_precision(settings, 100, 250),
    )
    yield replace(
        measured,
        id="wind-up-to-overflow",
        catches="P overflows during a long silence",
        n=1,
        lam=0.5,
        steps=1100,
        story="blackout",
    )
    yield replace(
        measured,
        id="ill-conditioned",
        catches="digits lost on nearly collinear regressors",
        regressors="collinear",
        n=3,
        lam=1,
        steps=40,
        prior=_by_precision(settings, 16, 36),
    )


def tiny_denominator(depth: int) -> Recipe:
    """One step in which lam + phi P phi' is about 2^-depth."""
    step = Recipe(
        "tiny-denominator", "a guarded division", 1, 1, math.ldexp(1, -depth), prior=-depth
    )
    return replace(step, regressors="axes", kind="informational", probe="denominator")


def long_runs(settings: Settings) -> Iterator[Recipe]:
    """Those of every algorithm."""
    long = Recipe("", "", regressors="axes", story="drift")
    dense = replace(long, regressors="turning", kind="stability")
    if settings.lam is None:
        yield replace(long, id="long-no-forgetting", catches="a late reset", lam=1, steps=5200)
        yield replace(long, id="long", catches="forgetting that stops", lam=0.995, steps=2200)
        yield replace(
            dense, id="long-dense", catches="a late fault off the diagonal", n=3, lam=1, steps=2200
        )
    lam = settings.lam or 0.9
    yield replace(
        long,
        id="late-faults",
        catches="a fault that starts after thousands of steps",
        lam=lam,
        steps=_LATE_STEPS,
        kind="must-pass" if steps_within(_safe(settings), lam) > _LATE_STEPS + 200 else "stability",
    )

    # A memory of at least n steps keeps the data well conditioned.
    n = settings.n or 3
    lam = settings.lam or 1 - 1 / 2 ** max((n - 1).bit_length(), 1)
    yield replace(
        dense,
        id="stability",
        catches="asymmetry of P that grows; lam^-k that overflows",
        n=n,
        lam=lam,
        steps=_steps_to_overflow(settings.precision, lam),
    )


def _steps_to_overflow(precision: str, lam: float) -> int:
    """Enough for lam^-k to overflow, and its square root too if that is cheap."""
    halvings = np.finfo(precision).maxexp + 64
    needed = steps_within(halvings, lam)
    if needed < MAX_STEPS:
        return max(needed, min(steps_within(2 * halvings, lam), 6000), 300)
    # Overflow is out of reach, but growing asymmetry may not be.
    digits_gone = steps_within(np.finfo(precision).nmant + 8, lam)
    return digits_gone if digits_gone < MAX_STEPS else 4000
