"""The covariance update and the information update are the same update."""

from rlsproof import formulas
from rlsproof.derivations.foundations.setting import COVARIANCE, P_UPDATE, S_IS_INVERSE, S_UPDATE, I
from rlsproof.derivations.foundations.setting import P, S, k, lam, n, p, phi
from rlsproof.proof import Proof, claim
from rlsproof.proof.notation import all_of, eq, forall, iff, inverse, matrix

A, A_next, C = matrix("P", n, n), matrix("P+", n, n), matrix("phi", p, n)
ONE_STEP = eq(A_next, formulas.covariance_update(A, C, lam))
information = formulas.information_update(inverse(A), C, lam)


@claim(
    "inversion-lemma",
    "The matrix inversion lemma, for one step",
    in_words="Let λ > 0, let P be positive definite, and let\n"
    " P⁺ = (P − P φᵀ (λ I + φ P φᵀ)⁻¹ φ P) / λ.\n"
    "Then P⁺ is positive definite, and its inverse is λ P⁻¹ + φᵀ φ.",
    given=[lam > 0, A > 0, ONE_STEP],
    then=all_of(A_next > 0, eq(inverse(A_next), information)),
)
def inversion_lemma(proof: Proof) -> None:
    """Multiply the two updates together. All that is left is the small matrix λI + φPφᵀ beside
    its own inverse, and that matrix is invertible because it is positive definite."""
    proof.have(information > 0, why="a definite term plus a square")
    product = proof.have(eq(information @ A_next, I), ONE_STEP, why="multiply out")
    undone = proof.have(
        eq(A_next, inverse(information)),
        proof.law("one-sided inverse", A=information, B=A_next),
        why="a one-sided inverse is the inverse",
    )
    proof.have(A_next > 0, undone, why="the inverse of a definite matrix is definite")
    proof.have(eq(inverse(A_next), information), product, why="invert both sides")


@claim(
    "information-form",
    "P follows the covariance update exactly when its inverse follows the information update",
    where="Proposition 1",
    labels=["prop:Pk_MIL", "eq:Pk_recursive"],
    in_words="Let λ > 0, and let every P_k be positive definite. Then P_k follows the RLS update\n"
    " P_{k+1} = (P_k − P_k φ_kᵀ (λ I + φ_k P_k φ_kᵀ)⁻¹ φ_k P_k) / λ\n"
    "at every step if and only if, at every step,\n"
    " P_{k+1}⁻¹ = λ P_k⁻¹ + φ_kᵀ φ_k.",
    given=[lam > 0, forall(k, P(k) > 0), S_IS_INVERSE],
    then=iff(P_UPDATE, S_UPDATE),
)
def information_form(proof: Proof) -> None:
    """Each direction is the inversion lemma at step k, and a matrix has only one inverse."""
    forward, backward = proof.goal.args
    names = proof[S_IS_INVERSE]
    with proof.show(forward, why="from P to S"):
        lemma = proof.use(inversion_lemma, {A: P(k), A_next: P(k + 1), C: phi(k)})
        proof.have(proof.goal, lemma, names(k), names(k + 1), why="S is the inverse of P")
    with proof.show(backward, why="from S to P"):
        updated = formulas.covariance_update(P(k), phi(k), lam)
        lemma = proof.use(inversion_lemma, {A: P(k), A_next: updated, C: phi(k)})
        alike = proof.have(
            eq(inverse(P(k + 1)), inverse(updated)),
            lemma[1],
            S_UPDATE,
            names(k),
            names(k + 1),
            why="both are the next S",
        )
        proof.have(proof.goal, alike, why="invert both sides")


DEFINITE = forall(k, all_of(P(k) > 0, S(k) > 0, eq(S(k) @ P(k), I)))


@claim(
    "covariance-definite",
    "P stays positive definite, and its inverse follows the information update",
    in_words="Let P_k follow the RLS update with λ > 0 from a positive definite P_0. Then every "
    "P_k is positive definite, and so is the information S_k = P_k⁻¹, which follows\n"
    " S_{k+1} = λ S_k + φ_kᵀ φ_k.",
    given=COVARIANCE,
    then=all_of(DEFINITE, S_UPDATE),
)
def covariance_definite(proof: Proof) -> None:
    """The inversion lemma carries definiteness from each step to the next."""
    with proof.induction(forall(k, P(k) > 0)):
        proof.use(inversion_lemma, {A: P(k), A_next: P(k + 1), C: phi(k)})
    proof.have(DEFINITE, S_IS_INVERSE, why="S is the inverse of a definite matrix")
    equivalence = proof.use(information_form)
    proof.have(S_UPDATE, equivalence[0](), why="P follows the covariance update")
