"""Every square matrix has a generalised inverse, which gives a projection onto its range."""

from fractions import Fraction

import numpy as np
import sympy

from rlsproof.core import matrices
from rlsproof.derivations.foundations.eigenbasis import leading
from rlsproof.derivations.foundations.setting import I, l, n
from rlsproof.proof import Proof, claim
from rlsproof.proof.instances import Instance
from rlsproof.proof.instances.evaluation import Value
from rlsproof.proof.notation import at, eq, exists, forall, matrix, ne, norm2, unit, zeros

A, G, H, r = matrix("A", n, n), matrix("G", n, n), matrix("H", n, n), matrix("r", n, 1)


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


@claim(
    "generalised-inverse",
    "Every square matrix has a generalised inverse",
    then=exists(G, eq(A @ G @ A, A)),
    sample=any_rank,
)
def generalised_inverse(proof: Proof) -> None:
    """Make I − A G annihilate one more column of A at a time. If it leaves a remainder r of the
    next column, change G so that I − A G is followed by the projection that removes r."""
    with proof.show(forall(r, exists(G, eq(r @ r.T @ G @ r, r))), why="remove r") as removes:
        with proof.case(eq(r, 0)):
            proof.choose(I)
        with proof.case(ne(r, 0)):
            proof.have(norm2(r) > 0, proof.law("definite on vectors", A=I, x=r), why="r is not 0")
            proof.choose(I / norm2(r))
            proof.have(proof.goal, proof.law("1 × 1 matrix", C=r.T @ r), why="rᵀr is ‖r‖²")
    reached = exists(G, eq((I - A @ G) @ A @ leading(n, l), 0))
    with proof.show(at(reached, l, 0), why="no column yet"):
        proof.choose(zeros(n, n))
    with proof.induction(forall(l, reached)) as columns:
        before = proof.obtain(columns.assumed[0], H)
        step = (I - H @ A) @ unit(n, l)
        scale = matrix("W", n, n)
        removed = proof.obtain(removes(A @ step), scale)
        proof.choose(H + step @ (A @ step).T @ scale @ (I - A @ H))
        proof.have(proof.goal, before, removed, why="the earlier columns stay annihilated")
    every = proof.obtain(columns(n), H)
    proof.choose(H)
    proof.have(proof.goal, every, proof.law("unit vectors span", n=n), why="take all the columns")
