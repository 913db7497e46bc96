"""What may change from step to step beside the data: lam, and the weight of a sample."""

import math
from typing import Any

import numpy as np

from rlsproof.core.complexes import real_matrices
from rlsproof.core.errors import InputError
from rlsproof.core.exact import Array, exact_array, exact_complex, is_positive_semidefinite

VARYING = ("lam", "weights")
WEIGHT_FORMS = ("", "scalar", "diagonal", "dense")


def checked_lams(lam: Any, steps: int) -> Array:
    lams = exact_array("lam", lam)
    if lams.shape != (steps,):
        raise InputError(
            f"lam has shape {lams.shape}; it must be one number, or one for each step, ({steps},)"
        )
    for k in np.flatnonzero((lams <= 0) | (lams > 1)):
        raise InputError(f"lam[{k}] is {lams[k]}; the forgetting factor must be in (0, 1]")
    return lams


def checked_weights(weights: Any, steps: int, p: int) -> Array:
    """A matrix for each step, (K, p, p), from a number, a diagonal or a matrix for each."""
    given = exact_complex("weights", weights)
    shapes = (steps,), (steps, p), (steps, p, p)
    if given.shape not in shapes:
        raise InputError(
            f"weights has shape {given.shape}; it must be {shapes[0]}, {shapes[1]} or {shapes[2]}"
        )
    W = given if given.ndim == 3 else given.reshape(steps, -1, 1) * np.eye(p, dtype=int)
    is_complex = np.iscomplexobj(W)
    for k in np.flatnonzero((W.swapaxes(1, 2).conj() != W).any(axis=(1, 2))):
        if given.ndim < 3:
            raise InputError(f"weights[{k}] is not real")
        needed, mirror = ("Hermitian", "W.conj()") if is_complex else ("symmetric", "W")
        raise InputError(
            f"weights[{k}] is not {needed}; if rounding did that, pass "
            f"(W + {mirror}.swapaxes(1, 2)) / 2"
        )
    # Most weights are diagonal and positive, which needs no exact arithmetic to tell.
    real = real_matrices(W) if is_complex else W
    is_dense = ((real != 0) & ~np.eye(real.shape[1], dtype=bool)).any(axis=(1, 2))
    for k in np.flatnonzero(is_dense | (real < 0).any(axis=(1, 2))):
        if not is_dense[k]:
            raise InputError(f"weights[{k}] is negative; a weight may be 0, but not less")
        if not is_positive_semidefinite(real[k]):
            raise InputError(
                f"weights[{k}] is not positive semidefinite: it has an eigenvalue below 0. "
                "Rounding can do that to a singular matrix; if so, add a small multiple of I"
            )
    W.flags.writeable = False
    return W


def weight_form(weights: Array | None) -> str:
    """The first of WEIGHT_FORMS that holds every one of these weights."""
    if weights is None:
        return ""
    identity = np.eye(weights.shape[-1], dtype=int)
    if (weights == weights[:, :1, :1] * identity).all():
        return "scalar"
    return "diagonal" if (weights == weights * identity).all() else "dense"


def has_zero_weight(weights: Array | None) -> bool:
    return weights is not None and not weights.diagonal(axis1=1, axis2=2).all()


def roots(weights: Array) -> Array:
    """For each W a matrix R with R' R = W, in floating point."""
    identity = np.eye(weights.shape[-1], dtype=weights.dtype)
    if not (weights * (1 - identity)).any():
        return np.sqrt(weights)
    values, vectors = np.linalg.eigh(weights)
    return (vectors * np.sqrt(values.clip(0))[..., None, :]) @ vectors.conj().swapaxes(-1, -2)


def unweighted(phi: Array, y: Array, weights: Array | None) -> tuple[Array, Array]:
    """The samples, or the one sample, with the same cost at weight 1."""
    if weights is None:
        return phi, y
    R = roots(weights.astype(phi.dtype))
    return R @ phi, (R @ y[..., None])[..., 0]


def forgotten_sums(terms: Array, lam: float | Array) -> Array:
    """Row k is lam_k times row k - 1, plus terms[k]. It is formed by doubling the span."""
    sums, span = terms.copy(), 1
    decay = np.reshape(lam, (-1, *[1] * (terms.ndim - 1))).copy()
    while span < len(sums):
        if np.ndim(lam):
            sums[span:] += decay[span:] * sums[:-span]
            decay[span:] = decay[span:] * decay[:-span]
        else:
            sums[span:] += math.pow(lam, span) * sums[:-span]
        span *= 2
    return sums
