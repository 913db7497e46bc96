"""The fact about ranges of matrices that algebra alone does not give."""

from fractions import Fraction

import numpy as np
import sympy

from rlsproof.core import matrices
from rlsproof.proof.claims import TextbookFact
from rlsproof.proof.instances import Instance
from rlsproof.proof.instances.evaluation import Value
from rlsproof.proof.notation import dimensions, eq, exists, matrix

(n,) = dimensions("n")
A, G = matrix("A", n, n), matrix("G", n, n)


def generalised_inverse_of(value: Value) -> Value:
    """Invert a largest invertible submatrix, and put zeros round it."""
    exact = sympy.Matrix(value)
    rows, columns = list(exact.T.rref()[1]), list(exact.rref()[1])
    result = value.T * Fraction(0)
    if rows:
        result[np.ix_(columns, rows)] = matrices.inverse(value[np.ix_(rows, columns)] * Fraction(1))
    return result


def any_rank(instance: Instance) -> None:
    size, rank = instance[n], instance.random.randint(1, instance[n])
    instance[A] = instance.matrix(size, rank) @ instance.matrix(rank, size)
    instance.ranges["G"] = lambda bound: [generalised_inverse_of(instance[A])]


generalised_inverse = TextbookFact(
    id="generalised-inverse",
    title="Every matrix has a generalised inverse",
    then=exists(G, eq(A @ G @ A, A)),
    idea="The Moore–Penrose inverse is one. A G is then a projection onto the range of A.",
    sample=any_rank,
)
