"""A released path to problems and their results."""

from typing import Any

from rlsproof import algorithms
from rlsproof.core import problem
from rlsproof.core.problem import Problem, State, Trajectory

__all__ = ["Method", "Problem", "State", "Trajectory"]


def Method(
    algorithm: str = "rls",
    eps: Any = None,
    alpha: Any = None,
    beta: Any = None,
    order: int | None = None,
    **parameters: Any,
) -> problem.Method:
    """An algorithm with its parameters, for the last argument of `Problem`."""
    return algorithms.method(algorithm, eps=eps, alpha=alpha, beta=beta, order=order, **parameters)
