"""General lemmas on the order of symmetric matrices."""

from rlsproof.derivations.foundations.setting import I, n, p
from rlsproof.proof import Proof, claim
from rlsproof.proof.instances import Instance
from rlsproof.proof.notation import all_of, eq, exists, eye, forall, inverse, matrix, norm2, quad
from rlsproof.proof.notation import reals, trace

A, B, X, x = matrix("A", n, n), matrix("B", n, n), matrix("X", p, n), matrix("x", n, 1)
a, b, c = reals("a b c")


@claim(
    "below-trace",
    "A semidefinite matrix is at most its trace",
    given=[A >= 0],
    then=trace(A) * I >= A,
)
def below_trace(proof: Proof) -> None:
    """For a vector x, the matrix Q = ‖x‖² I − x xᵀ gives tr(Q A Q) ≥ 0, which is the claim on x."""
    with proof.show(forall(x, quad(x, trace(A) * I - A) >= 0), why="on each vector"):
        with proof.case(norm2(x) > 0):
            Q = norm2(x) * I - x @ x.T
            length = proof.law("1 × 1 matrix", C=x.T @ x)
            scaled = proof.have(
                norm2(x) * quad(x, trace(A) * I - A) >= 0,
                proof[A >= 0].between(Q),
                length,
                why="this is tr(Q A Q)",
            )
            proof.have(proof.goal, scaled, why="divide by ‖x‖²")
        with proof.case(norm2(x) <= 0), proof.show(eq(x, 0), why="only 0 has no length"):
            proof.suppose_not()
            proof.have(
                norm2(x) > 0, proof.law("definite on vectors", A=I, x=x), why="I is definite"
            )
    proof.have(
        proof.goal,
        proof.law("semidefinite by vectors", A=trace(A) * I - A),
        why="the definition of ≥",
    )


def ordered_pair(instance: Instance) -> None:
    instance[A] = instance[B] + instance.semidefinite(instance[n])


@claim(
    "inverse-reverses-order",
    "Inversion reverses the order of definite matrices",
    given=[B > 0, A >= B],
    then=all_of(A > 0, inverse(A) <= inverse(B)),
    sample=ordered_pair,
)
def inverse_reverses_order(proof: Proof) -> None:
    """With D = A − B, the difference B⁻¹ − A⁻¹ is A⁻¹ (D + D B⁻¹ D) A⁻¹."""
    proof.have(A > 0, A >= B, B > 0, why="A is at least B")
    gap = proof[A >= B].between(inverse(A))
    square = proof[B > 0].between(inverse(B) - inverse(A))
    proof.have(inverse(A) <= inverse(B), gap, square, why="a sum of two congruences")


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
