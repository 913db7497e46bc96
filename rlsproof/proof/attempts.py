"""Trying a statement of one's own: proved, refuted by an instance, or neither."""

import html
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from random import Random

from rlsproof.proof import textbook
from rlsproof.proof.claims import Claim
from rlsproof.proof.instances import Instance, Sampler, find_instance
from rlsproof.proof.instances.evaluation import Singular, Undefined, is_decided
from rlsproof.proof.kernel.terms import Term
from rlsproof.proof.notation import shape, subterms
from rlsproof.proof.printing.values import comparison_values, variables_of
from rlsproof.proof.script import Proof
from rlsproof.proof.tactics.solver import NotShown

# A counterexample is sought at the smallest size first, since that is the easiest to check by hand.
_SIZES = (1, 2, 3)
# A wrong formula fails on almost any instance, so most draws go on meeting the hypotheses.
_DRAWS_PER_SIZE = 40
_DRAWS_FOR_HYPOTHESES = 50  # after which a proof comes with a warning that they may contradict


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
    """Ask the kernel for a proof, in one step or by the script, and look for a counterexample."""

    def in_one_step(proof: Proof) -> None:
        # A rule for p = 1 usually divides by a scalar where the formulas invert a 1 × 1 matrix.
        entries = [t.args[0] for t in subterms(statement, *claim.given) if t.op == "trace"]
        links = [proof.law("1 × 1 matrix", C=C) for C in entries if C.sort == shape(1, 1)]
        proof.have(statement, *claim.given, *links)

    claim = Claim(id="attempt", title="", given=given, then=statement, script=script or in_one_step)
    try:
        theorem = claim.theorem
    except NotShown as error:
        return _failure(claim, sample, str(error))
    notes = [f"cites: {fact.title}" for fact in textbook.cited_by(theorem)]
    if find_instance(claim.given, sample, Random(0), attempts=_DRAWS_FOR_HYPOTHESES) is None:
        notes.append("no instance of the hypotheses was found; if they contradict, this is empty")
    return Attempt(textbook.status(theorem), statement, "\n".join(notes))


def _failure(claim: Claim, sample: Sampler | None, stuck: str) -> Attempt:
    """Look for an instance that refutes a claim which was not proved, small ones first."""
    statement, given = claim.then, claim.given
    singular: list[str] = []

    def fails(instance: Instance) -> bool:
        try:
            return not instance[statement]
        except Singular as error:
            singular.append(str(error))
            return True
        except Undefined:
            return False

    for largest in _SIZES:
        instance = find_instance(
            given, sample, Random(0), fails, largest=largest, attempts=_DRAWS_PER_SIZE
        )
        if instance is not None:
            rows = variables_of(instance, [statement, *given])
            lines = ["at " + ", ".join(row.text() for row in rows)] if rows else []
            lines += singular or [
                row.text() for row in comparison_values(instance, statement, holds=False)
            ]
            if is_decided(statement, False) and all(is_decided(h, True) for h in given):
                return Attempt("refuted", statement, "\n".join(lines))
            stuck += "\nit seems to fail here, but only finitely many values were tried:\n"
            return Attempt("unknown", statement, stuck + "\n".join(lines))
    return Attempt("unknown", statement, stuck)
