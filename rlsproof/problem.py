"""A released path to problems and their results."""

from rlsproof.core.problem import Method, Problem, State, Trajectory

__all__ = ["Method", "Problem", "State", "Trajectory"]
