"""What Kreisselmeier's updates do over time."""

from fractions import Fraction

from rlsproof import formulas
from rlsproof.derivations.excitation import covariance_bounds
from rlsproof.derivations.foundations import matrix_powers, order, sequences
from rlsproof.derivations.foundations.matrix_powers import delta, m
from rlsproof.derivations.foundations.setting import I, N, S, alpha, beta, eps, exciting, k, lam, n
from rlsproof.derivations.foundations.setting import p, phi
from rlsproof.derivations.relatives import kreisselmeier_step as one
from rlsproof.derivations.relatives.kreisselmeier_step import ORDER, PARAMETERS
from rlsproof.proof import Proof, Term, claim
from rlsproof.proof import notation as say
from rlsproof.proof.instances import Instance
from rlsproof.proof.limits import bounded, vanishes
from rlsproof.proof.notation import all_of, any_of, eq, exists, forall, function, implies, inverse
from rlsproof.proof.notation import norm2, trace

K, K1 = say.integers("K K_1")
a, b, M, M1 = say.reals("a b M M_1")


def second(index: Term) -> Term:
    return formulas.kreisselmeier_second_update(S(index), phi(index), lam, alpha, beta, ORDER)


FIRST = forall(
    k, eq(S(k + 1), formulas.kreisselmeier_first_update(S(k), phi(k), lam, alpha, ORDER))
)
SECOND = forall(k, eq(S(k + 1), second(k)))
# What the two have in common: the first is the second at β = 0 as long as S is definite.
EITHER = forall(k, S(k) > 0, eq(S(k + 1), second(k)))
RUN = (*PARAMETERS, S(0) > 0, EITHER)

excess = function(k, S(k) - alpha * I)
NO_DATA = forall(k, eq(phi(k), 0))
DEFINITE = forall(k, S(k) > 0)
SETTLES = implies(
    S(0) >= alpha * I / 2,
    NO_DATA,
    all_of(forall(k, norm2(excess(k)) <= norm2(excess(0))), vanishes(excess)),
)
FLOOR = implies(S(0) >= alpha * I, forall(k, S(k) >= alpha * I))
CEILING = implies(S(0) >= alpha * I, bounded(phi), exists(b, b > 0, forall(k, S(k) <= b * I)))
LIFTS = implies(S(0) >= alpha * I, exciting(phi), exists(K, forall(k, k >= K, S(k) > alpha * I)))

W = inverse(S(k) + beta * I)
E = I - (alpha + beta) * W
AT_K = {one.S: S(k), one.S_next: S(k + 1), one.phi: phi(k), one.W: W, one.E: E, one.G: E ** (2 * m)}


def short_run(instance: Instance, data: bool | None = None) -> None:
    """The fractions grow fast, so runs are short, and orders above 1 are scalar."""
    instance[m] = instance.random.randint(0, 1)
    instance[n] = 1 if instance[m] else instance.random.randint(1, min(2, instance.largest))
    instance.horizon = 2
    instance[lam], instance[alpha] = (
        instance.random.choice(["1/2", "1/4"]),
        instance.random.randint(1, 2),
    )
    if data is None:
        data = bool(instance.random.randint(0, 1))
    if data:
        instance[p] = instance[n]
        instance[phi] = [instance.definite(instance[n]) for _ in range(2)]
        instance.ranges |= {"N": lambda bound: [1], "K": lambda bound: range(3)}
    else:
        instance[phi] = [instance.draw(phi(0).sort) * 0]
        instance.ranges |= {"N": lambda bound: [1], "K": lambda bound: range(2)}
    offset = say.matrix("offset", n, n)
    instance[offset] = instance.definite(instance[n]) * Fraction(
        instance.random.choice([1, 0, -1]), 64
    )
    instance.follow(eq(S(0), alpha * I + offset))


def either_update(instance: Instance) -> None:
    short_run(instance)
    instance.follow(instance.random.choice([FIRST, SECOND]))


@claim(
    "kreisselmeier-floor",
    "Kreisselmeier's S stays definite, and above α I",
    given=RUN,
    then=all_of(DEFINITE, FLOOR, LIFTS),
    sample=short_run,
)
def kreisselmeier_floor(proof: Proof) -> None:
    """Above αI, the excess S − αI gains at least what information gains under uniform forgetting,
    so persistent excitation keeps it away from 0."""
    with proof.induction(DEFINITE):
        proof.use(one.kreisselmeier_step, AT_K)
    gains = forall(k, excess(k + 1) >= lam * excess(k) + phi(k).T @ phi(k))
    with proof.show(
        implies(S(0) >= alpha * I, all_of(FLOOR.args[1], gains)), why="from above α I"
    ) as above:
        with proof.show(
            forall(k, S(k) >= alpha * I, gains.args[0](k).args[1]), why="one step"
        ) as step:
            proof.have(
                proof.goal, proof.use(one.kreisselmeier_step, AT_K)[1](), why="the lower bound"
            )
        with proof.induction(FLOOR.args[1]) as floor:
            proof.have(
                proof.goal,
                step(k),
                floor.assumed[0].times(lam),
                why="the excess stays semidefinite",
            )
        proof.have(gains, step, why="so the step's bound always applies")
    with proof.show(LIFTS, why="with persistent excitation") as lifted:
        proof.have(gains, above()[1], why="as shown")
        proof.have(excess(0) >= 0, lifted.assumed[0], why="the start")
        low, high = say.reals("alpha_1 beta_1")
        proof.obtain(lifted.assumed[1], N, low, high)
        floor = proof.use(covariance_bounds.information_floor, {S: excess, alpha: low})
        proof.choose(N + 1)
        proof.intro()
        proof.have(lam**N * low > 0, why="both are positive")
        proof.have(proof.goal, floor(k), why="the excess is definite")
    proof.have(proof.goal, above, why="together")


@claim(
    "kreisselmeier-ceiling",
    "Kreisselmeier's S is bounded if the regressors are",
    given=RUN,
    then=CEILING,
    sample=short_run,
)
def kreisselmeier_ceiling(proof: Proof) -> None:
    """Each step keeps at most λ S and adds a bounded amount, so the fixed point of that bound, plus
    the start, is never passed."""
    floor = proof.use(kreisselmeier_floor)[1]
    _, limited = proof.intro()
    proof.have(FLOOR.args[1], floor(), why="S stays above α I")
    size = proof.obtain(limited, M1)[1]
    added = ORDER * (alpha + beta) + M1 / (1 - lam)
    start = proof.use(order.below_trace, {order.A: S(0)})
    proof.have(added > 0, why="a sum of positive numbers")
    proof.have(trace(S(0)) > 0, why="S is definite")
    proof.choose(added + trace(S(0)))
    with proof.induction(proof.goal, start) as induction:
        proof.have(norm2(phi(k)) <= M1, size(k), why="the regressors are bounded")
        gram = proof.use(order.norm_bounds_gram, {order.X: phi(k), order.c: M1})[0]
        step = proof.use(one.kreisselmeier_step, AT_K)[2]()
        spare = proof[trace(S(0)) > 0].times(1 - lam)
        proof.have(
            proof.goal,
            step,
            gram,
            induction.assumed[0].times(lam),
            spare,
            why="the bound reproduces itself",
        )


@claim(
    "kreisselmeier-settles",
    "Without data, Kreisselmeier's S settles at α I",
    given=RUN,
    then=SETTLES,
    sample=lambda instance: short_run(instance, data=False),
)
def kreisselmeier_settles(proof: Proof) -> None:
    """The distance to αI falls at each step, so its drops tend to 0. A drop bounds a high even
    power of E from above, that power controls E², and S − αI is E times the bounded S + βI."""
    proof.use(kreisselmeier_floor)
    proof.intro()
    with proof.induction(forall(k, S(k) >= alpha * I / 2)):
        proof.have(proof.goal, proof.use(one.kreisselmeier_step, AT_K)[3](), why="one step")
    distance, high = function(k, norm2(excess(k))), trace(E @ E ** (2 * m) @ E)
    rate = (1 - lam) * alpha**2 / 4
    proof.have(rate > 0, why="a product of positive numbers")
    drops = all_of(distance(k + 1) <= distance(k) - rate * high, distance(k + 1) <= distance(k))
    with proof.show(forall(k, drops), why="the distance falls") as falls:
        proof.use(one.kreisselmeier_parts, AT_K)
        proof.have(high >= 0, why="the trace of a congruence")
        proof.have(
            proof.goal,
            proof.use(one.kreisselmeier_descent, AT_K),
            proof[high >= 0].times(rate),
            why="one step",
        )
    with proof.induction(forall(k, distance(k) <= distance(0))) as nearer:
        proof.have(proof.goal, nearer.assumed[0], falls(k)[1], why="it never rises")

    reach = 2 * distance(0) + 2 * (alpha + beta) ** 2
    proof.have(alpha + beta > 0, why="α is positive")
    proof.have(reach > 0, why="a sum of squares")
    with proof.show(
        forall(k, distance(k) <= reach * trace(E @ E)), why="E controls the distance"
    ) as control:
        D, shifted = excess(k), S(k) + beta * I
        proof.have(norm2(D) <= distance(0), nearer(k), why="the distance never rises")
        gram = proof.use(order.norm_bounds_gram, {order.X: D, order.c: distance(0)})[0]
        proof.have(
            shifted @ shifted <= reach * I,
            gram,
            proof.square(D - (alpha + beta) * I),
            why="S is bounded",
        )
        proof.have(
            proof.goal,
            proof.have(
                reach * E @ E >= D.T @ D,
                proof[shifted @ shifted <= reach * I].between(E),
                why="S − αI is E (S + βI)",
            ),
            why="take traces",
        )

    proof.have(forall(k, distance(k) >= 0), why="a sum of squares")
    proof.have(forall(k, distance(k + 1) <= distance(k)), falls, why="as shown")
    proof.use(sequences.drops_vanish, {sequences.a: distance})
    with proof.show(vanishes(excess), why="the limit"):
        with proof.show(
            exists(delta, delta > 0, eq(2 * n * reach * delta, eps)), why="a share of ε"
        ) as share:
            proof.have(2 * n * reach > 0, why="a product of positive numbers")
            proof.choose(eps / (2 * n * reach))
        _, portion = proof.obtain(share, delta)
        enough = rate * delta**m * delta
        proof.have(enough > 0, why="a product of positive numbers")
        drop = function(k, distance(k) - distance(k + 1))
        tail = proof.obtain(
            proof.use(sequences.eventually_small, {sequences.a: drop, eps: enough}), K1
        )[1]
        proof.choose(K1)
        proof.intro()
        proof.have(
            high <= delta**m * delta,
            proof.have(rate * high <= enough, falls(k)[0], tail(k), why="the drop is small"),
            why="divide",
        )
        power = proof.use(matrix_powers.small_power_small_square, {matrix_powers.E: E})(m)
        scaled = proof.have(
            delta**m * (trace(E @ E) - n * delta) <= delta**m * delta,
            power,
            high <= delta**m * delta,
            why="take traces",
        )
        proof.have(trace(E @ E) - n * delta <= delta, scaled, why="divide")
        small = proof.have(
            trace(E @ E) <= 2 * n * delta,
            trace(E @ E) - n * delta <= delta,
            proof[n >= 1].times(delta),
            why="n is at least 1",
        )
        proof.have(
            proof.goal, control(k), small.times(reach), portion, why="E controls the distance"
        )


@claim(
    "kreisselmeier-properties",
    "Kreisselmeier's updates keep S definite and bounded, and pull it towards α I",
    where="Proposition S1, matrix-forgetting sidebar",
    labels=["prop:Kreiss_paper"],
    in_words="Let 0 < λ < 1, α > 0, β ≥ 0 and N odd and positive, and let S_k = P_k⁻¹ follow "
    "either of Kreisselmeier's updates from a positive definite S_0. Then every S_k is positive "
    "definite.\n"
    "If S_0 ≥ α I / 2 and every φ_k is 0, then S_k tends to α I, and is never further from it "
    "than S_0 in the Frobenius norm.\n"
    "If S_0 ≥ α I, then S_k ≥ α I for all k. In that case S_k is bounded if the regressor is, and "
    "S_k > α I from some step on if the regressor is persistently exciting.",
    given=[*PARAMETERS, S(0) > 0, any_of(FIRST, SECOND)],
    then=all_of(DEFINITE, SETTLES, FLOOR, CEILING, LIFTS),
    sample=either_update,
)
def kreisselmeier_properties(proof: Proof) -> None:
    """While S is definite the first update is the second at β = 0, so one argument serves both."""

    def conclude(shift: Term | int) -> None:
        for part in (kreisselmeier_floor, kreisselmeier_settles, kreisselmeier_ceiling):
            proof.use(part, {beta: shift})

    with proof.case(FIRST):
        with proof.show(say.at(EITHER, beta, 0), why="it is the second update at β = 0"):
            base = (S(k) - alpha * I) @ inverse(S(k) + beta * I)
            forms = proof.use(one.kreisselmeier_forms, {one.S: S(k), one.phi: phi(k), one.E: base})
            proof.have(proof.goal, proof[FIRST](k), forms[1], why="multiply out")
        conclude(0)
    with proof.case(SECOND):
        conclude(beta)
