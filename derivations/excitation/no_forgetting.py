"""Without forgetting, information only accumulates."""

from rlsproof.derivations.excitation.covariance_bounds import information_gains
from rlsproof.derivations.excitation.persistence import EXCITING, q, repeated_windows
from rlsproof.derivations.excitation.samples import persistent, shrinking
from rlsproof.derivations.foundations import matrix_size, order
from rlsproof.derivations.foundations.setting import P_UPDATE, S_IS_INVERSE, S_UPDATE, I, N, P, S
from rlsproof.derivations.foundations.setting import alpha, beta, eps, exciting, k, lam, n, phi
from rlsproof.derivations.foundations.windows import F, window_grows
from rlsproof.proof import Proof, Term, claim
from rlsproof.proof.limits import vanishes
from rlsproof.proof.notation import all_of, definition, eq, exists, eye, forall, function, integers
from rlsproof.proof.notation import inverse, reals, size
from rlsproof.proof.textbook import analysis

K, K1 = integers("K K_1")
M, c = reals("M c")

NO_FORGETTING = (eq(lam, 1), P(0) > 0, P_UPDATE, S_IS_INVERSE)


@definition("σ_min(#0) → ∞ as @0 → ∞", r"\lim_{@0 \to \infty} \sigma_{\min}(#0) = \infty")
def fills(A: Term) -> Term:
    """A sequence of symmetric matrices grows without bound in every direction."""
    return forall(M, exists(K, forall(k, k >= K, A(k) >= M * eye(size(A(0))[0]))))


ALL_DIRECTIONS = fills(function(k, F(0, k)))


@claim(
    "lemma-1",
    "Without forgetting, the information is the prior plus that of all earlier samples",
    where="Lemma 1",
    labels=["lem:Pk_F0k", "PkFkP0"],
    in_words="Let P_k follow the RLS update with λ = 1 from a positive definite P_0. Then for "
    "every k,\n"
    " P_k⁻¹ = P_0⁻¹ + Σ_{i=0..k−1} φ_iᵀ φ_i.",
    given=NO_FORGETTING,
    then=forall(k, eq(S(k), F(0, k - 1) + S(0))),
)
def lemma_1(proof: Proof) -> None:
    """Each step adds one sample. Sample k first appears in P at step k + 1."""
    proof.use(information_gains)
    with proof.induction(proof.goal) as before:
        proof.have(
            proof.goal, before.assumed[0], proof[S_UPDATE](k), eq(lam, 1), why="add sample k"
        )


@claim(
    "excitation-accumulates",
    "Under persistent excitation the total information grows without bound in every direction",
    given=[exciting(phi)],
    then=ALL_DIRECTIONS,
    sample=persistent,
)
def excitation_accumulates(proof: Proof) -> None:
    """Any q whole windows hold at least q α I."""
    proof.obtain(exciting(phi), N, alpha, beta)
    several, grows = proof.use(repeated_windows), proof.use(window_grows)
    proof.intro()
    proof.obtain(proof.use(analysis.archimedes, {analysis.c: M / alpha}), q)
    enough = proof.have(q * alpha >= M, proof[q >= M / alpha].times(alpha), why="multiply by α")
    proof.have(q * (N + 1) >= 0, why="a product of counts")
    proof.choose(q * (N + 1))
    proof.intro()
    proof.have(
        proof.goal, grows(0, q * (N + 1), k + 1), several(q, 0)[0], enough, why="q whole windows"
    )


@claim(
    "inverse-vanishes",
    "P tends to 0 if its inverse grows in every direction",
    given=[forall(k, P(k) > 0), S_IS_INVERSE, fills(S)],
    then=vanishes(P),
    sample=shrinking,
)
def inverse_vanishes(proof: Proof) -> None:
    """Once the information is above c I, its inverse is below I / c."""
    proof.intro()
    large = 1 + n / eps
    proof.have(large > 0, why="ε is positive")
    tail = proof.obtain(proof[fills(S)](large), K1)[1]
    proof.choose(K1)
    proof.intro()
    proof.have(inverse(P(k)) >= large * I, tail(k), proof[S_IS_INVERSE](k), why="S is large by now")
    flipped = proof.use(order.inverse_of_lower_bound, {order.A: inverse(P(k)), c: large})
    proof.have(P(k) <= I / large, flipped[1], why="the inverse of the inverse is P")
    small = proof.use(matrix_size.norm_from_order, {order.A: P(k), c: 1 / large})
    enough = proof.have(large * large * eps >= n, why="multiply out")
    proof.have(proof.goal, small, enough.times(1 / large * (1 / large)), why="the bound is below ε")


@claim(
    "information-fills",
    "Without forgetting, P tends to 0 if the total information grows in every direction",
    given=[*NO_FORGETTING, ALL_DIRECTIONS],
    then=vanishes(P),
    sample=persistent,
)
def information_fills(proof: Proof) -> None:
    """The prior only adds to the information of the samples."""
    proof.use(information_gains)
    summed = proof.use(lemma_1)
    with proof.show(fills(S), why="S grows too"):
        tail = proof.obtain(proof[ALL_DIRECTIONS](M), K1)[1]
        proof.choose(K1 + 1)
        proof.intro()
        proof.have(proof.goal, tail(k - 1), summed(k), S(0) > 0, why="add the prior")
    proof.use(inverse_vanishes)


@claim(
    "covariance-vanishes",
    "Without forgetting, persistent excitation takes P to 0",
    given=[*NO_FORGETTING, exciting(phi)],
    then=vanishes(P),
    sample=persistent,
)
def covariance_vanishes(proof: Proof) -> None:
    """The information grows without bound in every direction."""
    proof.use(excitation_accumulates)
    proof.use(information_fills)


AT_LEAST = forall([k, q], q * (N + 1) <= k, S(k) >= q * alpha * I + S(0))
AT_MOST = forall([k, q], q * (N + 1) >= k, S(k) <= q * beta * I + S(0))


@claim(
    "proposition-3",
    "Without forgetting, persistent excitation makes the information grow linearly",
    where="Proposition 3",
    labels=[
        "prop:Pkinv_bounds_wo_forgetting",
        "eq:Pkinv_bounds_wo_forgetting",
        "eq:Pk_limit_forgetting",
        "eq:F_jN_ineq3",
    ],
    in_words="Let P_k follow the RLS update with λ = 1 from a positive definite P_0, and let the "
    "regressor be persistently exciting with constants N, α and β. Then for every k,\n"
    " ⌊k/(N + 1)⌋ α I + P_0⁻¹ ≤ P_k⁻¹ ≤ ⌈k/(N + 1)⌉ β I + P_0⁻¹,\n"
    "and P_k tends to 0.",
    given=[*NO_FORGETTING, EXCITING],
    then=all_of(AT_LEAST, AT_MOST, vanishes(P)),
    sample=persistent,
)
def proposition_3(proof: Proof) -> None:
    """The first k samples contain q whole windows if q (N + 1) ≤ k, and fit into q windows if
    q (N + 1) ≥ k. The best such q are the floor and the ceiling of k / (N + 1), which give the
    bounds as the paper writes them."""
    summed, several, grows = (proof.use(c) for c in (lemma_1, repeated_windows, window_grows))
    whole = q * (N + 1)
    with proof.show(AT_LEAST, why="the lower bound"):
        proof.have(whole >= 0, why="a product of counts")
        proof.have(proof.goal, summed(k), grows(0, whole, k), several(q, 0)[0], why="drop the rest")
    with proof.show(AT_MOST, why="the upper bound"):
        proof.have(
            proof.goal, summed(k), grows(0, k, whole), several(q, 0)[1], why="fill the last window"
        )
    with proof.show(exciting(phi), why="with the given constants"):
        proof.choose(N, alpha, beta)
    proof.use(covariance_vanishes)
