"""The proof that a claim's script is given."""

from collections.abc import Mapping, Sequence

from rlsproof.proof.kernel.rules import Theorem
from rlsproof.proof.kernel.terms import Term
from rlsproof.proof.script.sign_lemmas import sign_lemmas
from rlsproof.proof.script.steps import BareProof


class Proof(BareProof):
    """A list of steps, each with its reason. The steps may use the lemmas about signs unasked."""

    def __init__(
        self, given: Sequence[Term], goal: Term, lemmas: Mapping[str, Theorem] | None = None
    ) -> None:
        super().__init__(given, goal, sign_lemmas() if lemmas is None else lemmas)
