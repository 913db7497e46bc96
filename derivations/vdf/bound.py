"""Lower bounds on S, and so upper bounds on P, under variable-direction forgetting."""

from rlsproof.derivations.excitation import covariance_bounds
from rlsproof.derivations.excitation.persistence import EXCITING
from rlsproof.derivations.foundations import eigenbasis, order, sequences
from rlsproof.derivations.foundations.courant_fischer import ascending, at_least, courant_fischer
from rlsproof.derivations.foundations.eigenbasis import diagonalised
from rlsproof.derivations.foundations.matrix_size import norm_from_order
from rlsproof.derivations.foundations.samples import Pi
from rlsproof.derivations.foundations.sequences import power_at_most_one
from rlsproof.derivations.foundations.setting import I, N, P, S, eps, j, k, l, lam, n, phi
from rlsproof.derivations.vdf import samples, update
from rlsproof.derivations.vdf import bound_step as one
from rlsproof.derivations.vdf.setting import EIGENBASIS, P_IS_INVERSE, RULE, UPDATE, VDF, M
from rlsproof.derivations.vdf.setting import at_step, b, c, floors, sorted_bases, sorted_values
from rlsproof.proof import Fact, Proof, Term, claim
from rlsproof.proof.kernel.terms import substitute
from rlsproof.proof.limits import bounded
from rlsproof.proof.notation import all_of, eq, exists, forall, function, integers, norm2, reals
from rlsproof.proof.notation import trace


@claim(
    "vdf-persistent-bound",
    "Under persistent excitation, variable-direction forgetting keeps S above a floor",
    where="Proposition 10",
    labels=["prop:Pkinv_bounds_VDF", "eq:Pkinv_bounds_VDF"],
    in_words="Let S_k = P_k⁻¹ follow the variable-direction update with 0 < λ < 1 from a positive "
    "definite S_0, and let the regressor be persistently exciting with constants N, α and β. Then "
    "for every k ≥ N + 1,\n"
    " S_k ≥ (λ^N (1 − λ) α / (1 − λ^{N+1})) I.",
    assumes=EIGENBASIS,
    given=[lam > 0, lam < 1, S(0) > 0, RULE, UPDATE, EXCITING],
    then=forall(k, k >= N + 1, S(k) >= covariance_bounds.FLOOR * I),
    sample=samples.persistent,
)
def proposition_10(proof: Proof) -> None:
    """The bound for uniform forgetting needs only that each step keeps at least λ S."""
    bounds = proof.use(update.definite)
    with proof.show(covariance_bounds.GAINS, why="each step gains what uniform forgetting gains"):
        proof.have(proof.goal, bounds(k)[2], proof[UPDATE](k), why="Λ S Λ ≥ λ S")
    proof.have(1 - lam ** (N + 1) > 0, proof.use(power_at_most_one)(N)[1], why="λ is below 1")
    proof.use(covariance_bounds.paper_floor)


(some_step,) = integers("t")
BELOW_M = forall(k, phi(k).T @ phi(k) <= M * M * I)
ASCENDING = forall(
    k, all_of(diagonalised(S(k), sorted_bases(k), sorted_values(k)), ascending(n, sorted_values(k)))
)
CONSTANTS = (
    forall(j, j < n, all_of(floors(j) > 0, floors(j) <= sorted_values(0, j))),
    floors(n - 1) <= eps * eps,
    forall(j, j + 1 < n, one.follows(floors(j), floors(j + 1))),
)


def _level(proof: Proof, index: Term, floor: Term, above: Fact, higher: Term) -> Fact:
    """Carry the bound at one index through all steps, given the bound at the next."""
    with proof.induction(forall(k, at_least(S(k), index, floor)), why="step by step") as level:
        proof.have(at_least(S(k), index + 1, higher), above(k), why="the eigenvalue above")
        proof.use(one.step, {**at_step(k), j: index, c: floor, b: higher})
    return level


@claim(
    "vdf-eigenvalue-bounds",
    "Without any excitation, every eigenvalue of S stays above an explicit constant",
    assumes=EIGENBASIS,
    given=[*VDF, M > 0, BELOW_M, ASCENDING, *CONSTANTS],
    then=forall([j, k], j < n, sorted_values(k, j) >= floors(j)),
    sample=samples.with_constants,
)
def eigenvalue_bounds(proof: Proof) -> None:
    """Count the eigenvalues s from the smallest, with index 0. The largest constants allowed are
    min(s(0, n − 1), ε²) at the top and below it min(s(0, j), a ε² / (a + ε² + M²)), where a is λ
    times the constant above. Work down from the top, each bound protecting the next at every step,
    and pass between eigenvalues and subspaces by Courant–Fischer."""
    proof.use(update.definite)
    starts, _, chain = (proof[constant] for constant in CONSTANTS)

    def minimax(step: Term | int, index: Term) -> Fact:
        named = proof[ASCENDING](step)
        proof.have(named.statement, named, why="the eigenvalues in ascending order")
        spectrum = {eigenbasis.U: sorted_bases(step), eigenbasis.a: sorted_values(step)}
        values = {**spectrum, eigenbasis.A: S(step), j: index, c: floors(index)}
        return proof.use(courant_fischer, values)

    def holds(index: Term, step: Term | int = k) -> Term:
        return at_least(S(step), index, floors(index))

    with proof.show(forall(j, j < n, holds(j, 0)), why="at the start") as start:
        proof.have(sorted_values(0, j) >= floors(j), starts(j), why="the choice of the constants")
        proof.have(proof.goal, minimax(0, j)[0](), why="from the eigenvalue to a subspace")
    with proof.induction(forall(k, holds(n - 1)), start(n - 1), why="the largest eigenvalue"):
        proof.use(one.top, {**at_step(k), c: floors(n - 1)})
    with proof.induction(forall(l, l < n, forall(k, holds(n - 1 - l))), why="downwards") as down:
        proof.intro(some_step)
        index = n - 2 - l
        for known in (start(index), chain(index), starts(index)[0], starts(index + 1)[0]):
            proof.have(known.statement, known, why="the choice of the constants")
        level = _level(proof, index, floors(index), down.assumed[0](), floors(index + 1))
        proof.have(proof.goal, level(some_step), why="at this step")
    proof.intro()
    proof.have(holds(j), down(n - 1 - j, k), why="the bound on a subspace")
    proof.have(proof.goal, minimax(k, j)[1](), why="from a subspace to the eigenvalue")


(rho,) = reals("rho")
RATIO = eq(rho, lam * eps * eps / (lam * c + eps * eps + M * M))


@claim(
    "vdf-floor",
    "Without any excitation, S stays above an explicit multiple of the identity",
    assumes=EIGENBASIS,
    given=[*VDF, eps > 0, M > 0, BELOW_M, c > 0, S(0) >= c * I, RATIO],
    then=all_of(rho > 0, forall(k, S(k) >= c * rho**n * I)),
    sample=samples.from_smallest,
)
def floor(proof: Proof) -> None:
    """A bound on the subspace {0} is free. Each further dimension costs a factor ρ, and after n of
    them the subspace is everything. The bound is weak: for small ε it is of the order of ε²ⁿ."""
    proof.use(update.definite)
    scale = lam * c + eps * eps + M * M
    proof.have(rho > 0, RATIO, why="a ratio of positive numbers")
    cleared = proof.have(eq(rho * scale, lam * eps * eps), RATIO, why="clear the fraction")
    with proof.show(rho <= 1, why="the denominator is the larger"):
        proof.have(lam * eps * eps <= scale, proof[lam <= 1].times(eps * eps), why="λ ≤ 1")
        proof.have(rho <= 1, proof[lam * eps * eps <= scale].times(1 / scale), RATIO, why="divide")
    small = proof.use(sequences.power_at_most_one, {lam: rho})
    with proof.show(forall(k, at_least(S(k), n, c)), why="on the subspace {0}"):
        proof.choose(0 * I)
    with proof.induction(forall(l, l <= n, forall(k, at_least(S(k), n - l, c * rho**l)))) as down:
        proof.intro(some_step)
        higher, lower = c * rho**l, c * rho ** (l + 1)
        proof.have(
            one.follows(lower, higher),
            small(l)[0].times(lam * c * lower),
            cleared.under(function(b, higher * b)),
            why="the bound above is at most c",
        )
        with proof.show(at_least(S(0), n - l - 1, lower), why="at the start"):
            weaker = proof.have(c >= lower, small(l + 1)[0].times(c), why="ρ ≤ 1")
            proof.have(S(0) >= lower * I, S(0) >= c * I, weaker, why="a weaker bound")
            proof.choose(I)
        level = _level(proof, n - l - 1, lower, down.assumed[0](), higher)
        proof.have(proof.goal, level(some_step), why="at this step")
    with proof.show(forall(k, S(k) >= c * rho**n * I), why="take all n dimensions"):
        is_projector, large, bound = proof.obtain(down(n, k), Pi)
        rest = I - Pi
        proof.have(rest >= 0, proof.square(rest), is_projector, why="I − Π is a projector")
        proof.have(eq(trace(rest), 0), rest >= 0, large, why="Π has trace n")
        whole = proof.have(eq(Pi, I), proof.law("zero trace", A=rest), why="so I − Π is 0")
        proof.have(proof.goal, bound.rewritten(whole), why="the subspace is everything")


low, high, squares = reals("c_0 c_1 M_1")


@claim(
    "vdf-bounded",
    "Variable-direction forgetting keeps P bounded without persistent excitation",
    in_words="Let S_k = P_k⁻¹ follow the variable-direction update with 0 < λ ≤ 1 from a positive "
    "definite S_0, with a threshold ε > 0. If the regressor is bounded, then S_k ≥ c I for some c "
    "> 0 and all k. So P_k is bounded, with or without persistent excitation.",
    assumes=EIGENBASIS,
    given=[*VDF, eps > 0, bounded(phi), P_IS_INVERSE],
    then=all_of(exists(c, c > 0, forall(k, S(k) >= c * I)), bounded(P)),
    sample=samples.any_run,
)
def covariance_bounded(proof: Proof) -> None:
    """A bounded regressor and a definite start supply the constants of the explicit bound."""
    size = proof.obtain(bounded(phi), squares)[1]
    proof.obtain(proof.use(order.between_multiples, {order.A: S(0)}), low, high)
    with proof.show(
        forall(k, phi(k).T @ phi(k) <= (squares + 1) * (squares + 1) * I), why="a value for M"
    ):
        proof.have(norm2(phi(k)) <= (squares + 1) * (squares + 1), size(k), why="a looser bound")
        proof.use(order.norm_bounds_gram, {order.X: phi(k), c: (squares + 1) * (squares + 1)})
    ratio = substitute(RATIO.args[1], {c: low, M: squares + 1})
    explicit = proof.use(floor, {c: low, M: squares + 1, rho: ratio})
    with proof.show(
        exists(c, c > 0, forall(k, S(k) >= c * I)), explicit[1], why="the floor"
    ) as some:
        proof.choose(low * ratio**n)
    proof.obtain(some, b)
    with proof.show(bounded(P), why="invert the bound"):
        proof.choose(n * (1 / b) * (1 / b))
        proof.have(n * (1 / b) * (1 / b) > 0, why="a product of positive numbers")
        with proof.show(forall(k, norm2(P(k)) <= n * (1 / b) * (1 / b)), why="at every step"):
            flipped = proof.use(order.inverse_of_lower_bound, {order.A: S(k), c: b})
            name = proof[P_IS_INVERSE](k)
            proof.have(all_of(P(k) >= 0, P(k) <= I / b), flipped[1], name, why="P is S⁻¹")
            proof.use(norm_from_order, {order.A: P(k), c: 1 / b})
