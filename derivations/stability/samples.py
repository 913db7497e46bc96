"""Systems, their solutions, and starts from which RLS converges within a short run."""

from collections.abc import Callable
from fractions import Fraction
from functools import cache

from rlsproof.derivations.foundations.setting import P, n, theta, truth
from rlsproof.proof import Term
from rlsproof.proof.instances import Instance
from rlsproof.proof.instances.evaluation import Value
from rlsproof.proof.notation import inverse


def close_start(instance: Instance) -> None:
    """θ̃ᵀ P⁻¹ θ̃ starts below 1/4, so the predicted error is small after a few dozen steps."""
    offset = instance.matrix(instance[n], 1)
    while (offset.T @ instance[inverse(P(0))] @ offset).item() > Fraction(1, 4):
        offset = offset / 2
    instance[truth] = instance[theta(0)] + offset


def solution(f: Callable[[int], Value], first: int, start: Value) -> Callable[[int], Value]:
    """The sequence that is at `start` at step `first`, and follows f from there."""
    states = [start]

    def state(k: int) -> Value:
        while first + len(states) <= k:
            states.append(f(first + len(states) - 1)(states[-1]))
        return states[max(k - first, 0)]

    return state


def offer_solutions(instance: Instance, system: Term, reach: Value = 1) -> None:
    """For "all solutions x from step k₀", try one that starts just inside δ, or else `reach`."""
    direction = instance.matrix(instance[n], 1)
    direction[0, 0] = Fraction(1)
    f = instance[system]

    @cache
    def from_inside(first: int, radius: Fraction) -> list[Value]:
        start = direction
        while (start.T @ start).item() >= radius > 0:
            start = start / 2
        return [solution(f, first, start)]

    instance.ranges["x"] = lambda bound: from_inside(bound["k_0"], bound.get("delta", reach))
    instance.ranges["k_0"] = lambda bound: [0, 3]
