"""The paper's sidebar of three lemmas. None of them needs the spectral theorem."""

from rlsproof.derivations.foundations.setting import I, lam, n, p
from rlsproof.proof import Proof, claim
from rlsproof.proof.instances import Instance
from rlsproof.proof.notation import eq, exists, inverse, matrix, reals

A, W, X = matrix("A", n, n), matrix("W", p, p), matrix("X", n, p)
y, u = matrix("y", n, 1), matrix("u", p, 1)
(c,) = reals("c")
solved = inverse(I + X @ W @ X.T) @ y
coefficients = -(W @ X.T @ solved)


def with_coefficients(instance: Instance) -> None:
    instance.ranges["u"] = lambda bound: [instance[coefficients]]


@claim(
    "solution-in-range",
    "Solving with I + X W Xᵀ stays in the span of X and the right side",
    where="Lemma S2, sidebar on three lemmas",
    labels=["lemma:y_in_X", "eq:y_in_X"],
    in_words="Let W be positive definite. Then for any matrix X and vector y, (I + X W Xᵀ)⁻¹ y is "
    "a linear combination of y and the columns of X.",
    given=[W > 0],
    then=exists([u, c], eq(solved, X @ u + c * y)),
    sample=with_coefficients,
)
def solution_in_range(proof: Proof) -> None:
    """If x + X W Xᵀ x = y, then x is y plus a combination of the columns of X."""
    proof.have(I + X @ W @ X.T > 0, why="the identity plus a congruence")
    proof.choose(coefficients, 1)
    proof.have(proof.goal, why="multiply out")


shifted = inverse(lam * I + A)


@claim(
    "shifted-ratio",
    "A semidefinite matrix divided by its shift is below the identity",
    where="Lemma S3, sidebar on three lemmas",
    labels=["prop:IminusAlambda", "eq:IminusAlambda", "eq:D_ineq"],
    in_words="If A is positive semidefinite and λ > 0, then I − A (λ I + A)⁻¹ is positive "
    "definite.",
    given=[A >= 0, lam > 0],
    then=I - A @ shifted > 0,
)
def shifted_ratio(proof: Proof) -> None:
    """The difference is λ (λI + A)⁻¹, a positive multiple of the inverse of a definite matrix."""
    equal = proof.have(eq(I - A @ shifted, lam * shifted), why="write I as (λI + A)(λI + A)⁻¹")
    definite = proof.have(lam * shifted > 0, why="λI + A is definite, and so is its inverse")
    proof.have(proof.goal, equal, definite, why="the two are equal")


@claim(
    "shifted-complement",
    "What the covariance update leaves of a semidefinite matrix is below the identity",
    where="Lemma S4, sidebar on three lemmas",
    labels=["Lem:Lemma_A_identity", "eq:Lemma_A_identity", "eq:D_ineq2"],
    in_words="If A is positive semidefinite and λ > 0, then I − (A − A (λ I + A)⁻¹ A) / λ is "
    "positive definite.",
    given=[A >= 0, lam > 0],
    then=I - (A - A @ shifted @ A) / lam > 0,
)
def shifted_complement(proof: Proof) -> None:
    """This is the matrix of the previous lemma, written another way."""
    equal = proof.have(
        eq((A - A @ shifted @ A) / lam, A @ shifted), why="write A as A (λI + A)⁻¹ (λI + A)"
    )
    proof.have(proof.goal, equal, proof.use(shifted_ratio), why="the two are equal")
