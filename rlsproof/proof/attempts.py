"""Trying a statement of one's own: proved, refuted by an instance, or neither."""

import html
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from random import Random

from rlsproof.proof import textbook
from rlsproof.proof.automatic.parts import is_entry
from rlsproof.proof.automatic.statements import Prover
from rlsproof.proof.claims import Claim
from rlsproof.proof.instances import Sampler, find_instance
from rlsproof.proof.instances.varied import Varied
from rlsproof.proof.kernel.terms import Term
from rlsproof.proof.notation import subterms
from rlsproof.proof.refutation import Refutation
from rlsproof.proof.script import Fact, Proof
from rlsproof.proof.tactics.inverses import needs
from rlsproof.proof.tactics.solver import NotShown

_DRAWS_FOR_HYPOTHESES = 50  # after which a proof comes with a warning that they may contradict
_WORK_FOR_HYPOTHESES = 20_000  # operations for all those draws: under a second


@dataclass(frozen=True)
class Attempt:
    """`verdict` is a ledger status (proved, cited, checked), or refuted, or unknown."""

    verdict: str
    statement: Term
    detail: str

    def __bool__(self) -> bool:
        return self.verdict in ("proved", "cited")

    def __repr__(self) -> str:
        return f"{self.verdict}: {self.statement}" + "".join(
            f"\n  {x}" for x in self.detail.splitlines()
        )

    def _repr_html_(self) -> str:
        return f"<pre>{html.escape(repr(self))}</pre>"


def attempt(
    statement: Term,
    given: Sequence[Term] = (),
    *,
    script: Callable[[Proof], None] | None = None,
    sample: Sampler | None = None,
) -> Attempt:
    """Search for a proof, or follow the script, and look for a counterexample."""
    claim = Claim(id="attempt", title="", given=given, then=statement, script=script or _search)
    refutation = Refutation(claim.given, statement, sample)
    # A false statement would use up the whole search, and most fail on the first few instances.
    if script is None and (found := refutation.at_a_glance()):
        return Attempt("refuted", statement, found)
    try:
        theorem = claim.theorem
    except NotShown as error:
        if found := refutation.at_length():
            return Attempt("refuted", statement, found)
        return Attempt("unknown", statement, "\n".join([str(error), *refutation.doubts()]))
    notes = [f"cites: {fact.title}" for fact in textbook.cited_by(theorem)]
    if not find_instance(
        claim.given,
        sample,
        Random(0),
        attempts=_DRAWS_FOR_HYPOTHESES,
        kind=Varied,
        work=_WORK_FOR_HYPOTHESES,
    ):
        notes.append("no instance of the hypotheses was found; if they contradict, this is empty")
    return Attempt(textbook.status(theorem), statement, "\n".join(notes))


def _search(proof: Proof) -> None:
    """The script that finds its own steps. They pass the same checks as any claim's."""
    given = proof.context.assumptions
    prover = Prover(proof.context.child(), proof.goal)
    prover.learn_invariants()
    for goal in dict.fromkeys([proof.goal, *needs(proof.goal)]):
        if (theorem := prover.show(goal)) is not None:
            proof.have(goal, Fact(proof, theorem))
        elif goal is proof.goal:
            # As one step of a script, whose failure says what is left over.
            entries = [t.args[0] for t in subterms(goal, *given) if t.op == "trace"]
            links = [proof.law("1 × 1 matrix", C=C) for C in entries if is_entry(C)]
            proof.have(goal, *given, *links)
