"""With forgetting, persistent excitation keeps the information matrix between two bounds."""

from rlsproof import formulas
from rlsproof.derivations.excitation.persistence import EXCITING, LOWER, UPPER
from rlsproof.derivations.excitation.samples import any_forgetting, forgetful, gaining
from rlsproof.derivations.excitation.samples import gaining_and_forgetful
from rlsproof.derivations.foundations import order
from rlsproof.derivations.foundations.sequences import power_at_most_one, power_of_sum
from rlsproof.derivations.foundations.setting import COVARIANCE, FORGETTING, S_UPDATE, I, N, P, S
from rlsproof.derivations.foundations.setting import alpha, beta, exciting, j, k, l, lam, phi
from rlsproof.derivations.foundations.windows import F, window_grows
from rlsproof.derivations.least_squares.inversion import covariance_definite
from rlsproof.proof import Proof, claim
from rlsproof.proof.notation import all_of, exists, forall, integers, reals

(m,) = integers("m")
a, b, a0, b0 = reals("a b a_0 b_0")

# An inequality, so that the lower bounds also serve schemes that forget less than RLS does.
GAINS = forall(k, S(k + 1) >= formulas.information_update(S(k), phi(k), lam))
FLOOR = lam**N * (1 - lam) * alpha / (1 - lam ** (N + 1))
CEILING = beta / (1 - lam ** (N + 1))


@claim(
    "information-gains",
    "The information of RLS is definite, and gains each sample",
    given=COVARIANCE,
    then=all_of(forall(k, P(k) > 0), forall(k, S(k) > 0), S_UPDATE, GAINS),
)
def information_gains(proof: Proof) -> None:
    """This is the information form, as the lemmas on bounds ask for it."""
    proof.have(proof.goal, proof.use(covariance_definite), why="the update holds with equality")


@claim(
    "prior-remains",
    "After k steps at least λᵏ of the prior information remains",
    given=[lam > 0, GAINS],
    then=forall(k, S(k) >= lam**k * S(0)),
    sample=gaining,
)
def prior_remains(proof: Proof) -> None:
    """A step keeps the fraction λ of what there was, and adds a square."""
    with proof.induction(proof.goal) as before:
        proof.have(proof.goal, before.assumed[0].times(lam), proof[GAINS](k), why="one more step")


@claim(
    "window-remains",
    "Information from the last l + 1 samples has lost at most a factor λˡ",
    given=[*FORGETTING, S(0) >= 0, GAINS],
    then=forall([l, j], S(j + l + 1) >= lam**l * F(j, j + l)),
    sample=gaining,
)
def window_remains(proof: Proof) -> None:
    """The oldest of them has been discounted l times, and the others less often."""
    small, prior = proof.use(power_at_most_one), proof.use(prior_remains)
    proof.have(forall(k, S(k) >= 0), prior, S(0) >= 0, why="some of the prior remains")
    with proof.induction(proof.goal, GAINS) as shorter:
        proof.intro()
        newest = phi(j + l + 1)
        proof.have(lam ** (l + 1) <= 1, small(l + 1), why="λ is at most 1")
        proof.have(
            proof.goal,
            shorter.assumed[0](j).times(lam),
            proof[GAINS](j + l + 1),
            proof.square(newest.T).times(1 - lam ** (l + 1)),
            why="the newest sample is not discounted at all",
        )


@claim(
    "information-floor",
    "Excitation keeps the information above λᴺ α",
    given=[*FORGETTING, S(0) >= 0, GAINS, N >= 0, LOWER],
    then=forall(k, k >= N + 1, S(k) >= lam**N * alpha * I),
    sample=gaining,
)
def information_floor(proof: Proof) -> None:
    """The last N + 1 samples brought at least α I, and at most a factor λᴺ of it is forgotten.
    This is sharper than the lower bound of Proposition 4, by a factor of up to N + 1."""
    remains = proof.use(window_remains)
    proof.intro()
    first = k - N - 1
    proof.have(
        proof.goal, remains(N, first), proof[LOWER](first).times(lam**N), why="the last window"
    )


@claim(
    "paper-floor",
    "The lower bound of Proposition 4 holds for any scheme that forgets no more than RLS",
    given=[lam > 0, lam < 1, S(0) >= 0, GAINS, EXCITING],
    then=forall(k, k >= N + 1, S(k) >= FLOOR * I),
    sample=gaining_and_forgetful,
)
def paper_floor(proof: Proof) -> None:
    """The paper's constant is λᴺ α times (1 − λ) / (1 − λᴺ⁺¹), which is at most 1."""
    floor = proof.use(information_floor)
    small = proof.use(power_at_most_one)(N)[1]
    proof.have(1 - lam ** (N + 1) > 0, small, why="λ is below 1")
    weaker = proof.have(
        lam**N * alpha >= FLOOR,
        small.times(lam**N * alpha / (1 - lam ** (N + 1))),
        why="1 − λ is at most 1 − λᴺ⁺¹",
    )
    proof.intro()
    proof.have(proof.goal, floor(k), weaker, why="the sharper bound implies it")


@claim(
    "uniform-floor",
    "Under persistent excitation the information has a positive lower bound from the start",
    given=[*FORGETTING, S(0) > 0, GAINS, exciting(phi)],
    then=exists(a, a > 0, forall(k, S(k) >= a * I)),
    sample=gaining,
)
def uniform_floor(proof: Proof) -> None:
    """The prior covers the first N steps, and the last window covers each later one."""
    proof.obtain(exciting(phi), N, alpha, beta)
    start = proof.obtain(proof.use(order.between_multiples, {order.A: S(0)}), a0, b0)[2]
    late, early = proof.use(information_floor), proof.use(prior_remains)
    with proof.show(exists(b, b > 0, b <= alpha, b <= a0), why="the smaller of the two") as smaller:
        with proof.case(alpha <= a0):
            proof.choose(alpha)
        with proof.case(alpha > a0):
            proof.choose(a0)
    proof.obtain(smaller, b)
    proof.have(lam**N * b > 0, why="both factors are positive")
    proof.choose(lam**N * b)
    proof.intro()
    with proof.case(k >= N + 1):
        proof.have(proof.goal, late(k), proof[b <= alpha].times(lam**N), why="the last window")
    with proof.case(k <= N):
        older = proof.have(
            lam**k >= lam**N,
            proof.use(power_of_sum)(k, N - k),
            proof.use(power_at_most_one)(N - k)[0].times(lam**k),
            why="powers of λ fall",
        )
        prior = proof.have(S(0) >= b * I, start, b <= a0, why="b is at most a₀")
        proof.have(proof.goal, early(k), prior.times(lam**k), older.times(b), why="the prior")


@claim(
    "window-adds-at-most",
    "A window adds at most its own information",
    given=[*FORGETTING, S_UPDATE],
    then=forall([l, j], S(j + l) <= lam**l * S(j) + F(j, j + l - 1)),
    sample=any_forgetting,
)
def window_adds_at_most(proof: Proof) -> None:
    """Leave out the discount on the window's samples."""
    with proof.induction(proof.goal) as shorter:
        proof.intro()
        proof.have(
            proof.goal,
            shorter.assumed[0](j).times(lam),
            proof[S_UPDATE](j + l),
            proof[lam <= 1],
            why="one more step",
        )


@claim(
    "information-ceiling",
    "With forgetting, the information never rises by more than β / (1 − λᴺ⁺¹)",
    given=[lam > 0, lam < 1, forall(k, S(k) >= 0), S_UPDATE, N >= 0, beta > 0, UPPER],
    then=forall([j, l], S(j + l) <= CEILING * I + S(j)),
    sample=forgetful,
)
def information_ceiling(proof: Proof) -> None:
    """A window multiplies the information by λᴺ⁺¹ and adds at most β I, so the gains form a
    geometric series. The induction steps back a whole window at a time."""
    small, adds = proof.use(power_at_most_one), proof.use(window_adds_at_most)
    grows = proof.use(window_grows)
    proof.have(1 - lam ** (N + 1) > 0, small(N)[1], why="λ is below 1")
    proof.intro(j, k)
    bound = CEILING * I + S(j)
    with proof.induction(forall([m, l], l < m, S(j + l) <= bound)) as earlier:
        proof.intro()
        with proof.case(l <= N):
            proof.have(lam**l <= 1, small(l)[0], why="λ is below 1")
            short = proof.have(
                S(j + l) <= beta * I + S(j),
                adds(l, j),
                grows(j, j + l, j + N + 1),
                proof[UPPER](j),
                proof[S(j) >= 0].times(1 - lam**l),
                why="less than one window",
            )
            room = proof.have(
                beta <= CEILING,
                proof.have(lam ** (N + 1) * CEILING >= 0, why="no factor is negative"),
                why="β is the first term of the series",
            )
            proof.have(proof.goal, short, room, why="the series is larger")
        with proof.case(l > N):
            back = l - N - 1
            proof.have(
                proof.goal,
                adds(N + 1, j + back),
                proof[UPPER](j + back),
                earlier.assumed[0](back).times(lam ** (N + 1)),
                proof[S(j) >= 0].times(1 - lam ** (N + 1)),
                why="one window after a step at which the bound holds",
            )
    proof.have(proof.goal, earlier(k + 1, k), why="every step is reached")


@claim(
    "proposition-4",
    "With forgetting, persistent excitation bounds P from both sides",
    where="Proposition 4",
    labels=["prop:Pkinv_bounds", "eq:Pkinv_bounds"],
    in_words="Let P_k follow the RLS update with 0 < λ < 1 from a positive definite P_0, and let "
    "the regressor be persistently exciting with constants N, α and β. Then for every k ≥ N + 1,\n"
    " P_k⁻¹ ≥ (λ^N (1 − λ) α / (1 − λ^{N+1})) I,\n"
    " P_k⁻¹ ≤ (β / (1 − λ^{N+1})) I + P_N⁻¹.",
    given=[*COVARIANCE, lam < 1, EXCITING],
    then=forall(k, k >= N + 1, all_of(S(k) >= FLOOR * I, S(k) <= CEILING * I + S(N))),
    sample=forgetful,
)
def proposition_4(proof: Proof) -> None:
    """The last window alone gives the lower bound. For the upper bound, what the windows since
    step N have added is a geometric series with ratio λᴺ⁺¹."""
    proof.use(information_gains)
    floor, ceiling = proof.use(paper_floor), proof.use(information_ceiling)
    proof.have(1 - lam ** (N + 1) > 0, proof.use(power_at_most_one)(N)[1], why="λ is below 1")
    proof.intro()
    proof.have(proof.goal, floor(k), ceiling(N, k - N), why="start the series at step N")


BOUNDED_INFORMATION = exists(
    [a, b], a > 0, b > 0, forall(k, S(k) >= a * I), forall(k, S(k) <= b * I)
)


@claim(
    "uniform-bounds",
    "With forgetting and persistent excitation, two constants bound P at every step",
    given=[*COVARIANCE, lam < 1, exciting(phi)],
    then=BOUNDED_INFORMATION,
    sample=forgetful,
)
def uniform_bounds(proof: Proof) -> None:
    """These are the bounds of Proposition 4, widened to cover the first N steps."""
    proof.use(information_gains)
    proof.obtain(proof.use(uniform_floor), a)
    proof.obtain(exciting(phi), N, alpha, beta)
    start = proof.obtain(proof.use(order.between_multiples, {order.A: S(0)}), a0, b0)[3]
    ceiling = proof.use(information_ceiling)
    proof.have(1 - lam ** (N + 1) > 0, proof.use(power_at_most_one)(N)[1], why="λ is below 1")
    proof.have(CEILING + b0 > 0, why="both terms are positive")
    with proof.show(forall(k, S(k) <= (CEILING + b0) * I), why="the upper bound"):
        proof.have(proof.goal, ceiling(0, k), start, why="start the series at step 0")
    proof.choose(a, CEILING + b0)
