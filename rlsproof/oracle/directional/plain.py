"""The definition: the proved formulas, run as they stand on arrays of high-precision numbers."""

from collections.abc import Iterator
from functools import partial

import mpmath
import numpy as np

from rlsproof import formulas
from rlsproof.core.directions import repeated
from rlsproof.core.exact import Array, fractions, to_fraction
from rlsproof.core.matrices import inverse
from rlsproof.core.problem import Problem
from rlsproof.oracle.directional.steps import MPMATH, Arithmetic, Basis, Step, tie_tolerance


def vdf_steps(problem: Problem, bits: int) -> Iterator[Step]:
    """VDF, with the main text's estimate or the sidebar's, in mpmath."""
    assert problem.method.eps is not None
    tolerance = tie_tolerance(mpmath.mpf(2), bits)
    root = mpmath.sqrt(MPMATH.number(problem.lam))
    threshold = MPMATH.number(problem.method.eps) * (1 + tolerance)
    theta = theta0 = MPMATH.array(problem.theta0)
    S = _initial_information(problem, MPMATH)
    for phi, y in _samples(problem, MPMATH):
        sigma, U = _eigenpairs(S)
        for group in repeated(sigma, tolerance):
            inside = phi @ U[:, group]
            U[:, group] = U[:, group] @ _eigenpairs(inside.T @ inside)[1]
        psi = phi @ U
        forgotten = [mpmath.norm(column) > threshold for column in psi.T]
        Lam = formulas.forgetting_matrix(U, np.diag([root if f else 1 for f in forgotten]))
        before, S = S, _symmetric(formulas.vdf_information_update(S, phi, Lam))
        P = _symmetric(inverse(S))
        if problem.method.algorithm == "vdf":
            theta = formulas.estimate_update(theta, P, phi, y)
        else:
            theta = formulas.vdf_cost_estimate_update(theta, P, phi, y, theta0, before, Lam)
        yield Step(theta, P.copy, forgotten, partial(Basis, sigma, U, psi))


def matrix_forgetting_steps(problem: Problem, arithmetic: Arithmetic) -> Iterator[Step]:
    """Cao's scheme or Kreisselmeier's. They need no eigenvectors, so either arithmetic serves."""
    theta = arithmetic.array(problem.theta0)
    S = _initial_information(problem, arithmetic)
    for k, (phi, y) in enumerate(_samples(problem, arithmetic)):
        S = arithmetic.midpoints(_symmetric(_next_information(problem, k, S, phi, arithmetic)))
        P = arithmetic.midpoints(_symmetric(inverse(S)))
        theta = arithmetic.midpoints(formulas.estimate_update(theta, P, phi, y))
        yield Step(theta, P.copy)


def _next_information(
    problem: Problem, k: int, S: Array, phi: Array, arithmetic: Arithmetic
) -> Array:
    method = problem.method
    # Arrays with no axes: mpmath's numbers would try to convert the matrix that they multiply.
    lam, alpha, beta = (
        np.array(arithmetic.number(value or 0.0), dtype=object)
        for value in (problem.lam, method.alpha, method.beta)
    )
    if method.algorithm == "cao":
        squared = (fractions(problem.phi[k]) ** 2).sum()
        if squared and squared >= to_fraction(method.eps or 0) ** 2:
            return formulas.cao_information_update(S, phi, lam)
        return formulas.information_update(S, phi, 1)
    assert method.order is not None
    if method.beta is None:
        return formulas.kreisselmeier_first_update(S, phi, lam, alpha, method.order)
    return formulas.kreisselmeier_second_update(S, phi, lam, alpha, beta, method.order)


def _samples(problem: Problem, arithmetic: Arithmetic) -> Iterator[tuple[Array, Array]]:
    for phi, y in zip(problem.phi, problem.y, strict=True):
        yield arithmetic.array(phi), arithmetic.array(y)


def _initial_information(problem: Problem, arithmetic: Arithmetic) -> Array:
    return arithmetic.array(inverse(fractions(problem.P0)))


def _symmetric(A: Array) -> Array:
    return (A + A.T) / 2


def _eigenpairs(A: Array) -> tuple[Array, Array]:
    """Largest eigenvalue first."""
    values, vectors = mpmath.eigsy(mpmath.matrix(A.tolist()))
    return np.array(list(values))[::-1], np.array(vectors.tolist())[:, ::-1]
