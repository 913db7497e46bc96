"""A theorem as a proof's author holds it."""

from collections.abc import Iterator
from fractions import Fraction
from typing import Any, Protocol

from rlsproof.proof.kernel import rules
from rlsproof.proof.kernel.expansion import unfold
from rlsproof.proof.kernel.rules import Congruence, Theorem
from rlsproof.proof.kernel.terms import ProofError, Term
from rlsproof.proof.notation import as_term, opened
from rlsproof.proof.search.matching import around
from rlsproof.proof.tactics import logic, signs
from rlsproof.proof.tactics.background import congruent
from rlsproof.proof.tactics.context import Context, is_negation
from rlsproof.proof.tactics.solver import NotShown, prove


class InProgress(Protocol):
    """All that a fact needs of its proof: what is known at the present step."""

    @property
    def context(self) -> Context: ...


class Fact:
    """For a block, `assumed` lists what it assumes, and `theorem` is set when it ends."""

    theorem: Theorem

    def __init__(self, proof: InProgress, theorem: Theorem | None = None) -> None:
        self._proof = proof
        self.assumed: list[Fact] = []
        if theorem is not None:
            self.theorem = theorem

    @property
    def statement(self) -> Term:
        return self.theorem.statement

    def __call__(self, *values: Any) -> "Fact":
        """The case of "for all" at these values. Each condition met on the way must follow."""
        theorem = self._unconditional(self.theorem)
        for value in values:
            theorem = self._unconditional(rules.specialize(theorem, as_term(value)))
        return Fact(self._proof, theorem)

    def at(self, value: Any) -> "Fact":
        """The case of "for all" at one value, with its conditions kept."""
        return Fact(self._proof, rules.specialize(self.theorem, as_term(value)))

    def __getitem__(self, index: int) -> "Fact":
        """One part of "a and b and ..."."""
        return list(self)[index]

    def __iter__(self) -> Iterator["Fact"]:
        return (Fact(self._proof, part) for part in logic.conjuncts(self.theorem))

    def between(self, L: Term) -> "Fact":
        """From A ≥ B, L A L' ≥ L B L'."""
        return Fact(self._proof, signs.between(self.theorem, L))

    def times(self, factor: Any) -> "Fact":
        """An inequality times a scalar that is known not to be negative."""
        c, relation = as_term(factor), opened(self.statement)
        sign = signs.Signs(self._proof.context).of(c) or prove(self._proof.context, c >= 0)
        goal = Term(relation.op if signs.is_strict(sign) else ">=", *(c * s for s in relation.args))
        scaled = rules.inequality(goal, [Congruence(Fraction(1), (sign,), self.theorem)])
        return Fact(self._proof, scaled)

    def under(self, f: Term) -> "Fact":
        """From a = b, f(a) = f(b)."""
        return Fact(self._proof, congruent(self.theorem, f))

    def rewritten(self, equation: "Fact") -> "Fact":
        """This statement with the equation's left side replaced by its right."""
        claim = around(self.statement, opened(equation.statement).args[0])
        return Fact(self._proof, rules.rewrite(equation.theorem, claim, self.theorem))

    def _unconditional(self, theorem: Theorem) -> Theorem:
        while theorem.statement.op == "implies" and not is_negation(theorem.statement):
            condition = unfold(theorem.statement).args[0]
            try:
                theorem = logic.follow(theorem, prove(self._proof.context, condition))
            except ProofError as error:
                raise NotShown(f"a condition of {theorem.statement}\n  {error}") from None
        return theorem

    def __repr__(self) -> str:
        return repr(self.statement)
