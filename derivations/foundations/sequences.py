"""General lemmas on powers and limits."""

from fractions import Fraction

from rlsproof.derivations.foundations.setting import eps, j, k, lam, n, p
from rlsproof.proof import Proof, claim
from rlsproof.proof.instances import Instance
from rlsproof.proof.lemmas.decay import eventually_small as eventually_small
from rlsproof.proof.lemmas.decay import geometric_decay as geometric_decay
from rlsproof.proof.lemmas.decay import halving as halving
from rlsproof.proof.lemmas.decay import harmonic_decay as harmonic_decay
from rlsproof.proof.lemmas.decay import power_at_most_one as power_at_most_one
from rlsproof.proof.lemmas.decay import squeeze as squeeze
from rlsproof.proof.limits import vanishes
from rlsproof.proof.notation import eq, exists, forall, function, integers, no, norm2, reals
from rlsproof.proof.notation import sequence
from rlsproof.proof.textbook import analysis

K, K1, start = integers("K K_1 k_0")
c, L = reals("c L")
a, b, X = sequence("a"), sequence("b"), sequence("X", p, n)


@claim("power-of-sum", "Exponents add", then=forall([k, j], eq(lam ** (j + k), lam**j * lam**k)))
def power_of_sum(proof: Proof) -> None:
    """One factor at a time."""
    with proof.induction(proof.goal) as induction:
        proof.intro()
        proof.have(proof.goal, induction.assumed[0](j), why="one more factor on each side")


@claim("power-of-one", "Every power of 1 is 1", given=[eq(lam, 1)], then=forall(k, eq(lam**k, 1)))
def power_of_one(proof: Proof) -> None:
    """One factor at a time."""
    with proof.induction(proof.goal) as induction:
        proof.have(proof.goal, induction.assumed[0], eq(lam, 1), why="multiply by 1")


@claim(
    "drops-vanish",
    "The drops of a falling nonnegative sequence tend to 0",
    given=analysis.monotone_convergence.given,
    then=vanishes(function(k, a(k) - a(k + 1))),
    sample=analysis.falling_sequence,
)
def drops_vanish(proof: Proof) -> None:
    """Each drop is at most the distance that is left to the limit."""
    above, converges = proof.obtain(proof.use(analysis.monotone_convergence), L)
    proof.intro()
    tail = proof.obtain(converges(eps), K1)[1]
    proof.choose(K1)
    proof.intro()
    drop, left = a(k) - a(k + 1), a(k) - L
    smaller = proof.have(drop <= left, above(k + 1), why="the next term is above the limit")
    proof.have(drop >= 0, why="the sequence falls")
    proof.have(proof.goal, smaller.times(drop), smaller.times(left), tail(k), why="square both")


def falling_by_squares(instance: Instance) -> None:
    entries = instance.matrix(instance[p], instance[n])
    instance[X] = lambda index: entries * Fraction(1, 2**index)
    first, floor = Fraction(4, 3) * instance[c * norm2(X(0))], instance.random.randint(0, 2)
    instance[a] = lambda index: floor + first / 4**index


PAYS = forall(k, a(k + 1) <= a(k) - c * norm2(X(k)))


@claim(
    "descent",
    "What a nonnegative sequence loses at each step must tend to 0",
    given=[c > 0, forall(k, a(k) >= 0), PAYS],
    then=vanishes(X),
    sample=falling_by_squares,
)
def descent(proof: Proof) -> None:
    """The sequence falls and is bounded below, so its drops tend to 0, and they bound ‖X‖²."""
    proof.have(forall(k, a(k + 1) <= a(k)), PAYS, why="a square is not negative")
    proof.use(drops_vanish)
    drops = function(k, a(k) - a(k + 1))
    with proof.show(forall(k, norm2(X(k)) <= drops(k) / c), why="each drop bounds ‖X‖²"):
        proof.have(proof.goal, proof[PAYS](k).times(1 / c), why="divide by c")
    proof.use(squeeze, {a: drops, c: 1 / c, start: 0})


STAYS_AWAY = forall(k, norm2(X(k)) >= c)


@claim(
    "stays-away",
    "A sequence that keeps its distance from 0 does not tend to 0",
    given=[c > 0, STAYS_AWAY],
    then=no(vanishes(X)),
)
def stays_away(proof: Proof) -> None:
    """It would have to come within half that distance."""
    (converges,) = proof.intro()
    tail = proof.obtain(converges(c / 2), K1)[1]
    proof.have(proof.goal, tail(K1), proof[STAYS_AWAY](K1), why="c is more than c / 2")


@claim(
    "smaller-of-two",
    "Two positive numbers have a positive lower bound",
    given=[c > 0, eps > 0],
    then=exists(L, L > 0, c >= L, eps >= L),
)
def smaller_of_two(proof: Proof) -> None:
    """Take the smaller."""
    with proof.case(c <= eps):
        proof.choose(c)
    with proof.case(c > eps):
        proof.choose(eps)
