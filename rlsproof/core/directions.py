"""VDF's information directions: the rule for repeated eigenvalues, and when it matters."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np

from rlsproof.core.exact import Array

TIE, NEAR_TIE, NEAR_EPS = "tie", "near tie", "content near eps"

# What rounding is taken to do to P, P^-1 and phi in float64 code, relative to their norms.
FLOAT64_NOISE = 2.0**-44
# An eigenvalue routine may split a repeated eigenvalue by some tens of roundings.
_TIE_ROUNDINGS = 128


def repeated(values: Sequence[Any] | Array, tolerance: Any) -> list[slice]:
    """The runs of two or more sorted values in which neighbours agree to a relative tolerance."""
    cuts = [i + 1 for i, (a, b) in enumerate(pairwise(values)) if abs(a - b) > tolerance * abs(a)]
    return [slice(a, b) for a, b in pairwise([0, *cuts, len(values)]) if b - a > 1]


def is_scalar(P: Array) -> bool:
    """Whether P is a multiple of I, so that every direction ties."""
    return bool((P[0, 0] * np.eye(len(P)) == P).all())


def aligned(values: Array, U: Array, phi: Array) -> Array:
    """U with each repeated eigenspace turned to the right singular vectors of phi on it.

    This is the tie rule in floating point. `values` are the sorted eigenvalues, or their roots.
    """
    for group in repeated(values.tolist(), _TIE_ROUNDINGS * float(np.finfo(values.dtype).eps)):
        psi = phi @ U[:, group]
        if np.isfinite(psi).all():
            U = U.copy()
            U[:, group] = U[:, group] @ np.linalg.svd(psi).Vh.T
    return U


def content(psi: Array) -> Array:
    """The norm of each column, with no overflow or underflow in the squares."""
    return np.hypot.reduce(np.abs(psi), axis=0)


@dataclass(frozen=True, eq=False)
class Directions:
    """What VDF saw at sample k, before it updated P.

    `sigma` (n,) holds the eigenvalues of P_k^-1, largest first, and the columns of `U` are their
    eigenvectors. `psi` (p, n) is phi_k U. `forgotten` (n,) is true where `content` exceeds `eps`.
    """

    sigma: Array
    U: Array
    psi: Array
    forgotten: Array
    eps: float

    @property
    def content(self) -> Array:
        """The information content of each direction, (n,)."""
        return content(self.psi)

    @np.errstate(all="ignore")
    def ambiguity(self, noise: float = FLOAT64_NOISE) -> str | None:
        """Why code with this relative rounding noise might take another step, or None.

        The reason is "tie", "near tie" or "content near eps". It is a first-order estimate.
        """
        sigma, size = self.sigma, self.content
        if any(self._basis_matters(group) for group in repeated(sigma, 2.0**-52)):
            return TIE
        # Rounding turns one eigenvector towards another by noise / gap, and code may decompose
        # either P or its inverse.
        gaps = np.minimum(_gaps(sigma), _gaps(1 / sigma))
        unresolved = np.r_[0, np.cumsum(np.diagonal(gaps, 1) > noise)]
        groups = [np.flatnonzero(unresolved == label) for label in np.unique(unresolved)]
        across = gaps[np.ix_(self.forgotten, ~self.forgotten)]
        if any(self._basis_matters(g) for g in groups if len(g) > 1) or (across**2 < noise).any():
            return NEAR_TIE
        angles = np.where(unresolved[:, None] == unresolved, 0, noise / gaps)
        slack = noise * content(size) + angles @ size
        return None if (abs(size - self.eps) > slack).all() else NEAR_EPS

    def _basis_matters(self, group: slice | Array) -> bool:
        """False if every basis of these directions forgets all of them, or every basis none."""
        block = self.psi[:, group]
        if not np.isfinite(block).all():
            return True
        singular = np.linalg.svd(block, compute_uv=False)
        least = singular[-1] if len(singular) == block.shape[1] else 0
        return bool(least <= self.eps < singular[0])


def _gaps(values: Array) -> Array:
    return abs(values[:, None] - values) / values.max()
