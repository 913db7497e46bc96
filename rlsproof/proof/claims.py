"""The entries of the ledger: claims, definitions and textbook facts."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from rlsproof.proof.instances import Sampler
from rlsproof.proof.kernel import rules
from rlsproof.proof.kernel.expansion import same
from rlsproof.proof.kernel.rules import Theorem
from rlsproof.proof.kernel.terms import ProofError, Term
from rlsproof.proof.notation import as_statement, implies
from rlsproof.proof.script import Proof, Step
from rlsproof.proof.tactics.inverses import unproved_inverses
from rlsproof.proof.tactics.solver import NotShown


@dataclass(frozen=True, eq=False, kw_only=True)
class Entry:
    """If all of `given` hold, so does `then`, for all values and sizes of the variables.

    `where` is the place in the paper ("Theorem 1"), with its LaTeX `labels`; it is empty for a
    result that the paper does not state. `in_words` is the statement as a textbook would put it;
    a line of it that starts with a blank is a displayed formula. `idea` says why it is true, or
    what it is for. `assumes` says what the hypotheses take for granted that a reader might miss.
    `sample` sets the variables of a random instance that cannot simply be drawn.
    """

    id: str
    title: str
    then: Term
    given: Sequence[Term] = ()
    in_words: str = ""
    idea: str = ""
    assumes: str = ""
    where: str = ""
    labels: Sequence[str] = ()
    sample: Sampler | None = None

    def __post_init__(self) -> None:
        given = [self.given] if isinstance(self.given, Term) else self.given
        object.__setattr__(self, "given", tuple(map(as_statement, given)))
        if not isinstance(self, Concept):
            as_statement(self.then)


@dataclass(frozen=True, eq=False, kw_only=True)
class Concept(Entry):
    """A definition. `then` is the defined term or statement, on typical arguments."""


@dataclass(frozen=True, eq=False, kw_only=True)
class TextbookFact(Entry):
    """A general result that algebra cannot reach, taken on trust."""

    @cached_property
    def theorem(self) -> Theorem:
        theorem = rules.cite(self.id, implies(*self.given, self.then))
        for hypothesis in self.given:
            theorem = rules.modus_ponens(theorem, rules.assume(hypothesis))
        return theorem


@dataclass(frozen=True, eq=False, kw_only=True)
class Claim(Entry):
    script: Callable[[Proof], None]

    @property
    def theorem(self) -> Theorem:
        """The kernel's theorem. Raises ProofError if the proof fails."""
        return self._checked[0]

    @property
    def steps(self) -> list[Step]:
        return self._checked[1]

    @cached_property
    def _checked(self) -> tuple[Theorem, list[Step]]:
        proof = Proof(self.given, self.then)
        self.script(proof)
        theorem = rules.restate(proof.close(), self.then)
        for hypothesis in theorem.hypotheses:
            if not any(same(hypothesis, stated) for stated in self.given):
                raise ProofError(
                    f"the proof rests on a hypothesis that is not stated: {hypothesis}"
                )
        context = Proof(self.given, self.then).context
        for step in proof.steps:
            if (
                step.theorem
                and not step.depth
                and all(map(context.stated, step.theorem.hypotheses))
            ):
                context.add(step.theorem)
        for inside in unproved_inverses(context, self.then):
            raise NotShown(
                f"the statement inverts this, which is not shown to be invertible: {inside}"
            )
        return theorem, proof.steps


def claim(id: str, title: str, **fields: Any) -> Callable[[Callable[[Proof], None]], Claim]:
    """Decorate a proof with its statement. The function's docstring is the idea of the proof."""

    def attach(script: Callable[[Proof], None]) -> Claim:
        idea = " ".join((script.__doc__ or "").split())
        return Claim(id=id, title=title, script=script, idea=idea, **fields)

    return attach
