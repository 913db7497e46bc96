"""The general lemmas that `attempt` applies. Each is proved when it is first needed.

They are entries of the ledger like any other, and live here because `proof` is below `derivations`.
"""

from rlsproof.proof.claims import Claim
from rlsproof.proof.lemmas import decay, inverses, order, sums

CLAIMS = tuple(
    member
    for module in (decay, inverses, order, sums)
    for member in vars(module).values()
    if isinstance(member, Claim)
)
