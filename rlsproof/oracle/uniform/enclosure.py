"""Balls around theta and P, and the float64 values that they settle."""

from functools import cache
from typing import Any

import numpy as np
from flint import arb, arb_mat, ctx

from rlsproof.core.exact import Array
from rlsproof.oracle.arithmetic import precision
from rlsproof.oracle.uniform.sums import Matrix

_SMALL = 4  # up to this size, testing each entry is quicker
_GUARDED_BITS = 72  # so far past 53 that the quick test seldom fails
_PRODUCT_BITS = 128  # well above the guard, so that rounding a product does not spoil it
_HALFWAY_BITS = 54  # a value halfway between two floats has no more
with precision(_PRODUCT_BITS):
    _MARGINS = 1 - arb(2) ** (2 - _GUARDED_BITS), 1 + arb(2) ** (2 - _GUARDED_BITS)


def packed(theta: Matrix, P: Matrix | None) -> list[Any]:
    """The entries of theta, then those of the upper triangle of P if there is one."""
    return theta.entries() + ([] if P is None else _upper(P))


def unpacked(rows: Array, n: int) -> tuple[Array, Any]:
    """theta and P (or None) from packed entries, which lie along the last axis."""
    P = np.take(rows, _triangle(n)[1], axis=-1) if rows.shape[-1] > n else None
    return rows[..., :n].copy(), P


def settled(entries: list[arb]) -> list[float] | None:
    """The correctly rounded values, or None unless both ends of every ball round alike."""
    # The ends are rounded outward to the current precision, and float() rounds to nearest.
    lower = list(map(float, map(arb.lower, entries)))
    return lower if lower == list(map(float, map(arb.upper, entries))) else None


def settled_product(Q: arb_mat, scale: arb) -> list[float] | None:
    """`settled` for the upper triangle of Q * scale, by a test on whole matrices if that will do.

    A value halfway between two floats has at most 54 significant bits, and Arb rounds midpoints
    toward zero. So if a little less and a little more than a midpoint are alike when cut to 54
    bits, no such value lies between them, and a ball narrower still rounds as its midpoint does.
    """
    if Q.nrows() <= _SMALL:
        return settled(_upper(Q * scale))
    bits = ctx.prec
    try:
        ctx.prec = _PRODUCT_BITS
        P = Q * scale
        ctx.prec = _HALFWAY_BITS
        clear = (P * _MARGINS[0]).mid() == (P * _MARGINS[1]).mid()
    finally:
        ctx.prec = bits
    entries = _upper(P)
    if clear and min(map(arb.rel_accuracy_bits, entries)) >= _GUARDED_BITS:
        return list(map(float, entries))
    return settled(entries) or settled(_upper(Q * scale))


def _upper(P: Matrix) -> list[Any]:
    return list(map(P.__getitem__, _triangle(P.nrows())[0]))


@cache
def _triangle(n: int) -> tuple[list[tuple[int, int]], Array]:
    """The indices of an upper triangle, and the place of each entry of P in a packed row."""
    rows, columns = np.triu_indices(n)
    places = np.empty((n, n), dtype=np.intp)
    places[rows, columns] = places[columns, rows] = n + np.arange(len(rows))
    return list(zip(rows.tolist(), columns.tolist(), strict=True)), places
