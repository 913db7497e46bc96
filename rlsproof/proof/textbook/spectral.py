"""The spectral theorem, and the notions that are defined by eigenvalues."""

import math
from collections.abc import Sequence

from rlsproof.proof.claims import TextbookFact
from rlsproof.proof.instances import Instance
from rlsproof.proof.instances.evaluation import Value
from rlsproof.proof.kernel.terms import Term
from rlsproof.proof.notation import (
    all_of,
    definition,
    dimensions,
    eq,
    exists,
    eye,
    forall,
    function,
    integers,
    matrix,
    sequence,
    size,
    total,
    unit,
)

(n,), (i,) = dimensions("n"), integers("i")
A, U = matrix("A", n, n), matrix("U", n, n)
a, q = sequence("a"), sequence("q")


def first_entries(n: Term, entries: Term, count: Term) -> Term:
    return total(entries(i) * unit(n, i) @ unit(n, i).T, i, 0, count)


@definition("diag(#1)", r"\operatorname{diag}(#1)")
def _diagonal(n: Term, entries: Term) -> Term:
    return first_entries(n, entries, n)


def diagonal(n: Term, entries: Term) -> Term:
    return _diagonal(n, function(i, entries(i)))  # so that it prints with the index i


def diagonalised(A: Term, U: Term, eigenvalues: Term) -> Term:
    """The columns of U are orthonormal eigenvectors of A, in any order."""
    rows = size(A)[0]
    return all_of(eq(U.T @ U, eye(rows)), eq(A, U @ diagonal(rows, eigenvalues) @ U.T))


@definition("det(#0) = #1", r"\det(#0) = #1")
def has_determinant(A: Term, value: Term) -> Term:
    """For a symmetric A. The kernel has no product of n numbers, so q is the running product."""
    rows = size(A)[0]
    basis = matrix("U", rows, rows)
    products = eq(q(0), 1), forall(i, i < rows, eq(q(i + 1), q(i) * a(i))), eq(q(rows), value)
    return exists([basis, a, q], diagonalised(A, basis, a), *products)


def offer_spectrum(instance: Instance, basis: Value, eigenvalues: Sequence[Value]) -> Value:
    """Offer these for "there is" in the statements above, and return the matrix that has them."""
    instance.ranges["U"] = lambda bound: [basis]
    instance.ranges["a"] = lambda bound: [lambda index: eigenvalues[index]]
    instance.ranges["q"] = lambda bound: [lambda count: math.prod(eigenvalues[:count])]
    return basis * eigenvalues @ basis.T


def rational_spectrum(instance: Instance) -> None:
    basis = instance.orthogonal(instance[n])
    instance[A] = offer_spectrum(instance, basis, [instance.random.randint(-2, 3) for _ in basis])


spectral_theorem = TextbookFact(
    id="spectral-theorem",
    title="The spectral theorem",
    in_words="A real symmetric matrix A can be written as U diag(a) Uᵀ with an orthogonal U.",
    given=[eq(A.T, A)],
    then=exists([U, a], diagonalised(A, U, a)),
    idea="The eigenvalues are roots of a polynomial, so algebra alone does not provide them.",
    sample=rational_spectrum,
)
