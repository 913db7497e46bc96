"""Writing a proof as a list of steps, each with its reason. docs/proofs.md is the guide."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import partial
from typing import Any, Protocol

from rlsproof.proof.kernel import rules
from rlsproof.proof.kernel.expansion import unfold
from rlsproof.proof.kernel.rules import Theorem
from rlsproof.proof.kernel.terms import INT, ProofError, Term, substitute
from rlsproof.proof.notation import FALSE, as_statement, as_term, function, implies, no, opened
from rlsproof.proof.script.fact import Fact
from rlsproof.proof.tactics import logic, signs
from rlsproof.proof.tactics.context import Context, consequences
from rlsproof.proof.tactics.solver import NotShown, prove

Hint = Fact | Term  # a statement stands for the hypothesis or earlier step that says it


class Citable(Protocol):
    """A claim or a textbook fact."""

    @property
    def id(self) -> str: ...
    @property
    def title(self) -> str: ...
    @property
    def theorem(self) -> Theorem: ...


@dataclass
class Step:
    """One line of a proof. `kind` is have, show, fix, assume, obtain or choose."""

    kind: str
    term: Term
    why: str
    depth: int
    theorem: Theorem | None = None
    source: Citable | None = None


@dataclass
class _Block:
    """A goal being worked on. `closers` turn its proof into one of the goal first set."""

    goal: Term
    context: Context
    hints: list[Theorem] = field(default_factory=list)
    closers: list[Callable[[Theorem], Theorem]] = field(default_factory=list)
    cases: list[Theorem] = field(default_factory=list)
    last: list[Theorem] = field(default_factory=list)


class BareProof:
    """A proof that knows only the lemmas it is given, so that those can be proved with it too."""

    def __init__(self, given: Sequence[Term], goal: Term, lemmas: Mapping[str, Theorem]) -> None:
        self.steps: list[Step] = []
        self._blocks = [_Block(goal, Context(lemmas))]
        for hypothesis in given:
            self.context.assume(hypothesis)

    @property
    def context(self) -> Context:
        return self._blocks[-1].context

    @property
    def goal(self) -> Term:
        """What the present block still has to show."""
        return self._blocks[-1].goal

    def __getitem__(self, statement: Term) -> Fact:
        """A hypothesis or an earlier step, or something evident from them."""
        theorem = self.context.evident(as_statement(statement))
        if theorem is None:
            raise NotShown(f"this is neither a hypothesis nor shown: {statement}")
        return Fact(self, rules.restate(theorem, statement))

    def have(self, statement: Term, *hints: Hint, why: str = "") -> Fact:
        """A step that follows from the hints by algebra."""
        return self._note(
            "have", prove(self.context, as_statement(statement), self._theorems(hints)), why
        )

    def use(self, source: Citable, values: Mapping[Term, Any] | None = None, why: str = "") -> Fact:
        """A claim or textbook fact at these values of its variables. Its hypotheses must hold."""
        source = getattr(source, "entry", source)  # the ledger wraps its entries in records
        if not hasattr(type(source), "theorem"):
            name = getattr(source, "id", source)
            raise ProofError(f"{name!r} is not a claim or a textbook fact, so it cannot be used")
        theorem = logic.instance(source.theorem, {v: as_term(x) for v, x in (values or {}).items()})
        for hypothesis in sorted(theorem.hypotheses, key=repr):
            try:
                shown = prove(self.context, hypothesis)
            except ProofError as error:
                raise NotShown(f"'{source.title}' needs: {hypothesis}\n  {error}") from None
            theorem = logic.follow(rules.discharge(hypothesis, theorem), shown)
        fact = self._note("have", theorem, why)
        self.steps[-1].source = source
        return fact

    def law(self, name: str, /, **values: Any) -> Fact:
        """One of the kernel's laws, with values for its variables by name."""
        return Fact(self, logic.law(name, **{k: as_term(v) for k, v in values.items()}))()

    def square(self, X: Term) -> Fact:
        """X X' ≥ 0."""
        return Fact(self, signs.square(X))

    def prose(self, statement: Term, why: str) -> Fact:
        """A step that only words support. The claim is then `checked`, never `proved`."""
        return self._note("have", rules.cite(why, statement), why)

    @contextmanager
    def show(
        self, statement: Term, *hints: Hint, why: str = "", names: Sequence[Term] = ()
    ) -> Iterator[Fact]:
        """A step with its own steps inside. Its variables are fixed and its conditions assumed."""
        with self._block(statement, hints, why) as fact:
            fact.assumed = self.intro(*names)
            yield fact

    @contextmanager
    def induction(self, statement: Term, *hints: Hint, why: str = "") -> Iterator[Fact]:
        """Show "for all k ≥ 0". The hints give k = 0; the block gives k + 1 from `.assumed`."""
        goal = opened(as_statement(statement))
        k, guarded = goal.args[0].args if goal.op == "forall" else (goal, goal)
        if k.sort != INT or guarded.op != "implies":
            raise ProofError(f"induction needs forall(k, ...) with an integer k, not: {statement}")
        claim = guarded.args[1]
        with self._block(statement, hints, why or f"induction on {k}") as fact:
            base = self.have(substitute(claim, {k: as_term(0)}), *hints, why="the first case")
            block = self._blocks[-1]
            block.closers.append(partial(rules.induction, k, claim, base.theorem))
            step = implies(k >= 0, claim, substitute(claim, {k: k + 1}))
            block.goal, block.last = Term("forall", function(k, step)), []
            self._fix(k)
            self._assume("")
            fact.assumed = [self._assume("the induction hypothesis")]
            yield fact

    @contextmanager
    def case(self, condition: Term, *hints: Hint, why: str = "") -> Iterator[Fact]:
        """Show the present goal under a condition. The cases together must leave nothing out."""
        with self._block(implies(condition, self.goal), hints, why or "one case") as fact:
            fact.assumed = [self._assume("")]
            yield fact
        self._blocks[-1].cases.append(fact.theorem)

    def intro(self, *names: Term) -> list[Fact]:
        """Fix the goal's variables, under these names if given, and assume its conditions."""
        unused, assumed = list(names), []
        while (goal := opened(self.goal)).op in ("forall", "implies"):
            if goal.op == "forall":
                self._fix(unused.pop(0) if unused else goal.args[0].args[0])
            else:
                assumed.append(self._assume(""))
        return assumed

    def choose(self, *values: Any, why: str = "") -> None:
        """Name the values for a goal "there is ...". Evident conditions on them are dropped."""
        block = self._blocks[-1]
        for value in map(as_term, values):
            if opened(block.goal).op != "exists":
                raise ProofError(f"there is nothing to choose in: {block.goal}")
            block.closers.append(partial(logic.witness, block.goal, value))
            block.goal = opened(block.goal).args[0](value)
            self.steps.append(Step("choose", value, why, len(self._blocks) - 1))
            while block.goal.op == "and":
                condition = self.context.evident(block.goal.args[0])
                if condition is None:
                    break
                block.closers.append(partial(logic.both, condition))
                block.goal = block.goal.args[1]

    def obtain(self, existence: Hint, *variables: Term, why: str = "") -> Fact:
        """Give names to what a fact "there is ..." provides, and return what it says of them."""
        (theorem,) = self._theorems([existence])
        for variable in variables:
            theorem = next(
                (t for t in consequences(theorem) if opened(t.statement).op == "exists"), theorem
            )
            if opened(theorem.statement).op != "exists":
                raise ProofError(f"there is nothing to obtain from: {theorem.statement}")
            self._require_new(variable, self.goal, theorem.statement)
            self._blocks[-1].closers.append(partial(logic.forget_witness, theorem, variable))
            theorem = self.context.assume(opened(theorem.statement).args[0](variable))
        return self._note("obtain", theorem, why or f"for some {', '.join(map(str, variables))}")

    def suppose_not(self) -> Fact:
        """Assume that the goal fails; the block must then reach a contradiction."""
        block = self._blocks[-1]
        block.closers.append(logic.drop_double_negation)
        block.goal = no(no(block.goal))
        return self._assume("for a contradiction")

    def close(self) -> Theorem:
        """Show the present goal, from the block's hints, assumptions, cases and last step."""
        block = self._blocks[-1]
        if block.cases:
            inner = block.context.child()
            denied = inner.assume(no(block.goal))
            failed = [inner.add(logic.contrapositive(case, denied)) for case in block.cases]
            theorem = rules.by_contradiction(block.goal, prove(inner, FALSE, block.hints + failed))
        else:
            theorem = prove(block.context, block.goal, block.last + block.hints)
        for closer in reversed(block.closers):
            theorem = closer(theorem)
        return theorem

    @contextmanager
    def _block(self, statement: Term, hints: Sequence[Hint], why: str) -> Iterator[Fact]:
        step = Step("show", as_statement(statement), why, len(self._blocks) - 1)
        self.steps.append(step)
        self._blocks.append(_Block(statement, self.context.child(), self._theorems(hints)))
        fact = Fact(self)
        try:
            yield fact
            fact.theorem = step.theorem = rules.restate(self.close(), statement)
        finally:
            self._blocks.pop()
        self._blocks[-1].last = [self.context.add(fact.theorem)]

    def _fix(self, variable: Term) -> None:
        block = self._blocks[-1]
        self._require_new(variable, block.goal)
        block.closers.append(partial(rules.generalize, variable))
        block.goal = opened(block.goal).args[0](variable)
        self.steps.append(Step("fix", variable, "", len(self._blocks) - 1))

    def _assume(self, why: str) -> Fact:
        block = self._blocks[-1]
        condition, block.goal = unfold(block.goal).args
        block.closers.append(partial(rules.discharge, condition))
        block.hints.append(self.context.assume(condition))
        self.steps.append(Step("assume", condition, why, len(self._blocks) - 1, block.hints[-1]))
        return Fact(self, block.hints[-1])

    def _note(self, kind: str, theorem: Theorem, why: str) -> Fact:
        self.steps.append(Step(kind, theorem.statement, why, len(self._blocks) - 1, theorem))
        self._blocks[-1].last = [self.context.add(theorem)]
        return Fact(self, theorem)

    def _theorems(self, hints: Sequence[Hint]) -> list[Theorem]:
        return [(hint if isinstance(hint, Fact) else self[hint]).theorem for hint in hints]

    def _require_new(self, variable: Term, *statements: Term) -> None:
        if any(variable in s.free for s in (*statements, *self.context.assumptions)):
            raise ProofError(f"the name {variable} is in use here; take another")
