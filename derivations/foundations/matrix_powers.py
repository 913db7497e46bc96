"""General lemmas on powers of a matrix."""

from rlsproof.derivations.foundations.setting import I, j, n
from rlsproof.proof import Proof, claim
from rlsproof.proof.instances import Instance
from rlsproof.proof.notation import all_of, eq, forall, integers, matrix, reals

A, B, E = matrix("A", n, n), matrix("B", n, n), matrix("E", n, n)
(m,), (delta,) = integers("m"), reals("delta")
SYMMETRIC, COMMUTE = eq(E.T, E), eq(A @ B, B @ A)


def commuting(instance: Instance) -> None:
    instance[B] = instance[A @ A - 2 * I]


def symmetric(instance: Instance) -> None:
    """Eigenvalues from -2 to 2; the hypotheses pick among them."""
    U = instance.orthogonal(instance[n])
    instance[E] = U * [instance.random.choice([1, 0, -1, 2, -2, 4, -4]) for _ in U] @ U.T / 2


@claim(
    "power-commutes",
    "What commutes with a matrix commutes with its powers",
    given=[COMMUTE],
    then=forall(j, all_of(eq(A**j @ B, B @ A**j), eq((B @ A) ** j, B**j @ A**j))),
    sample=commuting,
)
def power_commutes(proof: Proof) -> None:
    """Move it past one factor at a time."""
    with proof.induction(
        forall(j, all_of(eq(A**j @ B, B @ A**j), eq(B**j @ A, A @ B**j)))
    ) as moved:
        proof.have(proof.goal, moved.assumed[0], COMMUTE, why="one more factor")
    with proof.induction(forall(j, eq((B @ A) ** j, B**j @ A**j))) as split:
        proof.have(proof.goal, split.assumed[0], moved(j), why="one more factor")
    proof.have(proof.goal, moved, split, why="together")


@claim(
    "even-power",
    "An even power of a symmetric matrix is a square",
    given=[SYMMETRIC],
    then=forall(m, all_of(eq(E ** (2 * m + 2), E @ E ** (2 * m) @ E), E ** (2 * m) >= 0)),
    sample=symmetric,
)
def even_power(proof: Proof) -> None:
    """Each is a congruence of the one before."""
    moved = proof.use(power_commutes, {A: E, B: E})
    with proof.show(
        forall(m, eq(E ** (2 * m + 2), E @ E ** (2 * m) @ E)), why="two more factors"
    ) as grown:
        proof.have(proof.goal, moved(2 * m)[0], why="move one to the right")
    with proof.induction(forall(m, E ** (2 * m) >= 0)) as signs:
        proof.have(proof.goal, grown(m), signs.assumed[0].between(E), why="a congruence")
    proof.have(proof.goal, grown, signs, why="together")


@claim(
    "odd-power",
    "An odd power of a symmetric matrix below I is below I",
    given=[SYMMETRIC, E <= I],
    then=forall(m, E ** (2 * m + 1) <= I),
    sample=symmetric,
)
def odd_power(proof: Proof) -> None:
    """E may have eigenvalues below −1, so the powers need not fall. With T = I − E, the slack
    2 (I − E^{2m+1}) − T − E^m T E^m starts at 0 and grows by a congruence of T at each step."""
    moved = proof.use(power_commutes, {A: E, B: E})
    G = E**m
    with proof.induction(forall(m, all_of(eq(G.T, G), eq(E ** (2 * m + 1), G @ E @ G)))) as halves:
        proof.have(proof.goal, halves.assumed[0], moved(m)[0], why="one more factor on each side")
    with proof.induction(forall(m, 2 * (I - G @ E @ G) >= I - E + G @ (I - E) @ G)) as slack:
        growth = proof[E <= I].between(G @ (I + E))
        proof.have(
            proof.goal,
            slack.assumed[0],
            growth,
            halves(m)[0],
            moved(m)[0],
            why="add a congruence of T",
        )
    proof.intro()
    proof.have(
        proof.goal, slack(m), halves(m), E <= I, proof[E <= I].between(G), why="T is semidefinite"
    )


@claim(
    "power-of-contraction",
    "Bounds on the powers of a symmetric matrix between −I and I",
    given=[SYMMETRIC, E <= I, E >= -I],
    then=forall(m, all_of(E ** (2 * m) <= I, E ** (2 * m) >= I - 2 * m * (I - E))),
    sample=symmetric,
)
def power_of_contraction(proof: Proof) -> None:
    """The lower bound is Bernoulli's inequality. Both follow by congruence with E."""
    grown = proof.use(even_power)
    upper, lower = proof[E <= I].between(I + E), proof[E >= -I].between(I - E)
    proof.have(E @ E <= I, upper, lower, why="2 (I − E²) is a sum of two congruences")
    shrunk = proof.have(
        E @ (I - E) @ E <= I - E, lower, why="the difference is a congruence of I + E"
    )
    with proof.induction(proof.goal) as induction:
        below, above = (bound.between(E) for bound in induction.assumed[0])
        step = grown(m)[0]
        proof.have(
            proof.goal.args[0], below, step, E @ E <= I, why="a congruence of the last bound"
        )
        proof.have(
            proof.goal.args[1], above, step, shrunk.times(m), proof.square(I - E), why="likewise"
        )


@claim(
    "small-power-small-square",
    "A high even power controls the square",
    given=[SYMMETRIC, delta > 0],
    then=forall(m, E @ E ** (2 * m) @ E >= delta**m * (E @ E - delta * I)),
    sample=symmetric,
)
def small_power_small_square(proof: Proof) -> None:
    """For an eigenvalue x this says that either x² ≤ δ or x^{2m} ≥ δ^m."""
    grown = proof.use(even_power)
    with proof.induction(proof.goal) as induction:
        spare = proof.square(E @ E - delta * I).times(delta**m)
        proof.have(
            proof.goal,
            induction.assumed[0].between(E),
            grown(m)[0],
            spare,
            why="a congruence, less a square",
        )
