"""Updates that depend on the size of P: each measure of it, with each thing that code then does.

A threshold shows only by its side of each size, so it cannot be fitted. Round ones are tried.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from itertools import product
from types import SimpleNamespace
from typing import Any

import numpy as np

from rlsproof.core.exact import Array
from rlsproof.faults.acting import Part, act_out
from rlsproof.faults.fault import Fault
from rlsproof.faults.general import REMOVE_SAFEGUARD
from rlsproof.faults.witness import Witness

Size = Callable[[Array], Any]


def _largest(P: Array) -> Any:
    return P.real.max()


_SIZES: dict[str, Size] = {"a trace": lambda P: np.trace(P).real, "a largest entry": _largest}
# Where phi is further than this factor from 1, so is P, and a threshold on either explains as much.
_ORDINARY = 2.0**10
_DECADES = 6  # of thresholds, from the nearest size at which a case failed
_SHORTEST = 8  # failures that are run to find that size


def gates(failed: Sequence[Witness]) -> Iterator[Fault]:
    """Those whose thresholds P had passed in the failures."""
    runs = []
    for witness in sorted(failed, key=lambda w: w.steps)[:_SHORTEST]:
        problem, steps = witness.problem, (witness.first_bad or 0) + 1
        if 1 / _ORDINARY < np.abs(problem.phi[:steps]).max() < _ORDINARY and witness.is_early:
            later = act_out(problem, {}, steps=range(steps)).P
            runs.append([problem.arguments()[-1], *(() if later is None else later)])
    for (name, size), side in product(_SIZES.items(), (1, -1)):
        nearest = side * min((max(side * size(P) for P in run) for run in runs), default=0)
        if 0 < nearest < math.inf:
            top = math.ceil(side * math.log10(nearest))
            tens = [10.0 ** (side * (top - k)) for k in range(_DECADES)]
            rounds = [*tens, *(m * ten for ten in tens[:3] for m in (5, 2))]
            yield from _gates(name, size, side, [x for x in rounds if side * x <= side * nearest])


def _gates(name: str, size: Size, side: int, thresholds: list[float]) -> Iterator[Fault]:
    """`side` is 1 for a gate that acts above its threshold, and -1 for one that acts below."""

    def beyond(P: Array, s: SimpleNamespace) -> bool:
        return bool(side * size(P) > side * s.x)

    def gate(what: str, part: str, *ways: Part) -> Fault:
        # Another measure or a nearby threshold might do as well, and the words allow for that.
        state, where = ("large", "above") if side > 0 else ("small", "below")
        words = f"{what} when P is {state} (a test for {name} {where} {{x}} reproduces it)"
        parts: dict[str, Any] = {part: list(ways), "step": lambda s: s.step}
        return Fault(
            "fixed-threshold", words, REMOVE_SAFEGUARD, choices=lambda *_: thresholds, **parts
        )

    # fmt: off
    yield gate("skips the whole update", "skip", lambda s: beyond(s.P, s))
    yield gate("does not update P", "P", lambda s: s.last_P if beyond(s.last_P, s) else s.P,
               lambda s: s.last_P if beyond(s.P, s) else s.P)
    yield gate("resets P to P0", "P", lambda s: s.P0 if beyond(s.P, s) else s.P)
    if side > 0:
        yield gate("stops forgetting", "lam", lambda s: 1.0 if beyond(s.P, s) else s.lam)
        yield gate("does not divide P by λ", "P", lambda s: s.P * s.lam ** beyond(s.last_P, s))
        yield gate("scales P down", "P", lambda s: s.P * min(1, s.x / size(s.P)))
    if side > 0 and size is _largest:
        yield gate("clips the entries of P", "P", lambda s: s.P.clip(-s.x, s.x),
                   lambda s: s.P - np.diag(np.maximum(s.P.diagonal() - s.x, 0)))
    # fmt: on
