"""The sums that forgetting leads to."""

from rlsproof.proof import notation as say
from rlsproof.proof.claims import Claim, claim
from rlsproof.proof.instances import Instance
from rlsproof.proof.kernel.terms import Term
from rlsproof.proof.notation import eq, forall, sequence, total
from rlsproof.proof.script import Proof

n, p = say.dimensions("n p")
i, j, k = say.integers("i j k")
(c,) = say.reals("c")


def _factor_out(id: str, title: str, f: Term, g: Term) -> Claim:
    each = forall(i, i < k, eq(f(i), c * g(i)))

    def scaled(count: Term) -> Term:
        return eq(total(f(i), i, 0, count), c * total(g(i), i, 0, count))

    def script(proof: Proof) -> None:
        with proof.induction(forall(j, j <= k, scaled(j))) as partial:
            proof.intro()
            proof.have(proof.goal, partial.assumed[0](), proof[each](j), why="one more term")
        proof.have(proof.goal, partial(k), why="all k terms")

    def sample(instance: Instance) -> None:
        instance.follow(forall(i, eq(f(i), c * g(i))))

    return Claim(
        id=id,
        title=title,
        given=[k >= 0, each],
        then=scaled(k),
        idea="One term at a time.",
        script=script,
        sample=sample,
    )


scalar_factor = _factor_out(
    "sum-factor", "A common factor comes out of a sum", sequence("f"), sequence("g")
)
matrix_factor = _factor_out(
    "matrix-sum-factor",
    "A common factor comes out of a sum of matrices",
    sequence("f", n, p),
    sequence("g", n, p),
)


@claim(
    "geometric-sum",
    "The geometric sum",
    given=[k >= 0],
    then=eq((1 - c) * total(c**i, i, 0, k), 1 - c**k),
)
def geometric_sum(proof: Proof) -> None:
    """One term at a time."""
    with proof.induction(forall(j, eq((1 - c) * total(c**i, i, 0, j), 1 - c**j))) as partial:
        proof.have(proof.goal, partial.assumed[0], why="one more term")
    proof.have(proof.goal, partial(k), why="all k terms")
