"""Cao's scheme, which forgets only the information that the regressor can see."""

from typing import Any

from rlsproof import formulas
from rlsproof.derivations.foundations.setting import FORGETTING, I, S, eps, k, lam, n
from rlsproof.derivations.least_squares import inversion
from rlsproof.proof import Proof, claim
from rlsproof.proof import notation as say
from rlsproof.proof.instances import Instance
from rlsproof.proof.notation import all_of, conjuncts, eq, forall, function, inverse, ne, norm2

A, A_next, P, P_next = (say.matrix(name, n, n) for name in ("S", "S+", "P", "P+"))
seen, M, h = say.matrix("S_2", n, n), say.matrix("M", n, n), say.matrix("phi", 1, n)
(c,) = say.reals("c")
content = h @ A @ h.T
SEEN = eq(seen, A @ h.T @ inverse(content) @ h @ A)
FORGETS_BY = eq(M, I - (1 - lam) * A @ h.T @ inverse(content) @ h)
UPDATE = eq(A_next, formulas.cao_information_update(A, h, lam))
away = I - h.T @ inverse(content) @ h @ A


@claim(
    "cao-split",
    "Cao's split of the information into a seen and an unseen part",
    where="Cao's update, matrix-forgetting sidebar",
    labels=["eq:Pk_update_Cao", "eq:Pk_update_Cao_RF", "eq:Pk_update_Cao_P2"],
    in_words="Let 0 < λ ≤ 1, let S be positive definite, and let φ be a row that is not 0. The "
    "part of S that φ sees is S_2 = S φᵀ φ S / (φ S φᵀ). Both S_2 and S − S_2 are positive "
    "semidefinite, and (S − S_2) φᵀ = 0. Cao's update forgets only the seen part:\n"
    " S⁺ = (S − S_2) + λ S_2 + φᵀ φ = M S + φᵀ φ,\n"
    "where M = I − (1 − λ) S φᵀ φ / (φ S φᵀ), and M S is positive definite.",
    given=[*FORGETTING, A > 0, ne(h, 0), SEEN, FORGETS_BY, UPDATE],
    then=all_of(
        content > 0,
        eq((A - seen) @ h.T, 0),
        seen >= 0,
        A - seen >= 0,
        eq(A_next, A - seen + lam * seen + h.T @ h),
        eq(A_next, M @ A + h.T @ h),
        M @ A > 0,
    ),
)
def cao_split(proof: Proof) -> None:
    """The seen part has rank one, and the rest does nothing to φ. The rest is a congruence of S,
    so forgetting the seen part leaves at least λ S."""
    definite, blind, *_ = conjuncts(proof.goal)
    proof.have(ne(h.T, 0), ne(h, 0), why="φ is not 0")
    proof.have(
        say.trace(content) > 0, proof.law("definite on vectors", A=A, x=h.T), why="S is definite"
    )
    proof.have(
        definite,
        proof.law("1 × 1 matrix", C=content),
        proof[say.trace(content) > 0],
        why="it is a positive number",
    )
    proof.have(blind, SEEN, why="multiply out")
    proof.have(
        seen >= 0,
        SEEN,
        proof.have(inverse(content) > 0, why="so is its inverse").between(A @ h.T),
        why="a congruence",
    )
    rest = proof.have(A - seen >= 0, SEEN, proof[A > 0].between(away.T), why="a congruence of S")
    kept = proof.have(
        eq(M @ A, lam * A + (1 - lam) * (A - seen)), SEEN, FORGETS_BY, why="multiply out"
    )
    proof.have(M @ A > 0, kept, rest.times(1 - lam), why="at least λ S is kept")
    proof.have(proof.goal, kept, SEEN, UPDATE, why="three ways to write the update")


SPLIT = {seen: SEEN.args[1], M: FORGETS_BY.args[1]}


@claim(
    "cao-covariance",
    "Cao's update of P is the inverse of the update of S",
    where="Cao's update of P, matrix-forgetting sidebar",
    in_words="Let 0 < λ ≤ 1, let P be positive definite, and let φ be a row that is not 0. "
    "Define\n"
    " P̄ = P + (1 − λ) φᵀ φ / (λ φ P⁻¹ φᵀ),\n"
    " P⁺ = P̄ − P̄ φᵀ φ P̄ / (1 + φ P̄ φᵀ).\n"
    "Then P⁺ is positive definite, and its inverse is Cao's update of S = P⁻¹.",
    given=[
        *FORGETTING,
        P > 0,
        ne(h, 0),
        eq(A, inverse(P)),
        UPDATE,
        eq(P_next, formulas.cao_covariance_update(P, h, lam)),
    ],
    then=all_of(P_next > 0, eq(inverse(P_next), A_next)),
)
def cao_covariance(proof: Proof) -> None:
    """Forgetting the seen part of S inflates P along φ. An ordinary update with λ = 1 follows."""
    named = proof[eq(A, inverse(P))]
    proof.have(A > 0, named, why="P is definite")
    proof.use(cao_split, SPLIT)
    proof.have(h @ inverse(P) @ h.T > 0, content > 0, named, why="S is the inverse of P")
    inflated = P + (1 - lam) * h.T @ inverse(h @ inverse(P) @ h.T) @ h / lam
    proof.have(inflated > 0, why="a semidefinite term is added")
    forgotten = A - (1 - lam) * SEEN.args[1]
    proof.have(eq(inflated @ forgotten, I), named, why="multiply out")
    undone = proof.law("one-sided inverse", A=inflated, B=forgotten)[0]
    proof.have(eq(forgotten, inverse(inflated)), undone, why="so they are inverses")
    lemma = proof.use(inversion.inversion_lemma, {inversion.A: inflated, inversion.C: h, lam: 1})
    proof.have(proof.goal, lemma, undone, UPDATE, why="add φᵀφ")


@claim(
    "cao-step-floor",
    "A large enough regressor gives back what Cao's update forgets",
    given=[*FORGETTING, c > 0, c * I <= A, ne(h, 0), norm2(h) >= (1 - lam) * c, UPDATE],
    then=A_next >= c * I,
)
def cao_step_floor(proof: Proof) -> None:
    """The unseen part is still at least c on the vectors orthogonal to φ. Along φ at most (1 − λ) c
    is missing, and φᵀφ supplies ‖φ‖²."""
    proof.have(A > 0, c * I <= A, why="c is positive")
    proof.use(cao_split, SPLIT)
    proof.have(ne(h.T, 0), ne(h, 0), why="φ is not 0")
    proof.have(norm2(h) > 0, proof.law("definite on vectors", A=I, x=h.T), why="so it has a length")
    along, length = h.T @ h / norm2(h), proof.law("1 × 1 matrix", C=h @ h.T)
    shorter = proof.have(
        away.T @ away >= I - along,
        proof.square(away.T - I + along),
        length,
        why="the orthogonal projection is the shortest",
    )
    unseen = proof.have(
        A - SEEN.args[1] >= c * (I - along),
        proof[c * I <= A].between(away.T),
        shorter.times(c),
        why="the unseen part is a congruence of S",
    )
    given_back = proof.square(h.T).times(1 / norm2(h)).times(norm2(h) - (1 - lam) * c)
    proof.have(
        proof.goal,
        UPDATE,
        unseen.times(1 - lam),
        proof[c * I <= A].times(lam),
        given_back,
        why="add the three parts",
    )


phi = say.sequence("phi", 1, n)
FORGETS = forall(
    k, norm2(phi(k)) >= eps**2, eq(S(k + 1), formulas.cao_information_update(S(k), phi(k), lam))
)
WAITS = forall(
    k, norm2(phi(k)) < eps**2, eq(S(k + 1), formulas.information_update(S(k), phi(k), 1))
)


def dead_zone(instance: Instance) -> None:
    instance[c], instance.horizon = "1/2", 3
    start = instance.definite(instance[n])
    forgets, waits = (
        instance[function([A, h], update)] for update in (UPDATE.args[1], A + h.T @ h)
    )

    def information(index: int) -> Any:
        if index == 0:
            return start
        rule = forgets if instance[norm2(phi(index - 1)) >= eps**2] else waits
        return rule(instance[S(index - 1)])(instance[phi(index - 1)])

    instance[S] = information


@claim(
    "cao-bound",
    "With a dead zone, Cao's P is bounded, whatever the regressors",
    where="Last remark of the matrix-forgetting sidebar",
    in_words="Let 0 < λ ≤ 1 and ε > 0, and let the measurement be a scalar. Update S_k = P_k⁻¹ by "
    "Cao's rule when ‖φ_k‖ ≥ ε, and by S_{k+1} = S_k + φ_kᵀ φ_k otherwise. If c > 0, S_0 ≥ c I "
    "and (1 − λ) c ≤ ε², then S_k ≥ c I for all k, whatever the regressors.",
    given=[*FORGETTING, eps > 0, c > 0, S(0) >= c * I, (1 - lam) * c <= eps**2, FORGETS, WAITS],
    then=forall(k, S(k) >= c * I),
    sample=dead_zone,
)
def cao_bound(proof: Proof) -> None:
    """Outside the dead zone the regressor gives back what is forgotten, and inside it nothing is
    forgotten. So S never falls below the lesser of its start and ε² / (1 − λ)."""
    with proof.induction(proof.goal) as induction:
        with proof.case(norm2(phi(k)) >= eps**2):
            proof.have(norm2(phi(k)) > 0, norm2(phi(k)) >= eps**2, why="ε is positive")
            proof.have(ne(phi(k), 0), norm2(phi(k)) > 0, why="so φ is not 0")
            proof.use(cao_step_floor, {A: S(k), A_next: S(k + 1), h: phi(k)})
        with proof.case(norm2(phi(k)) < eps**2):
            proof.have(
                proof.goal, proof[WAITS](k), induction.assumed[0], why="information is only added"
            )
