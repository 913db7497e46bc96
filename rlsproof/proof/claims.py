"""The entries of the ledger: claims, definitions, textbook facts and errata."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from random import Random
from typing import Any

from rlsproof.proof.instances import Instance, Sampler
from rlsproof.proof.instances.evaluation import Value, is_decided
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
    result that the paper does not state. `idea` says in words why it is true, or what it is for.
    `sample` sets the variables of a random instance that cannot simply be drawn.
    """

    id: str
    title: str
    then: Term
    given: Sequence[Term] = ()
    idea: str = ""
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


@dataclass(frozen=True, eq=False, kw_only=True)
class Erratum:
    """What the paper prints, an instance on which it fails, and the claim that repairs it.

    `kind` is "false", "misprint", or "proof" for a wrong step in the proof of a true statement.
    `given` and `printed` are the statement as printed. `values` is the counterexample, as a mapping
    or a sampler, and `shown` the terms whose values make the failure plain.
    A counterexample that is an infinite sequence names the claim that proves its `closed_form`.
    Without one, a printed "there is" counts as refuted only if the author vouches that its
    `candidates_suffice`: they are all there are, or the one value that decides it.
    `ill_formed` builds a printed formula whose shapes do not fit in general.
    """

    id: str
    title: str
    kind: str
    where: str
    repair: Entry
    note: str
    printed: Term
    given: Sequence[Term] = ()
    values: Mapping[Term, Value] | Sampler = field(default_factory=dict)
    shown: Sequence[Term] = ()
    closed_form: Claim | None = None
    candidates_suffice: bool = False
    ill_formed: Callable[[], Term] | None = None

    def counterexample(self) -> Instance:
        """Run it. Raises ProofError unless the hypotheses hold and the printed statement fails."""
        return self._refuting

    @cached_property
    def _refuting(self) -> Instance:
        instance = Instance(self.given, Random(0))
        if callable(self.values):
            self.values(instance)
        else:
            for variable, value in self.values.items():
                instance[variable] = value
        for hypothesis in self.given:
            if not instance[hypothesis]:
                raise ProofError(f"the counterexample of {self.id} does not meet: {hypothesis}")
        if instance[self.printed]:
            raise ProofError(f"the printed statement of {self.id} holds on its counterexample")
        if self.closed_form is not None:
            _ = self.closed_form.theorem
        elif not (self.candidates_suffice or is_decided(self.printed, False)):
            raise ProofError(f"finitely many values cannot refute {self.id}; prove a closed form")
        if self.ill_formed is not None and self.shape_error() is None:
            raise ProofError(f"the printed formula of {self.id} is well formed")
        return instance

    def shape_error(self) -> str | None:
        try:
            if self.ill_formed is not None:
                self.ill_formed()
        except ProofError as error:
            return str(error)
        return None
