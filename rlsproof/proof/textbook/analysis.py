"""Facts about real numbers and their sequences."""

from fractions import Fraction

from rlsproof.proof.claims import TextbookFact
from rlsproof.proof.instances import Instance
from rlsproof.proof.limits import vanishes
from rlsproof.proof.notation import exists, forall, function, integers, reals, sequence

k, N = integers("k N")
c, L = reals("c L")
a = sequence("a")

archimedes = TextbookFact(
    id="archimedes",
    title="The Archimedean property",
    in_words="For every real number c there is an integer N ≥ 0 with c ≤ N.",
    then=exists(N, c <= N),
    idea="No real number is above every integer.",
)


def falling_sequence(instance: Instance) -> None:
    limit, ratio = instance.random.randint(0, 3), Fraction(1, instance.random.randint(2, 4))
    instance[a] = lambda index: limit + ratio**index
    instance.ranges["L"] = lambda bound: range(4)


monotone_convergence = TextbookFact(
    id="monotone-convergence",
    title="Monotone convergence",
    in_words="A sequence of real numbers that never rises and is never negative converges, to a "
    "limit that none of its terms is below.",
    given=[forall(k, a(k + 1) <= a(k)), forall(k, a(k) >= 0)],
    then=exists(L, forall(k, a(k) >= L), vanishes(function(k, a(k) - L))),
    idea="This is the completeness of the real numbers. The limit is the sequence's infimum.",
    sample=falling_sequence,
)
