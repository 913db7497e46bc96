"""General lemmas on the order of symmetric matrices."""

from rlsproof.derivations.foundations.setting import I, n, p
from rlsproof.proof import Proof, claim
from rlsproof.proof.lemmas.order import below_trace as below_trace
from rlsproof.proof.lemmas.order import inverse_reverses_order as inverse_reverses_order
from rlsproof.proof.notation import all_of, exists, eye, inverse, matrix, norm2, reals, trace

A, B, X, x = matrix("A", n, n), matrix("B", n, n), matrix("X", p, n), matrix("x", n, 1)
a, b, c = reals("a b c")


@claim(
    "inverse-of-lower-bound",
    "A lower bound on a matrix is an upper bound on its inverse",
    given=[c > 0, c * I <= A],
    then=all_of(A > 0, inverse(A) <= I / c),
)
def inverse_of_lower_bound(proof: Proof) -> None:
    """Inversion reverses the order."""
    flipped = proof.use(inverse_reverses_order, {B: c * I})
    proof.have(inverse(A) <= I / c, flipped[1], why="the inverse of c I is I / c")


@claim(
    "inverse-of-upper-bound",
    "An upper bound on a definite matrix is a lower bound on its inverse",
    given=[A > 0, c * I >= A],
    then=all_of(c > 0, inverse(A) >= I / c),
)
def inverse_of_upper_bound(proof: Proof) -> None:
    """Inversion reverses the order."""
    proof.have(c * n > 0, c * I >= A, A > 0, why="take traces")
    proof.have(c > 0, c * n > 0, why="divide by n")
    flipped = proof.use(inverse_reverses_order, {A: c * I, B: A})
    proof.have(inverse(A) >= I / c, flipped[1], why="the inverse of c I is I / c")


@claim(
    "between-multiples",
    "A definite matrix lies between two positive multiples of the identity",
    given=[A > 0],
    then=exists([a, b], a > 0, b > 0, a * I <= A, b * I >= A),
)
def between_multiples(proof: Proof) -> None:
    """Bound the matrix and its inverse by their traces."""
    proof.use(below_trace)
    proof.use(below_trace, {A: inverse(A)})
    flipped = proof.use(inverse_of_upper_bound, {A: inverse(A), c: trace(inverse(A))})
    proof.have(1 / trace(inverse(A)) > 0, why="a definite matrix has a positive trace")
    proof.have(trace(A) > 0, why="likewise")
    proof.have(I / trace(inverse(A)) <= A, flipped[1], why="the inverse of the inverse is A")
    proof.choose(1 / trace(inverse(A)), trace(A))


@claim(
    "square-below",
    "A bound on a semidefinite matrix bounds its square",
    given=[c > 0, A >= 0, c * I >= A],
    then=all_of(c * A >= A @ A, c * c * I >= A @ A),
)
def square_below(proof: Proof) -> None:
    """With B = c I − A, the matrix c (c A − A²) is B A B + A B A."""
    first, second = proof[A >= 0].between(c * I - A), proof[c * I >= A].between(A)
    below = proof.have(
        c * A >= A @ A, first.times(1 / c), second.times(1 / c), why="a sum of two congruences"
    )
    proof.have(c * c * I >= A @ A, below, c * I >= A, why="use the bound again")


@claim(
    "norm-bounds-gram",
    "The sum of squared entries bounds both Gram matrices",
    given=[norm2(X) <= c],
    then=all_of(c * I >= X.T @ X, c * eye(p) >= X @ X.T),
)
def norm_bounds_gram(proof: Proof) -> None:
    """Each Gram matrix is at most its trace, which is that sum."""
    for gram, identity in ((X.T @ X, I), (X @ X.T, eye(p))):
        proof.have(
            gram <= c * identity,
            proof.use(below_trace, {A: gram}),
            norm2(X) <= c,
            why="the trace is ‖X‖²",
        )
