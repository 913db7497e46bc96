"""Lyapunov's direct method, for any time-varying nonlinear system."""

from collections.abc import Callable
from fractions import Fraction

from rlsproof.derivations.foundations import sequences
from rlsproof.derivations.foundations.setting import eps, j, k, n
from rlsproof.derivations.stability.definitions import contracting, f, geometrically_stable, k0
from rlsproof.derivations.stability.definitions import solves, stable, uniformly_stable, v, x
from rlsproof.derivations.stability.samples import solution
from rlsproof.proof import Fact, Proof, claim
from rlsproof.proof.instances import Instance
from rlsproof.proof.kernel.terms import BOOL, INT, REAL
from rlsproof.proof.notation import all_of, arrow, eq, exists, forall, function, norm2, reals
from rlsproof.proof.notation import variable

alpha1, beta1, gamma1, r, eta, L = reals("alpha_1 beta_1 gamma_1 r eta L")
V = variable("V", arrow(INT, v.sort, REAL))
D = variable("D", arrow(v.sort, BOOL))  # D(v) says that v is in the domain of V

# Of an open set that holds 0, only this is needed.
BALL = forall(v, norm2(v) < r, D(v))
AROUND_ZERO = exists(r, r > 0, BALL)
# Without this, V(k + 1, f(k, v)) has no meaning.
INVARIANT = forall([k, v], D(v), D(f(k, v)))
NEVER_RISES = forall([k, v], D(v), V(k + 1, f(k, v)) <= V(k, v))
ABOVE = forall([k, v], D(v), V(k, v) >= alpha1 * norm2(v))
BELOW = forall([k, v], D(v), V(k, v) <= beta1 * norm2(v))
# Of V(k, 0) = 0 and the continuity of V, only this is needed.
SMALL_NEAR_ZERO = forall(
    [k, eps], eps > 0, exists(eta, eta > 0, forall(v, D(v), norm2(v) < eta, V(k, v) < eps))
)


def with_lyapunov_function(instance: Instance) -> None:
    """V is the squared norm, with a weight that alternates, on a ball."""
    contracting(instance)
    low, radius = instance.random.randint(1, 3), instance.random.choice([16, 4, 1])
    instance.values[V] = lambda step: lambda state: (low + step % 2) * (state.T @ state).item()
    instance.values[D] = lambda state: (state.T @ state).item() < radius
    instance[alpha1], instance[beta1], instance[gamma1] = low, low + 1, Fraction(1, 2)


def with_solution(instance: Instance) -> None:
    with_lyapunov_function(instance)
    instance[x] = solution(instance[f], instance[k0], instance.matrix(instance[n], 1) / 4)


TRAPPED = forall(j, all_of(D(x(k0 + j)), V(k0 + j, x(k0 + j)) <= V(k0, x(k0))))


@claim(
    "lyapunov-trap",
    "A solution that starts in the domain stays there, and V never rises along it",
    given=[INVARIANT, NEVER_RISES, k0 >= 0, solves(f, x, k0), D(x(k0))],
    then=TRAPPED,
    sample=with_solution,
)
def lyapunov_trap(proof: Proof) -> None:
    """Follow the solution one step at a time."""
    now, state = k0 + j, x(k0 + j)
    with proof.induction(TRAPPED) as before:
        moved = proof.have(
            eq(f(now, state), x(now + 1)), proof[solves(f, x, k0)](now), why="x follows f"
        )
        image = proof[INVARIANT](now, state).rewritten(moved)
        proof.have(D(x(now + 1)), image, why="f keeps the domain")
        falls = proof[NEVER_RISES](now, state).rewritten(moved)
        proof.have(proof.goal.args[1], falls, before.assumed[0][1], why="V does not rise")


START_IS_LOW = V(k0, x(k0)) < alpha1 * eps


def _stay_close(proof: Proof, start_is_low: Callable[[], Fact]) -> None:
    """Finish a proof of stability, given why V starts below α₁ ε."""
    proof.intro()
    proof.have(D(x(k0)), proof[BALL](x(k0)), why="it starts in the ball")
    low = start_is_low()
    inside, lower = proof.use(lyapunov_trap)(k - k0)
    proof.have(D(x(k)), inside, why="it stays in the domain")
    scaled = proof.have(
        alpha1 * norm2(x(k)) < alpha1 * eps, proof[ABOVE](k, x(k)), lower, low, why="V stays low"
    )
    proof.have(proof.goal, scaled.times(1 / alpha1), why="divide by α₁")


LYAPUNOV = (AROUND_ZERO, INVARIANT, alpha1 > 0, ABOVE, NEVER_RISES)


@claim(
    "theorem-3",
    "A Lyapunov function makes the zero solution stable",
    where="Theorem 3",
    labels=["theo:LS1", "eq:LS_Cond1", "eq:LS_Cond2", "eq:LS_Cond3"],
    assumes="In the formal statement D(v) says that v is in D. Of the continuity of V it keeps "
    "only what is needed, that V is small near 0.",
    in_words="Let D be a neighbourhood of 0 that every f_k maps into itself. Let each V_k be "
    "continuous at 0 with V_k(0) = 0, and let α₁ > 0. Suppose that for all k and all x in D,\n"
    " V_k(x) ≥ α₁ ‖x‖² and V_{k+1}(f_k(x)) ≤ V_k(x).\n"
    "Then the zero solution of x_{k+1} = f_k(x_k) is Lyapunov stable.",
    given=[*LYAPUNOV, SMALL_NEAR_ZERO],
    then=stable(f),
    sample=with_lyapunov_function,
)
def theorem_3(proof: Proof) -> None:
    """V is continuous and is 0 at 0, so a start close enough to 0 has V below α₁ ε. V never rises,
    and it bounds α₁ ‖x‖². So ‖x‖² stays below ε."""
    proof.intro()
    proof.obtain(AROUND_ZERO, r)
    near = proof.obtain(proof[SMALL_NEAR_ZERO](k0, alpha1 * eps), eta)[1]
    proof.obtain(proof.use(sequences.smaller_of_two, {sequences.c: r, eps: eta}), L)
    proof.choose(L)
    _stay_close(proof, lambda: proof.have(START_IS_LOW, near(x(k0)), why="V is small near 0"))


@claim(
    "theorem-4",
    "A Lyapunov function with a fixed upper bound makes the zero solution uniformly stable",
    where="Theorem 4",
    labels=["theo:ULS1", "eq:ULS_Cond1", "eq:ULS_Cond2", "eq:ULS_Cond3"],
    in_words="Let D be a neighbourhood of 0 that every f_k maps into itself, and let α₁, β₁ > 0. "
    "Suppose that for all k and all x in D,\n"
    " α₁ ‖x‖² ≤ V_k(x) ≤ β₁ ‖x‖² and V_{k+1}(f_k(x)) ≤ V_k(x).\n"
    "Then the zero solution of x_{k+1} = f_k(x_k) is uniformly Lyapunov stable.",
    given=[*LYAPUNOV, beta1 > 0, BELOW],
    then=uniformly_stable(f),
    sample=with_lyapunov_function,
)
def theorem_4(proof: Proof) -> None:
    """As for Theorem 3, but the upper bound says how close to start, at every step alike. The two
    bounds already make V zero and continuous at 0."""
    proof.intro()
    proof.obtain(AROUND_ZERO, r)
    radius = alpha1 * eps / beta1
    proof.obtain(proof.use(sequences.smaller_of_two, {sequences.c: r, eps: radius}), L)
    proof.choose(L)

    def start_is_low() -> Fact:
        close = proof[norm2(x(k0)) < radius].times(beta1)
        return proof.have(START_IS_LOW, proof[BELOW](k0, x(k0)), close, why="the upper bound")

    _stay_close(proof, start_is_low)


BETWEEN = forall([k, v], all_of(V(k, v) >= alpha1 * norm2(v), V(k, v) <= beta1 * norm2(v)))
FALLS = forall([k, v], V(k + 1, f(k, v)) - V(k, v) <= -gamma1 * norm2(v))
STRICT_LYAPUNOV = (alpha1 > 0, beta1 > 0, gamma1 > 0, BETWEEN, FALLS)


@claim(
    "theorem-5",
    "A Lyapunov function that falls by a square makes the zero solution geometrically stable",
    where="Theorem 5",
    labels=["theo:GUGS1", "eq:GUGS_Cond1", "eq:GUGS_Cond2"],
    in_words="Let α₁, β₁, γ₁ > 0, and suppose that for all k and all x,\n"
    " α₁ ‖x‖² ≤ V_k(x) ≤ β₁ ‖x‖²,\n"
    " V_{k+1}(f_k(x)) − V_k(x) ≤ − γ₁ ‖x‖².\n"
    "Then the zero solution of x_{k+1} = f_k(x_k) is uniformly globally geometrically stable.",
    given=STRICT_LYAPUNOV,
    then=geometrically_stable(f),
    sample=with_lyapunov_function,
)
def theorem_5(proof: Proof) -> None:
    """Each step takes away a fixed fraction of V, so V decays geometrically from the step at which
    the solution starts. The two bounds carry this over to ‖x‖²."""
    rate = beta1 / (beta1 + gamma1)
    between, falls = proof[BETWEEN], proof[FALLS]
    with proof.show(forall([k, v], V(k + 1, f(k, v)) <= rate * V(k, v)), why="one step") as step:
        cleared = proof.have(
            (beta1 + gamma1) * V(k + 1, f(k, v)) <= beta1 * V(k, v),
            falls(k, v).times(beta1 + gamma1),
            between(k, v)[1].times(gamma1),
            proof.have(gamma1 * gamma1 * norm2(v) >= 0, why="a product of squares"),
            why="the fall is at least γ₁ V / β₁",
        )
        proof.have(proof.goal, cleared.times(1 / (beta1 + gamma1)), why="divide by β₁ + γ₁")
    proof.have(rate < 1, proof[gamma1 > 0].times(1 / (beta1 + gamma1)), why="γ₁ is positive")
    proof.have(all_of(beta1 / alpha1 > 0, rate > 0), why="the constants are positive")
    proof.choose(beta1 / alpha1, rate)
    proof.intro()
    now, start = k0 + j, V(k0, x(k0))
    with proof.induction(forall(j, V(now, x(now)) <= rate**j * start)) as decay:
        moved = proof[solves(f, x, k0)](now).under(function(v, V(now + 1, v)))
        hints = moved, step(now, x(now)), decay.assumed[0].times(rate)
        proof.have(proof.goal, *hints, why="one more step")
    scaled = proof.have(
        alpha1 * norm2(x(k)) <= beta1 * rate ** (k - k0) * norm2(x(k0)),
        between(k, x(k))[0],
        decay(k - k0),
        between(k0, x(k0))[1].times(rate ** (k - k0)),
        why="bound V from below at the end, and from above at the start",
    )
    proof.have(proof.goal, scaled.times(1 / alpha1), why="divide by α₁")
