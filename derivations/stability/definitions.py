"""What it means for the zero solution of x⁺ = f(k, x) to be stable.

Every norm is squared. The constants range over all positive numbers, so the notions are the same.
"""

from collections.abc import Callable
from fractions import Fraction

from rlsproof.derivations.foundations import sequences
from rlsproof.derivations.foundations.setting import eps, k, lam, n
from rlsproof.derivations.stability.samples import offer_solutions
from rlsproof.proof import Concept, Proof, Term, claim
from rlsproof.proof.instances import Instance
from rlsproof.proof.kernel.terms import INT
from rlsproof.proof.limits import vanishes
from rlsproof.proof.notation import Definition, all_of, arrow, definition, eq, exists, forall
from rlsproof.proof.notation import function, integers, matrix, norm2, reals, sequence, variable

k0, K, K1 = integers("k_0 K K_1")
delta, alpha0, rho = reals("delta alpha_0 rho")
v, x = matrix("v", n, 1), sequence("x", n, 1)
f = variable("f", arrow(INT, v.sort, v.sort))


@definition(
    "#1 follows x⁺ = #0 from step #2", r"#1 \text{ follows } x^+ = #0 \text{ from step } #2"
)
def solves(f: Term, x: Term, k0: Term) -> Term:
    return forall(k, k >= k0, eq(x(k + 1), f(k, x(k))))


def stays_within(f: Term) -> Term:
    return forall(x, solves(f, x, k0), norm2(x(k0)) < delta, forall(k, k >= k0, norm2(x(k)) < eps))


def _notion(words: str) -> Callable[[Callable[..., Term]], Definition]:
    return definition(f"0 is {words} for x⁺ = #0", rf"0 \text{{ is {words} for }} x^+ = #0")


@_notion("Lyapunov stable")
def stable(f: Term) -> Term:
    return forall([eps, k0], eps > 0, exists(delta, delta > 0, stays_within(f)))


@_notion("uniformly Lyapunov stable")
def uniformly_stable(f: Term) -> Term:
    return forall(eps, eps > 0, exists(delta, delta > 0, forall(k0, stays_within(f))))


def attracts(f: Term) -> Term:
    return forall([k0, x], solves(f, x, k0), vanishes(x))


@_notion("globally asymptotically stable")
def asymptotically_stable(f: Term) -> Term:
    return all_of(stable(f), attracts(f))


def decays(f: Term, steps: Term) -> Term:
    bound = norm2(x(k)) <= alpha0 * rho**steps * norm2(x(k0))
    every = forall([k0, x], solves(f, x, k0), forall(k, k >= k0, bound))
    return exists([alpha0, rho], alpha0 > 0, rho > 0, rho < 1, every)


@_notion("uniformly globally geometrically stable")
def geometrically_stable(f: Term) -> Term:
    return decays(f, k - k0)


def attracts_uniformly(f: Term) -> Term:
    arrived = forall(k, k >= k0 + K, norm2(x(k)) <= eps)
    every = forall([k0, x], solves(f, x, k0), norm2(x(k0)) <= delta, arrived)
    return forall([delta, eps], delta > 0, eps > 0, exists(K, every))


@_notion("uniformly globally asymptotically stable")
def uniformly_asymptotically_stable(f: Term) -> Term:
    return all_of(uniformly_stable(f), attracts_uniformly(f))


system = Concept(
    id="solution",
    title="A solution of a time-varying system",
    where="Section on Lyapunov analysis",
    labels=["eq:NonLinSys"],
    in_words="A sequence x_k is a solution of the system x_{k+1} = f_k(x_k) from step k₀ if it "
    "obeys that equation for every k ≥ k₀.",
    then=solves(f, x, k0),
    idea="The paper also asks that f be continuous and keep 0 fixed. No result here needs that.",
)

definition_2 = Concept(
    id="lyapunov-stable",
    title="Lyapunov stability",
    where="Definition 2",
    labels=["def:LS1"],
    in_words="The zero solution of x_{k+1} = f_k(x_k) is Lyapunov stable if, for every ε > 0 and "
    "every starting step k₀, there is a δ > 0 such that each solution with ‖x_{k₀}‖ < δ has ‖x_k‖ "
    "< ε for all k ≥ k₀.",
    then=stable(f),
    idea="A solution that starts close enough to 0 stays as close as one likes. The formal "
    "definition squares the norms, so its ε and δ are the squares of these.",
)

definition_3 = Concept(
    id="uniformly-stable",
    title="Uniform Lyapunov stability",
    where="Definition 3",
    labels=["def:ULS1"],
    in_words="The zero solution of x_{k+1} = f_k(x_k) is uniformly Lyapunov stable if, for every "
    "ε > 0, there is a δ > 0 such that, from every starting step k₀, each solution with ‖x_{k₀}‖ "
    "< δ has ‖x_k‖ < ε for all k ≥ k₀.",
    then=uniformly_stable(f),
    idea="How close is close enough does not depend on when the solution starts.",
)

definition_4 = Concept(
    id="asymptotically-stable",
    title="Global asymptotic stability",
    where="Definition 4",
    labels=["def:GAS1"],
    in_words="The zero solution of x_{k+1} = f_k(x_k) is globally asymptotically stable if it is "
    "Lyapunov stable and every solution, from any step and any state, tends to 0.",
    then=asymptotically_stable(f),
    idea="A solution that starts near 0 makes no large excursion, and none stays away for ever. "
    "Nothing is said about how fast it arrives.",
)

definition_5 = Concept(
    id="geometrically-stable",
    title="Uniform global geometric stability",
    where="Definition 5",
    labels=["def:GUGS1"],
    in_words="The zero solution of x_{k+1} = f_k(x_k) is uniformly globally geometrically stable "
    "if there are α > 0 and β > 1 such that every solution, from every starting step k₀, has\n"
    " ‖x_k‖ ≤ α β^{−(k−k₀)} ‖x_{k₀}‖ for all k ≥ k₀.",
    then=geometrically_stable(f),
    idea="Every solution decays at one geometric rate, counted from the step at which it starts. "
    "The formal definition squares the norms, so its α₀ is α² and its ρ is 1 / β².",
)

uniform_attraction = Concept(
    id="uniformly-asymptotically-stable",
    title="Uniform global asymptotic stability",
    in_words="The zero solution of x_{k+1} = f_k(x_k) is uniformly globally asymptotically stable "
    "if it is uniformly Lyapunov stable and, for all δ > 0 and ε > 0, there is a K such that, "
    "from every starting step k₀, each solution with ‖x_{k₀}‖ ≤ δ has ‖x_k‖ ≤ ε for all k ≥ k₀ + "
    "K.",
    then=uniformly_asymptotically_stable(f),
    idea="The zero solution is uniformly stable, and the time that a solution takes to come close "
    "depends only on how far away it starts. The paper uses this notion without defining it.",
)


def contracting(instance: Instance) -> None:
    """A nonlinear system that shrinks every vector: fold it, turn it and scale it."""
    turns = [instance.orthogonal(instance[n]) for _ in range(2)]
    factor = Fraction(1, instance.random.randint(2, 3))
    instance.values[f] = lambda step: lambda state: factor * turns[step % 2] @ abs(state)
    instance.ranges["rho"] = lambda bound: [Fraction(1, 2)]
    offer_solutions(instance, f)


@claim(
    "uniform-is-stable",
    "Uniform Lyapunov stability implies Lyapunov stability",
    given=[uniformly_stable(f)],
    then=stable(f),
    sample=contracting,
)
def uniform_is_stable(proof: Proof) -> None:
    """The one δ serves for every start."""
    proof.intro()
    every = proof.obtain(proof[uniformly_stable(f)](eps), delta)[1]
    proof.have(stays_within(f), every(k0), why="at this start")
    proof.choose(delta)


@claim(
    "geometric-is-uniform",
    "Geometric stability implies the other kinds",
    where="Remark after Definition 5",
    in_words="If the zero solution is uniformly globally geometrically stable, then it is "
    "uniformly globally asymptotically stable, uniformly Lyapunov stable and globally "
    "asymptotically stable.",
    assumes="Geometric stability is Definition 5 as it is meant, with steps counted from the "
    "start k₀.",
    given=[geometrically_stable(f)],
    then=all_of(uniformly_asymptotically_stable(f), uniformly_stable(f), asymptotically_stable(f)),
    sample=contracting,
)
def geometric_is_uniform(proof: Proof) -> None:
    """A solution never grows by more than the factor α₀, and the powers of ρ tend to 0 at a pace
    that does not depend on the start."""
    decay = proof.obtain(geometrically_stable(f), alpha0, rho)[-1]
    small = proof.use(sequences.power_at_most_one, {lam: rho})
    with proof.show(uniformly_stable(f), why="uniform stability"):
        proof.have(eps / alpha0 > 0, why="both are positive")
        proof.choose(eps / alpha0)
        close = proof.intro()[2]
        grown = small(k - k0)[0].times(alpha0 * norm2(x(k0)))
        proof.have(proof.goal, decay(k0, x, k), grown, close.times(alpha0), why="ρ is below 1")
    proof.use(uniform_is_stable)

    proof.use(sequences.geometric_decay, {lam: rho})
    with proof.show(attracts_uniformly(f), why="uniform attraction") as uniformly:
        powers = {sequences.a: function(k, rho**k), eps: eps / (alpha0 * delta)}
        tail = proof.obtain(proof.use(sequences.eventually_small, powers), K1)[1]
        proof.choose(K1)
        close = proof.intro()[2]
        hints = close.times(alpha0 * rho ** (k - k0)), tail(k - k0).times(alpha0 * delta)
        proof.have(proof.goal, decay(k0, x, k), *hints, why="the power of ρ is small enough")

    with proof.show(attracts(f), why="every solution tends to 0"):
        radius = norm2(x(k0)) + 1
        tail = proof.obtain(uniformly(radius, eps), K1)[1]
        proof.choose(k0 + K1)
        proof.intro()
        proof.have(proof.goal, tail(k0, x, k), why="it starts within this radius")
