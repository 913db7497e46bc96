"""Any record at high precision: its stages, run as they stand in the information form."""

from collections.abc import Iterator

import numpy as np

from rlsproof import algorithms, formulas
from rlsproof.core.exact import fractions, to_fraction
from rlsproof.core.matrices import inverse, symmetric
from rlsproof.core.problem import Problem
from rlsproof.oracle.arithmetic import Arithmetic, Result


def steps(problem: Problem, arithmetic: Arithmetic) -> Iterator[Result]:
    exact = algorithms.for_problem(problem, to_fraction)
    algorithm = algorithms.for_problem(problem, arithmetic.scalar)
    theta = arithmetic.array(problem.theta0)
    lams = [problem.lam] * problem.steps if problem.lams is None else problem.lams.tolist()
    S = arithmetic.array(inverse(fractions(problem.P0)))
    for k, (rows, outputs) in enumerate(zip(problem.phi, problem.y, strict=True)):
        phi, y, lam = arithmetic.array(rows), arithmetic.array(outputs), arithmetic.scalar(lams[k])
        W = arithmetic.array(np.eye(problem.p) if problem.weights is None else problem.weights[k])
        S = algorithm.forget(S, phi, lam) if exact.forgets(fractions(rows)) else S
        S = arithmetic.midpoints(symmetric(formulas.weighted_information_update(S, phi, W, 1)))
        P = arithmetic.midpoints(symmetric(inverse(S)))
        theta = arithmetic.midpoints(formulas.weighted_estimate_update(theta, P, phi, y, W))
        if (adjusted := algorithm.adjust(P)) is not P:
            P = arithmetic.midpoints(adjusted)
            S = arithmetic.midpoints(symmetric(inverse(P)))
        yield Result(theta, P.copy)
