"""A whole statement: its logic, the definitions among its hypotheses, and induction."""

from collections.abc import Iterator

from rlsproof.proof.automatic.algebra import traced
from rlsproof.proof.automatic.definitions import instances, substituted
from rlsproof.proof.automatic.knowledge import Budget, Rewriting, is_plausible
from rlsproof.proof.automatic.limits import squeezed
from rlsproof.proof.automatic.parts import is_square
from rlsproof.proof.automatic.relations import Relations
from rlsproof.proof.kernel import rules
from rlsproof.proof.kernel.expansion import same, unfold
from rlsproof.proof.kernel.rules import Theorem
from rlsproof.proof.kernel.terms import INT, REAL, Term, fits
from rlsproof.proof.limits import vanishes
from rlsproof.proof.notation import (
    FALSE,
    at,
    forall,
    fresh,
    integers,
    inverse,
    number,
    opened,
    subterms,
    trace,
)
from rlsproof.proof.search.matching import conclusions, constant_gap, is_sequence, sequences
from rlsproof.proof.tactics import logic, solver
from rlsproof.proof.tactics.context import Context

_WORK = 450_000  # in the rewriter's units, for one statement: a few seconds
_FAILED_STEP_WORK = 30_000  # about what a script's search spends before it gives up


class Prover:
    """Proves statements from the assumptions of a context, all from one budget."""

    def __init__(self, context: Context, statement: Term, budget: Budget | None = None) -> None:
        self.context, self.statement, self.budget = context, statement, budget or Budget(_WORK)
        self.facts = [rules.assume(statement) for statement in context.assumptions]

    def assuming(self, *conditions: Term) -> "Prover":
        inner = Prover(self.context.child(), self.statement, self.budget)
        inner.facts = [*self.facts, *map(inner.context.assume, conditions)]
        return inner

    def show(self, goal: Term) -> Theorem | None:
        found = self.context.stated(goal)
        if found is None and self.budget.left > 0 and self.plausible(goal):
            found = next(filter(None, self._ways(goal)), None)
        return found and self.context.add(rules.restate(found, goal))

    def plausible(self, statement: Term) -> bool:
        return is_plausible(self.context.assumptions, statement)

    def learn_invariants(self) -> None:
        """Show, where it is so, that a sequence which follows a recursion keeps its sign."""
        k = fresh(integers("k")[0], *self.context.assumptions)
        ends = [end for hint in self.facts for end in conclusions(hint.statement) if end.op == "="]
        defined = [end.args[0].args[0] for end in ends if end.args[0].op == "apply"]
        for X in dict.fromkeys(filter(is_sequence, defined)):
            element = X(k)
            if element.sort == REAL or is_square(element):
                signs = (forall(k, sign) for sign in (element > 0, element >= 0))
                if shown := next(filter(None, map(self.show, signs)), None):
                    self.facts.append(shown)

    def _ways(self, goal: Term) -> Iterator[Theorem | None]:
        statement = opened(goal)
        match statement.op, statement.args:
            case _ if goal.data is vanishes:
                yield from squeezed(self, goal.args[1])
            case "and", [a, b]:
                if first := self.show(a):
                    self.facts.append(first)
                    second = self.show(b)
                    self.facts.remove(first)
                    yield second and logic.both(first, second)
            case (("implies" | "or"), _):
                condition, then = unfold(statement).args
                inner = self.assuming(condition)
                if sequences(condition):
                    inner.learn_invariants()
                found = inner.show(then)
                yield found and rules.discharge(condition, found)
            case "forall", [body]:
                bound = fresh(body.args[0], goal, *self.context.assumptions)
                ways = [self._for_any, self._by_induction]
                for way in ways if _speaks_of_next(body(bound), bound) else ways[::-1]:
                    yield way(bound, body(bound))
            case "exists", [body]:
                for value in self._witnesses(body):
                    found = self.show(body(value))
                    yield found and logic.witness(goal, value, found)
            case "false", _:
                yield from self._contradictions()
            case (("=" | ">=" | ">"), _):
                yield self._relation(goal)
                yield self._in_one_step(goal)
            case _:
                yield self._in_one_step(goal)

    def _witnesses(self, claim: Term) -> list[Term]:
        """The terms at hand, and for a number also the bounds that a trace puts on a matrix."""
        bound, body = claim.args
        terms = [t for t in subterms(body, *self.context.assumptions) if bound not in t.free]
        squares = [t for t in terms if is_square(t) and t.op != "zero"]
        bounds = [b for t in squares for b in (trace(t), 1 / trace(inverse(t)))]
        return [t for t in (*terms, number(1), *bounds) if fits(t.sort, bound.sort)]

    def _for_any(self, bound: Term, claim: Term) -> Theorem | None:
        found = self.show(claim)
        return found and rules.generalize(bound, found)

    def _by_induction(self, k: Term, guarded: Term) -> Theorem | None:
        if k.sort != INT or guarded.op != "implies" or not same(guarded.args[0], k >= 0):
            return None
        claim = guarded.args[1]
        base = self.show(at(claim, k, 0))
        step = base and self.assuming(k >= 0, claim).show(at(claim, k, k + 1))
        if base is None or step is None:
            return None
        step = rules.generalize(k, rules.discharge(k >= 0, rules.discharge(claim, step)))
        return rules.induction(k, claim, base, step)

    def _contradictions(self) -> Iterator[Theorem | None]:
        yield self._in_one_step(FALSE)
        for denial in self.context.negations:
            denied = self.show(opened(denial.statement).args[0])
            yield denied and logic.follow(denial, denied)
        inner = self.assuming()
        for fact in instances(self.context, self.facts, FALSE):
            relation = opened(fact.statement)
            if relation.op == "=" and is_square(relation.args[0]):
                inner.facts.append(traced(fact))
        absurd = inner._relation(number(0) > 0)
        yield absurd and logic.follow(logic.law("0 is not positive"), absurd)

    def _in_one_step(self, goal: Term) -> Theorem | None:
        """The search that a script's step gets, which can also divide by a positive factor."""
        if self.budget.left < _WORK // 2:  # It keeps its own count, and may take as long again.
            return None
        try:
            return solver.prove(self.context, goal, self.facts)
        except solver.NotShown:
            self.budget.left -= _FAILED_STEP_WORK
            return None

    def _relation(self, goal: Term) -> Theorem | None:
        facts, definitions = substituted(self.context, instances(self.context, self.facts, goal))
        rewriting = Rewriting(goal, definitions)
        goals = [rewriting.statement, Rewriting(self.statement, definitions).statement]
        relations = Relations(self.context.child(), facts, goals, self.budget)
        return rewriting.back(relations.show(rewriting.statement))


def _speaks_of_next(claim: Term, k: Term) -> bool:
    """Such a claim is likely to follow from a recursion with no induction."""
    indices = [t.args[1] for t in subterms(claim) if t.op in ("apply", "power")]
    return k.sort == INT and any(
        constant_gap(index, k) == 1 for index in indices if index.sort == INT
    )
