"""What the forgetting matrix does, and the two forms of the variable-direction update."""

from rlsproof import formulas
from rlsproof.derivations.foundations import eigenbasis as eigen
from rlsproof.derivations.foundations.eigenbasis import ORTHOGONAL, U, diagonal, u
from rlsproof.derivations.foundations.setting import FORGETTING, S_IS_INVERSE, I, P, S, eps, i, k
from rlsproof.derivations.foundations.setting import lam, n, phi
from rlsproof.derivations.least_squares import inversion
from rlsproof.derivations.vdf import samples
from rlsproof.derivations.vdf.setting import EIGENBASIS, ONE_STEP, RULE, STEP_RULE, STEP_UPDATE
from rlsproof.derivations.vdf.setting import UPDATE, VDF, C, L, Lam, S_next, S_now, at_step
from rlsproof.derivations.vdf.setting import content, d, kept, sigma
from rlsproof.proof import Proof, claim
from rlsproof.proof.notation import all_of, eq, forall, iff, implies, inverse, invertible

KEPT = L @ S_now @ L
share = d(i) * d(i)
EXCITED = content(C, U, i) > eps * eps
QUIET = content(C, U, i) <= eps * eps


@claim(
    "vdf-directions",
    "Forgetting keeps each eigenvector, and between λ and all of its eigenvalue",
    assumes=EIGENBASIS,
    given=ONE_STEP,
    then=forall(
        i,
        i < n,
        all_of(
            eq(S_now @ u, sigma(i) * u),
            eq(KEPT @ u, share * sigma(i) * u),
            eq(L @ u, d(i) * u),
            all_of(sigma(i) >= 0, d(i) >= lam, share >= lam, share <= 1),
            implies(EXCITED, eq(share, lam)),
            implies(QUIET, eq(share, 1)),
        ),
    ),
    sample=samples.one_step,
)
def directions(proof: Proof) -> None:
    """S and Λ are diagonal in the same basis, and an entry d of Λ has d² = λ or d = 1."""
    entries = proof[STEP_RULE][2]
    of_S = proof.use(eigen.eigenvectors, {eigen.A: S_now, eigen.a: sigma})
    of_L = proof.use(eigen.eigenvectors, {eigen.A: L, eigen.a: d})
    proof.intro()
    both = of_S(i), of_L(i)
    proof.have(eq(KEPT @ u, share * sigma(i) * u), *both, why="apply the factors in turn")
    positive = proof[S_now > 0].between(u.T)
    proof.have(sigma(i) >= 0, positive, of_S(i), ORTHOGONAL, why="it is uᵀ S u")
    with proof.show(all_of(d(i) >= lam, share >= lam, share <= 1), why="for either entry"):
        with proof.case(EXCITED):
            root = entries(i)[0]()
            proof.have(d(i) <= 1, root, why="its square is at most 1")
            proof.have(proof.goal, root, proof[d(i) <= 1].times(d(i)), why="so d ≥ d² = λ")
        with proof.case(QUIET):
            proof.have(proof.goal, entries(i)[1](), why="d = 1")
    proof.have(proof.goal, *both, entries(i), why="collect these")


@claim(
    "vdf-forgetting",
    "The forgetting matrix is definite, and forgets no more than λ does",
    in_words="Let 0 < λ ≤ 1, let S be positive definite, and let Λ be its forgetting matrix for "
    "the regressor φ. Then Λ is positive definite, and\n"
    " λ S ≤ Λ S Λ ≤ S.",
    assumes=EIGENBASIS,
    given=ONE_STEP,
    then=all_of(L > 0, lam * S_now <= KEPT, S_now >= KEPT),
    sample=samples.one_step,
)
def forgetting(proof: Proof) -> None:
    """All of these matrices have the columns of U as eigenvectors, so compare eigenvalues."""
    each = proof.use(directions)
    for gap, value in (
        (L - lam * I, d(i) - lam),
        (KEPT - lam * S_now, (share - lam) * sigma(i)),
        (S_now - KEPT, (1 - share) * sigma(i)),
    ):
        with proof.show(eigen.stretches(gap), why="column by column"):
            of_S, of_kept, of_L, *_ = proof.have(each(i).statement, each(i), why="its eigenvalues")
            eigen.by_eigenvalue(proof, value, *([of_S, of_kept] if S_now in gap.free else [of_L]))
        proof.use(eigen.semidefinite_on_basis, {eigen.A: gap})
    proof.have(L > 0, lam * I <= L, why="it is at least λ I")


D, Sigma, psi = diagonal(n, d), diagonal(n, sigma), C @ U


@claim(
    "vdf-in-eigenbasis",
    "The variable-direction update in the basis of eigenvectors",
    where="Section on variable-direction forgetting",
    labels=["eq:Atheta_TF_SVD", "eq:Atheta_TF_SVD_flipped", "eq:LambdaInv_def"],
    in_words="Let 0 < λ ≤ 1, let S be positive definite, and let Λ be its forgetting matrix for "
    "the regressor φ. Write S = U Σ Uᵀ, Λ = U D Uᵀ and ψ = φ U. Then Λ⁻¹ = U D⁻¹ Uᵀ, and the next "
    "information is the positive definite matrix\n"
    " Λ S Λ + φᵀ φ = U D Σ D Uᵀ + U ψᵀ ψ Uᵀ.",
    assumes=EIGENBASIS,
    given=[*ONE_STEP, STEP_UPDATE],
    then=all_of(
        eq(S_next, L @ U @ Sigma @ U.T @ L + U @ psi.T @ psi @ U.T),
        eq(S_next, U @ D @ Sigma @ D @ U.T + U @ psi.T @ psi @ U.T),
        S_next > 0,
        eq(inverse(L), U @ inverse(D) @ U.T),
    ),
    sample=samples.one_step,
)
def in_eigenbasis(proof: Proof) -> None:
    """Write S and Λ with their eigenvectors, and cancel UᵀU = U Uᵀ = I."""
    first, second = proof.goal.args[0], proof.goal.args[1].args[0]
    _, of_S, _, of_L = proof[STEP_RULE]
    complete = proof.law("one-sided inverse", A=U.T, B=U)[1]
    proof.have(all_of(first, second), STEP_UPDATE, of_S, of_L, ORTHOGONAL, complete, why="expand")
    proof.use(forgetting)
    proof.have(S_next > 0, STEP_UPDATE, why="a definite term plus a square")
    proof.have(eq(D @ U.T @ inverse(L) @ U, I), of_L, ORTHOGONAL, why="diag(d) is Uᵀ Λ U")
    inverted = proof.law("one-sided inverse", A=D, B=U.T @ inverse(L) @ U)[0]
    proof.have(invertible(D), inverted, eq(D @ U.T @ inverse(L) @ U, I), why="so it is invertible")
    proof.have(eq(inverse(L), U @ inverse(D) @ U.T), inverted, complete, why="turn back")


@claim(
    "vdf-definite",
    "Under variable-direction forgetting S stays positive definite",
    assumes=EIGENBASIS,
    given=VDF,
    then=forall(k, all_of(S(k) > 0, Lam(k) > 0, kept(k) >= lam * S(k), kept(k) <= S(k))),
    sample=samples.any_run,
)
def definite(proof: Proof) -> None:
    """Each step keeps at least λ S, and adds a square."""
    with proof.induction(forall(k, S(k) > 0)):
        floor = proof.use(forgetting, at_step(k))[1]
        proof.have(S(k + 1) > 0, floor, proof[UPDATE](k), why="it is at least λ S")
    proof.intro()
    proof.use(forgetting, at_step(k))


P_now, P_next = inversion.A, inversion.A_next


@claim(
    "vdf-inversion-lemma",
    "The matrix inversion lemma, for one step of variable-direction forgetting",
    given=[L > 0, P_now > 0, eq(P_next, formulas.vdf_covariance_update(P_now, C, L))],
    then=all_of(
        P_next > 0, eq(inverse(P_next), formulas.vdf_information_update(inverse(P_now), C, L))
    ),
)
def inversion_lemma(proof: Proof) -> None:
    """This is the usual lemma without forgetting, for P̄ = Λ⁻¹ P Λ⁻¹, whose inverse is Λ P⁻¹ Λ."""
    inflated = inverse(L) @ P_now @ inverse(L)
    proof.have(inflated > 0, why="a congruence of P")
    proof.have(eq(inflated @ L @ inverse(P_now) @ L, I), why="the factors cancel")
    undone = proof.law("one-sided inverse", A=inflated, B=L @ inverse(P_now) @ L)[0]
    lemma = proof.use(inversion.inversion_lemma, {P_now: inflated, lam: 1})
    proof.have(proof.goal, lemma, undone, why="put in the inverse of P̄")


P_UPDATE = forall(k, eq(P(k + 1), formulas.vdf_covariance_update(P(k), phi(k), Lam(k))))


@claim(
    "vdf-covariance-form",
    "The covariance form and the information form of variable-direction forgetting agree",
    where="Proposition 8",
    labels=["prop:Pk_MIL_VDF", "eq:P_k_TF_def", "eq:Pbar_km1_def"],
    in_words="Let 0 < λ ≤ 1, let every P_k be positive definite, let Λ_k be the forgetting matrix "
    "of P_k⁻¹ and φ_k, and let P̄_k = Λ_k⁻¹ P_k Λ_k⁻¹. Then\n"
    " P_{k+1}⁻¹ = Λ_k P_k⁻¹ Λ_k + φ_kᵀ φ_k\n"
    "holds at every step if and only if, at every step,\n"
    " P_{k+1} = P̄_k − P̄_k φ_kᵀ (I + φ_k P̄_k φ_kᵀ)⁻¹ φ_k P̄_k.",
    assumes=EIGENBASIS,
    given=[*FORGETTING, forall(k, P(k) > 0), S_IS_INVERSE, RULE],
    then=iff(UPDATE, P_UPDATE),
    sample=samples.any_run,
)
def proposition_8(proof: Proof) -> None:
    """Λ is definite, so each direction is the inversion lemma at step k."""
    forward, backward = proof.goal.args
    names = proof[S_IS_INVERSE]
    with proof.show(forall(k, Lam(k) > 0), why="whichever eigenvectors are chosen"):
        proof.have(S(k) > 0, names(k), why="the inverse of a definite matrix")
        proof.use(forgetting, at_step(k))
    step = {P_now: P(k), C: phi(k), L: Lam(k)}
    with proof.show(forward, why="from S to P"):
        updated = formulas.vdf_covariance_update(P(k), phi(k), Lam(k))
        lemma = proof.use(inversion_lemma, {**step, P_next: updated})
        alike = proof.have(
            eq(inverse(P(k + 1)), inverse(updated)),
            lemma[1].rewritten(proof.have(eq(inverse(P(k)), S(k)), names(k), why="its name")),
            proof[UPDATE](k),
            names(k + 1),
            why="both are the next S",
        )
        twice = [proof.law("one-sided inverse", A=inverse(X), B=X)[0] for X in (P(k + 1), updated)]
        proof.have(proof.goal, twice[0].rewritten(alike), twice[1], why="invert both sides")
    with proof.show(backward, why="from P to S"):
        lemma = proof.use(inversion_lemma, {**step, P_next: P(k + 1)})
        proof.have(proof.goal, lemma, names(k), names(k + 1), why="S is the inverse of P")
