"""Running the real function on small inputs whose answer is known exactly."""

import sys
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction
from random import Random
from typing import Any

import numpy as np

from rlsproof.conformance.equivalence.arrays import as_written
from rlsproof.conformance.equivalence.decision import Counterexample
from rlsproof.conformance.equivalence.question import Question
from rlsproof.conformance.equivalence.statement import algorithm_step
from rlsproof.core.exact import Array, fractions
from rlsproof.core.sources import describe, quietly

State = tuple[Array, Array]  # theta and P
Inputs = Mapping[str, Array]
Factors = Mapping[str, int | Fraction]

UNEQUAL = (3, 2)  # an n and a p at which shapes cannot fit by accident
# Smallest first, so that a counterexample is easy to work by hand.
_SIZES = ((1, 1), (2, 1), (3, 1), (6, 1), (1, 2), (2, 2), UNEQUAL, (2, 3), (5, 4))
_VARIED_SIZES = ((2, 1), UNEQUAL)
# Factors on the inputs, which start with lam = 1/2. These are where a divisor tends to be zero.
_EDGES: tuple[Factors, ...] = ({"lam": 2}, {"phi": 0}, {"theta": 0}, {"theta": 0, "y": 0})
# These set off a safeguard, or magnify a small constant. They also magnify rounding.
_FAR = 2**20
_EXTREMES: tuple[Factors, ...] = (
    *({name: factor} for name in ("P", "y") for factor in (_FAR, Fraction(1, _FAR))),
    {"lam": Fraction(1, _FAR), "phi": Fraction(1, _FAR)},
)
_QUANTITIES = ("theta", "P")


@dataclass(frozen=True)
class Trial:
    """`got` is None if the step stopped with the `error`. A `mild` input is well conditioned."""

    inputs: Inputs
    mild: bool
    expected: State
    got: State | None
    error: str

    @property
    def sizes(self) -> tuple[int, int]:
        p, n = self.inputs["phi"].shape
        return n, p

    def off(self) -> list[float]:
        """How far the step's theta and P are from the algorithm's."""
        return distances(self.got, self.expected, self.expected)

    def counterexample(self, index: int) -> Counterexample:
        got = None if self.got is None else self.got[index]
        return Counterexample(
            self.inputs, _QUANTITIES[index], self.expected[index], got, self.error
        )


def distances(a: State | None, b: State | None, scales: State) -> list[float]:
    """For theta and P, relative to their scales. What is missing or not finite is infinite."""
    if a is None or b is None:
        return [np.inf] * len(scales)
    return [_distance(*three) for three in zip(a, b, scales, strict=True)]


def _distance(a: Array, b: Array, scale: Array) -> float:
    if not all(x.dtype == object or np.isfinite(x).all() for x in (a, b)):
        return np.inf
    gap = abs(fractions(a) - fractions(b)).max() / (abs(scale).max() or 1)
    return float(min(gap, sys.float_info.max))


def trials(step: Callable[..., Any], question: Question) -> list[Trial]:
    found = []
    for inputs, mild in _inputs(question):
        exact = {name: x if x.ndim else x.item() for name, x in inputs.items()}
        expected = algorithm_step(question.algorithm, exact)
        found.append(Trial(inputs, mild, expected, *run(step, question, inputs)))
    return found


def run(step: Callable[..., Any], question: Question, inputs: Inputs) -> tuple[State | None, str]:
    """What the function returns in float64, or why there is nothing."""
    p, n = inputs["phi"].shape
    lengths, given = {"n": n, "p": p, "1": 1}, dict[str, Any]()
    for name, x in inputs.items():
        letters = question.axes.get(name, "")
        floats = (x.T if letters == "np" else x).astype(float, order="C")
        shaped = floats.reshape([lengths[letter] for letter in letters])
        given[name] = shaped if letters else shaped[()]
    arguments, keywords = question.arguments(given)
    try:
        with quietly():
            result = step(*arguments, **keywords)
    except (Exception, SystemExit) as error:
        return None, f"it raised {describe(error)}"
    try:
        theta, P = (np.asarray(result[i]).astype(float, casting="safe") for i in question.results)
        return (theta.reshape(n), P.reshape(n, n)), ""
    except (LookupError, TypeError, ValueError):
        return None, f"it did not return real θ and P of shapes ({n},) and ({n}, {n})"


def is_same(a: State | None, b: State | None) -> bool:
    if a is None or b is None:
        return a is b
    return all(np.array_equal(x, y, equal_nan=True) for x, y in zip(a, b, strict=True))


def _inputs(question: Question) -> Iterator[tuple[Inputs, bool]]:
    plans: list[tuple[tuple[int, int], Factors]] = [(sizes, {}) for sizes in _SIZES]
    plans += [(sizes, factors) for factors in (*_EDGES, *_EXTREMES) for sizes in _VARIED_SIZES]
    for (n, p), factors in plans:
        if p == 1 or not question.single:
            # A parameter that is not set has another value at each n.
            drawn = _drawn(n, p) | {
                name: Fraction(n, 4) if value is None else as_written(value)
                for name, value in question.values.items()
            }
            scaled = {name: np.array(x * factors.get(name, 1)) for name, x in drawn.items()}
            yield {name: fractions(x) for name, x in scaled.items()}, factors not in _EXTREMES


def _drawn(n: int, p: int) -> dict[str, Any]:
    """Small whole numbers, with a dense P and an error that is not zero."""
    random = Random(f"{n} {p}")

    def entries(*shape: int) -> Array:
        return np.reshape([random.choice((1, 2, -1, -2)) for _ in np.ndindex(shape)], shape)

    root, theta, phi = entries(n, n), entries(n), entries(p, n)
    P = root @ root.T + np.eye(n, dtype=int)
    y = phi @ theta + 3 * entries(p)
    return {"theta": theta, "P": P, "phi": phi, "y": y, "lam": Fraction(1, 2)}
