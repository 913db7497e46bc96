"""One equation or inequality, from facts that have no quantifiers."""

from collections.abc import Hashable, Iterator, Sequence

from rlsproof.proof.automatic import algebra, bounds
from rlsproof.proof.automatic.facts import from_lemmas, from_matrices
from rlsproof.proof.automatic.inversion import Inverse, by_product, definite, invert, other_side
from rlsproof.proof.automatic.knowledge import Budget, Rewriting, applied, flipped, is_plausible
from rlsproof.proof.automatic.parts import difference, inverted, is_entry, is_square, under_trace
from rlsproof.proof.automatic.sums import about_sums
from rlsproof.proof.kernel import rules
from rlsproof.proof.kernel.expansion import expand, meaning, same
from rlsproof.proof.kernel.rules import Theorem
from rlsproof.proof.kernel.terms import REAL, Term
from rlsproof.proof.lemmas import order
from rlsproof.proof.notation import (
    eq,
    eye,
    invertible,
    is_matrix,
    number,
    opened,
    size,
    subterms,
    trace,
)
from rlsproof.proof.search.certificates import QUICK
from rlsproof.proof.search.matching import said_invertible
from rlsproof.proof.tactics import logic
from rlsproof.proof.tactics.background import WHOLE, background
from rlsproof.proof.tactics.context import Context, certify
from rlsproof.proof.tactics.signs import Signs, inverse_relations, is_strict, weak

_DEEPEST = 7  # goals within goals; a lemma's hypotheses may call for the same lemma without end
_MOST_INVERSES = 60  # looked at in one statement; a simpler form may bring back an earlier one
_BRIEF = ((0, 0), (0, 1))  # the rounds of a search that is only a guess
_GOAL_WORK = 2000  # charged for each goal, in the rewriter's units, for the work around the search


class Relations:
    """Goals that are shown are remembered in the context, where signs and inverses are read."""

    def __init__(
        self, context: Context, facts: Sequence[Theorem], goals: Sequence[Term], budget: Budget
    ) -> None:
        self.context, self.facts, self.budget = context, list(facts), budget
        self._guesses = goals
        self._failed: set[Hashable] = set()
        self._inverses: dict[Hashable, Inverse] = {}
        self._open: list[Term] = []
        for fact in facts:
            context.add(fact)
        self._prepare(goals[0])

    def plausible(self, statement: Term) -> bool:
        return is_plausible(self.context.assumptions, statement)

    def show(self, goal: Term) -> Theorem | None:
        if (found := self._plain(goal)) is None:
            key = meaning(goal)
            hopeless = key in self._failed or len(self._open) > _DEEPEST or self.budget.left < 0
            if hopeless or not self.plausible(goal):
                return None
            self._failed.add(key)  # also stops a search that needs its own goal
            self.budget.left -= _GOAL_WORK
            self._open.append(goal)
            rewriting = self._simplified(goal)
            simpler = rewriting.statement
            found = rewriting.back(self._plain(simpler) or self._show(simpler))
            self._open.pop()
        return found and self.context.add(rules.restate(found, goal))

    def _prepare(self, goal: Term) -> None:
        """Find the signs and symmetries that the facts imply, and simplify their inverses."""
        given = list(self.facts)
        for fact in given:
            relation = opened(fact.statement)
            if relation.op != "=" and is_matrix(relation.args[0]) and relation.args[1].op != "zero":
                law = logic.law("semidefinite is symmetric", A=relation.args[0] - relation.args[1])
                self.facts.append(logic.follow(law, weak(fact)))
            self.facts += map(self.context.add, other_side(fact))
        for term in subterms(goal, *(fact.statement for fact in given)):
            if is_square(term) and term.op in ("variable", "apply") and self._sign(term) is None:
                signs = filter(self.plausible, (term > 0, term >= 0))
                shown = (certify(s, self._background(s, self.facts), _BRIEF) for s in signs)
                if (sign := next(filter(None, shown), None)) is not None:
                    self.context.add(sign)
        for M in (said_invertible(fact.statement) for fact in given):
            if M is not None:
                self._inverse(M)
        for at, fact in enumerate(given):
            self.facts[at] = self.context.add(self._simplified(fact.statement).forward(fact))
        self._failed.clear()
        self._inverses = {key: found for key, found in self._inverses.items() if found}

    def _plain(self, goal: Term) -> Theorem | None:
        """The goal, if it is known or can be read from its form."""
        if (found := self.context.evident(goal)) is not None:
            return found
        relation = opened(goal)
        if relation.op == "=":
            return rules.identity(goal) if same(goal, eq(*[relation.args[0]] * 2)) else None
        sign = self._sign(relation.args[0]) if expand(relation.args[1]) == 0 else None
        if sign is not None and (relation.op == ">=" or is_strict(sign)):
            return sign if relation.op == ">" else weak(sign)
        return None

    def _sign(self, term: Term) -> Theorem | None:
        return Signs(self.context).of(term)

    def _inverse(self, M: Term) -> Inverse:
        if (key := meaning(M)) not in self._inverses:
            self._inverses[key] = []
            self._inverses[key] = found = invert(self, M, self._guesses)
            for exists in map(self.context.add, found[:1]):
                sign = self._sign(M)
                if sign and not is_strict(sign) and (strict := definite(M, exists, sign)):
                    self.context.add(strict)
        return self._inverses[key]

    def _simplified(self, statement: Term) -> Rewriting:
        """With each inverse in its simplest form, but for one that is only said to exist."""
        rewriting = Rewriting(statement)
        seen: set[Term] = set()
        for _ in range(_MOST_INVERSES):
            within = said_invertible(rewriting.statement)
            matrices = inverted(rewriting.statement if within is None else within)
            if (M := next((M for M in matrices if M not in seen), None)) is None:
                break
            seen.add(M)
            for equation in self._inverse(M)[1:]:
                rewriting.add(equation)
                seen -= set(inverted(equation.statement.args[1])) - {M}
        return rewriting

    def _show(self, goal: Term) -> Theorem | None:
        relation = opened(goal)
        left, right = relation.args
        if (M := said_invertible(goal)) is not None and same(goal, invertible(M)):
            return next(iter(self._inverse(M)), None)
        if is_entry(left):
            traced = self.show(Term(relation.op, trace(left), trace(right)))
            link = logic.law("1 × 1 matrix", C=left - right)
            return traced and certify(goal, [traced, link], QUICK)
        ways = self._equation(relation) if relation.op == "=" else self._inequality(relation)
        return next(filter(None, ways), None)

    def _equation(self, goal: Term) -> Iterator[Theorem | None]:
        for one, other in (goal.args, goal.args[::-1]):
            if one.op == "inverse" and is_matrix(one):
                for found in by_product(self, one.args[0], other)[1:]:
                    yield found if one is goal.args[0] else flipped(found)
        facts = self._background(goal, self.facts)
        yield algebra.equation(goal, facts, self.budget)
        # A hypothesis may have to be divided by something that the goal does not invert.
        equations = [f.statement for f in self.facts if opened(f.statement).op == "="]
        units = [t for t in subterms(*equations) if t.op in WHOLE and t.op != "inverse"]
        for unit in (t for t in units if is_square(t) or t.sort == REAL):
            if (exists := Signs(self.context).invertibility(unit)) is not None:
                facts += inverse_relations(unit, exists)
                yield algebra.equation(goal, facts, self.budget)
        left, right = goal.args
        if is_matrix(left) and size(left)[1] is number(1):
            values = {order.A: eye(size(left)[0]), order.x: left - right}
            yield from (rules.restate(f, goal) for f in applied(self, order.null_vector, values))

    def _inequality(self, goal: Term) -> Iterator[Theorem | None]:
        yield certify(goal, self._background(goal, self.facts), QUICK)
        yield from self._inside_traces(goal)
        lemmas = [self._simplified(f.statement).forward(f) for f in from_lemmas(self, goal)]
        for lemma in lemmas:
            self.context.add(lemma)
        facts = self._background(goal, [*self.facts, *lemmas])
        statements = [goal, *(fact.statement for fact in self.facts)]
        parts = [t for t in subterms(*statements) if is_square(t) and t.op in WHOLE]
        facts += filter(None, map(self._sign, [*parts, *inverted(goal)]))
        if not is_matrix(goal.args[0]):
            facts += from_matrices(self, goal, list(facts))
        for style in algebra.STYLES[:2]:
            yield bounds.inequality(self, goal, facts, style)
        gap = difference(goal)
        # Not for inner goals: showing a matrix invertible asks in turn whether it is definite.
        if goal.op == ">" and len(self._open) == 1 and (sign := self.show(gap >= 0)):
            exists = self.show(invertible(gap))
            yield exists and definite(gap, exists, sign)

    def _inside_traces(self, goal: Term) -> Iterator[Theorem | None]:
        """An inequality of traces often holds for the matrices inside, which are easier."""
        if (inside := under_trace(goal.args[0] - goal.args[1])) is None or is_entry(inside):
            return
        if shown := self.show(Term.relation(goal.op, inside, 0)):
            yield certify(goal, background(self.context, goal, [shown]), QUICK)

    def _background(self, goal: Term, facts: Sequence[Theorem]) -> list[Theorem]:
        # That a matrix is invertible is added again for the inverses that are used.
        used = [f for f in facts if said_invertible(f.statement) is None or not goal.free]
        used += about_sums(self, [goal, *(fact.statement for fact in used)])
        return background(self.context, goal, used)
