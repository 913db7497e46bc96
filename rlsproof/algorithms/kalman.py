"""A Kalman filter for parameters that take a random walk: the RLS step, then P <- P + q I."""

from rlsproof.algorithms.base import Algorithm, Parameter
from rlsproof.core.exact import Array
from rlsproof.core.matrices import identity

# Beside a P near 1 this is plain to see, and still leaves forgetting a part to play.
_MODEST = 1 / 16


class Kalman(Algorithm):
    name = "kalman"
    provable = True
    parameters = (
        Parameter(
            "q",
            "the variance of the process noise",
            power=-2,
            usual=_MODEST,
            at_unit_size=_MODEST,
            may_be_zero=True,
            neutral=0,
        ),
    )
    takes_any_data = True

    def adjust(self, P: Array) -> Array:
        return P + self.values["q"] * identity(P)
