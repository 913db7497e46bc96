"""Checking one entry of the ledger."""

from collections.abc import Sequence
from random import Random
from typing import NamedTuple

from rlsproof.proof import textbook
from rlsproof.proof.claims import Claim, Concept, Entry
from rlsproof.proof.errata import Erratum
from rlsproof.proof.instances import find_instance
from rlsproof.proof.kernel.terms import ProofError
from rlsproof.proof.printing.outline import ancestors

_PROSE_INSTANCES = 20  # tried on a claim with a step in prose, for which they are the only evidence


class Verdict(NamedTuple):
    """What a check found. It holds only words and ids, so another process can report it."""

    status: str
    failure: str | None = None
    rests_on: frozenset[str] = frozenset()
    cites: tuple[str, ...] = ()


def check(entry: Entry, errata: Sequence[Erratum]) -> Verdict:
    """Run the proof and the counterexamples, and say what went wrong if anything did."""
    try:
        if isinstance(entry, Claim) and textbook.status(entry.theorem) == "checked":
            _check_instances(entry)
        for erratum in errata:
            erratum.counterexample()
    except (ProofError, ArithmeticError) as error:
        return Verdict("failed", str(error))
    if not isinstance(entry, Claim):
        return Verdict("definition" if isinstance(entry, Concept) else "textbook")
    offered = {step.source.theorem: step.source.id for step in entry.steps if step.source}
    reached = ancestors(entry.theorem, offered.__contains__)
    return Verdict(
        textbook.status(entry.theorem),
        rests_on=frozenset(offered[theorem] for theorem in reached if theorem in offered),
        cites=tuple(fact.id for fact in textbook.cited_by(entry.theorem)),
    )


def _check_instances(claim: Claim) -> None:
    for seed in range(_PROSE_INSTANCES):
        instance = find_instance(claim.given, claim.sample, Random(seed))
        if instance is None or not instance[claim.then]:
            raise ProofError("it has a step in prose, and instances do not bear it out")
