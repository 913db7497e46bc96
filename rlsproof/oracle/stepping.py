"""Any record at high precision: its stages, run as they stand in the information form."""

from collections.abc import Iterator

from rlsproof import algorithms, formulas
from rlsproof.core.exact import fractions, to_fraction
from rlsproof.core.matrices import inverse, symmetric
from rlsproof.core.problem import Problem
from rlsproof.oracle.arithmetic import Arithmetic, Result


def steps(problem: Problem, arithmetic: Arithmetic) -> Iterator[Result]:
    exact = algorithms.for_problem(problem, to_fraction)
    algorithm = algorithms.for_problem(problem, arithmetic.scalar)
    lam, theta = arithmetic.scalar(problem.lam), arithmetic.array(problem.theta0)
    S = arithmetic.array(inverse(fractions(problem.P0)))
    for rows, outputs in zip(problem.phi, problem.y, strict=True):
        phi, y = arithmetic.array(rows), arithmetic.array(outputs)
        S = algorithm.forget(S, phi, lam) if exact.forgets(fractions(rows)) else S
        S = arithmetic.midpoints(symmetric(formulas.information_update(S, phi, 1)))
        P = arithmetic.midpoints(symmetric(inverse(S)))
        theta = arithmetic.midpoints(formulas.estimate_update(theta, P, phi, y))
        if (adjusted := algorithm.adjust(P)) is not P:
            P = arithmetic.midpoints(adjusted)
            S = arithmetic.midpoints(symmetric(inverse(P)))
        yield Result(theta, P.copy)
