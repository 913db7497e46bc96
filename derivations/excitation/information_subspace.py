"""Information directions, and what uniform forgetting does to those that are never excited."""

from rlsproof import formulas
from rlsproof.derivations.excitation.covariance_bounds import information_gains
from rlsproof.derivations.excitation.persistence import LOWER
from rlsproof.derivations.excitation.samples import confined, x
from rlsproof.derivations.excitation.subspace_samples import U1, U2, C, D, Sigma, Sigma1, Sigma2, U
from rlsproof.derivations.excitation.subspace_samples import V, eigenvector, n1, rotated, sigma
from rlsproof.derivations.excitation.subspace_samples import split
from rlsproof.derivations.foundations import sequences
from rlsproof.derivations.foundations.limit_rules import multiple_vanishes, reciprocal_diverges
from rlsproof.derivations.foundations.setting import COVARIANCE, S_IS_INVERSE, S_UPDATE, I, N, P, S
from rlsproof.derivations.foundations.setting import alpha, beta, exciting, i, k, lam, n, p, phi
from rlsproof.derivations.foundations.windows import F
from rlsproof.proof import Concept, Proof, Term, claim
from rlsproof.proof.limits import diverges, vanishes
from rlsproof.proof.notation import all_of, definition, eq, eye, forall, function, implies, matrix
from rlsproof.proof.notation import ne, no, norm2, quad, size, trace, unit

A, A_next, psi = matrix("S", n, n), matrix("S+", n, n), matrix("psi", p, n)
z = matrix("z", n, 1)
psi1, U1_next = matrix("psi_1", p, n1), matrix("U+_1", n, n1)
ONE_STEP = eq(A_next, formulas.information_update(A, C, lam))


@definition("‖col_{#2}(%0 %1)‖²", r"\lVert \operatorname{col}_{#2}(%0 \, %1) \rVert^2")
def content(phi: Term, U: Term, i: Term) -> Term:
    return norm2(phi @ U @ unit(size(U)[1], i))


information_content = Concept(
    id="information-content",
    title="Information directions and information content",
    where="Section on the information subspace",
    labels=["eq:psi_k_definition"],
    in_words="Let the columns u_i of U be orthonormal eigenvectors of the information S = P⁻¹. "
    "They are the information directions. The information content of a regressor φ along u_i is "
    "‖φ u_i‖, the norm of column i of ψ = φ U.",
    then=content(C, U, i),
    idea="The directions whose content is not 0 span the information-rich subspace. Where S has a "
    "repeated eigenvalue, directions, content and subspace all depend on the choice of U. The "
    "formal term is the square of the content.",
)


@claim(
    "update-in-directions",
    "The information update, written in the information directions",
    where="Section on the information subspace",
    labels=["eq:Atheta_EF_SVD"],
    in_words="Let S = U Σ Uᵀ with U orthogonal, and let ψ = φ U. Then the next information S⁺ = λ "
    "S + φᵀ φ is\n"
    " S⁺ = λ U Σ Uᵀ + U ψᵀ ψ Uᵀ.",
    assumes="The decomposition of S is a hypothesis. The spectral theorem says that a symmetric "
    "matrix has one.",
    given=[eq(U @ U.T, I), eq(A, U @ Sigma @ U.T), eq(psi, C @ U), ONE_STEP],
    then=eq(A_next, lam * U @ Sigma @ U.T + U @ psi.T @ psi @ U.T),
    sample=rotated,
)
def update_in_directions(proof: Proof) -> None:
    """U is orthogonal, so φ = ψ Uᵀ."""
    back = proof.have(eq(C, psi @ U.T), eq(psi, C @ U), eq(U @ U.T, I), why="U is orthogonal")
    proof.have(proof.goal, ONE_STEP, eq(A, U @ Sigma @ U.T), back, why="put in S and φ")


COMPLETE = eq(U1 @ U1.T + U2 @ U2.T, I)
DECOMPOSED = eq(A, U1 @ Sigma1 @ U1.T + U2 @ Sigma2 @ U2.T)
RICH_BLOCK = lam * Sigma1 + psi1.T @ psi1


@claim(
    "unexcited-block",
    "A step rotates the excited directions among themselves, and scales the others by λ",
    where="Section on the information subspace",
    labels=[
        "eq:psi_k_0",
        "eq:Atheta_EF_SVD_Analysis",
        "eq:Pkp1inv_SVD",
        "eq:U1kp1",
        "eq:U2kp1",
        "eq:Sigma2kp1",
    ],
    in_words="Let S = U_1 Σ_1 U_1ᵀ + U_2 Σ_2 U_2ᵀ, where [U_1 U_2] is orthogonal. Suppose that φ "
    "U_2 = 0, and write λ Σ_1 + (φ U_1)ᵀ φ U_1 = V D Vᵀ with V orthogonal. Then the next "
    "information S⁺ = λ S + φᵀ φ is\n"
    " S⁺ = (U_1 V) D (U_1 V)ᵀ + λ U_2 Σ_2 U_2ᵀ,\n"
    "and [U_1 V, U_2] is orthogonal again.",
    assumes="Both decompositions are hypotheses. The spectral theorem says that a symmetric "
    "matrix has one.",
    given=[
        COMPLETE,
        DECOMPOSED,
        eq(psi1, C @ U1),
        eq(C @ U2, 0),
        ONE_STEP,
        eq(V @ V.T, eye(n1)),
        eq(RICH_BLOCK, V @ D @ V.T),
        eq(U1_next, U1 @ V),
    ],
    then=all_of(
        eq(A_next, U1 @ RICH_BLOCK @ U1.T + U2 @ (lam * Sigma2) @ U2.T),
        eq(A_next, U1_next @ D @ U1_next.T + U2 @ (lam * Sigma2) @ U2.T),
        eq(U1_next @ U1_next.T + U2 @ U2.T, I),
    ),
    sample=split,
)
def unexcited_block(proof: Proof) -> None:
    """The paper's block matrices are multiplied out here: U = [U₁ U₂] is orthogonal, and φ has
    no content along U₂. So the sample changes only the first block, and diagonalising that block
    by V gives the next decomposition, with the orthogonal matrix [U₁ V  U₂]."""
    blocks, (diagonal, orthogonal) = proof.goal.args[0], proof.goal.args[1].args
    turned = eq(U1_next, U1 @ V)
    back = proof.have(
        eq(C, psi1 @ U1.T), COMPLETE, eq(psi1, C @ U1), eq(C @ U2, 0), why="φ lies along U₁"
    )
    proof.have(blocks, ONE_STEP, DECOMPOSED, back, why="put in S and φ")
    proof.have(diagonal, blocks, eq(RICH_BLOCK, V @ D @ V.T), turned, why="diagonalise the block")
    proof.have(orthogonal, COMPLETE, eq(V @ V.T, eye(n1)), turned, why="V is orthogonal")


NEVER_EXCITED = forall(k, eq(phi(k) @ x, 0))
FADES = forall(k, eq(S(k) @ x, lam**k * S(0) @ x))
BLOWS_UP = implies(
    lam < 1, all_of(vanishes(function(k, quad(x, S(k)))), diverges(function(k, quad(x, P(k)))))
)


@claim(
    "unexcited-subspace",
    "Along a vector orthogonal to every regressor, S fades like λᵏ and P diverges",
    where="Before Example 10",
    in_words="Let P_k follow the RLS update with λ > 0 from a positive definite P_0, let S_k = "
    "P_k⁻¹, and suppose that some x ≠ 0 has φ_k x = 0 for all k. Then the regressor is not "
    "persistently exciting, and S_k x = λ^k S_0 x. If λ < 1, then xᵀ S_k x tends to 0 and xᵀ P_k "
    "x tends to ∞.",
    given=[*COVARIANCE, ne(x, 0), NEVER_EXCITED],
    then=all_of(no(exciting(phi)), FADES, BLOWS_UP),
    sample=confined,
)
def unexcited_subspace(proof: Proof) -> None:
    """Regressors in a proper subspace leave such a vector x. No sample adds information along it,
    so only the discounted prior is left there. By Cauchy–Schwarz, xᵀ P x is at least
    ‖x‖⁴ / xᵀ S x."""
    proof.use(information_gains)
    never = proof[NEVER_EXCITED]
    proof.have(norm2(x) > 0, proof.law("definite on vectors", A=I, x=x), why="x is not 0")
    with proof.induction(forall(k, eq(F(0, k - 1) @ x, 0))) as nothing:
        proof.have(proof.goal, nothing.assumed[0], never(k), why="one more sample")
    with proof.show(no(exciting(phi)), why="no window holds information along x"):
        proof.obtain(exciting(phi), N, alpha, beta)
        proof.have(alpha * norm2(x) <= 0, proof[LOWER](0), nothing(N + 1), why="the first window")
        proof.have(alpha * norm2(x) > 0, why="but both factors are positive")
    with proof.induction(FADES) as fades:
        proof.have(proof.goal, fades.assumed[0], proof[S_UPDATE](k), never(k), why="one more step")
    with proof.show(BLOWS_UP, why="with forgetting"):
        along, powers = function(k, quad(x, S(k))), function(k, lam**k)
        proof.use(sequences.geometric_decay)
        with proof.show(forall(k, eq(along(k), quad(x, S(0)) * lam**k)), why="a multiple of λᵏ"):
            proof.have(
                proof.goal, fades(k).under(function(z, trace(x.T @ z))), why="multiply by xᵀ"
            )
        proof.use(
            multiple_vanishes, {sequences.a: powers, sequences.b: along, sequences.c: quad(x, S(0))}
        )
        with proof.show(forall(k, along(k) > 0), why="S is definite"):
            proof.have(
                proof.goal, proof.law("definite on vectors", A=S(k), x=x), why="and x is not 0"
            )
        with proof.show(
            forall(k, along(k) * quad(x, P(k)) >= norm2(x) * norm2(x)), why="Cauchy–Schwarz"
        ):
            gap = along(k) * P(k) @ x - norm2(x) * x
            square = proof.have(
                along(k) * (along(k) * quad(x, P(k)) - norm2(x) * norm2(x)) >= 0,
                proof[S(k) > 0].between(gap.T),
                proof[S_IS_INVERSE](k),
                why="S is positive on (xᵀ S x) P x − ‖x‖² x",
            )
            proof.have(proof.goal, square, why="divide by xᵀ S x")
        proof.use(
            reciprocal_diverges,
            {
                sequences.a: along,
                sequences.b: function(k, quad(x, P(k))),
                sequences.c: norm2(x) * norm2(x),
                sequences.start: 0,
            },
        )


@claim(
    "unexcited-direction",
    "A direction that is never excited stays fixed, and its singular value of P diverges",
    where="Section on the information subspace",
    in_words="Let P_k follow the RLS update with λ > 0 from a positive definite P_0, and let x be "
    "an eigenvector of S_0 = P_0⁻¹ with eigenvalue σ. If φ_k x = 0 for all k, then the regressor "
    "is not persistently exciting, and x is an eigenvector of every P_k, with eigenvalue 1 / (λ^k "
    "σ). If λ < 1, then xᵀ P_k⁻¹ x tends to 0 and xᵀ P_k x tends to ∞.",
    given=[*COVARIANCE, ne(x, 0), NEVER_EXCITED, eq(S(0) @ x, sigma * x)],
    then=all_of(
        no(exciting(phi)),
        forall(k, eq(S(k) @ x, lam**k * sigma * x)),
        forall(k, eq(lam**k * sigma * P(k) @ x, x)),
        BLOWS_UP,
    ),
    sample=eigenvector,
)
def unexcited_direction(proof: Proof) -> None:
    """No sample adds information along x. It remains an eigenvector of S = P⁻¹, with an eigenvalue
    that shrinks by λ at each step, and so it is an eigenvector of P with the reciprocal
    eigenvalue."""
    proof.use(information_gains)
    fades = proof.use(unexcited_subspace)[1]
    kept = proof.have(
        forall(k, eq(S(k) @ x, lam**k * sigma * x)),
        fades,
        eq(S(0) @ x, sigma * x),
        why="x is an eigenvector at the start",
    )
    proof.have(forall(k, eq(lam**k * sigma * P(k) @ x, x)), kept, S_IS_INVERSE, why="multiply by P")
