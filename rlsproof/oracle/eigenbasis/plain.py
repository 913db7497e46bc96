"""The definition: the proved formulas, run as they stand on arrays of high-precision numbers."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from rlsproof import algorithms, formulas
from rlsproof.core.directions import repeated
from rlsproof.core.exact import Array, fractions
from rlsproof.core.matrices import inverse, symmetric
from rlsproof.core.problem import Problem
from rlsproof.oracle.arithmetic import MPMATH, Basis, Result, mp, tie_tolerance


def steps(problem: Problem, bits: int) -> Iterator[Result]:
    """VDF, with the main text's estimate or the sidebar's, in mpmath."""
    anchored = algorithms.record(problem.method.algorithm).anchored
    tolerance = tie_tolerance(mp.mpf(2), bits)
    root = mp.sqrt(MPMATH.number(problem.lam))
    threshold = MPMATH.number(problem.method.eps) * (1 + tolerance)
    theta = theta0 = MPMATH.array(problem.theta0)
    S = MPMATH.array(inverse(fractions(problem.P0)))
    for phi, y in zip(map(MPMATH.array, problem.phi), map(MPMATH.array, problem.y), strict=True):
        sigma, U = _eigenpairs(S)
        for group in repeated(sigma, tolerance):
            inside = phi @ U[:, group]
            U[:, group] = U[:, group] @ _eigenpairs(inside.T @ inside)[1]
        psi = phi @ U
        forgotten = [mp.norm(column) > threshold for column in psi.T]
        Lam = formulas.forgetting_matrix(U, np.diag([root if f else 1 for f in forgotten]))
        before, S = S, symmetric(formulas.vdf_information_update(S, phi, Lam))
        P = symmetric(inverse(S))
        if not anchored:
            theta = formulas.estimate_update(theta, P, phi, y)
        else:
            theta = formulas.vdf_cost_estimate_update(theta, P, phi, y, theta0, before, Lam)
        yield Result(theta, P.copy, forgotten, partial(Basis, sigma, U, psi))


def _eigenpairs(A: Array) -> tuple[Array, Array]:
    """Largest eigenvalue first."""
    values, vectors = mp.eigsy(mp.matrix(A.tolist()))
    return np.array(list(values))[::-1], np.array(vectors.tolist())[:, ::-1]
