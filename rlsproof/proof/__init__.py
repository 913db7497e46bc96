"""Stating and proving results about matrices of any size. docs/proofs.md is the guide."""

from rlsproof.proof.attempts import attempt
from rlsproof.proof.claims import Claim, Concept, TextbookFact, claim
from rlsproof.proof.errata import Erratum
from rlsproof.proof.kernel.operators import PRINTERS
from rlsproof.proof.kernel.terms import ProofError, Term
from rlsproof.proof.printing.terms import latex, text
from rlsproof.proof.script import Proof
from rlsproof.proof.script.fact import Fact

# The kernel cannot import the printer, so it is handed over here.
PRINTERS.update(text=text, latex=latex)

__all__ = [
    "Claim",
    "Concept",
    "Erratum",
    "Fact",
    "Proof",
    "ProofError",
    "Term",
    "TextbookFact",
    "attempt",
    "claim",
]
