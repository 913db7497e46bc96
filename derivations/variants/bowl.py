"""The argument of Theorem 1, for any cost that a step multiplies by λ and then adds squares to."""

from collections.abc import Callable

from rlsproof.derivations.foundations.setting import S, candidate, k, theta
from rlsproof.proof import Fact, Proof, Term
from rlsproof.proof.notation import all_of, eq, forall, function, ne, quad

Cost = Callable[[Term | int, Term], Term]  # of a candidate, after the samples 0 to k
DEFINITE = forall(k, S(k) > 0)


def minimised(J: Cost) -> Term:
    """Every S can be inverted, and the estimate is the one minimiser of the cost."""
    best = theta(k + 1)
    return all_of(
        DEFINITE, forall([k, candidate], ne(candidate, best), J(k, candidate) > J(k, best))
    )


def show_minimised(
    proof: Proof, J: Cost, factor: Term, added: Callable[[Term], Term], *, start: Fact,
    grows: Fact, updates: tuple[Term, Term],
) -> None:
    """Prove `minimised(J)`, once S is known to be definite.

    Step k multiplies the cost by `factor` and adds `added(x)`, which is what `grows` says. `start`
    says that before any sample the cost is a bowl, and `updates` are the recursions of S and θ.
    """
    x, old, new = candidate, theta(k), theta(k + 1)
    information, estimate = updates

    def grown(at: Term) -> Term:
        return factor * quad(at - old, S(k)) + added(at)

    with proof.induction(forall(k, is_bowl(J, k)), start, why="the cost is a bowl") as bowls:
        proof.intro()
        pull = proof[estimate](k).under(function(x, S(k + 1) @ x))
        centred = proof.have(
            eq(grown(x), grown(new) + quad(x - new, S(k + 1))),
            pull,
            proof[information](k),
            why="expand; the update of θ cancels the linear terms",
        )
        before = bowls.assumed[0]
        hints = grows(k, x), grows(k, new), before(x), before(new), centred
        proof.have(proof.goal, *hints, why="put the old bowl into the recursion of the cost")
    with proof.show(proof.goal.args[1], why="the bottom of the bowl"):
        rises = proof.law("definite on vectors", A=S(k + 1), x=x - new)
        proof.have(proof.goal, bowls(k + 1, x), rises, why="S is positive definite")


def is_bowl(J: Cost, step: Term | int) -> Term:
    """Before this step, the cost has its centre at θ and the curvature S."""
    x, centre = candidate, theta(step)
    return forall(x, eq(J(step - 1, x), J(step - 1, centre) + quad(x - centre, S(step))))
