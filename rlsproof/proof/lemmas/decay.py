"""Sequences that tend to 0: powers, reciprocals, and whatever these bound."""

from fractions import Fraction

from rlsproof.proof import notation as say
from rlsproof.proof.claims import claim
from rlsproof.proof.instances import Instance
from rlsproof.proof.kernel.terms import Term
from rlsproof.proof.limits import vanishes
from rlsproof.proof.notation import all_of, exists, forall, function, norm2, sequence
from rlsproof.proof.script import Proof
from rlsproof.proof.textbook import analysis

n, p = say.dimensions("n p")
k, N, K, K1, start = say.integers("k N K K_1 k_0")
lam, eps, c = say.reals("lambda epsilon c")
a, b, X = sequence("a"), sequence("b"), sequence("X", p, n)


@claim(
    "power-at-most-one",
    "Powers of a number in (0, 1] stay in (0, 1]",
    given=[lam > 0, lam <= 1],
    then=forall(k, all_of(lam**k <= 1, lam ** (k + 1) <= lam)),
)
def power_at_most_one(proof: Proof) -> None:
    """Each factor can only make the product smaller."""
    with proof.induction(proof.goal) as induction:
        proof.have(proof.goal, induction.assumed[0], why="multiply by λ")


def halving(instance: Instance) -> None:
    instance[a] = lambda index: Fraction(instance[c], 2**index)


@claim(
    "eventually-small",
    "A sequence that tends to 0 stays below any positive number in the end",
    given=[vanishes(a), eps > 0],
    then=exists(K, forall(k, k >= K, a(k) <= eps)),
    sample=halving,
)
def eventually_small(proof: Proof) -> None:
    """Wait until its square is below ε²."""
    tail = proof.obtain(proof[vanishes(a)](eps * eps), K1)[1]
    proof.choose(K1)
    proof.intro()
    proof.have(a(k) <= eps, tail(k), why="compare the squares")


def squeezed_matrices(instance: Instance) -> None:
    halving(instance)
    entries = instance.matrix(instance[p], instance[n])
    instance[X] = lambda index: entries * Fraction(1, 2 ** (index + 2))


@claim(
    "squeeze",
    "Squeezing a sequence of matrices",
    given=[vanishes(a), c > 0, start >= 0, forall(k, k >= start, norm2(X(k)) <= c * a(k))],
    then=vanishes(X),
    sample=squeezed_matrices,
)
def squeeze(proof: Proof) -> None:
    """Wait until the bound is below ε."""
    _wait(proof, X)


def squeezed_numbers(instance: Instance) -> None:
    halving(instance)
    instance[b] = lambda index: Fraction(1, (-2) ** (index + 2))


@claim(
    "scalar-squeeze",
    "Squeezing a sequence of numbers",
    given=[vanishes(a), c > 0, start >= 0, forall(k, k >= start, norm2(b(k)) <= c * a(k))],
    then=vanishes(b),
    sample=squeezed_numbers,
)
def scalar_squeeze(proof: Proof) -> None:
    """Wait until the bound is below ε."""
    _wait(proof, b)


def _wait(proof: Proof, X: Term) -> None:
    bound = proof[forall(k, k >= start, norm2(X(k)) <= c * a(k))]
    proof.intro()
    tail = proof.obtain(proof.use(eventually_small, {eps: eps / c}), K1)[1]
    proof.choose(K1 + start)
    proof.intro()
    proof.have(proof.goal, bound(k), tail(k).times(c), why="both bounds hold from here on")


@claim(
    "geometric-decay",
    "Powers of a number in (0, 1) tend to 0",
    given=[lam > 0, lam < 1],
    then=vanishes(function(k, lam**k)),
)
def geometric_decay(proof: Proof) -> None:
    """Bernoulli's inequality puts λᵏ below 1 / (k (1 − λ))."""
    small = proof.use(power_at_most_one)
    with proof.induction(forall(k, lam**k * (1 + k * (1 - lam)) <= 1)) as bernoulli:
        proof.have(
            proof.goal,
            bernoulli.assumed[0].times(lam),
            small(k + 1)[0].times(1 - lam),
            why="multiply by λ",
        )
    proof.intro()
    large = proof.obtain(proof.use(analysis.archimedes, {analysis.c: 1 / (eps * (1 - lam))}), N)
    proof.choose(N)
    proof.intro()
    proof.have(k >= 1 / (eps * (1 - lam)), large, why="k is at least N")
    far = proof.have(
        k * (1 - lam) * eps >= 1,
        proof[k >= 1 / (eps * (1 - lam))].times(eps * (1 - lam)),
        why="clear the fraction",
    )
    below = proof.have(
        lam**k <= eps, far.times(lam**k), bernoulli(k).times(eps), why="Bernoulli's inequality"
    )
    proof.have(proof.goal, below, small(k)[0], why="a number in (0, 1] is at least its square")


@claim("harmonic-decay", "Reciprocals tend to 0", then=vanishes(function(k, 1 / (k + 1))))
def harmonic_decay(proof: Proof) -> None:
    """Some integer is above 1 / ε."""
    proof.intro()
    large = proof.obtain(proof.use(analysis.archimedes, {analysis.c: 1 / eps}), N)
    proof.choose(N)
    proof.intro()
    far = proof.have(k + 1 >= 1 / eps, large, why="k is at least N")
    small = proof.have(1 / (k + 1) <= eps, far.times(eps / (k + 1)), why="take reciprocals")
    proper = proof.have(1 / (k + 1) <= 1, proof[k >= 0].times(1 / (k + 1)), why="k is not negative")
    proof.have(proof.goal, small, proper.times(1 / (k + 1)), why="its square is smaller still")
