"""What P does in the long run, with and without persistent excitation."""

from rlsproof.derivations.excitation.converse_bounds import proposition_5
from rlsproof.derivations.excitation.covariance_bounds import a, information_ceiling
from rlsproof.derivations.excitation.covariance_bounds import information_gains, uniform_floor
from rlsproof.derivations.excitation.no_forgetting import ALL_DIRECTIONS, K1, NO_FORGETTING, K, M, c
from rlsproof.derivations.excitation.no_forgetting import covariance_vanishes, information_fills
from rlsproof.derivations.excitation.no_forgetting import lemma_1
from rlsproof.derivations.excitation.samples import any_forgetting, either_way, forgetful, high, low
from rlsproof.derivations.excitation.samples import with_or_without
from rlsproof.derivations.foundations import matrix_size, order
from rlsproof.derivations.foundations.setting import COVARIANCE, S_IS_INVERSE, I, N, P, S, beta, eps
from rlsproof.derivations.foundations.setting import exciting, j, k, lam, n, phi
from rlsproof.derivations.foundations.windows import F
from rlsproof.proof import Proof, Term, claim
from rlsproof.proof.limits import bounded, diverges, vanishes
from rlsproof.proof.notation import all_of, definition, eq, exists, eye, forall, function, iff
from rlsproof.proof.notation import implies, no, norm2, size, trace


@definition("σ_min(#0) → 0 as @0 → ∞", r"\lim_{@0 \to \infty} \sigma_{\min}(#0) = 0")
def collapses(A: Term) -> Term:
    """Some singular value of a sequence of semidefinite matrices tends to 0."""
    identity = eye(size(A(0))[0])
    return forall(eps, eps > 0, exists(K, forall(k, k >= K, no(A(k) >= eps * identity))))


SOME_DIRECTION = diverges(function(k, trace(F(0, k))))
BELOW_START = forall(k, P(k) <= P(0))


@claim(
    "positive-above",
    "Some positive number is above any given one",
    then=exists(c, c > 0, c >= a),
)
def positive_above(proof: Proof) -> None:
    """Take the number itself, or 1."""
    with proof.case(a > 0):
        proof.choose(a)
    with proof.case(a <= 0):
        proof.choose(1)


@claim(
    "covariance-below-start",
    "Without forgetting, P never exceeds its first value",
    where="After Example 5",
    in_words="Let P_k follow the RLS update with λ = 1 from a positive definite P_0. Then P_k ≤ "
    "P_0 for every k, whatever the regressor.",
    given=NO_FORGETTING,
    then=BELOW_START,
)
def covariance_below_start(proof: Proof) -> None:
    """The information never falls below the prior, and inversion reverses the order."""
    proof.use(information_gains)
    summed, named = proof.use(lemma_1), proof[S_IS_INVERSE]
    proof.intro()
    proof.have(S(k) >= S(0), summed(k), why="samples only add information")
    flipped = proof.use(order.inverse_reverses_order, {order.A: S(k), order.B: S(0)})[1]
    proof.have(proof.goal, flipped, named(k), named(0), why="P is the inverse of S")


@claim(
    "vanishing-covariance",
    "Without forgetting, P tends to 0 exactly when the information grows in every direction",
    given=NO_FORGETTING,
    then=iff(vanishes(P), ALL_DIRECTIONS),
    sample=with_or_without,
)
def vanishing_covariance(proof: Proof) -> None:
    """A small P means a large S, and S differs from the samples' information only by the prior."""
    forward, backward = proof.goal.args
    proof.use(information_gains)
    with proof.show(backward, why="from the information to P"):
        proof.use(information_fills)
    with proof.show(forward, why="from P to the information"):
        prior = proof.use(order.below_trace, {order.A: S(0)})
        margin = proof.obtain(proof.use(positive_above, {a: M + trace(S(0))}), c)[1]
        proof.have(1 / c * (1 / c) > 0, why="c is positive")
        tail = proof.obtain(proof[vanishes(P)](1 / c * (1 / c)), K1)[1]
        proof.choose(K1)
        proof.intro()
        proof.have(norm2(P(k + 1)) <= 1 / c * (1 / c), tail(k + 1), why="P is small by now")
        proof.use(matrix_size.order_from_norm, {order.A: P(k + 1), c: 1 / c})
        flipped = proof.use(order.inverse_of_upper_bound, {order.A: P(k + 1), c: 1 / c})[1]
        named = proof[S_IS_INVERSE](k + 1)
        large = proof.have(S(k + 1) >= c * I, flipped, named, why="S is the inverse of P")
        summed = proof.use(lemma_1)(k + 1)
        proof.have(proof.goal, large, summed, prior, margin, why="take away the prior")


@claim(
    "collapsing-covariance",
    "Without forgetting, a singular value of P tends to 0 exactly when Σ ‖φ‖² diverges",
    given=NO_FORGETTING,
    then=iff(collapses(P), SOME_DIRECTION),
    sample=with_or_without,
)
def collapsing_covariance(proof: Proof) -> None:
    """The largest eigenvalue of S lies between its trace and 1/n of its trace, and that trace is
    the prior's plus the sum of the ‖φ‖²."""
    forward, backward = proof.goal.args
    proof.use(information_gains)
    summed, named = proof.use(lemma_1), proof[S_IS_INVERSE]
    with proof.show(forward, why="from P to the sum"):
        margin = proof.obtain(proof.use(positive_above, {a: M + trace(S(0))}), c)[1]
        tail = proof.obtain(proof[collapses(P)](1 / c), K1)[1]
        proof.choose(K1)
        proof.intro()
        denied = tail(k + 1)
        small = proof.suppose_not()
        traced = proof.have(trace(S(k + 1)) <= c, summed(k + 1), small, margin, why="add the prior")
        below = proof.use(order.below_trace, {order.A: S(k + 1)})
        proof.have(S(k + 1) <= c * I, below, traced, why="S is at most its trace")
        flipped = proof.use(order.inverse_of_upper_bound, {order.A: S(k + 1)})[1]
        proof.have(P(k + 1) >= I / c, flipped, named(k + 1), why="P is the inverse of S")
        proof.have(proof.goal, denied, why="but P has a smaller singular value by now")
    with proof.show(backward, why="from the sum to P"):
        tail = proof.obtain(proof[SOME_DIRECTION](n / eps), K1)[1]
        proof.choose(K1 + 1)
        proof.intro()
        flipped = proof.use(order.inverse_of_lower_bound, {order.A: P(k), c: eps})[1]
        below = proof.have(S(k) <= I / eps, flipped, named(k), why="S is the inverse of P")
        proof.have(trace(S(0)) <= 0, below, summed(k), tail(k - 1), why="take traces")
        proof.have(trace(S(0)) > 0, why="but the prior is definite")


@claim(
    "bounded-covariance",
    "Persistent excitation keeps P bounded",
    given=[*COVARIANCE, lam <= 1, exciting(phi)],
    then=bounded(P),
    sample=any_forgetting,
)
def bounded_covariance(proof: Proof) -> None:
    """A lower bound on the information is an upper bound on P."""
    proof.use(information_gains)
    floor = proof.obtain(proof.use(uniform_floor), a)[1]
    proof.have(n * (1 / a) * (1 / a) > 0, why="every factor is positive")
    proof.choose(n * (1 / a) * (1 / a))
    proof.intro()
    proof.have(S(k) >= a * I, floor(k), why="the bound at step k")
    flipped = proof.use(order.inverse_of_lower_bound, {order.A: S(k), c: a})[1]
    proof.have(P(k) <= I / a, flipped, proof[S_IS_INVERSE](k), why="P is the inverse of S")
    proof.use(matrix_size.norm_from_order, {order.A: P(k), c: 1 / a})


@claim(
    "bounded-covariance-excites",
    "With forgetting and a bounded regressor, only persistent excitation keeps P bounded",
    in_words="Let P_k follow the RLS update with 0 < λ < 1 from a positive definite P_0. If both "
    "φ_k and P_k are bounded, then the regressor is persistently exciting.",
    given=[*COVARIANCE, lam < 1, bounded(phi), bounded(P)],
    then=exciting(phi),
    sample=forgetful,
)
def bounded_covariance_excites(proof: Proof) -> None:
    """A bounded regressor bounds the information from above, and a bounded P bounds it from
    below. That is what Proposition 5 asks for."""
    proof.use(information_gains)
    samples = proof.obtain(bounded(phi), beta)[1]
    with proof.show(forall(j, beta * I >= F(j, j)), why="a window of one sample"):
        proof.have(norm2(phi(j)) <= beta, samples(j), why="the bound on the regressor")
        gram = proof.use(order.norm_bounds_gram, {order.X: phi(j), c: beta})
        proof.have(proof.goal, gram[0], why="it is that sample's information")
    ceiling = proof.use(information_ceiling, {N: 0})
    top = beta / (1 - lam) + trace(S(0))
    prior = proof.use(order.below_trace, {order.A: S(0)})
    with proof.show(forall(k, S(k) <= top * I), why="the upper bound"):
        proof.have(proof.goal, ceiling(0, k), prior, why="the prior and a geometric series")
    covariances = proof.obtain(bounded(P), M)[1]
    with proof.show(forall(k, S(k) >= I / (M + 1)), why="the lower bound"):
        proof.have(norm2(P(k)) <= (M + 1) * (M + 1), covariances(k), why="M is below (M + 1)²")
        proof.use(matrix_size.order_from_norm, {order.A: P(k), c: M + 1})
        flipped = proof.use(order.inverse_of_upper_bound, {order.A: P(k), c: M + 1})[1]
        proof.have(proof.goal, flipped, proof[S_IS_INVERSE](k), why="S is the inverse of P")
    proof.use(proposition_5, {low: 1 / (M + 1), high: top})


@claim(
    "covariance-behaviour",
    "How P behaves with and without persistent excitation",
    where="Table 4",
    labels=["tab:P_k_behavior"],
    in_words="Let P_k follow the RLS update with λ > 0 from a positive definite P_0, and let F_k "
    "= Σ_{i=0..k} φ_iᵀ φ_i.\n"
    "If λ = 1, then P_k ≤ P_0. It tends to 0 exactly when the smallest eigenvalue of F_k tends to "
    "∞, which persistent excitation ensures. Its smallest eigenvalue tends to 0 exactly when the "
    "trace of F_k tends to ∞.\n"
    "If λ < 1, then persistent excitation keeps P_k bounded. For a bounded regressor the converse "
    "holds too.",
    given=COVARIANCE,
    then=all_of(
        implies(
            eq(lam, 1),
            all_of(
                implies(exciting(phi), vanishes(P)),
                BELOW_START,
                iff(vanishes(P), ALL_DIRECTIONS),
                iff(collapses(P), SOME_DIRECTION),
            ),
        ),
        implies(
            lam < 1,
            all_of(
                implies(exciting(phi), bounded(P)),
                implies(bounded(phi), iff(no(exciting(phi)), no(bounded(P)))),
            ),
        ),
    ),
    sample=either_way,
)
def covariance_behaviour(proof: Proof) -> None:
    """Without forgetting P is always bounded, and the total information decides which of its
    singular values tend to 0. With forgetting and a bounded regressor, P is unbounded exactly
    when excitation is not persistent. Unbounded is all that can be said: P need not tend to ∞."""
    without, forgetting = proof.goal.args
    with proof.show(without, why="without forgetting"):
        with proof.show(proof.goal.args[0], why="with persistent excitation"):
            proof.use(covariance_vanishes)
        for part in (covariance_below_start, vanishing_covariance, collapsing_covariance):
            proof.use(part)
    with proof.show(forgetting, why="with forgetting"):
        excited, unexcited = proof.goal.args
        with proof.show(excited, why="with persistent excitation"):
            proof.use(bounded_covariance)
        with proof.show(unexcited, why="without it"):
            forward, backward = proof.goal.args
            with proof.show(forward, why="P cannot be bounded"):
                proof.use(bounded_covariance_excites)
            with proof.show(backward, why="and conversely"):
                proof.use(bounded_covariance)
