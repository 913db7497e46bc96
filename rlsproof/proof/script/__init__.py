"""The language in which proofs are written. docs/proofs.md is the guide."""

from rlsproof.proof.script.fact import Fact
from rlsproof.proof.script.proof import Proof
from rlsproof.proof.script.steps import Citable, Hint, Step

__all__ = ["Citable", "Fact", "Hint", "Proof", "Step"]
