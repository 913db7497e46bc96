"""A ridge: forgetting pulls the information towards ρ I, and not towards zero."""

from rlsproof import formulas
from rlsproof.derivations.foundations.order import A, between_multiples, c, inverse_of_lower_bound
from rlsproof.derivations.foundations.setting import FORGETTING, I, S, k, lam, n, phi
from rlsproof.proof import Proof, claim
from rlsproof.proof.instances import Instance
from rlsproof.proof.notation import all_of, eq, exists, forall, inverse, reals

rho, low, high = reals("rho a b")
S_UPDATE = forall(k, eq(S(k + 1), formulas.ridge_information_update(S(k), phi(k), lam, rho)))
FLOOR = forall(k, S(k) >= lam**k * S(0) + (1 - lam**k) * rho * I)
BOUNDS = forall(k, all_of(c * I <= S(k), inverse(S(k)) <= I / c))


@claim(
    "ridge-floor",
    "With a ridge, S stays above a floor that moves from its first value to ρ I",
    in_words="Let λ > 0, and let the information follow the update with the ridge ρ,\n"
    " S_{k+1} = λ S_k + (1 − λ) ρ I + φ_kᵀ φ_k.\n"
    "Then whatever the regressors are,\n"
    " S_k ≥ λ^k S_0 + (1 − λ^k) ρ I.",
    given=[lam > 0, S_UPDATE],
    then=FLOOR,
)
def ridge_floor(proof: Proof) -> None:
    """The floor is what S would be without data, and each sample adds a square."""
    with proof.induction(FLOOR) as above:
        hints = above.assumed[0].times(lam), proof[S_UPDATE](k)
        proof.have(proof.goal, *hints, why="multiply by λ, and add the ridge and a square")


def near_the_bound(instance: Instance) -> None:
    """Free draws seldom have both ρ and the first S above c."""
    instance[lam] = instance.random.choice(("1/4", "1/2", "3/4"))
    instance[c] = instance.random.choice(("1/2", "1", "2"))
    instance[rho] = instance[c] * instance.random.choice((1, 2))
    instance[A] = instance.definite(instance[n])
    instance.follow(eq(S(0), c * A))


@claim(
    "ridge-bound",
    "A ridge bounds P without excitation",
    in_words="Let 0 < λ ≤ 1, and let the information follow the update with the ridge ρ,\n"
    " S_{k+1} = λ S_k + (1 − λ) ρ I + φ_kᵀ φ_k.\n"
    "Take any c > 0 that exceeds neither ρ nor the least eigenvalue of S_0. Then whatever the "
    "regressors are, at every step\n"
    " S_k ≥ c I,\n"
    "and so the covariance P_k = S_k⁻¹ is at most I / c.",
    given=[*FORGETTING, c > 0, c <= rho, c * I <= S(0), S_UPDATE],
    then=BOUNDS,
    sample=near_the_bound,
)
def ridge_bound(proof: Proof) -> None:
    """Forgetting takes a weighted mean of S and ρ I, which are both at least c I."""
    with proof.induction(forall(k, c * I <= S(k))) as above:
        hints = above.assumed[0].times(lam), proof[c <= rho].times(1 - lam), proof[S_UPDATE](k)
        proof.have(proof.goal, *hints, why="a weighted mean, plus a square")
    with proof.show(forall(k, all_of(S(k) > 0, inverse(S(k)) <= I / c)), why="invert") as inverted:
        proof.use(inverse_of_lower_bound, {A: S(k)})
    proof.have(BOUNDS, above, inverted, why="both bounds")


@claim(
    "ridge-bounded",
    "Every positive ridge gives such a bound, from every definite start",
    given=[*FORGETTING, rho > 0, S(0) > 0, S_UPDATE],
    then=exists(c, c > 0, BOUNDS),
)
def ridge_bounded(proof: Proof) -> None:
    """The first S is at least some a I with a > 0. Take the smaller of a and ρ."""
    with proof.induction(forall(k, S(k) > 0)):
        following = formulas.ridge_information_update(S(k), phi(k), lam, rho)
        definite = proof.have(following > 0, why="a definite term, the ridge and a square")
        proof.have(proof.goal, definite, S_UPDATE, why="that is the next S")
    _, _, below, _ = proof.obtain(proof.use(between_multiples, {A: S(0)}), low, high)
    with proof.case(low <= rho):
        proof.use(ridge_bound, {c: low})
        proof.choose(low)
    with proof.case(low > rho):
        proof.have(rho * I <= S(0), below, why="ρ is the smaller")
        proof.use(ridge_bound, {c: rho})
        proof.choose(rho)
