"""Equations, by rewriting both sides to a normal form."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from itertools import product

from rlsproof.proof.automatic.knowledge import Budget, Rewriting
from rlsproof.proof.automatic.parts import inverted
from rlsproof.proof.kernel.expansion import expand, meaning
from rlsproof.proof.kernel.rules import Theorem
from rlsproof.proof.kernel.terms import Term
from rlsproof.proof.notation import eq, function, opened, subterms, trace, variable
from rlsproof.proof.search.completion import Exhausted
from rlsproof.proof.search.normal_forms import NormalForms
from rlsproof.proof.tactics import logic
from rlsproof.proof.tactics.background import congruent
from rlsproof.proof.tactics.context import checked

STYLES = ("short", "no inverses", "unfold")  # No one order of the letters suits every goal.
_MOST_WORK = 200_000  # under one order, so that the budget leaves some for the next
_ROUNDS = (40, 60, 400)  # of further steps of completion, if the two sides still differ


class Algebra:
    """The equations among some facts, under one order of the letters."""

    def __init__(self, facts: Sequence[Theorem], style: str, budget: Budget) -> None:
        equations = {meaning(f.statement): f for f in facts if opened(f.statement).op == "="}
        self._equations = dict(enumerate(equations.values()))
        self._budget, self._charged = budget, 0
        self.forms = NormalForms(tuple(f.statement for f in equations.values()), style)

    @contextmanager
    def working(self) -> Iterator[None]:
        """Charge the block's work to the budget, and leave the block if it does too much."""
        rewriter = self.forms.rewriter
        rewriter.limit = self._charged + min(self._budget.left, _MOST_WORK - self._charged)
        with suppress(Exhausted):
            yield
        self._budget.left -= rewriter.work - self._charged
        self._charged = rewriter.work

    def equation(self, goal: Term, steps: int) -> Theorem | None:
        forms = self.forms
        forms.settle(steps)
        # Rewriting the whole inside of a trace is much quicker than a rule for each product in it.
        rewriting = Rewriting(goal)
        # One that is inverted stays as it is, since the facts know the inverse by that name.
        kept = {meaning(t) for t in subterms(*inverted(goal)) if t.op == "trace"}
        for inside in (
            t.args[0] for t in subterms(goal) if t.op == "trace" and meaning(t) not in kept
        ):
            simpler = forms.alphabet.write(forms.rewritten(inside), inside)
            if expand(simpler) != expand(inside) and (same := self._checked(eq(inside, simpler))):
                rewriting.add(traced(same))
        forms.of(forms.alphabet.gap(rewriting.statement))
        return rewriting.back(self._checked(rewriting.statement))

    def _checked(self, goal: Term) -> Theorem | None:
        found = self.forms.vanishes(self.forms.alphabet.gap(goal), opened(goal).args[0])
        links = {i: logic.law("1 × 1 matrix", C=C) for i, C in self.forms.entries.items()}
        return found and checked(goal, found, self._equations | links)


def equation(goal: Term, facts: Sequence[Theorem], budget: Budget) -> Theorem | None:
    searches: dict[str, Algebra] = {}
    for steps, style in product(_ROUNDS, STYLES):
        if budget.left <= 0:
            break
        algebra = searches[style] = searches.get(style) or Algebra(facts, style, budget)
        with algebra.working():
            if (found := algebra.equation(goal, steps)) is not None:
                return found
    return None


def traced(equation: Theorem) -> Theorem:
    """From A = B, tr A = tr B."""
    hole = variable("□", opened(equation.statement).args[0].sort)
    return congruent(equation, function(hole, trace(hole)))
