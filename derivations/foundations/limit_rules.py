"""Multiples and reciprocals of a sequence that tends to 0."""

from fractions import Fraction

from rlsproof.derivations.foundations.sequences import K1, a, b, c, eventually_small, halving, start
from rlsproof.derivations.foundations.setting import eps, k
from rlsproof.proof import Proof, claim
from rlsproof.proof.instances import Instance
from rlsproof.proof.limits import M, diverges, vanishes
from rlsproof.proof.notation import eq, forall

MULTIPLE = forall(k, eq(b(k), c * a(k)))


@claim(
    "multiple-vanishes",
    "A multiple of a sequence that tends to 0 tends to 0",
    given=[vanishes(a), MULTIPLE],
    then=vanishes(b),
    sample=halving,
)
def multiple_vanishes(proof: Proof) -> None:
    """Wait until the square of the sequence is below ε / (1 + c²)."""
    proof.intro()
    proof.have(1 + c * c > 0, why="1 plus a square")
    tail = proof.obtain(proof[vanishes(a)](eps / (1 + c * c)), K1)[1]
    proof.choose(K1)
    proof.intro()
    proof.have(proof.goal, tail(k).times(1 + c * c), proof[MULTIPLE](k), why="multiply by 1 + c²")


def doubling(instance: Instance) -> None:
    halving(instance)
    instance[b] = lambda index: Fraction(2**index)


POSITIVE = forall(k, a(k) > 0)
RECIPROCAL = forall(k, k >= start, a(k) * b(k) >= c)


@claim(
    "reciprocal-diverges",
    "The reciprocal of a positive sequence that tends to 0 diverges",
    given=[vanishes(a), POSITIVE, c > 0, start >= 0, RECIPROCAL],
    then=diverges(b),
    sample=doubling,
)
def reciprocal_diverges(proof: Proof) -> None:
    """Wait until the sequence is below c / (1 + M²). The other is then above 1 + M², and so M."""
    proof.intro()
    large = 1 + M * M
    proof.have(large > 0, why="1 plus a square")
    tail = proof.obtain(proof.use(eventually_small, {eps: c / large}), K1)[1]
    proof.choose(K1 + start)
    proof.intro()
    scaled = proof.have(
        a(k) * b(k) >= a(k) * large, tail(k).times(large), proof[RECIPROCAL](k), why="a is small"
    )
    above = proof.have(b(k) >= large, scaled.times(1 / a(k)), why="divide by a")
    proof.have(proof.goal, above, proof.square(M - 1), why="1 + M² is above M")
