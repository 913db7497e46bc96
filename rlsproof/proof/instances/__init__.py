"""Statements tried on exact numbers, which tests them and finds counterexamples."""

from rlsproof.proof.instances.sampling import PERIOD, Instance, Sampler, find_instance

__all__ = ["PERIOD", "Instance", "Sampler", "find_instance"]
