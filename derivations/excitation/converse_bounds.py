"""With forgetting, bounds on P from both sides imply persistent excitation."""

from rlsproof.derivations.excitation.covariance_bounds import information_gains, window_remains
from rlsproof.derivations.excitation.samples import high, low, within_bounds
from rlsproof.derivations.foundations.sequences import power_at_most_one
from rlsproof.derivations.foundations.setting import COVARIANCE, S_UPDATE, I, N, S, exciting, j, k
from rlsproof.derivations.foundations.setting import l, lam, n, phi
from rlsproof.derivations.foundations.windows import F
from rlsproof.proof import Proof, Term, claim
from rlsproof.proof.notation import all_of, forall
from rlsproof.proof.textbook import analysis

ABOVE, BELOW = forall(k, S(k) >= low * I), forall(k, S(k) <= high * I)


def least(length: Term) -> Term:
    return (1 + (1 - lam) * length) * low - lam * high


def most(length: Term) -> Term:
    return (1 - lam ** (length + 1)) / lam**length / (1 - lam) * high


AT_LEAST = forall([l, j], F(j, j + l) >= least(l) * I)
AT_MOST = forall([l, j], F(j, j + l) <= most(l) * I)


@claim(
    "proposition-5",
    "With forgetting, a P that is bounded from both sides shows persistent excitation",
    where="Proposition 5",
    labels=["prop:Pkinv_boundsconv", "eq:Pkinv_bounds_converse"],
    in_words="Let P_k follow the RLS update with 0 < λ < 1 from a positive definite P_0. If a I ≤ "
    "P_k⁻¹ ≤ b I for all k, with a > 0, then the regressor is persistently exciting. Indeed the "
    "information F = Σ_{i=j..j+l} φ_iᵀ φ_i in any window obeys\n"
    " F ≥ ((1 + (1 − λ) l) a − λ b) I,\n"
    " F ≤ ((1 − λ^{l+1}) b / (λ^l (1 − λ))) I.",
    given=[*COVARIANCE, lam < 1, low > 0, ABOVE, BELOW],
    then=all_of(AT_LEAST, AT_MOST, exciting(phi)),
    sample=within_bounds,
)
def proposition_5(proof: Proof) -> None:
    """Each step forgets at least (1 − λ) a I, and only the samples can make up for that. No window
    can bring much more than b I, because most of it is still there at the window's end. Both
    bounds hold for every length l, and the lower one is positive once l is large."""
    proof.use(information_gains)
    above, below, update = proof[ABOVE], proof[BELOW], proof[S_UPDATE]
    replaced = S(j + l + 1) - lam * S(j) + (1 - lam) * l * low * I
    with proof.induction(forall([l, j], F(j, j + l) >= replaced), update) as shorter:
        proof.intro()
        forgotten = above(j + l + 1).times(1 - lam)
        proof.have(
            proof.goal,
            shorter.assumed[0](j),
            update(j + l + 1),
            forgotten,
            why="the next sample makes up for one more step",
        )
    with proof.show(AT_LEAST, why="the lower bound") as at_least:
        ends = above(j + l + 1), below(j).times(lam)
        proof.have(proof.goal, shorter(l, j), *ends, why="bound S at both ends")

    positive = proof.have(high * n > 0, below(0), S(0) > 0, why="take traces")
    proof.have(high > 0, positive, why="divide by n")
    remains, small = proof.use(window_remains), proof.use(power_at_most_one)
    with proof.show(forall(l, most(l) >= high / lam**l), why="the paper's constant") as generous:
        proof.have(
            proof.goal, small(l)[1].times(high / lam**l / (1 - lam)), why="λˡ⁺¹ is at most λ"
        )
    with proof.show(AT_MOST, why="the upper bound") as at_most:
        kept = proof.have(
            lam**l * F(j, j + l) <= high * I, remains(l, j), below(j + l + 1), why="what remains"
        )
        proof.have(proof.goal, kept.times(1 / lam**l), generous(l), why="divide by λˡ")

    needed = high / low / (1 - lam)
    long = proof.obtain(proof.use(analysis.archimedes, {analysis.c: needed}), N)[1]
    proof.have(least(N + 1) > 0, long.times((1 - lam) * low), why="the window is long enough")
    proof.have(high / lam ** (N + 1) > 0, why="both factors are positive")
    proof.have(most(N + 1) > 0, generous(N + 1), why="it is larger still")
    with proof.show(exciting(phi), at_least(N + 1), at_most(N + 1), why="with these two bounds"):
        proof.choose(N + 1, least(N + 1), most(N + 1))
