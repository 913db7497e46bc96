"""When an inverse exists, and what it is. Each proof multiplies the matrix by its inverse."""

from rlsproof.proof import notation as say
from rlsproof.proof.claims import claim
from rlsproof.proof.instances import Instance
from rlsproof.proof.kernel.terms import Term
from rlsproof.proof.notation import all_of, eq, inverse, invertible, matrix, trace
from rlsproof.proof.script import Hint, Proof

n, p = say.dimensions("n p")
A, B, P = (matrix(name, n, n) for name in "ABP")
C, R = matrix("C", p, p), matrix("R", p, p)
U, V, H = matrix("U", n, p), matrix("V", p, n), matrix("H", p, n)
u, v = matrix("u", n, 1), matrix("v", n, 1)


def has_inverse(M: Term, X: Term) -> Term:
    return all_of(invertible(M), eq(inverse(M), X))


def multiply_out(proof: Proof, M: Term, X: Term, *hints: Hint) -> None:
    product = proof.have(eq(M @ X, M**0), *hints, why="multiply out")
    same = proof.law("one-sided inverse", A=M, B=X)[0]
    proof.have(eq(inverse(M), X), same, why="a one-sided inverse is the inverse")
    proof.have(invertible(M), product, same, why="so the inverse exists")


@claim(
    "inverse-of-inverse",
    "The inverse of the inverse",
    given=[invertible(A)],
    then=has_inverse(inverse(A), A),
)
def inverse_of_inverse(proof: Proof) -> None:
    """An inverse on one side is an inverse on both."""
    multiply_out(proof, inverse(A), A)


@claim(
    "inverse-of-transpose",
    "The inverse of the transpose",
    given=[invertible(A)],
    then=has_inverse(A.T, inverse(A).T),
)
def inverse_of_transpose(proof: Proof) -> None:
    """Transpose A⁻¹ A = I."""
    multiply_out(proof, A.T, inverse(A).T)


@claim(
    "inverse-of-product",
    "The inverse of a product",
    given=[invertible(A), invertible(B)],
    then=has_inverse(A @ B, inverse(B) @ inverse(A)),
)
def inverse_of_product(proof: Proof) -> None:
    """The factors cancel from the inside out."""
    multiply_out(proof, A @ B, inverse(B) @ inverse(A))


_SMALL = inverse(C) + V @ inverse(A) @ U
_WOODBURY = A + U @ C @ V, inverse(A) - inverse(A) @ U @ inverse(_SMALL) @ V @ inverse(A)


@claim(
    "woodbury",
    "The Woodbury identity",
    given=[invertible(A), invertible(C), invertible(_SMALL)],
    then=has_inverse(*_WOODBURY),
)
def woodbury(proof: Proof) -> None:
    """In the product, the small matrix C⁻¹ + V A⁻¹ U meets its own inverse."""
    multiply_out(proof, *_WOODBURY)


_DIVISOR = 1 + trace(v.T @ inverse(A) @ u)
_RANK_ONE = A + u @ v.T, inverse(A) - inverse(A) @ u @ v.T @ inverse(A) / _DIVISOR


@claim(
    "sherman-morrison",
    "The Sherman–Morrison formula",
    given=[invertible(A), invertible(_DIVISOR)],
    then=has_inverse(*_RANK_ONE),
)
def sherman_morrison(proof: Proof) -> None:
    """In the product, vᵀ A⁻¹ u is a number, and moves to the front."""
    multiply_out(proof, *_RANK_ONE, proof.law("1 × 1 matrix", C=v.T @ inverse(A) @ u))


_UPDATED = P - P @ H.T @ inverse(R + H @ P @ H.T) @ H @ P
_GAINED = inverse(P) + H.T @ inverse(R) @ H


@claim(
    "measurement-update",
    "A measurement keeps a covariance definite, and adds to its inverse",
    given=[P > 0, R > 0],
    then=all_of(_UPDATED > 0, eq(_UPDATED @ _GAINED, P**0)),
)
def measurement_update(proof: Proof) -> None:
    """The new covariance is the inverse of a definite matrix."""
    proof.have(eq(_UPDATED @ _GAINED, P**0), why="multiply out")
    proof.have(eq(_GAINED @ _UPDATED, P**0), why="multiply out")
    same = proof.law("one-sided inverse", A=_GAINED, B=_UPDATED)[0]
    proof.have(_UPDATED > 0, same, why="the inverse of a definite matrix is definite")


_LOST = inverse(P) - H.T @ inverse(R) @ H
_DOWNDATED = P + P @ H.T @ inverse(R - H @ P @ H.T) @ H @ P


def removable(instance: Instance) -> None:
    instance[R] = instance[H @ P @ H.T] + instance.definite(instance[p])


@claim(
    "downdate",
    "Removing a measurement",
    given=[P > 0, R > 0, R > H @ P @ H.T],
    then=all_of(_LOST > 0, eq(inverse(_LOST), _DOWNDATED)),
    sample=removable,
)
def downdate(proof: Proof) -> None:
    """The right side is a definite matrix plus a congruence, so its inverse is definite too."""
    multiply_out(proof, _LOST, _DOWNDATED)
    proof.have(eq(_DOWNDATED @ _LOST, P**0), why="multiply out")
    same = proof.law("one-sided inverse", A=_DOWNDATED, B=_LOST)[0]
    proof.have(_LOST > 0, same, why="the inverse of a definite matrix is definite")


_JOSEPH = (P**0 - U @ H) @ P @ (P**0 - U @ H).T + U @ R @ U.T


@claim(
    "joseph-definite",
    "Joseph's form is definite whatever the gain",
    given=[P > 0, R > 0],
    then=_JOSEPH > 0,
)
def joseph_definite(proof: Proof) -> None:
    """It exceeds the optimal covariance by a weighted square of the error in the gain."""
    spread = R + H @ P @ H.T
    proof.have(spread > 0, why="a definite matrix plus a congruence")
    excess = proof[spread > 0].between(U - P @ H.T @ inverse(spread))
    proof.have(proof.goal, proof.use(measurement_update)[0], excess, why="complete the square")
