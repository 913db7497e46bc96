"""Inequalities between matrices, and between their traces."""

from rlsproof.proof import notation as say
from rlsproof.proof.claims import claim
from rlsproof.proof.instances import Instance
from rlsproof.proof.kernel.terms import Term
from rlsproof.proof.notation import all_of, eq, forall, inverse, matrix, norm2, quad, trace
from rlsproof.proof.script import Proof

n, p = say.dimensions("n p")
A, B, I, x = matrix("A", n, n), matrix("B", n, n), say.eye(n), matrix("x", n, 1)
X, Y = matrix("X", p, n), matrix("Y", p, n)
i, j = say.integers("i j")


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


def strictly_ordered_pair(instance: Instance) -> None:
    instance[A] = instance[B] + instance.definite(instance[n])


@claim(
    "inverse-reverses-strict-order",
    "Inversion reverses the strict order too",
    given=[B > 0, A > B],
    then=inverse(A) < inverse(B),
    sample=strictly_ordered_pair,
)
def inverse_reverses_strict_order(proof: Proof) -> None:
    """The same two congruences, of which the first is now definite."""
    proof.have(A > 0, A > B, B > 0, why="A is above B")
    proof.have(say.invertible(inverse(A)), why="it is definite")
    gap = proof.have(inverse(A) @ (A - B) @ inverse(A).T > 0, why="an invertible congruence")
    square = proof[B > 0].between(inverse(B) - inverse(A))
    proof.have(proof.goal, gap, square, why="a sum of two congruences")


def inner(X: Term, Y: Term, A: Term = A) -> Term:
    return trace(X @ A @ Y.T)


@claim(
    "cauchy-schwarz",
    "The Cauchy–Schwarz inequality, with a semidefinite weight",
    given=[A >= 0],
    then=inner(X, Y) ** 2 <= inner(X, X) * inner(Y, Y),
)
def cauchy_schwarz(proof: Proof) -> None:
    """The weighted square of X − t Y is not negative for any t. Take the t that makes it least,
    or, if Y has no weight, one that would make it negative unless the inner product is 0."""
    a, b, c = inner(X, X), inner(X, Y), inner(Y, Y)
    with proof.case(c > 0):
        least = proof.have(inner(c * X - b * Y, c * X - b * Y) >= 0, why="a weighted square")
        proof.have(c * (a * c - b * b) >= 0, least, why="multiply out")
        proof.have(proof.goal, c * (a * c - b * b) >= 0, why="divide by the weight of Y")
    with proof.case(c <= 0):
        proof.have(c >= 0, why="a weighted square")
        none = proof.have(eq(c, 0), why="it is neither positive nor negative")
        Z = b * X - (a + 1) * Y
        square = proof.have(inner(Z, Z) >= 0, why="a weighted square")
        proof.have((a + 2) * b * b <= 0, square, none, why="multiply out")
        spare = proof.square(b).times(a)
        proof.have(proof.goal, (a + 2) * b * b <= 0, spare, none, why="so the product is 0")


@claim(
    "null-vector",
    "A semidefinite matrix sends to 0 each vector on which its form is 0",
    given=[A >= 0, quad(x, A) <= 0],
    then=eq(A @ x, 0),
)
def null_vector(proof: Proof) -> None:
    """By Cauchy–Schwarz, x has no weighted inner product with A x, and that is ‖A x‖²."""
    proof.have(quad(x, A) >= 0, why="A is semidefinite")
    none = proof.have(eq(quad(x, A), 0), why="it is neither positive nor negative")
    bound = proof.use(cauchy_schwarz, {X: x.T, Y: (A @ x).T})
    small = proof.have(norm2(A @ x) ** 2 <= 0, bound, none, why="the right side is 0")
    proof.suppose_not()
    long = proof.have(norm2(A @ x) > 0, proof.law("definite on vectors", A=I, x=A @ x))
    proof.have(proof.goal, small, long.times(norm2(A @ x)), why="a positive square")


@claim(
    "trace-of-product",
    "The product of two semidefinite matrices has a nonnegative trace",
    given=[A >= 0, B >= 0],
    then=trace(A @ B) >= 0,
)
def trace_of_product(proof: Proof) -> None:
    """Cholesky's elimination takes from B one square v vᵀ for each column, and leaves 0.
    Each square adds vᵀ A v to the trace."""
    C, D, e = matrix("C", n, n), matrix("D", n, n), say.unit(n, j)

    def first(count: Term | int) -> Term:
        return say.total(say.unit(n, i) @ say.unit(n, i).T, i, 0, count)

    def left(count: Term | int) -> Term:
        return say.exists(C, C >= 0, eq(C @ first(count), 0), trace(A @ C) <= trace(A @ B))

    with proof.show(left(0), why="start from B"):
        proof.choose(B)
    with proof.induction(forall(j, left(j))) as eliminated:
        _, cleared, below = proof.obtain(eliminated.assumed[0], D)
        pivot = quad(e, D)
        with proof.case(pivot <= 0, why="the column is 0 already"):
            null = proof.use(null_vector, {A: D, x: e})
            proof.choose(D)
            proof.have(proof.goal, null, cleared, below, why="nothing changes")
        with proof.case(pivot > 0, why="eliminate the column"):
            entry = proof.law("1 × 1 matrix", C=e.T @ D @ e)
            L, rest = I - D @ e @ e.T / pivot, D - D @ e @ e.T @ D / pivot
            proof.have(rest >= 0, proof[D >= 0].between(L), entry, why="a congruence of D")
            proof.have(eq(rest @ first(j + 1), 0), cleared, entry, why="one more column is 0")
            taken = proof.have(quad(D @ e, A) / pivot >= 0, why="A is semidefinite")
            proof.have(trace(A @ rest) <= trace(A @ B), below, taken, why="the trace falls")
            proof.choose(rest)
    _, cleared, below = proof.obtain(eliminated(n), D)
    nothing = proof.have(eq(D, 0), cleared, proof.law("unit vectors span", n=n), why="all are 0")
    proof.have(proof.goal, below, nothing, why="nothing is left")
