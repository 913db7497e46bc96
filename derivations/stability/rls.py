"""The stability of the parameter error of RLS, by a Lyapunov function and directly."""

from rlsproof.derivations.excitation.covariance_bounds import information_gains, prior_remains
from rlsproof.derivations.excitation.covariance_bounds import uniform_bounds
from rlsproof.derivations.excitation.samples import any_forgetting
from rlsproof.derivations.foundations import order, sequences
from rlsproof.derivations.foundations.setting import COVARIANCE, I, P, S, eps, j, k, lam, n
from rlsproof.derivations.least_squares.error_dynamics import transition, transition_matrix
from rlsproof.derivations.stability import rates
from rlsproof.derivations.stability import lyapunov_theorems as lyapunov
from rlsproof.derivations.stability.definitions import asymptotically_stable, attracts, f
from rlsproof.derivations.stability.definitions import geometrically_stable, k0, solves, stable
from rlsproof.derivations.stability.definitions import uniformly_stable, v, x
from rlsproof.derivations.stability.lyapunov_difference import lyapunov_difference, lyapunov_step
from rlsproof.derivations.stability.rates import EXCITED
from rlsproof.derivations.stability.samples import offer_solutions
from rlsproof.proof import Proof, claim
from rlsproof.proof.instances import Instance
from rlsproof.proof.kernel.terms import substitute
from rlsproof.proof.notation import all_of, eq, forall, function, implies, matrix, norm2, quad
from rlsproof.proof.notation import reals, trace

a, b = reals("a b")
state = matrix("x", n, 1)
error_system = function([k, state], transition(k) @ state)
EVERYWHERE = {f: error_system, lyapunov.D: function(v, norm2(v) >= 0)}


def with_solutions(instance: Instance) -> None:
    any_forgetting(instance)
    # From this close, xᵀ S x is below 1, and x is small within a hundred steps.
    offer_solutions(instance, error_system, 1 / instance[trace(S(0) + S(3))])
    instance.ranges["delta"] = lambda bound: [bound["epsilon"] / 2**40]
    instance.ranges["rho"] = lambda bound: [instance[lam]]


def _whole_space(proof: Proof) -> None:
    with proof.show(substitute(lyapunov.AROUND_ZERO, EVERYWHERE), why="V is defined everywhere"):
        proof.choose(1)


@claim(
    "always-stable",
    "The parameter error is Lyapunov stable, whatever the regressor",
    in_words="Let P_k follow the RLS update with λ > 0 from a positive definite P_0. Then, "
    "whatever the regressor, the zero solution of the error equation\n"
    " θ̃_{k+1} = (I − P_{k+1} φ_kᵀ φ_k) θ̃_k\n"
    "is Lyapunov stable.",
    given=COVARIANCE,
    then=stable(error_system),
    sample=with_solutions,
)
def always_stable(proof: Proof) -> None:
    """Take V = xᵀ P⁻¹ x / λᵏ in Theorem 3. It never rises, and it is at least the prior's
    xᵀ P₀⁻¹ x. No excitation is needed."""
    proof.use(information_gains)
    prior, step = proof.use(prior_remains), proof.use(lyapunov_step)
    start = proof.obtain(proof.use(order.between_multiples, {order.A: S(0)}), a, b)[2]
    V = function([k, v], quad(v, S(k)) / lam**k)
    with proof.show(forall([k, v], V(k, v) >= a * norm2(v)), why="the lower bound"):
        remains = proof.have(
            S(k) / lam**k >= a * I, prior(k).times(1 / lam**k), start, why="the prior"
        )
        proof.have(proof.goal, remains, why="apply both sides to v")
    with proof.show(forall([k, v], V(k + 1, error_system(k, v)) <= V(k, v)), why="V never rises"):
        cancels = proof.have(eq(lam / lam ** (k + 1), 1 / lam**k), why="cancel one λ")
        divided = step(k, v)[1].times(1 / lam ** (k + 1))
        proof.have(proof.goal, divided, cancels, why="divide by λᵏ⁺¹")
    values = {**EVERYWHERE, lyapunov.V: V, lyapunov.alpha1: a}
    with proof.show(substitute(lyapunov.SMALL_NEAR_ZERO, values), why="V is small near 0"):
        size = trace(S(k)) / lam**k
        proof.have(eps * lam**k / trace(S(k)) > 0, why="every factor is positive")
        proof.choose(eps * lam**k / trace(S(k)))
        close = proof.intro()[-1]
        below = proof.use(order.below_trace, {order.A: S(k)}).times(1 / lam**k)
        proof.have(proof.goal, below, close.times(size), why="S is at most its trace")
    _whole_space(proof)
    proof.use(lyapunov.theorem_3, values)


WITH_FORGETTING = all_of(uniformly_stable(error_system), geometrically_stable(error_system))


@claim(
    "theorem-6",
    "With forgetting and persistent excitation, the parameter error is geometrically stable",
    where="Theorem 6",
    labels=["prop:RLS_stability_LP"],
    in_words="Let P_k follow the RLS update with 0 < λ ≤ 1 from a positive definite P_0, and let "
    "the regressor be persistently exciting. Then the zero solution of the error equation\n"
    " θ̃_{k+1} = (I − P_{k+1} φ_kᵀ φ_k) θ̃_k\n"
    "is Lyapunov stable. If λ < 1, it is also uniformly Lyapunov stable and uniformly globally "
    "geometrically stable.",
    given=EXCITED,
    then=all_of(stable(error_system), implies(lam < 1, WITH_FORGETTING)),
    sample=with_solutions,
)
def theorem_6(proof: Proof) -> None:
    """Take V = xᵀ P⁻¹ x. With forgetting, persistent excitation keeps P⁻¹ between a I and b I at
    every step, and V falls by at least (1 − λ) V, which is at least (1 − λ) a ‖x‖². Theorems 4
    and 5 then apply."""
    proof.use(always_stable)
    with proof.show(implies(lam < 1, WITH_FORGETTING), why="with forgetting"):
        *_, lower, upper = proof.obtain(proof.use(uniform_bounds), a, b)
        step = proof.use(lyapunov_step)
        V, gamma = function([k, v], quad(v, S(k))), (1 - lam) * a
        values = {
            **EVERYWHERE,
            lyapunov.V: V,
            lyapunov.alpha1: a,
            lyapunov.beta1: b,
            lyapunov.gamma1: gamma,
        }
        with proof.show(substitute(lyapunov.BETWEEN, values), why="the bounds on V") as between:
            proof.have(proof.goal, lower(k), upper(k), why="apply the bounds on S to v")
        with proof.show(substitute(lyapunov.FALLS, values), why="the fall of V"):
            forgotten = between(k, v)[0].times(1 - lam)
            proof.have(proof.goal, step(k, v)[1], forgotten, why="the lower bound on V")
        proof.use(lyapunov.theorem_5, values)
        never_rises = proof.use(lyapunov_difference)
        with proof.show(substitute(lyapunov.NEVER_RISES, values), why="V never rises"):
            proof.have(proof.goal, never_rises(k, v)[1], why="the Lyapunov difference")
        _whole_space(proof)
        proof.use(lyapunov.theorem_4, values)


@claim(
    "error-solutions",
    "Along any solution of the error dynamics, S x only shrinks by λ",
    given=COVARIANCE,
    then=forall(
        [k0, x],
        solves(error_system, x, k0),
        forall(k, k >= k0, eq(S(k) @ x(k), lam ** (k - k0) * S(k0) @ x(k0))),
    ),
    sample=with_solutions,
)
def error_solutions(proof: Proof) -> None:
    """The transition matrix is λ times a ratio of covariances, and the ratios telescope."""
    ratio = proof.use(transition_matrix)
    follows, now = proof.intro()[1], k0 + j
    with proof.induction(forall(j, eq(S(now) @ x(now), lam**j * S(k0) @ x(k0)))) as shrinks:
        once = proof.have(
            eq(S(now + 1) @ x(now + 1), lam * S(now) @ x(now)),
            follows(now),
            ratio(now)[0],
            why="multiply the recursion by the next S",
        )
        proof.have(proof.goal, once, shrinks.assumed[0], why="one more factor λ")
    proof.have(proof.goal, shrinks(k - k0), why="after k − k₀ steps")


@claim(
    "errors-vanish",
    "Under persistent excitation every solution of the error dynamics tends to 0",
    given=EXCITED,
    then=attracts(error_system),
    sample=with_solutions,
)
def errors_vanish(proof: Proof) -> None:
    """A solution is λᵏ P times a fixed vector."""
    solved, powers = proof.use(error_solutions), proof.use(sequences.power_of_sum)
    proof.intro()
    fixed = S(k0) @ x(k0) / lam**k0
    with proof.show(forall(k, k >= k0, eq(S(k) @ x(k), lam**k * fixed)), why="count from step 0"):
        proof.have(proof.goal, solved(k0, x, k), powers(k0, k - k0), why="exponents add")
    converges = proof.use(rates.weighted_vanishes, {rates.X: x, rates.B: fixed})
    proof.have(proof.goal, converges(eps), why="at this ε")


growth = b * b / a / a * norm2(x(k0))


def with_bounds(instance: Instance) -> None:
    with_solutions(instance)
    instance[a], instance[b] = 1 / instance[trace(P(3))], instance[trace(S(0) + S(1))]


@claim(
    "error-norm",
    "Bounds on the information at two steps bound the growth of the error between them",
    where="Proof of Theorem 7",
    labels=["eq:tilde_theta_norm"],
    in_words="Let P_k follow the RLS update with 0 < λ ≤ 1 from a positive definite P_0, and let "
    "x_k solve the error equation x_{k+1} = (I − P_{k+1} φ_kᵀ φ_k) x_k from step k₀. If k ≥ k₀, "
    "P_k⁻¹ ≥ a I and P_{k₀}⁻¹ ≤ b I with a, b > 0, then\n"
    " ‖x_k‖² ≤ λ^{k−k₀} (b/a)² ‖x_{k₀}‖² ≤ (b/a)² ‖x_{k₀}‖².",
    given=[*COVARIANCE, lam <= 1, a > 0, b > 0],
    then=forall(
        [k0, x],
        solves(error_system, x, k0),
        forall(
            k,
            k >= k0,
            S(k) >= a * I,
            S(k0) <= b * I,
            all_of(norm2(x(k)) <= lam ** (k - k0) * growth, norm2(x(k)) <= growth),
        ),
    ),
    sample=with_bounds,
)
def error_norm(proof: Proof) -> None:
    """Write S for P⁻¹. S x does not grow. At the end S stretches x by at least a, and at the start
    by at most b. The best such constants are 1 / ‖P‖ at the end and ‖P⁻¹‖ at the start."""
    proof.use(information_gains)
    solved, small = proof.use(error_solutions), proof.use(sequences.power_at_most_one)
    proof.intro()
    power, fades = lam ** (k - k0), small(k - k0)[0]
    at_end = proof.use(rates.stretches_at_least, {rates.A: S(k), rates.Y: x(k), rates.c: a})
    at_start = proof.use(rates.stretches_at_most, {rates.A: S(k0), rates.Y: x(k0), rates.c: b})
    scaled = proof.have(
        a * a * norm2(x(k)) <= b * b * power * norm2(x(k0)),
        at_end.rewritten(solved(k0, x, k)),
        fades.times(power * norm2(S(k0) @ x(k0))),
        at_start.times(power),
        why="compare S x at the two steps",
    )
    decayed = proof.have(proof.goal.args[0], scaled.times(1 / a / a), why="divide by a²")
    proof.have(proof.goal.args[1], decayed, fades.times(growth), why="λ is at most 1")


@claim(
    "theorem-7",
    "Under persistent excitation the parameter error is asymptotically stable, even at λ = 1",
    where="Theorem 7",
    labels=["prop:AS_GS"],
    in_words="Let P_k follow the RLS update with 0 < λ ≤ 1 from a positive definite P_0, and let "
    "the regressor be persistently exciting. Then the zero solution of the error equation\n"
    " θ̃_{k+1} = (I − P_{k+1} φ_kᵀ φ_k) θ̃_k\n"
    "is globally asymptotically stable. If λ < 1, it is also uniformly globally geometrically "
    "stable.",
    given=EXCITED,
    then=all_of(
        asymptotically_stable(error_system), implies(lam < 1, geometrically_stable(error_system))
    ),
    sample=with_solutions,
)
def theorem_7(proof: Proof) -> None:
    """Write S for P⁻¹. Along a solution, S x is its first value times a power of λ. Without
    forgetting S grows without bound, so x tends to 0. With forgetting S stays between a I and b I,
    so ‖x‖ is at most b / a times that power times its first value."""
    proof.use(always_stable)
    proof.use(errors_vanish)
    with proof.show(proof.goal.args[1], why="with forgetting"):
        proof.obtain(proof.use(uniform_bounds), a, b)
        bound = proof.use(error_norm)
        proof.have(b * b / a / a > 0, why="a and b are positive")
        proof.choose(b * b / a / a, lam)
        proof.intro()
        proof.have(proof.goal, bound(k0, x, k)[0], why="the bounds on S hold at every step")
