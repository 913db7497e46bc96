"""What is known at one place in an automatic proof, and how much work is left for it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from random import Random
from typing import Protocol

from rlsproof.proof.claims import Claim
from rlsproof.proof.instances import Instance, find_instance
from rlsproof.proof.instances.evaluation import Allowance, Undefined, Value, is_decided
from rlsproof.proof.instances.varied import Varied
from rlsproof.proof.kernel import rules
from rlsproof.proof.kernel.rules import Theorem
from rlsproof.proof.kernel.terms import INT, REAL, Sort, Term
from rlsproof.proof.notation import eq, function, is_matrix, opened, variable
from rlsproof.proof.search.matching import around
from rlsproof.proof.tactics import logic
from rlsproof.proof.tactics.context import Context

# A false guess would use up a whole search, so each is first tried on this many instances.
_WITNESSES = 6
_DRAWS_PER_WITNESS = 8
_WITNESS_WORK = 3000  # operations to find one, or to try a guess on it
# A hypothesis on all steps is checked on a few, so a guess is tried on fewer still.
_EARLY_STEPS = 3


@dataclass
class Budget:
    """Work is counted and not timed, so that a verdict is the same on every machine."""

    left: int


class Knowledge(Protocol):
    """What the parts of the search need of the one that calls them."""

    context: Context
    facts: list[Theorem]
    budget: Budget

    def show(self, goal: Term) -> Theorem | None: ...
    def plausible(self, statement: Term) -> bool: ...


def is_plausible(assumptions: Sequence[Term], statement: Term) -> bool:
    """False if an instance of the assumptions speaks against the statement."""
    if not is_decided(statement, False):
        return True
    for instance in _witnesses(tuple(assumptions)):
        instance.allowance = Allowance(_WITNESS_WORK)
        try:
            if not instance[statement]:
                return False
        except Undefined:
            continue
    return True


class _Witness(Varied):
    def draw(self, sort: Sort, kind: str = "") -> Value:
        return self.random.randrange(_EARLY_STEPS) if sort == INT else super().draw(sort, kind)


@cache
def _witnesses(assumptions: tuple[Term, ...]) -> list[Instance]:
    random = Random(0)
    found = (
        find_instance(
            assumptions,
            None,
            random,
            attempts=_DRAWS_PER_WITNESS,
            kind=_Witness,
            work=_WITNESS_WORK,
        )
        for _ in range(_WITNESSES)
    )
    witnesses = [instance for instance in found if instance is not None]
    for witness in witnesses:
        witness.horizon = _EARLY_STEPS
    return witnesses


def applied(known: Knowledge, lemma: Claim, values: Mapping[Term, Term]) -> list[Theorem]:
    """The parts of a lemma at these values, or nothing if one of its hypotheses is not shown."""
    theorem = logic.instance(as_implication(lemma), values)
    for _ in lemma.given:
        if (shown := known.show(theorem.statement.args[0])) is None:
            return []
        theorem = logic.follow(theorem, shown)
    return logic.conjuncts(theorem, through_definitions=False)


@cache
def as_implication(lemma: Claim) -> Theorem:
    theorem = lemma.theorem
    for hypothesis in reversed(lemma.given):
        theorem = rules.discharge(hypothesis, theorem)
    return theorem


def flipped(equation: Theorem) -> Theorem:
    """From a = b, b = a."""
    a, b = opened(equation.statement).args
    hole = variable("□", a.sort if is_matrix(a) else REAL)
    return rules.identity(eq(b, a), [(equation, function(hole, -hole))])


class Rewriting:
    """A statement with the left sides of these equations replaced, in turn, by their right."""

    def __init__(self, statement: Term, equations: Sequence[Theorem] = ()) -> None:
        self.original = self.statement = statement
        self._steps: list[tuple[Theorem, Term]] = []
        for equation in equations:
            self.add(equation)

    def add(self, equation: Theorem) -> None:
        old, new = opened(equation.statement).args
        if old.free <= self.statement.free:
            claim = around(self.statement, old)
            if claim.args[0] in claim.args[1].free:
                self._steps.append((equation, claim))
                self.statement = claim(new)

    def forward(self, theorem: Theorem) -> Theorem:
        """From the original statement, the new one."""
        for equation, claim in self._steps:
            theorem = rules.rewrite(equation, claim, theorem)
        return theorem

    def back(self, theorem: Theorem | None) -> Theorem | None:
        """From the new statement, the original."""
        for equation, claim in reversed(self._steps):
            theorem = theorem and rules.rewrite(flipped(equation), claim, theorem)
        return theorem and rules.restate(theorem, self.original)
