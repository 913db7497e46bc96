"""The eigenvalues and eigenvectors of diag(d) + z z', in python-flint numbers.

A VDF step only rescales eigenvalues and adds phi' phi, so the eigenbasis can be carried from step
to step for O(n^2) operations and one matrix product. The new eigenvalues are the roots of

    f(x) = 1 + sum_j z_j^2 / (d_j - x),

one above each d_j (Bunch, Nielsen and Sorensen, 1978). Repeated d_j are set aside here, `polished`
finds the rest, and `bracketed` takes over where that fails. Results are floats held in balls: radii
are dropped with `mid`, and the working precision is flint's.
"""

from collections.abc import Sequence
from itertools import accumulate
from math import hypot, inf, nextafter, sqrt

import numpy as np
from flint import arb, arb_mat, ctx

from rlsproof.oracle.eigenbasis import bracketed, polished
from rlsproof.oracle.eigenbasis.bracketed import ONE, ZERO, Guesses


def add_rows(values: Sequence[arb], rows: arb_mat) -> tuple[list[arb], arb_mat]:
    """Eigenvalues, largest first, and eigenvectors of diag(values) + rows' rows, values >= 0."""
    first, *others = rows.mid().tolist()
    values, Q = _add_row([value.mid() for value in values], first)
    for row in others:
        values, turn = _add_row(values, (arb_mat([row]) * Q).mid().entries())
        Q = (Q * turn).mid()
    return values, Q


def _add_row(d: list[arb], z: list[arb]) -> tuple[list[arb], arb_mat]:
    n, unit = len(d), arb(2) ** -ctx.prec
    active, rotations = _deflate(d, z, unit)
    values = list(d)
    Q = [[ZERO] * j + [ONE] + [ZERO] * (n - 1 - j) for j in range(n)]
    moving = [d[j] for j in active], [z[j] for j in active]
    guesses = _guesses(*moving)
    pairs = polished.eigenpairs(*moving, guesses, unit) or bracketed.eigenpairs(
        *moving, guesses, unit
    )
    for column, (value, vector) in zip(active, pairs, strict=True):
        values[column] = value
        for row, entry in zip(active, vector, strict=True):
            Q[row][column] = entry
    for i, j, c, s in reversed(rotations):
        both = list(zip(Q[i], Q[j], strict=True))
        Q[i], Q[j] = [c * a - s * b for a, b in both], [s * a + c * b for a, b in both]
    order = sorted(range(n), key=values.__getitem__, reverse=True)
    return [values[j] for j in order], arb_mat([[row[j] for j in order] for row in Q]).mid()


def _deflate(
    d: list[arb], z: list[arb], unit: arb
) -> tuple[list[int], list[tuple[int, int, arb, arb]]]:
    """The indices whose eigenvalue moves, by increasing d, and the rotations applied to z.

    Among d_j that are equal to rounding, plane rotations gather z into one entry, in place.
    """
    active: list[int] = []
    rotations = []
    negligible = unit * unit
    for j in sorted(range(len(d)), key=d.__getitem__):
        if not z[j] * z[j] > negligible * d[j]:
            continue
        if active and not d[j] - d[active[-1]] > 16 * unit * d[j]:
            i = active[-1]
            length = (z[i] * z[i] + z[j] * z[j]).sqrt().mid()
            rotations.append((i, j, z[i] / length, z[j] / length))
            z[i], z[j] = length, ZERO
        else:
            active.append(j)
    return active, rotations


def _guesses(d: list[arb], z: list[arb]) -> Guesses:
    """The roots from LAPACK in float64, or zeros where float64 cannot hold the problem."""
    from scipy.linalg.lapack import dlasd4  # slow to import, and plain RLS never needs it

    entries, last = [float(x) for x in z], len(d) - 1
    # LAPACK takes the poles' square roots, and needs them distinct.
    roots = list(accumulate((sqrt(float(x)) for x in d), lambda a, b: max(nextafter(a, inf), b)))
    length = hypot(*entries)
    if last < 1 or not (0 < length * length < inf and roots[last] < inf):
        return [(i, 0.0) for i in range(len(d))]
    poles, direction = np.array(roots), np.array(entries) / length
    guesses = []
    for i in range(len(d)):
        differences, _, sums, _ = dlasd4(i, poles, direction, length * length)
        j = i + (i < last and differences.item(i + 1) < -differences.item(i))
        guesses.append((j, -differences.item(j) * sums.item(j)))
    return guesses
