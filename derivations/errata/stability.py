"""The misprint in Definition 5, and the theorems that use that definition."""

from fractions import Fraction

from rlsproof.derivations.foundations import sequences
from rlsproof.derivations.foundations.setting import COVARIANCE, I, P, S, eps, exciting, j, k, lam
from rlsproof.derivations.foundations.setting import n, p, phi, window
from rlsproof.derivations.least_squares.error_dynamics import transition
from rlsproof.derivations.least_squares.inversion import covariance_definite
from rlsproof.derivations.stability import lyapunov_theorems as lyapunov
from rlsproof.derivations.stability.definitions import K1, alpha0, decays, definition_5, f, rho
from rlsproof.derivations.stability.definitions import solves, v
from rlsproof.derivations.stability.rls import error_system, theorem_6, theorem_7
from rlsproof.derivations.stability.samples import offer_solutions
from rlsproof.proof import Claim, Erratum, Proof, Term, claim
from rlsproof.proof.instances import Instance
from rlsproof.proof.kernel.terms import substitute
from rlsproof.proof.notation import all_of, definition, eq, forall, function, no, norm2, number
from rlsproof.proof.notation import unit

HALF = Fraction(1, 2)


@definition(
    "x⁺ = #0 meets Definition 5 as printed", r"x^+ = #0 \text{ meets Definition 5 as printed}"
)
def printed_geometric(f: Term) -> Term:
    return decays(f, k)


def late_starts(instance: Instance, system: Term) -> None:
    """By step 64, each of these bounds is below the start itself."""
    offer_solutions(instance, system)
    instance.ranges["alpha_0"] = lambda bound: [1, 4096]
    instance.ranges["rho"] = lambda bound: [Fraction(1, 4), Fraction(7, 8)]
    instance.ranges["k_0"] = lambda bound: [0, 64]


def halving(instance: Instance) -> None:
    instance.values[f] = lambda step: lambda state: HALF * state
    late_starts(instance, f)


HALVES = forall([k, v], eq(f(k, v), v / 2))


@claim(
    "halving-fails-printed",
    "The system that halves its state does not meet Definition 5 as printed",
    given=[HALVES],
    then=no(printed_geometric(f)),
    sample=halving,
)
def halving_fails_printed(proof: Proof) -> None:
    """Start so late that α₀ ρᵏ is below 1. The bound then puts the first state below itself."""
    (printed,) = proof.intro()
    bound = proof.obtain(printed, alpha0, rho)[-1]
    proof.use(sequences.geometric_decay, {lam: rho})
    powers = {sequences.a: function(k, rho**k), eps: HALF / alpha0}
    late = proof.obtain(proof.use(sequences.eventually_small, powers), K1)[1]
    state = function(k, number(HALF) ** k * unit(n, 0))
    with proof.show(solves(f, state, K1), why="a solution"):
        proof.have(proof.goal, proof[HALVES](k, state(k)), why="each step halves it")
    size = norm2(state(K1))
    proof.have(size > 0, why="it is never 0")
    hints = bound(K1, state, K1), late(K1).times(alpha0 * size)
    proof.have(proof.goal, *hints, why="it would be at most half of itself")


SQUARE = {p: n}
square_phi, square_system = substitute(phi, SQUARE), substitute(error_system, SQUARE)
STEADY = (
    *(substitute(hypothesis, SQUARE) for hypothesis in COVARIANCE),
    eq(lam, HALF),
    eq(P(0), I / 2),
    forall(k, eq(square_phi(k), I)),
)


def steady(instance: Instance) -> None:
    instance[P] = [instance[I / 2]]
    late_starts(instance, square_system)
    instance.ranges["N"] = lambda bound: [1]


@claim(
    "steady-rls-halves",
    "RLS with φ = I, λ = 1/2 and P₀ = I / 2 halves its error, so fails Definition 5 as printed",
    given=STEADY,
    then=all_of(
        exciting(square_phi),
        forall([k, v], eq(square_system(k, v), v / 2)),
        no(printed_geometric(square_system)),
    ),
    sample=steady,
)
def steady_rls_halves(proof: Proof) -> None:
    """Each step forgets as much as it learns, so P stays at I / 2."""
    constant = proof[STEADY[-1]]
    with proof.show(forall(j, eq(window(square_phi, j, j + 1), 2 * I)), why="two samples") as pairs:
        proof.have(proof.goal, constant(j), constant(j + 1), why="φ is I")
    with proof.show(exciting(square_phi), pairs, why="every window holds 2 I"):
        proof.choose(1, 2, 2)
    definite, updated = proof.use(covariance_definite, SQUARE)
    first = proof.have(eq(S(0), 2 * I), definite(0)[2], eq(P(0), I / 2), why="invert P₀")
    with proof.induction(forall(k, eq(S(k), 2 * I)), first) as still:
        hints = updated(k), still.assumed[0], constant(k), eq(lam, HALF)
        proof.have(proof.goal, *hints, why="half of 2 I, plus I")
    with proof.show(proof.goal.args[1].args[0], why="the error halves"):
        proof.have(proof.goal, definite(k + 1)[2], still(k + 1), constant(k), why="P is I / 2")
    proof.use(halving_fails_printed, {f: square_system})


def scalar_halving(instance: Instance) -> None:
    instance[n] = 1
    halving(instance)
    instance.values[lyapunov.V] = lambda step: lambda state: (state.T @ state).item()
    instance[lyapunov.alpha1] = instance[lyapunov.beta1] = 1
    instance[lyapunov.gamma1] = Fraction(3, 4)


late_start = Erratum(
    id="geometric-definition",
    title="The geometric bound must count steps from k₀",
    kind="misprint",
    where="Definition 5",
    repair=definition_5,
    severity="result",
    says="The zero solution is uniformly globally geometrically stable if, for some α > 0 and β > "
    "1, every solution from every starting step k₀ has ‖x_k‖ ≤ α ‖x_{k₀}‖ β^{−k} for all k ≥ k₀.",
    correction="Count the steps from the start, with β^{−(k−k₀)} in place of β^{−k}. Theorems 5, "
    "6 and 7 then hold as they are stated.",
    given=[HALVES],
    printed=printed_geometric(f),
    values=scalar_halving,
    shown=[f(0, unit(n, 0))],
    closed_form=halving_fails_printed,
    note="At k = k₀ this asks for 1 ≤ α β^{−k₀}, which fails once k₀ is large. So no system meets "
    "the definition, not even x_{k+1} = x_k / 2.",
)

geometric_theorem = Erratum(
    id="geometric-theorem",
    title="Theorem 5 holds with Definition 5 as it is meant",
    kind="remark",
    where="Theorem 5",
    repair=lyapunov.theorem_5,
    repeats=late_start,
    says="A Lyapunov function that lies between α₁ ‖x‖² and β₁ ‖x‖², and falls by at least γ₁ "
    "‖x‖² at each step, makes the zero solution uniformly globally geometrically stable.",
    correction="With that definition corrected, the theorem holds word for word.",
    given=[HALVES, *lyapunov.STRICT_LYAPUNOV],
    printed=printed_geometric(f),
    values=scalar_halving,
    shown=[f(0, unit(n, 0)), lyapunov.V(0, unit(n, 0))],
    closed_form=halving_fails_printed,
    note="This uses Definition 5, which no system meets as it is printed.",
)


def scalar_steady(instance: Instance) -> None:
    instance[n] = 1
    steady(instance)


def _geometric_clause(id: str, repair: Claim) -> Erratum:
    return Erratum(
        id=id,
        title=f"{repair.where} holds with Definition 5 as it is meant",
        kind="remark",
        repeats=late_start,
        where=repair.where,
        repair=repair,
        given=[*STEADY, exciting(square_phi)],
        printed=printed_geometric(square_system),
        values=scalar_steady,
        shown=[substitute(transition(0), SQUARE)],
        closed_form=steady_rls_halves,
        says="With persistent excitation and λ < 1, the parameter error is uniformly globally "
        "geometrically stable.",
        note="This uses Definition 5, which no system meets as it is printed.",
        correction="With that definition corrected, the theorem holds word for word.",
    )


geometric_by_lyapunov = _geometric_clause("geometric-clause-lyapunov", theorem_6)
geometric_directly = _geometric_clause("geometric-clause-direct", theorem_7)
