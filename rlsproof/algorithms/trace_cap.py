"""A guard against wind-up: the RLS step, then P <- P min(1, cap / trace P)."""

import math

from rlsproof import formulas
from rlsproof.algorithms.base import Algorithm, Parameter
from rlsproof.core.exact import Array

# With signals of size 1, the trace of P in most short cases falls from above this to below it.
_CROSSED = 1 / 2


class TraceCap(Algorithm):
    name = "trace-cap"
    parameters = (
        Parameter(
            "cap",
            "the largest trace that P may have",
            power=-2,
            usual=_CROSSED,
            at_unit_size=_CROSSED,
            neutral=math.inf,
            is_sum=True,
        ),
    )
    takes_any_data = True

    def adjust(self, P: Array) -> Array:
        trace, cap = P.trace(), self.values["cap"]
        return formulas.scaled_to_cap(P, trace, cap) if trace > cap else P
