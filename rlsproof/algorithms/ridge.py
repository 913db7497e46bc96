"""RLS with a ridge that is never forgotten: S <- lam S + phi' phi + (1 - lam) ridge I.

Only the gain is regularised. The step of theta is that of RLS, with no pull towards zero.
"""

from typing import Any

from rlsproof import formulas
from rlsproof.algorithms.base import Algorithm, Parameter
from rlsproof.core.exact import Array


class Ridge(Algorithm):
    name = "ridge"
    parameters = (
        Parameter(
            "ridge",
            "the information that is never forgotten",
            power=2,
            usual=1,
            may_be_zero=True,
            neutral=0,
        ),
    )
    directional = True
    provable = True
    takes_any_data = True

    def forget(self, S: Array, phi: Array, lam: Any) -> Array:
        return formulas.ridge_forgetting(S, lam, self.values["ridge"])
