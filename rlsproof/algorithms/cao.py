"""Cao and Schwartz's scheme: only the rank-one part of S that phi sees is forgotten."""

from typing import Any

from rlsproof import formulas
from rlsproof.algorithms.base import Algorithm, Parameter
from rlsproof.core.exact import Array


class Cao(Algorithm):
    name = "cao"
    # The paper gives the scheme no dead zone, so it has one only if the user asks.
    parameters = (
        Parameter("eps", "the dead zone of |phi|", power=1, absent=0.0, may_be_zero=True),
    )
    directional = single_output = True

    def forgets(self, phi: Array) -> bool:
        size = abs(phi).max()  # taken out, or the squares could leave the range of a float
        return bool(size and ((phi / size) ** 2).sum() >= (self.values["eps"] / size) ** 2)

    def forget(self, S: Array, phi: Array, lam: Any) -> Array:
        return formulas.cao_forgetting(S, phi / abs(phi).max(keepdims=True), lam)
