"""How fast the parameter error tends to 0 under persistent excitation."""

from rlsproof.derivations.excitation import no_forgetting
from rlsproof.derivations.excitation.condition_number import whole_windows
from rlsproof.derivations.excitation.covariance_bounds import information_gains, uniform_floor
from rlsproof.derivations.excitation.samples import any_forgetting, persistent
from rlsproof.derivations.foundations import order, sequences
from rlsproof.derivations.foundations.setting import COVARIANCE, I, N, P, S, alpha, beta, eps, error
from rlsproof.derivations.foundations.setting import exciting, k, lam, n, phi
from rlsproof.derivations.least_squares.error_dynamics import NOISELESS_RLS, weighted_error
from rlsproof.derivations.stability.samples import close_start
from rlsproof.proof import Claim, Fact, Proof, Term, claim
from rlsproof.proof.instances import Instance
from rlsproof.proof.limits import M, vanishes
from rlsproof.proof.notation import all_of, dimensions, eq, exists, forall, function, implies
from rlsproof.proof.notation import integers, matrix, ne, norm2, reals, sequence, trace

(m,) = dimensions("m")
k0, q1 = integers("k_0 q_1")
a, b, c, a0, b0, L = reals("a b c a_0 b_0 L")
A, Y = matrix("A", n, n), matrix("Y", n, m)
B, X = matrix("B", n, m), sequence("X", n, m)


def above_multiple(instance: Instance) -> None:
    instance[A] = instance[c * I] + instance.semidefinite(instance[n])


@claim(
    "stretches-at-least",
    "A matrix above c I stretches by at least c",
    given=[c > 0, c * I <= A],
    then=norm2(A @ Y) >= c * c * norm2(Y),
    sample=above_multiple,
)
def stretches_at_least(proof: Proof) -> None:
    """A² − c² I is (A − c I)² + 2 c (A − c I)."""
    proof.have(A > 0, c * I <= A, why="c is positive")
    hints = proof.square(A - c * I), proof[c * I <= A].times(c)
    squared = proof.have(c * c * I <= A.T @ A, *hints, why="a square and a multiple of A − c I")
    proof.have(proof.goal, squared.between(Y.T), why="apply both sides to Y")


def below_multiple(instance: Instance) -> None:
    instance[c] = instance[trace(A)] + instance.random.randint(0, 1)


@claim(
    "stretches-at-most",
    "A semidefinite matrix below c I stretches by at most c",
    given=[c > 0, A >= 0, c * I >= A],
    then=norm2(A @ Y) <= c * c * norm2(Y),
    sample=below_multiple,
)
def stretches_at_most(proof: Proof) -> None:
    """Its square is below c² I."""
    squared = proof.have(
        c * c * I >= A.T @ A, proof.use(order.square_below)[1], why="A is symmetric"
    )
    proof.have(proof.goal, squared.between(Y.T), why="apply both sides to Y")


LINEAR = all_of(forall(k, S(k) >= a * (k + 1) * I), forall(k, S(k) <= b * (k + 1) * I))


@claim(
    "linear-growth",
    "Without forgetting, persistent excitation keeps the information proportional to k",
    given=[*no_forgetting.NO_FORGETTING, exciting(phi)],
    then=exists([a, b], a > 0, b > 0, LINEAR),
    sample=persistent,
)
def linear_growth(proof: Proof) -> None:
    """These are the bounds of Proposition 3, with the prior counted as one more window."""
    proof.use(information_gains)
    proof.obtain(exciting(phi), N, alpha, beta)
    lower, upper, _ = proof.use(no_forgetting.proposition_3)
    *_, above, below = proof.obtain(proof.use(order.between_multiples, {order.A: S(0)}), a0, b0)
    proof.obtain(proof.use(sequences.smaller_of_two, {c: alpha, eps: a0}), L)
    windows, slope = proof.use(whole_windows), L / (N + 1)
    with proof.show(forall(k, S(k) >= slope * (k + 1) * I), why="the lower bound"):
        within = proof.obtain(windows(k), q1)[-1]
        hints = within.times(slope), proof[alpha >= L].times(q1), a0 >= L
        enough = proof.have(
            q1 * alpha + a0 >= slope * (k + 1), *hints, why="q windows and the prior"
        )
        proof.have(proof.goal, lower(k, q1), above, enough, why="Proposition 3")
    with proof.show(forall(k, S(k) <= (beta + b0) * (k + 1) * I), why="the upper bound"):
        ample = proof.have(k * beta + b0 <= (beta + b0) * (k + 1), why="multiply out")
        proof.have(proof.goal, upper(k, k), below, ample, why="k samples fit into k windows")
    proof.have(slope > 0, why="L is positive")
    proof.choose(slope, beta + b0)


SHRINKS = forall(k, k >= k0, eq(S(k) @ X(k), lam**k * B))


def _stretched(proof: Proof, lemma: Claim, bound: Term, X: Term, weighted: Fact) -> Fact:
    """A bound on S, as a comparison of ‖X‖² with the squared norm of what S X is equal to."""
    return proof.use(lemma, {A: S(k), Y: X(k), c: bound}).rewritten(weighted)


def shrinking(instance: Instance) -> None:
    any_forgetting(instance)
    instance[B] = instance.matrix(instance[n], instance[m]) / 8
    instance[X] = instance[function(k, lam**k * P(k) @ B)]


def shrinking_slowly(instance: Instance) -> None:
    shrinking(instance)
    instance[lam] = 1


def geometric(X: Term, first: Term | int) -> Term:
    return exists(M, M > 0, forall(k, k >= first, norm2(X(k)) <= M * lam**k * lam**k))


def harmonic(X: Term, first: Term | int) -> Term:
    return exists(M, M > 0, forall(k, k >= first, (k + 1) * (k + 1) * norm2(X(k)) <= M))


EXCITED = (*COVARIANCE, lam <= 1, exciting(phi))


@claim(
    "geometric-rate",
    "Under persistent excitation, λᵏ P B is O(λᵏ)",
    given=[*EXCITED, k0 >= 0, SHRINKS],
    then=geometric(X, k0),
    sample=shrinking,
)
def geometric_rate(proof: Proof) -> None:
    """The information stays above a I, so it stretches X by at least a."""
    proof.use(information_gains)
    proof.obtain(proof.use(uniform_floor), a)
    size = norm2(B) / a / a
    proof.have(size + 1 > 0, why="a square is not negative")
    proof.choose(size + 1)
    proof.intro()
    stretched = _stretched(proof, stretches_at_least, a, X, proof[SHRINKS](k))
    proof.have(proof.goal, stretched.times(1 / a / a), proof.square(lam**k), why="divide by a²")


@claim(
    "harmonic-rate",
    "Without forgetting and under persistent excitation, P B is O(1/k)",
    given=[*no_forgetting.NO_FORGETTING, exciting(phi), k0 >= 0, SHRINKS],
    then=harmonic(X, k0),
    sample=shrinking_slowly,
)
def harmonic_rate(proof: Proof) -> None:
    """The information stays above a (k + 1) I, so it stretches X by at least that factor."""
    proof.obtain(proof.use(linear_growth), a, b)
    powers = proof.use(sequences.power_of_one)
    size = norm2(B) / a / a
    proof.have(size + 1 > 0, why="a square is not negative")
    proof.choose(size + 1)
    proof.intro()
    constant = proof.have(eq(S(k) @ X(k), B), proof[SHRINKS](k), powers(k), why="λ is 1")
    stretched = _stretched(proof, stretches_at_least, a * (k + 1), X, constant)
    proof.have(proof.goal, stretched.times(1 / a / a), why="divide by a²")


@claim(
    "weighted-vanishes",
    "Under persistent excitation, λᵏ P B tends to 0",
    given=[*EXCITED, k0 >= 0, SHRINKS],
    then=vanishes(X),
    sample=shrinking,
)
def weighted_vanishes(proof: Proof) -> None:
    """With forgetting the power of λ does it, and without forgetting the growth of S."""
    with proof.case(lam < 1):
        bound = proof.obtain(proof.use(geometric_rate), M)[1]
        small = proof.use(sequences.power_at_most_one)
        with proof.show(forall(k, k >= k0, norm2(X(k)) <= M * lam**k), why="a simpler bound"):
            proof.have(proof.goal, bound(k), small(k)[0].times(M * lam**k), why="λ is below 1")
        proof.use(sequences.geometric_decay)
        proof.use(sequences.squeeze, {sequences.X: X, sequences.a: function(k, lam**k), c: M})
    with proof.case(lam >= 1):
        proof.have(eq(lam, 1), why="λ is at most 1")
        bound = proof.obtain(proof.use(harmonic_rate), M)[1]
        with proof.show(forall(k, k >= k0, norm2(X(k)) <= M / (k + 1)), why="a simpler bound"):
            spare = proof.have(k * norm2(X(k)) >= 0, why="a square is not negative")
            proof.have(proof.goal, bound(k).times(1 / (k + 1)), spare, why="divide by k + 1")
        proof.use(sequences.harmonic_decay)
        proof.use(sequences.squeeze, {sequences.X: X, sequences.a: function(k, 1 / (k + 1)), c: M})


NO_FASTER = exists(L, L > 0, forall(k, (k + 1) * (k + 1) * norm2(error(k)) >= L))


def excited_from_close(instance: Instance) -> None:
    any_forgetting(instance)
    close_start(instance)
    instance.ranges["L"] = lambda bound: [instance[norm2(S(0) @ error(0))] / 2**32]


@claim(
    "convergence-rates",
    "The error is O(λᵏ) with forgetting, and exactly of order 1/k without",
    where="Remark after Proposition 7",
    in_words="Let P_k and θ_k follow the RLS update with 0 < λ ≤ 1 from a positive definite P_0, "
    "let y_k = φ_k θ* without noise, and let the regressor be persistently exciting. Then the "
    "parameter error tends to 0, and ‖θ̃_k‖ is at most a constant times λ^k. If λ = 1, then "
    "‖θ̃_k‖ is at most a constant over k + 1; unless θ̃_0 = 0, it is also at least a positive "
    "constant over k + 1.",
    given=[*NOISELESS_RLS, lam <= 1, exciting(phi)],
    then=all_of(
        vanishes(error),
        geometric(error, 0),
        implies(eq(lam, 1), all_of(harmonic(error, 0), implies(ne(error(0), 0), NO_FASTER))),
    ),
    sample=excited_from_close,
)
def convergence_rates(proof: Proof) -> None:
    """Write S for P⁻¹. S θ̃ is λᵏ S₀ θ̃₀. Under persistent excitation S stays above a constant,
    which gives the rate λᵏ. Without forgetting S lies between two multiples of k, so the error is
    of order 1/k and no smaller: it does not converge geometrically."""
    proof.use(information_gains)
    weighted, start = proof.use(weighted_error), S(0) @ error(0)
    of_error = {X: error, B: start, k0: 0}
    proof.have(forall(k, k >= 0, eq(S(k) @ error(k), lam**k * start)), weighted, why="from step 0")
    proof.use(weighted_vanishes, of_error)
    proof.use(geometric_rate, of_error)
    with proof.show(proof.goal.args[1].args[1], why="without forgetting"):
        proof.use(harmonic_rate, of_error)
        with proof.show(proof.goal.args[1], why="no faster"):
            proof.obtain(proof.use(linear_growth), a, b)
            powers = proof.use(sequences.power_of_one)
            proof.have(S(0) @ I @ S(0).T > 0, why="S is definite")
            nonzero = proof.law("definite on vectors", A=S(0) @ I @ S(0).T, x=error(0))
            proof.have(norm2(start) > 0, nonzero, why="S does not annihilate the error")
            proof.have(norm2(start) / b / b > 0, why="b is positive")
            proof.choose(norm2(start) / b / b)
            proof.intro()
            constant = proof.have(eq(S(k) @ error(k), start), weighted(k), powers(k), why="λ is 1")
            stretched = _stretched(proof, stretches_at_most, b * (k + 1), error, constant)
            proof.have(proof.goal, stretched.times(1 / b / b), why="divide by b²")
