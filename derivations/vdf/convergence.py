"""Under variable-direction forgetting the predicted error tends to 0."""

from rlsproof.derivations.foundations import order, sequences
from rlsproof.derivations.foundations.setting import ERROR, NO_NOISE, THETA_UPDATE, I, P, S, eps
from rlsproof.derivations.foundations.setting import error, k, lam, n, p, phi, theta, truth
from rlsproof.derivations.vdf import samples
from rlsproof.derivations.vdf import update as vdf
from rlsproof.derivations.vdf.bound import covariance_bounded
from rlsproof.derivations.vdf.setting import EIGENBASIS, P_IS_INVERSE, PREDICTED_ERROR, UPDATE, VDF
from rlsproof.derivations.vdf.setting import C, Lam, M, b, c, kept, z
from rlsproof.proof import Proof, Term, claim
from rlsproof.proof.instances import Instance
from rlsproof.proof.limits import bounded, vanishes
from rlsproof.proof.notation import all_of, eq, eye, forall, function, inverse, matrix, norm2, quad
from rlsproof.proof.notation import trace

B, x, x_next = matrix("B", n, n), matrix("x", n, 1), matrix("x+", n, 1)
entry, output = matrix("x", 1, 1), matrix("z", p, 1)


def weight(phi: Term, inflated: Term) -> Term:
    return inverse(eye(p) + phi @ inflated @ phi.T)


def error_step(instance: Instance) -> None:
    instance[x_next] = instance[inverse(B + C.T @ C) @ B @ x]


@claim(
    "sample-drop",
    "What one sample takes from the weighted error",
    given=[B > 0, eq((B + C.T @ C) @ x_next, B @ x)],
    then=eq(quad(x_next, B + C.T @ C), quad(x, B) - quad(C @ x, weight(C, inverse(B)))),
    sample=error_step,
)
def sample_drop(proof: Proof) -> None:
    """Solve for the new error with the matrix inversion lemma."""
    grown, balance = B + C.T @ C, eq((B + C.T @ C) @ x_next, B @ x)
    solved = x - inverse(B) @ C.T @ weight(C, inverse(B)) @ C @ x
    both = proof.have(eq(grown @ solved, grown @ x_next), balance, why="multiply out")
    undone = both.under(function(x, inverse(grown) @ x))
    new = proof.have(eq(x_next, solved), undone, why="B + φᵀφ is definite")
    drop = x.T @ B @ x - (C @ x).T @ weight(C, inverse(B)) @ C @ x
    half = proof.have(eq(x_next.T @ grown @ x_next, x.T @ B @ x_next), balance, why="one factor")
    whole = proof.have(eq(x.T @ B @ x_next, drop), new, why="the other")
    traced = function(entry, trace(entry))
    proof.have(proof.goal, half.under(traced), whole.under(traced), why="as numbers")


def inflated(k: Term) -> Term:
    """The paper's P̄."""
    return inverse(kept(k))


def V(k: Term) -> Term:
    return quad(error(k), S(k))


ESTIMATOR = (*VDF, P_IS_INVERSE, THETA_UPDATE, NO_NOISE, PREDICTED_ERROR)
FORGOTTEN, PREDICTED = quad(error(k), S(k) - kept(k)), quad(z(k), weight(phi(k), inflated(k)))


@claim(
    "vdf-lyapunov",
    "The weighted error never rises under variable-direction forgetting",
    where="Proof of Proposition 9",
    in_words="Let S_k = P_k⁻¹ follow the variable-direction update with 0 < λ ≤ 1 from a positive "
    "definite S_0, let θ_k be updated as in Theorem 1, and let y_k = φ_k θ* without noise. Then "
    "V_k = θ̃_kᵀ S_k θ̃_k never rises. With the predicted error z_k = φ_k θ_k − y_k and P̄_k = "
    "Λ_k⁻¹ P_k Λ_k⁻¹, its fall V_k − V_{k+1} is\n"
    " θ̃_kᵀ (S_k − Λ_k S_k Λ_k) θ̃_k + z_kᵀ (I + φ_k P̄_k φ_kᵀ)⁻¹ z_k,\n"
    "which is at least the second of these terms.",
    assumes=EIGENBASIS,
    given=[*ESTIMATOR, ERROR],
    then=forall(
        k,
        all_of(
            eq(V(k + 1) - V(k), -(FORGOTTEN + PREDICTED)),
            V(k + 1) <= V(k) - PREDICTED,
            V(k + 1) <= V(k),
            eq(inflated(k), inverse(Lam(k)) @ P(k) @ inverse(Lam(k))),
        ),
    ),
    sample=samples.noiseless,
)
def lyapunov(proof: Proof) -> None:
    """Forgetting lowers V = θ̃ᵀSθ̃, because Λ S Λ ≤ S. The sample then lowers it again, by the
    square of the predicted error z in a definite weight."""
    bounds = proof.use(vdf.definite)
    proof.intro()
    proof.have(all_of(S(k + 1) > 0, S(k) > 0, Lam(k) > 0), why="as at every step")
    now, later, update = proof[ERROR](k), proof[ERROR](k + 1), proof[UPDATE](k)
    seen = proof.have(
        eq(z(k), phi(k) @ error(k)), PREDICTED_ERROR, proof[NO_NOISE](k), now, why="no noise"
    )
    moved = proof.have(
        eq(S(k + 1) @ error(k + 1), (S(k + 1) - phi(k).T @ phi(k)) @ error(k)),
        *(proof[fact](k) for fact in (THETA_UPDATE, NO_NOISE)),
        proof[P_IS_INVERSE](k + 1),
        now,
        later,
        why="multiply the update of θ by S",
    )
    grown = kept(k) + phi(k).T @ phi(k)
    proof.have(eq(grown @ error(k + 1), kept(k) @ error(k)), moved, update, why="the update of S")
    drop = proof.use(sample_drop, {B: kept(k), C: phi(k), x: error(k), x_next: error(k + 1)})
    difference = proof.have(
        eq(V(k + 1) - V(k), -(FORGOTTEN + PREDICTED)),
        drop,
        update.under(function(B, quad(error(k + 1), B))),
        seen.under(function(output, quad(output, weight(phi(k), inflated(k))))),
        why="add what forgetting takes",
    )
    forgets = proof.have(FORGOTTEN >= 0, bounds(k)[3], why="Λ S Λ ≤ S")
    proof.have(V(k + 1) <= V(k) - PREDICTED, difference, forgets, why="drop that term")
    predicts = proof.have(PREDICTED >= 0, why="the weight is definite")
    proof.have(V(k + 1) <= V(k), difference, forgets, predicts, why="drop both terms")
    paper = inverse(Lam(k)) @ P(k) @ inverse(Lam(k))
    proof.have(eq(kept(k) @ paper, I), proof[P_IS_INVERSE](k), why="the factors cancel")
    proof.have(
        eq(inflated(k), paper),
        proof.law("one-sided inverse", A=kept(k), B=paper)[0],
        why="so the weight is written with the paper's P̄",
    )


def above_floor(instance: Instance) -> None:
    instance[B] = instance[c * I] + instance.semidefinite(instance[n])
    instance[M] = instance[norm2(C)]


@claim(
    "vdf-weight-floor",
    "Bounds on P and φ keep the weight of the predicted error away from 0",
    given=[c > 0, c * I <= B, norm2(C) <= M],
    then=weight(C, inverse(B)) >= eye(p) / (1 + M / c),
    sample=above_floor,
)
def weight_floor(proof: Proof) -> None:
    """Inversion reverses the order, twice."""
    flipped = proof.use(order.inverse_of_lower_bound, {order.A: B})[1]
    gram = proof.use(order.norm_bounds_gram, {order.X: C, c: M})[1]
    spread = eye(p) + C @ inverse(B) @ C.T
    proof.have(
        spread <= (1 + M / c) * eye(p), flipped.between(C), gram.times(1 / c), why="both bounds"
    )
    proof.use(order.inverse_of_upper_bound, {order.A: spread, c: 1 + M / c})


@claim(
    "vdf-predicted-error",
    "The predicted error tends to 0 under variable-direction forgetting",
    where="Proposition 9",
    labels=["prop:z_converges_VDF", "eq:z_lim_VDF"],
    in_words="Let S_k = P_k⁻¹ follow the variable-direction update with 0 < λ ≤ 1 from a positive "
    "definite S_0, with a threshold ε > 0. Let θ_k be updated as in Theorem 1, and let y_k = φ_k "
    "θ* without noise. If the regressor is bounded, then the predicted error z_k = φ_k θ_k − y_k "
    "tends to 0, with or without persistent excitation.",
    assumes=EIGENBASIS,
    given=[*ESTIMATOR, eps > 0, bounded(phi)],
    then=vanishes(z),
    sample=samples.noiseless,
)
def proposition_9(proof: Proof) -> None:
    """V falls at each step by at least the weighted square of z, and cannot fall below 0. P and φ
    are bounded, with or without persistent excitation, so the weight does not fade."""
    wrong = function(k, theta(k) - truth)
    bounds, falls = proof.use(vdf.definite), proof.use(lyapunov, {error: wrong})
    floor = proof.obtain(proof.use(covariance_bounded)[0], b)[1]
    size = proof.obtain(bounded(phi), M)[1]
    rate, energy = 1 / (1 + M / (lam * b)), function(k, quad(wrong(k), S(k)))
    with proof.show(
        forall(k, energy(k + 1) <= energy(k) - rate * norm2(z(k))), why="each step pays for z"
    ):
        proof.have(kept(k) >= lam * b * I, bounds(k)[2], floor(k).times(lam), why="Λ S Λ ≥ λ S")
        proof.have(norm2(phi(k)) <= M, size(k), why="φ is bounded")
        least = proof.use(weight_floor, {B: kept(k), C: phi(k), c: lam * b})
        paid = proof.have(rate * norm2(z(k)) <= PREDICTED, least, why="apply it to z")
        proof.have(proof.goal, falls(k)[1], paid, why="V falls by at least that")
    proof.use(sequences.descent, {sequences.a: energy, sequences.X: z, c: rate})
