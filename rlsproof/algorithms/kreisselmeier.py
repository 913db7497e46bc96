"""Kreisselmeier's stabilised forgetting, which draws S towards alpha I and not towards 0."""

from typing import Any

from rlsproof import formulas
from rlsproof.algorithms.base import Algorithm, Parameter
from rlsproof.core.exact import Array


class Kreisselmeier(Algorithm):
    name = "kreisselmeier"
    parameters = (
        Parameter("alpha", "the floor of P's inverse", power=2, usual=0.5),
        Parameter("beta", "the shift that selects the second update", power=2, may_be_zero=True),
        Parameter("order", "the power of the forgetting term", absent=1, odd_integer=True),
    )
    directional = squares_condition = True

    def forget(self, S: Array, phi: Array, lam: Any) -> Array:
        alpha, beta, order = self.values.values()
        if beta is None:
            return formulas.kreisselmeier_first_update(S, 0 * phi, lam, alpha, order)
        return formulas.kreisselmeier_second_update(S, 0 * phi, lam, alpha, beta, order)
