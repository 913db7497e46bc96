"""VDF in python-flint, carrying P^-1 = U diag(sigma) U' in place of P^-1.

Forgetting multiplies entries of sigma by lam, and `secular` adds phi' phi. The tests hold this to
the definition in `plain`.
"""

from collections.abc import Iterator
from functools import partial

import numpy as np
from flint import arb, arb_mat

from rlsproof import algorithms
from rlsproof.core.directions import repeated
from rlsproof.core.exact import Array, fractions
from rlsproof.core.problem import Problem
from rlsproof.oracle.arithmetic import FLINT, Basis, Result, tie_tolerance
from rlsproof.oracle.eigenbasis.bracketed import ZERO
from rlsproof.oracle.eigenbasis.secular import add_rows


def steps(problem: Problem, bits: int) -> Iterator[Result]:
    """VDF, with the main text's estimate or the sidebar's."""
    anchored = algorithms.record(problem.method.algorithm).anchored
    tolerance = tie_tolerance(arb(2), bits)
    lam = FLINT.number(problem.lam)
    eps = FLINT.number(problem.method.eps)
    squared_threshold = (eps * (1 + tolerance)) ** 2
    # Vectors are rows here, so that no step transposes more than U.
    theta = theta0 = _matrix(problem.theta0[None])
    sigma, U = _initial_eigenpairs(problem.P0)
    for rows, outputs in zip(problem.phi, problem.y, strict=True):
        phi, y = _matrix(rows), _matrix(outputs[None])
        for group in repeated(sigma, tolerance):
            U = _aligned(U, phi, group, tolerance * eps)
        psi = phi * U
        squares = [sum([x * x for x in column], ZERO) for column in psi.transpose().tolist()]
        forgotten = [square > squared_threshold for square in squares]
        kept = [lam * s if f else s for s, f in zip(sigma, forgotten, strict=True)]
        # The change of theta, times the next P^-1, in the basis U.
        push = (y - theta * phi.transpose()) * psi
        if anchored:
            push += _scaled((theta0 - theta) * U, [a - b for a, b in zip(kept, sigma, strict=True)])
        basis = partial(_basis, sigma, U, psi)
        sigma, turn = add_rows(kept, psi)
        U = (U * turn).mid()
        variances = [1 / s for s in sigma]
        theta = (theta + _scaled(push * turn, variances) * U.transpose()).mid()
        yield Result(_array(theta)[0], partial(_covariance, variances, U), forgotten, basis)


def _initial_eigenpairs(P0: Array) -> tuple[list[arb], arb_mat]:
    """From P0 = L diag(d) L', factored exactly so that no pivot is lost to cancellation."""
    rest, rows = fractions(P0), []
    for j in range(len(P0)):
        root = FLINT.number(rest[j, j]).sqrt()
        rows.append([entry / root for entry in FLINT.array(rest[j])])
        rest = rest - np.outer(rest[j], rest[j] / rest[j, j])
    variances, U = add_rows([ZERO] * len(P0), arb_mat(rows))
    return [(1 / v).mid() for v in reversed(variances)], arb_mat(_array(U)[:, ::-1].tolist())


def _aligned(U: arb_mat, phi: arb_mat, group: slice, negligible: arb) -> arb_mat:
    """The tie rule: turn these columns to the right singular vectors of phi on their span."""
    if all(abs(x) < negligible for row in (phi * U).tolist() for x in row[group]):
        return U
    columns = _array(U)
    space = arb_mat(columns[:, group].tolist())
    _, turn = add_rows([ZERO] * space.ncols(), phi * space)
    columns[:, group] = _array((space * turn).mid())
    return arb_mat(columns.tolist())


def _covariance(variances: list[arb], U: arb_mat) -> Array:
    P = _scaled(U, variances) * U.transpose()
    return _array((P + P.transpose()) / 2)


def _basis(sigma: list[arb], U: arb_mat, psi: arb_mat) -> Basis:
    return Basis(np.array(sigma), _array(U), _array(psi))


def _scaled(A: arb_mat, factors: list[arb]) -> arb_mat:
    """A diag(factors)."""
    return arb_mat([[a * b for a, b in zip(row, factors, strict=True)] for row in A.tolist()])


def _matrix(values: Array) -> arb_mat:
    return arb_mat(FLINT.array(values).tolist())


def _array(A: arb_mat) -> Array:
    return np.fromiter(A.entries(), dtype=object).reshape(A.nrows(), -1)
