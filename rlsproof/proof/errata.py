"""A correction to the paper, and the check that it is needed."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from random import Random

from rlsproof.proof.claims import Claim, Entry
from rlsproof.proof.instances import Instance, Sampler
from rlsproof.proof.instances.evaluation import Value, is_decided
from rlsproof.proof.kernel.expansion import same
from rlsproof.proof.kernel.terms import ProofError, Term
from rlsproof.proof.notation import conjuncts, no

# What is at fault in the place itself.
KINDS = {
    "false": "False as printed",
    "misprint": "Misprint",
    "proof": "Slip in a proof",
    "remark": "Remark",
}
# How much it matters to a reader, with a heading and a description for a list of them.
SEVERITIES = {
    "result": (
        "Corrections that matter",
        "Each changes a result, a definition or a formula that a reader may rely on.",
    ),
    "minor": (
        "Minor corrections",
        "These are indices, constants, side remarks and steps of proofs. The main results stand.",
    ),
    "reading": (
        "Remarks on how to read the paper",
        "These are not counted as errors. The paper holds as it is evidently meant, and each "
        "remark says what a formal statement has to make explicit.",
    ),
}


@dataclass(frozen=True, eq=False, kw_only=True)
class Erratum:
    """What the paper claims, an instance on which that fails, and the claim that repairs it.

    `says` is the paper's claim, `note` why it fails and `correction` what holds, all in words.
    One that `repeats` another is the same slip in a second place, and is not counted again.

    `given` and `printed` are the formula that is tested: the paper's claim, or what it implies in
    one case. `values` is the counterexample, as a mapping or a sampler, and `shown` the terms whose
    values make the failure plain. `ill_formed` builds a printed formula whose shapes do not fit.

    No finite run refutes a limit or a "there is". Then a `closed_form` must: a claim that proves
    the denial of `printed`, under hypotheses that the counterexample meets. Or else the author
    vouches that the `candidates_suffice`: they are all there are, or the one value that decides it.
    """

    id: str
    title: str
    kind: str
    where: str
    repair: Entry
    note: str
    printed: Term
    severity: str = "minor"
    says: str = ""
    correction: str = ""
    repeats: "Erratum | None" = None
    given: Sequence[Term] = ()
    values: Mapping[Term, Value] | Sampler = field(default_factory=dict)
    shown: Sequence[Term] = ()
    closed_form: Claim | None = None
    candidates_suffice: bool = False
    ill_formed: Callable[[], Term] | None = None

    def __post_init__(self) -> None:
        if self.severity not in SEVERITIES:
            raise ProofError(f"the severity {self.severity!r} is not one of {list(SEVERITIES)}")
        object.__setattr__(self, "severity", self.counted_as.severity)

    @property
    def counted_as(self) -> "Erratum":
        return self.repeats or self

    def counterexample(self) -> Instance:
        """Run it. Raises ProofError unless the hypotheses hold and the printed statement fails."""
        return self._refuting

    @cached_property
    def _refuting(self) -> Instance:
        hypotheses = [*self.given, *(self.closed_form.given if self.closed_form else ())]
        instance = Instance(hypotheses, Random(0))
        if callable(self.values):
            self.values(instance)
        else:
            for variable, value in self.values.items():
                instance[variable] = value
        for hypothesis in dict.fromkeys(hypotheses):
            if not instance[hypothesis]:
                raise ProofError(f"the counterexample of {self.id} does not meet: {hypothesis}")
        if instance[self.printed]:
            raise ProofError(f"the printed statement of {self.id} holds on its counterexample")
        if self.closed_form is not None:
            if not _denies(self.closed_form, self.printed):
                raise ProofError(f"{self.closed_form.id} does not deny the statement of {self.id}")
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


def _denies(claim: Claim, statement: Term) -> bool:
    """Is one of the conclusions that the kernel proved the very opposite of the statement?"""
    proved = conjuncts(claim.theorem.statement)
    return any(same(part, no(statement)) or same(no(part), statement) for part in proved)
