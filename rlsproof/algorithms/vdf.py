"""Variable-direction forgetting: only the eigenvectors of P that a sample excites are forgotten.

The reference has engines of its own for it, since eigenvectors need more than + and *.
"""

from collections.abc import Callable
from typing import Any

import numpy as np

from rlsproof import formulas
from rlsproof.algorithms.base import Algorithm, Parameter
from rlsproof.core.directions import content
from rlsproof.core.exact import Array


class VDF(Algorithm):
    name = "vdf"
    parameters = (
        Parameter("eps", "the content above which a direction is forgotten", power=1, usual=0.25),
    )
    directional = eigenbasis = True

    def inflate(self, P: Array, phi: Array, lam: Any) -> Array:
        return inflate_where(lambda psi, _: content(psi) > self.values["eps"], P, phi, lam)


class CostVDF(VDF):
    """The update in the paper's cost-function sidebar, which can diverge."""

    name = "vdf-cost"
    anchored = True


def inflate_where(
    forgotten: Callable[[Array, Array], Array], P: Array, phi: Array, lam: float
) -> Array:
    """Divide by lam the eigenvalues that `forgotten(phi U, eigenvalues)` picks, in LAPACK's U."""
    variances, U = np.linalg.eigh(P)
    roots = np.where(forgotten(phi @ U, variances), lam**-0.5, np.ones_like(variances))
    inverse_Lam = formulas.forgetting_matrix(U, np.diag(roots))
    return inverse_Lam @ P @ inverse_Lam
