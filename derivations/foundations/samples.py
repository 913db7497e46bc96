"""Instances for the lemmas on eigenvalues and projectors."""

from fractions import Fraction

import numpy as np

from rlsproof.derivations.foundations.eigenbasis import U, a, basis
from rlsproof.derivations.foundations.setting import j, n
from rlsproof.proof.instances import Instance
from rlsproof.proof.instances.evaluation import Value
from rlsproof.proof.notation import matrix, reals

Pi, W = matrix("Pi", n, n), matrix("W", n, n)
c, g = reals("c g")


def top_projectors(vectors: Value, values: Value) -> list[Value]:
    """For each dimension, the subspace on which the matrix has the best lower bound."""
    ordered = vectors[:, np.argsort(values)]
    return [ordered[:, first:] @ ordered[:, first:].T for first in range(len(values), -1, -1)]


def spectrum(instance: Instance) -> None:
    basis(instance)
    values = sorted(Fraction(instance.random.randint(-2, 6), 2) for _ in range(instance[n]))
    instance[a] = values
    instance[j] = instance.random.randrange(instance[n])
    instance[c] = values[instance[j]] + instance.random.choice((0, -1, Fraction(1, 2), 0))
    projectors = top_projectors(instance[U], values)
    instance.ranges["Pi"] = instance.ranges["W"] = lambda bound: projectors


def overlapping(instance: Instance) -> None:
    for projector in (Pi, W):
        columns = instance.orthogonal(instance[n])[:, instance.random.randint(0, instance[n]) :]
        instance[projector] = columns @ columns.T
    instance[g] = instance.random.choice((100, 4, 1))
    if not instance[g * Pi @ W @ Pi >= Pi]:
        instance[W] = instance[Pi]
